package driver

import (
	"context"
	"time"

	"probe101/engine/check"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/message"
	"probe101/project/internal/line/monitorrole"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic/recorder"
)

// Watch is a network that a monitor watches. It has no other role, and nothing to send with.
type Watch struct {
	noConnections
	line.Watch
}

func openWatch(plan settings.Plan) (Line, error) {
	w, err := line.OpenWatch(plan.Port, plan.Endpoint, plan.Parameters().T3+plan.Parameters().T1)
	if err != nil {
		return nil, err
	}
	return &Watch{Watch: w}, nil
}

// Listen implements Line.
func (w *Watch) Listen(ctx context.Context, sink monitorrole.Sink) { w.Run(ctx, sink) }

// Controlling implements Line.
func (w *Watch) Controlling([]settings.Station, link.User) Run { return w.onlyClose }

// Controlled implements Line.
func (w *Watch) Controlled([]settings.Station, link.User) Run { return w.onlyClose }

func (w *Watch) onlyClose(context.Context, line.Tap) { w.Close() }

// Check implements Line.
func (w *Watch) Check(context.Context, *recorder.Recorder, check.Config) (bool, error) {
	w.Close()
	return false, message.Errorf("nothing can be sent on a network that is only watched")
}

// Do implements Line.
func (*Watch) Do(func(time.Time)) bool { return false }

// SetFaults implements Line.
func (*Watch) SetFaults(link.Faults, link.ServerFaults) {}

// SetCut implements Line.
func (*Watch) SetCut(bool) {}
