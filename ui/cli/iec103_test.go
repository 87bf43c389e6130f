package cli

import (
	"encoding/json"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"probe101/engine/record"
	"probe101/engine/transfer"
	"probe101/project"
)

const relayList = `fun,inf,element,type,name,value,unit,rated,factor
160,16,,1,,2,,,
160,16,,20,,,,,
160,17,,1,,1,,,
32,5,,1,Breaker spring,2,,,
160,148,1,9,,600,A,600,2.4
160,148,2,9,,50,,,
`

// withRelayLog has a foreign master's dialogue as relay.log. Its header gives the right values.
func withRelayLog(t *testing.T) {
	log, err := os.ReadFile("../../engine/trace/testdata/conversations/relay-103.log")
	must(t, err)
	workplace(t, "relay.log", string(log), "relay.csv", relayList)
}

func TestARelaysLogIsToldFromAStationsAndDecoded(t *testing.T) {
	withRelayLog(t)
	expect(t, "detect --json --file relay.log", 0, `"protocol":103`)
	output := expect(t, "decode --json relay.log", 0, `"manufacturer":"NOBODY01"`)
	for _, part := range []string{
		`"cause":1,"ca":1,"fun":160,"inf":68`,
		`"point":"160/68"`, `"time":"14:34:00.848"`, `"relative_ms":20`, `"fault_number":7`,
		`"value":0.416748046875`, `"value":-0.29296875`, `"quality":["ER"]`, `"quality":["OV"]`,
		`"value":3.25`, `"time":"2026-12-24T14:34:00.828"`, `"cause":21`,
	} {
		if !strings.Contains(output, part) {
			t.Errorf("no %s", part)
		}
	}
}

func TestALogThatIsRefusedLateLeavesNoRecord(t *testing.T) {
	withRelayLog(t)
	log, err := os.ReadFile("relay.log")
	must(t, err)
	log = append(log, strings.Repeat("TX 10 49 01 4A 16\n", 10_000)+"TX 10 4G 01 4A 16\n"...)
	must(t, os.WriteFile("bad.log", log, 0o600))
	expect(t, "sessions import bad.log --protocol 103 --project job.p101", 2, "was not imported")

	expect(t, "master identify --protocol 103 --port demo --project job.p101", 0, "")
	p, err := project.View("job.p101")
	must(t, err)
	defer func() { must(t, p.Close()) }()
	if files, err := p.Files(); err != nil || len(files) > 0 {
		t.Error(files, err)
	}
}

func TestARecordThatPassesInALogIsRecovered(t *testing.T) {
	withRelayLog(t)
	expect(t, "sessions import relay.log --project job.p101", 0, "IEC 103")
	p, err := project.View("job.p101")
	must(t, err)
	defer func() { must(t, p.Close()) }()
	files, err := p.Files()
	must(t, err)
	content, err := p.Decode(files[0], record.Options{})
	must(t, err)

	w := content.Waveforms[0]
	for _, sample := range []struct {
		channel, index int
		primary        float64
	}{{0, 0, -300}, {0, 27, 5967.19}, {1, 27, 4788.75}, {2, 5, 89100}, {2, 55, -33000}} {
		if got := w.Analog[sample.channel].Value(sample.index, record.PrimarySide); math.Abs(got-sample.primary) > 0.01 {
			t.Errorf("%+v is %g", sample, got)
		}
	}
	trip := w.Digital[len(w.Digital)-1]
	if got := w.Trigger.Format("2006-01-02 15:04:05.000"); got != "2026-12-24 14:34:00.828" || trip.Name != "General trip" || trip.On[39] || !trip.On[40] {
		t.Error(got, trip)
	}
}

func TestAListLearntFromARelayIsReadAgain(t *testing.T) {
	withRelayLog(t)
	expect(t, "sessions import relay.log --project job.p101", 0, "")
	expect(t, "points learn --project job.p101", 0, "Added 21")
	expect(t, "points export --project job.p101 -o learnt.xlsx", 0, "")
	expect(t, "points show learnt.xlsx --json", 0, `"point":"160/148/9","type":9,"fun":160,"inf":148,"element":9`)
	expect(t, "export job.p101 --what events --filter fault:7 -o events.csv", 0, "6 rows")
	expectFile(t, "events.csv", "(date inferred),20 ms into fault 7")
	expect(t, "export job.p101 --filter type:30 -o samples.csv", 0, "9 rows")
	expect(t, "report job.p101 -o report.html", 0, "")
	expectFile(t, "report.html", "IEC 60870-5-103")
}

