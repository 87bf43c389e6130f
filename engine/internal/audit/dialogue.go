package audit

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/backlog"
	"probe101/engine/internal/protocol"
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

func (a *Auditor) step(d *dialogue, stage master.Stage) {
	a.waitAnew(d)
	if !d.report.Has(stage) {
		d.report.Steps = append(d.report.Steps, master.Step{Stage: stage, Time: a.message.Time})
		a.publish(d)
	}
}

// waitAnew gives a dialogue its time again, after a sign of life.
func (a *Auditor) waitAnew(d *dialogue) {
	patience := cmp.Or(a.cfg.Patience, 10*time.Second)
	d.limit = a.Link(d.report.Station.Link).backlog.Deadline(a.message.Time.Add(patience))
	a.expectExpiry(d)
}

func (a *Auditor) publish(d *dialogue) {
	if a.cfg.OnOperation != nil {
		a.cfg.OnOperation(d.report)
	}
}

func (a *Auditor) end(d *dialogue, o master.Outcome, detail string) {
	a.pending = slices.DeleteFunc(a.pending, func(other *dialogue) bool { return other == d })
	d.report.Outcome = o
	d.report.Detail = cmp.Or(detail, d.report.Detail)
	a.publish(d)
}

// requestSubject is what findings about one kind of request to one station are folded by.
func requestSubject(u *asdu.ASDU) uint64 { return subject(u.CA, asdu.IOA(u.Type)) }

// abandon ends a dialogue whose time is up.
func (a *Auditor) abandon(d *dialogue) {
	u := d.request
	switch {
	case d.open != nil && len(d.open) == 0: // every station of a global request has ended
		a.end(d, master.Done, "")
	case !d.report.Has(master.Confirmed):
		a.log.RaiseAt(d.frame, unconfirmed, requestSubject(u), "%s to common address %d was never confirmed.", u.Title(), u.CA)
		a.end(d, master.Unknown, "no confirmation was seen")
	default:
		if !u.Type.IsSetPoint() { // theirs is optional
			a.log.RaiseAt(d.frame, unterminated, requestSubject(u), "%s to common address %d was confirmed but never terminated.", u.Title(), u.CA)
		}
		a.end(d, master.Unterminated, "")
	}
}

// Expire ends the dialogues whose time is up. It is called for each frame.
func (a *Auditor) Expire(now time.Time) {
	if !now.After(a.nextExpiry) {
		return
	}

	a.nextExpiry = now.Add(backlog.Longest)
	for i := len(a.pending) - 1; i >= 0; i-- {
		d := a.pending[i]
		switch {
		case d.report.Started.IsZero():
		case now.After(d.limit.Time()):
			a.abandon(d)
		default:
			a.expectExpiry(d)
		}
	}
}

func (a *Auditor) expectExpiry(d *dialogue) {
	if d.limit.Time().Before(a.nextExpiry) {
		a.nextExpiry = d.limit.Time()
	}
}

// SawStart tells that a link's start-up was seen, so no request can have preceded the capture.
func (a *Auditor) SawStart() { a.sawStart = true }

// Forget ends the dialogues of a link, for a reason that is no fault of the station's.
func (a *Auditor) Forget(link protocol.LinkID, why string) {
	for _, d := range slices.Clone(a.pending) {
		if d.report.Station.Link == link {
			a.end(d, master.Unknown, why)
		}
	}
}

// restarted ends the dialogues that a station had begun to answer before it restarted.
func (a *Auditor) restarted(ca asdu.CA) {
	for _, d := range slices.Clone(a.pending) {
		if d.request.CA == ca && d.report.Has(master.Confirmed) {
			a.end(d, master.Unknown, "the station restarted before it had terminated it")
		}
	}
}

func (a *Auditor) find(u *asdu.ASDU) *dialogue {
	for _, d := range a.pending {
		r := d.request
		if r.Type == u.Type && a.isOnThisLink(d) && a.concerns(d, u.CA) && r.First().IOA == u.First().IOA {
			return d
		}
	}
	return nil
}

// isOnThisLink keeps the clients of an IEC 104 server apart. On a serial line, the answer to a broadcast comes on another link.
func (a *Auditor) isOnThisLink(d *dialogue) bool {
	return !a.cfg.IEC104 || d.report.Station.Link == a.message.Link
}

