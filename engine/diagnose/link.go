package diagnose

import (
	"maps"
	"slices"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/backlog"
	"probe101/engine/trace"
)

// Statistics are the figures of one link address.
type Statistics struct {
	Address                              ft12.Address
	Requests, Replies, Repeats, NoAnswer int
	Errors                               int // damaged replies
	// Response times run from a request's last bit to the reply's first.
	Fastest, Slowest, Latest, Total time.Duration
	Load                            float64 // the share of the time that its frames fill the line
}

// Mean is the mean response time.
func (s Statistics) Mean() time.Duration { return s.Total / time.Duration(max(1, s.Replies)) }

// Totals are the figures of the whole line.
type Totals struct {
	TX, RX, NoAnswer, Bad int
	Response              time.Duration // the latest
	// Unanswered, Garbled and Misfits count requests, runs of noise and ASDUs
	// of the wrong length since the last sound frame of that sort.
	Unanswered, Garbled, Misfits int
}

type lineState struct {
	Totals
	first, last time.Time
	dir         [3]int  // DIR by direction: 0 unknown, 1 clear, 2 set
	polls       [3]bool // by direction
	started     [3]bool // a start-up was seen from that direction
	overlaps    int
}

type linkState struct {
	Statistics
	octets                 int
	silent                 int
	acd, everACD, lastData bool
	ignored, hollow, blind int
	dfcSince               time.Time
	dfcReplies             int
	quietAt                time.Time // when it last had nothing to send
	heard                  time.Time // when it last replied
	backlog                backlog.Meter
}

func (a *Analyzer) link(address ft12.Address) *linkState {
	l := a.links[address]
	if l == nil {
		l = &linkState{Statistics: Statistics{Address: address}}
		l.backlog.CharTime = a.cfg.CharTime
		a.links[address] = l
	}
	return l
}

// Totals returns the line's figures.
func (a *Analyzer) Totals() Totals { return a.line.Totals }

// Statistics returns the figures of each link address.
func (a *Analyzer) Statistics() (all []Statistics) {
	for _, address := range slices.Sorted(maps.Keys(a.links)) {
		l := a.links[address]
		if span := a.line.last.Sub(a.line.first); span > 0 {
			l.Load = min(1, float64(l.octets)*float64(a.cfg.CharTime)/float64(span))
		}
		all = append(all, l.Statistics)
	}
	return all
}

func (a *Analyzer) seeLink(e *trace.Entry, p trace.Pairing) {
	if a.line.last = e.Time; a.line.TX+a.line.RX == 0 {
		a.line.first = e.Time
	}
	if e.Direction == trace.TX {
		a.line.TX++
	} else {
		a.line.RX++
	}
	f := e.Frame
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
		a.line.dir[e.Direction] = 1 + int(f.Control>>7)
		if a.line.dir[trace.TX] == a.line.dir[trace.RX] {
			a.raise(wrongDIR, 0, "Both ends send DIR = %d; only the controlling station should set it.", f.Control>>7)
		}
	}
	if f.IsPrimary() {
		a.seeRequest(e, p, l)
	} else {
		a.seeReply(e, p, l)
	}
}

func (a *Analyzer) seeNoise(raw []byte) {
	a.line.Bad++
	a.line.Garbled++
	switch damage, why := a.cfg.Format.Link.Diagnose(raw); damage {
	case ft12.BadChecksum:
		a.raise(badChecksum, 0, "A frame arrived damaged: its %s.", why)
	case ft12.Stray:
		a.raise(strayOctets, 0, "Octets arrived that belong to no frame.")
	default:
		a.raise(badFrame, 0, "A frame arrived malformed: %s.", why)
	}
}

func (a *Analyzer) seeRequest(e *trace.Entry, p trace.Pairing, l *linkState) {
	c, station := e.Frame.Control, uint64(p.Station)
	request := c.Request()
	if l.Requests++; e.Has(trace.Repeat) {
		l.Repeats++
	}
	if p.Request != nil {
		a.missed(p.Request, e)
	}
	switch {
	case p.StuckFCB:
		a.raise(stuckFCB, station, "A new request to link %d has the FCB of the one before.", station)
	case p.SkippedFCB:
		a.raise(skippedFCB, station, "FCB changed though link %d had not answered.", station)
	case p.WrongStart:
		a.raise(firstFCB, station, "The first counted frame after a reset of link %d has FCB = 0.", station)
	case p.BeforeReset && a.tracker.Balanced && (a.line.started[trace.TX] || a.line.started[trace.RX]):
		a.raise(beforeReset, station, "User data came before its sender had reset the link.")
	}
	permitted := request <= ft12.ResetProcess || request == ft12.SendConfirm || request == ft12.SendNoReply || request == ft12.RequestStatus
	if a.tracker.Balanced {
		permitted = permitted || request == ft12.TestLink
	} else {
		permitted = permitted || request == ft12.AccessDemand || request.IsPoll()
	}
	if !permitted {
		a.raise(wrongRequest, uint64(request), "The link function %q is not defined in this link mode.", request)
	} else if c.Has(ft12.FCV) != request.Counted() {
		a.raise(wrongFCV, uint64(request), "The link function %q has the wrong FCV bit.", request)
	}
	if request == ft12.ResetLink {
		a.line.started[e.Direction] = true
		a.forget(p.Station)
	}
	if request == ft12.ResetLink || request == ft12.ResetProcess {
		a.LoseLink(p.Station)
	}
	if request.IsPoll() {
		if a.line.polls[e.Direction] = true; a.line.polls[trace.TX] && a.line.polls[trace.RX] {
			a.raise(twoMasters, 0, "Another master polls on this line.")
		}
		if l.ignored++; request == ft12.RequestClass1 || !l.acd {
			l.ignored = 0
		} else if l.ignored >= 5 {
			a.raise(acdIgnored, station, "Link %d has class 1 data waiting, but is only polled for class 2.", station)
		}
	}
}

