package slave

import (
	"testing"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
	"probe101/engine/internal/protocol"
	"probe101/engine/point"
)

func TestOneGroupsOverflowDoesNotShowInAnother(t *testing.T) {
	cfg := testConfig()
	cfg.IEC104 = true
	cfg.Profile = asdu.Profile104
	cfg.OverflowIOA = 9
	s := New(cfg, point.NewList([]point.Point{{CA: 1, IOA: 9, Type: asdu.SinglePoint}}, 1, point.AddressFormat{}), bench.Start)
	gone := s.station(1)
	healthy := s.newGroup(2)
	gone.signalOverflow(true)

	for st, want := range map[*station]float64{gone: 1, healthy: 0} {
		sec := st.sectors[0]
		octets, _ := sec.newWalk(asdu.ASDU{Cause: asdu.Interrogated}, func(*cell) bool { return true }).next()
		answer, err := cfg.Profile.Decode(octets)
		if err != nil || len(answer.Objects) != 1 || answer.First().Value != want {
			t.Errorf("%v: %v, want the value %g", err, answer.Objects, want)
		}
	}
}

// twoClients is a station of IEC 104 with a breaker, and a link to each of two redundancy groups.
func twoClients() *Slave {
	cfg := testConfig()
	cfg.IEC104 = true
	cfg.Profile = asdu.Profile104
	cfg.NoEndOfInit = true
	cfg.Buffer = 2

	points := []point.Point{{CA: 1, IOA: 1, Type: asdu.SinglePoint}, {CA: 1, IOA: 6, Type: asdu.DoubleCommand, Select: true}}
	s := New(cfg, point.NewList(points, 1, point.AddressFormat{}), bench.Start)
	s.Notify(1, protocol.Up, bench.Start)
	s.Notify(2, protocol.Up, bench.Start)
	return s
}

func TestASelectionReservesItsPointAgainstAnotherClient(t *testing.T) {
	s := twoClients()
	for _, step := range []struct {
		client  protocol.LinkID
		dco     string
		refused bool
	}{
		{1, "82", false},
		{2, "81", true},
		{2, "01", true},
		{1, "02", false},
		{2, "81", false},
	} {
		s.Deliver(step.client, bench.Hex("2E 01 06 00 0100 060000"+step.dco), bench.Start)
		answer, err := asdu.Profile104.Decode(s.Take(step.client, protocol.Class2, bench.Start).ASDU)
		if err != nil || answer.Negative != step.refused {
			t.Errorf("%+v: %+v, %v", step, answer, err)
		}
	}
}

func TestAClientThatHasGoneDoesNotHoldAReplayUp(t *testing.T) {
	s := twoClients()
	s.Notify(2, protocol.Down, bench.Start)

	for range 5 {
		s.Replay(asdu.New(asdu.SinglePoint, asdu.Spontaneous, 1, asdu.Object{IOA: 1}), bench.Start)
		m := s.Take(1, protocol.Class2, bench.Start)
		if !s.Replayed().Waiting {
			t.Error("an event that is not acknowledged does not wait")
		}
		m.Done(protocol.Delivered, bench.Start)
	}

	if got := s.Replayed(); got != (Progress{Room: 2, Confirmed: 5}) {
		t.Errorf("%+v", got)
	}
}
