package files

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// channelForm lets the user see and change which channel measures what.
type channelForm struct {
	*kit.Form
	bays                        []project.Bay
	sure                        *widget.Check
	bay                         *widget.Select
	currents, voltages, signals [4]*widget.Select
}

func (view *waveView) askChannels() {
	f := &channelForm{Form: view.viewer.env.NewForm(say.Text("Channels of the analysis")), bays: view.analysis.Bays}
	body := f.build(view.w)
	f.bay.Selected = view.analysis.Bay.Name
	f.show(view.analysis.Bay)
	f.bay.OnChanged = func(string) { f.show(f.bays[f.bay.SelectedIndex()]) }
	f.Check = func() (string, error) {
		return say.Text("The choice is kept in the project, for this record."), f.refuseTwice()
	}

	choose := func(b *project.Bay) {
		view.choose(project.FaultChoice{Bay: b, Line: view.choice.Line, Names: view.choice.Names})
	}
	reset := widget.NewButton(say.Text("As recognised"), func() {
		f.Close()
		choose(nil)
	})
	f.Open(body, fyne.NewSize(64, 0), say.Text("Analyse"), func() error {
		choose(new(f.read()))
		return nil
	}, reset)
}

// build lays the choices out in two columns.
func (f *channelForm) build(w *record.Waveform) fyne.CanvasObject {
	analogue := []string{say.Text("None")}
	for i, c := range w.Analog {
		analogue = append(analogue, fmt.Sprintf("%d %s", i+1, channelTitle(c)))
	}
	digital := []string{say.Text("None")}
	for i, s := range w.Digital {
		digital = append(digital, fmt.Sprintf("%d %s", i+1, s.Name))
	}
	var names []string
	for _, b := range f.bays {
		names = append(names, b.Name)
	}

	f.Terse = true
	f.bay = f.Choice("Bay", names, names[0], "")
	kit.SetEnabled(len(names) > 1, f.bay)
	f.sure = f.Box("These voltages belong to this bay", true, "")
	top := f.Rows

	left := kit.NewRows()
	right := kit.NewRows()
	f.Rows = left
	for i := range f.currents {
		f.currents[i] = f.choice(message.New("Current %s", project.Conductor(i).String()), analogue)
	}
	f.Rows = right
	for i := range f.voltages {
		f.voltages[i] = f.choice(message.New("Voltage %s", project.Conductor(i).String()), analogue)
	}
	for i := range f.signals {
		f.Rows = left
		if i%2 == 1 {
			f.Rows = right
		}
		f.signals[i] = f.choice(project.SignalRole(i).Message(), digital)
	}
	return container.NewVBox(top, container.NewGridWithColumns(2, left, right))
}

func (f *channelForm) choice(label message.Text, options []string) *widget.Select {
	return f.Choice(label, options, options[0], "")
}

// show sets the choices. The first option of each is none.
func (f *channelForm) show(b project.Bay) {
	f.sure.SetChecked(!b.GuessedVoltages)
	for i := range b.Currents {
		f.currents[i].SetSelectedIndex(b.Currents[i] + 1)
		f.voltages[i].SetSelectedIndex(b.Voltages[i] + 1)
		f.signals[i].SetSelectedIndex(b.Signals[i] + 1)
	}
}

func (f *channelForm) read() project.Bay {
	b := project.Bay{Name: f.bay.Selected}
	if i := f.bay.SelectedIndex(); i >= 0 { // the form does not show these
		b.Between = f.bays[i].Between
		b.HasBetween = f.bays[i].HasBetween
	}
	for i := range b.Currents {
		b.Currents[i] = f.currents[i].SelectedIndex() - 1
		b.Voltages[i] = f.voltages[i].SelectedIndex() - 1
		b.Signals[i] = f.signals[i].SelectedIndex() - 1
	}
	b.GuessedVoltages = !f.sure.Checked
	return b
}

func (f *channelForm) refuseTwice() error {
	var taken []int
	for _, s := range slices.Concat(f.currents[:], f.voltages[:]) {
		if s.SelectedIndex() > 0 && slices.Contains(taken, s.SelectedIndex()) {
			return message.Errorf("channel %s is chosen twice: set one of them to None", s.Selected)
		}
		taken = append(taken, s.SelectedIndex())
	}
	return nil
}
