package replay

import (
	"cmp"
	"context"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/slave"
	"probe101/engine/trace"
	"probe101/project/internal/line/live"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/session"
)

const (
	slowest = 0.001
	fastest = 1_000_000
	// lead gives the master time for its first interrogation, at speed 1.
	lead = 2 * time.Second
	// lookInterval is how often a wait looks at the connection.
	lookInterval = 10 * time.Millisecond
)

var errClosed = message.Errorf("the connection was closed")

// Pace says how a recording is played.
type Pace struct {
	Speed float64
	// Now moves the time tags to the time of the replay.
	Now bool
}

// Validate says what is wrong with it.
func (p Pace) Validate() error {
	if p.Speed >= slowest && p.Speed <= fastest {
		return nil
	}
	return message.Errorf("the speed must be %g to %d: 1 is as it was recorded", slowest, fastest)
}

// player is one playing of a recording.
type player struct {
	*Recording
	Pace
	live *live.Live
	to   settings.Plan

	origin          time.Time // the moment of the recording that is played at began
	began           time.Time
	sent            int
	confirmedBefore int              // by an earlier replay on the same connection
	restarted       map[asdu.CA]bool // and no event has followed
	progress        func(done, total int)
}

// Play waits for a master, and returns when that has confirmed the last event. progress counts those that it has confirmed.
// It is an error if no one master got them all.
func (r *Recording) Play(ctx context.Context, l *live.Live, pace Pace, progress func(done, total int)) error {
	if err := pace.Validate(); err != nil {
		return err
	}
	opened, err := session.Open(r.from, r.info)
	if err != nil {
		return err
	}

	p := &player{
		Recording: r,
		Pace:      pace,
		live:      l,
		to:        settings.Assume(l.Info.Settings),
		restarted: map[asdu.CA]bool{},
		progress:  progress,
	}
	p.confirmedBefore = live.Control{Live: l}.Replayed().Confirmed

	err = p.until(ctx, func() bool { return l.Status().LinksUp > 0 })
	if err != nil {
		return err
	}

	p.began = time.Now()
	p.origin = r.arrival(cmp.Or(r.firstEvent, r.firstValue)).Add(-lead)
	err = session.Walk(ctx, opened, func(f traffic.Frame) error { return p.play(ctx, f) })
	if err != nil {
		return err
	}
	return p.awaitEnd(ctx)
}

// look tells the caller how far the masters have got, and returns that.
func (p *player) look() slave.Progress {
	state := live.Control{Live: p.live}.Replayed()
	state.Confirmed -= p.confirmedBefore
	if !p.isClosed() {
		p.progress(state.Confirmed, p.Events)
	}
	return state
}

func (p *player) awaitEnd(ctx context.Context) error {
	var state slave.Progress
	err := p.until(ctx, func() bool {
		state = p.look()
		return state.Confirmed >= p.Events || (state.Room > 0 && !state.Waiting)
	})

	if err == nil && state.Confirmed < p.Events {
		return message.Errorf("no master has confirmed more than %d of the %d events: the others went to another client, or were lost to a full buffer", state.Confirmed, p.Events)
	}
	return err
}

func (p *player) until(ctx context.Context, done func() bool) error {
	for {
		switch {
		case p.isClosed():
			return errClosed
		case done():
			return nil
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(lookInterval):
		}
	}
}

// when is the time of the replay at which a moment of the recording lies.
func (p *player) when(recorded time.Time) time.Time {
	const furthest = float64(100 * 365 * 24 * time.Hour)
	span := float64(recorded.Sub(p.origin)) / p.Speed
	return p.began.Add(time.Duration(max(-furthest, min(furthest, span))))
}

func (p *player) play(ctx context.Context, f traffic.Frame) error {
	readings := toReplay(f)
	hasNoOrder := p.Events == 0 && !trace.IsTimed(f.Time) // later values would only overwrite the first at once
	if hasNoOrder || (len(readings) == 0 && !p.isRestart(f)) {
		return nil
	}

	if err := p.sleepUntil(ctx, p.when(p.arrival(f.Time))); err != nil {
		return err
	}

	a := *f.ASDU
	if len(readings) == 0 {
		p.restarted[a.CA] = true
		return live.Control{Live: p.live}.Replay(a)
	}

	a.Objects = nil
	for _, r := range readings {
		a.Objects = append(a.Objects, r.Object)
	}
	a = p.adapted(a, f.Entry)
	if !readings[0].IsEvent {
		return live.Control{Live: p.live}.Replay(a)
	}

	delete(p.restarted, a.CA)
	p.sent += len(a.Objects)
	return p.sendEvents(ctx, a)
}

// isRestart reports one among the events. Each client is told of it, and it is played once.
func (p *player) isRestart(f traffic.Frame) bool {
	return f.Sound() && f.ASDU.Type == asdu.EndOfInit && !f.ASDU.Test && p.sent > 0 && !p.restarted[f.ASDU.CA]
}

// sendEvents hands over no more than the buffer has room for. So a slow or absent master holds the replay up, and loses nothing.
func (p *player) sendEvents(ctx context.Context, a asdu.ASDU) error {
	for left := a.Objects; len(left) > 0; left = left[len(a.Objects):] {
		var room int
		err := p.until(ctx, func() bool {
			room = p.look().Room
			return room > 0
		})
		if err != nil {
			return err
		}

		a.Objects = left[:min(room, len(left))]
		if err := (live.Control{Live: p.live}).Replay(a); err != nil {
			return err
		}
	}
	return nil
}

// sleepUntil wakes now and then, to notice a connection that was closed.
func (p *player) sleepUntil(ctx context.Context, t time.Time) error {
	const longestNap = 250 * time.Millisecond
	for time.Now().Before(t) {
		if p.isClosed() {
			return errClosed
		}

		p.look()
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(time.Until(t), longestNap)):
		}
	}
	return nil
}

func (p *player) isClosed() bool { return p.live.Status().Links == 0 }

// adapted returns the ASDU with the time tags that the replay calls for.
func (p *player) adapted(a asdu.ASDU, e *trace.Entry) asdu.ASDU {
	widens := !p.to.Descriptor().Permits(a.Type)
	if !a.Type.IsMonitor() || (!widens && !p.Now) {
		return a
	}
	if widens {
		a.Type = a.Type.WithFullTime()
	}

	for i, o := range a.Objects {
		at, possible := o.Time.InstantAfter(e.Announced, p.plan.ZoneOf(a.CA), e.Time)
		if !possible {
			continue
		}
		if p.Now {
			at = p.moved(at, a.CA)
		}
		a.Objects[i].Time = element.NewTime(at).WithFlags(o.Time.Flags() &^ element.SummerTime)
	}
	return a
}

// moved keeps the intervals between a station's tags, at the replay's speed, and puts none in the future.
func (p *player) moved(tagged time.Time, ca asdu.CA) time.Time {
	at := p.when(tagged.Add(p.lag[ca]))
	if now := time.Now(); at.After(now) {
		at = now
	}
	return at.In(p.to.ZoneOf(ca))
}
