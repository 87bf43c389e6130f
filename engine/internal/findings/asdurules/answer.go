package asdurules

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/backlog"
	"probe101/engine/internal/echo"
	"probe101/engine/master"
	"probe101/engine/message"
)

// likeness tells a request's mirror from that of another command to the same point.
func (d *dialogue) likeness(u *asdu.ASDU) echo.Likeness {
	cancels := d.Request.Cause == asdu.Deactivation
	answersCancel := u.Cause == asdu.Deactivated || (u.Refused() && u.Cause != asdu.Termination)
	switch {
	case u.Type == asdu.Interrogation && u.First().Sequence != d.Request.First().Sequence: // a relay's scan number
		return echo.Different
	case !u.Type.IsCommand() || len(u.Objects) == 0:
		return echo.Exact
	case u.Test && !d.Test:
		return echo.Different
	case cancels && answersCancel:
		return echo.Exact
	case cancels || u.Cause == asdu.Deactivated:
		return echo.Different
	}
	return echo.Of(d.Request, *u)
}

// awaits reports the answer that is next in the dialogue's course.
func (d *dialogue) awaits(u *asdu.ASDU) bool {
	return d.Has(master.Confirmed) == (u.Cause == asdu.Termination)
}

// find returns the dialogue that an answer belongs to, or nil. A station answers in order, so the oldest comes first.
func (a *Auditor) find(u *asdu.ASDU) *dialogue {
	a.lapsed = slices.DeleteFunc(a.lapsed, func(d *dialogue) bool { return a.log.Since(d.heard) > backlog.Longest })

	for _, likeness := range []echo.Likeness{echo.Exact, echo.Rounded} {
		fits := func(d *dialogue) bool { return a.isAbout(d, u) && d.awaits(u) && d.likeness(u) == likeness }
		if i := slices.IndexFunc(a.pending, fits); i >= 0 {
			return a.pending[i]
		}
		for _, d := range slices.Backward(a.lapsed) {
			if fits(d) {
				return d
			}
		}
	}

	for _, d := range a.pending {
		if a.isAbout(d, u) && d.likeness(u) != echo.Different {
			return d
		}
	}
	return nil
}

func (a *Auditor) answer(u *asdu.ASDU) {
	d := a.find(u)
	switch {
	case d == nil:
		d = a.unasked(u)
	case d.Outcome != master.Running:
		a.resume(d)
	case a.isOverdue(d):
		a.pending = slices.DeleteFunc(a.pending, func(other *dialogue) bool { return other == d })
		a.resume(d)
	}
	if d == nil {
		return
	}

	a.checkAddresses(d, u)
	if u.Type == asdu.Interrogation && u.Original != nil {
		a.followScan(d, u)
	}
	switch {
	case u.Type == asdu.Read && !u.Refused(): // the data is still to come, and the cause is a finding already
	case u.Type.IsCommand() && u.Cause == asdu.Termination && !d.Has(master.Confirmed) && !a.mayHaveMissed():
		a.log.Raise(unasked, requestSubject(u), "%s was terminated before it was confirmed, which may be the end of an earlier one.", u.TitleMessage())
	case u.Refused():
		a.refused(d, u)
	case u.Cause == asdu.Termination:
		a.terminated(d, u)
		a.conclude(d, u)
	default:
		a.confirmed(d, u)
		a.conclude(d, u)
	}
	if u.Type == asdu.GeneralCommand {
		a.weighRelaysAnswer(d, u)
	}
}

// weighRelaysAnswer withdraws "done" where the answer has another state than the command.
func (a *Auditor) weighRelaysAnswer(d *dialogue, u *asdu.ASDU) {
	a.lastGeneral = d
	if d.Outcome == master.Done && u.First().Value != d.Request.First().Value && !d.Has(master.FeedbackSeen) {
		a.end(d, master.Unknown, message.New("the relay accepted it, but its answer has the state %s", u.Type.ValueMessage(u.First().Value)))
	}
}

// contradictsLast reports a relay's second answer to a command, which says the opposite of its first.
func (a *Auditor) contradictsLast(u *asdu.ASDU) bool {
	d := a.lastGeneral
	if d == nil || u.Type != asdu.GeneralCommand || u.CA != d.Request.CA {
		return false
	}
	isSame := u.First().IOA == d.IOA && u.First().Sequence == d.Request.First().Sequence
	return isSame && u.Refused() == d.Has(master.Confirmed)
}

