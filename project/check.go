package project

import (
	"cmp"
	"context"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/transfer"
	"probe101/storage"
)

// Check runs the station check as a session of its own, and keeps its results.
// each sees them as they come, on the line's goroutine.
func (p *Project) Check(ctx context.Context, unlocked check.Unlocked, each func(r check.Result, done, total int)) error {
	if err := p.takeLine(); err != nil {
		return err
	}
	defer p.releaseLine()
	s := p.Settings()
	s.Role = Checking
	l, err := p.openLine(s, s.Port)
	if err != nil {
		return err
	}
	r, err := p.record("Station check", s, time.Now(), false)
	if err != nil {
		l.Close()
		return err
	}
	var storeErr error
	unlocked.Store = func(f transfer.File) error { return p.keep(f, storage.Downloaded) }
	cfg := check.Config{
		Link: s.linkConfig(), Address: ft12.Address(s.LinkAddr), Profile: s.Format().ASDU, CA: asdu.CA(s.CA),
		CharTime: s.lineConfig().CharTime(), Points: p.List(), Unlocked: unlocked,
		OnResult: func(result check.Result, done, total int) {
			storeErr = cmp.Or(storeErr, p.store.Put(storage.Document{Session: r.session.Info.ID, Kind: storage.Checks, Number: int64(done), JSON: mustJSON(result)}))
			each(result, done, total)
		},
	}
	for _, st := range s.stationsWith(p.List()) {
		cfg.OtherLinks, cfg.OtherCAs = append(cfg.OtherLinks, st.link), append(cfg.OtherCAs, st.ca)
	}
	answered := false
	if err := runScript(ctx, l, r, func(script *link.Script) { answered = check.Run(script, cfg) }); err != nil {
		return err
	}
	if !answered {
		return &NoAnswer{silenceAdvice(s, r.session.Totals())}
	}
	return storeErr
}

// StationZone is the time zone of the first station.
func (s Settings) StationZone() *time.Location { return s.zones()(asdu.CA(s.CA)) }

// LastCheck returns the results of the latest station check, and its session.
func (p *Project) LastCheck() (results []check.Result, info SessionInfo, err error) {
	sessions, err := p.Sessions()
	for _, info = range slices.Backward(sessions) {
		if info.Settings.Role != Checking {
			continue
		}
		stored, err := documents[check.Result](p.store, info.ID, storage.Checks)
		for _, d := range stored {
			results = append(results, d.value)
		}
		if err != nil || len(results) > 0 {
			return results, info, err
		}
	}
	return nil, SessionInfo{}, err
}
