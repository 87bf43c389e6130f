package files

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"probe101/ui/internal/kit"
)

// verdict says what a record shows: the summary, its figures, and what cannot be told.
type verdict struct {
	view            *waveView
	content         *fyne.Container
	summary, limits *widget.Label
	figures         *fyne.Container
}

func newVerdict(view *waveView) *verdict {
	v := &verdict{view: view, summary: kit.Paragraph(""), limits: kit.Paragraph(""), figures: container.NewHBox()}
	v.summary.TextStyle.Bold = true
	v.limits.Importance = widget.WarningImportance
	v.content = container.New(layout.NewCustomPaddedVBoxLayout(0), v.summary, container.NewHScroll(v.figures), v.limits)
	v.update()
	return v
}

func (v *verdict) update() {
	a := v.view.analysis
	line := v.view.choice.Line
	v.summary.SetText(a.Headline())

	v.figures.RemoveAll()
	for _, f := range a.Figures(line) {
		mark := func() { v.view.plot.Mark(f.Window.From, f.Window.To) }
		v.figures.Add(widget.NewButton(f.Label+" "+f.Value, mark))
	}

	limits := a.Limits(line)
	v.limits.SetText(strings.Join(limits, " "))
	kit.SetVisible(v.limits, len(limits) > 0)
}
