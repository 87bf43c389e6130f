package cli

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

func analysed(t *testing.T, file string) (l waveformLine) {
	t.Helper()
	must(t, json.NewDecoder(strings.NewReader(says(t, "record --json "+file, 0))).Decode(&l))
	return l
}

func TestRecordsThatWereMisread(t *testing.T) {
	const plain = "L1 to earth, 4.1 kA, for 80 ms."
	tripped := func(after, stopped string) string {
		return plain + " Protection tripped after " + after + " ms, and the current stopped " + stopped + " ms later."
	}

	amongFieldCases(t)
	for name, want := range map[string][2]string{
		"01-neutral-only":         {"fault", "to earth, 6.0 A, for 140 ms. Protection tripped after 90 ms, and the current stopped 50 ms later."},
		"02-trip-without-rise":    {"unclear", "The protection tripped at 0 ms (Trip), at 450 A."},
		"03-high-resistance":      {"unclear", "does not tell whether that is a fault."},
		"04-fault-as-inrush":      {"fault", "L3 to earth, 4.4 kA, for 66 ms."},
		"05-remote-currents":      {"fault", "L1 to earth, 3.1 kA, for 80 ms. Protection tripped after 20 ms, and the current stopped 60 ms later."},
		"06-computed-currents":    {"none", "took the current from 800 A to 450 A."},
		"07-idle-input":           {"unclear", "No fault current flowed in this bay: the cause lies elsewhere, or this end feeds none."},
		"08-element-as-trip":      {"fault", tripped("30", "50")},
		"09-element-as-trip-ru":   {"fault", tripped("30", "50")},
		"10-trip-hidden":          {"fault", tripped("30", "50")},
		"11-normal-state":         {"fault", tripped("40", "40")},
		"12-saturation":           {"fault", "A fault in unknown phases, over 15.0 kA, for 101 ms. Protection tripped after 31 ms, and the current stopped 70 ms later."},
		"13-earth-missed":         {"fault", "L2 and L3 to earth, 3.7 kA, for 80 ms. Protection tripped after 30 ms, and the current stopped 50 ms later."},
		"14-motor-as-earth-fault": {"unclear", "does not tell whether that is a fault."},
		"15-inrush-on-load":       {"none", "looks like a transformer's inrush."},
		"16-false-return":         {"fault", "L1 to earth, 781 A, for 60 ms. Protection tripped after 20 ms, and the current stopped 40 ms later."},
		"17-false-reclosure":      {"fault", "for 80 ms. The fault came back after 380 ms. Fault 2, at 460 ms: L1 to earth, 400 A, for 80 ms."},
		"18-second-fault":         {"fault", "for 60 ms. Fault 2, at 300 ms: L1 to L2, 7.2 kA, for 70 ms. Protection tripped after 15 ms, and the current stopped 55 ms later."},
		"19-false-clip":           {"fault", "L1 to earth, 4.0 kA, for 87 ms."},
		"20-bad-date":             {"fault", plain},
		"21-names-ILA":            {"fault", plain},
		"22-names-joined":         {"fault", plain},
		"23-unit-pair":            {"fault", plain},
		"24-rows-missing":         {"unclear", "The record shows a load of 707 A. Not every phase's current is recognised."},
	} {
		if l := analysed(t, name+".cfg"); l.Verdict != want[0] || !strings.HasSuffix(l.Summary, want[1]) {
			t.Errorf("%s: %s: %s", name, l.Verdict, l.Summary)
		}
	}

	says(t, "record 20-bad-date.cfg", 0, "date is not known")
	says(t, "record 23-unit-pair.cfg --json", 0, `"lowest_voltage":`)
	says(t, "record 24-rows-missing.cfg --json", 0, `"samples":200`)
	says(t, "record 25-wider-samples.cfg", 2, "samples of 32 bits, and the CFG says 16")

	l := analysed(t, "18-second-fault.cfg")
	if len(l.Faults) != 2 || l.Fault.Trip != nil || *l.Faults[1].Trip != 315 || l.Faults[1].Signal != "Trip" {
		t.Errorf("%+v", l)
	}
}

func TestTheRelaysOwnVerdictStandsBesideOurs(t *testing.T) {
	amongFieldCases(t)
	for header, differs := range map[string]bool{
		"EVENT = AG T": false, "Fault type: L1-E": false, "Relay 7 of bay C": false,
		"EVENT = BC": true, "Вид КЗ: ВС0": true, "<name>故障相别</name><value>CN</value>": true,
	} {
		must(t, os.WriteFile("10-trip-hidden.hdr", []byte(header+"\r\n"), 0o600))
		says(t, "record 10-trip-hidden.cfg -o whole.cff", 0)
		for _, file := range []string{"10-trip-hidden.cfg", "whole.cff"} {
			if l := analysed(t, file); l.Header != header || strings.Contains(strings.Join(l.Limits, ""), "differs") != differs {
				t.Errorf("%s in %s: %q, %v", header, file, l.Header, l.Limits)
			}
		}
	}
}

func TestARecordIsWrittenWithItsZoneAndNeverCalledUTC(t *testing.T) {
	amongFieldCases(t)
	says(t, "record 10-trip-hidden.cfg -o unknown.cff", 0)
	expectFile(t, "unknown.cff", "\r\nx,x\r\n")
	says(t, "record 10-trip-hidden.cfg --zone Asia/Kolkata -o known.cff", 0)
	expectFile(t, "known.cff", "\r\n+5h30,+5h30\r\n")
}
