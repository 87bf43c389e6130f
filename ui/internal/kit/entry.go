package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/ui/internal/say"
)

// notUsed stands in a disabled field, which Fyne draws much like an enabled one.
const notUsed message.Text = "does not apply"

// ClosingEntry is an entry that Escape closes.
type ClosingEntry struct {
	widget.Entry
	OnClose func()
	preset  string // what the form began with
}

// NewClosingEntry returns an empty one.
func NewClosingEntry(onClose func()) *ClosingEntry {
	e := &ClosingEntry{OnClose: onClose}
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip) // as widget.NewEntry: long text scrolls
	e.ExtendBaseWidget(e)
	return e
}

// TypedKey implements fyne.Focusable.
func (e *ClosingEntry) TypedKey(key *fyne.KeyEvent) {
	if key.Name == fyne.KeyEscape {
		e.OnClose()
		return
	}
	e.Entry.TypedKey(key)
}

// FocusGained implements fyne.Focusable. A preset text is selected, so that typing replaces it.
func (e *ClosingEntry) FocusGained() {
	e.Entry.FocusGained()
	if e.Text != "" && e.Text == e.preset {
		e.TypedShortcut(&fyne.ShortcutSelectAll{})
	}
}

// TypedRune implements fyne.Focusable. It drops the space that pressed the
// button which opened the form: Fyne sends that after the key, and it would replace the preset.
func (e *ClosingEntry) TypedRune(r rune) {
	untouched := e.Text == e.preset && e.SelectedText() == e.Text
	if r == ' ' && untouched {
		return
	}
	e.Entry.TypedRune(r)
}

// Disable implements fyne.Disableable.
func (e *ClosingEntry) Disable() {
	if e.PlaceHolder == "" {
		e.PlaceHolder = say.Text(notUsed)
	}
	e.Entry.Disable()
}

// Enable implements fyne.Disableable.
func (e *ClosingEntry) Enable() {
	if e.PlaceHolder == say.Text(notUsed) {
		e.PlaceHolder = ""
	}
	e.Entry.Enable()
}
