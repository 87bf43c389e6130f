package asdurules

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/echo"
	"probe101/engine/master"
	"probe101/engine/point"
)

// pipelined is how soon a command may follow its like, and be one more rather than the same again.
const pipelined = time.Second

func (a *Auditor) begin(u *asdu.ASDU) {
	if u.Negative {
		a.log.Raise(negativeRequest, uint64(u.Type), "%s was sent with the P/N bit set, which only an answer may have.", u.TitleMessage())
	}

	a.sawRequest = true
	a.makeRoom(u)
	d := a.open(u)
	if d.isExecute() {
		a.checkSelection(d)
	}
	a.useSelection(d)
	a.step(d, master.Sent)

	if u.Type == asdu.ClockSync {
		a.beginClockSync(d)
	}
}

// adopt follows the answers to a request that was not seen: it preceded the capture, or the log has one direction.
func (a *Auditor) adopt(mirror *asdu.ASDU) *dialogue {
	request := mirror.Mirror(asdu.Activation, false)
	d := a.open(&request)
	d.adopted = true
	d.Frames = []int{a.message.Index}
	a.useSelection(d)
	a.waitAnew(d)
	return d
}

func (a *Auditor) open(u *asdu.ASDU) *dialogue {
	if len(a.pending) >= mostPending {
		a.end(a.pending[0], master.Unknown, "too many requests were open")
	}

	a.lastID++
	d := &dialogue{side: a.message.Side}
	d.Report = a.newReport(u)
	d.Request = *u.Clone()
	d.damaged = a.message.AfterGap
	if u.Type == asdu.Interrogation {
		d.seen = map[point.Key]bool{}
	}
	if d.isExecute() {
		d.stateBefore = a.feedbackState(u)
	}

	a.pending = append(a.pending, d)
	return d
}

// makeRoom ends the dialogues that a new request replaces.
func (a *Auditor) makeRoom(u *asdu.ASDU) {
	var alike []*dialogue
	for _, old := range a.pending {
		if a.isAbout(old, u) {
			alike = append(alike, old)
		}
	}

	for _, old := range alike {
		switch {
		case a.isOverdue(old), u.Type.IsCommand() && a.message.Time.IsZero():
			a.abandon(old)
		case !u.Type.IsCommand() || a.isSentAgain(old, u):
			a.end(old, master.Unknown, "it was sent again")
		}
	}
}

// isSentAgain reports a command whose sender has given up waiting for the confirmation of its like.
func (a *Auditor) isSentAgain(old *dialogue, u *asdu.ASDU) bool {
	isAlike := old.Request.Cause == u.Cause && echo.Of(old.Request, *u) == echo.Exact
	return isAlike && !old.Has(master.Confirmed) && a.log.Since(old.Started) >= pipelined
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
	if !a.isFollowed() {
		return r
	}

	r.Title = string(u.AppendDescription(nil, a.cfg.Points))
	r.TitleMessage = u.DescriptionMessage(a.cfg.Points)
	if u.Type.IsCommand() && u.Type.Range().Holds(o.Value) {
		r.Value = new(o.Value)
	}
	return r
}

func (a *Auditor) beginClockSync(d *dialogue) {
	for _, s := range a.stations {
		if a.concerns(d, s.ca) {
			s.epoch++
		}
	}
	if a.message.Broadcast {
		d.open = map[asdu.CA]bool{} // it need not be confirmed
	}
}

func commandKey(u *asdu.ASDU) point.Key { return point.KeyOf(u.CA, u.First().IOA, u.Type) }

// checkSelection looks for an execute that lacks the select which its point needs.
func (a *Auditor) checkSelection(d *dialogue) {
	u := &d.Request
	needsSelect := a.station(u.CA).everSelected[d.IOA] || a.cfg.Points.Describe(u.CA, d.IOA, u.Type).Select
	if needsSelect && !a.Link(a.message.Link).selected[commandKey(u)] && !a.mayHaveMissed() {
		a.raiseAbout(u, d.IOA, notSelected, "Object %s was executed without a select.")
	}
}

// useSelection ends a point's selection, as any further command to it does, whatever becomes of that (7.4.7).
func (a *Auditor) useSelection(d *dialogue) {
	if !d.Request.Type.IsCommand() {
		return
	}

	selected := a.Link(a.message.Link).selected
	d.Selected = d.isExecute() && selected[commandKey(&d.Request)]
	delete(selected, commandKey(&d.Request))
}
