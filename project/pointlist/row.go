package pointlist

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/pointlist/internal/xlsx"
)

var (
	// dateText is a date as spreadsheets write it into CSV.
	dateText = regexp.MustCompile(`^(?:\d\d?[./-]\d\d?[./-](?:19|20)\d\d|(?:19|20)\d\d[./-]\d\d?[./-]\d\d?|\d\d?/\d\d?/\d\d)(?:[ T]\d.*)?$` +
		`|^\d\d?(?:-|\. ?)\pL{3,4}\.?$|^\pL{3,4}[-. ]\d\d$|^\d\d?月\d\d?日$`)

	// errorValue is what a spreadsheet shows for a formula that failed, in any language, or in a column that is too narrow.
	errorValue = regexp.MustCompile(`^(?:#(?:N/A|N/D|NV|Н/Д|#{2,}|[¡¿]?\p{Lu}[\p{Lu}/0_]+[!?])|Err:\d{3})$`)

	decimalWords = vocabularyOf("dec dez decimal dezimal décimal десятичный 十进制")

	errNoResult = message.Errorf("the cell holds a formula without its result: open the file in a spreadsheet program, and save it again")
	errFailed   = message.Errorf("the cell holds an error value: correct its formula, or type the value")
	errDate     = message.Errorf("the spreadsheet turned what was typed into a date or a time: format the column as text, and type it again")
)

// rowReader turns the rows of one sheet into points.
type rowReader struct {
	*parser
	sheet    string
	layout   Layout
	order    []int
	decimals decimalMarks
	station  asdu.CA // that the sheet's name or a row above has stated
	row      Row

	passedOver, firstPassedOver int
	stations                    int // rows that stated one
	stationsAbove               int // those of them above the header
	hiddenRows, pointsOfStation int

	hasDefault    bool // some of its points have no common address
	isBelowHeader bool
	onFirst       bool          // the title of the states gives on first
	unsure        *StationLabel // that stands above, and that no point has come under yet
}

func (r *rowReader) note(format message.Text, args ...any) {
	text := message.New(format, args...)
	if r.sheet != "" && len(r.table.Sheets) > 1 {
		text = message.New("Sheet %q: %s", r.sheet, text)
	}
	r.NoteMessages = append(r.NoteMessages, text)
}

// text returns a cell as Set reads it, which for a hexadecimal column is with 0x.
func (l Layout) text(row Row, i int) string {
	text := row.cell(i)
	if i < 0 || !l.isHex(i) || isBlank(text) {
		return text
	}
	column := l.Columns[i].ofPoint()
	if !column.isAddress() && column != Type && column != Ignore {
		return text
	}

	digits := strings.TrimSuffix(strings.TrimPrefix(strings.ToLower(text), "0x"), "h")
	if n, err := strconv.ParseUint(digits, 16, 8); column == Type && err == nil {
		return strconv.FormatUint(n, 10)
	}
	if column == Type {
		return text
	}
	return "0x" + digits
}

// isHex takes a feedback to be written as the addresses are, unless its title says otherwise.
func (l Layout) isHex(i int) bool {
	if l.hex[i] || l.Columns[i] != Feedback || !l.has(IOA) {
		return l.hex[i]
	}
	return l.hex[l.index(IOA)] && !decimalWords.hasAnyOf(wordsOf(l.Titles[i]))
}

// isData leaves out comments, repeated headers and the titles of sections.
func (l Layout) isData(row Row, format point.AddressFormat) bool {
	address := l.text(row, l.addressAt())
	typeAt := l.index(Type)
	typeText := row.cell(typeAt)
	if l.hasAddress(row, format) {
		return true
	}
	if _, isType := asdu.ParseType(typeText); isType {
		return true
	}
	if isErrorValue(row.cell(l.addressAt())) {
		return true
	}

	own := 0
	for i, c := range row.Cells {
		if c != "" && !row.isMerged(i) {
			own++
		}
	}
	return own > 1 && !l.repeatsHeader(row) && !strings.HasPrefix(row.Cells[0], "#") && address+typeText != ""
}

func (l Layout) hasAddress(row Row, format point.AddressFormat) bool {
	text := l.text(row, l.addressAt())
	if l.hasRelayParts() {
		return isWhole(text)
	}
	_, err := format.Parse(text)
	return err == nil
}

// format is that of the sheet's addresses.
func (r *rowReader) format() point.AddressFormat {
	if r.layout.isOfRelay {
		return point.RelayAddresses()
	}
	return r.options.Format
}

func (l Layout) repeatsHeader(row Row) bool {
	at := l.index(Type)
	if at < 0 {
		at = l.addressAt()
	}
	return row.cell(at) == l.Titles[at] || l.isSubtitles(row)
}

