package pointlist

import (
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/sheet"
)

// A gateway's map is the control centre's list. These further columns give each point's side at the station.
const (
	fieldCA          Column = "field_ca"
	fieldIOA         Column = "field_ioa"
	fieldFunction    Column = "field_fun"
	fieldInformation Column = "field_inf"
	fieldElement     Column = "field_element"
	fieldType        Column = "field_type"
	fieldScale       Column = "field_scale"
	fieldOffset      Column = "field_offset"
	invert           Column = "invert"
)

// MapColumns lists them.
var MapColumns = []Column{fieldCA, fieldIOA, fieldFunction, fieldInformation, fieldElement, fieldType, fieldScale, fieldOffset, invert}

var (
	// fieldWords put a usual title on the station's side, as in "Source IOA".
	fieldWords  = vocabularyOf("field source quelle campo origen источник источника 源")
	upperWords  = vocabularyOf("target destination upper ziel destino назначение назначения 目标")
	invertWords = vocabularyOf("invert inverted inversion invertiert invertieren inversé invertido invertir инверсия 取反")
)

// FieldLine is the line between a gateway and its station.
type FieldLine struct {
	Format  point.AddressFormat
	Profile asdu.Profile
}

// Mapping is one row of a gateway's map. A common address of 0 is that of the line's settings.
type Mapping struct {
	Upper  point.Point `json:"upper"`
	Field  point.Point `json:"field"`
	Invert bool        `json:"invert,omitempty"`
	Sheet  string      `json:"sheet,omitempty"` // if the map has several
	Row    int         `json:"row"`
}

func (c Column) isOfMap() bool { return slices.Contains(MapColumns, c) }

// ofPoint returns the column of a point that a column of the station's side stands for.
func (c Column) ofPoint() Column { return Column(strings.TrimPrefix(string(c), "field_")) }

// mapColumnOf knows our own titles in any list, so that a map can also be read as the control centre's list.
func mapColumnOf(title string, o Options) (Column, bool) {
	own := slices.IndexFunc(MapColumns, func(c Column) bool { return fold(string(c)) == fold(title) })
	words := wordsOf(title)
	switch {
	case own >= 0:
		return MapColumns[own], true
	case o.Field == nil:
		return "", false
	case len(words) == 1 && invertWords.has(words[0]):
		return invert, true
	case upperWords.hasAnyOf(words):
		return upperColumnOf(words)
	case !fieldWords.hasAnyOf(words):
		return "", false
	}

	column := "field_" + columnWithout(fieldWords, words)
	return column, column.isOfMap()
}

// upperColumnOf reads a title of the control centre's side, as "Target IOA".
func upperColumnOf(words []string) (Column, bool) {
	if !upperWords.hasAnyOf(words) {
		return "", false
	}
	column := columnWithout(upperWords, words)
	return column, column == IOA || column == CA || column == Type
}

// columnWithout reads a title but for the word that names its side.
func columnWithout(side vocabulary, words []string) Column {
	rest := slices.DeleteFunc(words, func(word string) bool { return slices.Contains(side, word) })
	m, _ := meaningOf(strings.Join(rest, " "))
	return m.column
}

// settleMap leaves the station's side out of a plain list. In a map, a relay's FUN and INF can only be of that side.
func (l *Layout) settleMap(o Options) {
	for i, m := range l.meanings {
		switch {
		case o.Field == nil && m.column.isOfMap():
			l.meanings[i] = meaning{column: Ignore, rank: chosen}
		case o.Field != nil && slices.Contains(relayAddressColumns, m.column):
			l.meanings[i].column = "field_" + m.column
		}
	}
}

// readFieldSide reads the rest of a map's row, or names the column at fault.
func (r *rowReader) readFieldSide(upper point.Point) (Mapping, Column, error) {
	if r.options.Field == nil {
		return Mapping{}, "", nil
	}

	m := Mapping{Row: r.row.Number}
	if len(r.table.Sheets) > 1 {
		m.Sheet = r.sheet
	}
	for _, i := range r.order {
		column := r.layout.Columns[i]
		if !column.isOfMap() || isBlank(r.row.cell(i)) {
			continue
		}
		if err := r.setField(&m, i); err != nil {
			return m, column, err
		}
	}

	column, err := r.completeField(&m.Field, upper)
	if err == nil && m.Invert && !hasTwoStates(upper, m.Field) {
		return m, invert, message.Errorf("only a point with the states on and off can be inverted: give a measurement a negative scale")
	}
	return m, column, err
}

func (r *rowReader) setField(m *Mapping, i int) error {
	column := r.layout.Columns[i]
	format := r.options.Field.Format
	isOfRelay := slices.Contains(relayAddressColumns, column.ofPoint())
	switch {
	case column == invert:
		var answer point.Point
		err := setSelect(&answer, strings.ToLower(r.row.cell(i)))
		m.Invert = answer.Select
		return err
	case isOfRelay && !format.IsOfRelay() && !r.states(fieldIOA):
		return message.Errorf("this is a relay's address, and the field line has another protocol: choose IEC 103 for it")
	case isOfRelay && !format.IsOfRelay():
		return nil
	}
	return r.set(&m.Field, i, column.ofPoint(), format)
}

func (r *rowReader) states(c Column) bool { return !isBlank(r.row.cell(r.layout.index(c))) }

