package asdurules

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/backlog"
	"probe101/engine/internal/findings/finding"
	"probe101/engine/internal/protocol"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
)

const (
	mostPending = 256
	mostLapsed  = 64
	mostFrames  = 8 // that an exchange links to
)

// dialogue is a request that waits for its answers.
type dialogue struct {
	master.Exchange
	side        Side
	limit       backlog.Deadline // for its next answer
	progress    int              // the frame of its last sign of life
	heard       time.Time        // and the time of that
	overdue     *finding.Rule    // that was raised when its time was up
	confirmedBy map[asdu.CA]bool

	adopted   bool // only its answers were seen
	repeated  bool // the link sent its frame again
	damaged   bool // a frame was lost while it ran
	isUntimed bool // this computer's clock was set while it ran

	// For commands: the state of the feedback point before, and whether it has left that.
	stateBefore *float64
	moved       bool

	// For interrogations: what came, by common address, and whether any of it had the right cause.
	seen               map[point.Key]bool
	open               map[asdu.CA]bool
	proper, improperly bool
}

func (d *dialogue) isSelect() bool { return d.Request.First().Select }

func (d *dialogue) isExecute() bool {
	return d.Request.Type.IsCommand() && d.Request.Cause == asdu.Activation && !d.isSelect()
}

func (a *Auditor) step(d *dialogue, stage master.Stage) {
	a.waitAnew(d)
	if len(d.Frames) < mostFrames && !slices.Contains(d.Frames, a.message.Index) {
		d.Frames = append(d.Frames, a.message.Index)
	}

	if !d.Has(stage) {
		d.Steps = append(d.Steps, master.Step{Stage: stage, Time: a.message.Time})
		a.publish(d)
	}
}

func (a *Auditor) patience() time.Duration { return cmp.Or(a.cfg.Patience, 10*time.Second) }

// waitAnew gives a dialogue its time again, after a sign of life.
func (a *Auditor) waitAnew(d *dialogue) {
	d.progress = a.message.Index
	d.heard = a.message.Time
	a.waitFrom(d, a.message.Time)
}

func (a *Auditor) waitFrom(d *dialogue, t time.Time) {
	d.limit = a.Link(d.Station.Link).backlog.Deadline(t.Add(a.patience()))
	a.expectExpiry(d)
}

// isFollowed reports that somebody reads the reports of dialogues.
func (a *Auditor) isFollowed() bool { return a.cfg.OnOperation != nil || a.cfg.OnExchange != nil }

func (a *Auditor) publish(d *dialogue) {
	if a.cfg.OnOperation != nil && !d.adopted {
		a.cfg.OnOperation(d.Report)
	}
	if a.cfg.OnExchange != nil {
		a.cfg.OnExchange(d.Exchange)
	}
}

func (a *Auditor) end(d *dialogue, o master.Outcome, detail message.Text) {
	a.pending = slices.DeleteFunc(a.pending, func(other *dialogue) bool { return other == d })
	d.Outcome = o
	if a.isFollowed() {
		d.SetDetail(cmp.Or(detail, d.DetailMessage))
		a.publish(d)
	}
}

// requestSubject is what findings about one kind of request to one station are folded by.
func requestSubject(u *asdu.ASDU) uint64 { return subject(u.CA, asdu.IOA(u.Type)) }

// abandon ends a dialogue whose time is up. A late answer can still take it up again.
func (a *Auditor) abandon(d *dialogue) {
	if d.open != nil && len(d.open) == 0 { // every station of a global request has ended
		a.end(d, master.Done, "")
		return
	}

	a.lapsed = append(a.lapsed[max(0, len(a.lapsed)+1-mostLapsed):], d)
	if !d.Has(master.Confirmed) {
		a.raiseOverdue(d, unconfirmed, "%s to common address %d was not confirmed.", "%s to common address %d was not confirmed within %s.")
		a.end(d, master.Unknown, "no confirmation was seen")
		return
	}

	if !d.Request.Type.IsSetPoint() { // theirs is optional
		a.raiseOverdue(d, unterminated, "%s to common address %d was confirmed, but not terminated.", "%s to common address %d was confirmed, but not terminated within %s.")
	}
	a.end(d, master.Unterminated, "")
}

