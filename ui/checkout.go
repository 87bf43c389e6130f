package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/point"
	"probe101/project"
	"probe101/project/export"
	"probe101/storage"
	"probe101/ui/grid"
)

const checkoutKeys = "P pass · F fail · S skip · U untested · Enter accept · C comment · V value · Space step or operate · J jump"

type checkoutScreen struct {
	w                               *Window
	grid, sections                  *grid.Grid
	list                            *point.List
	tallies                         []project.Tally
	title, evidence, warning        *widget.Label
	injected, tolerance, limit, say *widget.Entry
	follow                          *widget.Check
	move                            project.Move
}

func (w *Window) newCheckout() *screen {
	s := &checkoutScreen{w: w, title: oneLine(), evidence: paragraph(""), warning: paragraph(""), follow: widget.NewCheck("Jump to the point that changes", nil)}
	s.title.TextStyle.Bold = true
	s.grid = w.newGrid("checkout", []grid.Column{{Title: "Address", Width: 5.5, Right: true}, {Title: "Name", Width: 18}, {Title: "Bay", Width: 8}, {Title: "Result", Width: 5.5}, {Title: "Evidence", Width: 22}},
		func() int { return len(s.list.All()) }, s.row, says("Checkout walks the point list. Import one on the Points screen first."))
	s.sections = w.newGrid("sections", []grid.Column{{Title: "Bay or group", Width: 9}, {Title: "Passed", Width: 4.7, Right: true}, {Title: "Failed", Width: 4.3, Right: true}, {Title: "Left", Width: 4, Right: true}},
		func() int { return len(s.tallies) }, func(i int) grid.Row {
			t := s.tallies[i]
			return grid.Row{Cells: []string{t.Name, fmt.Sprint(t.Passed), fmt.Sprint(t.Failed), fmt.Sprint(t.Untested())}}
		}, nil)
	f := w.newForm("")
	s.injected, s.tolerance, s.limit, s.say = f.text("Injected value", "", ""), f.text("Tolerance, %", "1", ""), f.text("Feedback within", "5s", ""), f.text("Comment", "", "")
	for _, e := range []*widget.Entry{s.injected, s.tolerance, s.limit, s.say} {
		e.OnSubmitted = func(string) { w.win.Canvas().Focus(s.grid) }
	}
	s.grid.OnSelect, s.grid.OnRune = s.selected, s.key
	s.grid.OnActivate = func(i, column int) {
		if e := s.gather(s.list.All()[i], true); column < 0 && e.Proposal != project.Untested {
			s.decide(e.Proposal)
		} else if column >= 0 {
			s.showFrames()
		}
	}
	verdicts := container.NewGridWithColumns(4)
	for i, text := range []string{"Pass", "Fail", "Skip", "Untested"} {
		verdicts.Add(widget.NewButton(text, func() { s.key(rune("pfsu"[i])) }))
	}
	more := container.NewGridWithColumns(2, widget.NewButton("Step or operate", s.exercise), widget.NewButton("Show its frames", s.showFrames))
	side := under(container.NewVBox(s.title, s.evidence, s.warning, f.rows, verdicts, more), s.sections)
	top := toolbar(entry("Filter: a bay, “untested”, “failed”…", s.grid.SetFilter), s.follow, widget.NewButton("Export…", func() { w.export(export.Checkout, "") }), widget.NewButton("Report…", w.report))
	keys := oneLine()
	setText(keys, checkoutKeys, widget.LowImportance)
	return &screen{id: checkoutID, name: "Checkout", tall: true, content: w.newSplit("checkout", true, 0.68, container.NewBorder(top, keys, nil, nil, s.grid), side), refresh: s.refresh,
		attach: func() { s.move = w.session.LastMove() },
		help: "Walk the list while a colleague exercises the plant. Evidence gathers by itself and proposes a result; you decide. If another status point moves than the selected one, you are warned: that is how crossed wiring shows. " +
			"As slave, Space moves the selected point. Results are kept in the project, and a point whose definition changes is untested again.\n\n" + checkoutKeys + "."}
}

func (s *checkoutScreen) current() (point.Point, bool) {
	if i, ok := s.grid.Current(); ok {
		return s.list.All()[i], true
	}
	return point.Point{}, false
}

// gather returns a point's evidence. The injected value counts only for the selected point.
func (s *checkoutScreen) gather(p point.Point, selected bool) project.Evidence {
	var c project.Criteria
	if v, ok := point.ParseNumber(s.injected.Text); ok && selected {
		c.Injected = &v
	}
	var err error
	var ok bool
	c.Tolerance, ok = point.ParseNumber(s.tolerance.Text)
	if c.FeedbackLimit, err = project.ParseSpan(s.limit.Text, 0, time.Hour); err != nil || !ok {
		return project.Evidence{Text: "Write the tolerance as a number, and the time as 5s.", Proposal: project.Untested}
	}
	return s.w.session.Evidence(p, c)
}

