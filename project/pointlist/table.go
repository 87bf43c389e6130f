// Package pointlist reads point lists as technicians get them, and writes them.
package pointlist

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"probe101/project/sheet"
)

// Limits of a point list.
const (
	MaxPoints   = 200_000
	MaxFile     = 64 << 20  // octets
	maxUnpacked = 256 << 20 // of a workbook
	maxRows     = 2 * MaxPoints
	maxColumns  = 256
	headerDepth = 50 // rows in which the header is sought
)

var errTooMany = fmt.Errorf("the list has more than %d points, which is the limit: split it by station", MaxPoints)

// Table is a file's cells, before any meaning is given to them.
type Table struct {
	Sheets   []Sheet
	Encoding string // of a text file
	Guessed  bool   // the encoding was a guess
	// semicolons is set for the European kind of CSV.
	semicolons bool
}

// Sheet is one grid of cells. A text file has one, without a name.
type Sheet struct {
	Name string
	Rows []Row
}

// Row is a row that is not empty, with its number as a spreadsheet shows it.
type Row struct {
	Number int
	Cells  []string
}

func (s *Sheet) add(number int, cells []string) {
	cells, filled := cells[:min(len(cells), maxColumns)], 0
	for i, c := range cells {
		if cells[i] = strings.Trim(c, " \t\r\n\u00a0\u200b\ufeff\u3000"); cells[i] != "" {
			filled = i + 1
		}
	}
	if filled > 0 {
		s.Rows = append(s.Rows, Row{number, cells[:filled]})
	}
}

// Load reads a CSV, TSV or XLSX file. encoding may be empty.
func Load(path, encoding string) (*Table, error) {
	data, err := sheet.ReadFile(path, MaxFile)
	if err != nil {
		return nil, err
	}
	return Read(data, encoding)
}

// Read is Load for content at hand, such as cells pasted from a spreadsheet.
func Read(data []byte, encoding string) (*Table, error) {
	switch {
	case len(data) > MaxFile:
		return nil, fmt.Errorf("the list is larger than the limit of %d MiB", MaxFile>>20)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return readWorkbook(data)
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return nil, errors.New("this is an old or password-protected Excel file: save it as plain XLSX or CSV")
	}
	text, used, guessed, err := DecodeText(data, encoding)
	if err != nil {
		return nil, err
	}
	if strings.ContainsRune(text, 0) {
		return nil, errors.New("this is neither text nor an XLSX workbook: save the list as CSV or XLSX")
	}
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	separator, text := findSeparator(text)
	s, err := split(text, separator, maxRows)
	return &Table{[]Sheet{s}, used, guessed, separator == ';'}, err
}

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=(.)"?[,;\t]*\n`)

// findSeparator takes the one that gives the best header, or else the most cells.
func findSeparator(text string) (rune, string) {
	if m := separatorLine.FindStringSubmatch(text); m != nil && m[1] != `"` {
		return []rune(m[1])[0], text[len(m[0])-1:]
	}
	best, bestScore := ',', -1
	for _, separator := range ",;\t|" {
		s, _ := split(text[:min(len(text), 256<<10)], separator, headerDepth)
		score := 0
		for _, row := range s.Rows {
			score += len(row.Cells)
		}
		if _, known := findHeader(s); score+known<<20 > bestScore {
			best, bestScore = separator, score+known<<20
		}
	}
	return best, text
}

func split(text string, separator rune, limit int) (s Sheet, err error) {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = separator, -1, true, separator != '\t' && separator != ' '
	for inner := 0; len(s.Rows) <= limit; {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return s, nil
		} else if err != nil {
			return s, fmt.Errorf("the list cannot be split into cells: %w", err)
		}
		line, _ := r.FieldPos(0)
		number := line - inner
		for i, c := range cells {
			// A quote that never closes would swallow the rows below it in silence.
			breaks := strings.Count(c, "\n")
			if breaks > 0 && strings.Count(c[strings.Index(c, "\n"):], string(separator)) >= 2 && i == len(cells)-1 && r.InputOffset() == int64(len(text)) && !strings.HasSuffix(strings.TrimSpace(text), `"`) {
				return s, fmt.Errorf("row %d has a quotation mark that is never closed: remove it, or double it", number)
			}
			cells[i], inner = sheet.Unprotect(c), inner+breaks
		}
		s.add(number, cells)
	}
	return s, errTooMany
}

func readWorkbook(data []byte) (t *Table, err error) {
	unreadable := func(cause any) error {
		return fmt.Errorf("the workbook cannot be read: it is damaged, no XLSX, or unpacks to more than %d MiB (%v)", maxUnpacked>>20, cause)
	}
	defer func() { // the library trusts indexes that a damaged file gets wrong
		if cause := recover(); cause != nil {
			t, err = nil, unreadable(cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, unreadable(err)
	}
	defer func() { _ = book.Close() }()
	t, total := &Table{}, 0
	for _, name := range book.GetSheetList() {
		rows, err := book.Rows(name)
		if err != nil {
			continue // a chart
		}
		s := Sheet{Name: name}
		for number := 1; err == nil && number <= excelize.TotalRows && rows.Next(); number++ {
			var cells []string
			cells, err = rows.Columns(excelize.Options{RawCellValue: true})
			if s.add(number, cells); total+len(s.Rows) > MaxPoints+headerDepth*(len(t.Sheets)+1) {
				return nil, errTooMany
			}
		}
		if err = cmp.Or(err, rows.Error(), rows.Close()); err != nil {
			return nil, unreadable(err)
		}
		t.Sheets, total = append(t.Sheets, s), total+len(s.Rows)
	}
	return t, nil
}
