// Package pointlist reads point lists as technicians get them, and writes them.
package pointlist

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/project/pointlist/internal/xlsx"
	"probe101/project/sheet"
)

// Limits of a point list.
const (
	MaxPoints   = 200_000
	MaxFile     = 64 << 20 // octets
	maxRows     = 2 * MaxPoints
	maxColumns  = 256
	maxCells    = 16 << 20 // counted to the last filled one of each row
	headerDepth = 50       // rows in which the header is sought
)

var (
	errTooMany      = message.Errorf("the list has more than %d points, which is the limit: split it by station", MaxPoints)
	errTooManyCells = message.Errorf("the list has more than %d cells, which is the limit: remove the columns that are not needed", maxCells)
)

// saveAsWorkbook does not offer CSV, which loses merged cells and all sheets but one.
const saveAsWorkbook = "open it in a spreadsheet program, and save it as XLSX"

// Table is a file's cells, before any meaning is given to them.
type Table struct {
	Sheets   []Sheet
	Encoding string // of a text file
	Guessed  bool   // the encoding was a guess
	// semicolons is set for the European kind of CSV.
	semicolons bool
	// isSCL is set where the rows are addresses of a station's description, and not typed by anyone.
	isSCL bool
	// notes are what the reader of the file's format has to say.
	notes []message.Text
}

// Sheet is one grid of cells. A text file has one, without a name.
type Sheet struct {
	Name string
	Rows []Row

	hidden  bool
	cells   int
	tooWide bool // values beyond maxColumns were left out
}

// Row is a row that is not empty, with its number as a spreadsheet shows it.
type Row struct {
	Number int
	Cells  []string

	fractions []uint8 // the columns that a spreadsheet holds as numbers with decimals, which leave no doubt
	dates     []uint8 // the columns that a spreadsheet shows as a date or a time
	merged    []uint8 // the columns that a merged cell above covers
	hidden    bool
}

func (r Row) cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

func (r Row) isFraction(i int) bool { return slices.Contains(r.fractions, uint8(i)) }
func (r Row) isDate(i int) bool     { return slices.Contains(r.dates, uint8(i)) }
func (r Row) isMerged(i int) bool   { return i >= 0 && slices.Contains(r.merged, uint8(i)) }

// trim takes the blanks off some cells, and the empty cells off their end.
func (s *Sheet) trim(cells []string) []string {
	filled := 0
	for i, c := range cells {
		cells[i] = strings.Trim(c, " \t\r\n\u00a0\u200b\ufeff\u3000")
		switch {
		case cells[i] == "":
		case i < maxColumns:
			filled = i + 1
		default:
			s.tooWide = true
		}
	}
	return cells[:filled]
}

// add keeps a copy of a row of text, unless it is empty.
func (s *Sheet) add(number int, cells []string) error {
	cells = s.trim(cells)
	s.cells += len(cells)
	if s.cells > maxCells {
		return errTooManyCells
	}
	if len(cells) > 0 {
		s.Rows = append(s.Rows, Row{Number: number, Cells: slices.Clone(cells)})
	}
	return nil
}

// Load reads a CSV, TSV, XLSX or SCL file, or text in columns. encoding may be empty.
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
		return nil, message.Errorf("the list is larger than the limit of %d MiB", MaxFile>>20)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return readWorkbook(data)
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return nil, message.Errorf("this is an old Excel file (XLS), or one with a password: " + saveAsWorkbook)
	}
	return readText(data, encoding)
}

func readWorkbook(data []byte) (*Table, error) {
	sheets, err := xlsx.Read(data, xlsx.Limits{Rows: maxRows, Columns: maxColumns, Cells: maxCells})
	switch {
	case errors.Is(err, xlsx.ErrTooManyRows):
		return nil, errTooMany
	case errors.Is(err, xlsx.ErrTooManyCells):
		return nil, errTooManyCells
	case errors.Is(err, xlsx.ErrOpenDocument):
		return nil, message.Errorf("this is an OpenDocument file (ODS): " + saveAsWorkbook)
	case err != nil:
		return nil, message.Errorf("the workbook cannot be read (%w): %s", err, message.Text(saveAsWorkbook))
	}

	t := &Table{}
	for _, read := range sheets {
		s := Sheet{Name: read.Name, hidden: read.Hidden, tooWide: read.TooWide}
		for _, r := range read.Rows {
			if cells := s.trim(r.Cells); len(cells) > 0 {
				s.Rows = append(s.Rows, Row{Number: r.Number, Cells: cells, fractions: r.Fractions, dates: r.Dates, merged: r.Merged, hidden: r.Hidden})
			}
		}
		t.Sheets = append(t.Sheets, s)
	}
	return t, nil
}
