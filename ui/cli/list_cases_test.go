package cli

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestListsInFurtherLayouts(t *testing.T) {
	amongFieldCases(t)
	for file, parts := range map[string][]string{
		"hex-types.csv":                  {"1  M_SP_TB_1", "2  M_DP_TB_1", "16385  M_ME_NA_1", "24577  C_DC_NA_1", "without a common address go to 1 (1 point)"},
		"sheet-per-station.xlsx":         {"CA 11       100", "CA 12       610"},
		"hidden-sheet.xlsx":              {"Breaker control\nCommon address 1: status 1, commands 1.", `left out: "Issue 1" (hidden)`},
		"sheet-per-type.xlsx":            {"100  M_SP_NA_1", "600  C_DC_NA_1"},
		"octets-under-merged-title.xlsx": {" 66051  ", " 131588  "},
		"numbered-ioa-column.txt":        {"CA 7       3001", "CA 7       4001"},
		"list.scd":                       {"CA 7       3001  M_DP_TB_1"},
	} {
		says(t, "points show --protocol 104 "+file, 0, parts...)
	}
	says(t, "points import list.scd --project job.p101", 0, "Imported 1 point", "Common address 7: status 1.")
}

var advisedFlag = regexp.MustCompile(`(--[a-z-]+) (?:"([^"]*)"|([\w=.,-]+\w))`)

// follow runs a command, and again with the first way out that its error offers.
func follow(t *testing.T, args ...string) string {
	t.Helper()
	var refusal, output bytes.Buffer
	if Run(args, Environment{Context: t.Context(), Out: &refusal, Err: &refusal}) == 0 {
		t.Errorf("%v needs no advice:\n%s", args, &refusal)
	}

	advice, _, _ := strings.Cut(refusal.String(), " or --")
	for _, m := range advisedFlag.FindAllStringSubmatch(advice, -1) {
		args = append(args, m[1], m[2]+m[3])
	}
	Run(args, Environment{Context: t.Context(), Out: &output, Err: &output})
	return output.String()
}

func TestEachAdviceOnAListWorks(t *testing.T) {
	amongFieldCases(t)
	if output := follow(t, "points", "show", "ca-once-per-block.csv"); !strings.Contains(output, "CA 11       600") || !strings.Contains(output, "CA 12       610") {
		t.Error(output)
	}

	for list, want := range map[string]string{
		"ioa,type\nRTU 11\n1,1\nRTU 12\n2,45":        "CA 12         2  C_SC_NA_1",
		"type,ioa,,\n1,1,2,3":                        "66051  M_SP_NA_1",
		"type,ioa,,\n,byte 1,byte 2,byte 3\n1,1,2,3": "66051  M_SP_NA_1",
		"type,ioa low,ioa high\n1,1,2":               "513  M_SP_NA_1",
		"ioa,ASDU\n1,30":                             "1  M_SP_TB_1",
		"IOA 101,IOA 104,type\n1,2,30":               "1  M_SP_TB_1",
		"RTU,ioa,type\n12,1,30":                      "CA 12         1",
		"ioa,type\n1,DI\n2,AI":                       "2  M_ME_NA_1",
		"ioa,type\n1.2.3,1":                          "1.2.3  M_SP_NA_1",
		"ioa,type\n1,1\n2,nothing":                   "1  M_SP_NA_1",
	} {
		must(t, os.WriteFile("list.csv", []byte(list), 0o600))
		args := []string{"points", "show", "--protocol", "104", "list.csv"}
		if strings.Contains(list, "nothing") {
			says(t, strings.Join(args, " "), 2, "--skip-bad")
			says(t, strings.Join(args, " ")+" --skip-bad", 2, want)
		} else if output := follow(t, args...); !strings.Contains(output, want) {
			t.Errorf("%q:\n%s", list, output)
		}
	}
}