// isOtherHeader reports titles of the address and the type, one of which stands in another column than before.
func (l Layout) isOtherHeader(row Row) bool {
	var columns []Column
	for _, cell := range row.Cells {
		m, _ := meaningOf(cell)
		columns = append(columns, m.column)
	}
	for _, needed := range []Column{l.Columns[l.addressAt()], Type} {
		if needed == ioa1 {
			needed = IOA
		}
		if !slices.Contains(columns, needed) {
			return false
		}
	}
	for _, i := range l.order() {
		if l.meanings[i].rank != chosen && slices.Contains([]Column{CA, IOA, Type, Function, Information}, l.Columns[i]) && fold(row.cell(i)) != fold(l.Titles[i]) {
			if i >= len(columns) || columns[i] != l.Columns[i] {
				return true
			}
		}
	}
	return slices.ContainsFunc(l.order(), func(i int) bool { return l.isReadOtherwise(i, row.cell(i)) })
}

// isReadOtherwise reports a further title of a column that says something else of its cells, such as hex, a unit or an order.
func (l Layout) isReadOtherwise(i int, title string) bool {
	if title == "" || fold(title) == fold(l.Titles[i]) {
		return false
	}
	m, _ := meaningOf(title)
	hasRemark := strings.ContainsAny(title+l.Titles[i], "([/")
	return m.column != l.Columns[i] || hasRemark || saysHex(title) != l.hex[i]
}

func namesCommonAddress(row Row) bool {
	label, _ := labelOf(row.Cells)
	return label.isNamed
}

func isErrorValue(text string) bool {
	return text != "" && (text[0] == '#' || text[0] == 'E') && errorValue.MatchString(text)
}

// takeHeading lets a title row change the type, in a sheet that has it from its name.
func (r *rowReader) takeHeading() {
	heading := labelText(r.row.Cells)
	if r.layout.sheetType != "" && len(heading) <= longestText && len(typesInName(heading)) > 0 {
		r.layout.sheetType = heading
		r.note("Row %d gives the points below it the type %q.", r.row.Number, heading)
	}
}

func (r *rowReader) passOver() {
	r.passedOver++
	r.firstPassedOver = cmp.Or(r.firstPassedOver, r.row.Number)
}

// continues reports a further row of a point, as for its second state: its address is merged, and it brings no type of its own.
func (r *rowReader) continues() bool {
	typeAt := r.layout.index(Type)
	return r.row.isMerged(r.layout.addressAt()) && (r.row.cell(typeAt) == "" || r.row.isMerged(typeAt)) && !r.ownsAddressPart()
}

func (r *rowReader) ownsAddressPart() bool {
	for i, column := range r.layout.Columns {
		if column.isAddress() && column != Feedback && r.row.cell(i) != "" && !r.row.isMerged(i) {
			return true
		}
	}
	return false
}

// read returns an error only if the whole list cannot be read.
func (r *rowReader) read(row Row) error {
	const labelAndNumber = 2
	r.row = row
	r.isBelowHeader = true
	isData := r.table.isSCL || r.layout.isData(row, r.options.Format)
	hasAddress := r.layout.hasAddress(row, r.options.Format)
	if !hasAddress && r.layout.isOtherHeader(row) {
		return message.Errorf("row %d is a header with other columns than the first: put the rows below it into a sheet or a file of their own", row.Number)
	}
	mayBeLabel := !isData || len(row.Cells) == labelAndNumber || (!hasAddress && !r.table.isSCL && namesCommonAddress(row))
	if mayBeLabel && r.takeStation(row.Cells, message.New("Row %d", row.Number)) {
		return nil
	}
	if !isData {
		r.takeHeading()
	}
	if !isData || r.continues() {
		r.passOver()
		return nil
	}

	var pt point.Point
	if r.layout.sheetType != "" {
		pt.Type = r.typesIn(r.layout.sheetType, typesInName)[0] // several are asked about at the end
	}
	var stated ColumnSet
	for _, i := range r.order {
		if r.layout.Columns[i].isOfMap() {
			continue
		}
		err := r.set(&pt, i, r.layout.Columns[i], r.format())
		if dotted, isDotted := errors.AsType[*point.DottedError](err); isDotted && !r.options.Format.IsStructured() {
			return message.Errorf("row %d, column %q: %w", row.Number, r.layout.Titles[i], dotted)
		}
		if err != nil {
			r.refuse(r.layout.Columns[i], err)
			return nil
		}
		if !isBlank(row.cell(i)) {
			stated |= bitOf(r.layout.Columns[i])
		}
	}

	r.giveStation(&pt)
	if row.hidden {
		r.hiddenRows++
	}
	if column, err := Verify(pt); err != nil {
		r.refuse(column, err)
		return nil
	}
	side, column, err := r.readFieldSide(pt)
	if err != nil {
		r.refuse(column, err)
		return nil
	}
	r.add(pt, stated, side)
	return nil
}

