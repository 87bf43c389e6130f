package sequences

import (
	"cmp"
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/say"
)

// withLine makes an action of something that needs the selected line.
func (s *Screen) withLine(do func(*project.ProgramLine)) func() {
	return func() {
		i, chosen := s.grid.Current()
		if !chosen {
			s.env.Fail(message.Errorf("select a step first"))
			return
		}
		do(s.rows[i])
	}
}

func (s *Screen) lines() []string { return project.SequenceLines(s.current.Text) }

// setLines saves the sequence, which gets a name if it has none, and selects a line.
func (s *Screen) setLines(lines []string, selected int) error {
	changed := s.current
	changed.Name = cmp.Or(changed.Name, say.Text("Sequence"))
	changed.Text = strings.Join(lines, "\n") + "\n"
	err := s.save(changed)
	s.selectLine(selected)
	return err
}

func (s *Screen) save(sequence project.Sequence) error {
	sequence.FromFile = false
	saved, err := s.in.SaveSequence(sequence)
	if err == nil {
		s.reload(saved.ID)
	}
	return err
}

func (s *Screen) selectLine(number int) {
	i := slices.IndexFunc(s.rows, func(l *project.ProgramLine) bool { return l.Number == number })
	if i >= 0 {
		s.grid.Select(i)
	}
}

// insert adds a step below the selected one, or at the end.
func (s *Screen) insert(step project.Step) error {
	lines := s.lines()
	at := len(lines)
	if i, chosen := s.grid.Current(); chosen {
		at = s.rows[i].Number
	}
	return s.setLines(slices.Insert(lines, at, step.String()), at+1)
}

// enclose puts a repeat around the selected steps, or adds an empty one.
func (s *Screen) enclose(repeat project.Step) error {
	lines := s.lines()
	from := len(lines)
	to := len(lines)
	if selected := s.grid.Selected(); len(selected) > 0 {
		from = s.rows[slices.Min(selected)].Number - 1
		to = s.rows[slices.Max(selected)].Number
	}
	end := project.Step{Kind: project.EndStep}
	enclosed := slices.Concat(lines[:from], []string{repeat.String()}, lines[from:to], []string{end.String()}, lines[to:])
	return s.setLines(enclosed, from+1)
}

// replacing returns what puts a step in a line's place. Its comment stays.
func (s *Screen) replacing(l *project.ProgramLine) func(project.Step) error {
	return func(step project.Step) error {
		lines := s.lines()
		lines[l.Number-1] = strings.TrimSuffix(step.String()+" # "+l.Comment, " # ")
		return s.setLines(lines, l.Number)
	}
}

func (s *Screen) move(l *project.ProgramLine, by int) {
	i := slices.Index(s.rows, l) + by
	if i < 0 || i >= len(s.rows) {
		return
	}
	other := s.rows[i].Number
	lines := s.lines()
	lines[l.Number-1], lines[other-1] = lines[other-1], lines[l.Number-1]
	s.env.Fail(s.setLines(lines, other))
}

// remove takes a repeat away with its end, and leaves the steps between them.
func (s *Screen) remove(l *project.ProgramLine) {
	gone := []int{l.Number}
	if partner := s.partnerOf(l); partner != nil {
		gone = append(gone, partner.Number)
	}
	slices.Sort(gone)

	lines := s.lines()
	for _, number := range slices.Backward(gone) {
		lines = slices.Delete(lines, number-1, number)
	}
	s.env.Fail(s.setLines(lines, min(l.Number, len(lines))))
}

// partnerOf returns the end of a repeat, the repeat of an end, or nil.
func (s *Screen) partnerOf(l *project.ProgramLine) *project.ProgramLine {
	var others []*project.ProgramLine
	switch l.Kind {
	case project.RepeatStep:
		others = s.program.Lines[l.Number:]
	case project.EndStep:
		others = slices.Clone(s.program.Lines[:l.Number-1])
		slices.Reverse(others)
	}

	i := slices.IndexFunc(others, func(other *project.ProgramLine) bool { return other.Depth == l.Depth })
	if l.Err != nil || i < 0 {
		return nil
	}
	return others[i]
}
