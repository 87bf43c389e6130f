package ui

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/project"
	"probe101/ui/internal/connection"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// banner says the one thing that the user most needs to know.
type banner struct {
	window  *Window
	content *fyne.Container
	tint    *canvas.Rectangle
	text    *widget.Label
	buttons [2]*widget.Button

	readNote string // the last note on sleep that the user has closed

	// These are of the present connection.
	seenPauses int
	sleepNote  string // until the user has read it
}

// connected tells once whether the computer stays awake. That it does not is told once for each run of the program.
func (b *banner) connected() {
	note, failed := b.window.state.project.SleepNote()
	prefs := b.window.main.Prefs
	b.seenPauses = 0
	b.sleepNote = ""
	if say.Text(note) != b.readNote && (failed || !prefs.Bool("knowsOfLid")) {
		b.sleepNote = say.Text(note)
	}
}

func (b *banner) dismissSleepNote() {
	_, failed := b.window.state.project.SleepNote()
	if !failed {
		b.window.main.Prefs.SetBool("knowsOfLid", true)
	}
	b.readNote = b.sleepNote
	b.sleepNote = ""
}

// notice is what the banner says.
type notice struct {
	text    string
	grave   bool
	actions []action
}

type action struct {
	text string
	do   func()
}

func (n notice) with(text string, do func()) notice {
	n.actions = append(n.actions, action{text: text, do: do})
	return n
}

func calm(text string) notice  { return notice{text: text} }
func grave(text string) notice { return notice{text: text, grave: true} }

func newBanner(w *Window) *banner {
	b := &banner{window: w, tint: &canvas.Rectangle{CornerRadius: 4}, text: kit.Paragraph(""), buttons: [2]*widget.Button{{}, {}}}
	b.content = container.NewStack(b.tint, kit.Toolbar(b.text, container.NewCenter(b.buttons[0]), container.NewCenter(b.buttons[1])))
	return b
}

func (b *banner) pressing(status project.Status) notice {
	w := b.window
	e := w.env
	live := e.Live()
	switch {
	case status.Store != nil && status.Waived:
		return grave(say.Text("NOT RECORDING: events are being confirmed and may be lost. Events and Traffic stand still.")).with(say.Text("Record elsewhere…"), w.rescue)
	case status.Store != nil:
		paused := grave(say.Text("%s The line is paused, so no event is confirmed. It goes on by itself once there is room.", kit.Sentence(status.Store)))
		return paused.with(say.Text("Record elsewhere…"), w.rescue).with(say.Text("Go on unrecorded"), live.GoOnUnrecorded)
	case status.Faults != project.Faults{}:
		turnOff := func() { e.Fail(live.SetFaults(project.Faults{})) }
		return grave(say.Text("FAULTS ON: the simulated station %s.", status.Faults)).with(say.Text("Turn them off"), turnOff)
	case status.Port != nil:
		return grave(say.Error(status.Port) + ".")
	case e.Project().ReadOnly() != nil:
		return calm(say.Text("Viewing only: %s.", e.Project().ReadOnly())).with(say.Text("Save a copy…"), w.saveAs)
	case live == nil:
		return notice{}
	case status.Pauses > b.seenPauses:
		paused := grave(say.Text("This computer stood still, so the recording has a gap. Events of that time may be missing. Findings says when, and for how long."))
		return paused.with("OK", func() { b.seenPauses = status.Pauses })
	case e.OnScreen() == nil:
		back := func() { e.ShowStored(live.Info) }
		return calm(say.Text("This is %s. Recording goes on meanwhile.", e.Session().Info.TitleMessage())).with(say.Text("Back to the live line"), back)
	}

	hint := live.Hint()
	if b.sleepNote != "" && hint.Text == "" && !status.Paused() {
		return calm(b.sleepNote).with("OK", b.dismissSleepNote)
	}
	if e.Settings().Descriptor().Network {
		return networkNotice(e, status, hint)
	}
	if hint.Fix != nil {
		return calm(say.Text("%s Apply?", hint.Message)).with(say.Text("Apply"), func() { e.Fail(e.Apply(*hint.Fix, true)) })
	}
	return calm(say.Text(hint.Message)).with(say.Text("Detect…"), func() { connection.Detect(e) })
}

func networkNotice(e host.Env, status project.Status, hint project.Hint) notice {
	if e.Settings().Role == project.Master && status.Paused() {
		stopped := calm(say.Text("Data transfer is stopped: nothing comes from the station, and no request can be sent."))
		return stopped.with(say.Text("Start"), func() { connection.StartTransfer(e) })
	}
	return calm(say.Text(hint.Message))
}

// refresh reports whether the banner's size may have changed.
func (b *banner) refresh(status project.Status) bool {
	n := b.pressing(status)
	for i, button := range b.buttons {
		kit.SetVisible(button, i < len(n.actions))
		if i < len(n.actions) {
			button.OnTapped = n.actions[i].do
			kit.SetButton(button, n.actions[i].text, kit.Plain)
		}
	}
	if n.text == b.text.Text && b.content.Visible() == (n.text != "") {
		return false
	}

	b.tint.FillColor = color.NRGBA{R: 255, G: 197, B: 61, A: 90}
	if n.grave {
		b.tint.FillColor = color.NRGBA{R: 255, G: 60, B: 50, A: 110}
	}
	b.text.TextStyle.Bold = n.grave
	b.text.SetText(n.text)
	kit.SetVisible(b.content, n.text != "")
	return true
}
