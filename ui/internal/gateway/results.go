package gateway

import (
	"cmp"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/project"
	"probe101/storage"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// resultsPanel lists the map's rows, with their results once there are any.
type resultsPanel struct {
	host.Env
	grid         *grid.Grid
	detail       *widget.Label
	upper, field *widget.Button
	content      fyne.CanvasObject

	result *project.GatewayResult // nil while only the map is shown
	items  []project.GatewayItem  // the rows in the map's order, and then the cases
	order  []int                  // of the items, as they are listed
}

func newResultsPanel(e host.Env, importMap func()) *resultsPanel {
	p := &resultsPanel{Env: e, detail: kit.Paragraph("")}
	columns := []grid.Column{
		{Title: say.Text("Result"), Width: 6, Marked: true},
		{Title: say.Text("Row"), Width: 3.4, Right: true},
		{Title: say.Text("Address"), Width: 5.5, Right: true},
		{Title: say.Text("At the station"), Width: 7, Right: true},
		{Title: say.Text("Name"), Width: 20},
		{Title: say.Text("Problem"), Width: 9},
		{Title: say.Text("Delay"), Width: 5, Right: true, Minor: true},
		{Title: say.Text("Evidence"), Width: 24},
	}
	p.grid = e.NewGrid("gateway", columns, func() int { return len(p.order) }, p.row)
	p.grid.Empty = kit.Says(say.Text("Set up both lines, and import the gateway's map. " +
		"Probe101 then moves each point at the station's side, and checks what arrives at the control centre's."))
	p.grid.Next = host.Step(say.Text("Import a map…"), importMap)
	p.grid.OnActivate = func(int, int) { p.showUpper() }

	p.upper = widget.NewButton(say.Text("Frames on the upper line"), p.showUpper)
	p.field = widget.NewButton(say.Text("Frames on the field line"), p.showField)
	below := container.NewBorder(nil, nil, nil, container.NewVBox(p.upper, p.field), container.NewVScroll(p.detail))
	p.content = e.Split("gateway", 0.8, container.NewVSplit(p.grid, below))
	return p
}

// show lists a result with its failures first. Without one, or with that of another map, it lists the map.
func (p *resultsPanel) show(setup project.GatewaySetup, result *project.GatewayResult) {
	if result != nil && !setup.IsMapOf(*result) {
		result = nil
	}
	p.result = result
	p.items = setup.Preview(p.Project().Settings())
	if result != nil {
		p.items = result.Items()
	}

	p.listInOrder()
	rank := func(position int) int {
		return slices.Index([]check.Verdict{check.Fail, check.Skip, check.Pass}, p.items[position].Verdict)
	}
	slices.SortStableFunc(p.order, func(a, b int) int { return cmp.Compare(min(rank(a), 1), min(rank(b), 1)) })
	p.grid.Reset()
}

func (p *resultsPanel) listInOrder() {
	p.order = nil
	for position := range p.items {
		p.order = append(p.order, position)
	}
}

// update takes the results so far. No row moves while the test runs.
func (p *resultsPanel) update(result project.GatewayResult) {
	if result.Rows == nil {
		return
	}
	p.result = &result
	p.items = result.Items()
	if len(p.order) != len(p.items) {
		p.listInOrder()
	}
}

func (p *resultsPanel) count(v check.Verdict) (n int) {
	for _, item := range p.items {
		if item.Verdict == v {
			n++
		}
	}
	return n
}

func (p *resultsPanel) row(i int) grid.Row {
	item := p.items[p.order[i]]
	var number, delay string
	if item.Case == "" {
		number = strconv.Itoa(item.Mapping.Row)
	}
	if item.Delay != nil {
		delay = say.Text("%d ms", item.Delay.Milliseconds())
	}

	row := grid.Row{Cells: []string{
		say.Text(item.Word()), number, item.UpperAddress, item.FieldAddress, say.Text(item.Title), say.Text(item.ProblemsMessage()), delay, say.Text(item.Evidence),
	}}
	switch item.Verdict {
	case check.Pass:
		row.Mark = grid.Pass
	case check.Fail:
		row.Mark = grid.Fail
		row.Tone = grid.Bad
	default:
		row.Mark = grid.Skip
	}
	return row
}

func (p *resultsPanel) current() (project.GatewayItem, bool) {
	i, isChosen := p.grid.Current()
	if !isChosen || i >= len(p.order) {
		return project.GatewayItem{}, false
	}
	return p.items[p.order[i]], true
}

// chosenRows are the positions in the map of the selected rows. With no selection, they are those that have failed.
func (p *resultsPanel) chosenRows() (positions []int) {
	if p.result == nil {
		return nil
	}
	selected := p.grid.Selected()
	for i, position := range p.order {
		item := p.items[position]
		isChosen := slices.Contains(selected, i) || (len(selected) == 0 && item.Verdict == check.Fail)
		if isChosen && item.Case == "" {
			positions = append(positions, position)
		}
	}
	return positions
}

func (p *resultsPanel) refresh() {
	p.grid.Update()
	item, isChosen := p.current()
	text := say.Text(message.JoinFilled(". ", item.Title, item.Evidence))
	if !isChosen && p.result != nil {
		text = say.Text("Select a row to see its evidence and its frames.")
	}
	kit.SetText(p.detail, text, kit.Plain)
	kit.SetEnabled(len(item.Upper.Indexes) > 0, p.upper)
	kit.SetEnabled(len(item.Field.Indexes) > 0, p.field)
}

func (p *resultsPanel) showUpper() {
	item, _ := p.current()
	p.showFrames(item.Upper.Session, item.Upper.Indexes)
}

func (p *resultsPanel) showField() {
	item, _ := p.current()
	p.showFrames(item.Field.Session, item.Field.Indexes)
}

func (p *resultsPanel) showFrames(id storage.SessionID, frames []int) {
	sessions, err := p.Project().Sessions()
	if len(frames) == 0 || p.Fail(err) {
		return
	}
	i := slices.IndexFunc(sessions, func(info project.SessionInfo) bool { return info.ID == id })
	if i < 0 {
		p.Fail(message.Errorf("the session with these frames has been deleted"))
		return
	}

	if p.Session().Info.ID != id {
		p.ShowStored(sessions[i])
	}
	p.ShowFrame(frames[0])
}
