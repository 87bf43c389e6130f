package trace

import (
	"bytes"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
	"probe101/engine/internal/slab"
)

// Tracker follows a conversation from outside: it works out directions, pairs
// requests with replies and sees through repeats.
type Tracker struct {
	Format   Format
	Balanced bool // set by itself when the traffic shows it

	open       [3]Request // by side
	histories  map[partner]*history
	lastEvents map[ft12.Address][]byte
	doubt      map[ft12.Address]bool
	scans      map[asdu.CA]uint8 // the number of each relay's interrogation, while that runs
	announced  map[asdu.CA]element.Time
	network    networkState
	requests   slab.Slab[Request]
}

// Track decodes the entry and sets its marks, and its direction if unknown.
func (t *Tracker) Track(e *Entry) Pairing {
	if e.IsOfComputer() {
		t.forgetRequests(e)
		return Pairing{}
	}
	return t.Format.Protocol.framing().track(t, e)
}

// forgetRequests is for the end of a pause, in which we have answered none.
func (t *Tracker) forgetRequests(notice *Entry) {
	if change, _ := notice.Change(); change == Resumed {
		t.open = [3]Request{}
	}
}

func (t *Tracker) trackFT12(e *Entry) Pairing {

	if t.histories == nil {
		t.histories = map[partner]*history{}
		t.lastEvents = map[ft12.Address][]byte{}
		t.doubt = map[ft12.Address]bool{}
		t.scans = map[asdu.CA]uint8{}
	}

	t.decode(e)
	if e.Err != nil {
		e.Marks |= Faulty
	}
	if e.Has(Echo) {
		return Pairing{}
	}

	if e.Has(AfterGap) {
		t.open = [3]Request{}
		clear(t.histories)
	}
	t.followDIR(e)
	if e.Direction == Unknown {
		e.Direction = t.infer(e.Frame)
		e.Marks |= Inferred
	}

	var p Pairing
	switch {
	case e.Frame.Kind == ft12.Noise && e.Has(Cut):
		t.open = [3]Request{}
		clear(t.histories)
	case e.Frame.Kind == ft12.Noise:
		e.Marks |= Noise | Faulty
		t.open[e.Direction.Opposite()].Damaged = true
	case e.Frame.IsPrimary():
		p = t.request(e)
	default:
		p = t.reply(e)
	}
	t.followClock(e)
	t.followScan(e)
	t.followEvents(e, p.Station)
	return p
}

func (t *Tracker) decode(e *Entry) {
	if !e.decoded {
		t.Format.Decode(e)
	}
}

// followDIR takes DIR as the sign of a balanced link, except in a poll.
func (t *Tracker) followDIR(e *Entry) {
	c := e.Frame.Control
	if t.Balanced || !c.Has(ft12.DIR) || c.Has(ft12.PRM) && c.Request().IsPoll() {
		return
	}
	t.Balanced = true
	if e.Direction == Unknown { // a request without DIR was taken for the wrong side
		t.open[RX] = t.open[TX]
		t.open[TX] = Request{}
	}
}

// followEvents marks events, and doubts those that equal the last before a reset.
func (t *Tracker) followEvents(e *Entry, station ft12.Address) {
	if !e.Sound() || !e.ASDU.IsEvent() {
		return
	}
	e.Marks |= Event
	if t.doubt[station] && bytes.Equal(t.lastEvents[station], e.Frame.ASDU) {
		e.Marks |= Doubtful
	}
	t.lastEvents[station] = e.Frame.ASDU
	t.doubt[station] = false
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
		tx := &t.open[TX]
		rx := &t.open[RX]
		fromMaster = rx.awaitsReply() && (!tx.awaitsReply() || rx.Index < tx.Index)
	case t.Balanced:
		fromMaster = f.Control.Has(ft12.DIR)
	}
	if fromMaster {
		return TX
	}
	return RX
}
