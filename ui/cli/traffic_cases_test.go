package cli

import (
	"fmt"
	"strings"
	"testing"

	"probe101/project"
)

// judged imports a capture, and gives its findings and the outcomes of its commands.
func judged(t *testing.T, capture string) string {
	t.Helper()
	says(t, "sessions import "+capture+" --project "+capture+".p101", 0)

	p, err := project.View(capture + ".p101")
	must(t, err)
	defer func() { must(t, p.Close()) }()
	sessions, err := p.Sessions()
	must(t, err)
	s, err := p.OpenSession(sessions[0])
	must(t, err)
	must(t, s.Replay(t.Context(), nil))

	var words []string
	for _, f := range s.Findings() {
		words = append(words, fmt.Sprint(f.Code, " ", f.Count))
	}
	for _, r := range s.Operations() {
		if r.Changes {
			words = append(words, r.Result())
		}
	}
	return strings.Join(words, "; ")
}

func TestACaptureBlamesADeviceOnlyWhereNothingElseExplainsIt(t *testing.T) {
	amongFieldCases(t)
	for capture, want := range map[string]string{
		"late-termination.pcap":        "late-answer 1; Refused: negative termination (cause 10)",
		"set-points-in-a-row.pcap":     "Done; Done; Done",
		"closed-after-bad-octets.pcap": "bad-apdu 3",
		"two-control-centres.pcap":     "Done",
		"negative-bit-in-request.pcap": "negative-request 1; Running",
	} {
		if got := judged(t, capture); got != want {
			t.Errorf("%s: %s", capture, got)
		}
	}
	says(t, "decode negative-bit-in-request.pcap", 0, "TX Single command, activation with the P/N bit")
}

func TestAStationWithASmallWindowIsInterrogatedWhole(t *testing.T) {
	list := "ioa,type\n"
	for ioa := range 600 {
		list += fmt.Sprintf("%d,13\n", 1+2*ioa)
	}
	workplace(t, "list.csv", list)
	says(t, "master interrogate"+slave104(t, "--points list.csv --k 6"), 0, "Done: 600 points")
}

func TestCommonAddressZeroWorksWithAFinding(t *testing.T) {
	workplace(t, "list.csv", networkList)
	line := slave104(t, "--points list.csv --ca 0") + " --ca 0 --project job.p101"
	says(t, "master interrogate"+line, 0, "CA 0 100001", "(address-zero", "Done: 1 point")
	says(t, "points learn --project job.p101 -o learnt.csv", 0, "common address 0", "Wrote 1 point")
}

func TestAComparisonOfTooLittleIsNoSuccess(t *testing.T) {
	workplace(t, "list.csv", networkList)
	line := slave104(t, "--points list.csv")
	says(t, "master interrogate --project before.p101"+line, 0)
	says(t, "master read 100001 --project after.p101"+line, 0)
	says(t, "compare before.p101 after.p101", 1, "Cannot tell")
}
