package pointlist

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// Options settle what a list does not say by itself.
type Options struct {
	Sheet   string // only this one; otherwise all that have a header
	Choices Choices
	Format  point.AddressFormat
	// Profile, if set, and CA are the project's, against which addresses are checked.
	Profile asdu.Profile
	CA      asdu.CA
}

// Problem is something wrong with a row.
type Problem struct {
	Sheet         string
	Row           int
	Column, Value string
	Reason        string
}

func (p Problem) String() string {
	text := fmt.Sprintf("row %d, column %q, value %.60q: %s", p.Row, p.Column, p.Value, p.Reason)
	if p.Sheet != "" {
		return fmt.Sprintf("sheet %q, %s", p.Sheet, text)
	}
	return text
}

// Result is the sound points of a list, the rows that are not, and the rows that are doubtful.
type Result struct {
	Points   []point.Point
	Bad      []Problem
	Warnings []Problem
	Notes    []string
}

// Parse gives the table's cells their meaning. An error is about the whole list.
func (t *Table) Parse(o Options) (Result, error) {
	p := parser{options: o, table: t, known: map[point.Key]origin{}, taken: map[point.Key]origin{}}
	if t.Guessed {
		p.Notes = append(p.Notes, "The text was read as "+t.Encoding+". If names look wrong, name another encoding (--encoding).")
	}
	var names []string
	var firstErr error
	read := 0
	for _, s := range t.Sheets {
		if names = append(names, s.Name); o.Sheet != "" && !strings.EqualFold(o.Sheet, s.Name) || len(s.Rows) == 0 {
			continue
		}
		l := s.Layout(o.Choices)
		if err := l.check(); err != nil && slices.Contains(l.Columns, Ambiguous) {
			return Result{}, err
		} else if err != nil {
			firstErr = cmp.Or(firstErr, err)
			p.Notes = append(p.Notes, fmt.Sprintf("Sheet %q has no columns for address and type, and was left out.", s.Name))
			continue
		}
		if err := p.sheet(s.Name, l); err != nil {
			return Result{}, err
		}
		read++
	}
	switch {
	case read == 0 && firstErr != nil:
		return Result{}, firstErr
	case read == 0 && o.Sheet != "":
		return Result{}, fmt.Errorf("there is no sheet %q with data: the sheets are %q", o.Sheet, names)
	case len(p.Points)+len(p.Bad) == 0:
		return Result{}, errors.New("the list holds no points: it needs a header row with ioa and type, and a row for each point")
	}
	return p.Result, nil
}

// origin is where a point was first listed.
type origin struct{ index, row int }

type parser struct {
	Result
	options      Options
	table        *Table
	known, taken map[point.Key]origin // by family, and by address alone
}

// thousands is a number whose comma may mark thousands or decimals.
var thousands = regexp.MustCompile(`^-?[1-9]\d{0,2},\d{3}$`)

func (p *parser) sheet(name string, l Layout) error {
	// The value comes last, since it may be one of the state texts.
	order := make([]int, 0, len(l.Columns))
	for i, column := range l.Columns {
		octet := strings.HasPrefix(string(column), "ioa") && column != IOA && slices.Contains(l.Columns, IOA) ||
			(column == ca1 || column == ca2) && slices.Contains(l.Columns, CA)
		if column != Ignore && column != Value && !octet {
			order = append(order, i)
		}
	}
	if i := slices.Index(l.Columns, Value); i >= 0 {
		order = append(order, i)
	}
	for _, row := range l.Data {
		if len(p.Points)+len(p.Bad) > MaxPoints {
			break
		}
		if p.isData(l, row) {
			if err := p.row(name, l, order, row); err != nil {
				return err
			}
		}
	}
	if len(p.Points)+len(p.Bad) > MaxPoints {
		return errTooMany
	}
	return nil
}

func cell(row Row, i int) string {
	if i < 0 || i >= len(row.Cells) {
		return ""
	}
	return row.Cells[i]
}

