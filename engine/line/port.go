package line

import (
	"bytes"
	"errors"
	"io"
	"net"
	"runtime"
	"syscall"
	"time"

	"probe101/engine/message"
)

const (
	writeTimeout = 2 * time.Second
	lastChance   = writeTimeout / 4
)

var errStuck = message.Errorf("it takes no more data")

// arrival is what one read brought.
type arrival struct {
	octets []byte
	at     time.Time
	err    error
}

// port reads and writes on goroutines of its own, since neither call can be
// interrupted, so that the line's goroutine never hangs on a device.
type port struct {
	device   io.ReadWriteCloser
	arrivals chan arrival
	writes   chan []byte
	written  chan error
	closed   chan struct{}
}

func newPort(device io.ReadWriteCloser) *port {
	p := &port{
		device:   device,
		arrivals: make(chan arrival, 64),
		writes:   make(chan []byte, 1),
		written:  make(chan error, 1),
		closed:   make(chan struct{}),
	}
	go p.readAll()
	go p.writeAll()
	return p
}

func (p *port) readAll() {
	const busyPace = 50 * time.Millisecond // idle polls come more slowly

	buffer := make([]byte, 4096)
	var last time.Time
	for !p.isClosed() {
		n, err := p.device.Read(buffer)
		if n == 0 && err == nil {
			continue
		}

		now := time.Now()
		select {
		case p.arrivals <- arrival{octets: bytes.Clone(buffer[:n]), at: now, err: err}:
		case <-p.closed:
		}
		if err != nil {
			return
		}

		// The next read blocks this thread, so the line's goroutine would wait for another to wake.
		// Yielding lets it answer at once. On a quiet line that is not worth its load.
		if now.Sub(last) < busyPace {
			runtime.Gosched()
		}
		last = now
	}
}

func (p *port) writeAll() {
	for octets := range p.writes {
		var err error
		for len(octets) > 0 && (err == nil || errors.Is(err, syscall.EINTR)) && !p.isClosed() {
			var n int
			n, err = p.device.Write(octets)
			octets = octets[n:]
		}
		p.written <- err
	}
}

func (p *port) isClosed() bool {
	select {
	case <-p.closed:
		return true
	default:
		return false
	}
}

// write returns when the device has taken the octets. wire is how long they
// take to leave, for drivers that wait for that.
func (p *port) write(octets []byte, wire time.Duration) error {
	p.writes <- octets
	// The first time may have run out only because this computer stood still.
	for _, patience := range []time.Duration{wire + writeTimeout - lastChance, lastChance} {
		select {
		case err := <-p.written:
			return err
		case <-time.After(patience):
		}
	}
	return errStuck
}

// close ends the port. With discard, what the device still holds is thrown
// away, so that no stale command leaves when a stuck line moves again.
func (p *port) close(discard bool) {
	close(p.closed)
	close(p.writes)
	if discard {
		switch d := p.device.(type) {
		case interface{ ResetOutputBuffer() error }:
			_ = d.ResetOutputBuffer()
		case *net.TCPConn:
			_ = d.SetLinger(0)
		}
	}
	_ = p.device.Close() // a vanished device cannot be closed cleanly, and need not be
}