// set reads the cell at a position as one column of a point.
func (r *rowReader) set(pt *point.Point, i int, column Column, format point.AddressFormat) error {
	text := r.layout.text(r.row, i)
	switch {
	case r.row.cell(i) == xlsx.NoResult:
		return errNoResult
	case isErrorValue(r.row.cell(i)):
		return errFailed
	case r.row.isDate(i) && !column.isText():
		return errDate
	case text == "" && (column == ioa1 || column == CA && r.table.isSCL):
		return message.Errorf("the address is missing")
	case column.isNumber() && !r.row.isFraction(i):
		settled, err := r.decimals.settle(text)
		if err != nil {
			return err
		}
		text = settled
	case column == States && r.onFirst:
		text = numberOnFirst(text)
	case column == Type && !format.IsOfRelay():
		return setType(pt, r.typesIn(text, typesOf))
	}

	err := Set(pt, column, text, format)
	if err != nil && column.isAddress() && dateText.MatchString(r.row.cell(i)) {
		return errDate
	}
	return err
}

// problem blames a column. For an address in octets, that is the highest which is not 0.
func (r *rowReader) problem(column Column, reason message.Text) Problem {
	i := r.layout.index(column)
	if i < 0 {
		i = r.layout.addressAt()
		for _, octet := range column.octets() {
			if n, _ := point.ParseWhole(r.layout.text(r.row, r.layout.index(octet))); n != 0 {
				i = r.layout.index(octet)
			}
		}
	}
	return Problem{
		Sheet:  r.sheet,
		Row:    r.row.Number,
		Column: r.layout.Titles[i],
		Value:  r.row.cell(i),
		Reason: reason.String(),
		reason: reason,
	}
}

func (r *rowReader) warn(column Column, format message.Text, args ...any) {
	r.Warnings = append(r.Warnings, r.problem(column, message.New(format, args...)))
}

func (r *rowReader) add(pt point.Point, stated ColumnSet, side Mapping) {
	key := point.KeyOf(cmp.Or(pt.CA, r.options.CA), pt.IOA, pt.Type)
	if first, listed := r.byFamily[key]; listed {
		r.join(first, pt, stated, side)
		return
	}

	address := point.Key{CA: key.CA, IOA: key.IOA}
	if first, taken := r.byAddress[address]; taken && !r.layout.isOfRelay {
		r.warn(IOA, "row %d has this address with %s, which Table 15 does not allow beside %s; both were kept",
			first.row, r.Points[first.index].Type.Mnemonic(), pt.Type.Mnemonic())
	}
	r.checkSizes(pt)
	r.checkScaling(pt)
	if pt.CA == 0 && stated.Has(CA) {
		r.warn(CA, "in a list, 0 stands for the common address of the settings")
	}
	if note, _ := pt.StatesNote(); note != "" {
		r.warn(States, "%s", note)
	}

	here := origin{index: len(r.Points), row: r.row.Number, sheet: r.sheet}
	r.byFamily[key] = here
	r.byAddress[address] = here
	r.Points = append(r.Points, pt)
	r.Stated = append(r.Stated, stated)
	if r.options.Field != nil {
		r.sides = append(r.sides, side)
	}
}

func (r *rowReader) checkSizes(pt point.Point) {
	const mostOfRelay = 254
	if r.layout.isOfRelay {
		if pt.CA > mostOfRelay {
			r.warn(CA, "a relay's common address is at most %d", mostOfRelay)
		}
		return
	}

	profile := r.options.Profile
	if profile.IOA > 0 && pt.IOA > profile.MaxIOA() {
		r.warn(IOA, "the address %d is too large for %s: set a larger object address size", pt.IOA, octetsText(profile.IOA))
		r.Warnings[len(r.Warnings)-1].TooSmall = IOA
	}
	if profile.CA > 0 && pt.CA >= profile.Global() {
		r.warn(CA, "the common address %d is too large for %s: set a larger common address size", pt.CA, octetsText(profile.CA))
		r.Warnings[len(r.Warnings)-1].TooSmall = CA
	}
}

func octetsText(n int) message.Text { return message.Plural(n, "%d octet", "%d octets") }

// isBlank reports a cell that says nothing.
func isBlank(text string) bool {
	return text == "" || len(text) <= 3 && slices.Contains([]string{"-", "–", "—", "n/a"}, strings.ToLower(text))
}
