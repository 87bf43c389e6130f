package stationcheck

import (
	"context"
	"testing"
	"testing/synctest"

	"probe101/engine/check"
	"probe101/project/internal/demo"
	"probe101/project/internal/testing/demoproject"
	"probe101/project/internal/testing/fixture"
)

func resolve(u Unlock) (check.Unlocked, []string, error) {
	s := demo.Settings()
	return u.Resolve(s, s.List(demo.Points()))
}

func TestTheResultsThatWereShownAreKept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		at := demoproject.Open(t, fixture.Store(t))
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var shown []check.Result
		err := Run(ctx, at, check.Unlocked{}, func(r check.Result, done, total int) {
			r.Remaining = total - done
			shown = append(shown, r)
			cancel()
		})
		fixture.Refused(t, err, "canceled")

		kept, _, err := Last(at.Store)
		fixture.Must(t, err)
		fixture.Equal(t, kept, shown)
		fixture.Equal(t, kept[len(kept)-1].Remaining > 0, true)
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
