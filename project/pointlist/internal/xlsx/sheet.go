package xlsx

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"probe101/engine/message"
)

// merge is the first column of a range of merged cells.
type merge struct{ column, top, bottom int }

// sheetReader reads one sheet, tag by tag.
type sheetReader struct {
	book   *book
	sheet  Sheet
	merges []merge

	row         Row
	column      int // from 0
	kind, style string
	value       richText

	hasFormula, hasResult bool
}

func (b *book) readSheet(part string) (Sheet, error) {
	if b.parts[part] == nil {
		return Sheet{}, message.Errorf("one of its sheets is missing")
	}
	r := sheetReader{book: b}
	err := b.eachToken(part, r.see)
	if err != nil {
		return Sheet{}, err
	}

	slices.SortStableFunc(r.sheet.Rows, func(a, b Row) int { return cmp.Compare(a.Number, b.Number) })
	for _, m := range r.merges {
		err = r.fillDown(m)
		if err != nil {
			return Sheet{}, err
		}
	}
	return r.sheet, nil
}

func (r *sheetReader) see(token xml.Token) error {
	r.value.see(token)
	switch {
	case closes(token, "c"):
		return r.endCell()
	case closes(token, "row"):
		return r.endRow()
	}

	tag, _ := token.(xml.StartElement)
	switch tag.Name.Local {
	case "row":
		r.beginRow(tag)
	case "c":
		r.beginCell(tag)
	case "f":
		r.hasFormula = true
	case "v":
		r.hasResult = true
	case "mergeCell":
		return r.noteMerge(attribute(tag, "ref"))
	}
	return nil
}

// beginRow and beginCell count on where a position is left out.
func (r *sheetReader) beginRow(tag xml.StartElement) {
	number, err := strconv.Atoi(attribute(tag, "r"))
	if err != nil {
		number = r.row.Number + 1
	}
	r.row = Row{Number: number, Cells: r.row.Cells[:0], Hidden: isSet(tag, "hidden")}
	r.column = -1
}

func (r *sheetReader) beginCell(tag xml.StartElement) {
	r.column++
	if letters := strings.TrimRight(attribute(tag, "r"), "0123456789"); letters != "" {
		if number, err := excelize.ColumnNameToNumber(letters); err == nil {
			r.column = number - 1
		}
	}
	r.kind = attribute(tag, "t")
	r.style = attribute(tag, "s")
	r.hasFormula = false
	r.hasResult = false
	r.value.take()
}

func (r *sheetReader) endCell() error {
	text, err := r.cellText()
	switch {
	case err != nil || strings.TrimSpace(text) == "" || r.column < 0:
		return err
	case r.column >= r.book.left.Columns:
		r.sheet.TooWide = true
		return nil
	}

	if r.isDate() && !slices.Contains(r.row.Dates, uint8(r.column)) {
		r.row.Dates = append(r.row.Dates, uint8(r.column))
	}
	if r.isNumber() && strings.Contains(text, ".") && !slices.Contains(r.row.Fractions, uint8(r.column)) {
		r.row.Fractions = append(r.row.Fractions, uint8(r.column))
	}
	return r.book.put(&r.row, r.column, text)
}

func (r *sheetReader) isNumber() bool { return r.kind == "" || r.kind == "n" }

func (r *sheetReader) cellText() (string, error) {
	text := r.value.take()
	if r.hasFormula && r.lacksResult(text) {
		return NoResult, nil
	}
	if r.kind != "s" || text == "" {
		return text, nil
	}
	i, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || i < 0 || i >= len(r.book.shared) {
		return "", message.Errorf("a cell names a text that the workbook does not hold")
	}
	return r.book.shared[i], nil
}

// lacksResult knows what programs store that do not calculate: nothing, or 0.
func (r *sheetReader) lacksResult(text string) bool {
	if text == "0" {
		return r.book.uncalculated
	}
	isEmptyText := r.kind == "str" && r.hasResult
	return text == "" && !isEmptyText
}

func (r *sheetReader) isDate() bool {
	if !r.isNumber() {
		return r.kind == "d"
	}
	style, _ := strconv.Atoi(r.style) // none is the first
	return style >= 0 && style < len(r.book.dateStyles) && r.book.dateStyles[style]
}

// put sets a cell, and charges it to the limits.
func (b *book) put(row *Row, column int, text string) error {
	more := max(0, column+1-len(row.Cells))
	b.left.Cells -= max(1, more)
	b.textLeft -= len(text)
	switch {
	case b.left.Cells < 0:
		return ErrTooManyCells
	case b.textLeft < 0:
		return errTooLarge
	}
	row.Cells = append(row.Cells, make([]string, more)...)
	row.Cells[column] = text
	return nil
}

func (r *sheetReader) endRow() error {
	if len(r.row.Cells) == 0 {
		return nil
	}
	r.book.left.Rows--
	if r.book.left.Rows < 0 {
		return ErrTooManyRows
	}

	kept := r.row
	kept.Cells = slices.Clone(kept.Cells)
	r.sheet.Rows = append(r.sheet.Rows, kept)
	r.row.Cells = r.row.Cells[:0]
	return nil
}

func (r *sheetReader) noteMerge(ref string) error {
	first, last, _ := strings.Cut(ref, ":")
	column, top, firstErr := excelize.CellNameToCoordinates(first)
	_, bottom, lastErr := excelize.CellNameToCoordinates(last)
	if firstErr == nil && lastErr == nil && bottom > top {
		r.merges = append(r.merges, merge{column: column - 1, top: top, bottom: bottom})
	}
	if len(r.merges) > maxEntries {
		return errTooManyEntries
	}
	return nil
}

// fillDown gives a merged cell's value to each row that it covers.
func (r *sheetReader) fillDown(m merge) error {
	rows := r.sheet.Rows
	first, found := slices.BinarySearchFunc(rows, m.top, func(row Row, number int) int { return cmp.Compare(row.Number, number) })
	if !found || m.column >= len(rows[first].Cells) || rows[first].Cells[m.column] == "" {
		return nil
	}

	column := uint8(m.column)
	for i := first + 1; i < len(rows) && rows[i].Number <= m.bottom; i++ {
		row := &rows[i]
		err := r.book.put(row, m.column, rows[first].Cells[m.column])
		if err != nil {
			return err
		}
		row.Merged = append(row.Merged, column)
		if slices.Contains(rows[first].Fractions, column) {
			row.Fractions = append(row.Fractions, column)
		}
		if slices.Contains(rows[first].Dates, column) {
			row.Dates = append(row.Dates, column)
		}
	}
	return nil
}
