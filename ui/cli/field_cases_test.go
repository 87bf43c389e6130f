package cli

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// amongFieldCases works in a folder that holds the files of testdata/field-cases.
func amongFieldCases(t *testing.T) {
	t.Helper()
	source, err := filepath.Abs("testdata/field-cases")
	must(t, err)
	workplace(t)
	must(t, os.CopyFS(".", os.DirFS(source)))
}

// says expects a status, and parts of the output in their order.
func says(t *testing.T, line string, status int, parts ...string) string {
	t.Helper()
	output := expect(t, line, status, "")
	rest := output
	for _, part := range parts {
		var found bool
		_, rest, found = strings.Cut(rest, part)
		if !found {
			t.Errorf("%s: no %q in its place in:\n%.1500s", line, part, output)
			break
		}
	}
	return output
}

func TestLogsOfOtherTools(t *testing.T) {
	pollAndValues := []string{"Poll class 2, link 7\n", "400 = 20.5; 401 = 21.5\n"}
	cases := []struct {
		file   string
		frames string
		parts  []string
	}{
		{"status-line.log", "4", []string{"2 lines were text"}},
		{"words-around-hex.log", "5", []string{"53.100 TX Poll", "53.150 RX No data", "TX Poll", "53.250 RX No data", "53.300 TX Poll"}},
		{"prefix-gbk.log", "2", []string{"TX Poll", "RX No data"}},
		{"offset-column.txt", "2", pollAndValues},
		{"ascii-gutter.txt", "2", pollAndValues},
		{"raw-capture.bin", "2", pollAndValues},
		{"serial-server.pcapng", "2", pollAndValues},
		{"slash-date.log", "4", []string{"2026-03-14 09:26:53.100 TX", "2026-03-17 10:00:00.150 RX"}},
	}
	amongFieldCases(t)
	for _, c := range cases {
		if output := says(t, "decode "+c.file, 0, c.parts...); strings.Contains(output, "  ! ") {
			t.Errorf("%s has a finding:\n%s", c.file, output)
		}
		says(t, "sessions import "+c.file+" --project job.p101", 0, " "+c.frames+" frames, ", " 0 errors")
	}
	says(t, "detect --file offset-column.txt --json", 1, `"ioa_size":2`)
}

func TestALogWithoutDatesIsNotGivenOne(t *testing.T) {
	workplace(t, "day.log", "23:59:59.500 TX 10 7B 07 82 16\n00:00:00.250 RX E5\n", "bare.log", "10 7B 07 82 16\n")
	says(t, "sessions import day.log --project job.p101", 0, "no dates", "--date", "no date")
	says(t, "sessions import bare.log --project job.p101", 0, "no times", "no date")
	says(t, "sessions import day.log --date 2026-03-14 --project job.p101", 0, "2026-03-14 23:59:59")

	says(t, "export job.p101 -o all.csv", 0)
	table, err := os.ReadFile("all.csv")
	must(t, err)
	for _, part := range []string{"\n23:59:59.500,TX,1,", "\n00:00:00.250,RX,1,", "\n,TX,2,", "\n2026-03-15T00:00:00.250"} {
		if !strings.Contains(string(table), part) {
			t.Errorf("no %q in\n%s", part, table)
		}
	}
}

func TestDatesInDoubtAreAskedAbout(t *testing.T) {
	workplace(t, "a.log", "03/04/2026 09:00:00 TX 10 7B 07 82 16\n")
	if output := says(t, "decode a.log", 0, "09:00:00.000 TX", "--date-order"); strings.Contains(output, "2026-") {
		t.Error("a date was guessed:", output)
	}
	says(t, "sessions import a.log --project job.p101", 2, "not imported", "--date-order")
	says(t, "sessions import a.log --date-order mdy --project job.p101", 0, "  1  2026-03-04")
	says(t, "decode a.log --date-order dmy", 0, "2026-04-03")
}

