package ui

import (
	"fyne.io/fyne/v2"

	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project"
)

const allStations = "all (global address)"

func (w *Window) requestItems(entry func(string, fyne.KeyName, func()) *fyne.MenuItem) []*fyne.MenuItem {
	return []*fyne.MenuItem{
		entry("Command or set point…", "", func() { w.commandForm(0) }), entry("Interrogate station or group…", "", w.groupForm), entry("Read an object…", "", w.readForm),
		entry("Test…", "", w.testForm), entry("Parameter…", "", w.parameterForm), entry("Reset…", "", w.resetForm),
		entry("Raw ASDU or frame…", "", w.rawForm), entry("Private type…", "", w.privateForm),
	}
}

func (w *Window) stationNames(global bool) (all []string) {
	for _, s := range w.live.Stations() {
		all = append(all, fmt.Sprintf("CA %d on link %d", s.CA, s.Link))
	}
	if global {
		all = append(all, allStations)
	}
	return all
}

// chosenCA is the common address at a position of stationNames.
func (w *Window) chosenCA(i int) asdu.CA {
	if stations := w.live.Stations(); i < len(stations) {
		return stations[max(0, i)].CA
	}
	return w.live.Format.ASDU.Global()
}

func (w *Window) target(ca asdu.CA) project.Target {
	return project.NewTarget(w.live.Info.Settings, w.live.Points(), ca)
}

// requestForm shows a form for one request. fields adds its inputs, and returns how they are read.
func (w *Window) requestForm(title string, preset asdu.CA, global bool, fields func(*form) func() project.Request) {
	if w.fail(w.notMaster()) {
		return
	}
	f := w.newForm(title)
	stations := w.stationNames(global)
	at := slices.IndexFunc(w.live.Stations(), func(s master.Station) bool { return s.CA == preset })
	station := f.choice("Station", stations, stations[max(0, at)], "")
	words := fields(f)

	f.check = func() (string, error) {
		r, err := words().Resolve(w.target(w.chosenCA(station.SelectedIndex())))
		if err == nil && r.ChangesStation() && !w.live.Status().Unlocked {
			err = errors.New("commands are locked: close this form, and unlock them at the top right")
		}
		return w.preview(r), err
	}
	f.show("Send", func() error {
		ca := w.chosenCA(station.SelectedIndex())
		r, err := words().Resolve(w.target(ca))
		if err == nil {
			f.close()
			w.request(ca, r, func(*project.Operation) { w.goTo(commandsID) })
		}
		return err
	})
}

// preview says what a request puts on the wire, where that is not plain from its form.
func (w *Window) preview(r master.Request) string {
	switch r := r.(type) {
	case master.Command:
		return wirePreview(r.Point, r.Value)
	case master.Parameter:
		return wirePreview(r.Point, r.Value)
	case master.Raw:
		if r.Frame {
			return "A whole frame. It is sent once, and never repeated."
		}
		return w.describeASDU(r.Octets)
	}
	return ""
}

func wirePreview(p point.Point, wire float64) string {
	return fmt.Sprintf("%s: %s. On the wire: %s.", capital(p.Title()), p.Text(wire), p.Type.ValueText(wire))
}

func (w *Window) commandForm(ca asdu.CA) {
	w.requestForm("Command or set point", ca, false, func(f *form) func() project.Request {
		types := typeNames(asdu.Type.IsCommand)
		kind := f.choice("Type", types, types[0], "")
		address := f.text("Object address", "", "")
		value := f.text("Value", "", "on, off, lower, higher or a number")
		mode := f.choice("Procedure", modeNames[:master.StepByStep], modeNames[0], "")
		qualifier := f.text("Qualifier", "0", "1 short, 2 long pulse, 3 persistent")
		test := f.box("Test bit", false, "the station must not act")
		return func() project.Request {
			r := project.NewRequest(project.CommandVerb, kind.Selected, address.Text, value.Text)
			r.Select = master.Mode(mode.SelectedIndex()) == master.SelectExecute
			r.Qualifier = qualifierOf(qualifier.Text)
			r.TestBit = test.Checked
			return r
		}
	})
}

