package line

import (
	"context"
	"errors"
	"io"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/pause"
	"probe101/engine/internal/protocol"
	"probe101/engine/link"
	"probe101/engine/message"
	"probe101/engine/trace"
)

const (
	reopenInterval = time.Second
	holdInterval   = 200 * time.Millisecond
	// USB adapters pause up to 33 ms inside a frame. A longer pause ends noise,
	// and a much longer one ends an unfinished frame.
	breakAfter = 60 * time.Millisecond
	flushAfter = 200 * time.Millisecond
)

// Tap sees every octet of a line. All calls come from the line's goroutine.
type Tap interface {
	Record(e trace.Entry)
	// Commit is called before each transmission. It returns once every ASDU
	// recorded so far is safe. While it fails, nothing is sent.
	Commit() error
	// PortChanged tells of trouble with the port, or with nil of its end.
	PortChanged(err error)
}

// Line is an open port and the state of the stream on it.
type Line struct {
	cfg      Config
	size     ft12.AddressSize
	endpoint link.Endpoint
	tap      Tap
	calls    chan func(now time.Time)
	done     chan struct{}

	port     *port
	reopened chan io.ReadWriteCloser
	in       receiver
	echo     link.Echo
	clearAt  time.Time // when our last bit leaves
	waiting  time.Time // since when we hold back for a frame that is arriving
	held     bool
	noCTS    bool
	pauses   pause.Follower
}

// Open opens the port. The caller must then call Run, which closes it, or Close.
func Open(cfg Config, size ft12.AddressSize) (*Line, error) {
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	device, err := cfg.open()
	if err != nil {
		return nil, err
	}

	return &Line{
		cfg:      cfg,
		size:     size,
		calls:    make(chan func(time.Time)),
		done:     make(chan struct{}),
		port:     newPort(device),
		reopened: make(chan io.ReadWriteCloser),
		in: receiver{
			splitter:  ft12.Splitter{Size: size},
			charTime:  cfg.CharTime(),
			allowance: cfg.Allowance(),
		},
	}, nil
}

// Close closes a line that was never run.
func (l *Line) Close() { l.port.close(false) }

// Do runs f on the line's goroutine and waits for it. It returns false,
// without running f, once the line has stopped.
func (l *Line) Do(f func(now time.Time)) bool { return protocol.Call(l.calls, l.done, f) }

// Run drives the endpoint until ctx ends, reopening the port whenever it is
// lost. With a nil endpoint it only listens.
func (l *Line) Run(ctx context.Context, endpoint link.Endpoint, tap Tap) {
	l.endpoint = endpoint
	l.tap = tap
	defer l.stop()
	paused, stopWatching := l.pauses.Start()
	defer stopWatching()
	timer := time.NewTimer(0)
	defer timer.Stop()

	for ctx.Err() == nil {
		var arrivals chan arrival
		wake := l.step(ctx)
		if l.port != nil {
			arrivals = l.port.arrivals
		}
		timer.Stop()
		if !wake.IsZero() {
			timer.Reset(time.Until(wake))
		}

		select {
		case a := <-arrivals:
			l.arrived(ctx, a)
		case call := <-l.calls:
			l.followPauses()
			call(time.Now())
		case device := <-l.reopened:
			l.port = newPort(device)
			l.tap.PortChanged(nil)
		case <-paused:
		case <-timer.C:
		case <-ctx.Done():
		}
	}
}

func (l *Line) stop() {
	close(l.done)
	l.received(l.in.flush(), time.Now())
	if l.endpoint != nil {
		l.endpoint.Drop(time.Now())
	}
	if l.port != nil {
		l.port.close(false)
	}
}

func (l *Line) arrived(ctx context.Context, a arrival) {
	l.followPauses()
	l.received(l.in.feed(a), a.at)
	if a.err != nil {
		l.lose(ctx, a.err)
	}
}

// step does all that is due and returns when to come back.
func (l *Line) step(ctx context.Context) time.Time {
	// What has arrived counts before any time-out: we may have been the slow ones.
	for n := 0; l.port != nil && len(l.port.arrivals) > 0 && n < cap(l.port.arrivals); n++ {
		l.arrived(ctx, <-l.port.arrivals)
	}

	now := time.Now()
	l.followPauses()
	if wake, goesOn := l.catchUp(now); !goesOn {
		return wake
	}

	l.received(l.in.expire(now), now)
	wake := l.in.deadline()
	if l.endpoint == nil {
		return wake
	}
	l.endpoint.Tick(now)
	if l.port != nil && !l.cfg.Passive {
		wake = link.Earliest(wake, l.transmitDue(ctx, now))
	}
	return link.Earliest(wake, l.endpoint.Tick(time.Now()))
}

