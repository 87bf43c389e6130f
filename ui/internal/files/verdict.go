package files

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// verdict says what a record shows: the summary, its figures, and what cannot be told.
type verdict struct {
	view            *waveView
	content         *fyne.Container
	summary, limits *widget.Label
	header          *widget.Label // the relay's own verdict
	figures         *fyne.Container
}

func newVerdict(view *waveView) *verdict {
	v := &verdict{view: view, summary: kit.Paragraph(""), limits: kit.Paragraph(""), figures: container.New(layout.NewRowWrapLayout())}
	v.summary.TextStyle.Bold = true
	v.limits.Importance = widget.WarningImportance
	v.header = kit.Paragraph("")
	v.content = container.New(layout.NewCustomPaddedVBoxLayout(0), v.summary, v.limits, v.figures, v.header)
	v.update()
	return v
}

func (v *verdict) update() {
	a := v.view.analysis
	line := v.view.choice.Line
	v.summary.SetText(say.Text(a.HeadlineMessage()))

	v.figures.RemoveAll()
	for _, f := range a.Figures(line) {
		mark := func() { v.view.plot.Mark(f.Window.From, f.Window.To) }
		v.figures.Add(widget.NewButton(say.Text("%s %s", f.LabelMessage, f.ValueMessage), mark))
	}

	limits := say.Each(a.LimitMessages(line))
	v.limits.SetText(strings.Join(limits, " "))
	kit.SetVisible(v.limits, len(limits) > 0)

	header := project.HeaderStart(v.view.w)
	v.header.SetText(say.Text("The relay's own header: %s", strings.ReplaceAll(header, "\n", "  ·  ")))
	kit.SetVisible(v.header, header != "")
}

// above puts the verdict over the plot. In a low window it scrolls, so that the plot keeps its room.
func (v *verdict) above(plot fyne.CanvasObject) fyne.CanvasObject {
	return container.New(v, container.NewVScroll(v.content), plot)
}

// MinSize implements fyne.Layout.
func (v *verdict) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return objects[1].MinSize().AddWidthHeight(0, objects[0].MinSize().Height)
}

// Layout implements fyne.Layout.
func (v *verdict) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	const mostShare = 0.36

	top := objects[0]
	plot := objects[1]
	top.Resize(fyne.NewSize(size.Width, top.Size().Height)) // wrapped text knows its height only once it has its width
	height := min(v.content.MinSize().Height, mostShare*size.Height, size.Height-plot.MinSize().Height)
	top.Resize(fyne.NewSize(size.Width, height))
	plot.Move(fyne.NewPos(0, height))
	plot.Resize(size.SubtractWidthHeight(0, height))
}
