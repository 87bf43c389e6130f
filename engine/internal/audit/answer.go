package audit

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/echo"
	"probe101/engine/master"
	"probe101/engine/point"
)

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

func (a *Auditor) answer(u *asdu.ASDU) {
	d := a.find(u)
	if d == nil || !d.answers(u) {
		if a.lastID > 0 || a.sawStart { // else the request may precede the capture
			a.log.Raise(unasked, requestSubject(u), "%s was answered with %q, but no such request was open.", u.Title(), u.Cause)
		}
		return
	}

	global := a.cfg.Profile.Global()
	if u.CA == global && !u.Refused() {
		a.log.Raise(globalAnswer, uint64(u.Type), "%s was answered under the global address, not the station's own.", u.Title())
	}
	if a.cfg.IEC104 && u.Type == asdu.Interrogation && d.request.CA == global && u.CA != global {
		a.log.Raise(singleAnswers, 0, "An interrogation of all stations was answered by each under its own address, first %d.", u.CA)
	}
	if d.request.Originator != 0 && u.Originator == 0 {
		a.log.Raise(lostOriginator, uint64(u.CA), "Originator %d came back from common address %d as 0.", d.request.Originator, u.CA)
	}

	switch {
	case u.Type == asdu.Read && !u.Refused():
		return // the data is still to come, and the cause is a finding already
	case u.Type.IsCommand() && u.Cause == asdu.Termination && !d.report.Has(master.Confirmed):
		a.log.Raise(unasked, requestSubject(u), "%s was terminated before it was confirmed, which may be the end of an earlier one.", u.Title())
		return
	case u.Refused():
		a.step(d, master.Answered)
		a.end(d, master.Refused, u.Refusal())
		return
	case u.Cause != asdu.Termination:
		a.confirmed(d, u)
	case !d.report.Has(master.Confirmed):
		a.log.RaiseAt(d.frame, unconfirmed, requestSubject(u), "%s to common address %d was terminated without a confirmation.", u.Title(), u.CA)
	}
	if u.Cause == asdu.Termination {
		a.step(d, master.Terminated)
		a.judgeInterrogation(d, u.CA)
		a.awaitFeedback(d)
	}

	terminates := u.Type.Permits(asdu.Termination) && !d.isSelect() && u.Cause == asdu.Confirmation
	switch {
	case d.request.CA == global && u.CA != global:
		if d.open == nil {
			d.open = map[asdu.CA]bool{}
		}
		d.open[u.CA] = true
		if !terminates {
			delete(d.open, u.CA)
		}
	case !terminates:
		a.end(d, master.Done, "")
	}
}

func (a *Auditor) confirmed(d *dialogue, u *asdu.ASDU) {
	a.step(d, master.Confirmed)
	o := u.First()
	s := a.station(u.CA)
	switch {
	case u.Type.IsCommand() && u.Cause == asdu.Deactivated:
		s.selects[o.IOA] = wasSelected
	case u.Type.IsCommand() && d.isSelect():
		s.selects[o.IOA] = isSelected
	case u.Type == asdu.ClockSync:
		s.epoch++
		old, ok := o.Time.Instant(time.UTC, time.Time{})
		told, toldOK := d.request.First().Time.Instant(time.UTC, time.Time{})
		offset := old.Sub(told)
		if ok && toldOK && offset.Abs() > clockTolerance {
			a.offset(u.CA, offset)
		}
	}
}

func (a *Auditor) followValues(u *asdu.ASDU) {
	a.followLateFeedback(u)
	for i := len(a.pending) - 1; i >= 0; i-- {
		d := a.pending[i]
		r := d.request
		if !a.concerns(d, u.CA) || !a.isOnThisLink(d) {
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
			a.followInterrogation(d, u)
		}
	}
}

func (a *Auditor) followInterrogation(d *dialogue, u *asdu.ASDU) {
	for i := range u.Objects {
		d.seen[point.KeyOf(u.CA, u.Objects[i].IOA, u.Type)] = true
	}

	switch {
	case u.Cause == asdu.Cause(d.request.First().Qualifier):
		d.proper = true
		a.waitAnew(d)
	case u.Cause.IsInterrogated(), d.report.Has(master.Confirmed) && looksInterrogated(u):
		d.improperly = true
	}
}

// looksInterrogated reports values that have the form of an interrogation's, whatever their cause.
func looksInterrogated(u *asdu.ASDU) bool {
	return u.Cause != asdu.Cyclic && u.Type.TimeSize() == 0 && len(u.Objects) > 1
}

// feedsBack reports an event that shows the result of a command.
func (a *Auditor) feedsBack(event, request *asdu.ASDU) bool {
	command := a.cfg.Points.Describe(request.CA, request.First().IOA, request.Type)
	return slices.ContainsFunc(event.Objects, func(o asdu.Object) bool {
		isFeedback := o.IOA == command.Feedback || command.Feedback == 0 && event.Cause == asdu.ReturnRemote
		return isFeedback && a.cfg.Points.Describe(event.CA, o.IOA, event.Type).Shows(o, command, request.First().Value)
	})
}

func (a *Auditor) judgeInterrogation(d *dialogue, ca asdu.CA) {
	if d.request.Type != asdu.Interrogation {
		return
	}
	if d.improperly && !d.proper {
		a.log.Raise(answerCause, uint64(ca), "Common address %d answered an interrogation with the wrong cause.", ca)
	}

	group := d.request.First().Qualifier - uint8(asdu.Interrogated)
	var missing []point.Point
	for _, p := range a.cfg.Points.All() {
		if p.CA == ca && p.InInterrogation() && (group == 0 || p.Group == group) && !d.seen[p.Key()] {
			missing = append(missing, p)
		}
	}
	if len(missing) > 0 {
		a.log.Raise(incomplete, uint64(ca), "The interrogation of common address %d lacked %d of the listed points, first %s %s.",
			ca, len(missing), a.cfg.Points.Address(missing[0].IOA), missing[0].Name)
	}
}
