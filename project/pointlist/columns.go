package pointlist

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"probe101/engine/message"
)

// Column is what a column of a list means.
type Column string

// The project's own columns, in the order of an export, and those that hold part of an address.
const (
	CA       Column = "ca"
	IOA      Column = "ioa"
	Type     Column = "type"
	Name     Column = "name"
	Value    Column = "value"
	Unit     Column = "unit"
	Scale    Column = "scale"
	Offset   Column = "offset"
	States   Column = "states"
	Group    Column = "group"
	Feedback Column = "feedback"
	Select   Column = "select"
	Bay      Column = "bay"
	Simulate Column = "simulate"
	Transmit Column = "transmit"

	StartQuality Column = "start_quality"
	Inferred     Column = "inferred"

	ca1  Column = "ca1"
	ca2  Column = "ca2"
	ioa1 Column = "ioa1"
	ioa2 Column = "ioa2"
	ioa3 Column = "ioa3"

	// Ignore is a column that is not read, and Ambiguous one whose meaning must be asked.
	Ignore    Column = "ignore"
	Ambiguous Column = "?"
)

// Own lists the project's own columns, and Columns all meanings that can be chosen.
var (
	Own     = []Column{CA, IOA, Type, Name, Value, Unit, Scale, Offset, States, Group, Feedback, Select, Bay, Simulate, Transmit, StartQuality, Inferred}
	Columns = slices.Concat([]Column{Ignore}, Own, []Column{ca1, ca2, ioa1, ioa2, ioa3}, relayColumns)
)

// ColumnSet is some of the project's own columns.
type ColumnSet uint32

func bitOf(c Column) ColumnSet { return 1 << slices.Index(Columns, c) }

// Has reports whether a column is in the set.
func (s ColumnSet) Has(c Column) bool { return s&bitOf(c) != 0 }

// octets returns the columns that hold a column's octets, the lowest first.
func (c Column) octets() []Column {
	switch c {
	case CA:
		return []Column{ca1, ca2}
	case IOA:
		return []Column{ioa1, ioa2, ioa3}
	}
	return nil
}

// isAddress reports a column that holds an address, or part of one.
func (c Column) isAddress() bool {
	return slices.Contains([]Column{CA, IOA, Feedback, ca1, ca2, ioa1, ioa2, ioa3, Function, Information, Element}, c)
}

// isText reports a column that holds whatever was typed.
func (c Column) isText() bool { return c == Name || c == Unit || c == Bay }

// Choices are meanings that the user gives to columns, by title, letter or number from 1.
type Choices map[string]Column

// ParseChoice reads "ASDU=type".
func (c Choices) ParseChoice(text string) error {
	i := strings.LastIndex(text, "=")
	column := Column(strings.ToLower(strings.TrimSpace(text[i+1:])))
	if i <= 0 || (!slices.Contains(Columns, column) && !column.isOfMap()) {
		return message.Errorf("%q is no column choice: write TITLE=MEANING, where the meaning is one of %v", text, Columns)
	}
	c[strings.TrimSpace(text[:i])] = column
	return nil
}

// of returns the choice for a column. One by its place outweighs one by its title.
func (c Choices) of(index int, title string) (Column, bool) {
	for _, place := range []string{Letter(index), strconv.Itoa(index + 1)} {
		if column, chosen := c[place]; chosen {
			return column, true
		}
	}
	for name, column := range c {
		if title != "" && (name == title || fold(name) != "" && fold(name) == fold(title)) {
			return column, true
		}
	}
	return "", false
}

// Letter is a column's name in a spreadsheet, from index 0.
func Letter(index int) string {
	name, _ := excelize.ColumnNumberToName(index + 1) // far below its limit
	return name
}
