package pointlist

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

// A title row can change what every address means. Such a row is never passed over.

var offsetWords = vocabularyOf("offset base basis versatz décalage desplazamiento смещение 偏移 基址")

// takeUnitsRow reads a second row of titles that says which columns are hexadecimal.
func (l *Layout) takeUnitsRow() {
	if len(l.Data) == 0 || slices.ContainsFunc(l.Data[0].Cells, isWhole) {
		return
	}
	for i, cell := range l.Data[0].Cells {
		if i < len(l.hex) && len(wordsOf(cell)) == 1 && saysHex(cell) {
			l.hex[i] = true
		}
	}
}

// checkTitleRows refuses a list whose title says something of the addresses that its header does not.
func (l Layout) checkTitleRows() error {
	at := l.addressAt()
	if row, found := l.pointAbove(); found {
		return message.Errorf("row %d looks like a point, but stands above the header that was found: put each table into a sheet or a file of its own", row.Number)
	}

	isSettled := l.hex[at] || decimalWords.hasAnyOf(wordsOf(l.Titles[at]))
	for _, row := range l.above {
		text := labelText(row.Cells)
		words := wordsOf(text)
		_, isStation := labelOf(row.Cells)
		switch {
		case isStation || len(text) > longestText || (!addressWords.occursIn(fold(text)) && !slices.Contains(words, "ioa")):
		case !isSettled && hexWords.hasAnyOf(words):
			return message.Errorf("row %d speaks of hexadecimal addresses: add (hex) or (dec) to the title of the column %q", row.Number, l.Titles[at])
		case offsetWords.hasAnyOf(words) && labelNumber.MatchString(text) && !slices.Contains(labelNumber.FindAllString(text, -1), "0"):
			return message.Errorf("row %d gives an offset for the addresses: add it to each address if it is not yet in them, and remove the row", row.Number)
		}
	}
	return nil
}

// pointAbove finds a row of another table above the header. It has an address and a type, under this header's titles or under its own.
func (l Layout) pointAbove() (Row, bool) {
	addressAt, typeAt := l.addressAt(), l.index(Type)
	for _, row := range l.above {
		_, isType := asdu.ParseType(row.cell(typeAt))
		_, isStation := labelOf(row.Cells)
		if isWhole(row.cell(addressAt)) && isType && !isStation {
			return row, true
		}
		if row.titleAt(IOA) >= 0 || row.titleAt(CA) >= 0 { // the latter alone heads a table of settings
			addressAt, typeAt = row.titleAt(IOA), row.titleAt(Type)
		}
	}
	return Row{}, false
}

// titleAt returns the cell that is a title of some column, or -1.
func (r Row) titleAt(c Column) int {
	return slices.IndexFunc(r.Cells, func(cell string) bool {
		m, isTitle := meaningOf(cell)
		return isTitle && m.column == c
	})
}

// keepToOneTable moves the other columns to the chosen address's own table, where several with the same titles stand side by side.
func (l *Layout) keepToOneTable() {
	address := slices.IndexFunc(l.meanings, func(m meaning) bool { return m.column == IOA && m.rank == chosen })
	if address < 0 {
		return
	}
	first := slices.IndexFunc(l.Titles, func(title string) bool { return fold(title) == fold(l.Titles[address]) })
	shift := address - first

	for i := 0; shift > 0 && i+shift < len(l.Titles); i++ {
		if l.meanings[i].rank != chosen && fold(l.Titles[i]) == fold(l.Titles[i+shift]) {
			l.meanings[i] = meaning{column: Ignore, rank: chosen}
		}
	}
}
