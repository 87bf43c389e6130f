package diagnose

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/trace"
)

func (a *Analyzer) seeReply(e *trace.Entry, p trace.Pairing, l *linkState) {
	f := e.Frame
	r := p.Request
	station := uint64(p.Station)
	switch {
	case f.IsA2():
		a.log.Raise(singleA2, station, "Link %d answered with the single character A2.", station)
	case p.Late:
		a.log.Raise(lateReply, station, "Link %d answered after the request had been repeated.", station)
	case e.Has(trace.AfterGap):
	case p.Surplus && l.Requests > 0 && a.line.TX > 0 && a.line.RX > 0:
		a.log.Raise(surplusReply, station, "A reply came from link %d that nothing had asked for.", station)
	case p.Changed && r != nil && !a.cfg.OwnEnd:
		a.log.Raise(repeatDiffer, station, "Link %d answered a repeated poll with other data, or the log lacks a poll and its answer.", station)
		a.auditor.Damaged(p.Station)
	case p.Changed && r != nil:
		a.log.Raise(repeatDiffer, station, "Link %d answered a repeated poll with other data.", station)
	}
	if r == nil || p.Late {
		return
	}

	if f.HasControl() && f.Address != r.Address {
		if !a.tracker.Balanced {
			a.log.Raise(wrongAddress, station, "Link %d answered a request to link %d.", f.Address, r.Address)
			return
		}
		if f.Address == 0 {
			a.log.Raise(replyAddress, station, "A reply carries link address 0.")
		}
	}

	reply := r.Function.Answer(f)
	switch {
	case r.Function == ft12.SendConfirm && f.Kind == ft12.Variable && (reply == ft12.Ack || reply == ft12.UserData):
		a.log.Raise(dataInACK, station, "Link %d put user data into its acknowledgement.", station)
	case !r.Function.Permits(reply):
		a.log.Raise(wrongReply, station, "Link %d answered %q with %q.", station, a.functionName(r.Function), reply)
	}

	l.audit.Heard(e.Time)
	a.seeResponseTime(r, l)
	a.seeDFC(e, l)
	if !a.tracker.Balanced {
		a.seeACD(e, r.Function, l)
	}
}

func (a *Analyzer) seeResponseTime(r *trace.Request, l *linkState) {
	took := max(0, a.log.Since(r.Time)-time.Duration(r.Size)*a.cfg.CharTime)
	if a.cfg.Timeout > 0 && took > a.cfg.Timeout {
		a.log.Raise(lateReply, uint64(l.Address), "Link %d answered only after %s.", l.Address, took.Round(time.Millisecond))
	}

	l.countReply(took)
	l.silent = 0
	a.line.Response = took
	a.line.Unanswered = 0
}

func (a *Analyzer) seeDFC(e *trace.Entry, l *linkState) {
	const stuckAfter = 5 * time.Second
	const stuckReplies = 100 // in a log without times
	if !e.Frame.Control.Has(ft12.DFC) {
		l.dfcReplies = 0
		return
	}

	l.dfcReplies++
	if l.dfcReplies == 1 {
		l.dfcSince = e.Time
	}
	if a.log.Since(l.dfcSince) > stuckAfter || e.Time.IsZero() && l.dfcReplies > stuckReplies {
		a.log.Raise(dfcStuck, uint64(l.Address), "Link %d keeps saying that its buffer is full.", l.Address)
	}
}

func (a *Analyzer) seeACD(e *trace.Entry, request ft12.Request, l *linkState) {
	const pattern = 4 // polls in a row that are no accident
	l.acd = e.Frame.Control.Has(ft12.ACD)
	l.everACD = l.everACD || l.acd
	if !request.IsPoll() {
		return
	}

	hasData := e.Frame.Kind == ft12.Variable
	if request == ft12.RequestClass1 {
		l.hollow = streak(l.hollow, l.acd && !hasData)
		if l.hollow >= 2*pattern {
			a.log.Raise(acdAlways, uint64(l.Address), "Link %d sets ACD but has no class 1 data.", l.Address)
		}
	}
	l.blind = streak(l.blind, l.lastData && isClass1(e.ASDU))
	if l.blind >= pattern && !l.everACD {
		a.log.Raise(acdNever, uint64(l.Address), "Link %d never sets ACD, and gives its events on class 2 polls.", l.Address)
	}

	l.lastData = hasData
	if hasData {
		l.ignored = 0
	}
	hasOnlyMeasurands := a.relays != nil && !l.acd && request == ft12.RequestClass2 // a relay never runs out of those
	if !hasData || hasOnlyMeasurands {
		l.quietAt = e.Time
		l.audit.Drained()
	}
}

// streak counts how often in a row something has held.
func streak(soFar int, holds bool) int {
	if !holds {
		return 0
	}
	return soFar + 1
}

// isClass1 reports an ASDU that is neither periodic nor part of a file (7.4.2).
func isClass1(u *asdu.ASDU) bool { return u != nil && u.Cause > asdu.Background && !u.Type.IsFile() }
