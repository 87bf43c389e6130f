package points

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/project/pointlist"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

var labels = map[pointlist.Column]message.Text{
	pointlist.CA:       "Common address",
	pointlist.IOA:      "Object address",
	pointlist.Type:     "Type",
	pointlist.Name:     "Name",
	pointlist.Value:    "Start value",
	pointlist.Unit:     "Unit",
	pointlist.Scale:    "Scale",
	pointlist.Offset:   "Offset",
	pointlist.States:   "State texts",
	pointlist.Group:    "Group",
	pointlist.Feedback: "Feedback",
	pointlist.Select:   "Select first",
	pointlist.Bay:      "Bay",
	pointlist.Simulate: "Simulate",
	pointlist.Transmit: "Transmit",

	pointlist.StartQuality: "Start quality",
	pointlist.Function:     "Function type (FUN)",
	pointlist.Information:  "Information number (INF)",
	pointlist.Element:      "Position",
	pointlist.Rated:        "Rated value",
	pointlist.Factor:       "Factor",
}

// pointForm edits one point, or adds a range. It shows only the columns that the chosen type has.
type pointForm struct {
	*kit.Form
	list    *point.List
	point   point.Point
	readers map[pointlist.Column]func() (string, error)
	count   func() (int, error)
}

// editPoint edits a row's point, or with nil adds one or a range.
func editPoint(e host.Env, r *project.Row) {
	f := &pointForm{
		Form:    e.NewForm(say.Text("Add points")),
		list:    e.Project().List(),
		point:   point.Point{Type: asdu.SinglePoint.WithFullTime(), IOA: 1},
		readers: map[pointlist.Column]func() (string, error){},
		count:   func() (int, error) { return 1, nil },
	}
	if r != nil && r.Point.IOA.IsOfRelay() != f.list.Format().IsOfRelay() { // of a log in another protocol
		f.list = e.Session().Points()
	}
	if f.list.Format().IsOfRelay() {
		f.point = firstRelayPoint
	}
	var old []point.Key
	if r != nil {
		f.Title = say.Text("Edit %s", r.Point.TitleMessage())
		f.point = definition(*r)
		old = []point.Key{r.Point.Key()}
	}
	if f.list.Format().IsOfRelay() {
		f.addRelayFields()
	} else {
		f.addFields()
	}
	if r == nil {
		f.count = f.Whole("How many", 1, 1, pointlist.MaxPoints, say.Text("the addresses count up"))
	}

	f.Check = func() (string, error) {
		_, err := f.read()
		return inferredText(f.point), err
	}
	f.Open(container.NewVScroll(f.Rows), fyne.NewSize(60, 46), say.Text("Save"), func() error {
		points, err := f.read()
		if err != nil {
			return err
		}
		return replace(e, old, points...)
	})
}

func inferredText(p point.Point) string {
	if p.Inferred == 0 {
		return ""
	}
	return say.Text("Inferred from traffic, and not sure: %s.", traitsText(p.Inferred, ", "))
}

func (f *pointForm) value(c pointlist.Column) string {
	return pointlist.Get(f.point, c, f.list.Format())
}

func (f *pointForm) text(c pointlist.Column, help string) {
	e := f.Text(labels[c], f.value(c), help)
	f.readers[c] = func() (string, error) { return e.Text, nil }
}

// choice adds options whose first stands for the empty text.
func (f *pointForm) choice(c pointlist.Column, options []kit.Option[string], help string) {
	value := cmp.Or(f.value(c), options[0].Value)
	if !slices.ContainsFunc(options, func(o kit.Option[string]) bool { return o.Value == value }) {
		options = append(slices.Clone(options), kit.WordOptions(value)...)
	}
	s := kit.AddChoice(f.Form, labels[c], options, value, help)
	f.readers[c] = func() (string, error) {
		if s.SelectedIndex() == 0 {
			return "", nil
		}
		return s.Value(), nil
	}
}

var (
	groupOptions    = append([]kit.Option[string]{{Value: "none", Name: "none"}}, kit.WordOptions(strings.Fields("1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16")...)...)
	selectOptions   = []kit.Option[string]{{Value: "no", Name: "no"}, {Value: "yes", Name: "yes"}}
	qualityOptions  = append([]kit.Option[string]{{Value: "good", Name: "good"}}, kit.WordOptions("IV", "NT", "SB", "BL", "OV")...)
	transmitOptions = []kit.Option[string]{
		{Value: "spontaneous", Name: "spontaneous"},
		{Value: "cyclic", Name: "cyclic"},
		{Value: "background", Name: "background"},
		{Value: "double", Name: "double"},
		{Value: "events", Name: "events"},
	}
)

// traitsText lists the columns in which a point is inferred.
func traitsText(t point.Traits, separator message.Text) message.Text {
	return message.Join(separator, t.Messages()...)
}

