package cli

import (
	"io"
	"os"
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
		"decode --lang fr":                          "the languages are [de en es ru zh]",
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
		expect(t, "report job.p101 -o report.html", 0, "")
		page, err := os.ReadFile("report.html")
		must(t, err)
		if !strings.Contains(string(page), "L1 to earth, 2.5 kA, for 120 ms.") {
			t.Error("the report does not say what the fault was")
		}
	})
}

func TestAnImportSpoilsNothingThatIsThere(t *testing.T) {
	const header = "ioa,type,name,scale,offset\n"
	workplace(t, "own.csv", header+"100,11,Own,2,50\n", "other.csv", header+"100,11,Other,,\n", "bad.csv", header+"1,frog,,,\n", "new.csv", header+"100,11,,1,0\n")
	const into = " --project job.p101"
	expect(t, "points import own.csv"+into, 0, "has 1")
	expect(t, "points import other.csv --ca 5"+into, 0, "has 2")
	expect(t, "points import bad.csv --replace --skip-bad"+into, 2, "nothing was imported")
	expect(t, "points import new.csv"+into, 0, "has 2")
	expect(t, "points export -o -1.csv"+into, 0, "")
	if list := expect(t, "points show ./-1.csv --json", 0, "Own"); strings.Contains(list, "50") || !strings.Contains(list, `"ca":5`) {
		t.Error(list)
	}
}

func TestLostOutputIsAFailure(t *testing.T) {
	workplace(t)
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	must(t, err)
	defer func() { _ = full.Close() }()
	if code := Run([]string{"settings"}, Environment{Context: t.Context(), Out: full, Err: io.Discard}); code != exitFailed {
		t.Errorf("exit %d", code)
	}
}

func TestOnlyTheReportTakesTheLanguage(t *testing.T) {
	workplace(t)
	synctest.Test(t, func(t *testing.T) {
		expect(t, "master interrogate --lang de --port demo --project job.p101", 0, "Single point")
		expect(t, "report job.p101 --lang de -o de.html", 0, "")
		expectFile(t, "de.html", "Prüfbericht")
		expect(t, "report job.p101 -o en.html", 0, "")
		expectFile(t, "en.html", "test report")
	})
}
