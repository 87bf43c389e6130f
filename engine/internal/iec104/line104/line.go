package line104

import (
	"context"
	"net"
	"slices"
	"sync"
	"time"

	"probe101/engine/internal/iec104/link104"
	"probe101/engine/internal/pause"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
	"probe101/engine/trace"
)

const (
	holdInterval = 200 * time.Millisecond
	// mostArrivals is how many reads may wait. A reader that finds no room waits, and so does its peer.
	mostArrivals = 64
)

// Line is the connections of one client or one server.
type Line struct {
	cfg      Config
	identity *identity // nil without TLS
	listener net.Listener
	endpoint link104.Endpoint
	tap      Tap

	calls    chan func(now time.Time)
	arrivals chan arrival
	attempts chan attempt
	done     chan struct{}
	workers  sync.WaitGroup

	sockets []*socket // oldest first
	lastID  link104.ID
	outbox  []action
	held    bool // nothing can be recorded
	isCut   bool // on purpose
	stamped time.Time
	pauses  pause.Follower

	tried     []bool // by path
	trouble   error
	refusal   message.Text
	refusedAt time.Time
	changed   bool

	mu     sync.Mutex
	status Status
}

// Open reads the credentials and, for a server, begins to listen. The caller must then call Run or Close.
func Open(cfg Config) (*Line, error) {
	l := &Line{
		cfg:      cfg,
		calls:    make(chan func(time.Time)),
		arrivals: make(chan arrival, mostArrivals),
		attempts: make(chan attempt),
		done:     make(chan struct{}),
		tried:    make([]bool, len(cfg.Servers)),
	}

	var err error
	if cfg.TLS.IsOn() {
		l.identity, err = cfg.TLS.load()
	}
	if err != nil {
		return nil, err
	}
	if l.isClient() {
		return l, nil
	}

	l.listener, err = cfg.listen()
	if err != nil {
		reason := message.New("cannot be listened on (%v): choose a free port on an address of this computer", rootOf(err))
		return nil, protocol.NewPortError(cfg.Listen, reason)
	}
	return l, nil
}

func (l *Line) isClient() bool { return len(l.cfg.Servers) > 0 }

// Close closes a line that was never run.
func (l *Line) Close() {
	if l.listener != nil {
		_ = l.listener.Close()
	}
}

// Do runs f on the line's goroutine and waits for it. It returns false, without running f, once the line has stopped.
func (l *Line) Do(f func(now time.Time)) bool { return protocol.Call(l.calls, l.done, f) }

// Run drives the endpoint, whose Network is this line, until ctx ends.
func (l *Line) Run(ctx context.Context, endpoint link104.Endpoint, tap Tap) {
	l.endpoint = endpoint
	l.tap = tap
	defer l.stop(ctx)
	paused, stopWatching := l.pauses.Start()
	defer stopWatching()
	if l.listener != nil {
		l.workers.Go(func() { l.acceptAll(ctx) })
	}

	timer := time.NewTimer(0)
	defer timer.Stop()
	for ctx.Err() == nil {
		wake := l.step(ctx)
		timer.Stop()
		if !wake.IsZero() {
			timer.Reset(time.Until(wake))
		}

		select {
		case a := <-l.arrivals:
			l.arrived(a)
		case a := <-l.attempts:
			l.attempted(a)
		case call := <-l.calls:
			call(time.Now())
		case <-paused:
		case <-timer.C:
		case <-ctx.Done():
		}
	}
}

// step does all that is due and returns when to come back.
func (l *Line) step(ctx context.Context) time.Time {
	// What has arrived counts before any time-out, and shares one commit.
	for range len(l.arrivals) {
		l.arrived(<-l.arrivals)
	}
	defer l.publish()

	now := time.Now()
	if l.isCatchingUp() {
		if now.Before(l.pauses.CaughtUpAt()) {
			return l.pauses.CaughtUpAt()
		}
		l.resume()
	}
	if l.held {
		if err := l.tap.Commit(); err != nil {
			return time.Now().Add(holdInterval)
		}
		l.held = false
	}

	wake := l.endpoint.Tick(now)
	asPlanned := l.carryOut(ctx)
	if !asPlanned {
		return time.Now() // connections have ended, which the endpoint must act on
	}
	return wake
}

func (l *Line) stop(ctx context.Context) {
	l.endpoint.Finish()
	l.carryOut(ctx)
	close(l.done)
	l.Close()

	for _, s := range slices.Clone(l.sockets) {
		s.end()
		l.remove(s, trace.TX, "we disconnected")
	}
	l.publish()
	l.workers.Wait()
}

