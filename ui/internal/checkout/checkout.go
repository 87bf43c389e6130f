// Package checkout is the screen on which each point gets its verdict.
package checkout

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/project/export"
	"probe101/ui/grid"
	"probe101/ui/internal/exporting"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/points"
	"probe101/ui/internal/say"
)

const checkoutKeys message.Text = "P pass · F fail · S skip · U untested · Enter accept · C comment · V value · Space step or operate · J jump"

type screen struct {
	host.Env
	grid, sections *grid.Grid
	list           *point.List
	tallies        []project.Tally // the first is of all points
	move           project.Move

	progress                     *kit.Meter
	title, evidence, warning     *widget.Label
	injected, tolerance, comment *kit.ClosingEntry
	feedbackLimit                func() (time.Duration, error)
	follow                       *widget.Check
}

// New returns the screen that walks the point list.
func New(e host.Env) *host.Screen {
	s := &screen{
		Env:      e,
		tallies:  make([]project.Tally, 1),
		title:    kit.OneLine(),
		evidence: kit.Paragraph(""),
		warning:  kit.Paragraph(""),
		follow:   widget.NewCheck(say.Text("Jump to what moves"), nil),
	}
	s.title.TextStyle.Bold = true
	s.progress = kit.NewMeter()
	s.makeGrids()

	top := kit.Toolbar(kit.Entry(say.Text("Search: a bay, “untested”…"), s.grid.SetFilter), s.follow,
		widget.NewButton(say.Text("Export…"), func() { exporting.Export(e, export.Checkout, "") }),
		widget.NewButton(say.Text("Report…"), func() { exporting.Report(e) }))
	keys := kit.Paragraph("")
	kit.SetText(keys, say.Text(checkoutKeys), widget.LowImportance)
	left := kit.Framed(container.NewVBox(top, s.progress), s.grid, keys)
	return &host.Screen{
		ID:      host.Checkout,
		Title:   say.Text("Checkout"),
		Icon:    theme.ConfirmIcon(),
		Content: e.Split("checkout", 0.68, container.NewHSplit(left, s.side())),
		Tall:    true,
		Attach:  func() { s.move = e.Session().LastMove() },
		Refresh: s.refresh,
		Main:    s.grid,
		Help:    "checkout.md#point-to-point",
	}
}

func (s *screen) makeGrids() {
	columns := []grid.Column{
		{Title: say.Text("Address"), Width: 5.5, Right: true},
		{Title: say.Text("Name"), Width: 17},
		{Title: say.Text("Bay"), Width: 7, Minor: true},
		{Title: say.Text("Result"), Width: 6.5, Marked: true},
		{Title: say.Text("Evidence"), Width: 20},
	}
	s.grid = s.NewGrid("checkout", columns, func() int { return len(s.list.All()) }, s.row)
	s.grid.Empty = kit.Says(say.Text("Checkout walks the point list."))
	s.grid.Next = host.Step(say.Text("Import a point list…"), func() { points.AskList(s.Env) })
	s.grid.OnSelect = s.selected
	s.grid.OnRune = s.key
	s.grid.OnActivate = s.activated

	columns = []grid.Column{
		{Title: say.Text("Bay or group"), Width: 9},
		{Title: say.Text("Passed"), Width: 4.5, Right: true},
		{Title: say.Text("Failed"), Width: 4.2, Right: true},
		{Title: say.Text("Left"), Width: 3.5, Right: true},
	}
	s.sections = s.NewGrid("sections", columns, func() int { return len(s.tallies) }, func(i int) grid.Row {
		t := s.tallies[i]
		return grid.Row{Cells: []string{say.Text(t.NameMessage), fmt.Sprint(t.Passed), fmt.Sprint(t.Failed), fmt.Sprint(t.Untested())}}
	})
}

func (s *screen) side() fyne.CanvasObject {
	f := s.NewForm("")
	f.Terse = true
	s.injected = f.Text("Injected value", "", "")
	s.tolerance = f.Text("Tolerance, %", "1", "")
	s.feedbackLimit = f.Span("Feedback within", 5*time.Second, "")
	s.comment = f.Text("Comment", "", "")
	for _, e := range []*kit.ClosingEntry{s.injected, s.tolerance, s.comment} {
		e.OnSubmitted = func(string) { s.Focus(s.grid) }
	}

	verdict := func(text string, v project.Verdict) *widget.Button {
		mark, _ := lookOf(v)
		return widget.NewButtonWithIcon(text, mark.Icon(), func() { s.decide(v) })
	}
	buttons := container.NewGridWithColumns(2,
		verdict(say.Text("Pass"), project.Passed), verdict(say.Text("Fail"), project.Failed),
		verdict(say.Text("Skip"), project.Skipped), verdict(say.Text("Untested"), project.Untested),
		widget.NewButton(say.Text("Step or operate"), s.exercise), widget.NewButton(say.Text("Show its frames"), s.showFrames))
	return container.NewVScroll(kit.Framed(container.NewVBox(s.title, buttons, f.Rows, s.evidence, s.warning), s.sections, nil))
}

