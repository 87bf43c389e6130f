// Package stationcheck runs the station check in a project.
package stationcheck

import (
	"cmp"
	"context"
	"slices"
	"time"

	"probe101/engine/check"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/transfer"
	"probe101/project/internal/line/advice"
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
	line, err := at.TakeLine(at.Plan().As(settings.Checking))
	if err != nil {
		return err
	}
	defer line.Release()

	j := job{workspace: at, plan: line.Plan, unlocked: unlocked, each: each}
	answered, err := j.run(ctx, line)
	switch {
	case err != nil && j.mayHaveOperated():
		return message.Errorf("the command to %s was sent, and may have acted: look at the plant first. The check ended early: %w", unlocked.Command.TitleMessage(), err)
	case err != nil:
		return err
	case !answered:
		return advice.NewNoAnswer(advice.Silence(j.plan, j.recorder.Session().Totals()))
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

	storeErr error
}

func (j *job) mayHaveOperated() bool {
	if j.recorder == nil || j.unlocked.Command == nil {
		return false
	}
	return slices.ContainsFunc(j.recorder.Session().Operations(), func(r master.Report) bool {
		isExecute := r.Type.IsCommand() && !r.SelectOnly && !r.Test
		return isExecute && r.IOA == j.unlocked.Command.IOA && r.Outcome != master.Refused
	})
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

func messagesOf(r *check.Result) []*message.Text { return []*message.Text{&r.EvidenceMessage} }

func (j *job) keep(result check.Result, done, total int) {
	stored := result
	stored.Remaining = total - done
	d := document.NewWorded(j.recorder.Session().Info.ID, storage.Checks, int64(done), stored, messagesOf)
	j.storeErr = cmp.Or(j.storeErr, j.workspace.Store.Put(d))
	j.each(result, done, total)
}

func (j *job) run(ctx context.Context, line workspace.Line) (answered bool, err error) {
	opened, err := line.Open(nil)
	if err != nil {
		return false, err
	}
	cfg, err := j.begin()
	if err != nil {
		opened.Close()
		return false, err
	}
	return opened.Check(ctx, j.recorder, cfg)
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
		stored, err := document.LoadWorded(store, info.ID, storage.Checks, messagesOf)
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
