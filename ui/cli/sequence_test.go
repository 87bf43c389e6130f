package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

const breakerList = "ioa,type,name,states,feedback\n3001,31,Breaker,OPEN/CLOSED,\n6001,46,Control,OPEN/CLOSE,3001\n"

func TestASequenceThatIsRefusedSendsNothing(t *testing.T) {
	workplace(t, "bad.seq", "interrogate\ncommand 46 6001 on\nexpekt 3001 on\n", "good.seq", "interrogate\ncommand 46 6001 on\n")
	var sent tape
	ours, _ := cable(t, &sent, io.Discard)
	expect(t, "run bad.seq --yes --port "+ours, 2, `line 3: "expekt" is no step; the nearest is "expect"`)
	expect(t, "run good.seq --port "+ours, 2, "Line 2: object 6001: ON")
	expect(t, "run good.seq --yes --junit no/such/folder.xml --port "+ours, 2, "folder")
	if octets := sent.played(); len(octets) > 0 {
		t.Errorf("sent % X", octets)
	}
}

func TestYesDoesNotAnswerAQuestion(t *testing.T) {
	workplace(t, "a.seq", "ask \"Clear?\"\ncommand 46 6003 close --select\n")
	synctest.Test(t, func(t *testing.T) {
		for input, want := range map[string]int{"": 1, "no\n": 1, "YES\r\n": 0} {
			code, output := runWith(t.Context(), input, "run a.seq --yes --keep-going --json --port demo")
			if code != want || strings.Contains(output, `"result":"skip"`) != (want == 1) {
				t.Errorf("%q: exit %d: %s", input, code, output)
			}
		}
	})
}

func TestARunGoesIntoItsProjectAndItsReport(t *testing.T) {
	workplace(t, "bay &1.seq", "refused command 46 6005 earth --select\nread 9\n")
	synctest.Test(t, func(t *testing.T) {
		const on = " --yes --port demo --project job.p101"
		args := append([]string{"run", "bay &1.seq"}, strings.Fields(on+" --junit run.xml")...)
		if code := Run(args, Environment{Context: t.Context(), Out: io.Discard, Err: io.Discard}); code != exitFailed {
			t.Errorf("exit %d", code)
		}
		expect(t, "master interrogate"+on, 0, "")
		expect(t, "master command 46 6003 close --select"+on, 0, "")
		expect(t, "compare job.p101 job.p101 --sessions 2,3 --report -o changes.csv --json", 1, `"change":"value","ca":1,"ioa":3003`)
		expect(t, "compare job.p101 job.p101", 1, "one and the same")
		expect(t, "report job.p101 -o report.html", 0, "")
	})

	expectFile(t, "run.xml", `<failure message="Refused: unknown object address`)
	expectFile(t, "changes.csv", "value,1,3003,Feeder 2 breaker Q0,OPEN,CLOSED")
	report := expectFile(t, "report.html", "bay &amp;1, run on")
	summary, _, _ := strings.Cut(report, "Point-to-point checkout")
	if strings.Contains(summary, "earthing") || !strings.Contains(summary, "Line 2") || !strings.Contains(report, "CA 1, 3003") {
		t.Error(report)
	}
}

func expectFile(t *testing.T, name, part string) string {
	t.Helper()
	content, err := os.ReadFile(name)
	must(t, err)
	if !strings.Contains(string(content), part) {
		t.Errorf("%s lacks %q:\n%s", name, part, content)
	}
	return string(content)
}

func TestAnUnknownOutcomeEndsARunThatIsToKeepGoing(t *testing.T) {
	workplace(t, "list.csv", breakerList, "a.seq", "command 46 6001 on\ncommand 46 6001 off\n")
	on := slave104(t, "--points list.csv --no-confirmation --no-termination")
	output := expect(t, "run a.seq --yes --keep-going --json --confirm-timeout 1s --project job.p101"+on, 3, `"uncertain":true`)
	expect(t, "export job.p101 --what commands -o sent.csv", 0, "Wrote 1 row to")
	if !strings.Contains(output, `"line":2,"step":"command 46 6001 off","result":"skip"`) {
		t.Error(output)
	}
}

func TestWithoutALinkEveryStepIsSkipped(t *testing.T) {
	workplace(t, "a.seq", "test\n")
	l := listen(t)
	must(t, l.Close())
	expect(t, "run a.seq --json --protocol 104 --port tcp://"+l.Addr().String(), 3, `"result":"skip"`)
}

