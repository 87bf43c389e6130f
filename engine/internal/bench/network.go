package bench

import (
	"net/netip"
	"slices"
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/iec104/link104"
	"probe101/engine/internal/protocol"
)

// Network joins a client (side 0) and a server (side 1) of IEC 104.
type Network struct {
	Now   time.Time
	Ends  [2]link104.Endpoint
	Delay time.Duration // one way
	// Down refuses new connections, and lets nothing pass on the open ones.
	Down bool
	// From is the address of the client's next connection.
	From netip.Addr
	// Tamper, if set, gives the frames that arrive in place of one that a side sends.
	Tamper func(side int, raw []byte) [][]byte

	lastID  link104.ID
	open    []link104.ID
	pending []happening
}

type happening struct {
	at time.Time
	do func()
}

// NewNetwork returns a network whose Ends are still to be set.
func NewNetwork() *Network {
	return &Network{Now: Start, Delay: 5 * time.Millisecond, From: netip.MustParseAddr("10.0.0.1")}
}

// Side is what the endpoint of that side is given as its network.
func (n *Network) Side(side int) link104.Network { return networkSide{n: n, side: side} }

type networkSide struct {
	n    *Network
	side int
}

func (n *Network) later(do func()) {
	n.pending = append(n.pending, happening{at: n.Now.Add(n.Delay), do: do})
}

func (s networkSide) Dial(p link104.Path) {
	n := s.n
	n.later(func() {
		if n.Down {
			n.Ends[0].DialFailed(p, n.Now)
			return
		}
		n.lastID++
		n.open = append(n.open, n.lastID)
		for _, end := range n.Ends {
			end.Opened(n.lastID, link104.Origin{Path: p, Client: n.From}, n.Now)
		}
	})
}

func (s networkSide) Send(id link104.ID, build func(time.Time) []byte) {
	n := s.n
	frames := [][]byte{build(n.Now)}
	if n.Tamper != nil {
		frames = n.Tamper(s.side, frames[0])
	}
	for _, raw := range frames {
		n.later(func() {
			if n.Down { // what TCP cannot deliver, it never skips
				n.forget(id)
			}
			if slices.Contains(n.open, id) {
				n.Ends[1-s.side].Receive(id, apci.Parse(raw), n.Now)
			}
		})
	}
}

func (s networkSide) Abort(id link104.ID, _ error) {
	n := s.n
	n.later(func() {
		n.forget(id)
		n.Ends[1-s.side].Closed(id, n.Now)
	})
}

func (n *Network) forget(id link104.ID) {
	n.open = slices.DeleteFunc(n.open, func(other link104.ID) bool { return other == id })
}

// Break ends every connection at once, with the frames that are on their way.
func (n *Network) Break() {
	for _, id := range n.open {
		n.Ends[0].Closed(id, n.Now)
		n.Ends[1].Closed(id, n.Now)
	}
	n.open = nil
}

// Run lets time pass.
func (n *Network) Run(d time.Duration) { n.Until(d, func() bool { return false }) }

// Until lets at most d pass, and reports whether done came true.
func (n *Network) Until(d time.Duration, done func() bool) bool {
	end := n.Now.Add(d)
	for {
		wake := end
		for _, e := range n.Ends {
			wake = protocol.Earliest(wake, e.Tick(n.Now))
		}
		if done() {
			return true
		}

		if len(n.pending) > 0 && !n.pending[0].at.After(wake) {
			next := n.pending[0]
			n.pending = n.pending[1:]
			n.Now = protocol.Latest(n.Now, next.at)
			next.do()
			continue
		}
		n.Now = protocol.Latest(n.Now, wake)
		if !n.Now.Before(end) {
			return done()
		}
	}
}
