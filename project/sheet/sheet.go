// Package sheet writes tables as CSV and XLSX in which text stays text, and
// writes any file so that it appears whole or not at all.
package sheet

import (
	"math"
	"strconv"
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
	return Cell{Text: strconv.FormatInt(int64(n), 10), IsNumber: true}
}

// Number returns a cell with a number. NaN and infinities are texts.
func Number(v float64) Cell {
	finite := !math.IsNaN(v) && !math.IsInf(v, 0)
	return Cell{Text: strconv.FormatFloat(v, 'f', -1, 64), IsNumber: finite}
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
