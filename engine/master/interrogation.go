package master

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// Interrogation asks for the whole station, or with Group 1 to 16 for a part (7.4.5).
type Interrogation struct{ Group uint8 }

// ChangesStation implements Request.
func (Interrogation) ChangesStation() bool { return false }

func (i Interrogation) describe() Report {
	title := "Station interrogation"
	if i.Group != 0 {
		title = fmt.Sprintf("Interrogation of group %d", i.Group)
	}
	return Report{Type: asdu.Interrogation, Title: title}
}

func (i Interrogation) run(t *Task) (Outcome, string) {
	if i.Group > 16 {
		return NotSent, "interrogation groups are numbered 1 to 16"
	}
	request := t.newASDU(asdu.Interrogation, asdu.Activation, asdu.Object{Qualifier: uint8(asdu.Interrogated) + i.Group})
	return collect(t, request, i.Group, asdu.Type.InInterrogation)
}

// sector is the progress of one common address.
type sector struct {
	ended bool
	seen  map[point.Key]bool
}

// collection gathers what an interrogation or a counter request brings.
type collection struct {
	t       *Task
	sectors map[asdu.CA]*sector
	refusal string
}

// collect runs confirmation, data and termination, for each common address
// that answers. wanted is nil where no data is expected.
func collect(t *Task, request asdu.ASDU, group uint8, wanted func(asdu.Type) bool) (Outcome, string) {
	t.accepts = func(a asdu.ASDU) bool {
		if wanted != nil && wanted(a.Type) {
			return t.fromStation(a) // whatever its cause or time tag: devices get both wrong
		}
		// Another qualifier is the answer to an earlier request.
		qualifier := a.First().Qualifier
		return t.mirrors(request, a) && (qualifier == 0 || qualifier == request.First().Qualifier)
	}
	if err := t.ask(request, Sent); err != nil {
		return t.outcome(err)
	}
	c := collection{t: t, sectors: map[asdu.CA]*sector{}}
	err := c.gather()
	if len(c.sectors) == 0 || !t.report.Has(Confirmed) && !t.report.Has(Answered) && !t.report.Has(Terminated) {
		if c.refusal != "" {
			return Refused, c.refusal
		}
		return t.outcome(err)
	}
	var parts []string
	if wanted != nil {
		parts = c.summarize(group, wanted)
	}
	if c.refusal != "" {
		return Refused, strings.Join(append(parts, c.refusal), "; ")
	}
	detail := strings.Join(parts, "; ")
	switch {
	case c.ended():
		t.step(Terminated)
		return Done, detail
	case errors.Is(err, errCancelled) && !t.report.Changes:
		return Cancelled, detail
	case errors.Is(err, errLinkLost) && wanted != nil:
		return Unknown, "the link was lost before the answer was complete; " + detail
	}
	return Unterminated, detail
}

func (c *collection) gather() error {
	t := c.t
	for deadline := t.confirmBy(); ; {
		a, err := t.await(deadline)
		if err != nil {
			return err
		}
		if !c.take(a.ASDU) {
			continue
		}
		switch underGlobal := a.CA == t.m.cfg.Profile.Global(); {
		case !c.ended():
			deadline = t.terminateBy()
		case t.isGlobal() && !underGlobal: // a further common address may be about to answer
			deadline = t.m.now.Add(t.m.cfg.Timeouts.Confirm / 4)
		default:
			return nil
		}
	}
}

// take reports whether the ASDU is progress. Events that merely pass are not.
func (c *collection) take(a asdu.ASDU) bool {
	s := c.sectors[a.CA]
	asked := !a.HasValues() || a.Cause.IsInterrogated() || a.Cause.IsCounterRequested()
	if s == nil && !asked {
		return false
	}
	if s == nil {
		s = &sector{seen: map[point.Key]bool{}}
		c.sectors[a.CA] = s
	}
	switch {
	case a.HasValues():
		before := len(s.seen)
		for _, o := range a.Objects {
			s.seen[point.KeyOf(a.CA, o.IOA, a.Type)] = true
		}
		if asked {
			c.t.stepOnce(Answered)
		}
		return asked || len(s.seen) > before
	case a.Refused():
		s.ended, c.refusal = true, a.Refusal()
	case a.Cause == asdu.Confirmation:
		c.t.stepOnce(Confirmed)
	case a.Cause == asdu.Termination && !c.t.report.Has(Confirmed) && !c.t.report.Has(Answered):
		delete(c.sectors, a.CA) // the end of an earlier request
		return false
	case a.Cause == asdu.Termination && a.CA == c.t.m.cfg.Profile.Global():
		for _, other := range c.sectors {
			other.ended = true
		}
	case a.Cause == asdu.Termination:
		s.ended = true
	}
	return true
}

func (c *collection) ended() bool {
	global := c.t.m.cfg.Profile.Global()
	for ca, s := range c.sectors {
		if !s.ended && (ca != global || len(c.sectors) == 1) {
			return false
		}
	}
	return true
}

func (c *collection) summarize(group uint8, wanted func(asdu.Type) bool) (parts []string) {
	m := c.t.m
	delete(c.sectors, m.cfg.Profile.Global())
	silent := map[asdu.CA]*sector{}
	for _, s := range m.cfg.Stations {
		if c.t.isGlobal() && s.Link == c.t.report.Station.Link {
			silent[s.CA] = &sector{}
		}
	}
	maps.Copy(silent, c.sectors)
	for _, ca := range slices.Sorted(maps.Keys(silent)) {
		s := summarize(m.points, ca, silent[ca].seen, func(p point.Point) bool {
			return wanted(p.Type) && (group == 0 || p.Group == group)
		})
		c.t.report.Summaries = append(c.t.report.Summaries, s)
		text := s.text(m.points)
		if c.t.isGlobal() {
			text = fmt.Sprintf("CA %d: %s", ca, text)
		}
		parts = append(parts, text)
	}
	return parts
}

func summarize(list *point.List, ca asdu.CA, seen map[point.Key]bool, expected func(point.Point) bool) Summary {
	s := Summary{CA: ca, Points: len(seen)}
	for _, p := range list.All() {
		if p.CA == ca && expected(p) && !seen[p.Key()] {
			s.Missing = append(s.Missing, p.Key())
		}
	}
	for key := range seen {
		if _, listed := list.Find(key); !listed && len(list.All()) > 0 {
			s.Unlisted = append(s.Unlisted, key)
		}
	}
	slices.SortFunc(s.Unlisted, point.Key.Compare)
	return s
}

func (s Summary) text(list *point.List) string {
	const shown = 3
	text := fmt.Sprintf("%d points", s.Points)
	if s.Points == 1 {
		text = "1 point"
	}
	for i, keys := range [...][]point.Key{s.Missing, s.Unlisted} {
		var names []string
		for _, k := range keys[:min(len(keys), shown)] {
			p, _ := list.Find(k)
			names = append(names, strings.TrimSpace(list.Address(k.IOA)+" "+p.Name))
		}
		if len(keys) > shown {
			names = append(names, "…")
		}
		if len(keys) > 0 {
			text += fmt.Sprintf(", %d %s (%s)", len(keys), [...]string{"missing", "unlisted"}[i], strings.Join(names, ", "))
		}
	}
	return text
}
