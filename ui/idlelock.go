package ui

import (
	"time"

	"probe101/engine/master"
	"probe101/project"
	"probe101/ui/internal/host"
)

// idleLock closes the lock on commands once it has stood open and unused.
type idleLock struct {
	used        time.Time
	lastCommand int // the ID of its operation
}

func (l *idleLock) watch(e host.Env) {
	now := time.Now().Round(0) // by the wall clock, which goes on while the computer sleeps
	live := e.Live()
	if live == nil || !live.Status().Unlocked {
		l.used = time.Time{}
		return
	}

	last, _ := live.LastOperation(func(r master.Report) bool { return r.Changes })
	if l.used.IsZero() || last.ID != l.lastCommand || e.Working() || live.Busy() || repeatsChange(live) {
		l.used = now
		l.lastCommand = last.ID
	}

	limit := e.Project().Settings().LockAfter
	if limit > 0 && now.Sub(l.used) >= limit {
		live.SetUnlocked(false)
		project.Log.Infof("commands were locked after %s without one", project.SpanText(limit))
	}
}

// repeatsChange reports a clock setting or a freeze that is being repeated, which the lock would end.
func repeatsChange(live *project.Live) bool {
	for _, kind := range live.Status().Periodic {
		last, _ := live.LastOperation(func(r master.Report) bool { return r.Type == kind })
		if last.Changes {
			return true
		}
	}
	return false
}
