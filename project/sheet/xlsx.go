package sheet

import (
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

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
	return &xlsxWriter{
		out:   w,
		book:  excelize.NewFile(),
		name:  name,
		limit: excelize.TotalRows,
	}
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
		values[i] = cell.xlsxValue()
	}
	x.rows++
	return x.stream.SetRow("A"+strconv.Itoa(x.rows), values, options...)
}

// xlsxValue is a float64, a string, or nil for an empty cell.
func (c Cell) xlsxValue() any {
	if c.Text == "" {
		return nil
	}
	if !c.IsNumber {
		return c.Text
	}
	v, err := strconv.ParseFloat(c.Text, 64)
	if err != nil {
		return c.Text
	}
	return v
}

// newSheet starts a sheet with the header.
func (x *xlsxWriter) newSheet() error {
	name, err := x.addSheet()
	if err != nil {
		return err
	}
	x.stream, err = x.book.NewStreamWriter(name)
	if err != nil {
		return err
	}

	x.arrange()
	bold, _ := x.book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	x.rows = 0
	return x.put(x.header, excelize.RowOpts{StyleID: bold})
}

// addSheet completes the present sheet, if there is one, and returns the name of the next.
func (x *xlsxWriter) addSheet() (string, error) {
	x.sheets++
	if x.sheets == 1 { // a new book comes with one
		return x.name, x.book.SetSheetName("Sheet1", x.name)
	}

	if err := x.stream.Flush(); err != nil {
		return "", err
	}
	name := x.name + " " + strconv.Itoa(x.sheets)
	_, err := x.book.NewSheet(name)
	return name, err
}

// arrange keeps the header in view and sets the widths. That is looks only, so it may fail.
func (x *xlsxWriter) arrange() {
	_ = x.stream.SetPanes(&excelize.Panes{
		Freeze:      true,
		YSplit:      1,
		TopLeftCell: "A2",
		ActivePane:  "bottomLeft",
	})
	for i, title := range x.header {
		_ = x.stream.SetColWidth(i+1, i+1, columnWidth(title.Text))
	}
}

// wideWords mark the titles of columns with long texts.
var wideWords = []string{"time", "name", "text", "comment", "evidence", "detail"}

func columnWidth(title string) float64 {
	const (
		narrow = 12
		wide   = 32
	)
	for _, word := range wideWords {
		if strings.Contains(title, word) {
			return wide
		}
	}
	return narrow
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