// completeField gives the station's side what is the same on both.
func (r *rowReader) completeField(field *point.Point, upper point.Point) (Column, error) {
	line := r.options.Field
	field.Name = upper.Name
	field.Unit = upper.Unit
	if line.Format.IsOfRelay() {
		return r.completeRelay(field, upper)
	}

	field.Type = cmp.Or(field.Type, upper.Type)
	if !r.states(fieldIOA) {
		field.IOA = upper.IOA
	}
	switch {
	case line.Profile.IOA > 0 && field.IOA > line.Profile.MaxIOA():
		return fieldIOA, message.Errorf("the address %d is too large for the field line's %s: set a larger object address size", field.IOA, octetsText(line.Profile.IOA))
	case line.Profile.CA > 0 && field.CA >= line.Profile.Global():
		return fieldCA, message.Errorf("the common address %d is too large for the field line's %s: set a larger common address size", field.CA, octetsText(line.Profile.CA))
	}
	return verifySides(upper, *field)
}

func (r *rowReader) completeRelay(field *point.Point, upper point.Point) (Column, error) {
	hasAddress := r.states(fieldIOA) || (r.states(fieldFunction) && r.states(fieldInformation))
	if !hasAddress {
		return fieldInformation, message.Errorf("a relay's point needs field_fun and field_inf")
	}

	switch {
	case field.Type != 0:
	case upper.Type.IsCommand():
		field.Type = asdu.GeneralCommand
	case r.states(fieldElement):
		field.Type = asdu.MeasurandsII
	case upper.Type.IsMeasured():
		field.Type = asdu.FaultLocation
	default:
		field.Type = asdu.RelayEvent
	}
	if !r.states(fieldType) {
		field.Type = standardType(*field)
	}
	if field.IsAnalog() {
		field.Scale = cmp.Or(field.Scale, 1) // a list's measurand would be in per cent
	}

	if column, err := verifyRelayPoint(*field); err != nil {
		return "field_" + column, err
	}
	if upper.Type.IsMeasured() && field.Type == asdu.FaultLocation && !r.states(fieldType) && !isStandard(*field) {
		return fieldElement, message.Errorf("a measurand needs its position in the ASDU, in field_element")
	}
	return verifySides(upper, *field)
}

// standardType is the type in which the standard has a relay send a point, or else the point's own.
func standardType(p point.Point) asdu.Type {
	standard, _ := findStandard(p)
	return cmp.Or(standard.Type, p.Type)
}

func isStandard(p point.Point) bool {
	_, found := findStandard(p)
	return found
}

func findStandard(p point.Point) (point.Point, bool) {
	function, _, _ := p.IOA.RelayParts()
	for _, standard := range point.StandardPoints(function) {
		if standard.IOA == p.IOA && standard.Type.Family() == p.Type.Family() {
			return standard, true
		}
	}
	return point.Point{}, false
}

func verifySides(upper, field point.Point) (Column, error) {
	if upper.Type.IsMonitor() != field.Type.IsMonitor() || upper.Type.IsCommand() != field.Type.IsCommand() {
		return fieldType, message.Errorf("%s and %s do not go the same way: correct one of the two types", upper.Type.Mnemonic(), field.Type.Mnemonic())
	}
	return "", nil
}

func hasTwoStates(upper, field point.Point) bool {
	_, _, upperHas := upper.OffOn()
	_, _, fieldHas := field.OffOn()
	return upperHas && fieldHas
}

// joinSides waits until the end, since a later row may still give a point its time tag.
func (p *parser) joinSides() {
	if p.options.Field == nil {
		return
	}
	for i, upper := range p.Points {
		p.sides[i].Upper = upper
	}
	p.Mappings = p.sides
}

// SaveMap writes a gateway's map, as CSV or XLSX by the extension.
func SaveMap(path string, rows []Mapping, upper, field point.AddressFormat) error {
	ext := strings.ToLower(filepath.Ext(path))
	if ext != ".csv" && ext != ".xlsx" {
		return message.Errorf("a map cannot be written as %q: end the name in .csv or .xlsx", ext)
	}
	return sheet.WriteFile(path, func(out io.Writer) error {
		w := newSheet(out, ext)
		err := writeMap(w, rows, upper, field)
		return errors.Join(err, w.Close())
	})
}

func writeMap(w sheet.Writer, rows []Mapping, upper, field point.AddressFormat) error {
	columns := []Column{CA, IOA, Type, Name, Unit, Scale, Offset, States, Select, Bay, fieldCA, fieldIOA, fieldType, fieldScale, fieldOffset, invert}
	if field.IsOfRelay() {
		at := slices.Index(columns, fieldIOA)
		columns = slices.Replace(columns, at, at+1, fieldFunction, fieldInformation, fieldElement)
	}

	var header []string
	for _, column := range columns {
		header = append(header, string(column))
	}
	err := sheet.Header(w, header...)
	for i := 0; err == nil && i < len(rows); i++ {
		var cells []sheet.Cell
		for _, column := range columns {
			cells = append(cells, rows[i].cell(column, upper, field))
		}
		err = w.Row(cells...)
	}
	return err
}

func (m Mapping) cell(column Column, upper, field point.AddressFormat) sheet.Cell {
	switch {
	case column == invert && m.Invert:
		return sheet.Text("yes")
	case column == invert:
		return sheet.Cell{}
	case column.isOfMap():
		return sheet.Cell{Text: Get(m.Field, column.ofPoint(), field), IsNumber: isSavedAsNumber(column.ofPoint(), field)}
	}
	return sheet.Cell{Text: Get(m.Upper, column, upper), IsNumber: isSavedAsNumber(column, upper)}
}
