package driver

import (
	"cmp"
	"context"
	"sync"
	"time"

	"probe101/engine/check"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/project/internal/line/monitorrole"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic/recorder"
)

// network is a line of TCP connections. A master's has a client, and a slave's a server.
type network struct {
	*line.Network
	plan   settings.Plan
	client *link.Client
	server *link.Server
}

func openNetwork(plan settings.Plan, o Options) (Line, error) {
	cfg, err := networkConfig(plan, o)
	if err != nil {
		return nil, err
	}
	cfg.OnNews = o.OnNews

	opened, err := line.OpenNetwork(cfg)
	if err != nil {
		return nil, err
	}
	return &network{Network: opened, plan: plan}, nil
}

// networkConfig gives a network inside the program no address and no TLS.
func networkConfig(plan settings.Plan, o Options) (line.NetworkConfig, error) {
	if o.Virtual.Network == nil {
		cfg, err := plan.NetworkConfig()
		cfg.TLS = plan.Unlocked(o.Password)
		return cfg, err
	}

	cfg := line.NetworkConfig{Virtual: o.Virtual.Network, Timeout: plan.Parameters().T0}
	if plan.Role != settings.Slave {
		cfg.Servers = []string{settings.DemoPort}
	}
	return cfg, nil
}

func (n *network) Controlling(_ []settings.Station, user link.User) Run {
	cfg := link.ClientConfig{
		Parameters: n.plan.Parameters(),
		Link:       n.plan.First().Link,
		Standby:    n.plan.Port2 != "" && !n.plan.Simulated(),
		NoStart:    n.plan.NoStart,
	}
	n.client = link.NewClient(cfg, n.Network, user)
	return func(ctx context.Context, tap line.Tap) { n.Run(ctx, n.client, tap) }
}

func (n *network) Controlled(_ []settings.Station, user link.User) Run {
	cfg := link.ServerConfig{
		Parameters: n.plan.Parameters(),
		Link:       n.plan.First().Link,
		Groups:     n.plan.RedundancyGroups(),
	}
	n.server = link.NewServer(cfg, n.Network, user)
	return func(ctx context.Context, tap line.Tap) { n.Run(ctx, n.server, tap) }
}

// Listen has nothing to hear: a monitor opens a Watch.
func (n *network) Listen(context.Context, monitorrole.Sink) { n.Close() }

func (n *network) SetFaults(_ link.Faults, f link.ServerFaults) {
	if n.server != nil {
		n.server.Faults = f
	}
}

func (n *network) Connections() line.NetworkStatus { return n.Status() }

func (n *network) SetStarted(started bool) error {
	return n.atClient(func() error {
		n.client.SetStarted(started)
		return nil
	})
}

func (n *network) Switch() error {
	return n.atClient(func() error { return n.client.Switch() })
}

func (n *network) atClient(f func() error) error {
	err := errNoClient
	if n.client != nil {
		n.Do(func(time.Time) { err = f() })
	}
	return err
}

func (n *network) DropConnections() error {
	if n.server == nil || !n.Do(n.server.DropConnections) {
		return errNoServer
	}
	return nil
}

// Check goes on when a connection ends, since several cases ask for that.
func (n *network) Check(ctx context.Context, r *recorder.Recorder, cfg check.Config) (answered bool, err error) {
	running, stop := context.WithCancel(ctx)
	var trouble, pause error
	r.OnPort = func(err error) { trouble = err }
	r.OnPause(func(err error) {
		pause = err
		stop()
	})
	var flusher sync.WaitGroup
	flusher.Go(func() { r.KeepFlushed(running) })

	how := check.Network{Parameters: n.plan.Parameters(), NoStart: n.plan.NoStart, Zone: n.plan.First().Zone}
	endpoint := how.Endpoint(n.Network, cfg, func(has bool) {
		answered = has
		stop()
	})
	n.Run(running, endpoint, r)
	stop()
	flusher.Wait()

	if answered {
		trouble = nil
	}
	return answered, cmp.Or(r.Flush(), ctx.Err(), pause, trouble)
}
