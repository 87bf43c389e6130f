package session

import (
	"testing"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
)

var breaker = point.Point{CA: 1, IOA: 3001, Type: asdu.DoublePoint, States: "OPEN/CLOSED"}

func newFeed() Feed {
	s := settings.Default()
	from := Source{Plan: settings.Assume(s), Points: []point.Point{breaker}}
	return Feed{Session: New(from, Info{Settings: s})}
}

func hearBreakerOpen(t *testing.T, f Feed) {
	t.Helper()
	f.See(new(fixture.Entry(t, trace.TX, fixture.Poll)), false)
	f.See(new(fixture.Entry(t, trace.RX, fixture.BreakerOpens)), false)
}

func breakerText(f Feed) string {
	row, _ := f.Session.Find(breaker.Key())
	return f.Session.StateText(row)
}

func TestAValueThatArrivesHoldsNow(t *testing.T) {
	f := newFeed()
	hearBreakerOpen(t, f)
	fixture.Equal(t, breakerText(f), "Now: OPEN, good")
}

func TestALostLinkMakesItsValuesOld(t *testing.T) {
	f := newFeed()
	hearBreakerOpen(t, f)
	f.LoseLink(master.Station{Link: 1})
	fixture.Contains(t, breakerText(f), "OLD since")
}

func TestASimulatedValueIsOldAfterADisconnect(t *testing.T) {
	f := newFeed()
	f.Simulated(breaker, asdu.Object{IOA: breaker.IOA, Value: 1})
	f.Disconnect()
	fixture.Contains(t, breakerText(f), "OLD since")
}

func TestASimulatorTakesNoValuesFromItsOwnFrames(t *testing.T) {
	f := newFeed()
	f.See(new(fixture.Entry(t, trace.RX, fixture.Poll)), true)
	f.See(new(fixture.Entry(t, trace.TX, fixture.BreakerOpens)), true)
	fixture.Equal(t, breakerText(f), "No value yet")
}