// raiseOverdue blames no station for an answer that may have been among the frames that were lost.
func (a *Auditor) raiseOverdue(d *dialogue, rule *finding.Rule, untimed, timed message.Text) {
	if d.adopted || d.damaged || d.isUntimed {
		return
	}

	d.overdue = rule
	if d.Started.IsZero() {
		a.log.RaiseAt(d.Frames[0], rule, requestSubject(&d.Request), untimed, d.Request.TitleMessage(), d.Request.CA)
		return
	}
	a.log.RaiseAt(d.Frames[0], rule, requestSubject(&d.Request), timed, d.Request.TitleMessage(), d.Request.CA, a.patience())
}

// resume takes up a dialogue that had lapsed, since its answer has come after all.
func (a *Auditor) resume(d *dialogue) {
	a.lapsed = slices.DeleteFunc(a.lapsed, func(other *dialogue) bool { return other == d })
	a.pending = append(a.pending, d)
	d.Outcome = master.Running
	d.SetDetail("")

	if d.overdue != nil {
		a.log.Withdraw(d.Frames[0], d.overdue, requestSubject(&d.Request))
		d.overdue = nil
	}
	if late := a.log.Since(d.heard); late > a.patience() && !d.isUntimed {
		a.log.Raise(lateAnswer, requestSubject(&d.Request), "%s to common address %d was answered late, after %s.",
			d.Request.TitleMessage(), d.Request.CA, late.Round(100*time.Millisecond))
	}
}

// Expire ends the dialogues whose time is up. It is called for each frame, after See.
func (a *Auditor) Expire(now time.Time) {
	if !now.After(a.nextExpiry) {
		return
	}

	a.nextExpiry = now.Add(backlog.Longest)
	for i := len(a.pending) - 1; i >= 0; i-- {
		d := a.pending[i]
		switch {
		case d.Started.IsZero():
		case now.After(d.limit.Time()):
			a.abandon(d)
		default:
			a.expectExpiry(d)
		}
	}
}

// isOverdue reports a dialogue whose time ran out before the present frame.
func (a *Auditor) isOverdue(d *dialogue) bool {
	return !d.Started.IsZero() && a.message.Time.After(d.limit.Time())
}

func (a *Auditor) expectExpiry(d *dialogue) {
	if d.limit.Time().Before(a.nextExpiry) {
		a.nextExpiry = d.limit.Time()
	}
}

// SawStart tells that a link's start-up was seen, so no request can have preceded the capture.
func (a *Auditor) SawStart() { a.sawStart = true }

// Forget ends the dialogues and the selections of a link, for a reason that is no fault of the station's.
func (a *Auditor) Forget(link protocol.LinkID, why message.Text) {
	isOnLink := func(d *dialogue) bool { return d.Station.Link == link }
	for _, d := range slices.Clone(a.pending) {
		if isOnLink(d) {
			a.end(d, master.Unknown, why)
		}
	}

	a.lapsed = slices.DeleteFunc(a.lapsed, isOnLink)
	clear(a.Link(link).selected)
}

// Repeated tells that the last request on a link went out once more.
func (a *Auditor) Repeated(link protocol.LinkID, from Side) {
	for _, d := range slices.Backward(a.pending) {
		if d.Station.Link == link && d.side == from {
			d.repeated = !d.Has(master.Confirmed)
			return
		}
	}
}

// Damaged tells that a frame of a link is lost to us, and may have been an answer.
func (a *Auditor) Damaged(link protocol.LinkID) {
	for _, d := range a.pending {
		d.damaged = d.damaged || d.Station.Link == link
	}
}

