package ui

import (
	"cmp"

	"probe101/ui/internal/manual"
)

// showHelp opens the manual at what the user is looking at.
func (w *Window) showHelp() {
	if w.state.project == nil {
		w.showManual("first-visit.md")
		return
	}

	screen := w.nav.current
	var selected manual.Topic
	if screen.Subject != nil {
		selected = screen.Subject()
	}
	w.showManual(cmp.Or(selected, screen.Help))
}

func (w *Window) showManual(topic manual.Topic) {
	if w.manual == nil {
		viewer, err := manual.NewViewer(w.main.App)
		if w.main.Fail(err) {
			return
		}
		w.manual = viewer
	}
	w.manual.Show(topic)
}
