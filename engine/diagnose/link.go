package diagnose

import (
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/findings/asdurules"
	"probe101/engine/message"
	"probe101/engine/trace"
)

type lineState struct {
	Totals
	first, last time.Time
	dir         [3]int  // DIR by direction: 0 unknown, 1 clear, 2 set
	polls       [3]bool // by direction
	started     bool    // a start-up was seen
	overlaps    int
	lonelyReset lonelyReset
}

type linkState struct {
	Statistics
	audit   *asdurules.Link
	octets  int
	silent  int       // requests in a row without a reply
	quietAt time.Time // when it last had nothing to send, or a balanced link was reset

	acd        bool // in its last reply
	everACD    bool
	lastData   bool // the last poll brought data
	ignored    int  // class 2 polls in a row while ACD was set
	hollow     int  // class 1 polls in a row that brought only ACD
	blind      int  // polls in a row that brought class 1 data
	dfcSince   time.Time
	dfcReplies int
}

func (a *Analyzer) link(address ft12.Address) *linkState {
	if a.lastLink != nil && a.lastLink.Address == address {
		return a.lastLink
	}

	l := a.links[address]
	if l == nil {
		l = &linkState{Statistics: Statistics{Address: address}, audit: a.auditor.Link(address)}
		a.links[address] = l
	}
	a.lastLink = l
	return l
}

func (a *Analyzer) seeLink(e *trace.Entry, p trace.Pairing) {
	a.line.last = e.Time
	if a.line.TX+a.line.RX == 0 {
		a.line.first = e.Time
	}
	if e.Direction == trace.TX {
		a.line.TX++
	} else {
		a.line.RX++
	}

	f := e.Frame
	if f.Kind == ft12.Noise && e.Has(trace.Cut) {
		return
	}
	if f.Kind == ft12.Noise {
		a.seeNoise(f.Raw)
		return
	}
	if f.HasControl() && (e.Direction == trace.RX || e.Has(trace.Inferred)) {
		a.line.Garbled = 0
	}

	l := a.link(p.Station)
	l.octets += len(f.Raw)
	a.profile.seeFrame(f, a.tracker.Balanced)
	if a.tracker.Balanced && f.HasControl() && !e.Has(trace.Inferred) {
		a.seeDIR(e)
	}
	if f.IsPrimary() {
		a.seeRequest(e, p, l)
	} else {
		a.seeReply(e, p, l)
	}
}

func (a *Analyzer) seeDIR(e *trace.Entry) {
	dir := int(e.Frame.Control >> 7)
	a.line.dir[e.Direction] = 1 + dir
	if a.line.dir[trace.TX] == a.line.dir[trace.RX] {
		a.log.Raise(wrongDIR, 0, "Both ends send DIR = %d; only the controlling station should set it.", dir)
	}
}

func (a *Analyzer) seeNoise(raw []byte) {
	a.line.Bad++
	a.line.Garbled++
	if !a.cfg.OwnEnd && a.lastLink != nil { // the master may have read it well, and then asks for no repeat
		a.auditor.Damaged(a.lastLink.Address)
	}

	damage, why := a.cfg.Format.Link.Diagnose(raw)
	switch damage {
	case ft12.BadChecksum:
		a.log.Raise(badChecksum, 0, "A frame arrived damaged: its %s.", why)
	case ft12.Stray:
		a.log.Raise(strayOctets, 0, "Octets arrived that belong to no frame.")
	default:
		a.log.Raise(badFrame, 0, "A frame arrived malformed: %s.", why)
	}
}

func (a *Analyzer) seeRequest(e *trace.Entry, p trace.Pairing, l *linkState) {
	l.Requests++
	if e.Has(trace.Repeat) {
		l.Repeats++
	}
	if p.Request != nil {
		a.missed(p.Request, e)
	}
	a.seeFrameCount(p)

	request := e.Frame.Control.Request()
	startsLink := a.cfg.Format.Protocol.Descriptor().StartsLink(request)
	switch {
	case !isDefined(request, a.tracker.Balanced) && !startsLink:
		a.log.Raise(wrongRequest, uint64(request), "The link function %q is not defined in this link mode.", request)
	case e.Frame.Control.Has(ft12.FCV) != request.Counted():
		a.log.Raise(wrongFCV, uint64(request), "The link function %q has the wrong FCV bit.", request)
	}

	switch {
	case startsLink:
		a.seeReset(e, l)
		completesStart := a.pairReset(e)
		if !completesStart {
			a.LoseLink(p.Station)
		}
	case request == ft12.ResetProcess:
		a.LoseLink(p.Station)
	case request.IsPoll():
		a.seePoll(e, l)
	}
}

