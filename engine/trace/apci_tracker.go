package trace

import (
	"slices"
	"time"

	"probe101/engine/internal/iec104/apci"
)

const (
	// mostDoubted is how many frames of events are kept to compare with.
	mostDoubted = 512
	// doubtSpan is how long before a server was last heard its events may still have been unacknowledged there: t1, twice.
	doubtSpan = 30 * time.Second
	// mostEnds bounds the connections whose ends are remembered.
	mostEnds = 8192
)

// networkState is what a Tracker keeps of IEC 104.
type networkState struct {
	ends   map[ConnectionID]*Ends
	closed []ConnectionID

	// Of a log without directions:
	tester Direction
	next   [3]apci.Number // by direction

	recent  []sentEvents
	heard   map[ConnectionID]time.Time // the last frame of those that sent events
	doubted map[string]int
}

// sentEvents is an ASDU that its server may send again on its next connection.
type sentEvents struct {
	connection ConnectionID
	at         time.Time
	octets     []byte
}

func (t *Tracker) trackAPDU(e *Entry) {
	n := &t.network
	n.followEnds(e)
	if e.Has(Notice) {
		return
	}

	t.decode(e)
	if e.Direction == Unknown {
		e.Direction = n.infer(e)
		e.Marks |= Inferred
	}
	c := e.APCI
	switch {
	case e.Has(Cut):
	case c.Format == apci.Noise:
		e.Marks |= Noise | Faulty
	case e.Err != nil:
		e.Marks |= Faulty
	case c.Format == apci.S, c.Function == apci.TestAct, c.Function == apci.TestCon:
		e.Marks |= Idle
	}
	t.followClock(e)
	n.followEvents(e)
}

func (n *networkState) followEnds(e *Entry) {
	if ends := e.NamedEnds(); ends != nil {
		if len(n.ends) >= mostEnds {
			n.forgetClosed()
		}
		if n.ends == nil || len(n.ends) >= mostEnds {
			n.ends = map[ConnectionID]*Ends{}
		}
		n.ends[e.Connection] = ends
	}
	e.Ends = n.ends[e.Connection]
	if change, _ := e.Change(); change == Closed {
		n.closed = append(n.closed, e.Connection)
	}
}

// forgetClosed is not done at once, since frames may still follow one end's close.
func (n *networkState) forgetClosed() {
	for _, id := range n.closed {
		delete(n.ends, id)
	}
	n.closed = nil
}

// infer takes TX for the client, and goes by the numbers where the content leaves it open.
func (n *networkState) infer(e *Entry) Direction {
	c := e.APCI
	sender := apci.Frame{Control: c, ASDU: e.Frame.ASDU}.Sender()
	d := TX
	switch {
	case sender == apci.Server:
		d = RX
	case sender == apci.Client:
	case c.Format == apci.I && c.Send == n.next[RX] && c.Send != n.next[TX]:
		d = RX
	case c.Format == apci.S && c.Receive == n.next[TX] && c.Receive != n.next[RX]:
		d = RX
	case c.Function == apci.TestCon && n.tester == TX:
		d = RX
	}

	if c.Format == apci.I {
		n.next[d] = c.Send.Plus(1)
	}
	if c.Function == apci.TestAct {
		n.tester = d
	}
	return d
}

// followEvents marks events, and doubts those with which a started connection repeats the end of an earlier one (104, clause 10).
func (n *networkState) followEvents(e *Entry) {
	switch e.APCI.Function {
	case apci.StartCon:
		n.beginDoubt(e.Connection)
	case apci.StopCon: // all of them were acknowledged
		n.recent = slices.DeleteFunc(n.recent, func(s sentEvents) bool { return s.connection == e.Connection })
	}
	if _, sentEvents := n.heard[e.Connection]; sentEvents && e.FromServer() {
		n.heard[e.Connection] = e.Time
	}
	if !e.Sound() || !e.ASDU.IsEvent() {
		return
	}

	e.Marks |= Event
	if n.doubted[string(e.Frame.ASDU)] > 0 {
		n.doubted[string(e.Frame.ASDU)]--
		e.Marks |= Doubtful
	} else {
		n.doubted = nil // repeats come first
	}
	n.remember(e)
}

func (n *networkState) remember(e *Entry) {
	if n.heard == nil || len(n.heard) >= mostEnds {
		n.heard = map[ConnectionID]time.Time{}
	}
	n.heard[e.Connection] = e.Time
	n.recent = n.recent[max(0, len(n.recent)+1-mostDoubted):]
	n.recent = append(n.recent, sentEvents{connection: e.Connection, at: e.Time, octets: e.Frame.ASDU})
}

func (n *networkState) beginDoubt(started ConnectionID) {
	n.doubted = map[string]int{}
	for _, s := range n.recent {
		isOther := s.connection != started || started == 0
		if isOther && n.heard[s.connection].Sub(s.at) <= doubtSpan {
			n.doubted[string(s.octets)]++
		}
	}
}
