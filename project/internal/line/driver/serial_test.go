package driver

import (
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/traffic/recorder"
	"probe101/project/internal/traffic/session"
)

func TestStationsBehindOneLinkShareItsAddress(t *testing.T) {
	s := settings.Default()
	s.Stations = "1:2; 3:30,31"
	fixture.Equal(t, Links(settings.Assume(s).StationsWith(s.List(nil))), []ft12.Address{1, 3})
}

func TestWhatAScriptSentIsStoredWhenItReturns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := settings.Default()
		plan := settings.Assume(s)
		r, err := recorder.Start(session.Source{Store: fixture.Store(t), Plan: plan}, "", s, time.Now())
		fixture.Must(t, err)
		l, err := OpenSerial(plan, Options{Virtual: Virtual{Cable: line.NewCable(plan.CharTime()).End(0)}})
		fixture.Must(t, err)

		poll := fixture.Octets(t, fixture.Poll)
		fixture.Must(t, l.RunScript(t.Context(), r, func(script *link.Script) { script.Send(poll) }))
		fixture.Equal(t, r.Session().Entry(0).Frame.Raw, poll)
	})
}
