package pointlist

import (
	"slices"

	"probe101/engine/message"
	"probe101/engine/point"
)

// EmptyCells says what an empty cell means in a column of common addresses, or of higher octets.
type EmptyCells string

// The meanings. With none, a list in which they differ is asked about.
const (
	AsAbove   EmptyCells = "above"   // the value stands once for each block
	AsDefault EmptyCells = "default" // the common address of the settings, and 0 for an octet
)

// settleEmptyCells returns the rows to read. Merged cells look like this once they are saved as CSV.
func (r *rowReader) settleEmptyCells() ([]Row, error) {
	l := r.layout
	if r.table.isSCL || r.options.Empty == AsDefault || r.options.Empty == "" && l.isOwnExport() {
		return l.Data, nil
	}

	rows := slices.Clone(l.Data)
	for _, i := range r.order {
		if !slices.Contains([]Column{CA, ca1, ca2, ioa2, ioa3, Function, Information, fieldCA}, l.Columns[i]) {
			continue
		}
		filled, first := r.fillDown(rows, i)
		switch {
		case filled == 0:
		case r.options.Empty == AsAbove:
			r.note("Empty cells of %q took the value above them: %d.", l.Titles[i], filled)
		default:
			cause := message.New("the column %q is empty in row %d, which could mean the value above it, or %s", l.Titles[i], first, r.defaultIn(i))
			return nil, newQuestion(Question{cause: cause, AboutEmpty: true})
		}
	}
	return rows, nil
}

// isOwnExport reports our own header, under which an empty cell has always been the station of the settings.
func (l Layout) isOwnExport() bool {
	firstRelease := Own[:slices.Index(Own, Transmit)+1]
	if l.isOfRelay {
		firstRelease = ownOfRelay
	}
	for i, column := range firstRelease {
		if i >= len(l.Titles) || l.Titles[i] != string(column) {
			return false
		}
	}
	return true
}

func (r *rowReader) defaultIn(i int) message.Text {
	if column := r.layout.Columns[i]; column == CA || column == ca1 {
		return message.New("the common address %d of the settings", r.options.defaultStation())
	}
	if r.layout.Columns[i] == fieldCA {
		return "the common address of the field line"
	}
	if r.layout.hasRelayParts() {
		return "a row without an address"
	}
	return "0"
}

// fillDown counts the empty cells of points in which the value above differs from the default.
func (r *rowReader) fillDown(rows []Row, i int) (filled, firstRow int) {
	unchanged := uint32(0)
	if r.layout.Columns[i] == CA {
		unchanged = uint32(r.options.defaultStation())
	}

	above := ""
	for at, row := range rows {
		n, isNumber := point.ParseWhole(r.layout.text(row, i))
		switch {
		case isNumber && (n == unchanged || n == 0):
			above = ""
		case isNumber || isErrorValue(row.cell(i)):
			above = row.cell(i)
		case above != "" && isEmptyOrDitto(row.cell(i)) && r.layout.isData(row, r.options.Format):
			rows[at] = row.with(i, above)
			if filled == 0 {
				firstRow = row.Number
			}
			filled++
		}
	}
	return filled, firstRow
}

func isEmptyOrDitto(text string) bool { return isBlank(text) || text == `"` || text == "〃" }

// with returns the row with one cell changed.
func (r Row) with(i int, text string) Row {
	cells := make([]string, max(len(r.Cells), i+1))
	copy(cells, r.Cells)
	cells[i] = text
	r.Cells = cells
	r.merged = append(slices.Clone(r.merged), uint8(i))
	return r
}
