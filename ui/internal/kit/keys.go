package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// Fyne gives a key to the focused widget alone, and its own widgets drop what they do not use.
// Those in this file hand Enter and Escape to their form.

func isEnter(key *fyne.KeyEvent) bool {
	return key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter
}

// TypedKey takes a key that no input has used.
func (f *Form) TypedKey(key *fyne.KeyEvent) {
	switch {
	case key.Name == fyne.KeyEscape:
		f.Cancel()
	case isEnter(key):
		f.enter()
	}
}

// enter submits a form and closes a message. It neither answers a question nor ends a job.
func (f *Form) enter() {
	switch {
	case f.question || f.working:
	case f.OK == nil:
		f.Close()
	case !f.OK.Disabled():
		f.OK.OnTapped()
	}
}

// FormSelect is a choice in a form.
type FormSelect struct {
	widget.Select
	form *Form
}

// TypedKey implements fyne.Focusable.
func (s *FormSelect) TypedKey(key *fyne.KeyEvent) {
	s.Select.TypedKey(key)
	s.form.TypedKey(key)
}

// FormCheck is a check box in a form.
type FormCheck struct {
	widget.Check
	form *Form
}

// TypedKey implements fyne.Focusable.
func (c *FormCheck) TypedKey(key *fyne.KeyEvent) { c.form.TypedKey(key) }

// FormButton is a button below a form.
type FormButton struct {
	widget.Button
	form *Form
}

func (f *Form) newButton(text string, tapped func()) *FormButton {
	b := &FormButton{form: f}
	b.Text = text
	b.OnTapped = tapped
	b.ExtendBaseWidget(b)
	return b
}

// TypedKey implements fyne.Focusable. Enter presses the button, except below a question, where only Space does.
func (b *FormButton) TypedKey(key *fyne.KeyEvent) {
	if isEnter(key) && !b.form.question {
		b.Tapped(nil)
		return
	}
	b.Button.TypedKey(key)
	b.form.TypedKey(key)
}
