// Package report makes the test report, as PDF and as self-contained HTML.
package report

import (
	"context"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/project"
	"probe101/project/internal/computer/fonts"
	"probe101/project/sheet"
)

// Section is a part of the report that can be left out.
type Section string

// The sections, in their order.
const (
	Settings   Section = "settings"
	Summary    Section = "summary"
	Checkout   Section = "checkout"
	Check      Section = "check"
	Sequences  Section = "sequences"
	Gateway    Section = "gateway"
	Comparison Section = "comparison"
	Commands   Section = "commands"
	Clock      Section = "clock"
	Findings   Section = "findings"
	Records    Section = "records"
	Profile    Section = "profile"
	Signatures Section = "signatures"
)

// Sections lists them all.
var Sections = []Section{Settings, Summary, Checkout, Check, Sequences, Gateway, Comparison, Commands, Clock, Findings, Records, Profile, Signatures}

var sectionTitles = map[Section]message.Text{
	Settings:   "Line settings",
	Summary:    "Summary",
	Checkout:   "Point-to-point checkout",
	Check:      "Station check",
	Sequences:  "Sequences",
	Gateway:    "Gateway test",
	Comparison: "Before and after",
	Commands:   "Commands",
	Clock:      "Clock and counters",
	Findings:   "Findings",
	Records:    "Disturbance records",
	Profile:    "Observed profile",
	Signatures: "Signatures",
}

// Title is the section's heading.
func (s Section) Title() string { return s.TitleMessage().String() }

// TitleMessage is Title as a message.
func (s Section) TitleMessage() message.Text { return sectionTitles[s] }

// document is a report before it has a format.
type document struct {
	language       *message.Language
	Title, Running message.Text
	Banner         message.Text
	Head           [][2]message.Text
	Parts          []part
}

type part struct {
	Heading message.Text
	Blocks  []block
}

// block is one of a paragraph, a table, a picture or signature lines.
type block struct {
	Text    message.Text
	Table   *table
	PNG     []byte
	Signers []message.Text
}

type table struct {
	Titles []message.Text
	Widths []float64 // in parts of the page
	Rows   []row
}

type row struct {
	Cells  []message.Text
	Failed bool
}

type column struct {
	title message.Text
	width float64
}

func newTable(columns []column) *table {
	t := &table{}
	for _, c := range columns {
		t.Titles = append(t.Titles, c.title)
		t.Widths = append(t.Widths, c.width)
	}
	return t
}

func (t *table) add(cells ...message.Text) { t.addResult(false, cells...) }

func (t *table) addFailure(cells ...message.Text) { t.addResult(true, cells...) }

// addResult adds a row that stands out if it failed.
func (t *table) addResult(failed bool, cells ...message.Text) {
	t.Rows = append(t.Rows, row{Cells: cells, Failed: failed})
	for i, cell := range cells {
		t.fitNumbers(i, cell)
	}
}

// number is also an address with dots. Broken over two lines, it would read as two.
var number = regexp.MustCompile(`-?\d[\d.]*`)

func (t *table) fitNumbers(i int, cell message.Text) {
	const digit, margins = 0.0095, 0.014 // parts of the page
	for _, digits := range number.FindAllString(cell.String(), -1) {
		t.widen(i, margins+digit*float64(len(digits)))
	}
}

// widen gives a column a part of the page, at the cost of the widest one.
func (t *table) widen(i int, wanted float64) {
	const widest = 0.2
	lacking := min(widest, wanted) - t.Widths[i]
	giver := slices.Index(t.Widths, slices.Max(t.Widths))
	if lacking > 0 && t.Widths[giver]-lacking > t.Widths[i] {
		t.Widths[i] += lacking
		t.Widths[giver] -= lacking
	}
}

func signerText(who message.Text) message.Text { return message.New("%s (name)", who) }

// only is a section that says one thing.
func only(sentence message.Text) []block { return []block{{Text: sentence}} }

// or gives the table, or a sentence if it has no rows.
func (t *table) or(sentence message.Text) block {
	if len(t.Rows) == 0 {
		return block{Text: sentence}
	}
	return block{Table: t}
}

// Write makes the report in the format of the path's extension. The warning, if
// any, is about characters that the PDF cannot show.
func Write(ctx context.Context, p *project.Project, path string, without []Section, progress project.Progress) (warning string, err error) {
	lacks, err := WriteIn(ctx, nil, p, path, without, progress)
	return lacks.String(), err
}

// WriteIn is Write in a language. nil is English.
func WriteIn(ctx context.Context, l *message.Language, p *project.Project, path string, without []Section, progress project.Progress) (warning message.Text, err error) {
	if err := sheet.CheckTarget(path); err != nil {
		return "", err
	}
	ext := strings.ToLower(filepath.Ext(path))
	if ext != ".pdf" && ext != ".html" && ext != ".htm" {
		return "", message.Errorf("a report cannot be written as %q: end the name in .pdf or .html", ext)
	}
	for _, s := range without {
		if !slices.Contains(Sections, s) {
			return "", message.Errorf("%q is no section of the report: they are %v", s, Sections)
		}
	}

	d, err := gather(ctx, l, p, without, progress)
	if err != nil {
		return "", err
	}
	if ext == ".pdf" && fonts.LacksChinese(l.Word(d.Title)) {
		return "", message.Errorf("%s Or write the report as a web page, which needs no font here", fonts.Remedy)
	}

	err = sheet.WriteFile(path, func(w io.Writer) (err error) {
		if ext != ".pdf" {
			return writeHTML(w, d)
		}
		warning, err = writePDF(w, d)
		return err
	})
	return warning, err
}
