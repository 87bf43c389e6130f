package detect

import (
	"testing"
	"testing/synctest"

	"probe101/project/internal/demo"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/demoproject"
	"probe101/project/internal/testing/fixture"
)

func TestTheDemosSizesAreFoundFromWrongOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		at := demoproject.Open(t, fixture.Store(t))
		wrong := demo.Settings()
		wrong.IOASize = 3
		at.Points.Use(settings.Assume(wrong), nil)

		found, err := Run(t.Context(), at, Search{Progress: func(string, int, int) {}})
		fixture.Must(t, err)
		fixture.Equal(t, wrong.With(found.Candidates[0]).SizesText(), demo.Settings().SizesText())
	})
}

func TestWhatIsKnownIsNotSearched(t *testing.T) {
	search := Search{Known: []string{"baud", "parity", "link-size"}}
	fixture.Equal(t, len(search.attempts(settings.Assume(settings.Default()))), 1)
}

func TestListeningNeverTransmits(t *testing.T) {
	search := Search{Listen: true}
	plan := search.attempts(settings.Assume(settings.Default()))[0]
	fixture.Equal(t, plan.LineConfig().Passive, true)
	fixture.Equal(t, len(search.probe(plan, true).Addresses), 0)
}