func (l *Line) attempted(a attempt) {
	now := time.Now()
	if l.isCut && a.err == nil {
		_ = bare(a.conn).Close()
		a.err = errCut
	}

	switch {
	case a.err == nil:
		l.add(a, now)
	case l.isCut && !l.isClient():
	case l.isClient():
		l.failed(a.origin.Path, a.err)
		l.endpoint.DialFailed(a.origin.Path, now)
	default:
		l.refuse(a.origin.Client, a.err, now)
	}
}

func (l *Line) add(a attempt, now time.Time) {
	l.lastID++
	s := newSocket(a.conn)
	s.id = l.lastID
	s.ends = trace.Ends{Client: endOf(a.conn.RemoteAddr()), Server: endOf(a.conn.LocalAddr()), ClientSide: trace.RX}
	if l.isClient() {
		s.ends = trace.Ends{Client: s.ends.Server, Server: s.ends.Client, ClientSide: trace.TX}
		l.tried[a.origin.Path] = true
		l.setTrouble(nil)
	}
	l.sockets = append(l.sockets, s)
	l.refusal = ""
	l.changed = true
	l.workers.Go(func() { s.serve(l.arrivals, l.done) })

	l.notice(s, s.ends.ClientSide, trace.Opened, s.ends.String())
	l.news("Connected with %s.", s.peer())
	l.endpoint.Opened(s.id, a.origin, now)
	if l.held {
		l.hold()
	}
}

func (l *Line) arrived(a arrival) {
	s := a.socket
	s.taken(len(a.octets))
	if s.closing {
		return
	}

	isStale := l.isCatchingUp()
	for _, f := range s.splitter.Feed(a.octets) {
		e := l.entry(s, trace.RX, a.at)
		e.SetAPDU(f)
		l.tap.Record(e)
		if !isStale {
			l.endpoint.Receive(s.id, f, a.at)
		}
		if s.closing {
			return
		}
	}
	if a.err != nil {
		l.lose(s, a.err)
	}
}

// lose takes a connection that the peer or the network has ended.
func (l *Line) lose(s *socket, cause error) {
	for _, f := range s.splitter.Flush() {
		e := l.entry(s, trace.RX, time.Now())
		e.SetAPDU(f)
		l.tap.Record(e)
	}

	why := explainTLS(cause)
	if l.pauses.IsCatchingUp() {
		why = message.OfError(errPaused)
	}
	s.abort()
	l.remove(s, trace.RX, why)
	if why == "" {
		why = "the other end closed it, or the network broke"
	}
	l.tellClosed(s, why)
}

func (l *Line) tellClosed(s *socket, why message.Text) {
	if !l.isClient() || len(l.sockets) > 0 {
		l.news("The connection with %s ended: %s.", s.peer(), why)
		return
	}
	l.setTrouble(protocol.NewPortError(s.peer().String(), message.New("is no longer connected: %s", why)))
}

// remove records a connection's end, and tells the endpoint.
func (l *Line) remove(s *socket, by trace.Direction, why message.Text) {
	s.closing = true
	l.sockets = slices.DeleteFunc(l.sockets, func(other *socket) bool { return other == s })
	l.changed = true
	l.notice(s, by, trace.Closed, why.String())
	l.endpoint.Closed(s.id, time.Now())
}

// entry keeps recorded times in order, though several readers take them.
func (l *Line) entry(s *socket, d trace.Direction, at time.Time) trace.Entry {
	l.stamped = protocol.Latest(l.stamped, at)
	return trace.Entry{Time: l.stamped, Direction: d, Connection: trace.ConnectionID(s.id)}
}

func (l *Line) notice(s *socket, d trace.Direction, c trace.Change, detail string) {
	e := l.entry(s, d, time.Now())
	e.SetNotice(c, detail)
	l.tap.Record(e)
}

var errUnrecorded = message.Errorf("the project cannot be written, so nothing may be acknowledged")

// hold ends every connection, so that the station keeps its events.
func (l *Line) hold() {
	l.held = true
	for _, s := range slices.Clone(l.sockets) {
		l.abort(s, errUnrecorded)
	}
}

var errCut = message.Errorf("the test has cut this line")

// SetCut ends every connection and lets none open, as a pulled cable does, or ends that. It is called on the line's goroutine.
func (l *Line) SetCut(isCut bool) {
	l.isCut = isCut
	if !isCut {
		return
	}
	for _, s := range slices.Clone(l.sockets) {
		l.abort(s, errCut)
	}
}

func (l *Line) abort(s *socket, why error) {
	s.abort()
	l.remove(s, trace.TX, message.OfError(why))
	l.tellClosed(s, message.OfError(why))
}
