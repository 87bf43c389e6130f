package trace

import (
	"bytes"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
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

type partner struct {
	side    Direction
	address ft12.Address
}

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

// Tracker follows a conversation from outside: it works out directions, pairs
// requests with replies and sees through repeats.
type Tracker struct {
	Format   Format
	Balanced bool // set by itself when the traffic shows it

	open       [3]Request // by side
	histories  map[partner]*history
	lastEvents map[ft12.Address][]byte
	doubt      map[ft12.Address]bool
	announced  map[asdu.CA]element.Time
}

// Track decodes the entry and sets its marks, and its direction if unknown.
func (t *Tracker) Track(e *Entry) Pairing {
	if t.histories == nil {
		t.histories, t.lastEvents, t.doubt = map[partner]*history{}, map[ft12.Address][]byte{}, map[ft12.Address]bool{}
	}
	if t.Format.Decode(e); e.Err != nil {
		e.Marks |= Faulty
	}
	if e.Has(Echo) {
		return Pairing{}
	}
	if c := e.Frame.Control; c.Has(ft12.DIR) && !t.Balanced && (!c.Has(ft12.PRM) || !c.Request().IsPoll()) {
		if e.Direction == Unknown { // a request without DIR was taken for the wrong side
			t.open[TX], t.open[RX] = Request{}, t.open[TX]
		}
		t.Balanced = true
	}
	if e.Direction == Unknown {
		e.Direction = t.infer(e.Frame)
		e.Marks |= Inferred
	}
	var p Pairing
	switch {
	case e.Frame.Kind == ft12.Noise:
		e.Marks |= Noise | Faulty
		t.open[e.Direction.opposite()].Damaged = true
	case e.Frame.IsPrimary():
		p = t.request(e)
	default:
		p = t.reply(e)
	}
	t.followClock(e)
	if e.Sound() && e.ASDU.IsEvent() {
		e.Marks |= Event
		if t.doubt[p.Station] && bytes.Equal(t.lastEvents[p.Station], e.Frame.ASDU) {
			e.Marks |= Doubtful
		}
		t.lastEvents[p.Station], t.doubt[p.Station] = e.Frame.ASDU, false
	}
	return p
}

func (t *Tracker) followClock(e *Entry) {
	if tag, announces := e.Announcement(); announces {
		if t.announced == nil {
			t.announced = map[asdu.CA]element.Time{}
		}
		t.announced[e.ASDU.CA] = tag
	}
	if e.ASDU != nil && t.announced != nil {
		e.Announced = t.announced[e.ASDU.CA]
	}
}

func (t *Tracker) infer(f ft12.Frame) Direction {
	fromMaster := f.IsPrimary()
	switch {
	case !f.HasControl():
		// It answers the older of the open requests.
		tx, rx := t.open[TX], t.open[RX]
		fromMaster = rx.replies < rx.sends && (tx.replies >= tx.sends || rx.Index < tx.Index)
	case t.Balanced:
		fromMaster = f.Control.Has(ft12.DIR)
	}
	if fromMaster {
		return TX
	}
	return RX
}

func (t *Tracker) history(side Direction, address ft12.Address) *history {
	h := t.histories[partner{side, address}]
	if h == nil {
		h = &history{}
		t.histories[partner{side, address}] = h
	}
	return h
}

func (t *Tracker) request(e *Entry) Pairing {
	f, function := e.Frame, e.Frame.Control.Request()
	h, open := t.history(e.Direction, f.Address), &t.open[e.Direction]
	p := Pairing{Station: f.Address}
	if open.sends > 0 && open.replies == 0 {
		missed := *open
		p.Request = &missed
	}
	if other := t.open[e.Direction.opposite()]; other.replies > 0 && !other.Function.IsPoll() && !function.IsPoll() && !e.Has(Inferred) {
		t.Balanced = true // both ends start exchanges
	}
	fcb := f.Control.Has(ft12.FCB)
	switch {
	case function == ft12.ResetLink || function == ft12.ResetProcess:
		*h = history{reset: true}
		t.doubt[f.Address] = true
	case !f.Control.Has(ft12.FCV):
		h.dataFresh = h.dataFresh && !function.IsPoll()
	case h.counted && fcb == h.fcb && bytes.Equal(f.Raw, h.request):
		e.Marks |= Repeat
	default:
		p.StuckFCB = h.counted && fcb == h.fcb
		p.SkippedFCB = h.counted && fcb != h.fcb && !h.answered
		p.WrongStart = !h.counted && h.reset && !fcb
		p.BeforeReset = !h.counted && !h.reset && function == ft12.SendConfirm
		if h.owed = 0; h.dataFresh && open.Address == f.Address && open.replies > 0 {
			h.owed = open.sends - open.replies
		}
		h.counted, h.fcb, h.request, h.answered, h.dataFresh = true, fcb, f.Raw, false, h.dataFresh && p.StuckFCB
	}
	next := Request{Function: function, Address: f.Address, Index: e.Index, Time: e.Time, Size: len(f.Raw), sends: 1}
	switch {
	case function == ft12.SendNoReply:
		next.sends = 0
	case e.Has(Repeat) && open.Address == f.Address && open.Function == function:
		next.sends = open.sends - open.replies + 1
	default:
		next.idle = function.IsPoll() || function == ft12.TestLink || function == ft12.RequestStatus && h.answered && p.Request == nil
	}
	if *open = next; next.idle {
		e.Marks |= Idle
	}
	return p
}

func (t *Tracker) reply(e *Entry) Pairing {
	f, side := e.Frame, e.Direction.opposite()
	open := &t.open[side]
	p := Pairing{Station: f.Address}
	if f.Kind == ft12.Single || t.Balanced && open.sends > 0 {
		p.Station = open.Address
	}
	h := t.history(side, p.Station)
	if f.Kind == ft12.Variable {
		same := bytes.Equal(f.Raw, h.data) || h.dataFresh && bytes.Equal(f.ASDU, t.Format.Link.Parse(h.data).ASDU)
		if same && h.owed > 0 && !h.dataFresh {
			h.owed--
			e.Marks |= Repeat
			p.Late = true
			return p
		}
		if p.Changed = h.dataFresh && !same; h.dataFresh && same {
			e.Marks |= Repeat
		}
		h.data, h.dataFresh, h.owed = f.Raw, h.counted, 0
	}
	if open.replies >= open.sends {
		p.Surplus = true
		return p
	}
	request := *open
	if p.Request, p.Late = &request, open.replies > 0; p.Station != open.Address {
		return p
	}
	open.replies++
	h.answered = true
	if f.Kind == ft12.Single && open.Function.IsPoll() {
		e.Marks |= NoData
	}
	if reply := open.Function.Answer(f); open.idle && f.Kind != ft12.Variable && open.Function.Permits(reply) && reply < ft12.NotFunctioning {
		e.Marks |= Idle
	}
	return p
}
