package files

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

var unitOptions = []kit.Option[string]{{Value: "A", Name: "a current"}, {Value: "V", Name: "a voltage"}, {Value: "", Name: "something else"}}

// askNames lets the user say what the channels are, since a relay sends only their numbers.
func (view *waveView) askNames() {
	f := view.viewer.env.NewForm(say.Text("Name the channels"))
	var names []*kit.ClosingEntry
	var units []*kit.Choice[string]
	for i, c := range view.w.Analog {
		label := message.New("Channel %d", i+1)
		names = append(names, f.Entry(label, c.Name))
		units = append(units, kit.NewChoice(f, kit.PartOf(label, "unit"), unitOptions, c.Unit))
		f.AddWide(label, container.NewHBox(kit.Wide(18, names[i]), kit.Wide(12, units[i].FormSelect)))
	}
	var signals []*kit.ClosingEntry
	for i, s := range view.w.Digital {
		label := message.New("Signal %d", i+1)
		signals = append(signals, f.Entry(label, s.Name))
		f.AddWide(label, container.NewHBox(kit.Wide(18, signals[i])))
	}

	var named record.Names
	f.Check = func() (string, error) {
		named = record.Names{}
		for i, name := range names {
			named.Analog = append(named.Analog, strings.TrimSpace(name.Text))
			named.Units = append(named.Units, units[i].Value())
		}
		for _, name := range signals {
			named.Digital = append(named.Digital, strings.TrimSpace(name.Text))
		}
		return say.Text("The analysis knows names such as IL1, IN, UL1, U12 and Trip. They are kept in the project, for this record."), nil
	}
	reset := widget.NewButton(say.Text("As sent"), func() {
		f.Close()
		view.rename(nil)
	})
	height := min(34, 8+3*float32(len(names)+len(signals)))
	f.Open(container.NewVScroll(f.Rows), fyne.NewSize(48, height), say.Text("Keep"), func() error {
		view.rename(&named)
		return nil
	}, reset)
}

// rename has the bay recognised anew.
func (view *waveView) rename(names *record.Names) {
	v := view.viewer
	if !v.env.Fail(v.env.Project().KeepFaultChoice(view.w, project.FaultChoice{Line: view.choice.Line, Names: names})) {
		v.choices++
		v.env.Post(func() { v.open(v.name, v.read, "") })
	}
}
