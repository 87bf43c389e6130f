package report

import (
	"errors"
	"os"
	"strings"
	"testing"

	"probe101/engine/check"
	"probe101/project"
)

func TestReport(t *testing.T) {
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	t.Chdir(t.TempDir())
	p, err := project.CreateDemo()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = p.Close() }()
	write := func(site, path string, without ...Section) (text, warning string) {
		s := p.Settings()
		s.Site = site
		err := errors.Join(p.SetSettings(s), p.Decide(p.Blank().Row(0).Point, project.Failed, "crossed with 1003", project.Evidence{}))
		warning, writeErr := Write(t.Context(), p, path, without, nil)
		if err = errors.Join(err, writeErr); err != nil {
			t.Fatal(err)
		}
		octets, _ := os.ReadFile(path)
		return string(octets), warning
	}

	html, _ := write("<script>x</script>", "a.html")
	for _, want := range []string{"&lt;script&gt;", "crossed with 1003", "SIMULATED", Signatures.Title()} {
		if !strings.Contains(html, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if html, _ = write("<script>x</script>", "a.html", Signatures); strings.Contains(html, Signatures.Title()) || strings.Contains(html, "<script") {
		t.Error("a section was not left out, or a name became markup")
	}
	if pdf, warning := write("Süd Υποσταθμός Подстанция", "a.pdf"); !strings.HasPrefix(pdf, "%PDF") || warning != "" {
		t.Errorf("warning %q", warning)
	}
	if _, warning := write("变电站 \U0001F50C", "a.pdf"); !strings.Contains(warning, "HTML") {
		t.Errorf("warning %q", warning)
	}
}

func TestACheckThatWasCutShortIsCalledIncomplete(t *testing.T) {
	f := facts{checks: []check.Result{{Verdict: check.Pass, Remaining: 31}, {Verdict: check.Pass, Remaining: 30}}}
	if total := f.checkTotal().String(); total != "INCOMPLETE: 2 passed, 0 failed, 0 skipped, 30 not run" {
		t.Error(total)
	}
}
