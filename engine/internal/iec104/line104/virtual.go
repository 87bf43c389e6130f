package line104

import (
	"context"
	"net"
	"sync"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/message"
)

// Virtual is a network inside the program, with one server. It opens no port. The zero value is ready.
type Virtual struct {
	mu       sync.Mutex
	listener *virtualListener
	calls    int
}

type virtualListener struct {
	accepted chan net.Conn
	closed   chan struct{}
	closing  sync.Once
}

// virtualConn gives a pipe the addresses of a connection on loopback.
type virtualConn struct {
	net.Conn
	local, remote net.Addr
}

func (c virtualConn) LocalAddr() net.Addr  { return c.local }
func (c virtualConn) RemoteAddr() net.Addr { return c.remote }

func loopback(port int) net.Addr { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port} }

func (v *Virtual) listen() net.Listener {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.listener = &virtualListener{accepted: make(chan net.Conn), closed: make(chan struct{})}
	return v.listener
}

func (v *Virtual) dial(ctx context.Context) (net.Conn, error) {
	const firstPort, ports = 49152, 16384
	refused := message.Errorf("connection refused")

	v.mu.Lock()
	l := v.listener
	client := loopback(firstPort + v.calls%ports)
	v.calls++
	v.mu.Unlock()
	if l == nil {
		return nil, refused
	}

	near, far := net.Pipe()
	select {
	case l.accepted <- virtualConn{Conn: far, local: l.Addr(), remote: client}:
		return virtualConn{Conn: near, local: client, remote: l.Addr()}, nil
	case <-l.closed:
		return nil, refused
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (l *virtualListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.accepted:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *virtualListener) Close() error {
	l.closing.Do(func() { close(l.closed) })
	return nil
}

func (l *virtualListener) Addr() net.Addr { return loopback(apci.Port) }
