package runner

import (
	"context"
	"errors"
	"sync"
	"time"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project/internal/job/sequence"
	"probe101/project/internal/line/live"
	"probe101/project/internal/settings"
)

// lookInterval is how often the guard looks at the connection while a step waits.
const lookInterval = 50 * time.Millisecond

// halt is a reason to end a run, even one that is to keep going.
type halt struct {
	ending  Ending
	why     message.Text
	isPause bool // of this computer, so that the step shows nothing of the station
}

func (h *halt) Error() string { return h.Message().String() }

// Message implements message.Source.
func (h *halt) Message() message.Text { return h.why }

// guard watches a run's connection and lock. Its context ends when the run must.
type guard struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
	done   sync.WaitGroup

	live      *live.Live
	atStart   live.Status
	needsLock bool
	links     map[master.Station]bool // that the steps need, by link alone
}

func startGuard(ctx context.Context, l *live.Live, p *sequence.Program) *guard {
	g := &guard{live: l, atStart: l.Status(), needsLock: p.Changes(), links: map[master.Station]bool{}}
	g.ctx, g.cancel = context.WithCancelCause(ctx)
	if p.Role == settings.Master { // a slave's master may come and go
		g.noteLinks(p)
	}

	g.done.Go(func() {
		for g.halted() == nil {
			select {
			case <-g.ctx.Done():
			case <-time.After(lookInterval):
			}
		}
	})
	return g
}

func (g *guard) noteLinks(p *sequence.Program) {
	for _, ca := range p.Stations() {
		g.links[master.Station{Link: g.live.StationOf(ca).Link}] = true
	}
}

func (g *guard) end() {
	g.cancel(nil)
	g.done.Wait()
}

// halted looks at the connection now, and returns why the run must end, or nil.
func (g *guard) halted() *halt {
	if h := g.trouble(g.live.Status()); h != nil {
		g.cancel(h)
	}
	if g.ctx.Err() == nil {
		return nil
	}
	if h, isHalt := errors.AsType[*halt](context.Cause(g.ctx)); isHalt {
		return h
	}
	return &halt{ending: Stopped, why: "Stopped by the operator"}
}

func (g *guard) trouble(s live.Status) *halt {
	switch {
	case s.Links == 0:
		return &halt{ending: NoLink, why: "The connection was closed"}
	case s.Pauses != g.atStart.Pauses:
		return &halt{ending: NoLink, why: "The link was given up, since this computer stood still", isPause: true}
	case s.Store != nil && !s.Waived:
		return &halt{ending: Stopped, why: "The project cannot be written"}
	case g.needsLock && (!s.Unlocked || s.Lockings != g.atStart.Lockings):
		return &halt{ending: Stopped, why: "The commands are locked"}
	case s.Port != nil && s.LinksUp == 0:
		return &halt{ending: NoLink, why: message.New("No link: %v", s.Port)}
	}

	for i, st := range s.Stations {
		needed := g.links[master.Station{Link: st.Link}]
		switch {
		case needed && st.Losses != g.atStart.Stations[i].Losses:
			return &halt{ending: NoLink, why: message.New("The link to common address %d was lost", st.CA)}
		case needed && !st.Up:
			return &halt{ending: NoLink, why: message.New("There is no link to common address %d", st.CA)}
		}
	}
	return nil
}