// qualifierOf gives what is no number a value that every command refuses.
func qualifierOf(text string) uint8 {
	q, err := strconv.ParseUint(strings.TrimSpace(text), 10, 8)
	if err != nil {
		return math.MaxUint8
	}
	return uint8(q)
}

func groupNames(first string, n int) []string {
	all := []string{first}
	for group := 1; group <= n; group++ {
		all = append(all, fmt.Sprint("Group ", group))
	}
	return all
}

// oneOfForm is a form that only chooses among fixed requests.
func (w *Window) oneOfForm(title string, global bool, names []string, request func(i int) project.Request) {
	w.requestForm(title, 0, global, func(f *form) func() project.Request {
		choice := f.choice("What", names, names[0], "")
		return func() project.Request { return request(choice.SelectedIndex()) }
	})
}

func (w *Window) groupForm() {
	w.oneOfForm("Interrogate", true, groupNames("Whole station", 16), func(i int) project.Request {
		r := project.NewRequest(project.InterrogateVerb)
		r.Group = uint8(i)
		return r
	})
}

func (w *Window) testForm() {
	requests := []project.Request{project.NewRequest(project.TestVerb), project.NewRequest(project.TestVerb, "link")}
	w.oneOfForm("Test", false, []string{"Test command", "Link test"}, func(i int) project.Request { return requests[i] })
}

func (w *Window) resetForm() {
	names := []string{"Restart the station (reset process)", "Clear its event buffer", "Reset the link", "Reset the user process, by the link"}
	words := []string{"process", "events", "link", "user"}
	w.oneOfForm("Reset", true, names, func(i int) project.Request { return project.NewRequest(project.ResetVerb, words[i]) })
}

func (w *Window) readForm() {
	w.requestForm("Read an object", 0, false, func(f *form) func() project.Request {
		address := f.text("Object address", "", "")
		return func() project.Request { return project.NewRequest(project.ReadVerb, address.Text) }
	})
}

func (w *Window) parameterForm() {
	const loadKinds = 4
	names := []string{"Threshold", "Smoothing factor", "Low limit", "High limit", "Start cyclic transmission", "Stop cyclic transmission"}
	words := []string{"threshold", "smoothing", "low", "high", "on", "off"}
	w.requestForm("Parameter of a measurement", 0, false, func(f *form) func() project.Request {
		types := typeNames(asdu.Type.IsParameter)
		coding := f.choice("Type", types, types[0], "")
		address := f.text("Object address", "", "")
		kind := f.choice("Kind", names, names[0], "")
		value := f.text("Value", "", "")
		return func() project.Request {
			i := kind.SelectedIndex()
			setEnabled(i < loadKinds, value)
			if i >= loadKinds {
				return project.NewRequest(project.ParameterVerb, asdu.ParameterActivate.Mnemonic(), address.Text, words[i])
			}
			r := project.NewRequest(project.ParameterVerb, coding.Selected, address.Text, value.Text)
			r.Kind = words[i]
			return r
		}
	})
}

// describeASDU previews octets that may be malformed.
func (w *Window) describeASDU(octets []byte) string {
	a, err := w.session.Format.ASDU.Decode(octets)
	if err != nil {
		return "As an ASDU: " + err.Error() + "."
	}
	return string(a.AppendDescription(nil, w.session.Points()))
}

func (w *Window) rawForm() {
	w.requestForm("Raw ASDU or frame", 0, false, func(f *form) func() project.Request {
		hex := f.text("Octets in hex", "", "")
		unwrapped := f.box("As a frame", false, "send them unwrapped, even if they are no sound frame")
		return func() project.Request {
			r := project.NewRequest(project.SendVerb, hex.Text)
			r.AsFrame = unwrapped.Checked
			return r
		}
	})
}

// privateFields adds the inputs of a private ASDU, and returns how they are read.
func privateFields(f *form) func() project.Request {
	kind := f.text("Type", "", "128 to 255, as defined under Line > Private types")
	address := f.text("Object address", "", "")
	values := f.text("Fields", "", "Level=-0.5, ER=1")
	return func() project.Request {
		return project.NewRequest(project.PrivateVerb, kind.Text, address.Text, values.Text)
	}
}

func (w *Window) privateForm() { w.requestForm("Send a private type", 0, false, privateFields) }
