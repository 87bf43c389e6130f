package diagnose

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/backlog"
	"probe101/engine/internal/echo"
	"probe101/engine/master"
	"probe101/engine/point"
)

const mostPending = 256

// selectState is what was seen of a command point's selections.
type selectState uint8

const (
	neverSelected selectState = iota
	wasSelected
	isSelected
)

// dialogue is a request that waits for its answers.
type dialogue struct {
	request *asdu.ASDU
	frame   int
	report  master.Report
	limit   backlog.Deadline // for its next answer
	// For interrogations: what came, by common address, and whether any of it had the right cause.
	seen               map[point.Key]bool
	open               map[asdu.CA]bool
	proper, improperly bool
}

func (d *dialogue) isSelect() bool { return d.request.First().Select }

func (a *Analyzer) step(d *dialogue, stage master.Stage) {
	a.waitAnew(d)
	if !d.report.Has(stage) {
		d.report.Steps = append(d.report.Steps, master.Step{Stage: stage, Time: a.entry.Time})
		a.publish(d)
	}
}

// waitAnew gives a dialogue its time again, after a sign of life.
func (a *Analyzer) waitAnew(d *dialogue) {
	patience := cmp.Or(a.cfg.Patience, 10*time.Second)
	d.limit = a.link(d.report.Station.Link).backlog.Deadline(a.entry.Time.Add(patience))
}

func (a *Analyzer) publish(d *dialogue) {
	if a.cfg.OnOperation != nil {
		a.cfg.OnOperation(d.report)
	}
}

func (a *Analyzer) end(d *dialogue, o master.Outcome, detail string) {
	a.pending = slices.DeleteFunc(a.pending, func(other *dialogue) bool { return other == d })
	d.report.Outcome, d.report.Detail = o, cmp.Or(detail, d.report.Detail)
	a.publish(d)
}

// abandon ends a dialogue whose time is up.
func (a *Analyzer) abandon(d *dialogue) {
	u := d.request
	switch who := subject(u.CA, asdu.IOA(u.Type)); {
	case d.open != nil && len(d.open) == 0: // every station of a global request has ended
		a.end(d, master.Done, "")
	case !d.report.Has(master.Confirmed):
		a.raiseAt(d.frame, unconfirmed, who, "%s to common address %d was never confirmed.", u.Title(), u.CA)
		a.end(d, master.Unknown, "no confirmation was seen")
	default:
		if !u.Type.IsSetPoint() { // theirs is optional
			a.raiseAt(d.frame, unterminated, who, "%s to common address %d was confirmed but never terminated.", u.Title(), u.CA)
		}
		a.end(d, master.Unterminated, "")
	}
}

func (a *Analyzer) expire() {
	for i := len(a.pending) - 1; i >= 0; i-- {
		d := a.pending[i]
		if !d.report.Started.IsZero() && a.entry.Time.After(d.limit.Time()) {
			a.abandon(d)
		}
	}
}

// forget ends the dialogues of a link that is reset. That is no fault of the station's.
func (a *Analyzer) forget(link ft12.Address) {
	if a.tracker.Balanced {
		a.link(link).quietAt = a.entry.Time
		return // its other direction may have been reset only now
	}
	a.link(link).quietAt = time.Time{}
	for _, d := range slices.Clone(a.pending) {
		if d.report.Station.Link == link {
			a.end(d, master.Unknown, "the link was reset")
		}
	}
}

// restarted ends the dialogues that a station had begun to answer before it restarted.
func (a *Analyzer) restarted(ca asdu.CA) {
	for _, d := range slices.Clone(a.pending) {
		if d.request.CA == ca && d.report.Has(master.Confirmed) {
			a.end(d, master.Unknown, "the station restarted before it had terminated it")
		}
	}
}

// answers tells a request's mirror from that of another command to the same point.
func (d *dialogue) answers(u *asdu.ASDU) bool {
	sent := d.request
	switch {
	case !u.Type.IsCommand() || len(u.Objects) == 0:
		return true
	case sent.Cause == asdu.Deactivation:
		return u.Cause == asdu.Deactivated || u.Refused() && u.Cause != asdu.Termination
	case u.Cause == asdu.Deactivated:
		return false
	}
	return echo.Of(*sent, *u) != echo.Different
}

func (a *Analyzer) find(u *asdu.ASDU) *dialogue {
	for _, d := range a.pending {
		if r := d.request; r.Type == u.Type && a.concerns(d, u.CA) && r.First().IOA == u.First().IOA {
			return d
		}
	}
	return nil
}

