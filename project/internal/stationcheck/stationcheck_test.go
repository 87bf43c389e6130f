package stationcheck

import (
	"context"
	"testing"
	"testing/synctest"

	"probe101/engine/check"
	"probe101/project/internal/demo"
	"probe101/project/internal/fixture"
	"probe101/project/internal/settings"
	"probe101/project/internal/site"
)

func demoSite(t *testing.T) *site.Site {
	t.Helper()
	at, err := site.Open(fixture.Store(t))
	fixture.Must(t, err)
	at.Catalog.Use(settings.Assume(demo.Settings()), demo.Points())
	t.Cleanup(at.Demo.Stop)
	return at
}

func resolve(u Unlock) (check.Unlocked, []string, error) {
	s := demo.Settings()
	return u.Resolve(s, s.List(demo.Points()))
}

func TestTheResultsThatWereShownAreKept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		at := demoSite(t)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var shown []check.Result
		err := Run(ctx, at, check.Unlocked{}, func(r check.Result, _, _ int) {
			shown = append(shown, r)
			cancel()
		})
		fixture.Refused(t, err, "canceled")

		kept, _, err := Last(at.Store)
		fixture.Must(t, err)
		fixture.Equal(t, kept, shown)
	})
}

func TestNothingIsUnlockedUnasked(t *testing.T) {
	unlocked, actions, err := resolve(Unlock{})
	fixture.Must(t, err)
	fixture.Equal(t, unlocked, check.Unlocked{})
	fixture.Equal(t, len(actions), 0)
}

func TestEachUnlockedCaseIsNamedToTheUser(t *testing.T) {
	_, actions, err := resolve(Unlock{Clock: true, Freeze: true, File: "30000"})
	fixture.Must(t, err)
	fixture.Equal(t, actions, []string{"set the clock", "freeze the counters", "download file 30000"})
}

func TestOnlyAListedCommandCanBeUnlocked(t *testing.T) {
	_, _, err := resolve(Unlock{Command: "3001=on"})
	fixture.Refused(t, err, "no command in the point list")
}
