package operate

import (
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// reader reads a form's fields as a request.
type reader func() (project.Request, error)

// requestForm is a form for one request to one station.
type requestForm struct {
	*kit.Form
	env     host.Env
	station *widget.Select
	blame   message.Text // the field that an error of the whole request is about
}

// Items returns the entries of a menu of requests.
func Items(e host.Env) []*fyne.MenuItem {
	if e.OfRelays() {
		return relayItems(e)
	}
	return []*fyne.MenuItem{
		fyne.NewMenuItem(say.Text("Command or set point…"), func() { CommandForm(e, 0) }),
		fyne.NewMenuItem(say.Text("Interrogate station or group…"), func() { openForm(e, say.Text("Interrogate"), 0, true, groupFields) }),
		fyne.NewMenuItem(say.Text("Read an object…"), func() { openForm(e, say.Text("Read an object"), 0, false, readFields) }),
		fyne.NewMenuItem(say.Text("Test…"), func() { openForm(e, say.Text("Test"), 0, false, testFields) }),
		fyne.NewMenuItem(say.Text("Parameter…"), func() { openForm(e, say.Text("Parameter of a measurement"), 0, false, parameterFields) }),
		fyne.NewMenuItem(say.Text("Reset…"), func() { openForm(e, say.Text("Reset"), 0, true, resetFields) }),
		fyne.NewMenuItem(say.Text("Raw ASDU or frame…"), func() { openForm(e, say.Text("Raw ASDU or frame"), 0, false, rawFields) }),
		fyne.NewMenuItem(say.Text("Private type…"), func() { openForm(e, say.Text("Send a private type"), 0, false, privateFields) }),
	}
}

// CommandForm asks for any command, at first for one station.
func CommandForm(e host.Env, ca asdu.CA) {
	if e.OfRelays() {
		openForm(e, say.Text("Command"), ca, false, generalCommandFields)
		return
	}
	openForm(e, say.Text("Command or set point"), ca, false, commandFields)
}

func newRequestForm(e host.Env, title string, preset asdu.CA, global bool) *requestForm {
	f := &requestForm{Form: e.NewForm(title), env: e}
	names := stationNames(e, global)
	at := slices.IndexFunc(stations(e), func(s master.Station) bool { return s.CA == preset })
	f.station = f.Choice("Station", names, names[max(0, at)], "")
	return f
}

func openForm(e host.Env, title string, preset asdu.CA, global bool, fields func(*requestForm) reader) {
	if e.Fail(e.NotMaster()) {
		return
	}
	f := newRequestForm(e, title, preset, global)
	read := fields(f)

	f.Check = func() (string, error) {
		r, err := f.resolve(read)
		if err == nil && r.ChangesStation() && !e.Live().Status().Unlocked {
			err = message.Errorf("commands are locked: close this form, and unlock them at the top right")
		}
		return preview(e, r), err
	}
	f.Show(say.Text("Send"), func() error {
		r, err := f.resolve(read)
		if err == nil {
			f.Close()
			Request(e, f.ca(), r, func(*project.Operation) { e.GoTo(host.Commands) })
		}
		return err
	})
}

func (f *requestForm) ca() asdu.CA { return ChosenCA(f.env, f.station.SelectedIndex()) }

func (f *requestForm) resolve(read reader) (master.Request, error) {
	err := f.env.NotMaster() // the connection may have ended meanwhile
	if err != nil {
		return nil, err
	}
	words, err := read()
	if err != nil {
		return nil, err
	}
	return f.resolveWords(words)
}

func (f *requestForm) resolveWords(words project.Request) (master.Request, error) {
	r, err := words.Resolve(target(f.env, f.ca()))
	switch {
	case errors.As(err, new(*project.AddressError)):
		return nil, kit.At("Point", err)
	case f.blame != "":
		return r, kit.At(f.blame, err)
	}
	return r, err
}

// point adds the field for one of the chosen station's points.
func (f *requestForm) point(wanted func(asdu.Type) bool) *kit.PointField {
	return f.Point("Point", "", f.env.Points(), func(p point.Point) bool { return p.CA == f.ca() && wanted(p.Type) })
}

// preview says what a request puts on the wire, where that is not plain from its form.
func preview(e host.Env, r master.Request) string {
	switch r := r.(type) {
	case master.Command:
		return wirePreview(r.Point, r.Value)
	case master.Parameter:
		return wirePreview(r.Point, r.Value)
	case master.Raw:
		if r.Frame {
			return say.Text("A whole frame. It is sent once, and never repeated.")
		}
		return DescribeASDU(e, r.Octets)
	}
	return ""
}

func wirePreview(p point.Point, wire float64) string {
	return say.Text("%s: %s. On the wire: %s.", kit.Capital(say.Text(p.TitleMessage())), p.ValueMessage(wire), p.Type.ValueMessage(wire))
}

// DescribeASDU previews octets that may be malformed.
func DescribeASDU(e host.Env, octets []byte) string {
	a, err := e.Session().Format.ASDU.Decode(octets)
	if err != nil {
		return say.Text("As an ASDU: %s.", err)
	}
	return say.ASDU(a, e.Session().Points())
}

func groupNames(first string, n int) []string {
	all := []string{first}
	for group := 1; group <= n; group++ {
		all = append(all, say.Text("Group %d", group))
	}
	return all
}

func groupFields(f *requestForm) reader {
	names := groupNames(say.Text("Whole station"), 16)
	what := f.Choice("What", names, names[0], "")
	return func() (project.Request, error) {
		r := project.NewRequest(project.InterrogateVerb)
		r.Group = uint8(what.SelectedIndex())
		return r, nil
	}
}

func testFields(f *requestForm) reader {
	args := [][]string{nil, {"link"}}
	what := f.Choice("What", []string{say.Text("Test command"), say.Text("Link test")}, say.Text("Test command"), "")
	return func() (project.Request, error) {
		return project.NewRequest(project.TestVerb, args[what.SelectedIndex()]...), nil
	}
}

func resetFields(f *requestForm) reader {
	names := []string{say.Text("Restart the station"), say.Text("Clear its event buffer"), say.Text("Reset the link"), say.Text("Reset the user process")}
	words := []string{"process", "events", "link", "user"}
	what := f.Choice("What", names, names[0], "")
	return func() (project.Request, error) {
		return project.NewRequest(project.ResetVerb, words[what.SelectedIndex()]), nil
	}
}

func readFields(f *requestForm) reader {
	field := f.point(asdu.Type.IsMonitor)
	return func() (project.Request, error) {
		p, _, err := field.Read()
		return project.NewRequest(project.ReadVerb, fmt.Sprint(p.IOA)), err
	}
}

func parameterFields(f *requestForm) reader {
	const loadKinds = 4
	names := []string{say.Text("Threshold"), say.Text("Smoothing factor"), say.Text("Low limit"), say.Text("High limit"), say.Text("Start cyclic transmission"), say.Text("Stop cyclic transmission")}
	words := []string{"threshold", "smoothing", "low", "high", "on", "off"}
	types := kit.TypeOptions(asdu.Type.IsParameter)

	field := f.point(func(t asdu.Type) bool { return t.IsParameter() || t.IsMeasured() })
	kind := f.Choice("Kind", names, names[0], "")
	coding := kit.AddChoice(f.Form, "Type", types, types[0].Value, "")
	value := f.Text("Value", "", "")
	f.blame = "Value"
	return func() (project.Request, error) {
		p, _, err := field.Read()
		i := kind.SelectedIndex()
		kit.SetEnabled(i < loadKinds, coding, value)
		if i >= loadKinds {
			return project.NewRequest(project.ParameterVerb, asdu.ParameterActivate.Mnemonic(), fmt.Sprint(p.IOA), words[i]), err
		}
		r := project.NewRequest(project.ParameterVerb, coding.Value().Mnemonic(), fmt.Sprint(p.IOA), value.Text)
		r.Kind = words[i]
		return r, err
	}
}

func rawFields(f *requestForm) reader {
	f.blame = "Octets in hex"
	hex := f.Text(f.blame, "", "")
	unwrapped := f.Box("As a frame", false, say.Text("send them unwrapped, even if they are no sound frame"))
	return func() (project.Request, error) {
		r := project.NewRequest(project.SendVerb, hex.Text)
		r.AsFrame = unwrapped.Checked
		return r, nil
	}
}

func privateFields(f *requestForm) reader { return PrivateFields(f.env, f.Form) }
