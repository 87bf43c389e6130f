package slave

import (
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
	"probe101/engine/internal/iec103"
	"probe101/engine/internal/protocol"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

// firstClassOnly answers each poll of a script from class 1, since a relay always has measurands for class 2.
type firstClassOnly struct{ *Slave }

func (s firstClassOnly) Take(address protocol.LinkID, _ link.Class, now time.Time) *link.Message {
	return s.Slave.Take(address, link.Class1, now)
}

const (
	identity   = "02 50524F4245313031 53494D31"
	untilTags  = "offer; < order/1; > RECORD; < order/2; > TAGS?; < order/16;"
	untilValue = untilTags + "> TAGS; > end/38; < ack/68; > CHANNEL; < order/8;"
	untilEnd   = untilValue + "> SAMPLES; > end/35; < ack/66; > end/32;"
	readyAgain = "> LIST/1; < order/1; > RECORD"
)

var relayDialogues = map[string]string{
	"reset FCB keeps events": "begin; reset; > 05 81 03 01 A0 02" + identity + "; > 02 81 01 01 A0 54 02 0000 0100 NOW 00",
	"reset CU drops them":    "begin; reset; empty; > 05 81 04 01 A0 03" + identity,
	"a fault counts its time": `begin; + 42ms; trip
		> 02 81 01 01 A0 54 02 0000 0100 NOW 00; > 02 81 01 01 A0 44 02 2A00 0100 32CF1A09 00`,
	"interrogation": `< 07 81 09 01 FF 00 05
		> 01 81 09 01 A0 10 02 NOW 05; > 02 81 09 01 A0 54 01 0000 0000 NOW 05; > 08 81 0A 01 FF 00 05; > LIST/0`,
	"a new interrogation drops the old": `< 07 81 09 01 FF 00 05; > 01 81 09 01 A0 10 02 NOW 05; < 07 81 09 01 FF 00 06
		> 01 81 09 01 A0 10 02 NOW 06; > 02 81 09 01 A0 54 01 0000 0000 NOW 06; > 08 81 0A 01 FF 00 06; > LIST/0`,
	"clock":                 "< 06 81 08 01 FF 00 08CF1A0B0E031A; > 06 81 08 01 FF 00 08CF1A0B0E031A",
	"command":               "< 14 81 14 01 A0 10 01 2A; > 01 81 14 01 A0 10 01 NOW 2A; > 01 81 0C 01 A0 10 01 NOW 00",
	"command without a row": "< 14 81 14 01 A0 11 02 2B; > 01 81 15 01 A0 11 02 NOW 2B",
	"command with state 3":  "< 14 81 14 01 A0 10 03 2C; > 01 81 15 01 A0 10 03 NOW 2C",
	"another relay's":       "< 14 81 14 02 A0 10 01 2A",
	"generic write":         "< 0A 81 28 01 FE F8 09 01 0301 01 030101 05; > 0A 81 29 01 FE F8 09 00",
	"unknown type":          "< 2C 81 01 01 A0 10 0102",

	"list":                    "offer; < order/24; > LIST/1",
	"upload that is released": untilEnd + "< ack/64; > LIST/0; < order/1; > end/34",
	"upload that is not":      untilEnd + "< ack/65;" + readyAgain,
	"release before the end":  untilValue + "< ack/64;" + readyAgain,
	"record aborted":          untilValue + "< order/3; > end/33; < ack/65;" + readyAgain,
	"tags aborted":            untilTags + "< order/17; > end/39; < ack/69; > CHANNEL",
	"channel aborted":         untilValue + "< order/9; > end/36; < ack/67; > end/32; < ack/65;" + readyAgain,
	"an event goes between":   untilValue + "> SAMPLES; begin; > 02 81 01 01 A0 54 02 0000 0800 NOW 00; > end/35",
	"samples lost on demand":  "lose;" + untilValue + "> end/35",
	"abort on demand":         "abort;" + untilValue + "> SAMPLES; > end/35; < ack/66; > end/34; < ack/65;" + readyAgain,
}

func newRelay() *Slave {
	cfg := testConfig()
	cfg.Protocol = iec103.Descriptor
	cfg.Profile = iec103.Descriptor.FixedSizes
	return New(cfg, bench.RelayPoints(), bench.Start)
}

func relayActions(t *testing.T, s *Slave) bench.Actions {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	raise := func(information uint8) func(time.Time) {
		key := point.KeyOf(1, asdu.RelayAddress(160, information, 0), asdu.FaultEvent)
		return func(now time.Time) { must(s.Set(key, State{Value: 2}, now)) }
	}
	sections := [][]byte{bench.Hex(bench.RelayWords.Replace("RECORD TAGS CHANNEL SAMPLES")), bench.Hex(bench.RelayWords.Replace("LIST/1"))}
	return bench.Actions{
		"begin": raise(84),
		"trip":  raise(68),
		"empty": func(now time.Time) { s.Notify(1, protocol.BufferReset, now) },
		"lose":  func(time.Time) { s.Faults.LoseSamples = true },
		"abort": func(time.Time) { s.Faults.AbortUploads = true },
		"offer": func(now time.Time) { must(s.Offer(transfer.RecordFile(sections), false, now)) },
	}
}

func TestDialoguesOfARelay(t *testing.T) {
	for name, script := range relayDialogues {
		t.Run(name, func(t *testing.T) {
			s := newRelay()
			script = "> 05 81 06 01 A0 05" + identity + ";" + script + "\n> -"
			bench.PlayASDUs(t, firstClassOnly{s}, relayActions(t, s), bench.RelayWords.Replace(script))
		})
	}
}

func TestARelayGivesMeasurandsToAClass2Poll(t *testing.T) {
	got := bench.Text(newRelay().Take(1, link.Class2, bench.Start).ASDU)
	if got != "09 01 02 01 A0 94 58 35" { // 1707, the rated value at the factor 2.4
		t.Error(got)
	}
}

func FuzzRequestsToARelay(f *testing.F) {
	for _, seed := range []string{"order/1", "order/8", "14 81 14 01 A0 10 01 2A", "15 81 2A 01 FE F1 01 01 0200 01"} {
		f.Add(bench.Hex(bench.RelayWords.Replace("order/1")), bench.Hex(bench.RelayWords.Replace(seed)))
	}
	f.Fuzz(func(t *testing.T, first, second []byte) {
		s := newRelay()
		s.cfg.GenericServices = true
		relayActions(t, s)["offer"](bench.Start)
		s.Deliver(1, first, bench.Start)
		s.Deliver(1, second, bench.Start)
		for m := s.Take(1, link.Class1, bench.Start); m != nil; m = s.Take(1, link.Class1, bench.Start) {
			if _, err := s.cfg.Profile.Decode(m.ASDU); err != nil {
				t.Errorf("% X: %v", m.ASDU, err)
			}
		}
	})
}
