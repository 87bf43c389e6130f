package project

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"probe101/assets"
	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/pointlist"
)

// DemoPort is the port name of the built-in substation.
const DemoPort = "demo"

func demoPoints() []point.Point {
	table, _ := pointlist.Read(assets.DemoPoints, "") // our own file, which the tests read too
	result, _ := table.Parse(pointlist.Options{})
	return result.Points
}

// CreateDemo makes an unnamed project that is set up for the built-in substation.
func CreateDemo() (*Project, error) {
	s := DefaultSettings()
	s.Port, s.Site, s.Device = DemoPort, "Demo substation 110/20 kV", "Built-in simulator"
	p, err := CreateUnnamed(ForDemo, s)
	if err != nil {
		return nil, err
	}
	if err := p.Import(demoPoints(), true); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	p.undo = nil
	return p, nil
}

// demo is the far end of the virtual cable: the real engines, recording nothing.
// To a master it is a substation, to a slave a control centre, and to a monitor both.
type demo struct {
	cable    *line.Cable
	role     Role
	balanced bool
	plant    *plant
	cancel   context.CancelFunc
	running  sync.WaitGroup
}

type noTap struct{}

func (noTap) Record(trace.Entry) {}
func (noTap) Commit() error      { return nil }
func (noTap) PortChanged(error)  {}

// startDemo keeps a running demo, so that its breakers stay as they are between connections.
func (p *Project) startDemo(ours Settings) *demo {
	if ours.Role != Slave && ours.Role != Monitor {
		ours.Role = Master
	}
	p.mu.Lock()
	d := p.demo
	p.mu.Unlock()
	if d != nil && d.role == ours.Role && d.balanced == ours.Balanced {
		return d
	}
	p.stopDemo()
	s := DefaultSettings()
	s.Balanced, s.CyclicEvery, s.InterrogateEvery = ours.Balanced, 2*time.Second, 30*time.Second
	d = &demo{cable: line.NewCable(s.lineConfig().CharTime()), role: ours.Role, balanced: ours.Balanced}
	var ctx context.Context
	ctx, d.cancel = context.WithCancel(context.Background())
	switch far := d.cable.End(1); ours.Role {
	case Slave:
		d.runCentre(ctx, s, far)
	case Monitor:
		tap, _ := far() // a cable always opens
		watched := line.NewCable(s.lineConfig().CharTime())
		d.runStation(ctx, s, tapped(watched.End(1), tap))
		d.runCentre(ctx, s, tapped(watched.End(0), tap))
	default:
		d.runStation(ctx, s, far)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.demo = d
	return d
}

func (p *Project) stopDemo() {
	p.mu.Lock()
	d := p.demo
	p.demo = nil
	p.mu.Unlock()
	if d != nil {
		d.cancel()
		d.running.Wait()
	}
}

type dialer = func() (io.ReadWriteCloser, error)

// tapped copies all that an end sends to a third party.
func tapped(dial dialer, tap io.Writer) dialer {
	return func() (io.ReadWriteCloser, error) {
		end, err := dial()
		return struct {
			io.ReadCloser
			io.Writer
		}{end, io.MultiWriter(end, tap)}, err
	}
}

func (d *demo) run(ctx context.Context, s Settings, dial dialer, endpoint link.Endpoint) *line.Line {
	cfg := s.lineConfig()
	cfg.Dial = dial
	l, _ := line.Open(cfg, s.Format().Link) // the default settings on a cable always open
	d.running.Go(func() { l.Run(ctx, endpoint, noTap{}) })
	return l
}

func (d *demo) runCentre(ctx context.Context, s Settings, dial dialer) {
	m := master.New(master.Config{
		Profile: s.sizes(), LinkSize: s.Format().Link, Balanced: s.Balanced, Stations: []master.Station{{Link: 1, CA: 1}},
		Timeouts: s.timeouts(), Interrogate: true, InterrogateEvery: s.InterrogateEvery,
	})
	d.run(ctx, s, dial, link.NewControlling(s.linkConfig(), []ft12.Address{1}, m))
}

func (d *demo) runStation(ctx context.Context, s Settings, dial dialer) {
	s.Role = Slave
	d.plant = newPlant(s)
	d.plant.line = d.run(ctx, s, dial, link.NewControlled(s.linkConfig(), []ft12.Address{1}, d.plant))
}

// SimulateFault puts an earth fault on feeder 1 of the built-in substation.
func (p *Project) SimulateFault() error {
	p.mu.Lock()
	d := p.demo
	p.mu.Unlock()
	err := errors.New("only the demo substation can simulate a fault: connect to it as master or monitor")
	if d != nil && d.plant != nil {
		d.plant.line.Do(func(now time.Time) { err = d.plant.fault(now) })
	}
	return err
}
