// Package bridge is a simulated gateway between two virtual lines. The demo has one, and tests make others with faults.
package bridge

import (
	"context"
	"sync"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/trace"
	"probe101/project/internal/line/driver"
	"probe101/project/internal/line/masterrole"
	"probe101/project/internal/line/slaverole"
	"probe101/project/internal/settings"
	"probe101/project/pointlist"
)

// Route is what the gateway does with one point. Its common addresses are never 0.
type Route struct {
	pointlist.Mapping
	// Delay is added to the gateway's own.
	Delay time.Duration

	// These are faults. Twice sends each event and each execute two times.
	OwnTime, DropsQuality, HidesRefusal, Twice bool
	RepeatsAfter                               time.Duration // from an execute to its second time
	// AskedAt, if set, is where an interrogation has the value.
	AskedAt asdu.IOA
	// Elsewhere has a command confirmed, and sent to no station of ours.
	Elsewhere bool
	// InvalidAbove, if set, marks each greater value of the station as invalid.
	InvalidAbove float64
}

// Config describes a gateway.
type Config struct {
	Routes []Route
	Delay  time.Duration
	// Batch, if set, holds all back until its next multiple. Period sends each value again at that interval.
	Batch, Period time.Duration
	// OnlyPeriodic sends no measurement as an event, and no counter unasked.
	OnlyPeriodic bool
	// TagsLater, if set, sends each event without its time tag first, and with it after this time.
	TagsLater time.Duration
	// Watchdog, if set, is a command that the gateway sends to the station by itself, again and again.
	Watchdog point.Point
	// ConfirmsAtOnce has the gateway confirm a command by itself. Only its termination is the station's.
	ConfirmsAtOnce bool

	// These are faults of the whole gateway.
	StaleInterrogation, LosesInBurst, HasNoBuffer, NeverMarks bool
}

// Bridge is a running gateway.
type Bridge struct {
	// Upper and Field are the ends for the lines that test it.
	Upper, Field driver.Virtual

	cfg           Config
	above, below  settings.Plan
	upper, field  driver.Line
	centre        *master.Master // belongs to the field line's goroutine
	station       *slave.Slave   // belongs to the upper line's
	fieldStations []settings.Station
	byField       map[point.Key][]Route
	byUpper       map[point.Key][]Route

	// These belong to the queue's goroutine.
	queue     *queue
	latest    map[point.Key]asdu.Object // by target
	upperIsUp bool

	cancel  context.CancelFunc
	running sync.WaitGroup
}

// Start starts a gateway that suits two lines, as the test has them.
func Start(above, below settings.Plan, cfg Config) *Bridge {
	ctx, cancel := context.WithCancel(context.Background())
	b := &Bridge{
		cfg:     cfg,
		above:   above.As(settings.Slave),
		below:   below.As(settings.Master),
		byField: map[point.Key][]Route{},
		byUpper: map[point.Key][]Route{},
		queue:   newQueue(),
		latest:  map[point.Key]asdu.Object{},
		cancel:  cancel,
	}
	b.below.PollInterval = 5 * time.Millisecond
	for _, r := range cfg.Routes {
		b.byField[r.Field.Key()] = append(b.byField[r.Field.Key()], r)
		b.byUpper[r.Upper.Key()] = append(b.byUpper[r.Upper.Key()], r)
	}

	b.upper = open(b.above, &b.Upper)
	b.field = open(b.below, &b.Field)
	runUpper := b.beStation()
	runField := b.beCentre()
	b.running.Go(func() { runUpper(ctx, NoTap{}) })
	b.running.Go(func() { runField(ctx, NoTap{}) })
	b.running.Go(func() { b.queue.run(ctx) })
	if cfg.Period > 0 {
		b.queue.after(cfg.Period, b.sendPeriodically)
	}
	if cfg.Watchdog.Type != 0 {
		b.queue.after(0, b.feedWatchdog)
	}
	return b
}

// Stop ends it.
func (b *Bridge) Stop() {
	b.cancel()
	b.running.Wait()
}

func open(plan settings.Plan, theirs *driver.Virtual) driver.Line {
	cable := line.NewCable(plan.CharTime())
	theirs.Cable = cable.End(0)
	theirs.Network = &line.VirtualNetwork{}
	l, _ := driver.Open(plan, driver.Options{Virtual: driver.Virtual{Cable: cable.End(1), Network: theirs.Network}}) // what is virtual always opens
	return l
}

func (b *Bridge) beStation() driver.Run {
	var points []point.Point
	for _, routes := range b.byUpper {
		p := routes[0].Upper
		p.Value = nil
		p.Simulate = ""
		points = append(points, p)
	}

	list := b.above.List(points)
	stations := b.above.StationsWith(list)
	cfg := slaverole.EngineConfig(b.above, stations, list)
	cfg.OnLink = func(_ ft12.Address, up bool) { b.queue.after(0, func() { b.upperIsUp = up }) }
	b.station = slave.New(cfg, list, time.Now())
	return b.upper.Controlled(stations, commandTaker{Slave: b.station, bridge: b})
}

func (b *Bridge) beCentre() driver.Run {
	var points []point.Point
	for _, routes := range b.byField {
		points = append(points, routes[0].Field)
	}

	stations := b.below.StationsWith(b.below.List(points))
	b.fieldStations = stations
	var asked []master.Station
	for _, st := range stations {
		asked = append(asked, st.Station)
	}
	cfg := masterrole.EngineConfig(b.below, asked)
	cfg.Interrogate = true
	cfg.OnLink = func(_ ft12.Address, up bool) {
		if !up && !b.cfg.NeverMarks {
			b.queue.after(0, b.markAll)
		}
	}
	b.centre = master.New(cfg)
	b.centre.SetLocked(false, time.Now())
	return b.field.Controlling(stations, valueTaker{Master: b.centre, bridge: b})
}

// NoTap records nothing.
type NoTap struct{}

// Record implements line.Tap.
func (NoTap) Record(trace.Entry) {}

// Commit implements line.Tap.
func (NoTap) Commit() error { return nil }

// PortChanged implements line.Tap.
func (NoTap) PortChanged(error) {}
