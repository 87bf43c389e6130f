package ui

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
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

// builder reads a form into a request, with a preview in words.
type builder func(ca asdu.CA) (r master.Request, preview string, err error)

// requestForm shows a form for one request. fields adds its inputs.
func (w *Window) requestForm(title string, preset asdu.CA, global bool, fields func(*form) builder) {
	if w.fail(w.notMaster()) {
		return
	}
	f, stations := w.newForm(title), w.stationNames(global)
	at := slices.IndexFunc(w.live.Stations(), func(s master.Station) bool { return s.CA == preset })
	station := f.choice("Station", stations, stations[max(0, at)], "")
	build := fields(f)
	f.check = func() (string, error) {
		r, preview, err := build(w.chosenCA(station.SelectedIndex()))
		if err == nil && r.ChangesStation() && !w.live.Status().Unlocked {
			err = errors.New("commands are locked: close this form, and unlock them at the top right")
		}
		return preview, err
	}
	f.show("Send", func() error {
		ca := w.chosenCA(station.SelectedIndex())
		r, _, err := build(ca)
		if err == nil {
			f.close()
			w.request(ca, r, func(*project.Operation) { w.goTo("Commands") })
		}
		return err
	})
}

// pointFields adds a type and an address, and returns how to read them.
func (w *Window) pointFields(f *form, types []string) func(asdu.CA) (point.Point, error) {
	kind, address := f.choice("Type", types, types[0], ""), f.text("Object address", "", "")
	return func(ca asdu.CA) (point.Point, error) {
		t, _ := asdu.ParseType(kind.Selected)
		ioa, err := w.parseAddress(address.Text)
		return w.live.Points().Describe(ca, ioa, t), err
	}
}

func (w *Window) parseAddress(text string) (asdu.IOA, error) {
	if strings.TrimSpace(text) == "" {
		return 0, errors.New("type the object address")
	}
	ioa, err := w.session.Points().Format().Parse(text)
	if most := w.session.Format.ASDU.MaxIOA(); err == nil && ioa > most {
		err = fmt.Errorf("the object address is above %d, the most for its size", most)
	}
	return ioa, err
}

func wirePreview(p point.Point, wire float64) string {
	return fmt.Sprintf("%s: %s. On the wire: %s.", capital(p.Title()), p.Text(wire), p.Type.ValueText(wire))
}

func (w *Window) commandForm(ca asdu.CA) {
	w.requestForm("Command or set point", ca, false, func(f *form) builder {
		read := w.pointFields(f, typeNames(asdu.Type.IsCommand))
		value, mode := f.text("Value", "", "on, off, lower, higher or a number"), f.choice("Procedure", modeNames[:master.StepByStep], modeNames[0], "")
		qualifier, test := f.text("Qualifier", "0", "1 short, 2 long pulse, 3 persistent"), f.box("Test bit", false, "the station must not act")
		return func(ca asdu.CA) (_ master.Request, _ string, err error) {
			c := master.Command{Mode: master.Mode(mode.SelectedIndex()), Test: test.Checked}
			if c.Point, err = read(ca); err == nil {
				c.Value, err = c.Point.ParseValue(value.Text)
			}
			q, qErr := strconv.ParseUint(strings.TrimSpace(qualifier.Text), 10, 8)
			if c.Qualifier = uint8(q); qErr != nil {
				c.Qualifier = 255
			}
			if err == nil {
				err = c.Validate()
			}
			return c, wirePreview(c.Point, c.Value), err
		}
	})
}

func groupNames(first string, n int) []string {
	all := []string{first}
	for group := 1; group <= n; group++ {
		all = append(all, fmt.Sprint("Group ", group))
	}
	return all
}

// oneOfForm is a form that only chooses among fixed requests.
func (w *Window) oneOfForm(title, label string, global bool, names []string, request func(i int) master.Request) {
	w.requestForm(title, 0, global, func(f *form) builder {
		choice := f.choice(label, names, names[0], "")
		return func(asdu.CA) (master.Request, string, error) { return request(choice.SelectedIndex()), "", nil }
	})
}

