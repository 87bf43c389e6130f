package master

import (
	"testing"

	"probe101/engine/internal/bench"
)

func TestMaxASDUOutranksTheFrameLength(t *testing.T) {
	cfg := testConfig()
	cfg.MaxLength = 255
	cfg.MaxASDU = 20

	var last Report
	m := New(cfg)
	m.Start(cfg.Stations[0], Raw{Octets: make([]byte, 21)}, bench.Start, func(r Report) { last = r })
	if last.Outcome != NotSent || last.Detail != "give 1 to 20 octets" {
		t.Errorf("%s: %s", last.Outcome, last.Detail)
	}
}
