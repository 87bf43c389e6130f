package kit

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/ui/grid"
	"probe101/ui/internal/say"
)

// PointField takes a point by its address or by words of its name, and can search the list.
type PointField struct {
	Entry  *ClosingEntry
	form   *Form
	label  message.Text
	list   *point.List
	wanted func(point.Point) bool
	// address is a text that we have put in, which is an address even if it is a point's name too.
	address string
}

// Point adds a field for one of the points that pass a test.
func (f *Form) Point(label message.Text, value string, list *point.List, wanted func(point.Point) bool) *PointField {
	p := &PointField{Entry: f.Entry(label, value), form: f, label: label, list: list, wanted: wanted, address: value}
	f.points[label] = p
	p.Entry.PlaceHolder = say.Text("name or address")
	f.Add(label, Toolbar(p.Entry, widget.NewButtonWithIcon("", theme.SearchIcon(), p.search)), "")
	return p
}

// FillPoint puts an address into an open form's field for a point.
func (f *Form) FillPoint(label message.Text, ioa asdu.IOA) { f.points[label].choose(ioa) }

func (p *PointField) choose(ioa asdu.IOA) {
	p.address = p.list.Address(ioa)
	p.Entry.SetText(p.address)
	p.form.Changed()
}

// IsEmpty reports that nothing was entered.
func (p *PointField) IsEmpty() bool { return strings.TrimSpace(p.Entry.Text) == "" }

// Read returns the point. For an address that is not listed, only its IOA is set.
func (p *PointField) Read() (pt point.Point, listed bool, err error) {
	pt, listed, err = p.find()
	switch {
	case err != nil:
		p.form.SetHelp(p.label, "")
	case listed:
		p.form.SetHelp(p.label, p.list.Address(pt.IOA)+" "+pt.Name)
	default:
		p.form.SetHelp(p.label, say.Text("not in the list"))
	}
	return pt, listed, At(p.label, err)
}

func (p *PointField) find() (point.Point, bool, error) {
	if p.IsEmpty() {
		return point.Point{}, false, message.Errorf("type a name or an address, or search")
	}
	ioa, err := p.list.Format().Parse(p.Entry.Text)
	if other, found := p.namesake(ioa); err == nil && found {
		return point.Point{}, false, message.Errorf("that is an address, and also the name of the point at %s: pick one with the search button", p.list.Address(other.IOA))
	}
	if err == nil {
		i := slices.IndexFunc(p.list.All(), func(pt point.Point) bool { return pt.IOA == ioa && p.wanted(pt) })
		if i < 0 {
			return point.Point{IOA: ioa}, false, nil
		}
		return p.list.All()[i], true, nil
	}

	found := p.named(strings.Fields(strings.ToLower(p.Entry.Text)))
	switch len(found) {
	case 0:
		return point.Point{}, false, message.Errorf("no point is named %.40q", p.Entry.Text)
	case 1:
		return found[0], true, nil
	}
	return point.Point{}, false, message.Errorf("%d points fit: type more, or search", len(found))
}

// namesake returns a point at another address whose name is what was typed.
func (p *PointField) namesake(ioa asdu.IOA) (point.Point, bool) {
	if p.Entry.Text == p.address {
		return point.Point{}, false
	}

	typed := strings.TrimSpace(p.Entry.Text)
	for _, pt := range p.list.All() {
		if pt.IOA != ioa && p.wanted(pt) && strings.EqualFold(pt.Name, typed) {
			return pt, true
		}
	}
	return point.Point{}, false
}

func (p *PointField) named(words []string) []point.Point {
	var found []point.Point
	for _, pt := range p.list.All() {
		name := strings.ToLower(pt.Name)
		isMissing := func(word string) bool { return !strings.Contains(name, word) }
		if p.wanted(pt) && !slices.ContainsFunc(words, isMissing) {
			found = append(found, pt)
		}
	}
	return found
}

func (p *PointField) search() {
	all := p.named(nil)
	columns := []grid.Column{{Title: say.Text("Address"), Width: 6, Right: true}, {Title: say.Text("Name"), Width: 24}, {Title: say.Text("Type"), Width: 12}}
	g := grid.New(columns, func() int { return len(all) }, func(i int) grid.Row {
		return grid.Row{Cells: []string{p.list.Address(all[i].IOA), all[i].Name, say.Text(all[i].Type.Message())}}
	})
	g.Empty = Says(say.Text("The list has no such point. Type its address."))
	g.Update()

	f := p.form.window.NewForm(say.Text("Pick a point"))
	p.form.window.Grids["pick"] = g
	filter := f.Entry("Search", "")
	filter.PlaceHolder = say.Text("Search")
	filter.OnChanged = func(text string) {
		g.SetFilter(text)
		g.Step(1)
	}
	g.OnActivate = func(int, int) { f.OK.OnTapped() }
	f.Open(Framed(filter, g, nil), fyne.NewSize(52, 34), say.Text("Pick"), func() error {
		i, chosen := g.Current()
		if !chosen {
			return message.Errorf("select a point")
		}
		p.choose(all[i].IOA)
		return nil
	})
}
