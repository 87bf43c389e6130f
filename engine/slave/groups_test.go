package slave

import (
	"testing"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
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
