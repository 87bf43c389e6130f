package stationcheck104

import (
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/iec104/link104"
	"probe101/engine/internal/stationcheck"
	"probe101/engine/message"
)

var errNextCase = message.Errorf("the check goes on with a new connection")

// manual is a client that is worked step by step. It is IEC 104's stationcheck.Link.
type manual struct {
	*link104.Script
	link104.Parameters

	// Of the present connection:
	started  bool
	holding  bool // nothing is acknowledged
	next     apci.Number
	covered  apci.Number // the station's last N(R)
	expected apci.Number
	told     apci.Number

	transcript  []stationcheck.Passage
	inbox       [][]byte
	misnumbered map[int]bool // by passage
}

// reconnect opens a new, stopped connection. A station may need a moment after closing the last.
func (m *manual) reconnect() bool {
	const tries = 3
	if m.Connected() {
		m.Sleep(lookInterval) // for the last acknowledgement to leave
		m.Close(errNextCase)
	}
	m.started = false
	m.holding = false
	m.next = 0
	m.covered = 0
	m.expected = 0
	m.told = 0

	for range tries {
		if m.Connect() {
			return true
		}
		m.Sleep(time.Second)
	}
	return false
}

// start makes sure of a started connection.
func (m *manual) start() bool {
	if !m.Connected() && !m.reconnect() {
		return false
	}
	if m.started {
		return true
	}
	m.started = true // so that data ahead of the con is acknowledged
	_, m.started = m.ask(apci.StartAct)
	return m.started
}

func (m *manual) send(raw []byte) {
	m.transcript = append(m.transcript, stationcheck.Passage{Sent: true, Raw: raw, ASDU: apci.Parse(raw).ASDU})
	m.Send(raw)
}

func (m *manual) sendData(octets []byte) {
	m.send(apci.Data(m.next, m.told, octets))
	m.next = m.next.Plus(1)
}

func (m *manual) unacknowledged() int { return m.expected.Since(m.told) }

func (m *manual) acknowledge() {
	if m.unacknowledged() > 0 {
		m.told = m.expected
		m.send(apci.Acknowledgement(m.told))
	}
}

// receive returns the next frame, and answers it as a client must.
func (m *manual) receive(deadline time.Time) (apci.Frame, bool) {
	f, came := m.Await(deadline)
	if !came {
		return f, false
	}
	m.transcript = append(m.transcript, stationcheck.Passage{Raw: f.Raw, ASDU: f.ASDU})

	switch {
	case f.Function == apci.TestAct:
		m.send(apci.TestCon.Frame())
	case f.Format == apci.S:
		m.covered = f.Receive
	case f.Format == apci.I:
		m.takeData(f)
	}
	return f, true
}

func (m *manual) takeData(f apci.Frame) {
	if f.Send != m.expected || f.Receive.Since(m.covered) > m.next.Since(m.covered) {
		m.misnumbered[len(m.transcript)-1] = true
	}
	m.covered = f.Receive
	m.expected = f.Send.Plus(1)
	m.inbox = append(m.inbox, f.ASDU)
	if m.started && !m.holding {
		m.acknowledge()
	}
}

// await reports whether a wanted frame came in time, and how soon.
func (m *manual) await(patience time.Duration, wanted func(apci.Frame) bool) (time.Duration, bool) {
	began := m.Now()
	for m.Now().Sub(began) <= patience {
		f, came := m.receive(began.Add(patience))
		if !came || wanted(f) {
			return m.Now().Sub(began), came
		}
	}
	return patience, false
}

// awaitClosing reports whether the station closed the connection in time.
func (m *manual) awaitClosing(patience time.Duration) bool {
	m.await(patience, func(apci.Frame) bool { return false })
	return !m.Connected()
}

// ask sends an act and waits for its con.
func (m *manual) ask(act apci.Function) (time.Duration, bool) {
	m.send(act.Frame())
	return m.await(m.T1, is(act.Confirmation()))
}

func is(wanted apci.Function) func(apci.Frame) bool {
	return func(f apci.Frame) bool { return f.Function == wanted }
}

func isData(f apci.Frame) bool { return f.Format == apci.I }

// SendASDU keeps within k, as long as the station acknowledges at all.
func (m *manual) SendASDU(octets []byte) {
	if !m.start() {
		return
	}
	hasRoom := func(apci.Frame) bool { return m.next.Since(m.covered) < m.K }
	if !hasRoom(apci.Frame{}) {
		m.await(m.T1, hasRoom)
	}
	m.sendData(octets)
}

// SendASDUOnce is SendASDU, since IEC 104 repeats nothing.
func (m *manual) SendASDUOnce(octets []byte) { m.SendASDU(octets) }

func (m *manual) Fetch() bool {
	m.receive(m.Now().Add(lookInterval))
	return m.Connected() && !m.Stopped()
}

func (m *manual) Received() [][]byte { return m.inbox }

// Recover has nothing to mend: a connection that was closed is opened again when it is next needed.
func (m *manual) Recover() {}

func (m *manual) Passages() int { return len(m.transcript) }

func (m *manual) Passage(i int) stationcheck.Passage { return m.transcript[i] }
