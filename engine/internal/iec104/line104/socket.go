package line104

import (
	"bytes"
	"crypto/tls"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/iec104/link104"
	"probe101/engine/trace"
)

const (
	// MaxQueued is how many octets may wait for a peer that does not read. It holds the largest window.
	MaxQueued = 9 << 20
	readSize  = 16 << 10
	// mostUntaken is how many octets of one connection may wait for the line. So a flood holds no other client up.
	mostUntaken = readSize
	// farewell is how long the last frames get to leave, and the peer to close in turn.
	farewell = 500 * time.Millisecond
)

// arrival is what one read brought.
type arrival struct {
	socket *socket
	octets []byte
	at     time.Time
	err    error
}

// socket reads and writes on goroutines of its own, so that the line's goroutine never waits for a peer.
type socket struct {
	conn net.Conn

	// These belong to the line's goroutine.
	id       link104.ID
	ends     trace.Ends
	splitter apci.Splitter
	state    link104.State
	closing  bool

	untaken atomic.Int64
	room    chan struct{} // holds a token when the line has taken some

	mu     sync.Mutex
	queued []byte
	ending bool
	wake   chan struct{}
}

func newSocket(conn net.Conn) *socket {
	return &socket{conn: conn, room: make(chan struct{}, 1), wake: make(chan struct{}, 1)}
}

// serve runs until the connection has ended both ways.
func (s *socket) serve(arrivals chan<- arrival, stopped <-chan struct{}) {
	var writer sync.WaitGroup
	writer.Go(s.writeAll)
	s.readAll(arrivals, stopped)
	writer.Wait()
	_ = bare(s.conn).Close()
}

// readAll goes on after the line has stopped, since closing with unread octets could cut off our last frames.
func (s *socket) readAll(arrivals chan<- arrival, stopped <-chan struct{}) {
	buffer := make([]byte, readSize)
	for {
		s.awaitRoom(stopped)
		n, err := s.conn.Read(buffer)
		s.untaken.Add(int64(n))
		select {
		case arrivals <- arrival{socket: s, octets: bytes.Clone(buffer[:n]), at: time.Now(), err: err}:
		case <-stopped:
		}
		if err != nil {
			return
		}
	}
}

func (s *socket) awaitRoom(stopped <-chan struct{}) {
	for s.untaken.Load() >= mostUntaken {
		select {
		case <-s.room:
		case <-stopped:
			return
		}
	}
}

// taken tells the reader that the line has taken some octets.
func (s *socket) taken(octets int) {
	s.untaken.Add(-int64(octets))
	select {
	case s.room <- struct{}{}:
	default:
	}
}

// queue reports whether there was room.
func (s *socket) queue(frame []byte) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.queued)+len(frame) > MaxQueued {
		return false
	}
	s.queued = append(s.queued, frame...)
	return true
}

// push has the writer look at the queue.
func (s *socket) push() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

func (s *socket) take(spare []byte) (octets []byte, ending bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	octets = s.queued
	s.queued = spare[:0]
	return octets, s.ending
}

// writeAll leaves it to the reader to tell of a broken connection.
func (s *socket) writeAll() {
	var octets []byte
	for ending := false; !ending; {
		<-s.wake
		octets, ending = s.take(octets)
		if len(octets) > 0 {
			_, _ = s.conn.Write(octets)
		}
	}

	if half, can := s.conn.(interface{ CloseWrite() error }); can {
		_ = half.CloseWrite()
	} else {
		_ = s.conn.Close()
	}
}

// end lets what is queued leave first.
func (s *socket) end() {
	_ = s.conn.SetDeadline(time.Now().Add(farewell))
	s.mu.Lock()
	s.ending = true
	s.mu.Unlock()
	s.push()
}

// abort throws away what has not left, so that no stale command does when a stuck network moves again.
func (s *socket) abort() {
	discardOnClose(s.conn)
	_ = bare(s.conn).Close()
	s.end()
}

// bare is the connection under TLS, which closes without waiting.
func bare(conn net.Conn) net.Conn {
	if secure, is := conn.(*tls.Conn); is {
		return secure.NetConn()
	}
	return conn
}

func discardOnClose(conn net.Conn) {
	if tcp, is := bare(conn).(*net.TCPConn); is {
		_ = tcp.SetLinger(0)
	}
}
