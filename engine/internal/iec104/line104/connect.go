package line104

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"time"

	"probe101/engine/internal/iec104/link104"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

const (
	// MaxHandshakes is the limit of TLS handshakes at once. A further one ends the oldest.
	MaxHandshakes = 32
	// handshakeTime is how long a client's may take.
	handshakeTime = 10 * time.Second
)

// attempt is a connection that has opened, or why it has not.
type attempt struct {
	conn   net.Conn
	origin link104.Origin
	err    error
}

func (l *Line) report(a attempt) {
	select {
	case l.attempts <- a:
	case <-l.done:
		if a.conn != nil {
			_ = bare(a.conn).Close()
		}
	}
}

// connect runs on a goroutine of its own.
func (l *Line) connect(ctx context.Context, path link104.Path) {
	ctx, cancel := context.WithTimeout(ctx, l.cfg.Timeout)
	defer cancel()

	address := l.cfg.Servers[path]
	a := attempt{origin: link104.Origin{Path: path}}
	conn, reason := l.dialSecurely(ctx, address)
	a.conn = conn
	if conn == nil {
		a.err = protocol.NewPortError(address, reason)
	}
	l.report(a)
}

// dialSecurely returns a connection, or else the reason.
func (l *Line) dialSecurely(ctx context.Context, address string) (net.Conn, message.Text) {
	conn, err := l.cfg.dial(ctx, address)
	if err != nil {
		return nil, explainDial(err)
	}
	if l.identity == nil {
		return conn, ""
	}

	host, _, _ := net.SplitHostPort(address) // it has just been dialled
	secure := tls.Client(conn, l.identity.asClient(host))
	if err := secure.HandshakeContext(ctx); err != nil {
		_ = conn.Close()
		return nil, message.New("was not connected, since %s", explainHandshake(err, !l.identity.isLegacy))
	}
	return secure, ""
}

// acceptAll runs on a goroutine of its own. A client that is not allowed is closed before anything of it is read.
func (l *Line) acceptAll(ctx context.Context) {
	var handshakes []context.CancelFunc
	for {
		conn, err := l.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // such as too many open files, which passes
			time.Sleep(holdInterval)
			continue
		}

		origin := link104.Origin{Client: endOf(conn.RemoteAddr()).Addr()}
		switch {
		case !l.cfg.allows(origin.Client):
			_ = conn.Close()
			l.report(attempt{origin: origin, err: message.Errorf("it is not among the allowed clients")})
		case l.identity == nil:
			l.report(attempt{conn: conn, origin: origin})
		default:
			limited, cancel := context.WithTimeout(ctx, handshakeTime)
			handshakes = endOldest(append(handshakes, cancel))
			l.workers.Go(func() { l.shakeHands(limited, conn, origin) })
		}
	}
}

// endOldest does nothing to a handshake that is over.
func endOldest(handshakes []context.CancelFunc) []context.CancelFunc {
	if len(handshakes) <= MaxHandshakes {
		return handshakes
	}
	handshakes[0]()
	return handshakes[1:]
}

func (l *Line) shakeHands(ctx context.Context, conn net.Conn, origin link104.Origin) {
	var misfit error
	secure := tls.Server(conn, l.identity.asServer(func(why error) { misfit = why }))
	if err := secure.HandshakeContext(ctx); err != nil {
		_ = conn.Close()
		l.report(attempt{origin: origin, err: cmp.Or(misfit, message.Errorf(explainHandshake(err, false)))})
		return
	}
	l.report(attempt{conn: secure, origin: origin})
}