func (w *Window) groupForm() {
	w.oneOfForm("Interrogate", "What", true, groupNames("Whole station", 16), func(i int) master.Request { return master.Interrogation{Group: uint8(i)} })
}

func (w *Window) testForm() {
	w.oneOfForm("Test", "What", false, []string{"Test command", "Link test"}, func(i int) master.Request {
		return []master.Request{master.Test{}, master.LinkService{Function: ft12.TestLink}}[i]
	})
}

func (w *Window) resetForm() {
	w.oneOfForm("Reset", "What", true, []string{"Restart the station (reset process)", "Clear its event buffer", "Reset the link", "Reset the user process, by the link"}, func(i int) master.Request {
		return []master.Request{master.Reset{}, master.Reset{Events: true}, master.LinkService{Function: ft12.ResetLink}, master.LinkService{Function: ft12.ResetProcess}}[i]
	})
}

func (w *Window) readForm() {
	w.requestForm("Read an object", 0, false, func(f *form) builder {
		address := f.text("Object address", "", "")
		return func(asdu.CA) (master.Request, string, error) {
			ioa, err := w.parseAddress(address.Text)
			return master.Read{IOA: ioa}, "", err
		}
	})
}

func (w *Window) parameterForm() {
	kinds := []string{"Threshold", "Smoothing factor", "Low limit", "High limit", "Start cyclic transmission", "Stop cyclic transmission"}
	w.requestForm("Parameter of a measurement", 0, false, func(f *form) builder {
		read := w.pointFields(f, typeNames(asdu.Type.IsParameter))
		kind, value := f.choice("Kind", kinds, kinds[0], ""), f.text("Value", "", "")
		return func(ca asdu.CA) (master.Request, string, error) {
			p, err := read(ca)
			k := master.Threshold + master.ParameterKind(kind.SelectedIndex())
			if setEnabled(k <= master.HighLimit, value); k > master.HighLimit || err != nil {
				return master.Activate{IOA: p.IOA, On: k == master.HighLimit+1}, "", err
			}
			wire, err := p.ParseValue(value.Text)
			return master.Parameter{Point: p, Kind: k, Value: wire}, wirePreview(p, wire), err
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
	w.requestForm("Raw ASDU or frame", 0, false, func(f *form) builder {
		hex, unwrapped := f.text("Octets in hex", "", ""), f.box("As a frame", false, "send them unwrapped, even if they are no sound frame")
		return func(asdu.CA) (master.Request, string, error) {
			r, err := w.live.Info.Settings.Raw(hex.Text, unwrapped.Checked)
			if err != nil {
				return r, "", err
			} else if r.Frame {
				return r, "A whole frame. It is sent once, and never repeated.", nil
			}
			return r, w.describeASDU(r.Octets), nil
		}
	})
}

// privateFields adds the inputs of a private ASDU, and returns how to encode it.
func (w *Window) privateFields(f *form, cause asdu.Cause) func(asdu.CA) ([]byte, error) {
	kind, address := f.text("Type", "", "128 to 255, as defined under Line > Private types"), f.text("Object address", "", "")
	values := f.text("Fields", "", "Level=-0.5, ER=1")
	return func(ca asdu.CA) ([]byte, error) {
		t, _ := asdu.ParseType(kind.Text)
		ioa, err := w.parseAddress(address.Text)
		if !t.IsPrivate() {
			err = errors.New("type the number of a private type")
		}
		if err != nil {
			return nil, err
		}
		return w.live.Info.Settings.PrivateASDU(point.Point{CA: ca, IOA: ioa, Type: t}, cause, values.Text)
	}
}

func (w *Window) privateForm() {
	w.requestForm("Send a private type", 0, false, func(f *form) builder {
		encode := w.privateFields(f, asdu.Activation)
		return func(ca asdu.CA) (master.Request, string, error) {
			octets, err := encode(ca)
			return master.Raw{Octets: octets}, w.describeASDU(octets), err
		}
	})
}
