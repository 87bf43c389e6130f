// Package stationcheck runs the station check in a project.
package stationcheck

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"probe101/engine/check"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/transfer"
	"probe101/project/internal/line/advice"
	"probe101/project/internal/line/serial"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/document"
	"probe101/project/internal/traffic/recorder"
	"probe101/project/internal/traffic/session"
	"probe101/project/internal/workspace"
	"probe101/storage"
)

// Observer sees each result as it comes, on the line's goroutine.
type Observer = func(r check.Result, done, total int)

// Run runs the check as a session of its own, and keeps its results.
func Run(ctx context.Context, at *workspace.Workspace, unlocked check.Unlocked, each Observer) error {
	err := at.TakeLine()
	if err != nil {
		return err
	}
	defer at.ReleaseLine()

	j := job{workspace: at, plan: at.Plan().As(settings.Checking), unlocked: unlocked, each: each}
	if j.plan.Is104() {
		err = j.onNetwork(ctx)
	} else {
		err = j.onSerialLine(ctx)
	}
	switch {
	case err != nil:
		return err
	case !j.answered:
		return &advice.NoAnswer{Advice: advice.Silence(j.plan, j.recorder.Session().Totals())}
	}
	return j.storeErr
}

// job is one run of the check.
type job struct {
	workspace *workspace.Workspace
	plan      settings.Plan
	unlocked  check.Unlocked
	each      Observer

	recorder *recorder.Recorder
	answered bool
	storeErr error
}

// begin starts the session, and returns what the check is told.
func (j *job) begin() (cfg check.Config, err error) {
	j.recorder, err = j.workspace.Record("Station check", j.plan.Settings, time.Now())
	cfg = configOf(j.plan, j.workspace.Points.List())
	cfg.Unlocked = j.unlocked
	cfg.Unlocked.Store = func(f transfer.File) error { return j.workspace.Files.Keep(f, storage.Downloaded) }
	cfg.OnResult = j.keep
	return cfg, err
}

func (j *job) keep(result check.Result, done, total int) {
	d := document.New(j.recorder.Session().Info.ID, storage.Checks, int64(done), result)
	j.storeErr = cmp.Or(j.storeErr, j.workspace.Store.Put(d))
	j.each(result, done, total)
}

func (j *job) onSerialLine(ctx context.Context) error {
	l, err := j.workspace.OpenLine(j.plan, j.plan.Port)
	if err != nil {
		return err
	}
	cfg, err := j.begin()
	if err != nil {
		l.Close()
		return err
	}
	return serial.RunScript(ctx, l, j.recorder, func(script *link.Script) { j.answered = check.Run(script, cfg) })
}

// onNetwork goes on when a connection ends, since several cases ask for that.
func (j *job) onNetwork(ctx context.Context) error {
	l, err := j.workspace.OpenNetwork(j.plan, nil)
	if err != nil {
		return err
	}
	cfg, err := j.begin()
	if err != nil {
		l.Close()
		return err
	}

	var trouble error
	j.recorder.OnPort = func(err error) { trouble = err }
	running, stop := context.WithCancel(ctx)
	var pause error
	j.recorder.OnPause(func(err error) {
		pause = err
		stop()
	})
	var flusher sync.WaitGroup
	flusher.Go(func() { j.recorder.KeepFlushed(running) })

	how := check.Network{Parameters: j.plan.Parameters(), NoStart: j.plan.NoStart, Zone: j.plan.First().Zone}
	endpoint := how.Endpoint(l, cfg, func(answered bool) {
		j.answered = answered
		stop()
	})
	l.Run(running, endpoint, j.recorder)
	stop()
	flusher.Wait()

	if j.answered {
		trouble = nil
	}
	return cmp.Or(j.recorder.Flush(), ctx.Err(), pause, trouble)
}

func configOf(plan settings.Plan, points *point.List) check.Config {
	cfg := check.Config{
		Link:     plan.LinkConfig(),
		Address:  plan.First().Link,
		Profile:  plan.Format().ASDU,
		CA:       plan.First().CA,
		CharTime: plan.CharTime(),
		Points:   points,
	}
	for _, st := range plan.StationsWith(points) {
		cfg.OtherLinks = append(cfg.OtherLinks, st.Link)
		cfg.OtherCAs = append(cfg.OtherCAs, st.CA)
	}
	return cfg
}

// Last returns the results of the latest check that has any, and its session.
func Last(store *storage.Store) ([]check.Result, session.Info, error) {
	sessions, err := session.List(store)
	for _, info := range slices.Backward(sessions) {
		if info.Settings.Role != settings.Checking {
			continue
		}
		stored, err := document.Load[check.Result](store, info.ID, storage.Checks)
		var results []check.Result
		for _, d := range stored {
			results = append(results, d.Value)
		}
		if err != nil || len(results) > 0 {
			return results, info, err
		}
	}
	return nil, session.Info{}, err
}
