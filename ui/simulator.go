package ui

import (
	"errors"
	"fmt"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
)

// asSlave wraps an action that needs a simulated station.
func (w *Window) asSlave(do func(*project.Live) error) func() {
	return func() {
		if w.live == nil || w.live.Info.Settings.Role != project.Slave {
			w.fail(errors.New("connect as slave first"))
		} else {
			w.fail(do(w.live))
		}
	}
}

func (w *Window) newSimulator() *screen {
	h := w.newHistory("received", func(master.Report) bool { return w.session.Info.Settings.Role == project.Slave }, "Connect as slave, and the requests of the control centre are listed here. Values are set on the Points screen.")
	state := oneLine()
	top := container.NewBorder(nil, nil, container.NewHBox(
		widget.NewButton("Faults on demand…", w.asSlave(w.faultsForm)), widget.NewButton("Restart the station", w.asSlave((*project.Live).Restart)),
		widget.NewButton("Overflow its buffer", w.asSlave((*project.Live).Overflow)), widget.NewButton("Send an ASDU…", w.asSlave(w.emitForm))), nil, state)
	return &screen{id: simulatorID, name: "Simulator", content: under(top, h.Grid), attach: h.attach,
		refresh: func() {
			text := ""
			if h.refresh(); w.live != nil && w.live.Info.Settings.Role == project.Slave {
				waiting, lost := w.live.Buffered()
				text = fmt.Sprintf("Events waiting: %d; lost to overflow: %d", waiting, lost)
			}
			setText(state, text, plain)
		},
		help: "As slave, Probe101 is an outstation with the points of the list. Set values, quality bits and bursts on the Points screen, and rules in a point's Simulate column. " +
			"Faults on demand test how a control centre copes; while one is on, a red banner says so. Counter mode and buffer size are under Settings > Slave."}
}

func (w *Window) faultsForm(live *project.Live) error {
	f, faults := w.newForm("Faults on demand"), live.Status().Faults
	counts := map[*widget.Entry]*int{}
	for i, field := range []*int{&faults.Link.Drop, &faults.Link.Damage, &faults.Link.Repeat} {
		counts[f.text([]string{"Drop", "Damage", "Double"}[i]+" 1 frame in", fmt.Sprint(*field), "0 is off")] = field
	}
	delay, a := f.text("Delay frames by", project.SpanText(faults.Link.Delay), "0s is off"), &faults.Application
	boxes := map[*widget.Check]*bool{
		f.box("Hold DFC", a.HoldDFC, "say that the buffer is full"): &a.HoldDFC, f.box("Refuse commands", a.RefuseCommands, "answer each negatively"): &a.RefuseCommands,
		f.box("No confirmation", a.NoConfirmation, "leave it out"): &a.NoConfirmation, f.box("No termination", a.NoTermination, "leave it out"): &a.NoTermination,
	}
	f.check = func() (_ string, err error) {
		for e, field := range counts {
			n, ok := point.ParseWhole(e.Text)
			if *field = int(n); !ok {
				return "", fmt.Errorf("%q is not a whole number", e.Text)
			}
		}
		for c, field := range boxes {
			*field = c.Checked
		}
		faults.Link.Delay, err = project.ParseSpan(delay.Text, 0, time.Minute)
		return "", err
	}
	f.show("Apply", func() error { return live.SetFaults(faults) })
	return nil
}

func (w *Window) emitForm(live *project.Live) error {
	f := w.newForm("Send an ASDU from the simulated station")
	hex := f.text("Octets in hex", "", "or leave empty, and give a private type")
	words := privateFields(f)
	encode := func(ca asdu.CA) ([]byte, error) {
		args := words().Args
		return w.target(ca).PrivateASDU(asdu.Spontaneous, args[0], args[1], args[2])
	}
	read := func() ([]byte, error) {
		if hex.Text != "" {
			return trace.ParseHex(hex.Text)
		}
		return encode(asdu.CA(live.Info.Settings.CA))
	}
	f.check = func() (string, error) {
		octets, err := read()
		return w.describeASDU(octets), err
	}
	f.show("Send", func() error {
		octets, _ := read()
		return live.Emit(octets)
	})
	return nil
}