func (f *pointForm) addFields() {
	f.text(pointlist.Name, "")
	f.text(pointlist.IOA, "")
	isPoint := func(t asdu.Type) bool { return t < asdu.EndOfInit || t.IsParameter() }
	kind := kit.AddChoice(f.Form, labels[pointlist.Type], kit.TypeOptions(isPoint), f.point.Type, "")
	f.readers[pointlist.Type] = func() (string, error) { return fmt.Sprintf("%d", cmp.Or(kind.Value(), f.point.Type)), nil }
	f.text(pointlist.CA, say.Text("empty: the station's"))
	f.text(pointlist.Bay, "")

	f.addStates()
	f.text(pointlist.Unit, "")
	f.text(pointlist.Scale, say.Text("shown = on the wire × scale + offset"))
	f.text(pointlist.Offset, "")
	f.choice(pointlist.Group, groupOptions, say.Text("of interrogation, or of counters"))
	f.addFeedback()
	f.choice(pointlist.Select, selectOptions, say.Text("the station demands select before execute"))

	f.text(pointlist.Value, say.Text("as slave"))
	f.readers[pointlist.Simulate] = ruleFields(f.Form, labels[pointlist.Simulate], f.point.Simulate)
	f.choice(pointlist.Transmit, transmitOptions, say.Text("as slave; “events” is left out of interrogations"))
	f.choice(pointlist.StartQuality, qualityOptions, say.Text("invalid, not topical, substituted, blocked, overflow"))
	f.readers[pointlist.Inferred] = func() (string, error) { return f.value(pointlist.Inferred), nil }
}

func (f *pointForm) addStates() {
	offText, onText := stateTexts(f.point)
	help := say.Text("for off and for on")
	if _, sure := f.point.StatesNote(); !sure {
		help = say.Text("type them: %s may be in either order", f.point.States)
	}

	off := f.Entry("Text for off", offText)
	on := f.Entry("Text for on", onText)
	off.PlaceHolder = say.Text("OFF")
	on.PlaceHolder = say.Text("ON")
	f.Add(labels[pointlist.States], container.NewGridWithColumns(2, off, on), help)
	f.readers[pointlist.States] = func() (string, error) {
		switch {
		case off.Text == offText && on.Text == onText:
			return f.point.States, nil
		case off.Text+on.Text == "":
			return "", nil
		}
		return joinStates(cmp.Or(off.Text, off.PlaceHolder), cmp.Or(on.Text, on.PlaceHolder)), nil
	}
}

// stateTexts returns the texts that are in use for off and for on.
func stateTexts(p point.Point) (offText, onText string) {
	off, on, switching := p.OffOn()
	_, sure := p.StatesNote()
	if p.States == "" || !switching || !sure {
		return "", ""
	}
	return say.Text(p.ValueMessage(off)), say.Text(p.ValueMessage(on))
}

// joinStates numbers the texts where their order alone could be read otherwise.
func joinStates(off, on string) string {
	p := point.Point{Type: asdu.SingleCommand, States: off + "/" + on}
	if note, _ := p.StatesNote(); note == "" {
		return p.States
	}
	return "0=" + off + "/1=" + on
}

func (f *pointForm) addFeedback() {
	field := f.Point(labels[pointlist.Feedback], f.value(pointlist.Feedback), f.list, func(p point.Point) bool { return p.Type.IsMonitor() })
	f.readers[pointlist.Feedback] = func() (string, error) {
		if field.IsEmpty() {
			return "", nil
		}
		p, _, err := field.Read()
		return f.list.Address(p.IOA), err
	}
}

// reveal hides what the type has no use for, unless it is filled in.
func (f *pointForm) reveal(p point.Point) {
	_, _, switching := p.OffOn()
	show := func(wanted bool, columns ...pointlist.Column) {
		for _, c := range columns {
			if f.readers[c] == nil {
				continue
			}
			text, _ := f.readers[c]()
			f.Reveal(labels[c], wanted || text != "")
		}
	}
	show(switching, pointlist.States)
	show(!switching, pointlist.Unit, pointlist.Scale, pointlist.Offset)
	show(p.Type == asdu.MeasurandsI || p.Type == asdu.MeasurandsII, pointlist.Element, pointlist.Rated, pointlist.Factor)
	show(p.Type.IsCommand(), pointlist.Feedback, pointlist.Select)
	show(p.Type.IsMonitor(), pointlist.Group, pointlist.Transmit, pointlist.StartQuality)
}

func (f *pointForm) read() ([]point.Point, error) {
	p := f.point
	var first error
	for _, column := range pointlist.OwnFor(f.list.Format()) {
		if f.readers[column] == nil {
			continue
		}
		text, err := f.readers[column]()
		if err == nil {
			err = pointlist.Set(&p, column, text, f.list.Format())
		}
		first = cmp.Or(first, kit.At(labels[column], err))
	}
	f.reveal(p)
	f.rescaleValue(&p)

	column, verifyErr := pointlist.Verify(p)
	n, countErr := f.count()
	if err := cmp.Or(first, kit.At(labels[column], verifyErr), countErr); err != nil {
		return nil, err
	}
	return counted(p, n), nil
}

// counted returns a point, or a range whose addresses and names count up.
func counted(first point.Point, n int) []point.Point {
	step := asdu.IOA(1)
	if _, _, position := first.IOA.RelayParts(); first.IOA.IsOfRelay() && position == 0 {
		step = asdu.RelayAddress(0, 1, 0) - asdu.RelayAddress(0, 0, 0)
	}

	points := slices.Repeat([]point.Point{first}, n)
	for i := 0; n > 1 && i < n; i++ {
		points[i].IOA += asdu.IOA(i) * step
		points[i].Name = say.Text("%s %d", cmp.Or(first.Name, say.Text("Point")), i+1)
	}
	return points
}
