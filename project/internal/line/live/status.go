package live

import (
	"cmp"
	"context"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/line"
	"probe101/engine/master"
	"probe101/project/internal/line/advice"
	"probe101/project/internal/line/driver"
	"probe101/project/internal/line/slaverole"
	"probe101/project/internal/settings"
)

// lookInterval is how often a wait looks at the connection.
const lookInterval = 2 * time.Millisecond

// Status is the state of a connection.
type Status struct {
	LinksUp, Links int
	Unlocked       bool
	Lockings       int   // how often the lock was closed
	Pauses         int   // how often this computer has stood still
	Port           error // the port is lost, or cannot send
	Store          error // nothing can be recorded
	Waived         bool  // and the user chose to go on
	Faults         slaverole.Faults
	Stations       []StationState
	Network        line.NetworkStatus // of IEC 104
	Periodic       []asdu.Type        // of the requests that are being repeated
}

// StationState is whether the link to one station is up.
type StationState struct {
	master.Station
	Up bool
	// Losses counts how often it has gone down, so that one who looks now and then misses none.
	Losses int
}

// Status returns the connection's state.
func (l *Live) Status() Status {
	s, running := l.state.status()
	s.Waived, s.Store = l.recorder.Trouble()
	s.Pauses = l.driver.Pauses()
	if !running || l.plan.Role == settings.Monitor {
		return s
	}
	s.Links = len(driver.Links(l.stations))
	for _, st := range l.stations {
		s.Stations = append(s.Stations, l.state.of(st.Station))
	}
	if l.plan.Descriptor().Network {
		l.addNetwork(&s)
	}
	s.Unlocked, s.Periodic = l.master.State()
	s.Lockings = l.master.Lockings()
	s.Faults = l.slave.Faults()
	return s
}

// GoOnUnrecorded lets the line run though the project cannot be written, so
// that events may be confirmed and lost. It lasts until recording works again.
func (l *Live) GoOnUnrecorded() { l.recorder.Waive() }

// Hint returns the advice that the latest traffic calls for, if any.
func (l *Live) Hint() advice.Hint { return l.state.cachedHint(l.advise) }

func (l *Live) advise() advice.Hint {
	status := l.Status()
	if watch, isWatched := l.driver.(*driver.Watch); isWatched && watch.Advice() != "" {
		status.Network.RefusalMessage = watch.Advice()
	}
	return advice.Line{
		Plan:     l.plan,
		Project:  l.workspace.Plan().Settings,
		Totals:   l.Totals(),
		Recent:   l.recorder.Recent(),
		Age:      time.Since(l.Info.Started),
		LinkUp:   status.LinksUp > 0,
		PortLost: status.Port != nil,
		Refusal:  status.Network.RefusalMessage,
	}.Hint()
}

// Busy reports a command, a transfer or a sequence that disconnecting would cut off.
func (l *Live) Busy() bool {
	_, busy := l.LastOperation(func(r master.Report) bool {
		return r.Outcome == master.Running && (r.Changes || r.Type.IsFile())
	})
	return busy || l.recorder.IsFollowed()
}

// AwaitLink waits until the link to the first station is up, or for a few time-outs.
func (l *Live) AwaitLink(ctx context.Context) error { return l.AwaitStation(ctx, l.plan.First().CA) }

// AwaitStation is AwaitLink for the station with a common address.
func (l *Live) AwaitStation(ctx context.Context, ca asdu.CA) error {
	if l.plan.Descriptor().Network {
		return l.awaitNetwork(ctx)
	}

	ctx, cancel := context.WithTimeout(ctx, max(5*time.Second, 4*l.plan.LinkConfig().Timeout))
	defer cancel()
	for !l.state.of(settings.Find(l.stations, ca)).Up {
		select {
		case <-time.After(lookInterval):
		case <-ctx.Done():
			return l.whySilent()
		}
	}
	return nil
}

func (l *Live) whySilent() error {
	status := l.Status()
	var silence error = advice.NewNoAnswer(advice.Silence(l.plan, l.Totals()))
	return cmp.Or(status.Store, status.Port, silence)
}

// Settle gives the last ASDU time to be confirmed, so that the station does not send it again next time.
func (l *Live) Settle() {
	if l.plan.Descriptor().Network { // closing acknowledges all
		return
	}

	wait := min(time.Second, l.plan.PollInterval)
	if !l.plan.Balanced { // only the reply to the next poll shows that it was
		wait += l.plan.LinkConfig().Timeout
	}

	received := l.Totals().RX
	limit := time.Now().Add(wait)
	for time.Now().Before(limit) && l.Status().LinksUp > 0 && l.Totals().RX == received {
		time.Sleep(lookInterval)
	}
}