func TestAMastersSequenceMeetsASlaves(t *testing.T) {
	workplace(t, "list.csv", breakerList,
		"slave.seq", "expect Control close --within 1m\nexpect Control open --within 1m\nset Breaker closed --quality IV\nexpect Control open --within 0s\n",
		"master.seq", "command 46 Control close --select\ncommand 46 Control open\nexpect Breaker closed --quality invalid --within 1m\n")
	a, b := cable(t, io.Discard, io.Discard)
	var slave sync.WaitGroup
	slave.Go(func() {
		expect(t, "run slave.seq --role slave --points list.csv --port "+a, 1, "3 pass, 1 fail")
	})
	expect(t, "run master.seq --yes --points list.csv --port "+b, 0, "3 pass")
	slave.Wait()
}

// lastValues reads JSON lines. answered has the points that came with cause 20.
func lastValues(t *testing.T, output string) (values map[point.Key]string, answered map[point.Key]bool) {
	values = map[point.Key]string{}
	answered = map[point.Key]bool{}
	for line := range strings.Lines(output) {
		var frame struct {
			ASDU struct {
				Type    asdu.Type
				Cause   asdu.Cause
				CA      asdu.CA
				Objects []struct {
					IOA     asdu.IOA
					Value   float64
					Quality []string
				}
			}
		}
		if json.Unmarshal([]byte(line), &frame) != nil || !frame.ASDU.Type.InInterrogation() {
			continue
		}
		for _, o := range frame.ASDU.Objects {
			key := point.KeyOf(frame.ASDU.CA, o.IOA, frame.ASDU.Type)
			values[key] = fmt.Sprint(o.Value, o.Quality)
			answered[key] = answered[key] || frame.ASDU.Cause == asdu.Interrogated
		}
	}
	return values, answered
}

// expectTwin learns job.p101, simulates the list, and interrogates that.
func expectTwin(t *testing.T) {
	expect(t, "export job.p101 -o frames.jsonl", 0, "")
	want, answered := lastValues(t, expectFile(t, "frames.jsonl", "objects"))
	notes := expect(t, "points learn --project job.p101 -o twin.csv", 0, "")
	if !strings.Contains(notes, "not interrogated to the end") {
		maps.DeleteFunc(want, func(k point.Key, _ string) bool { return !answered[k] })
	}

	on := slave104(t, "--points twin.csv")
	got, _ := lastValues(t, expect(t, "master interrogate --json --ca 65535"+on, 0, ""))
	if len(want) == 0 || !maps.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestALearntSlaveAnswersAsTheDemoDid(t *testing.T) {
	workplace(t, "a.seq", "interrogate\ncommand 46 6003 close --select\nwait 5s\n")
	synctest.Test(t, func(t *testing.T) { expect(t, "run a.seq --yes --port demo --project job.p101", 0, "") })
	expectTwin(t)
}

func TestALearntSlaveAnswersAsForeignStationsDid(t *testing.T) {
	captures, _ := filepath.Glob("../../../shared/captures/*.pcap*")
	const conversations = "../../engine/trace/testdata/conversations/"
	for _, path := range append(captures, conversations+"unbalanced.log", conversations+"balanced.log") {
		path, err := filepath.Abs(path)
		must(t, err)
		t.Run(filepath.Base(path), func(t *testing.T) {
			workplace(t)
			var sizes string
			if filepath.Base(path) == "balanced.log" {
				sizes = "--balanced --link-size 2 --cot-size 2 --ca-size 2 --ioa-size 3"
				expect(t, "sessions import --project wrong.p101 "+path, 0, strings.TrimPrefix(sizes, "--balanced "))
			}
			expect(t, "sessions import --project job.p101 "+path+" "+sizes, 0, "")
			expectTwin(t)
		})
	}
}

func TestAReplayOnASerialLineSendsTheStationsEvent(t *testing.T) {
	log, err := filepath.Abs("../../engine/trace/testdata/conversations/balanced.log")
	must(t, err)
	workplace(t, "a.seq", "expect 3001 on --within 1m\n")
	const sizes = " --balanced --link-size 2 --cot-size 2 --ca-size 2 --ioa-size 3"
	expect(t, "sessions import --project night.p101 "+log+sizes, 0, "")
	expect(t, "slave --replay night.p101 --speed 0 --port demo", 2, "speed")
	expect(t, "slave --replay night.p101 --ca 9 --port demo", 2, "keeps it")
	expect(t, "slave --speed 2 --port demo", 2, "--replay")

	a, b := cable(t, io.Discard, io.Discard)
	process(t, "slave --replay night.p101 --speed 10 --port "+a)
	expect(t, "run a.seq --port "+b+sizes, 0, "It is ON")
}
