// Package demo is the built-in substation, at the far end of a virtual cable.
package demo

import (
	"context"
	"io"
	"sync"
	"time"

	"probe101/assets"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/demo/bridge"
	"probe101/project/internal/line/driver"
	"probe101/project/internal/line/masterrole"
	"probe101/project/internal/settings"
	"probe101/project/pointlist"
)

// Points returns the substation's point list.
func Points() []point.Point { return readPoints(assets.DemoPoints) }

// PointsFor returns the point list of the demo that some settings reach.
func PointsFor(s settings.Settings) []point.Point {
	if s.Descriptor().Relays {
		return readPoints(assets.DemoRelayPoints)
	}
	return Points()
}

// SequenceFor returns a sequence that passes on that demo.
func SequenceFor(s settings.Settings) (name, text string) {
	if s.Descriptor().Relays {
		return "Auto-recloser test", assets.DemoRelaySequence
	}
	return "Feeder 2 switching test", assets.DemoSequence
}

func readPoints(list []byte) []point.Point {
	table, _ := pointlist.Read(list, "") // our own file, which the tests read too
	result, _ := table.Parse(pointlist.Options{})
	return result.Points
}

// Settings returns those of a project for the substation.
func Settings() settings.Settings {
	s := settings.Default()
	s.Port = settings.DemoPort
	s.Site = "Demo substation 110/20 kV"
	s.Device = "Built-in simulator"
	return s
}

// Host keeps a demo running between connections, so that its breakers stay as they are. It is safe for concurrent use.
type Host struct {
	// StandIn, if set, leads to a peer of the caller's in place of the demo.
	StandIn *driver.Virtual

	mu      sync.Mutex
	current *farEnd
}

// Reach returns our end of the way to a demo that suits our settings.
func (h *Host) Reach(ours settings.Settings) driver.Virtual {
	if h.StandIn != nil {
		return *h.StandIn
	}
	d := h.suit(ours)
	return driver.Virtual{Cable: d.cable.End(0), Network: &d.network}
}

func (h *Host) suit(ours settings.Settings) *farEnd {
	wanted := setup{ourRole: ours.Role, balanced: ours.Balanced, protocol: ours.ProtocolInUse()}
	if ours.Role != settings.Slave && ours.Role != settings.Monitor {
		wanted.ourRole = settings.Master
	}

	h.mu.Lock()
	defer h.mu.Unlock()
	if h.current == nil || h.current.setup != wanted {
		h.current.stop()
		h.current = start(wanted)
	}
	return h.current
}

// Stop ends the demo, if one runs.
func (h *Host) Stop() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.current.stop()
	h.current = nil
}

// AtStation runs f on the goroutine of the substation, if there is one.
func (h *Host) AtStation(f func(station Station, now time.Time) error) error {
	h.mu.Lock()
	d := h.current
	h.mu.Unlock()

	err := message.Errorf("only the demo substation can simulate a fault: connect to it as master or monitor")
	if d != nil && d.plant != nil {
		d.station.Do(func(now time.Time) { err = f(d.plant, now) })
	}
	return err
}

// Station is the demo's substation, or its relay.
type Station interface {
	link.User
	Burst(k point.Key, n int, now time.Time) error
	// Fault puts an earth fault on feeder 1.
	Fault(now time.Time) error
}

// farEnd is the other end of the virtual cable: the real engines, recording nothing.
// To a master it is a substation, to a slave a control centre, and to a monitor both.
type farEnd struct {
	setup
	plan    settings.Plan
	cable   *line.Cable
	network line.VirtualNetwork
	plant   Station
	station driver.Line
	cancel  context.CancelFunc
	running sync.WaitGroup
}

// setup is what a demo must have in common with our settings.
type setup struct {
	ourRole  settings.Role
	balanced bool
	protocol trace.Protocol
}

func start(with setup) *farEnd {
	s := settings.Default()
	s.Balanced = with.balanced
	s.Protocol = with.protocol
	s.Port = settings.DemoPort
	s.CyclicEvery = 2 * time.Second
	plan := settings.Assume(s)

	ctx, cancel := context.WithCancel(context.Background())
	d := &farEnd{
		plan:   plan,
		setup:  with,
		cable:  line.NewCable(plan.CharTime()),
		cancel: cancel,
	}
	far := d.cable.End(1)
	switch with.ourRole {
	case settings.Slave:
		d.runCentre(ctx, far)
	case settings.Monitor:
		tap, _ := far() // a cable always opens
		watched := line.NewCable(plan.CharTime())
		d.runStation(ctx, tapped(watched.End(1), tap))
		d.runCentre(ctx, tapped(watched.End(0), tap))
	default:
		d.runStation(ctx, far)
	}
	return d
}

func (d *farEnd) stop() {
	if d != nil {
		d.cancel()
		d.running.Wait()
	}
}

func (d *farEnd) newCentre() *master.Master {
	cfg := masterrole.EngineConfig(d.plan, []master.Station{d.plan.First().Station})
	cfg.Interrogate = true
	cfg.InterrogateEvery = 30 * time.Second
	return master.New(cfg)
}

func (d *farEnd) runCentre(ctx context.Context, cable driver.Dialer) {
	run := d.open(d.plan, cable).Controlling([]settings.Station{d.plan.First()}, d.newCentre())
	d.running.Go(func() { run(ctx, bridge.NoTap{}) })
}

func (d *farEnd) runStation(ctx context.Context, cable driver.Dialer) {
	plan := d.plan.As(settings.Slave)
	if plan.Descriptor().Relays {
		d.plant = newRelay(plan)
	} else {
		d.plant = newPlant(plan)
	}
	d.station = d.open(plan, cable)
	run := d.station.Controlled([]settings.Station{plan.First()}, d.plant)
	d.running.Go(func() { run(ctx, bridge.NoTap{}) })
}

func (d *farEnd) open(plan settings.Plan, cable driver.Dialer) driver.Line {
	virtual := driver.Virtual{Cable: cable, Network: &d.network}
	l, _ := driver.Open(plan, driver.Options{Virtual: virtual}) // what is virtual always opens
	return l
}

type tappedEnd struct {
	io.ReadCloser
	io.Writer
}

// tapped copies all that an end sends to a third party.
func tapped(dial driver.Dialer, tap io.Writer) driver.Dialer {
	return func() (io.ReadWriteCloser, error) {
		end, err := dial()
		return tappedEnd{ReadCloser: end, Writer: io.MultiWriter(end, tap)}, err
	}
}
