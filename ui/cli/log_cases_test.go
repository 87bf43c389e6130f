package cli

import (
	"os"
	"strings"
	"testing"
)

func TestLogsAndCapturesInFurtherLayouts(t *testing.T) {
	directions := []string{"TX Start data transfer", "RX Data transfer started", "RX Float value", "402 = 22.5", "TX Double command, activation", "RX Double command, termination"}
	tunnelled := []string{"10.0.0.1:50000 to 10.0.0.2:2404", "RX Single point, spontaneous, CA 1: 2 = ON"}

	amongFieldCases(t)
	for file, parts := range map[string][]string{
		"follow-stream.txt":  directions,
		"role-words.log":     directions,
		"in-out-arrows.log":  directions,
		"hsr-ring.pcap":      directions,
		"remote-mirror.pcap": append([]string{"192.0.2.10:50000 to 192.0.2.20:2404"}, directions...),
		"vxlan.pcap":         tunnelled,
		"tzsp.pcap":          tunnelled,
		"packed.pcap.gz":     tunnelled,
		"two-channels.log":   append(directions[:6:6], "LineA was read, and these were left out: LineB"),
		"cut-by-logger.log":  {"RX A frame of which the file has only the start", "RX Interrogation, termination", "log has cut short: 1"},
		"one-direction.pcap": {"one direction only: 1"},
		"snap-length.pcap":   {"has cut short: 1", "tcpdump -s 0"},
	} {
		output := says(t, "decode "+file, 0, parts...)
		if strings.Contains(output, "  ! ") || strings.Contains(output, "[2]") || strings.Contains(output, "CA 3") {
			t.Errorf("%s has a finding, or another line:\n%s", file, output)
		}
		if got := judged(t, file); got != "" && !strings.HasPrefix(got, "Done") && file != "one-direction.pcap" {
			t.Errorf("%s, once it is stored: %s", file, got)
		}
	}

	if got := judged(t, "one-direction.pcap"); !strings.HasPrefix(got, "Outcome unknown") && got != "Running" {
		t.Error(got)
	}
	if output := says(t, "decode two-channels.log --endpoint LineB", 0, "CA 3"); strings.Contains(output, "CA 7") {
		t.Error(output)
	}
	if output := says(t, "decode gap-beside-retransmission.pcap --endpoint 10.0.0.3", 0); strings.Count(output, "spontaneous") != 19 {
		t.Error(output)
	}
	says(t, "decode two-channels.log --endpoint LineC", 2, "but LineA, LineB")
	says(t, "decode syn-only.pcap", 2, "3 attempts to reach 192.0.2.20:2404 got no answer")
	says(t, "decode netmon.cap", 2, "NetMon", "save it as pcapng")
}

func TestACutFrameStaysCutInAnExportAndWhenDecodedAgain(t *testing.T) {
	workplace(t, "cut.log", "TX 10 7B 01 7C 16\nRX 68 20 20 68 08 01 0D 04 14 01 90 01 ...\nTX 10 5B 01 5C 16\nRX E5\n")
	says(t, "sessions import cut.log --project job.p101", 0, "4 frames, 0 events, 0 errors")
	says(t, "sessions decode 1 --project job.p101 --ioa-size 3", 0, "4 frames, 0 events, 0 errors")
	says(t, "export job.p101 --session 1 -o again.log", 0)
	if output := says(t, "decode again.log --tree", 0, "only the start"); strings.Contains(output, "  ! ") {
		t.Error(output)
	}
}

func TestAReportGoesByItsSessions(t *testing.T) {
	amongFieldCases(t)
	says(t, "sessions import report-104.pcap --project job.p101", 0, "1 warning", " 0 errors")
	says(t, "report job.p101 -o report.html", 0)
	page, err := os.ReadFile("report.html")
	must(t, err)
	for _, part := range []string{"IEC 60870-5-104 test report", "0 errors, 1 warning, 1 note", `width: 6%">CA<`} {
		if !strings.Contains(string(page), part) {
			t.Errorf("no %q", part)
		}
	}
}
