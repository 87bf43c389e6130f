package ui

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// The setters below leave a widget alone if it would not change, since any change redraws the window.

func setText(l *widget.Label, text string, importance widget.Importance) {
	if l.Text != text || l.Importance != importance {
		l.Text, l.Importance = text, importance
		l.Refresh()
	}
}

func setButton(b *widget.Button, text string, importance widget.Importance) {
	if b.Text != text || b.Importance != importance {
		b.Text, b.Importance = text, importance
		b.Refresh()
	}
}

func setEnabled(on bool, widgets ...fyne.Disableable) {
	for _, d := range widgets {
		if on && d.Disabled() {
			d.Enable()
		} else if !on && !d.Disabled() {
			d.Disable()
		}
	}
}

// setVisible reports whether it changed anything, for then the parent must be laid out again.
func setVisible(o fyne.CanvasObject, on bool) bool {
	changed := o.Visible() != on
	if changed && on {
		o.Show()
	} else if changed {
		o.Hide()
	}
	return changed
}

const plain = widget.MediumImportance

func paragraph(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
}
func oneLine() *widget.Label { return &widget.Label{Truncation: fyne.TextTruncateEllipsis} }
func heading(text string) *widget.Label {
	return &widget.Label{Text: text, TextStyle: fyne.TextStyle{Bold: true}}
}

func primary(text string, tapped func()) *widget.Button {
	return &widget.Button{Text: text, OnTapped: tapped, Importance: widget.HighImportance}
}

func entry(placeholder string, changed func(string)) *widget.Entry {
	e := widget.NewEntry()
	e.PlaceHolder, e.OnChanged = placeholder, changed
	return e
}

// wide gives an object a width in text heights.
func wide(width float32, o fyne.CanvasObject) fyne.CanvasObject {
	return container.New(layout.NewGridWrapLayout(fyne.NewSize(width*theme.TextSize(), o.MinSize().Height)), o)
}

// toolbar is a row in which one object takes the room that the others leave.
func toolbar(filling fyne.CanvasObject, others ...fyne.CanvasObject) *fyne.Container {
	return container.NewBorder(nil, nil, nil, container.NewHBox(others...), filling)
}

func under(top, body fyne.CanvasObject) fyne.CanvasObject {
	return container.NewBorder(top, nil, nil, nil, body)
}

// menuButton opens a menu below itself.
func (w *Window) menuButton(text string, items func() []*fyne.MenuItem) *widget.Button {
	b := &widget.Button{Text: text, Icon: theme.MenuDropDownIcon(), IconPlacement: widget.ButtonIconTrailingText}
	b.OnTapped = func() {
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items()...), w.win.Canvas(), fyne.NewPos(0, b.Size().Height), b)
	}
	return b
}

func says(text string) func() string { return func() string { return text } }

func capital(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

func sentence(err error) string { return capital(strings.TrimSuffix(err.Error(), ".")) + "." }

func names[T ~string](values []T) (all []string) {
	for _, v := range values {
		all = append(all, string(v))
	}
	return all
}

// closingEntry is an entry that Escape closes.
type closingEntry struct {
	widget.Entry
	close func()
}

func (e *closingEntry) TypedKey(key *fyne.KeyEvent) {
	if key.Name == fyne.KeyEscape {
		e.close()
	} else {
		e.Entry.TypedKey(key)
	}
}

func newClosingEntry(close func()) *closingEntry {
	e := &closingEntry{close: close}
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip) // as widget.NewEntry: long text scrolls
	e.ExtendBaseWidget(e)
	return e
}