// isData leaves out comments, repeated headers and the titles of sections.
func (p *parser) isData(l Layout, row Row) bool {
	address := cell(row, max(slices.Index(l.Columns, IOA), slices.Index(l.Columns, ioa1)))
	typeAt := slices.Index(l.Columns, Type)
	lone := len(slices.DeleteFunc(slices.Clone(row.Cells), func(c string) bool { return c == "" })) == 1
	if _, err := p.options.Format.Parse(address); err == nil {
		return true
	}
	_, isType := asdu.ParseType(cell(row, typeAt))
	return isType || !lone && cell(row, typeAt) != l.Titles[typeAt] && !strings.HasPrefix(row.Cells[0], "#") && address+cell(row, typeAt) != ""
}

func (p *parser) row(name string, l Layout, order []int, row Row) error {
	var pt point.Point
	problem := func(column Column, reason string) Problem {
		i := slices.Index(l.Columns, column)
		if i < 0 {
			i = max(slices.Index(l.Columns, ioa1), slices.Index(l.Columns, IOA))
		}
		return Problem{name, row.Number, l.Titles[i], cell(row, i), reason}
	}
	for _, i := range order {
		column, text := l.Columns[i], cell(row, i)
		if (column == IOA || column == Feedback) && strings.Contains(fold(l.Titles[i]), "hex") && text != "" {
			text = "0x" + strings.TrimSuffix(strings.TrimPrefix(strings.ToLower(text), "0x"), "h")
		}
		err := Set(&pt, column, text, p.options.Format)
		if dotted, ok := errors.AsType[*point.DottedError](err); ok && !p.options.Format.IsStructured() {
			return fmt.Errorf("row %d, column %q: %w", row.Number, l.Titles[i], dotted)
		}
		if column == ioa1 && text == "" {
			err = errors.New("the address is missing")
		} else if (column == Value || column == Scale || column == Offset) && thousands.MatchString(text) && !p.table.semicolons {
			err = errors.New("the comma could mark thousands or decimals: write it without, or with a decimal point")
		}
		if err != nil {
			p.Bad = append(p.Bad, problem(column, err.Error()))
			return nil
		}
	}
	if column, err := Verify(pt); err != nil {
		p.Bad = append(p.Bad, problem(column, err.Error()))
		return nil
	}
	p.add(pt, row.Number, problem)
	return nil
}

func (p *parser) add(pt point.Point, row int, problem func(Column, string) Problem) {
	warn := func(column Column, format string, args ...any) {
		p.Warnings = append(p.Warnings, problem(column, fmt.Sprintf(format, args...)))
	}
	key := point.KeyOf(cmp.Or(pt.CA, p.options.CA), pt.IOA, pt.Type)
	address := point.Key{CA: key.CA, IOA: key.IOA}
	if first, dup := p.known[key]; dup {
		old := &p.Points[first.index]
		if old.Type.Base() != pt.Type.Base() || (old.Type.TimeSize() == 0) == (pt.Type.TimeSize() == 0) {
			p.Bad = append(p.Bad, problem(IOA, fmt.Sprintf("it is a duplicate of row %d: remove one of them", first.row)))
			return
		}
		old.Type = max(old.Type, pt.Type)
		warn(IOA, "row %d lists this point too; the two were joined under the type with time tag", first.row)
		return
	}
	if first, conflict := p.taken[address]; conflict {
		warn(IOA, "row %d has this address with %s, which Table 15 does not allow beside %s; both were kept",
			first.row, p.Points[first.index].Type.Mnemonic(), pt.Type.Mnemonic())
	}
	if profile := p.options.Profile; profile.IOA > 0 && pt.IOA > profile.MaxIOA() {
		warn(IOA, "the address is too large for %d octets: set a larger object address size (--ioa-size)", profile.IOA)
	} else if profile.CA > 0 && pt.CA >= profile.Global() {
		warn(CA, "the common address is too large for %d octet: set a larger size (--ca-size)", profile.CA)
	}
	p.known[key], p.taken[address] = origin{len(p.Points), row}, origin{len(p.Points), row}
	p.Points = append(p.Points, pt)
}