// Missed tells that frames may have passed which a log or a capture lacks: answers, but also requests and selects.
func (a *Auditor) Missed(link protocol.LinkID, now time.Time) {
	for _, d := range a.pending {
		d.damaged = d.damaged || d.Station.Link == link || !a.cfg.Protocol.Network
	}
	a.ended = nil
	a.gaps(link).missed = &now
}

// gaps is where a link's gaps are noted. On a serial line, a lost frame may have been any station's.
func (a *Auditor) gaps(link protocol.LinkID) *Link {
	if !a.cfg.Protocol.Network {
		link = 0
	}
	return a.Link(link)
}

// mayHaveMissed reports that the present ASDU may follow from one that was not seen.
func (a *Auditor) mayHaveMissed() bool {
	const longestDialogue = 2 * time.Minute
	missed := a.gaps(a.message.Link).missed
	return missed != nil && a.log.Since(*missed) < longestDialogue
}

// Unblocked tells that a station's frames have been acknowledged. One that stopped in the
// middle of an interrogation may have waited for just that, so its time begins anew.
func (a *Auditor) Unblocked(link protocol.LinkID, now time.Time) {
	for _, d := range a.pending {
		if d.Station.Link == link && d.proper && d.progress == a.Link(link).lastFrame {
			d.heard = now
			a.waitFrom(d, now)
		}
	}
}

// restarted ends the dialogues that a station had begun to answer before it restarted.
func (a *Auditor) restarted(ca asdu.CA) {
	for _, d := range slices.Clone(a.pending) {
		switch {
		case d.Request.CA != ca || !a.isOnThisLink(d):
		case d.Has(master.Confirmed):
			a.end(d, master.Unknown, "the station restarted before it had terminated it")
		case d.repeated && d.Changes:
			a.end(d, master.Unknown, "the station restarted while the frame was being repeated, so it may have acted twice")
			a.adopt(&d.Request) // its answers are still to come
		}
	}
}

// isOnThisLink keeps the clients of an IEC 104 server apart. On a serial line, the answer to a broadcast comes on another link.
func (a *Auditor) isOnThisLink(d *dialogue) bool {
	return !a.cfg.Protocol.Network || d.Station.Link == a.message.Link
}

func (a *Auditor) concerns(d *dialogue, ca asdu.CA) bool {
	return d.Request.CA == ca || d.Request.CA == a.global
}

// isAbout reports a dialogue of the ASDU's link, type and address.
func (a *Auditor) isAbout(d *dialogue, u *asdu.ASDU) bool {
	return d.Request.Type == u.Type && a.isOnThisLink(d) && a.concerns(d, u.CA) && d.IOA == u.First().IOA
}

// follow finds an ASDU's place in the dialogues.
func (a *Auditor) follow(u *asdu.ASDU) {
	switch {
	case u.HasValues():
		link := a.Link(a.message.Link)
		link.lastFrame = a.message.Index
		link.backlog.Polled = a.message.Polled
		link.backlog.See(u, len(a.message.Octets), a.message.Time)
		a.followValues(u)
	case u.Type.IsFile() || u.Type.IsPrivate() || u.Cause.IsInterrogated():
	case u.Type == asdu.EndOfInit:
		a.station(u.CA).epoch++
		a.restarted(u.CA)
	case a.isRequest(u):
		a.begin(u)
	case isAnswer(u):
		a.answer(u)
	}
}

// isRequest takes one with the P/N bit for a refusal only if it comes back from the other end.
func (a *Auditor) isRequest(u *asdu.ASDU) bool {
	reads := u.Type == asdu.Read && u.Cause == asdu.Requested
	if u.Cause != asdu.Activation && u.Cause != asdu.Deactivation && !reads {
		return false
	}

	isMirrored := func(d *dialogue) bool { return a.isAbout(d, u) && d.side != a.message.Side }
	return !u.Negative || !slices.ContainsFunc(a.pending, isMirrored)
}

func isAnswer(u *asdu.ASDU) bool {
	return u.Refused() || u.Cause == asdu.Confirmation || u.Cause == asdu.Deactivated || u.Cause == asdu.Termination
}
