package pointlist

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"probe101/engine/message"
)

// Layout says where a sheet's data starts and what its columns mean.
type Layout struct {
	Titles  []string // the header's cells, or column letters
	Columns []Column
	Data    []Row

	above     []Row    // the header
	subtitles []string // the header's second row
	meanings  []meaning
	hex       []bool
	question  *Question // about the columns that are Ambiguous
	// sheetType is the sheet's name, where that stands for a column of types.
	sheetType string
	isOfRelay bool
}

// findHeader returns the position of the row with the most known titles, and their number.
func findHeader(s Sheet) (position, known int) {
	for i, row := range s.head() {
		found := map[Column]bool{}
		for _, cell := range row.Cells {
			if m, isTitle := meaningOf(cell); isTitle {
				found[m.column] = true
			} else if column, isUpper := upperColumnOf(wordsOf(cell)); isUpper {
				found[column] = true
			}
		}
		if len(found) > known {
			position = i
			known = len(found)
		}
	}
	return position, known
}

func (s Sheet) head() []Row { return s.Rows[:min(len(s.Rows), headerDepth)] }

// header returns the position of the header, which may be of titles that only the user's choices know.
func (s Sheet) header(choices Choices) (position int, found bool) {
	position, known := findHeader(s)
	if known >= 2 {
		return position, true
	}
	isChosen := func(cell string) bool { return choices[cell] != "" && len(cell) > 2 }
	for i, row := range s.head() {
		if slices.ContainsFunc(row.Cells, isChosen) {
			return i, true
		}
	}
	return position, known == 1 && position == 0
}

// Layout is LayoutWith for a list that is read with nothing but some choices.
func (s Sheet) Layout(choices Choices) Layout { return s.LayoutWith(Options{Choices: choices}) }

// LayoutWith finds the sheet's header, applies the user's choices, and marks as Ambiguous what must be asked.
func (s Sheet) LayoutWith(o Options) Layout {
	l := Layout{Data: s.Rows}
	if position, found := s.header(o.Choices); found {
		l.takeHeader(s.Rows, position)
	}
	for _, row := range l.Data {
		l.Titles = append(l.Titles, make([]string, max(0, len(row.Cells)-len(l.Titles)))...)
	}

	for i, title := range l.Titles {
		m, known := meaningOf(title)
		if !known {
			m.column = Ignore
		}
		if column, isOfMap := mapColumnOf(title, o); isOfMap {
			m = meaning{column: column, rank: chosen}
		}
		if column, isChosen := o.Choices.of(i, title); isChosen {
			m = meaning{column: column, rank: chosen}
		}
		l.meanings = append(l.meanings, m)
		l.hex = append(l.hex, saysHex(title))
		l.Titles[i] = cmp.Or(title, Letter(i))
	}
	l.settleMap(o)
	l.settleRelay(o.Format)
	l.takeUnitsRow()
	l.keepToOneTable()
	for _, address := range []Column{CA, IOA} {
		l.findOctets(address)
		l.widenLoneOctet(address)
	}
	for i := range l.meanings {
		l.Columns = append(l.Columns, l.columnAt(i))
	}
	if !l.has(Type) && !l.isOfRelay && s.namesType(o.Types) {
		l.sheetType = s.Name
	}
	l.findDoubts(o)
	return l
}

// columnAt ignores a column whose meaning another has with more right.
func (l Layout) columnAt(i int) Column {
	m := l.meanings[i]
	if m.column == Ambiguous {
		return Ambiguous
	}
	for j, other := range l.meanings {
		if other.column == m.column && cmp.Or(other.compare(m), j-i) < 0 {
			return Ignore
		}
	}
	return m.column
}

func (m meaning) compare(other meaning) int {
	switch {
	case m.vague == other.vague:
		return m.rank - other.rank
	case m.vague:
		return 1
	}
	return -1
}

func (l Layout) index(c Column) int { return slices.Index(l.Columns, c) }
func (l Layout) has(c Column) bool  { return l.index(c) >= 0 }

// gives reports a column that the list has whole, or in octets.
func (l Layout) gives(c Column) bool {
	return l.has(c) || (len(c.octets()) > 0 && l.has(c.octets()[0])) || (c == IOA && l.hasRelayParts())
}

// addressAt returns the column of the object address, or of its lowest octet.
func (l Layout) addressAt() int {
	if l.has(IOA) {
		return l.index(IOA)
	}
	if l.hasRelayParts() {
		return l.index(Information)
	}
	return l.index(ioa1)
}

// isRead leaves out the octets of an address that the list also has whole.
func (l Layout) isRead(c Column) bool {
	for _, whole := range []Column{CA, IOA} {
		if l.has(whole) && slices.Contains(whole.octets(), c) {
			return false
		}
	}
	return c != Ignore
}

// order returns the columns to read. The value comes last, since it may be one of the state texts.
func (l Layout) order() []int {
	var order []int
	for i, column := range l.Columns {
		if l.isRead(column) && column != Value {
			order = append(order, i)
		}
	}
	if l.has(Value) {
		order = append(order, l.index(Value))
	}
	return order
}

// leftOut names the columns that hold something, and are not read.
func (l Layout) leftOut() []string {
	var names []string
	for i, column := range l.Columns {
		filled := func(row Row) bool { return row.cell(i) != "" }
		if !l.isRead(column) && (l.Titles[i] != Letter(i) || slices.ContainsFunc(l.Data, filled)) {
			names = append(names, fmt.Sprintf("%.60q", l.Titles[i]))
		}
	}
	return names
}

// missing asks for a column without which no point can be read.
func (l Layout) missing() *Question {
	var needed Column
	switch {
	case !l.gives(IOA) && l.isOfRelay && !l.has(Function):
		needed = Function
	case !l.gives(IOA) && l.isOfRelay:
		needed = Information
	case !l.gives(IOA) && l.has(fieldInformation):
		return newQuestion(Question{
			cause:    "this is a relay's list, and a map also needs the control centre's address: add a column ioa, or learn the map from this list",
			Meanings: []Column{IOA},
		})
	case !l.gives(IOA):
		needed = IOA
	case !l.has(Type) && l.sheetType == "":
		needed = Type
	default:
		return nil
	}
	return newQuestion(Question{
		cause:    message.New("no column was recognised as %s among %.120q", needed, strings.Join(l.Titles, ", ")),
		Meanings: []Column{needed},
	})
}

// namesType reports a sheet whose name says the type of its points. A bare number could be anything.
func (s Sheet) namesType(choices TypeChoices) bool {
	if s.Name == "" {
		return false
	}
	if _, isChosen := choices.of(s.Name); isChosen {
		return true
	}
	return len(typesInName(s.Name)) > 0
}