func (a *Analyzer) concerns(d *dialogue, ca asdu.CA) bool {
	return d.request.CA == ca || d.request.CA == a.cfg.Format.ASDU.Global()
}

func (a *Analyzer) follow(u *asdu.ASDU, link ft12.Address) {
	if u.HasValues() {
		meter := &a.link(link).backlog
		meter.Polled = !a.tracker.Balanced
		meter.See(u, len(a.entry.Frame.ASDU), a.entry.Time)
	}
	switch {
	case u.HasValues():
		a.followValues(u)
	case u.Type.IsFile() || u.Type.IsPrivate() || u.Cause.IsInterrogated():
	case u.Type == asdu.EndOfInit:
		a.station(u.CA).epoch++
		a.restarted(u.CA)
	case !u.Negative && (u.Cause == asdu.Activation || u.Cause == asdu.Deactivation || u.Type == asdu.Read && u.Cause == asdu.Requested):
		a.begin(u, link)
	case u.Refused() || u.Cause == asdu.Confirmation || u.Cause == asdu.Deactivated || u.Cause == asdu.Termination:
		a.answer(u)
	}
}

func (a *Analyzer) begin(u *asdu.ASDU, link ft12.Address) {
	if old := a.find(u); old != nil && (old.report.Has(master.Confirmed) || a.entry.Time.IsZero()) && u.Type.IsCommand() {
		a.abandon(old)
	} else if old != nil {
		a.end(old, master.Unknown, "it was sent again")
	} else if len(a.pending) == mostPending {
		a.end(a.pending[0], master.Unknown, "too many requests were open")
	}
	a.lastID++
	o := u.First()
	d := &dialogue{request: u, frame: a.entry.Index, seen: map[point.Key]bool{}, report: master.Report{
		ID: a.lastID, Station: master.Station{Link: link, CA: u.CA}, Type: u.Type, IOA: o.IOA, Started: a.entry.Time,
		Test: u.Test, SelectOnly: o.Select || u.Cause == asdu.Deactivation,
		Title: string(u.AppendDescription(nil, a.cfg.Points)), Changes: u.Type != asdu.Interrogation && u.Type != asdu.Read && u.Type != asdu.TestCommand,
	}}
	if u.Type.IsCommand() && u.Type.Range().Holds(o.Value) {
		d.report.Value = new(o.Value)
	}
	a.pending = append(a.pending, d)
	a.step(d, master.Sent)
	if u.Type == asdu.ClockSync {
		for ca, s := range a.stations {
			if a.concerns(d, ca) {
				s.epoch++
			}
		}
	}
	if a.entry.Frame.Control.Request() == ft12.SendNoReply && a.entry.Frame.IsPrimary() && u.Type == asdu.ClockSync {
		d.open = map[asdu.CA]bool{} // a broadcast need not be confirmed
	}
	if s := a.station(u.CA); u.Type.IsCommand() && !o.Select {
		state := s.selects[o.IOA]
		if u.Cause == asdu.Activation && state != isSelected && (state == wasSelected || a.cfg.Points.Describe(u.CA, o.IOA, u.Type).Select) {
			a.raise(notSelected, subject(u.CA, o.IOA), "Object %s was executed without a select.", a.pointName(u, o.IOA))
		}
		s.selects[o.IOA] = min(state, wasSelected)
	}
}

func (a *Analyzer) answer(u *asdu.ASDU) {
	d, global := a.find(u), a.cfg.Format.ASDU.Global()
	if d == nil || !d.answers(u) {
		if a.lastID > 0 || a.line.started[1] || a.line.started[2] { // else the request may precede the capture
			a.raise(unasked, subject(u.CA, asdu.IOA(u.Type)), "%s was answered with %q, but no such request was open.", u.Title(), u.Cause)
		}
		return
	}
	if u.CA == global && !u.Refused() {
		a.raise(globalAnswer, uint64(u.Type), "%s was answered under the global address, not the station's own.", u.Title())
	}
	terminates := u.Type.Permits(asdu.Termination) && !d.isSelect() && u.Cause == asdu.Confirmation
	switch {
	case u.Type == asdu.Read && !u.Refused():
		return // the data is still to come, and the cause is a finding already
	case u.Type.IsCommand() && u.Cause == asdu.Termination && !d.report.Has(master.Confirmed):
		a.raise(unasked, subject(u.CA, asdu.IOA(u.Type)), "%s was terminated before it was confirmed, which may be the end of an earlier one.", u.Title())
		return
	case u.Refused():
		a.step(d, master.Answered)
		a.end(d, master.Refused, u.Refusal())
		return
	case u.Cause != asdu.Termination:
		a.confirmed(d, u)
	case !d.report.Has(master.Confirmed):
		a.raiseAt(d.frame, unconfirmed, subject(u.CA, asdu.IOA(u.Type)), "%s to common address %d was terminated without a confirmation.", u.Title(), u.CA)
	}
	if u.Cause == asdu.Termination {
		a.step(d, master.Terminated)
		a.judgeInterrogation(d, u.CA)
	}
	switch {
	case d.request.CA == global && u.CA != global:
		if d.open == nil {
			d.open = map[asdu.CA]bool{}
		}
		if d.open[u.CA] = true; !terminates {
			delete(d.open, u.CA)
		}
	case !terminates:
		a.end(d, master.Done, "")
	}
}