// isDefined reports a function of Table 3, or of Table 4 for a balanced link.
func isDefined(request ft12.Request, balanced bool) bool {
	switch request {
	case ft12.ResetLink, ft12.ResetProcess, ft12.SendConfirm, ft12.SendNoReply, ft12.RequestStatus:
		return true
	case ft12.TestLink:
		return balanced
	case ft12.AccessDemand, ft12.RequestClass1, ft12.RequestClass2:
		return !balanced
	}
	return false
}

func (a *Analyzer) seeFrameCount(p trace.Pairing) {
	station := uint64(p.Station)
	switch {
	case p.StuckFCB:
		a.log.Raise(stuckFCB, station, "A new request to link %d has the FCB of the one before.", station)
	case p.SkippedFCB:
		a.log.Raise(skippedFCB, station, "FCB changed though link %d had not answered.", station)
		a.auditor.Damaged(p.Station)
	case p.WrongStart:
		a.log.Raise(firstFCB, station, "The first counted frame after a reset of link %d has FCB = 0.", station)
	case p.BeforeReset && a.tracker.Balanced && a.line.started:
		a.log.Raise(beforeReset, station, "User data came before its sender had reset the link.")
	}
}

func (a *Analyzer) seeReset(e *trace.Entry, l *linkState) {
	a.line.started = true
	a.auditor.SawStart()
	if a.tracker.Balanced {
		l.quietAt = e.Time
		return // its dialogues go on, since its other direction may have been reset only now
	}
	l.quietAt = time.Time{}
	a.auditor.Forget(l.Address, "the link was reset")
}

// pairReset pairs the two resets of a balanced start-up. It reports the controlling station's half where that comes
// second: the controlled station may already be sending then, and nothing was lost in between.
func (a *Analyzer) pairReset(e *trace.Entry) bool {
	const longestStart = 10 * time.Second

	this := lonelyReset{at: e.Time, byControlling: e.Frame.Control.Has(ft12.DIR)}
	last := a.line.lonelyReset
	isPair := !last.at.IsZero() && last.byControlling != this.byControlling && a.log.Since(last.at) < longestStart
	if !isPair || !a.tracker.Balanced {
		a.line.lonelyReset = this
		return false
	}
	a.line.lonelyReset = lonelyReset{}
	return this.byControlling
}

// lonelyReset is one that the other end has not yet followed with its own.
type lonelyReset struct {
	at            time.Time
	byControlling bool
}

func (a *Analyzer) seePoll(e *trace.Entry, l *linkState) {
	const mostIgnored = 5
	a.line.polls[e.Direction] = true
	if a.line.polls[trace.TX] && a.line.polls[trace.RX] {
		a.log.Raise(twoMasters, 0, "Another master polls on this line.")
	}

	if !l.acd || e.Frame.Control.Request() == ft12.RequestClass1 {
		l.ignored = 0
		return
	}
	l.ignored++
	if l.ignored >= mostIgnored {
		a.log.Raise(acdIgnored, uint64(l.Address), "Link %d has class 1 data waiting, but is only polled for class 2.", l.Address)
	}
}

// missed takes a request that got no reply, and the one that followed it.
func (a *Analyzer) missed(r *trace.Request, next *trace.Entry) {
	const dead = 4   // requests in a row without a reply
	const chance = 3 // overlaps that are no accident
	if a.log.IsExcused() {
		return
	}
	l := a.link(r.Address)
	station := uint64(r.Address)
	l.NoAnswer++
	a.line.NoAnswer++
	a.line.Unanswered++

	if a.overlaps(r, next) {
		a.line.overlaps++
		if a.line.overlaps >= chance {
			a.log.Raise(twoMasters, 0, "Requests follow each other with no time for a reply, as if from two masters.")
		}
	}

	l.silent++
	if l.silent > a.cfg.Repeats {
		a.LoseLink(r.Address)
	}
	switch {
	case r.Damaged:
		l.Errors++
	case l.silent >= dead:
		a.log.RaiseAt(r.Index, deadStation, station, "Link %d does not answer at all.", station)
	default:
		a.log.RaiseAt(r.Index, noReply, station, "Link %d did not answer %q.", station, a.functionName(r.Function))
	}
}

func (a *Analyzer) functionName(function ft12.Request) message.Text {
	return a.cfg.Format.Protocol.Descriptor().FunctionName(function)
}

// overlaps reports a request that follows another sooner than any master gives up.
func (a *Analyzer) overlaps(r *trace.Request, next *trace.Entry) bool {
	const shortestTimeout = 20 * time.Millisecond
	if a.tracker.Balanced || next.Has(trace.Repeat) {
		return false
	}
	gap := a.log.Since(r.Time)
	return gap > 0 && gap < time.Duration(r.Size)*a.cfg.CharTime+shortestTimeout
}
