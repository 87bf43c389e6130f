package demo

import (
	"testing"
	"time"

	"probe101/engine/point"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
)

func slavePlant() *Plant { return newPlant(settings.Assume(Settings()).As(settings.Slave)) }

func TestALiveFeederCannotBeEarthed(t *testing.T) {
	p := slavePlant()
	earthing := point.Point{Feedback: feeder1Earthing}
	fixture.Equal(t, p.interlock(earthing, closed), false)
	p.set(feeder1Breaker, open, time.Now())
	fixture.Equal(t, p.interlock(earthing, closed), true)
}

func TestAFaultTripsTheBreakerAndStopsTheCurrent(t *testing.T) {
	p := slavePlant()
	fixture.Must(t, p.Fault(time.Now()))
	p.flow(time.Now())
	fixture.Equal(t, p.value(feeder1Breaker), open)
	fixture.Equal(t, p.value(feeder1Current), 0)
}

func TestADeadFeederHasNoFault(t *testing.T) {
	p := slavePlant()
	p.set(feeder1Breaker, open, time.Now())
	fixture.Refused(t, p.Fault(time.Now()), "not live")
}

func TestAFaultNeedsARunningSubstation(t *testing.T) {
	var h Host
	fixture.Refused(t, h.AtStation(Station.Fault), "only the demo substation")
}
