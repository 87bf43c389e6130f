package slave

import (
	"testing"
	"time"
	_ "time/tzdata"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

// playWith runs a script after the ends of initialization. "one" and "two" toggle point 1 of that common address.
func playWith(t *testing.T, cfg Config, script string, more ...point.Point) {
	t.Helper()
	s := New(cfg, bench.Points(more...), bench.Start)
	for s.Take(1, link.Class2, bench.Start) != nil {
		continue
	}
	toggle := func(ca asdu.CA) func(time.Time) {
		return func(now time.Time) {
			if err := s.Burst(point.KeyOf(ca, 1, asdu.SinglePoint), 1, now); err != nil {
				t.Fatal(err)
			}
		}
	}
	bench.PlayASDUs(t, s, bench.Actions{"one": toggle(1), "two": toggle(2)}, words.Replace(script+"; > -"))
}

func TestALinkResetKeepsTheAnswersToAnExecute(t *testing.T) {
	const feedback = "> 1F 01 0B 01 B90B 02 NOW;"
	for name, script := range map[string]string{
		"while they wait":            "< exec/6; reset; > exec/7;" + feedback + "> exec/10",
		"with the confirmation lost": "< exec/6; lost; > exec/7; reset; > exec/7;" + feedback + "> exec/10",
		"with the termination lost":  "< exec/6; > exec/7;" + feedback + "lost; > exec/10; reset; > exec/10",
		"and to a freeze":            "< freeze/6; > freeze/7; down; up; > freeze/10",
	} {
		t.Run(name, func(t *testing.T) { playWith(t, testConfig(), selected+script) })
	}
}

func TestAResetOfOneCommonAddressLeavesItsNeighbourAlone(t *testing.T) {
	cfg := testConfig()
	cfg.Stations[0].CAs = []asdu.CA{1, 2}
	points := []point.Point{{CA: 1, IOA: 1, Type: 1}, {CA: 2, IOA: 1, Type: 1}}
	for name, script := range map[string]string{
		"general": `< 64 01 06 02 0000 14; < 68 01 06 01 0000 AA55; < 69 01 06 01 0000 01
			> 69 01 07 01 0000 01; > 46 01 04 01 0000 02; > 64 01 07 02 0000 14; > 01 01 14 02 0100 00; > 64 01 0A 02 0000 14`,
		"of the event buffer": "one; two; one; < 69 01 06 01 0000 02; > 01 01 03 02 0100 01; > 69 01 07 01 0000 02",
		"with its frame lost": "two; lost; > 01 01 03 02 0100 01; < 69 01 06 01 0000 02; > 01 01 03 02 0100 01; > 69 01 07 01 0000 02",
	} {
		t.Run(name, func(t *testing.T) { playWith(t, cfg, script, points...) })
	}
}

func TestSetPointsCanBeLeftUnterminated(t *testing.T) {
	cfg := testConfig()
	cfg.UnterminatedSetPoints = true
	playWith(t, cfg, `< 32 01 06 01 D517 0000AC41 00; > 32 01 07 01 D517 0000AC41 00; > 0D 01 03 01 A10F 0000AC41 00
		< 2F 01 86 01 7217 02; > 2F 01 87 01 7217 02; > 2F 01 8A 01 7217 02`)
}

func TestTimeTagsCanHoldTheWeekdayAndSummerTime(t *testing.T) {
	cfg := testConfig()
	cfg.Weekday = true
	cfg.SummerTime = true
	cfg.Stations[0].Zone, _ = time.LoadLocation("Australia/Sydney") // Saturday, 20:26, in summer
	playWith(t, cfg, "one; > 1E 01 03 01 0100 01 08CF1A94CE031A", point.Point{IOA: 1, Type: 30})
}

func TestEachNewHourIsAnnouncedAheadOfItsFirstEvent(t *testing.T) {
	cfg := testConfig()
	cfg.AnnounceHour = true
	playWith(t, cfg, `one; one; + 1h; one
		> 67 01 03 01 0000 NOW; > 02 02 03 01 0100 01 08CF1A 0100 00 08CF1A
		> 67 01 03 01 0000 08CF1A0A0E031A; > 02 01 03 01 0100 01 08CF1A`, point.Point{IOA: 1, Type: 2})
}

func TestNoFrameIsLongerThanTheMaximum(t *testing.T) {
	const length = 40
	cfg := testConfig()
	cfg.MaxLength = length
	var points []point.Point
	for ioa := range asdu.IOA(100) {
		points = append(points, point.Point{IOA: 1 + ioa, Type: 30}, point.Point{IOA: 201 + 2*ioa, Type: 13})
	}
	s := New(cfg, point.NewList(points, 1, point.AddressFormat{}), bench.Start)
	for ioa := range asdu.IOA(10) {
		file := transfer.File{Entry: transfer.Entry{Name: transfer.Name{CA: 1, IOA: 30000 + ioa, NOF: 1}}, Sections: [][]byte{make([]byte, 500)}}
		if err := s.Offer(file, false, bench.Start); err != nil {
			t.Fatal(err)
		}
	}
	if err := s.Burst(point.KeyOf(1, 1, 30), 50, bench.Start); err != nil {
		t.Fatal(err)
	}

	objects := map[asdu.Type]int{}
	segments := 0
	for _, request := range []string{"64 01 06 01 0000 14", "7A 01 05 01 0000 0000 00 00", "SELECT", "CALL", "FETCH"} {
		s.Deliver(1, bench.Hex(words.Replace(request)), bench.Start)
		for m := s.Take(1, link.Class2, bench.Start); m != nil; m = s.Take(1, link.Class2, bench.Start) {
			if 2+len(m.ASDU) > length {
				t.Fatalf("L is %d in % X", 2+len(m.ASDU), m.ASDU)
			}
			a, _ := cfg.Profile.Decode(m.ASDU)
			objects[a.Type] += len(a.Objects)
			segments += len(a.First().Data)
		}
	}
	if objects[30] != 50 || objects[1] != 100 || objects[13] != 100 || objects[asdu.Directory] != 10 || segments != 500 {
		t.Errorf("%v, and %d octets of the file", objects, segments)
	}
}