func TestListsOfOtherPeople(t *testing.T) {
	amongFieldCases(t)
	says(t, "points show merged-cells.xlsx --json", 0, `"ca":7,"ioa":6001`, `"select":true`, `"ca":7,"ioa":6002`, `"select":true`, `"ca":7,"ioa":6003`, `"select":true`)
	says(t, "points show two-address-columns.csv", 0, `left out: "Address"`, "3001", "6001")
	says(t, "points show ca-column-ignored.csv", 0, "CA 12 ")
	says(t, "points show hex-header.csv", 0, "16385")
	says(t, "points show date-as-address.xlsx --ioa-format 8.8.8 --ioa-size 3", 2, "row 3", "turned what was typed into a date")
	says(t, "points show fixed-width.txt", 0, "3001  M_DP_TB_1  Feeder 1 breaker\n", "4001  M_ME_NC_1  Busbar voltage\n")
	says(t, "points show word-types.csv", 2, `--type "DI=1" --type "AI=9"`)
	says(t, "points show word-types.csv --type DI=30 --type ai=M_ME_NC_1", 0, "M_SP_TB_1", "M_ME_NC_1", "M_DP_NA_1")
	says(t, "points show ca-warning.csv", 0, `column "CASDU2"`, "address 300", "--ca-size")
}

func TestAValueInTheLastColumnCostsNoMemory(t *testing.T) {
	amongFieldCases(t)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	output := says(t, "points show far-column.xlsx", 0, "columns beyond IV were left out")
	runtime.ReadMemStats(&after)

	if points := strings.Count(output, "M_SP_NA_1"); points != 10_000 {
		t.Errorf("%d points", points)
	}
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 100<<20 {
		t.Errorf("it allocated %d MiB", allocated>>20)
	}
}

func TestAMergeTellsAnEmptyCellFromNo(t *testing.T) {
	workplace(t, "first.csv", "ioa,type,select,group\n1,46,yes,3\n2,46,yes,3\n", "second.csv", "ioa,type,select,group\n1,46,,\n2,46,no,0\n")
	says(t, "points import first.csv --project job.p101", 0)
	says(t, "points import second.csv --project job.p101", 0)
	says(t, "points export -o out.csv --project job.p101", 0)
	says(t, "points show out.csv --json", 0, `"ioa":1,"type":46,"name":"","group":3,"select":true}`, `"ioa":2,"type":46,"name":""}`)
}

func TestQuestionsNameTheirFlags(t *testing.T) {
	workplace(t, "asdu.csv", "ioa,ASDU\n1,13", "dots.csv", "ioa,type\n1.3.233,13", "bare.csv", "1,13", "two.csv", "IOA 101,IOA 104,type\n1,2,13")
	says(t, "points show asdu.csv", 2, `--column "ASDU=type" or --column "ASDU=ca"`)
	says(t, "points show dots.csv", 2, "--ioa-format 8.8.8")
	says(t, "points show bare.csv", 2, "--column B=ioa")
	says(t, "points show two.csv", 2, `--column "IOA 101=ioa" or --column "IOA 104=ioa"`)
}

func TestRecordsOfOtherRelays(t *testing.T) {
	amongFieldCases(t)
	russian := []string{"Подстанция Пример", "Ток фазы А", "Пуск защиты"}
	for file, names := range map[string][]string{"names-cp1251": russian, "names-cp866": russian, "names-gbk": {"示例变电站", "甲线电流", "保护动作"}} {
		says(t, "record "+file+".cfg", 0, names...)
		says(t, "record "+file+".cfg -o out.cff", 0)
		says(t, "record out.cff", 0, names...)
	}
	says(t, "record names-cp1251.cfg --encoding windows-1252", 0, "Ïîäñòàíöèÿ")
	says(t, "record trigger-unset.cfg", 0, "on at 2.0 ms", "times count from the first sample")
}

func TestAConversionKeepsZoneQualitySkewAndNormalState(t *testing.T) {
	amongFieldCases(t)
	says(t, "record zone-and-skew.cfg -o old.cfg", 0, "no place for the record's time zone")
	says(t, "record zone-and-skew.cfg --edition 2013 -o out.cfg", 0)
	cfg, err := os.ReadFile("out.cfg")
	must(t, err)
	for _, part := range []string{"1,IL1,A,Bay1,A,0.1,0,250,", "1,Trip,A,Bay1,1\r\n", "\r\n+5h30,+5h30\r\n0,0\r\n"} {
		if !strings.Contains(string(cfg), part) {
			t.Errorf("no %q in\n%s", part, cfg)
		}
	}
}

func TestRecordingIntoASynchronisedFolderIsWarnedOf(t *testing.T) {
	workplace(t)
	must(t, os.Mkdir("OneDrive", 0o700))
	says(t, "master interrogate --port demo --project OneDrive/job.p101", 0, "Warning: The project seems to lie in a folder that is synchronised")
}