func TestARelaysListIsChecked(t *testing.T) {
	for row, reason := range map[string]string{
		"160,16,,30,,,,,":       "1, 2, 3, 4, 9 or 20",
		"160,256,,1,,,,,":       "0 to 255",
		"160,148,,9,,,,,":       "needs its position",
		"160,16,1,1,,,,,":       "only a measurand",
		"160,16,,1,,0,,,":       "1 for off",
		"160,148,1,9,,,,-5,1.2": "above 0",
	} {
		workplace(t, "list.csv", "fun,inf,element,type,name,value,unit,rated,factor\n"+row+"\n")
		expect(t, "points show list.csv", 2, reason)
	}
}

func TestAStationsListMayNameARelaysSignals(t *testing.T) {
	workplace(t, "list.csv", "ioa,type,fun,inf,factor\n4001,11,160,148,0.1\n")
	expect(t, "points show list.csv --json", 0, `"ioa":4001,"type":11,"name":"","scale":0.1`)
}

func TestWhatARelayDoesNotHaveIsRefusedBeforeThePortOpens(t *testing.T) {
	withRelayLog(t)
	for line, reason := range map[string]string{
		"master counters read":                     "no request",
		"master command 46 160/16 on --yes":        "type 20",
		"master command 20 6001 on --yes":          "FUN/INF",
		"master command 20 160/16 on --select":     "no select",
		"master command 20 160/16 on":              "--yes",
		"master get 7 -o r.cfg --release":          "--yes",
		"master read 160/16":                       "generic",
		"master interrogate --balanced":            "no setting --balanced",
		"slave --points relay.csv --file 1=a":      "--record",
		"slave --points relay.csv --record 7=none": "none",
	} {
		expect(t, line+" --protocol 103 --port /dev/no-such-port", 2, reason)
	}
	expect(t, "slave --points relay.csv --port /dev/no-such-port", 2, "--protocol 103")
}

func TestAMasterWorksARelayOverPseudoTerminals(t *testing.T) {
	withEarthFault(t)
	expect(t, "record fault.bin -o fault.cfg --trigger 2026-03-14T09:26:53", 0, "")
	must(t, os.WriteFile("relay.csv", []byte(relayList), 0o600))
	a, b := cable(t, io.Discard, io.Discard)
	process(t, "slave --protocol 103 --link-addr 5 --generic-services --points relay.csv --record 7=fault.cfg --port "+b)

	for _, step := range []struct {
		line   string
		status int
		output string
	}{
		{"identify --repeats 20", 0, "PROBE101"},
		{"interrogate", 0, "Auto-recloser active"},
		{"watch --for 1s", 0, "41.67 % of full scale"},
		{"command 20 160/16 off --yes", 0, "Auto-recloser active is OFF"},
		{"command 20 160/17 on --yes", 1, "Refused"},
		{"clock --yes", 0, "Done"},
		{"read groups", 0, "2.0 Measurands"},
		{"read 9.9", 1, "Refused"},
		{"get 7 -o kept.cfg", 0, "stays in the relay"},
		{"files", 0, "fault 7"},
		{"get 7 -o released.bin --release --yes", 0, "released"},
		{"get 7 -o gone.bin", 1, "no record of fault 7"},
	} {
		expect(t, "master "+step.line+" --protocol 103 --link-addr 5 --project job.p101 --port "+a, step.status, step.output)
	}

	var want waveformLine
	must(t, json.Unmarshal([]byte(expect(t, "record --json fault.cfg", 0, "")), &want))
	for _, name := range []string{"kept.cfg", "released.bin"} {
		got := analysed(t, name)
		if math.Abs(*got.Fault.Current / *want.Fault.Current - 1) > 0.001 || got.Fault.Phases[0] != want.Fault.Phases[0] || got.Trigger != want.Trigger {
			t.Errorf("%s: %s at %s, but was %s at %s", name, got.Summary, got.Trigger, want.Summary, want.Trigger)
		}
	}
}

