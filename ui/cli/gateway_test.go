package cli

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

const demoGateway = "gateway --port demo --protocol 104 --field-baud 115200 --within 300ms --yes "

func TestAGatewaysResultsAreLinesOfJSON(t *testing.T) {
	workplace(t, "map.csv", "ioa,type,name,field_ioa\n10201,30,Trip,1001\n10202,30,Spring,1002\n10601,46,Breaker,6002\n")
	output := expect(t, demoGateway+"--map map.csv --json --junit out.xml -o out.csv --project job.p101", 1, `"id":"field-link-loss"`)

	var rows []rowLine
	for line := range strings.Lines(output) {
		var row rowLine
		if json.Unmarshal([]byte(line), &row) == nil && row.IOA != 0 {
			rows = append(rows, row)
		}
	}
	if len(rows) != 3 || rows[0].Result != "pass" || rows[0].Delay == nil || !slices.Equal(rows[1].Problems, []string{"inverted"}) || rows[2].Result != "skip" {
		t.Errorf("%+v", rows)
	}

	expectFile(t, "out.xml", `failures="1"`)
	expectFile(t, "out.csv", "1,10101,3,,,,,in no row")
	expect(t, "report job.p101 -o report.html", 0, "")
	expectFile(t, "report.html", "fail: inverted")
}

func TestALearntMapIsWrittenInTheMapsColumns(t *testing.T) {
	workplace(t, "station.csv", "ioa,type,name,scale\n1002,30,Spring,\n4003,11,Current,0.1\n6002,46,Breaker,\n")
	expect(t, demoGateway+"--learn --points station.csv -o map.csv", 0, "Wrote 2 rows")
	expectFile(t, "map.csv", "1,10202,M_SP_TB_1,Spring,,,,,,,1,1002,M_SP_TB_1,,,yes")
	expectFile(t, "map.csv", "1,10303,M_ME_NC_1,Current,,0.1,,,,,1,4003,M_ME_NB_1,0.1,,")
}

func TestAGatewayTestIsCheckedBeforeAPortOpens(t *testing.T) {
	workplace(t, "map.csv", "ioa,type,field_ioa\n10201,30,1001\n")
	const ports = "gateway --port /dev/no-such-port --field-port /dev/no-other-port "
	for line, reason := range map[string]string{
		ports + "--map map.csv":                                "made-up events",
		ports + "--map map.csv --commands":                     "Real plant",
		ports + "--yes":                                        "give --map",
		ports + "--yes --map map.csv -o map.csv":               "would be destroyed",
		ports + "--yes --learn --points map.csv":               "-o",
		ports + "--yes --map map.csv --field-baud 7":           "--field-baud",
		ports + "--yes --map map.csv --field-ioa-size 1":       "too large for the field line",
		ports + "--yes --map map.csv --ioa-size 1":             "does not fit",
		ports + "--yes --map map.csv --within 0s":              "some time",
		"gateway --yes --map map.csv --port /dev/no-such-port": "--field-port",
		"gateway --yes --map map.csv --port a --field-port a":  "give each its own",
	} {
		expect(t, line, 2, reason)
	}
}

func TestAnInterfaceIsOnlyForAMonitorOfANetwork(t *testing.T) {
	workplace(t)
	expect(t, "listen --protocol 104 --port tcp://127.0.0.1:1", 2, "capture://")
	expect(t, "listen --port capture://lo", 2, "only IEC 104")
	expect(t, "master interrogate --protocol 104 --port capture://lo", 2, "only for a monitor")
	expect(t, "listen --protocol 104 --port capture://lo --endpoint station", 2, "no endpoint")
}
