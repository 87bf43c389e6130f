package driver

import (
	"cmp"
	"context"
	"sync"
	"time"

	"probe101/engine/check"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/message"
	"probe101/project/internal/line/monitorrole"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic/recorder"
)

// Serial is a line with FT1.2. A monitor's may have a second port.
type Serial struct {
	noConnections
	plan   settings.Plan
	ports  []*line.Line
	faulty link.Faulty
	cable  cuttable
}

// OpenSerial opens all of a plan's ports, or none.
func OpenSerial(plan settings.Plan, o Options) (*Serial, error) {
	s := &Serial{plan: plan}
	for _, port := range plan.Ports() {
		cfg := plan.LineConfig()
		cfg.Port = port
		cfg.Dial = o.Virtual.Cable

		opened, err := line.Open(cfg, plan.Format().Link)
		if err != nil {
			s.Close()
			return nil, err
		}
		s.ports = append(s.ports, opened)
	}
	return s, nil
}

// Close implements Line.
func (s *Serial) Close() {
	for _, port := range s.ports {
		port.Close()
	}
}

// Controlling implements Line.
func (s *Serial) Controlling(stations []settings.Station, user link.User) Run {
	return s.run(link.NewControlling(s.plan.LinkConfig(), Links(stations), user))
}

// Controlled implements Line.
func (s *Serial) Controlled(stations []settings.Station, user link.User) Run {
	s.faulty.Endpoint = link.NewControlled(s.plan.LinkConfig(), Links(stations), user)
	return s.run(&s.faulty)
}

func (s *Serial) run(endpoint link.Endpoint) Run {
	s.cable.Endpoint = endpoint
	return func(ctx context.Context, tap line.Tap) { s.ports[0].Run(ctx, &s.cable, tap) }
}

// Listen implements Line.
func (s *Serial) Listen(ctx context.Context, sink monitorrole.Sink) {
	monitorrole.Listen(ctx, s.ports, sink)
}

// Do implements Line.
func (s *Serial) Do(f func(now time.Time)) bool { return s.ports[0].Do(f) }

// Pauses implements Line.
func (s *Serial) Pauses() int { return s.ports[0].Pauses() }

// SetFaults implements Line.
func (s *Serial) SetFaults(f link.Faults, _ link.ServerFaults) { s.faulty.Faults = f }

// SetCut implements Line.
func (s *Serial) SetCut(isCut bool) { s.cable.isCut = isCut }

// Check implements Line.
func (s *Serial) Check(ctx context.Context, r *recorder.Recorder, cfg check.Config) (answered bool, err error) {
	err = s.RunScript(ctx, r, func(script *link.Script) { answered = check.Run(script, cfg) })
	return answered, err
}

// RunScript runs body until it returns, the port is lost or ctx ends.
func (s *Serial) RunScript(ctx context.Context, r *recorder.Recorder, body func(*link.Script)) error {
	running, stop := context.WithCancel(ctx)
	var trouble error
	r.OnPort = func(err error) { trouble = cmp.Or(trouble, err) }
	r.OnPause(func(err error) {
		trouble = cmp.Or(trouble, err)
		stop()
	})
	var flusher sync.WaitGroup
	flusher.Go(func() { r.KeepFlushed(running) })

	script := link.NewScript(func(s *link.Script) {
		defer stop()
		body(s)
	})
	s.ports[0].Run(running, script, r)

	stop()
	flusher.Wait()
	return cmp.Or(r.Flush(), trouble, ctx.Err())
}

var (
	errNoClient = message.Errorf("there is no connection as master of IEC 104")
	errNoServer = message.Errorf("only a slave of IEC 104 has connections to drop")
)

// noConnections is the part of a Line that a serial one lacks.
type noConnections struct{}

func (noConnections) Connections() line.NetworkStatus { return line.NetworkStatus{} }
func (noConnections) SetStarted(bool) error           { return errNoClient }
func (noConnections) Switch() error                   { return errNoClient }
func (noConnections) DropConnections() error          { return errNoServer }