func TestAFlagChoosesAmongAProjectsRelays(t *testing.T) {
	workplace(t, "relays.csv", "ca,fun,inf,type\n5,160,16,1\n5,160,16,20\n6,160,16,1\n6,160,16,20\n")
	a, b := cable(t, io.Discard, io.Discard)
	process(t, "slave --protocol 103 --points relays.csv --port "+b)

	master := " --project job.p101 --protocol 103 --port " + a
	expect(t, "master identify --repeats 20 --link-addr 5 --stations 6"+master, 0, "Only the station with common address 5")
	expect(t, "master command 20 160/16 on --yes --ca 6"+master, 0, "CA 6 ")
	expect(t, "master command 20 160/16 on --yes --link-addr 5"+master, 0, "CA 5 ")
}

func TestAnotherLinkAddressDropsARelaysStoredCommonAddress(t *testing.T) {
	workplace(t)
	expect(t, "master identify --protocol 103 --link-addr 1 --ca 7 --repeats 0 --timeout 10ms --project job.p101 --port "+silentPort(t), 3, "")
	expect(t, "settings --json --project job.p101 --link-addr 1", 0, `"flag":"ca","value":"7"`)
	expect(t, "settings --json --project job.p101 --link-addr 3", 0, `"flag":"ca","value":"3"`)
}

func TestACommonAddressBringsItsRelaysLinkAddress(t *testing.T) {
	workplace(t, "two.csv", "ca,fun,inf,type\n1,160,16,20\n2,160,16,20\n", "relay.csv", relayList)
	expect(t, "points import two.csv --project two.p101", 0, "")
	expect(t, "settings --json --project two.p101 --ca 2", 0, `"flag":"link-addr","value":"2"`)
	expect(t, "settings --project two.p101 --ca 2 --link-addr 1", 2, "has link address 2")
	expect(t, "settings --json --protocol 103 --stations 2 --ca 2", 0, `"flag":"link-addr","value":"2"`)

	expect(t, "points import relay.csv --link-addr 5 --project one.p101", 0, "")
	expect(t, "settings --json --project one.p101", 0, `"flag":"ca","value":"5"`)
	expect(t, "slave --protocol 103 --for 1ms --points relay.csv --port "+silentPort(t), 0, "link 1 · CA 1")
}

func TestALogsContradictedCommandIsUnknown(t *testing.T) {
	const command = "TX 68 0A 0A 68 73 01 14 81 14 01 A0 10 01 05 D4 16\nRX E5\nTX 10 5A 01 5B 16\n"
	for _, answers := range []string{
		"RX 68 0E 0E 68 08 01 01 81 14 01 A0 10 02 10 27 1E 0C 05 B8 16\n",
		"RX 68 0E 0E 68 08 01 01 81 14 01 A0 10 01 10 27 1E 0C 05 B7 16\nTX 10 7A 01 7B 16\nRX 68 0E 0E 68 08 01 01 81 15 01 A0 10 01 10 27 1E 0C 05 B8 16\n",
	} {
		workplace(t, "relay.log", command+answers)
		expect(t, "sessions import relay.log --protocol 103 --project job.p101", 0, "")
		expect(t, "export job.p101 --what commands -o commands.csv", 0, "1 row")
		expectFile(t, "commands.csv", "outcome unknown")
	}
}

func silentPort(t *testing.T) string {
	port, _ := cable(t, io.Discard, io.Discard)
	return port
}

func TestARecordWithAGapIsNeitherWrittenNorStored(t *testing.T) {
	withEarthFault(t)
	expect(t, "record fault.bin -o fault.cfg --trigger 2026-03-14T09:26:53", 0, "")
	must(t, os.WriteFile("relay.csv", []byte(relayList), 0o600))
	a, b := cable(t, io.Discard, io.Discard)
	process(t, "slave --protocol 103 --lose-samples --points relay.csv --record 7=fault.cfg --port "+b)
	expect(t, "master get 7 -o got.bin --release --yes --repeats 20 --protocol 103 --project job.p101 --port "+a, 1, "lacks 25")
	expect(t, "master files --protocol 103 --port "+a, 0, "fault 7")
	if _, _, err := project.ReadRecord("got.bin", transfer.Transparent, record.Options{}); err == nil {
		t.Error("the record was written")
	}
}