func (a *Analyzer) confirmed(d *dialogue, u *asdu.ASDU) {
	a.step(d, master.Confirmed)
	o, s := u.First(), a.station(u.CA)
	switch {
	case u.Type.IsCommand() && u.Cause == asdu.Deactivated:
		s.selects[o.IOA] = wasSelected
	case u.Type.IsCommand() && d.isSelect():
		s.selects[o.IOA] = isSelected
	case u.Type == asdu.ClockSync:
		s.epoch++
		old, ok := o.Time.Instant(time.UTC, time.Time{})
		told, toldOK := d.request.First().Time.Instant(time.UTC, time.Time{})
		if offset := old.Sub(told); ok && toldOK && offset.Abs() > clockTolerance {
			a.offset(u.CA, offset)
		}
	}
}

func (a *Analyzer) followValues(u *asdu.ASDU) {
	for i := len(a.pending) - 1; i >= 0; i-- {
		d := a.pending[i]
		r := d.request
		if !a.concerns(d, u.CA) {
			continue
		}
		if u.Cause.IsCounterRequested() {
			a.waitAnew(d)
		}
		switch {
		case r.Type == asdu.Read && u.Cause == asdu.Requested && r.First().IOA == u.First().IOA:
			a.step(d, master.Answered)
			a.end(d, master.Done, "")
		case r.Type.IsCommand() && !d.isSelect() && u.IsEvent():
			if a.feedsBack(u, r) {
				a.step(d, master.FeedbackSeen)
			}
		case r.Type == asdu.Interrogation && u.Type.InInterrogation():
			for _, o := range u.Objects {
				d.seen[point.KeyOf(u.CA, o.IOA, u.Type)] = true
			}
			if u.Cause == asdu.Cause(r.First().Qualifier) {
				d.proper = true
				a.waitAnew(d)
			} else if u.Cause.IsInterrogated() || d.report.Has(master.Confirmed) && u.Cause != asdu.Cyclic && u.Type.TimeSize() == 0 && len(u.Objects) > 1 {
				d.improperly = true
			}
		}
	}
}

// feedsBack reports an event that shows the result of a command.
func (a *Analyzer) feedsBack(event, request *asdu.ASDU) bool {
	command := a.cfg.Points.Describe(request.CA, request.First().IOA, request.Type)
	return slices.ContainsFunc(event.Objects, func(o asdu.Object) bool {
		isFeedback := o.IOA == command.Feedback || command.Feedback == 0 && event.Cause == asdu.ReturnRemote
		return isFeedback && a.cfg.Points.Describe(event.CA, o.IOA, event.Type).Shows(o, command, request.First().Value)
	})
}

func (a *Analyzer) judgeInterrogation(d *dialogue, ca asdu.CA) {
	if d.request.Type != asdu.Interrogation {
		return
	}
	if d.improperly && !d.proper {
		a.raise(answerCause, uint64(ca), "Common address %d answered an interrogation with the wrong cause.", ca)
	}
	group := d.request.First().Qualifier - uint8(asdu.Interrogated)
	var missing []point.Point
	for _, p := range a.cfg.Points.All() {
		if p.CA == ca && p.Type.InInterrogation() && (group == 0 || p.Group == group) && !d.seen[p.Key()] {
			missing = append(missing, p)
		}
	}
	if len(missing) > 0 {
		a.raise(incomplete, uint64(ca), "The interrogation of common address %d lacked %d of the listed points, first %s %s.",
			ca, len(missing), a.cfg.Points.Address(missing[0].IOA), missing[0].Name)
	}
}
