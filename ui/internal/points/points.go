// Package points is the Points screen: values, the panel beside them, and the editing and import of the list.
package points

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

// Columns of the Points grid.
const (
	columnCA = iota
	columnAddress
	columnName
	columnValue
	columnQuality
	columnTime
	columnType
)

// Links are the other screens' parts that the points lead to.
type Links struct {
	Trend   func([]point.Key)
	Traffic func(filter string)
}

// line is a row of the grid while it is grouped: a row of the session, or the title of a bay.
type line struct {
	row int // -1 for a title
	bay string
}

type screen struct {
	host.Env
	links       Links
	grid        *grid.Grid
	filter      *widget.Entry
	byBay       *widget.Check
	interrogate *widget.Button
	top         *fyne.Container
	summary     *widget.Label
	panel       *panel
	layout      int
	lines       []line // nil unless grouped
}

// New returns the Points screen.
func New(e host.Env, links Links) *host.Screen {
	s := &screen{Env: e, links: links, summary: kit.OneLine()}
	s.panel = newPanel(e, func() { links.Trend(s.keys()) })
	s.makeGrid()
	s.filter = kit.Entry(say.Text("Search: a name, an address, “invalid”…"), s.grid.SetFilter)
	s.byBay = widget.NewCheck(say.Text("By bay"), func(bool) { s.layout = -1 })
	s.interrogate = widget.NewButtonWithIcon(say.Text("Interrogate"), theme.ViewRefreshIcon(), func() { operate.InterrogateAll(e) })
	list := e.MenuButton(say.Text("List"), func() []*fyne.MenuItem { return ListItems(e, s.filter.Text) })
	s.top = kit.Toolbar(s.filter, s.byBay, s.interrogate, widget.NewButton(say.Text("Import…"), func() { AskList(e) }), list)

	return &host.Screen{
		ID:      host.Points,
		Title:   say.Text("Points"),
		Icon:    theme.ListIcon(),
		Content: e.Split("points", 0.75, container.NewHSplit(kit.Framed(s.top, s.grid, s.summary), s.panel.content)),
		Attach:  s.attach,
		Refresh: s.refresh,
		Main:    s.grid,
		Help:    "window.md#points",
	}
}

func (s *screen) makeGrid() {
	columns := []grid.Column{
		columnCA:      {Title: "CA", Width: 2.6, Right: true},
		columnAddress: {Title: say.Text("Address"), Width: 5.8, Right: true},
		columnName:    {Title: say.Text("Name"), Width: 17},
		columnValue:   {Title: say.Text("Value"), Width: 9, Marked: true, Digits: true},
		columnQuality: {Title: say.Text("Quality"), Width: 6},
		columnTime:    {Title: say.Text("Time"), Width: 7.2},
		columnType:    {Title: say.Text("Type"), Width: 9, Minor: true},
	}
	s.grid = s.NewGrid("points", columns, s.length, s.row)
	s.grid.Empty = kit.Says(say.Text("No points yet. They appear as the station sends them, or come from a point list."))
	s.grid.Next = func() (string, func()) {
		if s.Project() != nil && s.Live() == nil && s.Settings().Role != project.Slave && s.Settings().Port != "" {
			return say.Text("Connect"), s.Connect
		}
		return say.Text("Import a point list…"), func() { AskList(s.Env) }
	}
	s.grid.SortBy(columnAddress)
	s.grid.OnSelect = s.selected
	s.grid.OnActivate = s.editCell
	s.grid.Menu = s.menu
}

func (s *screen) length() int {
	if s.lines != nil {
		return len(s.lines)
	}
	return s.Session().RowCount()
}

// rowAt returns the session's row in a line, unless that is a title.
func (s *screen) rowAt(i int) (project.Row, bool) {
	if s.lines != nil {
		i = s.lines[i].row
	}
	return s.Session().Row(i), i >= 0
}

func (s *screen) row(i int) grid.Row {
	r, isPoint := s.rowAt(i)
	if !isPoint {
		return grid.Row{Cells: []string{columnName: s.lines[i].bay, columnType: ""}, Tone: grid.Heading}
	}

	session := s.Session()
	p := r.Point
	v := kit.ValueOf(r)
	row := grid.Row{Mark: v.Mark, Tone: toneOf(r), Cells: []string{
		columnCA:      fmt.Sprint(p.CA),
		columnAddress: session.Points().Address(p.IOA),
		columnName:    kit.NameOf(p),
		columnValue:   v.Text,
		columnQuality: v.Quality,
		columnTime:    timeText(r, session.Zone(p.CA)),
		columnType:    say.Text(kindOf(p.Type)),
	}}
	switch {
	case !r.Listed && p.Name == "":
		row.Cells[columnName] = say.Text("(unlisted)")
	case p.Inferred != 0:
		row.Cells[columnType] += " " + say.Text("(inferred: %s)", traitsText(p.Inferred, " "))
	}
	if !r.Seen && r.Remark() != "" && session.Interrogated(p.CA) {
		row.Cells[columnQuality] = say.Text(r.RemarkMessage())
		row.Tone = grid.Bad
	}
	return row
}