func (s *checkoutScreen) row(i int) grid.Row {
	p := s.list.All()[i]
	r := s.w.project.Result(p)
	if r.Verdict == project.Untested {
		r.Evidence = strings.TrimSpace(r.Evidence + " " + s.gather(p, false).Text)
	}
	return grid.Row{Cells: []string{s.list.Address(p.IOA), p.Name, project.Section(p), string(r.Verdict), strings.TrimSpace(r.Comment + " " + r.Evidence)},
		Tone: map[project.Verdict]grid.Tone{project.Passed: grid.Good, project.Failed: grid.Bad, project.Skipped: grid.Faint}[r.Verdict]}
}

func (s *checkoutScreen) count() {
	all, sections := s.w.project.Tallies()
	all.Name = "All"
	s.tallies = append([]project.Tally{all}, sections...)
	s.sections.Update()
}

func (s *checkoutScreen) selected() {
	p, _ := s.current()
	s.injected.SetText("")
	setEnabled(p.Type.IsMeasured(), s.injected, s.tolerance)
	setEnabled(p.Type.IsCommand(), s.limit)
	s.say.SetText(s.w.project.Result(p).Comment)
	setText(s.warning, "", plain)
}

func (s *checkoutScreen) refresh() {
	w := s.w
	if list := w.project.List(); list != s.list { // work resumes at the first untested point
		s.list = list
		s.grid.Reset()
		s.count()
		s.grid.Select(max(0, slices.IndexFunc(list.All(), func(p point.Point) bool { return w.project.Result(p).Verdict == project.Untested })))
		s.move = w.session.LastMove()
		w.win.Canvas().Focus(s.grid)
	}
	p, chosen := s.current()
	if move := w.session.LastMove(); move != s.move {
		awaited := move.Key == p.Key() || move.Key.CA == p.CA && move.Key.IOA == p.Feedback
		if s.move = move; !awaited && w.onScreen() != nil && s.follow.Checked {
			s.jump()
		} else if !awaited && w.onScreen() != nil && chosen {
			moved := s.list.Describe(move.Key.CA, move.Key.IOA, move.Key.Family)
			setText(s.warning, fmt.Sprintf("Another point moved: %s %s. Crossed wiring? J jumps to it.", s.list.Address(moved.IOA), moved.Name), widget.DangerImportance)
		}
	}
	if s.grid.Update(); chosen {
		e := s.gather(p, true)
		setText(s.title, s.list.Address(p.IOA)+" "+p.Name, plain)
		setText(s.evidence, e.Text+map[bool]string{true: "\nProposed: " + string(e.Proposal) + ". Enter accepts."}[e.Proposal != project.Untested], plain)
	}
}

func (s *checkoutScreen) jump() {
	if i := slices.IndexFunc(s.list.All(), func(p point.Point) bool { return p.Key() == s.move.Key }); i >= 0 {
		s.grid.Select(i)
	}
}

func (s *checkoutScreen) key(r rune) {
	switch key := strings.ToLower(string(r)); key {
	case "p", "f", "s", "u":
		s.decide([]project.Verdict{project.Passed, project.Failed, project.Skipped, project.Untested}[strings.Index("pfsu", key)])
	case "c":
		s.w.win.Canvas().Focus(s.say)
	case "v":
		s.w.win.Canvas().Focus(s.injected)
	case "j":
		s.jump()
	case " ":
		s.exercise()
	}
}

func (s *checkoutScreen) decide(v project.Verdict) {
	p, chosen := s.current()
	if !chosen {
		return
	}
	if s.w.fail(s.w.project.Decide(p, v, s.say.Text, s.gather(p, true))) {
		return
	}
	s.count()
	s.grid.Step(1)
	s.w.win.Canvas().Focus(s.grid)
}

// exercise moves a simulated point, or offers a command's controls.
func (s *checkoutScreen) exercise() {
	w := s.w
	p, _ := s.current()
	if command, operable := project.CommandFor(s.list, p); w.live != nil && w.live.Simulates(p) {
		w.fail(w.live.Step(p.Key()))
	} else if operable {
		f, c := w.newForm(command.Title()), w.newControls(command)
		var keep func()
		keep = func() {
			if c.refresh(); slices.Contains(w.dialogs, f) {
				w.post(keep)
			}
		}
		f.open(c.content, fyne.NewSize(30, 27), "", nil)
		keep()
	} else {
		w.inform("This point cannot be moved from here", "Have it operated in the plant. A point can be stepped only as slave, and operated only if the list has a command for it.")
	}
}

func (s *checkoutScreen) showFrames() {
	p, _ := s.current()
	r, e := s.w.project.Result(p), s.gather(p, true)
	if r.Verdict == project.Untested {
		r.Session, r.Frames = e.Session, e.Frames
	}
	s.w.showFrameOf(cmp.Or(r.Session, e.Session), r.Frames)
}

// showFrameOf opens a session, if need be, at the first of some frames.
func (w *Window) showFrameOf(id storage.SessionID, frames []int) {
	sessions, _ := w.project.Sessions()
	i := slices.IndexFunc(sessions, func(s project.SessionInfo) bool { return s.ID == id })
	if i < 0 || len(frames) == 0 {
		w.inform("There are no frames", "Nothing was seen on the line for this, or its session was deleted.")
		return
	}
	if w.session.Info.ID != id {
		w.showStored(sessions[i])
	}
	w.traffic.showFrame(frames[0])
}
