// Package kit holds what all screens share: the theme, small widgets, forms, background work and file dialogs.
package kit

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/ui/grid"
	"probe101/ui/internal/say"
)

// Plain is the importance of what does not stand out.
const Plain = widget.MediumImportance

// ClockTime is the layout of a time of day in a table.
const ClockTime = "15:04:05.000"

// The setters below leave a widget alone if it would not change, since any change redraws the window.

// SetText changes a label.
func SetText(l *widget.Label, text string, importance widget.Importance) {
	if l.Text != text || l.Importance != importance {
		l.Text = text
		l.Importance = importance
		l.Refresh()
	}
}

// SetButton changes a button.
func SetButton(b *widget.Button, text string, importance widget.Importance) {
	if b.Text != text || b.Importance != importance {
		b.Text = text
		b.Importance = importance
		b.Refresh()
	}
}

// SetMark changes a symbol.
func SetMark(icon *widget.Icon, mark grid.Mark) {
	if icon.Resource != mark.Icon() {
		icon.SetResource(mark.Icon())
	}
}

// SetEnabled enables or disables some widgets.
func SetEnabled(on bool, widgets ...fyne.Disableable) {
	for _, d := range widgets {
		if on && d.Disabled() {
			d.Enable()
		} else if !on && !d.Disabled() {
			d.Disable()
		}
	}
}

// SetVisible reports whether it changed anything, for then the parent must be laid out again.
func SetVisible(o fyne.CanvasObject, on bool) bool {
	changed := o.Visible() != on
	if changed && on {
		o.Show()
	} else if changed {
		o.Hide()
	}
	return changed
}

// Paragraph is a label that wraps.
func Paragraph(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
}

// OneLine is a label that is cut short where it does not fit.
func OneLine() *widget.Label { return &widget.Label{Truncation: fyne.TextTruncateEllipsis} }

// Heading is a bold label.
func Heading(text string) *widget.Label {
	return &widget.Label{Text: text, TextStyle: fyne.TextStyle{Bold: true}}
}

// Primary is the button for the usual next step.
func Primary(text string, tapped func()) *widget.Button {
	return &widget.Button{Text: text, OnTapped: tapped, Importance: widget.HighImportance}
}

// Operating is a button that changes a station. No other has its colour or its symbol.
func Operating(text string, tapped func()) *widget.Button {
	b := &widget.Button{Text: text, OnTapped: tapped}
	MakeOperating(b)
	return b
}

// MakeOperating gives a button the look of Operating.
func MakeOperating(b *widget.Button) {
	b.Importance = widget.WarningImportance
	b.SetIcon(grid.Operate.Icon())
}

// SetOperating changes a button that at times changes a station, and at others is merely the next step.
func SetOperating(b *widget.Button, text string, operating bool) {
	icon := theme.MediaPlayIcon()
	importance := Plain
	if operating {
		icon = grid.Operate.Icon()
		importance = widget.WarningImportance
	}
	b.Icon = icon
	SetButton(b, text, importance)
}

// Entry is a field for one line.
func Entry(placeholder string, changed func(string)) *widget.Entry {
	e := widget.NewEntry()
	e.PlaceHolder = placeholder
	e.OnChanged = changed
	return e
}

// Select is a choice with its first option taken.
func Select(options []string, changed func(string)) *widget.Select {
	s := widget.NewSelect(options, changed)
	s.Selected = options[0]
	return s
}

// widthLayout gives its object a width in text heights. A button or a choice gets more where a language's words need it.
type widthLayout float32

func (w widthLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	const mostGrowth = 1.6
	size := objects[0].MinSize()
	width := float32(w) * theme.TextSize()
	switch o := objects[0].(type) {
	case *widget.Button:
		width = max(width, size.Width)
	case *widget.Select:
		width = max(width, min(mostGrowth*width, widthOfOptions(o)))
	case *FormSelect:
		width = max(width, min(mostGrowth*width, widthOfOptions(&o.Select)))
	}
	return fyne.NewSize(width, size.Height)
}

// widthOfOptions is what a choice needs to show each of them whole. Long lists, as of zones, are not of the language.
func widthOfOptions(s *widget.Select) (width float32) {
	const mostMeasured = 20
	if len(s.Options) > mostMeasured {
		return 0
	}
	for _, option := range s.Options {
		width = max(width, textWidth(option, fyne.TextStyle{}))
	}
	return width + 2*theme.InnerPadding() + 2*theme.Padding() + theme.IconInlineSize()
}

// textWidth is that of a label with this text.
func textWidth(text string, style fyne.TextStyle) float32 {
	return fyne.MeasureText(text, theme.TextSize(), style).Width + 2*theme.InnerPadding()
}

func (widthLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

// Wide gives an object a width in text heights.
func Wide(width float32, o fyne.CanvasObject) *fyne.Container {
	return container.New(widthLayout(width), o)
}

// Toolbar is a row in which one object takes the room that the others leave.
func Toolbar(filling fyne.CanvasObject, others ...fyne.CanvasObject) *fyne.Container {
	return container.NewBorder(nil, nil, nil, container.NewHBox(others...), filling)
}

// Leading is a row in which the last object takes the room that the first leaves.
func Leading(first, filling fyne.CanvasObject) *fyne.Container {
	return container.NewBorder(nil, nil, first, nil, filling)
}

// Framed puts a body between a top and a bottom, either of which may be nil.
func Framed(top, body, bottom fyne.CanvasObject) *fyne.Container {
	return container.NewBorder(top, bottom, nil, nil, body)
}

// Says is a text that never changes.
func Says(text string) func() string { return func() string { return text } }

// Capital raises a text's first letter.
func Capital(text string) string {
	return message.Capital(message.Literal(text)).String()
}

// Sentence words an error for a label.
func Sentence(err error) string { return Capital(strings.TrimSuffix(say.Error(err), ".")) + "." }
