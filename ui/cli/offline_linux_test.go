package cli

import (
	"strings"
	"testing"
	"testing/synctest"
)

func TestDecodeReadsHexAsPeoplePasteIt(t *testing.T) {
	workplace(t)
	_, want := runWith(t.Context(), "10 5B 01 5C 16", "decode --json")
	for _, hex := range []string{"105b015c16", "0x10, 0x5B, 0x01, 0x5C, 0x16", "10H 5BH 01H 5CH 16H"} {
		if code, got := runWith(t.Context(), hex, "decode --json"); code != 0 || got != want || !strings.Contains(got, `"fcv":`) {
			t.Errorf("%s: exit %d: %s", hex, code, got)
		}
	}
}

func TestWrongUseIsExplained(t *testing.T) {
	workplace(t, "bad.csv", "ioa,type\n1,1\n2,frog\n", "text.p101", "hello")
	for line, part := range map[string]string{
		"frobnicate":                                "neither a command",
		"master":                                    "interrogate",
		"master interrogate":                        "--port",
		"decode --ioa-size 4":                       "ioa-size",
		"decode missing.log":                        "missing.log",
		"points show bad.csv":                       "frog",
		"export text.p101 -o a.csv":                 "not a Probe101 project",
		"check --clock --port demo":                 "--yes",
		"master send 2D010601881381 --port demo":    "--yes",
		"master counters freeze --port demo":        "--yes",
		"master delete 30000 --port demo":           "--yes",
		"points import bad.csv --project fine.p101": "row 3",
	} {
		expect(t, line, 2, part)
	}
}

func TestTheDemoFromTourToReport(t *testing.T) {
	workplace(t)
	synctest.Test(t, func(t *testing.T) {
		expect(t, "demo", 0, "Feeder")
		const on = " --port demo --project job.p101"
		expect(t, "detect"+on, 0, "9600")
		expect(t, "check"+on, 0, "0 fail")
		expect(t, "check --balanced"+on, 0, "0 fail")
		expect(t, "master get 31001 --name 1041 -o fault.bin"+on, 0, "")
		expect(t, "record fault.bin -o fault.cfg", 0, "")
		expect(t, "record fault.cfg", 0, "IL1")
		expect(t, "sessions list --project job.p101", 0, "check")
		expect(t, "report job.p101 -o report.pdf", 0, "")
	})
}