func lookOf(v project.Verdict) (grid.Mark, grid.Tone) {
	switch v {
	case project.Passed:
		return grid.Pass, grid.Good
	case project.Failed:
		return grid.Fail, grid.Bad
	case project.Skipped:
		return grid.Skip, grid.Faint
	}
	return grid.NoMark, grid.Plain
}

func (s *screen) current() (point.Point, bool) {
	if i, chosen := s.grid.Current(); chosen {
		return s.list.All()[i], true
	}
	return point.Point{}, false
}

// gather returns a point's evidence. The injected value counts only for the selected point.
func (s *screen) gather(p point.Point, selected bool) project.Evidence {
	tolerance, isNumber := point.ParseNumber(s.tolerance.Text)
	limit, err := s.feedbackLimit()
	if err != nil || !isNumber {
		return project.Evidence{Message: "Type the tolerance and the feedback's time as numbers.", Proposal: project.Untested}
	}
	c := project.Criteria{Tolerance: tolerance, FeedbackLimit: limit}
	if v, isGiven := point.ParseNumber(s.injected.Text); isGiven && selected {
		c.Injected = &v
	}
	return s.Session().Evidence(p, c)
}

func (s *screen) row(i int) grid.Row {
	p := s.list.All()[i]
	r := s.Project().Result(p)
	evidence := say.Or(r.EvidenceMessage, r.Evidence)
	if r.Verdict == project.Untested {
		evidence = strings.TrimSpace(evidence + " " + say.Text(s.gather(p, false).Message))
	}
	row := grid.Row{Cells: []string{s.list.Address(p.IOA), p.Name, say.Text(project.SectionMessage(p)), say.Text(r.Verdict.Message()), strings.TrimSpace(r.Comment + " " + evidence)}}
	row.Mark, row.Tone = lookOf(r.Verdict)
	return row
}

func (s *screen) count() {
	all, sections := s.Project().Tallies()
	all.NameMessage = "All"
	s.tallies = append([]project.Tally{all}, sections...)
	s.sections.Update()

	done := all.Total - all.Untested()
	text := say.Text("%d of %d done: %d passed, %d failed", done, all.Total, all.Passed, all.Failed)
	s.progress.Set(text, done, all.Total)
}

func (s *screen) selected() {
	p, _ := s.current()
	s.injected.SetText("")
	kit.SetEnabled(p.Type.IsMeasured(), s.injected, s.tolerance)
	s.comment.SetText(s.Project().Result(p).Comment)
	kit.SetText(s.warning, "", kit.Plain)
}

// resume takes a new list. Work goes on at its first untested point.
func (s *screen) resume(list *point.List) {
	s.list = list
	s.move = s.Session().LastMove()
	s.grid.Reset()
	s.count()
	isUntested := func(p point.Point) bool { return s.Project().Result(p).Verdict == project.Untested }
	s.grid.Select(max(0, slices.IndexFunc(list.All(), isUntested)))
}

func (s *screen) refresh() {
	if list := s.Project().List(); list != s.list {
		s.resume(list)
	}
	if move := s.Session().LastMove(); move != s.move {
		s.move = move
		s.moved()
	}
	s.grid.Update()

	p, chosen := s.current()
	if !chosen {
		kit.SetText(s.title, say.Text("No point is selected"), kit.Plain)
		kit.SetText(s.evidence, "", kit.Plain)
		return
	}
	e := s.gather(p, true)
	evidence := say.Text(e.Message)
	if e.Proposal != project.Untested {
		evidence += "\n" + say.Text("Proposed: %s. Enter accepts.", e.Proposal)
	}
	kit.SetText(s.title, s.list.Address(p.IOA)+" "+p.Name, kit.Plain)
	kit.SetText(s.evidence, evidence, kit.Plain)
}

// moved warns of a point that moves in place of the selected one.
func (s *screen) moved() {
	p, chosen := s.current()
	k := s.move.Key
	awaited := k == p.Key() || k.CA == p.CA && k.IOA == p.Feedback
	switch {
	case awaited || s.OnScreen() == nil:
	case s.follow.Checked:
		s.jump()
	case chosen:
		other := s.list.Describe(k.CA, k.IOA, k.Family)
		text := say.Text("Another point moved: %s %s. Crossed wiring? J jumps to it.", s.list.Address(other.IOA), other.Name)
		kit.SetText(s.warning, text, widget.DangerImportance)
	}
}