func toneOf(r project.Row) grid.Tone {
	switch {
	case !r.Seen:
		return grid.Faint
	case r.Old():
		return grid.Old
	case time.Since(r.Changed) < kit.FreshFor && r.Cause != asdu.Cyclic:
		return grid.Fresh
	case r.Object.Quality != 0:
		return grid.Bad
	}
	return grid.Plain
}

// timeText is the time tag's time of day, or else the arrival in brackets.
func timeText(r project.Row, zone *time.Location) string {
	tag := say.Text(r.DeviceTimeMessage(zone))
	date, clock, _ := strings.Cut(tag, " ")
	switch {
	case strings.Contains(date, "-") && r.Object.Time.Size() == element.CP32: // its date is inferred, and not shown
		return strings.TrimSpace(r.Object.Time.String() + " " + strings.Join(r.Object.Time.Flags().Mnemonics(), " "))
	case strings.Contains(date, "-"):
		return clock
	case tag != "":
		return tag
	case !r.Seen || !trace.IsTimed(r.Arrival):
		return ""
	}
	return r.Arrival.Format("(15:04:05)")
}

func (s *screen) attach() {
	s.layout = -1
	s.lines = nil
	s.grid.Reset()
}

func (s *screen) refresh() {
	session := s.Session()
	if layout := session.Layout(); layout != s.layout {
		s.layout = layout
		s.arrange()
	}
	s.grid.Update()
	s.panel.refresh()
	if kit.SetVisible(s.interrogate, s.Sends()) {
		s.top.Refresh()
	}
	kit.ShowLast(s.summary, kit.AsOfText(session), session, func(r master.Report) bool { return r.Type == asdu.Interrogation })
}

// arrange lays the rows out anew. The same point stays selected.
func (s *screen) arrange() {
	s.lines = nil
	s.grid.SortLimit = 0
	if s.byBay.Checked {
		s.lines = byBay(s.Session())
		s.grid.SortLimit = -1
	}
	s.grid.Reset()

	for i := 0; s.panel.shown && i < s.length(); i++ {
		if r, isPoint := s.rowAt(i); isPoint && r.Point.Key() == s.panel.key {
			s.grid.Select(i)
			return
		}
	}
}

func byBay(session *project.Session) []line {
	rows := map[string][]int{}
	for i := range session.RowCount() {
		bay := say.Text(project.SectionMessage(session.Row(i).Point))
		rows[bay] = append(rows[bay], i)
	}
	var lines []line
	for _, bay := range slices.Sorted(maps.Keys(rows)) {
		lines = append(lines, line{row: -1, bay: bay})
		for _, i := range rows[bay] {
			lines = append(lines, line{row: i})
		}
	}
	return lines
}

func (s *screen) current() (project.Row, bool) {
	i, chosen := s.grid.Current()
	if !chosen {
		return project.Row{}, false
	}
	return s.rowAt(i)
}

func (s *screen) selected() {
	if r, chosen := s.current(); chosen {
		s.panel.show(r.Point)
	}
}

func (s *screen) keys() []point.Key {
	var keys []point.Key
	for _, i := range s.grid.Selected() {
		if r, isPoint := s.rowAt(i); isPoint {
			keys = append(keys, r.Point.Key())
		}
	}
	return keys
}

func (s *screen) menu() *fyne.Menu {
	r, chosen := s.current()
	if !chosen {
		return fyne.NewMenu("", ListItems(s.Env, s.filter.Text)...)
	}
	read := fyne.NewMenuItem(say.Text("Read it now"), func() { operate.Request(s.Env, r.Point.CA, master.Read{IOA: r.Point.IOA}, nil) })
	read.Disabled = !s.Sends()
	menu := fyne.NewMenu("",
		fyne.NewMenuItem(say.Text("Put on the trend"), func() { s.links.Trend(s.keys()) }),
		fyne.NewMenuItem(say.Text("Show its traffic"), func() { s.links.Traffic("ioa:" + s.Session().Points().Address(r.Point.IOA)) }),
		read,
		fyne.NewMenuItem(say.Text("Edit…"), func() { editPoint(s.Env, &r) }),
		fyne.NewMenuItem(say.Text("Remove from the list"), func() { listChanged(s.Env, s.Project().Edit(s.keys())) }))
	if s.OfRelays() {
		menu.Items = slices.DeleteFunc(menu.Items, func(i *fyne.MenuItem) bool { return i == read })
	}
	return menu
}

// kindOf names a type without its time tag, which the protection's types always have.
func kindOf(t asdu.Type) message.Text {
	if t.IsOfRelay() {
		return t.Message()
	}
	switch t.Base() {
	case asdu.ProtectionEvent:
		return "Protection event"
	case asdu.ProtectionStart:
		return "Protection start"
	case asdu.ProtectionOutput:
		return "Protection output"
	}
	return t.Base().Message()
}
