package report

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project/internal/computer/fonts"
)

func TestALineBreaksAtSpacesAndBetweenChineseCharacters(t *testing.T) {
	fits := func(line string) bool { return utf8.RuneCountInString(line) <= 5 }
	for text, want := range map[string][]string{
		"ab cd ef":    {"ab cd", "ef"},
		"abcdefg\nh":  {"abcde", "fg", "h"},
		"命令已发送，结果未知。": {"命令已发", "送，结果未", "知。"}, // no line begins with a comma
		"":            {""},
	} {
		if got := wrap(text, fits); !slices.Equal(got, want) {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestTheWebPageHasTheLanguageAndLeavesNamesAlone(t *testing.T) {
	german, err := message.ReadLanguage("de", []byte(`{"Site": "Anlage", "Signature": "Unterschrift", "%s (name)": "%s (Name)"}`))
	if err != nil {
		t.Fatal(err)
	}
	d := &document{language: german, Head: [][2]message.Text{{"Site", message.Literal("Site")}}}
	d.Parts = []part{{Blocks: []block{{Signers: []message.Text{"Customer"}}}}}

	var page strings.Builder
	if err := writeHTML(&page, d); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`lang="de"`, "<th>Anlage</th><td>Site</td>", "Customer (Name)", "Unterschrift"} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("no %s", want)
		}
	}
}

func chineseWarning(t *testing.T) string {
	var file bytes.Buffer
	warning, err := writePDF(&file, &document{Title: message.Literal("变电站")})
	if err != nil || !bytes.HasPrefix(file.Bytes(), []byte("%PDF")) {
		t.Fatal(err)
	}
	return warning.String()
}

func TestAPDFHasChineseOrNamesTheRemedy(t *testing.T) {
	if warning := chineseWarning(t); fonts.Chinese() != nil && warning != "" {
		t.Error(warning)
	}

	found := fonts.Chinese
	fonts.Chinese = func() *sfnt.Font { return nil }
	defer func() { fonts.Chinese = found }()
	if warning := chineseWarning(t); !strings.Contains(warning, "fonts-noto-cjk") {
		t.Errorf("warning %q", warning)
	}
}

func TestNoWordOfATitleIsBroken(t *testing.T) {
	p := newPDF(&document{}, typeface{regular: goregular.TTF, bold: gobold.TTF})
	p.AddPage()
	fitted := p.fitted(newTable([]column{{message.Literal("Telegramme"), 0.05}, {"Name", 0.95}}))
	if cells := p.wrap(fitted, fitted.Titles, titlesFill).cells; len(cells[0]) != 1 {
		t.Error(cells)
	}
}

func TestAnUnknownOutcomeIsNotCountedAsAFailure(t *testing.T) {
	f := facts{operations: []master.Report{
		{Changes: true, Outcome: master.Done},
		{Changes: true, Outcome: master.Refused},
		{Changes: true, Outcome: master.Unknown},
	}}
	if total := f.commandTotal().String(); total != "1 accepted, 1 not, 1 with an unknown outcome" || len(f.uncertainCommands().Rows) != 1 {
		t.Error(total)
	}
}