// unasked takes an answer whose request was not seen. It returns a dialogue if there is more to follow.
func (a *Auditor) unasked(u *asdu.ASDU) *dialogue {
	if (a.sawRequest || a.sawStart) && !a.mayHaveMissed() { // else the request may precede the capture
		_, cause := u.OnWire()
		a.log.Raise(unasked, requestSubject(u), "%s was answered with %q, but no such request was open.", u.TitleMessage(), cause)
	}

	if a.contradictsLast(u) {
		a.end(a.lastGeneral, master.Unknown, "the relay both accepted and refused it")
		return nil
	}
	if a.terminatesRefused(u) {
		a.step(a.refusedNow, master.Terminated)
	}
	if u.Cause == asdu.Deactivated {
		delete(a.Link(a.message.Link).selected, commandKey(u))
	}
	if u.Cause != asdu.Confirmation || u.Type == asdu.Read {
		return nil
	}
	return a.adopt(u)
}

// terminatesRefused reports a positive termination of the command that the station has just refused.
func (a *Auditor) terminatesRefused(u *asdu.ASDU) bool {
	d := a.refusedNow
	if d == nil || u.Cause != asdu.Termination || u.Refused() {
		return false
	}
	return a.isAbout(d, u) && d.likeness(u) != echo.Different && a.log.Since(d.heard) <= backlog.Longest
}

func (a *Auditor) checkAddresses(d *dialogue, u *asdu.ASDU) {
	if u.CA == a.global && !u.Refused() {
		a.log.Raise(globalAnswer, uint64(u.Type), "%s was answered under the global address, not the station's own.", u.TitleMessage())
	}
	if a.cfg.Protocol.Network && u.Type == asdu.Interrogation && d.Request.CA == a.global && u.CA != a.global {
		a.log.Raise(singleAnswers, 0, "An interrogation of all stations was answered by each under its own address, first %d.", u.CA)
	}
	if d.Request.Originator != 0 && u.Originator == 0 {
		a.log.Raise(lostOriginator, uint64(u.CA), "Originator %d came back from common address %d as 0.", d.Request.Originator, u.CA)
	}
}

func (a *Auditor) refused(d *dialogue, u *asdu.ASDU) {
	d.Refusal = u.Cause
	a.step(d, master.Answered)
	if u.Type.IsCommand() {
		a.refusedNow = d
	}

	if d.moved && !u.Cause.IsUnknown() {
		a.end(d, master.Unknown, message.New("a %s came, but the feedback left its state", u.RefusalMessage()))
		return
	}
	a.end(d, master.Refused, u.RefusalMessage())
}

func (a *Auditor) confirmed(d *dialogue, u *asdu.ASDU) {
	if d.confirmedBy == nil {
		d.confirmedBy = map[asdu.CA]bool{}
	}
	d.confirmedBy[u.CA] = true
	a.step(d, master.Confirmed)

	switch {
	case u.Type.IsCommand() && d.isSelect() && u.Cause == asdu.Confirmation:
		a.Link(a.message.Link).selected[commandKey(u)] = true
		a.station(u.CA).everSelected[d.IOA] = true
	case u.Type == asdu.GeneralCommand:
		a.awaitFeedback(d)
	case u.Type == asdu.ClockSync && u.Original != nil: // a relay answers with its new time
		a.station(u.CA).epoch++
	case u.Type == asdu.ClockSync && !d.adopted:
		a.compareClocks(d, u)
	}
}

func (a *Auditor) compareClocks(d *dialogue, confirmation *asdu.ASDU) {
	a.station(confirmation.CA).epoch++

	old, oldOK := confirmation.First().Time.Instant(time.UTC, time.Time{})
	told, toldOK := d.Request.First().Time.Instant(time.UTC, time.Time{})
	offset := old.Sub(told)
	if oldOK && toldOK && offset.Abs() > clockTolerance {
		a.offset(confirmation.CA, offset)
	}
}

func (a *Auditor) terminated(d *dialogue, u *asdu.ASDU) {
	if !d.Has(master.Confirmed) && !d.damaged {
		a.log.RaiseAt(d.Frames[0], unconfirmed, requestSubject(u), "%s to common address %d was terminated without a confirmation.", u.TitleMessage(), u.CA)
	}
	if d.confirmedBy[u.CA] && !d.damaged {
		d.Complete = append(slices.Clip(d.Complete), u.CA)
		a.publish(d)
	}

	a.step(d, master.Terminated)
	a.judgeInterrogation(d, u.CA)
	a.awaitFeedback(d)
}

// conclude ends a dialogue after a positive answer, unless more is to come.
func (a *Auditor) conclude(d *dialogue, u *asdu.ASDU) {
	isOneOfSeveral := d.Request.CA == a.global && u.CA != a.global
	terminates := u.Type.Permits(asdu.Termination) && !d.isSelect() && u.Cause == asdu.Confirmation

	if isOneOfSeveral && d.open == nil {
		d.open = map[asdu.CA]bool{}
	}
	switch {
	case isOneOfSeveral && terminates:
		d.open[u.CA] = true
	case isOneOfSeveral:
		delete(d.open, u.CA)
	case !terminates:
		a.end(d, master.Done, "")
	}
}
