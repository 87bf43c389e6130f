package slave

import (
	"testing"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
	"probe101/engine/internal/protocol"
	"probe101/engine/point"
)

func TestMaxASDUOutranksTheFrameLength(t *testing.T) {
	cfg := testConfig()
	cfg.MaxLength = 255
	cfg.MaxASDU = 24 // the header and two events

	s := New(cfg, bench.Points(), bench.Start)
	if err := s.Burst(point.KeyOf(1, 1001, asdu.SinglePoint), 10, bench.Start); err != nil {
		t.Fatal(err)
	}

	longest := 0
	for s.Demand(1)&protocol.HasClass1 != 0 {
		m := s.Take(1, protocol.Class1, bench.Start)
		longest = max(longest, len(m.ASDU))
	}
	if longest != cfg.MaxASDU {
		t.Errorf("the longest ASDU has %d octets", longest)
	}
}
