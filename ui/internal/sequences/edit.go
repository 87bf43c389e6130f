package sequences

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/say"
)

// editor holds the project's sequences, and changes the one in sight.
type editor struct {
	env      host.Env
	forms    stepForms
	onChosen func()

	all     []project.Sequence
	current project.Sequence // with no ID while the project has none
	program *project.Program
	rows    []*project.ProgramLine // without the empty lines
	// What the program was checked with.
	in       *project.Project
	points   *point.List
	settings project.Settings

	grid   *grid.Grid
	choice *widget.Select
}

// withLine makes an action of something that needs the selected line.
func (ed *editor) withLine(do func(*project.ProgramLine)) func() {
	return func() {
		i, chosen := ed.grid.Current()
		if !chosen {
			ed.env.Fail(message.Errorf("select a step first"))
			return
		}
		do(ed.rows[i])
	}
}

func (ed *editor) lines() []string { return project.SequenceLines(ed.current.Text) }

// setLines saves the sequence, which gets a name if it has none, and selects a line.
func (ed *editor) setLines(lines []string, selected int) error {
	changed := ed.current
	changed.Name = cmp.Or(changed.Name, say.Text("Sequence"))
	changed.Text = strings.Join(lines, "\n") + "\n"
	err := ed.save(changed)
	ed.selectLine(selected)
	return err
}

func (ed *editor) save(sequence project.Sequence) error {
	sequence.FromFile = false
	saved, err := ed.in.SaveSequence(sequence)
	if err == nil {
		ed.reload(saved.ID)
	}
	return err
}

func (ed *editor) selectLine(number int) {
	i := slices.IndexFunc(ed.rows, func(l *project.ProgramLine) bool { return l.Number == number })
	if i >= 0 {
		ed.grid.Select(i)
	}
}

// insert adds a step below the selected one, or at the end.
func (ed *editor) insert(step project.Step) error {
	lines := ed.lines()
	at := len(lines)
	if i, chosen := ed.grid.Current(); chosen {
		at = ed.rows[i].Number
	}
	return ed.setLines(slices.Insert(lines, at, step.String()), at+1)
}

// enclose puts a repeat around the selected steps, or adds an empty one.
func (ed *editor) enclose(repeat project.Step) error {
	lines := ed.lines()
	from := len(lines)
	to := len(lines)
	if selected := ed.grid.Selected(); len(selected) > 0 {
		from = ed.rows[slices.Min(selected)].Number - 1
		to = ed.rows[slices.Max(selected)].Number
	}
	end := project.Step{Kind: project.EndStep}
	enclosed := slices.Concat(lines[:from], []string{repeat.String()}, lines[from:to], []string{end.String()}, lines[to:])
	return ed.setLines(enclosed, from+1)
}

// replacing returns what puts a step in a line's place. Its comment stays.
func (ed *editor) replacing(l *project.ProgramLine) func(project.Step) error {
	return func(step project.Step) error {
		lines := ed.lines()
		lines[l.Number-1] = strings.TrimSuffix(step.String()+" # "+l.Comment, " # ")
		return ed.setLines(lines, l.Number)
	}
}

func (ed *editor) move(l *project.ProgramLine, by int) {
	i := slices.Index(ed.rows, l) + by
	if i < 0 || i >= len(ed.rows) {
		return
	}
	other := ed.rows[i].Number
	lines := ed.lines()
	lines[l.Number-1], lines[other-1] = lines[other-1], lines[l.Number-1]
	ed.env.Fail(ed.setLines(lines, other))
}

// remove takes a repeat away with its end, and leaves the steps between them.
func (ed *editor) remove(l *project.ProgramLine) {
	gone := []int{l.Number}
	if partner := ed.partnerOf(l); partner != nil {
		gone = append(gone, partner.Number)
	}
	slices.Sort(gone)

	lines := ed.lines()
	for _, number := range slices.Backward(gone) {
		lines = slices.Delete(lines, number-1, number)
	}
	ed.env.Fail(ed.setLines(lines, min(l.Number, len(lines))))
}

// partnerOf returns the end of a repeat, the repeat of an end, or nil.
func (ed *editor) partnerOf(l *project.ProgramLine) *project.ProgramLine {
	var others []*project.ProgramLine
	switch l.Kind {
	case project.RepeatStep:
		others = ed.program.Lines[l.Number:]
	case project.EndStep:
		others = slices.Clone(ed.program.Lines[:l.Number-1])
		slices.Reverse(others)
	}

	i := slices.IndexFunc(others, func(other *project.ProgramLine) bool { return other.Depth == l.Depth })
	if l.Err != nil || i < 0 {
		return nil
	}
	return others[i]
}

// reload lists the sequences again, and shows the one with an ID, or else the first.
func (ed *editor) reload(id int64) {
	ed.all, _ = ed.in.Sequences() // an unreadable project shows in the banner
	ed.choice.Options = nil
	chosen := 0
	for i, sequence := range ed.all {
		ed.choice.Options = append(ed.choice.Options, sequence.Name)
		if sequence.ID == id {
			chosen = i
		}
	}
	ed.choose(chosen)
}

func (ed *editor) choose(i int) {
	ed.current = project.Sequence{}
	if i >= 0 && i < len(ed.all) {
		ed.current = ed.all[i]
	}
	ed.choice.Selected = ed.current.Name
	ed.choice.Refresh()
	ed.compile()
	ed.onChosen()
	ed.grid.Reset()
}

func (ed *editor) compile() {
	ed.points = ed.env.Points()
	ed.settings = ed.env.Settings()
	ed.program = project.Compile(ed.current.Text, ed.settings, ed.points)
	ed.rows = nil
	for _, l := range ed.program.Lines {
		if l.Text+l.Comment != "" {
			ed.rows = append(ed.rows, l)
		}
	}
}
