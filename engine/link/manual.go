package link

import (
	"bytes"
	"time"

	"probe101/engine/ft12"
)

// Passage is a frame that a Manual sent or received.
type Passage struct {
	Sent  bool
	Frame ft12.Frame
}

// Manual is a controlling station's link that is worked one exchange at a
// time from inside a Script.
type Manual struct {
	*Script
	Config  Config
	Address ft12.Address

	// Inbox gathers the station's ASDUs, each once.
	Inbox [][]byte
	// Transcript gathers all frames.
	Transcript []Passage
	// ACD is that of the last reply, and Took the time from our last bit to its last.
	ACD  bool
	Took time.Duration
	// Deaf leaves a balanced station's own requests unanswered.
	Deaf bool

	fcb      bool
	peerLast []byte // the balanced station's last counted frame
}

// Frame builds a request with the frame count that is due.
func (m *Manual) Frame(request ft12.Request, asdu []byte) []byte {
	return m.Config.frame(request.Control(m.fcb), m.Address, asdu)
}

func (m *Manual) transmit(raw []byte) time.Time {
	m.Transcript = append(m.Transcript, Passage{Sent: true, Frame: m.Config.Size.Parse(raw)})
	return m.Send(raw)
}

// Exchange sends any octets once and waits for a reply. It changes no state.
func (m *Manual) Exchange(raw []byte) (ft12.Frame, bool) {
	m.catchUp() // what came before is no reply
	end := m.transmit(raw)
	for {
		f, ok := m.Listen(end.Add(m.Config.Timeout))
		if !ok || f.Kind != ft12.Noise && !f.IsPrimary() {
			m.Took = m.Now().Sub(end)
			return f, ok
		}
	}
}

// catchUp listens to all that has already come.
func (m *Manual) catchUp() {
	for {
		if _, ok := m.Listen(m.Now()); !ok {
			return
		}
	}
}

// Listen returns the next frame. On a balanced link it also serves the station's requests.
func (m *Manual) Listen(deadline time.Time) (ft12.Frame, bool) {
	f, ok := m.Await(deadline)
	if ok {
		m.Transcript = append(m.Transcript, Passage{Frame: f})
	}
	if f.IsPrimary() && m.Config.Balanced && !m.Deaf {
		m.serve(f)
	}
	return f, ok
}

// serve answers a balanced station's request.
func (m *Manual) serve(f ft12.Frame) {
	request := f.Control.Request()
	reply := ft12.Ack
	switch {
	case request == ft12.RequestStatus:
		reply = ft12.Status
	case request == ft12.ResetLink:
		m.peerLast = nil
	case !bytes.Equal(f.Raw, m.peerLast):
		m.peerLast = f.Raw
		if len(f.ASDU) > 0 {
			m.Inbox = append(m.Inbox, f.ASDU)
		}
	}

	if request != ft12.SendNoReply {
		m.transmit(m.Config.frame(ft12.Control(reply), m.Address, nil))
	}
}

// Request runs one exchange by the rules: with repeats and the frame count.
func (m *Manual) Request(request ft12.Request, asdu []byte) (reply ft12.Frame, ok bool) {
	raw := m.Frame(request, asdu)
	for try := 0; !ok && try <= m.Config.Repeats && !m.Stopped(); try++ {
		reply, ok = m.Exchange(raw)
	}
	if !ok {
		return reply, false
	}

	m.ACD = reply.Control.Has(ft12.ACD)
	if len(reply.ASDU) > 0 {
		m.Inbox = append(m.Inbox, reply.ASDU)
	}
	switch {
	case m.Config.isReset(request):
		m.fcb = true
	case request.Counted():
		m.fcb = !m.fcb
	}
	return reply, true
}

// Fetch gives the station one chance to send. It reports whether the station is still there.
func (m *Manual) Fetch() bool {
	const pause = 20 * time.Millisecond
	before := len(m.Inbox)
	alive := true
	if !m.Config.Balanced {
		request := ft12.RequestClass2
		if m.ACD {
			request = ft12.RequestClass1
		}
		_, alive = m.Request(request, nil)
	}

	until := m.Now().Add(pause)
	for len(m.Inbox) == before && !m.Stopped() && m.Now().Before(until) {
		m.Listen(until)
	}
	return alive && !m.Stopped()
}

// Gather fetches until done is true, nothing has come for quiet, or the deadline is reached.
func (m *Manual) Gather(quiet time.Duration, deadline time.Time, done func() bool) {
	last := m.Now()
	for !done() && m.Now().Sub(last) < quiet && m.Now().Before(deadline) {
		before := len(m.Inbox)
		alive := m.Fetch()
		if !alive {
			return
		}
		if len(m.Inbox) != before {
			last = m.Now()
		}
	}
}
