package line

import (
	"bytes"
	"io"
	"sync"
	"time"

	"probe101/engine/link"
)

// Cable is a virtual null-modem cable. Octets take as long as on a real line.
// Each end can be opened again after it was closed.
type Cable struct {
	charTime time.Duration
	mu       sync.Mutex
	ends     [2]*cableEnd
}

// NewCable returns a cable on which an octet takes charTime.
func NewCable(charTime time.Duration) *Cable { return &Cable{charTime: charTime} }

// End returns the Dial function of end 0 or 1.
func (c *Cable) End(side int) func() (io.ReadWriteCloser, error) {
	const backlog = 256 // writes that an end holds before it overruns
	return func() (io.ReadWriteCloser, error) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.ends[side] = &cableEnd{cable: c, side: side, inbox: make(chan burst, backlog), closed: make(chan struct{})}
		return c.ends[side], nil
	}
}

type burst struct {
	octets []byte
	end    time.Time
}

type cableEnd struct {
	cable    *Cable
	side     int
	inbox    chan burst
	rest     []byte
	busyTill time.Time
	closed   chan struct{}
	once     sync.Once
}

func (e *cableEnd) Write(p []byte) (int, error) {
	e.cable.mu.Lock()
	defer e.cable.mu.Unlock()
	e.busyTill = link.Latest(e.busyTill, time.Now()).Add(time.Duration(len(p)) * e.cable.charTime)
	if peer := e.cable.ends[1-e.side]; peer != nil {
		select {
		case peer.inbox <- burst{octets: bytes.Clone(p), end: e.busyTill}:
		default:
		}
	}
	return len(p), nil
}

func (e *cableEnd) Read(p []byte) (int, error) {
	if len(e.rest) == 0 {
		var b burst
		select {
		case b = <-e.inbox:
		case <-e.closed:
			return 0, io.ErrClosedPipe
		}
		select {
		case <-time.After(time.Until(b.end)):
			e.rest = b.octets
		case <-e.closed:
			return 0, io.ErrClosedPipe
		}
	}
	n := copy(p, e.rest)
	e.rest = e.rest[n:]
	return n, nil
}

func (e *cableEnd) Close() error {
	e.once.Do(func() { close(e.closed) })
	return nil
}
