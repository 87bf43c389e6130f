package trace

import (
	"bytes"
	"time"

	"probe101/engine/ft12"
)

// Pairing is an entry's place in its exchange.
type Pairing struct {
	// Request is what a reply answers. For a request, it is the one before
	// from the same side, if that got no reply. Otherwise it is nil.
	Request *Request
	Station ft12.Address

	Late        bool // a further reply to a request that was repeated
	Surplus     bool // a reply that nothing asked for
	StuckFCB    bool // a new request under the last frame count
	SkippedFCB  bool // a new frame count though the last request got no reply
	WrongStart  bool // the first counted frame after a reset has FCB = 0
	Changed     bool // the reply to a repeat differs from the first reply
	BeforeReset bool // user data from a side that was not seen to reset the link
}

// Request is a primary frame as its reply sees it.
type Request struct {
	Function ft12.Request
	Address  ft12.Address
	Index    int
	Time     time.Time
	Size     int
	Damaged  bool // noise came in place of the reply

	idle           bool
	sends, replies int
}

func (r *Request) awaitsReply() bool { return r.replies < r.sends }

// partner is a side and a link address in one number, which is quick to look up.
type partner uint32

// history is what the tracker remembers of one primary and one secondary.
type history struct {
	reset, counted bool
	fcb            bool
	request        []byte
	answered       bool
	data           []byte // the last reply with user data
	dataFresh      bool   // no new exchange has begun since
	owed           int    // copies of it that may still come
}

func (t *Tracker) history(side Direction, address ft12.Address) *history {
	key := partner(side)<<16 | partner(address)
	h := t.histories[key]
	if h == nil {
		h = &history{}
		t.histories[key] = h
	}
	return h
}

func (t *Tracker) request(e *Entry) Pairing {
	f := &e.Frame
	function := f.Control.Request()
	h := t.history(e.Direction, f.Address)
	open := &t.open[e.Direction]
	p := Pairing{Station: f.Address}
	if open.sends > 0 && open.replies == 0 {
		p.Request = t.requests.New(*open)
	}
	if t.bothEndsAsk(e) {
		t.Balanced = true
	}

	switch {
	case t.Format.Protocol.Descriptor().StartsLink(function) || function == ft12.ResetProcess:
		*h = history{reset: true}
		t.doubt[f.Address] = true
	case !f.Control.Has(ft12.FCV):
		h.dataFresh = h.dataFresh && !function.IsPoll()
	case h.counted && f.Control.Has(ft12.FCB) == h.fcb && bytes.Equal(f.Raw, h.request):
		e.Marks |= Repeat
	default:
		h.count(f, open, &p)
	}

	next := Request{
		Function: function,
		Address:  f.Address,
		Index:    e.Index,
		Time:     e.Time,
		Size:     len(f.Raw),
		sends:    1,
	}
	switch {
	case function == ft12.SendNoReply:
		next.sends = 0
	case e.Has(Repeat) && open.Address == f.Address && open.Function == function:
		next.sends = open.sends - open.replies + 1
	case function == ft12.RequestStatus: // idle only on a link that works
		next.idle = h.answered && p.Request == nil
	default:
		next.idle = function.IsPoll() || function == ft12.TestLink
	}
	*open = next
	if next.idle {
		e.Marks |= Idle
	}
	return p
}

// bothEndsAsk reports a request from an end that has answered one, where neither is a poll.
func (t *Tracker) bothEndsAsk(e *Entry) bool {
	other := &t.open[e.Direction.Opposite()]
	return other.replies > 0 && !other.Function.IsPoll() && !e.Frame.Control.Request().IsPoll() && !e.Has(Inferred)
}

// count takes a counted frame that is no repeat, and notes in p what is wrong with its frame count.
func (h *history) count(f *ft12.Frame, last *Request, p *Pairing) {
	fcb := f.Control.Has(ft12.FCB)
	p.StuckFCB = h.counted && fcb == h.fcb
	p.SkippedFCB = h.counted && fcb != h.fcb && !h.answered
	p.WrongStart = !h.counted && h.reset && !fcb
	p.BeforeReset = !h.counted && !h.reset && f.Control.Request() == ft12.SendConfirm

	h.owed = 0
	if h.dataFresh && last.Address == f.Address && last.replies > 0 {
		h.owed = last.sends - last.replies
	}
	h.counted = true
	h.fcb = fcb
	h.request = f.Raw
	h.answered = false
	h.dataFresh = h.dataFresh && p.StuckFCB
}

func (t *Tracker) reply(e *Entry) Pairing {
	f := &e.Frame
	side := e.Direction.Opposite()
	open := &t.open[side]
	p := Pairing{Station: f.Address}
	if f.Kind == ft12.Single || t.Balanced && open.sends > 0 {
		p.Station = open.Address
	}

	h := t.history(side, p.Station)
	if f.Kind == ft12.Variable {
		t.compareData(e, h, &p)
	}
	if p.Late {
		return p
	}
	if !open.awaitsReply() {
		p.Surplus = true
		return p
	}

	p.Request = t.requests.New(*open)
	p.Late = open.replies > 0
	if p.Station != open.Address {
		return p
	}
	open.replies++
	h.answered = true
	if f.Kind == ft12.Single && open.Function.IsPoll() {
		e.Marks |= NoData
	}
	if open.idle && bringsNothing(open.Function, f) {
		e.Marks |= Idle
	}
	return p
}

// compareData holds a reply with user data against the last one, and notes in p if it is late or has changed.
func (t *Tracker) compareData(e *Entry, h *history, p *Pairing) {
	f := &e.Frame
	same := bytes.Equal(f.Raw, h.data) || h.dataFresh && bytes.Equal(f.ASDU, t.Format.Link.Parse(h.data).ASDU)
	if same && h.owed > 0 && !h.dataFresh {
		h.owed--
		e.Marks |= Repeat
		p.Late = true
		return
	}

	p.Changed = h.dataFresh && !same
	if h.dataFresh && same {
		e.Marks |= Repeat
	}
	h.data = f.Raw
	h.dataFresh = h.counted
	h.owed = 0
}

// bringsNothing reports a reply that is in order and has no user data.
func bringsNothing(request ft12.Request, f *ft12.Frame) bool {
	reply := request.Answer(*f)
	return f.Kind != ft12.Variable && request.Permits(reply) && reply < ft12.NotFunctioning
}
