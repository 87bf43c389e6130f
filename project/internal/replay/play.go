package replay

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/element"
	"probe101/engine/trace"
	"probe101/project/internal/learn"
	"probe101/project/internal/live"
	"probe101/project/internal/session"
	"probe101/project/internal/settings"
)

const (
	slowest = 0.001
	fastest = 1_000_000
	// lead gives the master time for its first interrogation, at speed 1.
	lead = 2 * time.Second
	// glance is how often a wait looks at the connection.
	glance = 10 * time.Millisecond
)

var errClosed = errors.New("the connection was closed")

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
	return fmt.Errorf("the speed must be %g to %d: 1 is as it was recorded", slowest, fastest)
}

// player is one playing of a recording.
type player struct {
	*Recording
	Pace
	live *live.Live
	to   settings.Plan

	origin   time.Time // the moment of the recording that is played at began
	began    time.Time
	sent     int
	progress func(done, total int)
}

// Play waits for a master, and returns when that has fetched the last event. progress counts the events.
func (r *Recording) Play(ctx context.Context, l *live.Live, pace Pace, progress func(done, total int)) error {
	if err := pace.Validate(); err != nil {
		return err
	}
	opened, err := session.Open(r.from, r.info)
	if err != nil {
		return err
	}

	p := &player{Recording: r, Pace: pace, live: l, to: settings.Assume(l.Info.Settings), progress: progress}
	err = p.until(ctx, func() bool { return l.Status().LinksUp > 0 })
	if err != nil {
		return err
	}

	p.began = time.Now()
	p.origin = r.arrival(&trace.Entry{Time: r.firstEvent}).Add(-lead)
	err = opened.Replay(ctx, func(e *trace.Entry, _ []diagnose.Finding) error { return p.play(ctx, e) })
	if err != nil {
		return err
	}
	return p.until(ctx, func() bool { return p.waiting() == 0 })
}

func (p *player) waiting() int {
	waiting, _ := p.live.Buffered()
	return waiting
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
		case <-time.After(glance):
		}
	}
}

// when is the time of the replay at which a moment of the recording lies.
func (p *player) when(recorded time.Time) time.Time {
	const furthest = float64(100 * 365 * 24 * time.Hour)
	span := float64(recorded.Sub(p.origin)) / p.Speed
	return p.began.Add(time.Duration(max(-furthest, min(furthest, span))))
}

func (p *player) play(ctx context.Context, e *trace.Entry) error {
	if !p.belongs(e) {
		return nil
	}

	if p.Events > 0 {
		if err := p.sleepUntil(ctx, p.when(p.arrival(e))); err != nil {
			return err
		}
	}
	// A slow or absent master holds the replay up, so that the buffer loses nothing.
	room := max(1, p.to.Buffer-len(e.ASDU.Objects))
	err := p.until(ctx, func() bool { return p.waiting() < room })
	if err != nil {
		return err
	}

	err = live.Control{Live: p.live}.Replay(p.adapted(e))
	if e.ASDU.IsEvent() {
		p.sent += len(e.ASDU.Objects)
		p.progress(p.sent, p.Events)
	}
	return err
}

// belongs reports values, and a restart among the events. The rest of the traffic answered the master of that day.
func (p *player) belongs(e *trace.Entry) bool {
	if !learn.SentByStation(e, &p.info.Settings) {
		return false
	}
	a := e.ASDU
	switch {
	case a.Type == asdu.EndOfInit:
		return p.sent > 0
	case a.Type.IsPrivate():
		return a.IsEvent()
	}
	return a.HasValues()
}

// sleepUntil wakes now and then, to notice a connection that was closed.
func (p *player) sleepUntil(ctx context.Context, t time.Time) error {
	const longestNap = 250 * time.Millisecond
	for time.Now().Before(t) {
		if p.isClosed() {
			return errClosed
		}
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
func (p *player) adapted(e *trace.Entry) asdu.ASDU {
	a := *e.ASDU
	widens := p.to.Is104() && a.Type.IsOnlyIn101()
	if !a.Type.IsMonitor() || !widens && !p.Now {
		return a
	}
	if widens {
		a.Type = a.Type.WithFullTime()
	}

	a.Objects = slices.Clone(a.Objects)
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