func (a *Auditor) concerns(d *dialogue, ca asdu.CA) bool {
	return d.request.CA == ca || d.request.CA == a.cfg.Profile.Global()
}

// follow finds an ASDU's place in the dialogues.
func (a *Auditor) follow(u *asdu.ASDU) {
	switch {
	case u.HasValues():
		meter := &a.Link(a.message.Link).backlog
		meter.Polled = a.message.Polled
		meter.See(u, len(a.message.Octets), a.message.Time)
		a.followValues(u)
	case u.Type.IsFile() || u.Type.IsPrivate() || u.Cause.IsInterrogated():
	case u.Type == asdu.EndOfInit:
		a.station(u.CA).epoch++
		a.restarted(u.CA)
	case isRequest(u):
		a.begin(u)
	case isAnswer(u):
		a.answer(u)
	}
}

func isRequest(u *asdu.ASDU) bool {
	reads := u.Type == asdu.Read && u.Cause == asdu.Requested
	return !u.Negative && (u.Cause == asdu.Activation || u.Cause == asdu.Deactivation || reads)
}

func isAnswer(u *asdu.ASDU) bool {
	return u.Refused() || u.Cause == asdu.Confirmation || u.Cause == asdu.Deactivated || u.Cause == asdu.Termination
}

func (a *Auditor) begin(u *asdu.ASDU) {
	a.makeRoom(u)
	a.lastID++
	d := &dialogue{
		request: u.Clone(),
		frame:   a.message.Index,
		report:  a.newReport(u),
	}
	if u.Type == asdu.Interrogation {
		d.seen = map[point.Key]bool{}
	}
	a.pending = append(a.pending, d)
	a.step(d, master.Sent)

	if u.Type == asdu.ClockSync {
		a.beginClockSync(d)
	}
	s := a.station(u.CA)
	if u.Type.IsCommand() && !d.isSelect() {
		a.useSelection(u, s)
	}
}

// makeRoom ends the dialogue that a new request replaces, or the oldest of too many.
func (a *Auditor) makeRoom(u *asdu.ASDU) {
	old := a.find(u)
	switch {
	case old != nil && u.Type.IsCommand() && (old.report.Has(master.Confirmed) || a.message.Time.IsZero()):
		a.abandon(old)
	case old != nil:
		a.end(old, master.Unknown, "it was sent again")
	case len(a.pending) == mostPending:
		a.end(a.pending[0], master.Unknown, "too many requests were open")
	}
}

func (a *Auditor) newReport(u *asdu.ASDU) master.Report {
	o := u.First()
	r := master.Report{
		ID:         a.lastID,
		Station:    master.Station{Link: a.message.Link, CA: u.CA},
		Type:       u.Type,
		IOA:        o.IOA,
		Started:    a.message.Time,
		Test:       u.Test,
		SelectOnly: o.Select || u.Cause == asdu.Deactivation,
		Changes:    u.Type != asdu.Interrogation && u.Type != asdu.Read && u.Type.Base() != asdu.TestCommand,
	}
	if a.cfg.OnOperation == nil { // nobody reads the rest
		return r
	}

	r.Title = string(u.AppendDescription(nil, a.cfg.Points))
	if u.Type.IsCommand() && u.Type.Range().Holds(o.Value) {
		r.Value = new(o.Value)
	}
	return r
}

func (a *Auditor) beginClockSync(d *dialogue) {
	for ca, s := range a.stations {
		if a.concerns(d, ca) {
			s.epoch++
		}
	}
	if a.message.Broadcast {
		d.open = map[asdu.CA]bool{} // it need not be confirmed
	}
}

// useSelection takes an execute or a cancel, either of which ends a selection.
func (a *Auditor) useSelection(u *asdu.ASDU, s *stationState) {
	ioa := u.First().IOA
	state := s.selects[ioa]
	needsSelect := state == wasSelected || a.cfg.Points.Describe(u.CA, ioa, u.Type).Select
	if u.Cause == asdu.Activation && state != isSelected && needsSelect {
		a.raiseAbout(u, ioa, notSelected, "was executed without a select.")
	}
	s.selects[ioa] = min(state, wasSelected)
}
