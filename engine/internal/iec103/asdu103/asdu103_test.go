package asdu103

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

func octetsOf(text string) []byte {
	octets, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	return octets
}

// examples have one ASDU of each type, and a part of its description.
var examples = map[string]string{
	"01 81 01 01 A0 10 02 10271E0C 00":                           "160/16 Auto-recloser active = ON, at 12:30:10.000",
	"01 81 01 01 20 10 02 10271E0C 00":                           "32/16 = ON",
	"02 81 01 01 A0 44 02 2A00 0700 10271E0C 00":                 "General trip = ON, at 12:30:10.000, 42 ms into fault 7",
	"02 81 01 01 A0 44 02 FFFF 0700 10271E0C 00":                 "at least 65535 ms",
	"03 02 02 01 A0 91 9033 F97F":                                "40.28 % of full scale; 160/145/2 Voltage L1-L2 = 99.98 % of full scale, overflow",
	"04 81 01 01 A0 49 00005040 2D00 0700 10271E0C":              "3.25 Ω, at 12:30:10.000, 45 ms into fault 7",
	"05 81 04 01 C2 03 03 535A4E4152492020 30313031":             "SZNARI, software 0101, with generic services",
	"06 81 08 01 00 00 75C2320907060E":                           "2014-06-07T09:50:49.781",
	"07 81 09 01 FF 00 05":                                       "scan 5",
	"08 81 0A 01 FF 00 05":                                       "End of interrogation",
	"09 01 02 01 A0 94 5835":                                     "Current L1 = 41.67 % of full scale",
	"0A 81 2A 01 FE F4 01 01 0301 01 070401 0000A441":            "3.1 value = 20.5",
	"0A 81 28 01 FE F8 01 01 0301 01 030201 F401":                "write, RII 1, 3.1 value = 500",
	"0B 81 2A 01 FE F3 01 0301 01 0A 010102 4869":                "3.1 description = Hi",
	"14 81 14 01 A0 10 01 0A":                                    "Auto-recloser active = OFF, RII 10",
	"15 81 2A 01 FE F4 01 01 0301 01":                            "one entry, RII 1, 3.1 value",
	"17 01 1F 01 A0 00 0700 01 3C03220E180C1A":                   "fault 7 at 2026-12-24T14:34:00.828, trip",
	"18 81 1F 01 A0 00 01 01 0700 00":                            "fault 7, select the fault",
	"19 81 1F 01 A0 00 40 01 0700 00":                            "may be deleted",
	"1A 81 1F 01 A0 00 00 01 0700 0700 03 3C00 E803 2803220E":    "channels: 3; samples of each: 60, 1000 µs apart, from 14:34:00.808",
	"1B 81 1F 01 A0 00 00 01 0700 01 00001644 0000803F 0000803C": "(IL1), ratio 600 to 1, RFA 0.015625",
	"1C 81 1F 01 A0 00 00 00 0700":                               "Tags ready",
	"1D 81 1F 01 A0 00 0700 01 1400 A0 54 02":                    "at sample 20: 160/84 = ON",
	"1E 81 1F 01 A0 00 00 01 0700 01 02 1900 0002 00FE":          "samples 25 to 26",
	"1F 81 1F 01 A0 00 23 01 0700 01":                            "end of the channel",
	"CD 81 01 01 A0 01 39300000 10271E0C":                        "160/1 = 12345",
	"2C 81 01 01 A0 10 0102":                                     "Private type 44, spontaneous, CA 1: 160/16, 01 02",
}

func describe(octets []byte) (string, error) {
	var a asdu.ASDU
	err := Decode(&a, octets, false)
	if a.Original == nil {
		return "", err
	}
	return a.Original.Description(point.NewList(nil, 1, point.RelayAddresses())).String(), err
}

func TestEachTypeIsDescribedAndWrittenBack(t *testing.T) {
	for text, want := range examples {
		octets := octetsOf(text)
		got, _ := describe(octets)
		if !strings.Contains(got, want) {
			t.Errorf("%s: %s", text, got)
		}
		if u, _ := Parse(octets); !bytes.Equal(u.Octets(), octets) {
			t.Errorf("%s was written as % X", text, u.Octets())
		}
	}
}

func TestAnASDUThatIsCutShortOrTooLongIsAnError(t *testing.T) {
	for text := range examples {
		octets := octetsOf(text)
		if u, _ := Parse(octets); u.Type.IsPrivate() { // another maker may give it any length
			continue
		}
		if _, err := Parse(append(octets, 0)); err == nil {
			t.Errorf("%s passed with one more octet", text)
		}
		for size := range len(octets) {
			if u, err := Parse(octets[:size]); err == nil && !u.Lacks {
				t.Errorf("%s passed with %d octets", text, size)
			}
		}
	}
}

// holds tries all that is done with octets from a line. What was read must read the same after it is written.
func holds(t *testing.T, octets []byte) {
	t.Helper()
	_, _ = describe(octets)
	Profile.Codec.Fields(nil, octets, 0, nil)

	u, err := Parse(octets)
	if len(octets) >= headerSize && !json.Valid(u.AppendJSON(nil)) {
		t.Fatalf("% X gives %s", octets, u.AppendJSON(nil))
	}
	if err != nil {
		return
	}
	again, err := Parse(u.Octets())
	if err != nil || !bytes.Equal(again.Octets(), u.Octets()) {
		t.Fatalf("% X was written as % X: %v", octets, u.Octets(), err)
	}
}

func TestDamagedASDUs(t *testing.T) {
	for text := range examples {
		random := rand.New(rand.NewPCG(103, uint64(len(text))))
		for range 300 {
			octets := octetsOf(text)
			for range 1 + random.IntN(3) {
				octets[random.IntN(len(octets))] = byte(random.Uint32())
			}
			holds(t, octets)
		}
	}
}

func FuzzRelayASDU(f *testing.F) {
	for text := range examples {
		f.Add(octetsOf(text))
	}
	f.Fuzz(holds)
}
