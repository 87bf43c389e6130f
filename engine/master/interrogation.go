package master

import (
	"errors"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

// Interrogation asks for the whole station, or with Group 1 to 16 for a part (7.4.5).
type Interrogation struct{ Group uint8 }

// ChangesStation implements Request.
func (Interrogation) ChangesStation() bool { return false }

func (i Interrogation) describe() Report {
	title := message.Text("Station interrogation")
	if i.Group != 0 {
		title = message.New("Interrogation of group %d", i.Group)
	}
	return Report{Type: asdu.Interrogation, TitleMessage: title}
}

func (i Interrogation) run(t *Task) (Outcome, message.Text) {
	if i.Group > 16 {
		return NotSent, "interrogation groups are numbered 1 to 16"
	}
	qualifier := uint8(asdu.Interrogated) + i.Group
	request := t.newASDU(asdu.Interrogation, asdu.Activation, asdu.Object{Qualifier: qualifier})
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
	request asdu.ASDU
	group   uint8
	wanted  func(asdu.Type) bool // nil where no data is expected
	sectors map[asdu.CA]*sector
	refusal message.Text
}

// collect runs confirmation, data and termination, for each common address that answers.
func collect(t *Task, request asdu.ASDU, group uint8, wanted func(asdu.Type) bool) (Outcome, message.Text) {
	c := collection{t: t, request: request, group: group, wanted: wanted, sectors: map[asdu.CA]*sector{}}
	t.accepts = c.accepts
	if err := t.ask(request, Sent); err != nil {
		return t.outcome(err)
	}
	return c.conclude(c.gather())
}

func (c *collection) accepts(a asdu.ASDU) bool {
	if c.wanted != nil && c.wanted(a.Type) {
		return c.t.fromStation(a) && !a.Test // whatever its cause or time tag: devices get both wrong
	}
	return c.t.mirrors(c.request, a) && sameQualifier(c.request, a)
}

func (c *collection) gather() error {
	t := c.t
	limit := t.confirmBy()
	for {
		a, err := t.await(limit)
		if err != nil {
			return err
		}
		if !c.take(a.ASDU) {
			continue
		}

		switch {
		case !c.ended():
			limit = t.terminateBy()
		case c.refusal == "" && !t.report.Has(Confirmed): // that may have been the tail of an earlier answer
			limit = t.confirmBy()
		case t.isGlobal() && a.CA != c.global(): // a further common address may be about to answer
			limit = t.within(t.m.cfg.Timeouts.Confirm / 4)
		default:
			return nil
		}
	}
}

func (c *collection) global() asdu.CA { return c.t.m.cfg.Profile.Global() }

// take reports whether the ASDU is progress.
func (c *collection) take(a asdu.ASDU) bool {
	switch {
	case a.HasValues():
		return c.takeValues(a)
	case a.Cause == asdu.Termination && !c.t.engaged:
		return false // the end of an earlier request, be it positive or negative
	case a.Refused():
		c.sector(a.CA).ended = true
		c.refusal = a.RefusalMessage()
	case a.Cause == asdu.Confirmation:
		c.confirm(a.CA)
	case a.Cause == asdu.Termination:
		c.terminate(a.CA)
	}
	return true
}

// takeValues counts events that merely pass as progress only if they bring a new point.
func (c *collection) takeValues(a asdu.ASDU) bool {
	asked := a.Cause.IsInterrogated() || a.Cause.IsCounterRequested()
	if !asked && c.sectors[a.CA] == nil {
		return false
	}

	s := c.sector(a.CA)
	before := len(s.seen)
	for _, o := range a.Objects {
		s.seen[point.KeyOf(a.CA, o.IOA, a.Type)] = true
	}
	if asked {
		c.t.stepOnce(Answered)
	}
	return asked || len(s.seen) > before
}

// sector returns the progress of a common address, which from now on counts as answering.
func (c *collection) sector(ca asdu.CA) *sector {
	if c.sectors[ca] == nil {
		c.sectors[ca] = &sector{seen: map[point.Key]bool{}}
	}
	return c.sectors[ca]
}

// confirm takes back a termination that came before: it was an earlier request's.
func (c *collection) confirm(ca asdu.CA) {
	c.sector(ca).ended = false
	c.t.stepOnce(Confirmed)
}

func (c *collection) terminate(ca asdu.CA) {
	c.sector(ca).ended = true
	if ca != c.global() {
		return
	}
	for _, s := range c.sectors {
		s.ended = true
	}
}

func (c *collection) ended() bool {
	for ca, s := range c.sectors {
		standsForOthers := ca == c.global() && len(c.sectors) > 1
		if !s.ended && !standsForOthers {
			return false
		}
	}
	return true
}

// conclude gives the outcome. err is what ended the wait, if no termination did.
func (c *collection) conclude(err error) (Outcome, message.Text) {
	t := c.t
	switch {
	case !t.engaged && c.refusal != "":
		return Refused, c.refusal
	case !t.engaged:
		return t.outcome(err)
	}

	ended := c.ended()
	parts := c.summarize()
	detail := message.Join("; ", parts...)
	gap := c.gap(err, ended)
	switch {
	case c.refusal != "":
		return Refused, message.Join("; ", append(parts, c.refusal)...)
	case gap != "" && c.wanted == nil:
		return Unknown, sentences(gap, mayHaveActed)
	case gap != "":
		return Unknown, message.New("incomplete: %s; %s", gap, detail)
	case ended:
		t.step(Terminated)
		return Done, detail
	case errors.Is(err, errCancelled) && !t.report.Changes:
		return Cancelled, detail
	}
	return Unterminated, detail
}

// gap says why a part of the answer may be missing, if it may.
func (c *collection) gap(err error, ended bool) message.Text {
	lacksPoints := slices.ContainsFunc(c.t.report.Summaries, func(s Summary) bool { return len(s.Missing) > 0 })
	// Without a termination, only a list that fits can show that nothing more was to come.
	hasMore := slices.ContainsFunc(c.t.report.Summaries, func(s Summary) bool { return len(s.Unlisted) > 0 })
	fitsList := len(c.t.m.points.All()) > 0 && !lacksPoints && !hasMore

	switch {
	case errors.Is(err, errRestarted):
		return "the station restarted in the middle of its answer"
	case c.wanted == nil:
		return ""
	case errors.Is(err, errLinkLost) && !ended:
		return "the link was lost in the middle of the answer"
	case c.t.interrupted:
		return "the link was reset in the middle of the answer"
	case c.t.garbled:
		return "a part of the answer could not be read"
	case errors.Is(err, errTimeout) && !ended && lacksPoints:
		return "the answer stopped, with no termination"
	case errors.Is(err, errTimeout) && !ended && !fitsList:
		return "no termination came, and no point list shows that these are all"
	case ended && !c.t.report.Has(Confirmed) && lacksPoints:
		return "no confirmation came, so this may be the tail of an earlier answer"
	}
	return ""
}
