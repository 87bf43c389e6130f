package mock

import (
	"context"
	"slices"
	"sync"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/line/driver"
	"probe101/project/internal/line/live"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/workspace"

	"probe101/engine/ft12"
)

// Peer is the other end of a connection, on virtual time. Its functions run on its line's goroutine.
type Peer struct {
	// OnStart is called when data transfer starts, and OnASDU for each ASDU that comes. Either may be nil.
	OnStart func()
	OnASDU  func(asdu.ASDU)
	Faults  link.ServerFaults

	t       *testing.T
	now     time.Time
	timers  []timer
	waiting [][]byte
}

type timer struct {
	at   time.Time
	fire func()
}

// After has something done later.
func (p *Peer) After(d time.Duration, fire func()) {
	t := timer{at: p.now.Add(d), fire: fire}
	later := slices.IndexFunc(p.timers, func(other timer) bool { return other.at.After(t.at) })
	if later < 0 {
		later = len(p.timers)
	}
	p.timers = slices.Insert(p.timers, later, t)
}

// Send queues ASDUs, given in hex.
func (p *Peer) Send(asdus ...string) {
	for _, hex := range asdus {
		p.waiting = append(p.waiting, Octets(p.t, hex, p.now))
	}
}

// SendAfter is Send, later.
func (p *Peer) SendAfter(d time.Duration, asdus ...string) { p.After(d, func() { p.Send(asdus...) }) }

// Tick implements link.User.
func (p *Peer) Tick(now time.Time) time.Time {
	p.now = now
	for len(p.timers) > 0 && !p.timers[0].at.After(now) {
		due := p.timers[0]
		p.timers = p.timers[1:]
		due.fire()
	}

	if len(p.timers) == 0 {
		return time.Time{}
	}
	return p.timers[0].at
}

// Demand implements link.User.
func (p *Peer) Demand(ft12.Address) link.Demand { return 0 }

// Take implements link.User.
func (p *Peer) Take(ft12.Address, link.Class, time.Time) *link.Message {
	if len(p.waiting) == 0 {
		return nil
	}

	m := &link.Message{ASDU: p.waiting[0]}
	p.waiting = p.waiting[1:]
	return m
}

// Deliver implements link.User.
func (p *Peer) Deliver(_ ft12.Address, octets []byte, now time.Time) {
	p.now = now
	a, err := asdu.Profile104.Decode(octets)
	if err == nil && p.OnASDU != nil {
		p.OnASDU(a)
	}
}

// Notify implements link.User.
func (p *Peer) Notify(_ ft12.Address, e link.Event, now time.Time) {
	p.now = now
	if e == link.Up && p.OnStart != nil {
		p.OnStart()
	}
}

// Bench is our end of a connection to a Peer.
type Bench struct {
	Workspace *workspace.Workspace
	Live      *live.Live
}

// Connect joins us, with some settings, to the peer. It must be called in a synctest bubble.
func (p *Peer) Connect(t *testing.T, ours settings.Settings, points []point.Point) Bench {
	t.Helper()
	at, err := workspace.Open(fixture.Store(t))
	fixture.Must(t, err)
	ours.Port = settings.DemoPort
	at.Points.Use(settings.Assume(ours), points)

	virtual := driver.Virtual{Network: &line.VirtualNetwork{}}
	at.Demos[0].StandIn = &virtual
	p.run(t, virtual, ours.Role)

	connections := &live.Connections{Workspace: at}
	open, err := connections.Connect(live.Line{Plan: at.Plan(), Hooks: live.Hooks{Plain: true, Twin: points}})
	fixture.Must(t, err)
	l := open[0]
	t.Cleanup(func() { fixture.Must(t, l.Close()) })
	for l.Status().LinksUp == 0 {
		time.Sleep(time.Millisecond)
	}

	l.SetUnlocked(true)
	return Bench{Workspace: at, Live: l}
}

func (p *Peer) run(t *testing.T, virtual driver.Virtual, ourRole settings.Role) {
	p.t = t
	plan := settings.Assume(Settings(settings.Slave))
	if ourRole == settings.Slave {
		plan = plan.As(settings.Master)
	}

	l, err := driver.Open(plan, driver.Options{Virtual: virtual})
	fixture.Must(t, err)

	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	t.Cleanup(func() {
		stop()
		running.Wait()
	})

	build := l.Controlled
	if ourRole == settings.Slave {
		build = l.Controlling
	}
	run := build(nil, p)
	l.SetFaults(link.Faults{}, p.Faults)
	running.Go(func() { run(ctx, noTap{}) })
}

// Recorded closes the connection, and returns its session.
func (b Bench) Recorded(t *testing.T) Recording {
	t.Helper()
	fixture.Must(t, b.Live.Close())

	info := b.Live.Info
	info.End = b.Live.End()
	return Recording{From: b.Workspace.Source(), Info: info}
}

type noTap struct{}

func (noTap) Record(trace.Entry) {}
func (noTap) Commit() error      { return nil }
func (noTap) PortChanged(error)  {}
