package slaverole

import (
	"math"
	"testing"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
)

func TestNothingIsSetWithoutASlave(t *testing.T) {
	fixture.Refused(t, New(Config{}).Set(point.Key{}, slave.State{}), "no connection as slave")
}

func TestABurstHasALimit(t *testing.T) {
	fixture.Refused(t, New(Config{}).Burst(point.Key{}, maxBurst+1), "a burst has 1 to")
}

func TestAStepTurnsASwitchOver(t *testing.T) {
	breaker := point.Point{Type: asdu.DoublePoint}
	fixture.Equal(t, next(breaker, 1), 2)
	fixture.Equal(t, next(breaker, 2), 1)
}

func TestAStepBeyondTheRangeStartsAtZero(t *testing.T) {
	fixture.Equal(t, next(point.Point{Type: 11}, math.MaxInt16), 0)
}

func TestAListsOwnCommonAddressReplacesTheDefault(t *testing.T) {
	plan := settings.Assume(settings.Default())
	list := plan.List([]point.Point{{CA: 7, IOA: 1, Type: 1}})
	fixture.Equal(t, EngineConfig(plan, plan.StationsWith(list), list).Stations[0].CAs, []asdu.CA{7})
}

func TestFaultsAreListedInWords(t *testing.T) {
	var f Faults
	fixture.Equal(t, f.String(), "")
	f.Link.Drop = 3
	f.Application.RefuseCommands = true
	fixture.Equal(t, f.String(), "drops 1 frame in 3, refuses commands")
}
