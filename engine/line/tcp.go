package line

import (
	"io"
	"net"
	"strings"
	"sync"
	"time"

	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

const dialTimeout = 5 * time.Second

func openNetwork(name string) (io.ReadWriteCloser, error) {
	scheme, address, _ := strings.Cut(name, "://")
	if !strings.Contains(address, ":") && scheme == "listen" {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil || scheme != "tcp" && scheme != "listen" {
		return nil, protocol.NewPortError(name, "is no network address: write tcp://host:port or listen://127.0.0.1:port")
	}
	if host == "" {
		host = "127.0.0.1" // never open to the network unasked
	}

	address = net.JoinHostPort(host, port)
	if scheme == "tcp" {
		return dialOut(name, address)
	}
	return listenOn(name, address)
}

func dialOut(name, address string) (io.ReadWriteCloser, error) {
	conn, err := net.DialTimeout("tcp", address, dialTimeout)
	if err != nil {
		problem := message.New("cannot be reached (%v): check the serial server's address and port, and that it is in raw TCP mode", err)
		return nil, protocol.NewPortError(name, problem)
	}
	return conn, nil
}

func listenOn(name, address string) (io.ReadWriteCloser, error) {
	socket, err := net.Listen("tcp", address)
	if err != nil {
		problem := message.New("cannot be listened on (%v): choose a free port on an address of this computer", err)
		return nil, protocol.NewPortError(name, problem)
	}

	l := &listener{socket: socket}
	l.changed.L = &l.mu
	go l.accept()
	return l, nil
}

// listener is a port that a serial server dials into. Without a caller it is
// like a cable with nothing on it. A new caller replaces the last, since a
// server that has restarted never closes its old connection.
type listener struct {
	socket  net.Listener
	mu      sync.Mutex
	changed sync.Cond
	conn    net.Conn
	closed  bool
}

func (l *listener) accept() {
	for {
		conn, err := l.socket.Accept()
		l.mu.Lock()
		if l.conn != nil {
			_ = l.conn.Close()
		}
		l.conn = conn
		l.closed = err != nil
		l.changed.Broadcast()
		l.mu.Unlock()
		if err != nil {
			return
		}
	}
}

func (l *listener) Read(p []byte) (int, error) {
	var ended net.Conn
	for {
		l.mu.Lock()
		for !l.closed && l.conn == ended {
			l.changed.Wait()
		}
		conn := l.conn
		l.mu.Unlock()
		if conn == nil {
			return 0, net.ErrClosed
		}
		n, err := conn.Read(p)
		if n > 0 || err == nil {
			return n, nil
		}
		ended = conn
	}
}

func (l *listener) Write(p []byte) (int, error) {
	l.mu.Lock()
	conn := l.conn
	l.mu.Unlock()
	if conn != nil {
		_, _ = conn.Write(p) // a caller that has gone is a silent station
	}
	return len(p), nil
}

func (l *listener) Close() error { return l.socket.Close() }
