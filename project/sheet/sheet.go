// Package sheet writes tables as CSV and XLSX in which text stays text, and
// writes any file so that it appears whole or not at all.
package sheet

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Cell is a text or a number. The zero Cell is empty.
type Cell struct {
	Text     string
	IsNumber bool
}

// Text returns a text cell.
func Text(s string) Cell { return Cell{Text: s} }

// Whole returns a cell with a whole number.
func Whole[N ~int | ~int64 | ~uint8 | ~uint16 | ~uint32](n N) Cell {
	return Cell{strconv.FormatInt(int64(n), 10), true}
}

// Number returns a cell with a number. NaN and infinities are texts.
func Number(v float64) Cell {
	return Cell{strconv.FormatFloat(v, 'f', -1, 64), !math.IsNaN(v) && !math.IsInf(v, 0)}
}

// Writer writes a table row by row, in constant memory. Its first row is the header.
type Writer interface {
	Row(cells ...Cell) error
	// Close completes the table.
	Close() error
}

// Header writes a row of titles.
func Header(w Writer, titles ...string) error {
	cells := make([]Cell, len(titles))
	for i, title := range titles {
		cells[i] = Text(title)
	}
	return w.Row(cells...)
}

// formulaLike reports a text that a spreadsheet would evaluate, or that would
// pass for such a text already protected.
func formulaLike(s string) bool {
	s = strings.TrimLeft(s, "'")
	return s != "" && strings.IndexByte("=+-@\t\r", s[0]) >= 0
}

// Unprotect undoes the apostrophe with which CSV keeps =E01+Q0 a text.
func Unprotect(s string) string {
	if strings.HasPrefix(s, "'") && formulaLike(s) {
		return s[1:]
	}
	return s
}

type csvWriter struct {
	out       *bufio.Writer
	separator byte
	special   string
}

// NewCSV writes UTF-8 with a byte-order mark, by which Excel knows it. With
// semicolons, numbers get a decimal comma, as in most of Europe.
func NewCSV(w io.Writer, semicolons bool) Writer {
	c := &csvWriter{out: bufio.NewWriterSize(w, 64<<10), separator: ','}
	if semicolons {
		c.separator = ';'
	}
	c.special = ",;\"\r\n\t" // also the other separators: Excel may split at them
	_, _ = c.out.WriteString("\ufeff")
	return c
}

func (c *csvWriter) Row(cells ...Cell) error {
	b := c.out.AvailableBuffer()
	for i, cell := range cells {
		if i > 0 {
			b = append(b, c.separator)
		}
		text := cell.Text
		if !cell.IsNumber && formulaLike(text) {
			text = "'" + text
		}
		switch {
		case cell.IsNumber && c.separator == ';':
			b = append(b, strings.Replace(text, ".", ",", 1)...)
		case strings.ContainsAny(text, c.special):
			b = append(append(append(b, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
		default:
			b = append(b, text...)
		}
	}
	_, err := c.out.Write(append(b, "\r\n"...))
	return err
}

func (c *csvWriter) Close() error { return c.out.Flush() }

type xlsxWriter struct {
	out          io.Writer
	book         *excelize.File
	stream       *excelize.StreamWriter
	name         string
	header       []Cell
	sheets, rows int
	limit        int
}

// NewXLSX writes a workbook. Past Excel's row limit it continues on a new sheet.
func NewXLSX(w io.Writer, name string) Writer {
	return &xlsxWriter{out: w, book: excelize.NewFile(), name: name, limit: excelize.TotalRows}
}

func (x *xlsxWriter) Row(cells ...Cell) error {
	if x.stream == nil {
		x.header = cells
		return x.newSheet()
	}
	if x.rows == x.limit {
		if err := x.newSheet(); err != nil {
			return err
		}
	}
	return x.put(cells)
}

func (x *xlsxWriter) put(cells []Cell, options ...excelize.RowOpts) error {
	values := make([]any, len(cells))
	for i, cell := range cells {
		if v, err := strconv.ParseFloat(cell.Text, 64); cell.IsNumber && err == nil {
			values[i] = v
		} else if cell.Text != "" {
			values[i] = cell.Text
		}
	}
	x.rows++
	return x.stream.SetRow("A"+strconv.Itoa(x.rows), values, options...)
}

func (x *xlsxWriter) newSheet() (err error) {
	name := x.name
	if x.sheets++; x.sheets == 1 {
		err = x.book.SetSheetName("Sheet1", name)
	} else if err = x.stream.Flush(); err == nil {
		name += " " + strconv.Itoa(x.sheets)
		_, err = x.book.NewSheet(name)
	}
	if err == nil {
		x.stream, err = x.book.NewStreamWriter(name)
	}
	if err != nil {
		return err
	}
	_ = x.stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}) // looks only
	for i, title := range x.header {
		width := 12.0
		for _, wide := range []string{"time", "name", "text", "comment", "evidence", "detail"} {
			if strings.Contains(title.Text, wide) {
				width = 32
			}
		}
		_ = x.stream.SetColWidth(i+1, i+1, width)
	}
	bold, _ := x.book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	x.rows = 0
	return x.put(x.header, excelize.RowOpts{StyleID: bold})
}

func (x *xlsxWriter) Close() error {
	defer func() { _ = x.book.Close() }() // it only removes temporary files
	if x.stream != nil {
		if err := x.stream.Flush(); err != nil {
			return err
		}
	}
	return x.book.Write(x.out)
}
