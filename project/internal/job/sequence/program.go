package sequence

import (
	"errors"
	"os"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/settings"
)

// mostErrors bounds the errors that are worded, since finding the nearest name in a long list takes time.
const mostErrors = 20

// Line is one line of a sequence, checked against its station.
type Line struct {
	Number        int // from 1
	Text, Comment string
	Depth         int // of repeats around it
	Step
	// Title says in plain words what it does.
	Title string
	Err   error

	// Station is the common address that it concerns, if any.
	Station  asdu.CA
	Resolved master.Request // of a request
	Wanted   Wanted         // of an expect or a set

	TitleMessage message.Text
}

func (l *Line) setTitle(title message.Text) {
	l.Title = title.String()
	l.TitleMessage = title
}

// Changes reports a step that changes a station.
func (l *Line) Changes() bool { return l.Resolved != nil && l.Resolved.ChangesStation() }

// Program is a whole sequence, checked. It may run only if Err is nil.
type Program struct {
	Lines []*Line
	Role  settings.Role

	addresses point.AddressFormat
	tooLarge  error
}

// Compile checks a text against the settings and the points with which it is to run. Nothing is sent.
func Compile(text string, s settings.Settings, points *point.List) *Program {
	p := &Program{Role: s.Role, addresses: points.Format()}
	if len(text) > MaxSize {
		p.tooLarge = message.Errorf("a sequence has at most %d KiB: split it", MaxSize>>10)
		return p
	}

	c := newChecker(s, points)
	for i, raw := range SplitLines(text) {
		l := &Line{Number: i + 1}
		l.Text, l.Comment = cutComment(raw)
		c.check(l)
		p.Lines = append(p.Lines, l)
	}
	p.nest()
	return p
}

// nest pairs each repeat with its end, and holds the limits.
func (p *Program) nest() {
	var open []*Line
	var steps int
	for _, l := range p.Lines {
		switch {
		case l.Kind == End && len(open) == 0:
			l.Err = message.Errorf("this end has no repeat above it")
		case l.Kind == End:
			open = open[:len(open)-1]
		}
		l.Depth = min(len(open), MaxNesting)

		switch {
		case l.Kind == Repeat && len(open) >= MaxNesting:
			l.Err = message.Errorf("repeats can stand at most %d deep", MaxNesting)
		case rounds(open) > MaxSteps, l.runs() && steps <= MaxSteps && steps+rounds(open) > MaxSteps:
			p.tooLarge = message.Errorf("with its repeats, the sequence has more than %d steps: repeat less often", MaxSteps)
		}
		if l.runs() {
			steps += rounds(open)
		}
		if l.Kind == Repeat {
			open = append(open, l)
		}
	}
	for _, l := range open {
		l.Err = message.Errorf("this repeat has no end below it")
	}
}

// rounds is how often a step within some repeats runs, or more than MaxSteps.
func rounds(repeats []*Line) int {
	n := 1
	for _, l := range repeats[:min(len(repeats), MaxNesting)] {
		n = min(n*l.Times, MaxSteps+1)
	}
	return n
}

// runs reports a line that has a result.
func (l *Line) runs() bool { return l.Kind != "" && l.Kind != Repeat && l.Kind != End }

// Err names each bad line, up to a limit.
func (p *Program) Err() error {
	var errs []error
	for _, l := range p.Lines {
		switch {
		case l.Err == nil:
		case len(errs) == mostErrors:
			return errors.Join(append(errs, message.Errorf("further lines are wrong too"))...)
		default:
			errs = append(errs, message.Errorf("line %d: %w", l.Number, l.Err))
		}
	}

	errs = append(errs, p.tooLarge)
	err := errors.Join(errs...)
	if err == nil && !slices.ContainsFunc(p.Lines, (*Line).runs) {
		return message.Errorf("the sequence has no step")
	}
	return err
}

// Steps returns the lines in the order in which they run, with the repeats counted out.
func (p *Program) Steps() []*Line {
	type repeat struct{ from, times int }
	var steps []*Line
	var open []repeat
	for _, l := range p.Lines {
		switch {
		case l.runs():
			steps = append(steps, l)
		case l.Kind == Repeat:
			open = append(open, repeat{from: len(steps), times: l.Times})
		case l.Kind == End:
			last := open[len(open)-1]
			open = open[:len(open)-1]
			steps = append(steps, slices.Repeat(steps[last.from:], last.times-1)...)
		}
	}
	return steps
}

// Changes reports whether any step changes a station.
func (p *Program) Changes() bool { return slices.ContainsFunc(p.Lines, (*Line).Changes) }

// ReplacesFile reports whether any step would write over a file that exists now.
func (p *Program) ReplacesFile() bool { return slices.ContainsFunc(p.Lines, (*Line).replacesFile) }

func (l *Line) replacesFile() bool {
	if l.Request.Output == "" {
		return false
	}
	_, err := os.Lstat(l.Request.Output)
	return err == nil
}

// Stations returns the common addresses that the steps concern, or 0 for the first station if they name none.
func (p *Program) Stations() []asdu.CA {
	var all []asdu.CA
	for _, l := range p.Lines {
		if l.Station != 0 && !slices.Contains(all, l.Station) {
			all = append(all, l.Station)
		}
	}
	if all == nil {
		return []asdu.CA{0}
	}
	return all
}

// Effects lists each step that changes a station or writes a file, for the question before a run.
func (p *Program) Effects() []string { return message.Strings(p.EffectMessages()) }

// EffectMessages is Effects as a message.
func (p *Program) EffectMessages() []message.Text {
	times := map[*Line]int{}
	for _, l := range p.Steps() {
		times[l]++
	}

	var effects []message.Text
	for _, l := range p.Lines {
		if !l.Changes() && l.Request.Output == "" {
			continue
		}
		words := []message.Text{message.New("Line %d: %s", l.Number, l.TitleMessage), message.New("common address %d", l.Station)}
		if c, isCommand := l.Resolved.(master.Command); isCommand {
			words[1] = c.OnWire(p.addresses)
		}
		if l.replacesFile() {
			words = append(words, "REPLACING that file")
		}
		if times[l] > 1 {
			words = append(words, message.New("%d times", times[l]))
		}
		effects = append(effects, message.Join(", ", words...))
	}
	return effects
}
