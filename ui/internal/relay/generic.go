package relay

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

// genericScreen browses a relay's generic data. It only reads.
type genericScreen struct {
	host.Env
	station         *widget.Select
	groups, entries *grid.Grid
	note            *widget.Label

	headings, values *project.Operation // the latest reads, or nil
}

// Generic returns the screen of generic data.
func Generic(e host.Env) *host.Screen {
	s := &genericScreen{Env: e, note: kit.OneLine()}
	s.station = widget.NewSelect(nil, func(string) { s.attach() })
	s.station.PlaceHolder = say.Text("Station")

	s.groups = e.NewGrid("generic groups", []grid.Column{
		{Title: say.Text("Group"), Width: 4.5, Right: true},
		{Title: say.Text("Heading"), Width: 14},
	}, func() int { return len(entriesOf(s.headings)) }, s.groupRow)
	s.groups.Empty = kit.Says(say.Text("The relay's groups of settings and values are listed here. Nothing is ever written."))
	s.groups.Next = e.ConnectOr(say.Text("Read the groups"), s.readHeadings)
	s.groups.SortLimit = -1
	s.groups.OnSelect = s.readGroup

	s.entries = e.NewGrid("generic entries", []grid.Column{
		{Title: say.Text("Entry"), Width: 4.5, Right: true},
		{Title: say.Text("Description"), Width: 18},
		{Title: say.Text("Value"), Width: 12},
		{Title: say.Text("Unit"), Width: 8},
	}, func() int { return len(entriesOf(s.values)) }, s.entryRow)
	s.entries.Empty = kit.Says(say.Text("Select a group to read its entries."))

	top := container.NewHBox(kit.Wide(12, s.station), kit.Primary(say.Text("Read the groups"), s.readHeadings), widget.NewButton(say.Text("Read this group again"), s.readGroup))
	return &host.Screen{
		ID:      host.Generic,
		Title:   say.Text("Generic data"),
		Icon:    theme.GridIcon(),
		Content: kit.Framed(top, e.Split("generic", 0.33, container.NewHSplit(s.groups, s.entries)), s.note),
		Attach:  s.attach,
		Refresh: s.refresh,
		Offered: func() bool { return e.OfRelays() && e.Sends() },
		Main:    s.groups,
		Help:    "iec103.md#generic-data",
	}
}

func entriesOf(o *project.Operation) []master.GenericEntry {
	if o == nil {
		return nil
	}
	return o.Report().Generic
}

func (s *genericScreen) groupRow(i int) grid.Row {
	heading := entriesOf(s.headings)[i]
	return grid.Row{Cells: []string{fmt.Sprint(heading.Group), say.Text(heading.Description)}}
}

func (s *genericScreen) entryRow(i int) grid.Row {
	e := entriesOf(s.values)[i]
	return grid.Row{Cells: []string{fmt.Sprintf("%d.%d", e.Group, e.Entry), say.Text(e.Description), say.Text(e.Value), say.Text(e.Unit)}}
}

func (s *genericScreen) attach() {
	s.headings = nil
	s.values = nil
	s.groups.Reset()
	s.entries.Reset()
}

func (s *genericScreen) ca() asdu.CA { return operate.ChosenCA(s.Env, s.station.SelectedIndex()) }

func (s *genericScreen) readHeadings() {
	s.attach()
	operate.Request(s.Env, s.ca(), master.GenericRead{Headings: true}, func(o *project.Operation) { s.headings = o })
}

func (s *genericScreen) readGroup() {
	i, chosen := s.groups.Current()
	if !chosen || i >= len(entriesOf(s.headings)) {
		return
	}
	if s.values != nil {
		s.values.Cancel()
	}
	s.values = nil
	s.entries.Reset()
	operate.Request(s.Env, s.ca(), master.GenericRead{Group: entriesOf(s.headings)[i].Group}, func(o *project.Operation) { s.values = o })
}

// refresh says when the values were read, since they do not follow the relay.
func (s *genericScreen) refresh() {
	if names := operate.StationNames(s.Env); !slices.Equal(names, s.station.Options) {
		s.station.SetOptions(names)
		s.station.SetSelectedIndex(0)
	}
	s.groups.Update()
	s.entries.Update()

	latest := s.values
	if latest == nil {
		latest = s.headings
	}
	if latest == nil {
		kit.SetText(s.note, "", kit.Plain)
		return
	}
	r := latest.Report()
	kit.SetText(s.note, say.Text("As of %s: %s. %s", r.Started.Format("15:04:05"), r.TitleMessage, r.ResultMessage()), kit.OutcomeImportance(r.Outcome))
}