func (a *Analyzer) missed(r *trace.Request, next *trace.Entry) {
	const shortestTimeout, dead, chance = 20 * time.Millisecond, 4, 3
	l, station := a.link(r.Address), uint64(r.Address)
	l.NoAnswer++
	a.line.NoAnswer++
	a.line.Unanswered++
	// No master gives up so soon, so the next request is another's.
	if gap := a.since(r.Time); gap > 0 && gap < time.Duration(r.Size)*a.cfg.CharTime+shortestTimeout && !next.Has(trace.Repeat) && !a.tracker.Balanced {
		if a.line.overlaps++; a.line.overlaps >= chance {
			a.raise(twoMasters, 0, "Requests follow each other with no time for a reply, as if from two masters.")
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
		a.raiseAt(r.Index, deadStation, station, "Link %d does not answer at all.", station)
	default:
		a.raiseAt(r.Index, noReply, station, "Link %d did not answer %q.", station, r.Function)
	}
}

func (a *Analyzer) seeReply(e *trace.Entry, p trace.Pairing, l *linkState) {
	f, r, station := e.Frame, p.Request, uint64(p.Station)
	switch {
	case f.IsA2():
		a.raise(singleA2, station, "Link %d answered with the single character A2.", station)
	case p.Late:
		a.raise(lateReply, station, "Link %d answered after the request had been repeated.", station)
	case p.Surplus && l.Requests > 0 && a.line.TX > 0 && a.line.RX > 0:
		a.raise(surplusReply, station, "A reply came from link %d that nothing had asked for.", station)
	case p.Changed && r != nil:
		a.raise(repeatDiffer, station, "Link %d answered a repeated poll with other data.", station)
	}
	if r == nil || p.Late {
		return
	}
	if f.HasControl() && f.Address != r.Address {
		if !a.tracker.Balanced {
			a.raise(wrongAddress, station, "Link %d answered a request to link %d.", f.Address, r.Address)
			return
		} else if f.Address == 0 {
			a.raise(replyAddress, station, "A reply carries link address 0.")
		}
	}
	reply := r.Function.Answer(f)
	switch {
	case r.Function == ft12.SendConfirm && f.Kind == ft12.Variable && (reply == ft12.Ack || reply == ft12.UserData):
		a.raise(dataInACK, station, "Link %d put user data into its acknowledgement.", station)
	case !r.Function.Permits(reply):
		a.raise(wrongReply, station, "Link %d answered %q with %q.", station, r.Function, reply)
	}
	l.heard = e.Time
	took := max(0, a.since(r.Time)-time.Duration(r.Size)*a.cfg.CharTime)
	if a.cfg.Timeout > 0 && took > a.cfg.Timeout {
		a.raise(lateReply, station, "Link %d answered only after %s.", station, took.Round(time.Millisecond))
	}
	if l.Replies++; l.Replies == 1 || took < l.Fastest {
		l.Fastest = took
	}
	l.Slowest, l.Latest, l.Total, l.silent = max(l.Slowest, took), took, l.Total+took, 0
	a.line.Response, a.line.Unanswered = took, 0
	a.seeFlags(e, r.Function, l)
}

func (a *Analyzer) seeFlags(e *trace.Entry, request ft12.Request, l *linkState) {
	const stuckAfter, stuckReplies, pattern = 5 * time.Second, 100, 4
	c, station, hasData := e.Frame.Control, uint64(l.Address), e.Frame.Kind == ft12.Variable
	if l.dfcReplies++; !c.Has(ft12.DFC) || l.dfcReplies == 1 {
		l.dfcSince = e.Time
	}
	if !c.Has(ft12.DFC) {
		l.dfcReplies = 0
	} else if a.since(l.dfcSince) > stuckAfter || e.Time.IsZero() && l.dfcReplies > stuckReplies {
		a.raise(dfcStuck, station, "Link %d keeps saying that its buffer is full.", station)
	}
	if a.tracker.Balanced {
		return
	}
	l.acd = c.Has(ft12.ACD)
	l.everACD = l.everACD || l.acd
	if !request.IsPoll() {
		return
	}
	if request == ft12.RequestClass1 {
		if l.hollow++; hasData || !l.acd {
			l.hollow = 0
		} else if l.hollow >= 2*pattern {
			a.raise(acdAlways, station, "Link %d sets ACD but has no class 1 data.", station)
		}
	}
	urgent := e.ASDU != nil && e.ASDU.Cause > 2 && !e.ASDU.Type.IsFile()
	if l.blind++; !urgent || !l.lastData {
		l.blind = 0
	} else if l.blind >= pattern && !l.everACD {
		a.raise(acdNever, station, "Link %d never sets ACD, and gives its events on class 2 polls.", station)
	}
	if l.lastData = hasData; hasData {
		l.ignored = 0
	} else {
		l.quietAt = e.Time
		l.backlog.Drained()
	}
}
