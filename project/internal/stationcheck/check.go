// Package stationcheck runs the station check in a project.
package stationcheck

import (
	"cmp"
	"context"
	"slices"
	"time"

	"probe101/engine/check"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/transfer"
	"probe101/project/internal/advice"
	"probe101/project/internal/document"
	"probe101/project/internal/serial"
	"probe101/project/internal/session"
	"probe101/project/internal/settings"
	"probe101/project/internal/site"
	"probe101/storage"
)

// Observer sees each result as it comes, on the line's goroutine.
type Observer = func(r check.Result, done, total int)

// Run runs the check as a session of its own, and keeps its results.
func Run(ctx context.Context, at *site.Site, unlocked check.Unlocked, each Observer) error {
	err := at.TakeLine()
	if err != nil {
		return err
	}
	defer at.ReleaseLine()

	plan := at.Plan().As(settings.Checking)
	l, err := at.OpenLine(plan, plan.Port)
	if err != nil {
		return err
	}
	r, err := at.Record("Station check", plan.Settings, time.Now())
	if err != nil {
		l.Close()
		return err
	}

	var storeErr error
	cfg := configOf(plan, at.Catalog.List())
	cfg.Unlocked = unlocked
	cfg.Unlocked.Store = func(f transfer.File) error { return at.Cabinet.Keep(f, storage.Downloaded) }
	cfg.OnResult = func(result check.Result, done, total int) {
		d := document.New(r.Session().Info.ID, storage.Checks, int64(done), result)
		storeErr = cmp.Or(storeErr, at.Store.Put(d))
		each(result, done, total)
	}

	answered := false
	err = serial.RunScript(ctx, l, r, func(script *link.Script) { answered = check.Run(script, cfg) })
	switch {
	case err != nil:
		return err
	case !answered:
		return &advice.NoAnswer{Advice: advice.Silence(plan, r.Session().Totals())}
	}
	return storeErr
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