func (l *Line) transmitDue(ctx context.Context, now time.Time) time.Time {
	if !l.in.splitter.Busy() || l.in.justEnded {
		l.waiting = time.Time{}
	} else {
		// Do not talk into a frame, nor wait for ever on a peer that babbles.
		if l.waiting.IsZero() {
			l.waiting = now
		}
		limit := l.waiting.Add(ft12.MaxFrame*l.cfg.CharTime() + flushAfter + l.cfg.Allowance())
		if now.Before(limit) {
			return limit
		}
	}

	if err := l.tap.Commit(); err != nil {
		if !l.held {
			l.endpoint.Drop(now)
		}
		l.held = true
		return now.Add(holdInterval)
	}
	if l.held {
		l.held = false
		l.endpoint.Drop(now)
	}

	// The commit takes long enough for a pause to begin in it.
	now = time.Now()
	l.followPauses()
	if l.pauses.IsCatchingUp() {
		return now
	}

	t, wake := l.endpoint.Next(now)
	if t == nil {
		return wake
	}
	if err := l.transmit(t); err != nil {
		l.lose(ctx, err)
	}
	return now
}

// transmit sends one frame. Its error is the loss of the port.
func (l *Line) transmit(t *link.Transmission) error {
	if t.Timed {
		time.Sleep(time.Until(l.clearAt))
	}
	m, hasModem := l.port.device.(modem)
	if !hasModem || !l.cfg.Keying.On {
		return l.write(t, true)
	}

	if err := l.cfg.Keying.key(m); err != nil {
		_ = l.write(t, false) // the frame counts as lost on the line
		return l.keyingFailed(err)
	}
	if l.noCTS {
		l.noCTS = false
		l.tap.PortChanged(nil)
	}
	if err := l.write(t, true); err != nil {
		return errors.Join(err, m.SetRTS(false))
	}
	return l.cfg.Keying.unkey(m, l.clearAt)
}

// keyingFailed keeps the port if only CTS is missing.
func (l *Line) keyingFailed(err error) error {
	if !errors.Is(err, errNoCTS) {
		return err
	}
	l.noCTS = true
	l.tap.PortChanged(err)
	return nil
}

// write builds the frame and, if the port is ready, sends and records it.
func (l *Line) write(t *link.Transmission, ready bool) error {
	start := time.Now()
	raw := t.Build(start)
	wire := time.Duration(len(raw)) * l.cfg.CharTime()
	l.clearAt = link.Latest(l.clearAt, start).Add(wire)

	var err error
	if ready {
		err = l.port.write(raw, l.clearAt.Sub(start))
		l.echo.Sent(raw, l.clearAt)
		l.tap.Record(trace.Entry{Time: l.in.stamp(start), Direction: trace.TX, Frame: l.size.Parse(raw)})
	}
	if t.Sent != nil {
		t.Sent(l.clearAt)
	}
	return err
}

func (l *Line) received(entries []trace.Entry, at time.Time) {
	for _, e := range entries {
		if l.echo.Is(e.Frame, at) {
			e.Marks |= trace.Echo
		} else if e.Frame.Kind != ft12.Noise && l.clearAt.After(at) {
			l.clearAt = at // a port faster than its nominal rate, as TCP is
		}
		l.tap.Record(e)

		switch {
		case l.endpoint == nil || l.held || l.pauses.IsCatchingUp():
		case e.Has(trace.Echo):
			l.endpoint.Echoed()
		default:
			l.endpoint.Receive(e.Frame, at)
		}
	}
}

// lose treats any error as loss of the port, since drivers differ in what they report.
func (l *Line) lose(ctx context.Context, cause error) {
	now := time.Now()
	l.port.close(true)
	l.port = nil
	l.received(l.in.flush(), now)
	l.tap.PortChanged(protocol.NewPortError(l.cfg.Port, message.New("was lost (%v): plug it in again, and it will be reopened", cause)))
	if l.endpoint != nil {
		l.endpoint.Drop(now)
	}
	go l.reopen(ctx)
}

func (l *Line) reopen(ctx context.Context) {
	for {
		select {
		case <-time.After(reopenInterval):
		case <-ctx.Done():
			return
		}
		device, err := l.cfg.open()
		if err != nil {
			continue
		}
		select {
		case l.reopened <- device:
		case <-ctx.Done():
			_ = device.Close()
		}
		return
	}
}
