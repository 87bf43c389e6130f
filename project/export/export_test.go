package export

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"probe101/engine/point"
	"probe101/project"
)

const traffic = `2026-03-14T09:26:53.000Z TX 10 7A 01 7B 16
2026-03-14T09:26:53.020Z RX 68 0D 0D 68 08 01 0D 01 03 01 A1 0F 00 00 A4 C1 00 30 16
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// recorded returns a project with one event, and a way to export from it.
func recorded(t *testing.T) (*project.Project, func(what What, path string) (string, error)) {
	t.Chdir(t.TempDir())
	p, err := project.Create("a.p101", project.DefaultSettings())
	must(t, err)
	t.Cleanup(func() { must(t, p.Close()) })
	must(t, p.Import([]point.Point{{IOA: 4001, Type: 13, Name: "=E01+Q0", Unit: "MW"}}, true))
	must(t, os.WriteFile("in.log", []byte(traffic), 0o600))
	info, err := p.ImportLog(t.Context(), "in.log", p.Settings(), nil)
	must(t, err)
	return p, func(what What, path string) (string, error) {
		_, err := Write(t.Context(), p, path, Request{What: what, Sessions: []project.SessionInfo{info}})
		text, _ := os.ReadFile(path)
		return string(text), err
	}
}

func TestNamesStayTextAndNumbersStayNumbers(t *testing.T) {
	_, write := recorded(t)
	for _, what := range []What{Events, Values} {
		text, err := write(what, "out.csv")
		must(t, err)
		rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		if must(t, err); len(rows) != 2 || !slices.Contains(rows[1], "-20.5") || slices.Contains(rows[1], "=E01+Q0") || !strings.Contains(text, "=E01+Q0") {
			t.Errorf("%s: %q", what, rows)
		}
	}
}

func TestEachKindIsWrittenInEachOfItsFormats(t *testing.T) {
	_, write := recorded(t)
	for _, what := range Kinds {
		for _, extension := range what.Extensions() {
			if text, err := write(what, string(what)+extension); err != nil || text == "" && what != Commands && what != Findings {
				t.Errorf("%s%s: %v", what, extension, err)
			}
		}
	}
	if text, _ := write(Frames, "out.log"); !strings.Contains(text, "RX 68 0D 0D 68 08 01 0D 01 03 01 A1 0F 00 00 A4 C1 00 30 16") {
		t.Error(text)
	}
}

func TestAnExportCannotReplaceTheProject(t *testing.T) {
	p, write := recorded(t)
	paths := []string{p.Path()}
	link := filepath.Join(t.TempDir(), "alias.csv")
	_ = os.Symlink(p.Path(), link) // Windows wants a privilege for it, and Wine only says that it has made one
	if _, err := os.Stat(link); err == nil {
		paths = append(paths, link)
	}
	if runtime.GOOS == "windows" {
		paths = append(paths, strings.ToUpper(p.Path()))
	}
	for _, path := range paths {
		if text, err := write(Frames, path); err == nil || !strings.HasPrefix(text, "SQLite") {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestWiresharkDecodesTheCapture(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil {
		t.Skip("tshark is not installed")
	}
	_, write := recorded(t)
	_, err := write(Frames, "out.pcapng")
	must(t, err)
	out, err := exec.Command("tshark", "-r", "out.pcapng", "-d", "rtacser.data,iec60870_101", "-Y", "iec60870_asdu", "-T", "fields", "-e", "iec60870_asdu.ioa", "-e", "iec60870_asdu.float").Output()
	if err != nil || string(out) != "4001\t-20.5\n" {
		t.Errorf("%q, %v", out, err)
	}
}
