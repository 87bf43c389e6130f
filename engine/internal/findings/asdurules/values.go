package asdurules

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
)

// followValues gives values to the dialogues that asked for them, or that they show the result of.
func (a *Auditor) followValues(u *asdu.ASDU) {
	a.followLateFeedback(u)
	a.resumeInterrogation(u)

	for _, d := range a.lapsed {
		if d.isExecute() && a.mayAnswer(d, u) {
			a.noteMove(d, u)
		}
	}

	for i := len(a.pending) - 1; i >= 0; i-- {
		d := a.pending[i]
		if !a.mayAnswer(d, u) {
			continue
		}
		if u.Cause.IsCounterRequested() {
			a.waitAnew(d)
		}

		switch {
		case d.Type == asdu.Read && u.Cause == asdu.Requested && d.IOA == u.First().IOA:
			a.step(d, master.Answered)
			a.end(d, master.Done, "")
		case d.isExecute() && u.IsEvent():
			a.followFeedback(d, u)
		case d.Type == asdu.Interrogation && u.Original != nil && !a.followScan(d, u):
		case d.Type == asdu.Interrogation && u.Type.InInterrogation():
			a.followInterrogation(d, u)
		}
	}
}

func (a *Auditor) mayAnswer(d *dialogue, u *asdu.ASDU) bool {
	return a.concerns(d, u.CA) && a.isOnThisLink(d) && (d.Test || !u.Test)
}

// resumeInterrogation takes up one whose answer goes on after a long pause.
func (a *Auditor) resumeInterrogation(u *asdu.ASDU) {
	if len(a.lapsed) == 0 || !u.Cause.IsInterrogated() {
		return
	}

	asked := func(d *dialogue) bool {
		return d.Type == asdu.Interrogation && a.mayAnswer(d, u) && asdu.Cause(d.Request.First().Qualifier) == u.Cause
	}
	i := slices.IndexFunc(a.lapsed, asked)
	if i >= 0 && !slices.ContainsFunc(a.pending, asked) {
		a.resume(a.lapsed[i])
	}
}

func (a *Auditor) followInterrogation(d *dialogue, u *asdu.ASDU) {
	for i := range u.Objects {
		d.seen[point.KeyOf(u.CA, u.Objects[i].IOA, u.Type)] = true
	}

	switch {
	case u.Cause == asdu.Cause(d.Request.First().Qualifier):
		d.proper = true
		a.waitAnew(d)
	case u.Cause.IsInterrogated(), d.Has(master.Confirmed) && looksInterrogated(u):
		d.improperly = true
	}
}

// looksInterrogated reports values that have the form of an interrogation's, whatever their cause.
func looksInterrogated(u *asdu.ASDU) bool {
	return u.Cause != asdu.Cyclic && u.Type.TimeSize() == 0 && len(u.Objects) > 1
}

func (a *Auditor) judgeInterrogation(d *dialogue, ca asdu.CA) {
	if d.Type != asdu.Interrogation {
		return
	}
	if d.improperly && !d.proper {
		a.log.Raise(answerCause, uint64(ca), "Common address %d answered an interrogation with the wrong cause.", ca)
	}
	if d.damaged { // the points may have been in the frame that was lost
		return
	}

	group := d.Request.First().Qualifier - uint8(asdu.Interrogated)
	var missing []point.Point
	for _, p := range a.cfg.Points.All() {
		isAsked := p.CA == ca && p.InInterrogation() && (group == 0 || p.Group == group)
		if isAsked && !d.seen[p.Key()] {
			missing = append(missing, p)
		}
	}

	if len(missing) > 0 {
		a.log.Raise(incomplete, uint64(ca), "The interrogation of common address %d lacked %d of the listed points, first %s %s.",
			ca, len(missing), a.cfg.Points.Address(missing[0].IOA), missing[0].Name)
	}
}
