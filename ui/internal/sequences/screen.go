// Package sequences is the screen that builds sequences and runs them.
package sequences

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// Screen is the Sequences screen.
type Screen struct {
	*host.Screen
	*editor
	panel   *runPanel
	editing []fyne.Disableable // not during a run
	detail  *widget.Label
}

// New returns the screen.
func New(e host.Env) *Screen {
	s := &Screen{editor: &editor{env: e, forms: stepForms{env: e}}, detail: kit.Paragraph("")}
	s.panel = &runPanel{env: e, editor: s.editor, meter: kit.NewMeter()}
	s.onChosen = func() { s.panel.shown = s.panel.lastResults() }
	columns := []grid.Column{
		{Title: say.Text("Line ## of a text"), Width: 3, Right: true},
		{Title: say.Text("Step"), Width: 38},
		{Title: say.Text("Result"), Width: 8, Marked: true},
		{Title: say.Text("Evidence"), Width: 24},
	}
	s.grid = e.NewGrid("sequence", columns, func() int { return len(s.rows) }, s.row)
	s.grid.SortLimit = -1
	s.grid.Empty = kit.Says(say.Text("A sequence is a list of steps that can be run again. Add them here, or select rows on the Commands screen."))
	s.grid.Next = host.Step(say.Text("Add the first step…"), s.addFirst)
	s.grid.OnActivate = func(i, _ int) { s.activate(s.rows[i]) }

	twoLines := kit.Wide(1, kit.Heading("\n"))
	s.Screen = &host.Screen{
		ID:      host.Sequences,
		Title:   say.Text("Sequences"),
		Icon:    theme.MediaPlayIcon(),
		Content: kit.Framed(container.NewVBox(s.editBar(), s.panel.runBar()), s.grid, container.NewStack(twoLines, s.detail)),
		Key:     fyne.KeyR,
		Tall:    true,
		Attach:  s.attach,
		Refresh: s.refresh,
		Offered: func() bool { return e.Settings().Role != project.Monitor },
		Main:    s.grid,
		Help:    "sequences.md",
	}
	return s
}

func (s *Screen) editBar() fyne.CanvasObject {
	s.choice = widget.NewSelect(nil, func(string) { s.choose(s.choice.SelectedIndex()) })
	s.choice.PlaceHolder = say.Text("No sequence yet")
	manage := s.env.MenuButton(say.Text("Sequence"), s.Items)
	add := s.env.MenuButton(say.Text("Add a step"), s.StepItems)
	change := widget.NewButton(say.Text("Change…"), s.withLine(s.change))
	up := widget.NewButtonWithIcon(say.Text("Up"), theme.MoveUpIcon(), s.withLine(func(l *project.ProgramLine) { s.move(l, -1) }))
	down := widget.NewButtonWithIcon(say.Text("Down"), theme.MoveDownIcon(), s.withLine(func(l *project.ProgramLine) { s.move(l, 1) }))
	remove := widget.NewButton(say.Text("Remove"), s.withLine(s.remove))
	s.editing = []fyne.Disableable{s.choice, manage, add, change, up, down, remove}
	return kit.Toolbar(s.choice, manage, add, change, up, down, remove)
}

// attach keeps the sequence in sight, unless the project is another.
func (s *Screen) attach() {
	if s.in == s.env.Project() {
		return
	}
	s.in = s.env.Project()
	s.panel.progress = nil
	s.reload(0)
}

func (s *Screen) refresh() {
	running := s.panel.progress != nil
	if !running && (s.points != s.env.Points() || s.settings != s.env.Settings()) {
		s.compile()
	}
	s.grid.Update()

	kit.SetEnabled(!running, s.editing...)
	kit.SetEnabled(!running, s.panel.keepGoing)
	kit.SetEnabled(running, s.panel.stop)
	s.panel.showRunButtons()
	s.panel.meter.Set(s.panel.shown.summary(running), s.panel.shown.done, s.panel.shown.total)
	text, importance := s.detailText()
	kit.SetText(s.detail, text, importance)
}

func (s *Screen) row(i int) grid.Row {
	l := s.rows[i]
	indent := strings.Repeat("      ", l.Depth)
	row := grid.Row{Cells: []string{fmt.Sprint(l.Number), indent + say.Text(l.TitleMessage), "", ""}}
	tally := s.panel.shown.lines[l.Number]
	switch {
	case l.Text == "":
		row.Cells[1] = indent + l.Comment
		row.Tone = grid.Faint
	case l.Err != nil:
		copy(row.Cells[2:], []string{say.Text("wrong"), kit.Sentence(l.Err)})
		row.Mark = grid.Invalid
		row.Tone = grid.Bad
	case s.panel.progress != nil && s.panel.progress.line == l.Number:
		row.Cells[2] = s.panel.progress.word()
		row.Mark = grid.Running
		row.Tone = grid.Fresh
	case tally != nil:
		copy(row.Cells[2:], []string{tally.word(), say.Or(tally.telling.EvidenceMessage, tally.telling.Evidence)})
		row.Mark, row.Tone = tally.look()
	}
	if l.Changes() && row.Tone == grid.Plain {
		row.Tone = grid.Command
	}
	return row
}

// detailText gives the selected row whole, since its cells may be cut.
func (s *Screen) detailText() (string, widget.Importance) {
	i, chosen := s.grid.Current()
	if !chosen {
		return s.panel.shown.ending(), kit.Plain
	}
	l := s.rows[i]
	if l.Err != nil {
		return kit.Sentence(l.Err), widget.DangerImportance
	}
	if tally := s.panel.shown.lines[l.Number]; tally != nil {
		return say.Text(l.TitleMessage) + ". " + say.Or(tally.telling.EvidenceMessage, tally.telling.Evidence), kit.Plain
	}
	return say.Text(l.TitleMessage), kit.Plain
}

// activate shows a result's frames, or else changes the step.
func (s *Screen) activate(l *project.ProgramLine) {
	tally := s.panel.shown.lines[l.Number]
	if tally == nil || len(tally.telling.Frames) == 0 {
		if s.panel.progress == nil {
			s.change(l)
		}
		return
	}

	sessions, _ := s.in.Sessions() // then the frame is not shown
	for _, info := range sessions {
		if info.ID != s.panel.shown.run.Session {
			continue
		}
		if s.env.Session().Info.ID != info.ID {
			s.env.ShowStored(info)
		}
		s.env.ShowFrame(tally.telling.Frames[0] - 1)
	}
}
