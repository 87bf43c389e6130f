package cli

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"
)

func withEarthFault(t *testing.T) {
	data, err := os.ReadFile("../../engine/record/testdata/earth-fault.bin")
	must(t, err)
	workplace(t, "fault.bin", string(data))
}

func TestTheEarthFaultIsL1ToEarthFromItsTriggerOn(t *testing.T) {
	withEarthFault(t)
	output := expect(t, "record fault.bin --json", 0, `"fault":{"phases":["L1"],"earth":true,"start_ms":0,"current":31`)
	if !strings.Contains(output, "lacks the current of L3") || strings.Contains(output, "end_ms") {
		t.Error(output)
	}
	expect(t, "record fault.bin", 0, "L1 to earth, 3.2 kA, for at least")
	expect(t, "record fault.bin --reactance 0.4 --earth-factor 0.7", 0, "km (estimate)")
}

func TestAtGivesThePhasorsOfTheCycleBefore(t *testing.T) {
	withEarthFault(t)
	var l waveformLine
	must(t, json.Unmarshal([]byte(expect(t, "record fault.bin --json --at -20", 0, `"phasors"`)), &l))
	load := l.Phasors[0]
	if load.Name != "IL1" || math.Abs(*load.RMS-198) > 0.5 || math.Abs(*load.Angle+30) > 0.2 {
		t.Errorf("%s is %g A at %g°", load.Name, *load.RMS, *load.Angle)
	}
}

func TestTheAnalysisRefusesWhatItCannotDo(t *testing.T) {
	withEarthFault(t)
	expect(t, "record fault.bin --at -95", 2, "no whole cycle before -95 ms")
	expect(t, "record fault.bin --at NaN", 2, "no whole cycle")
	expect(t, "record fault.bin --earth-angle 5", 2, "--reactance")
	expect(t, "record fault.bin --bay 2", 2, "from 1 to 1")
	expect(t, "record fault.bin --reactance 0.4", 2, "--earth-factor")
	expect(t, "record fault.bin --reactance -1 --earth-factor 1", 2, "from 0.001 to 10")
}
