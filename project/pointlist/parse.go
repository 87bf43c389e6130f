package pointlist

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// Options settle what a list does not say by itself.
type Options struct {
	Sheet   string // only this one; otherwise all that have a header
	Choices Choices
	Types   TypeChoices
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
	// TooSmall is IOA or CA where a larger size of that field would settle it.
	TooSmall Column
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
	Points []point.Point
	// Stated holds, for each point, the columns whose cell was not empty. It tells "no" and 0 from nothing.
	Stated   []ColumnSet
	Bad      []Problem
	Warnings []Problem
	Notes    []string
}

// origin is where a point was first listed.
type origin struct{ index, row int }

// parser gathers the result of all sheets.
type parser struct {
	Result
	options   Options
	table     *Table
	byFamily  map[point.Key]origin
	byAddress map[point.Key]origin
	types     map[string][]asdu.Type // by the text of a cell
	open      []TypeForm
}

// Parse gives the table's cells their meaning. An error is about the whole list, and may be a *Question.
func (t *Table) Parse(o Options) (Result, error) {
	p := parser{
		options:   o,
		table:     t,
		byFamily:  map[point.Key]origin{},
		byAddress: map[point.Key]origin{},
		types:     map[string][]asdu.Type{},
	}
	if t.Guessed {
		p.note("The text was read as %s. If names look wrong, choose another encoding.", t.Encoding)
	}

	err := p.readSheets()
	switch {
	case err != nil:
		return Result{}, err
	case len(p.open) > 0:
		return Result{}, p.askAboutTypes()
	case len(p.Points)+len(p.Bad) == 0:
		return Result{}, errors.New("the list holds no points: it needs a header row with ioa and type, and a row for each point")
	}
	return p.Result, nil
}

func (p *parser) note(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
}

func (p *parser) readSheets() error {
	var names []string
	var firstMissing *Question
	read := 0
	for _, s := range p.table.Sheets {
		names = append(names, s.Name)
		if len(s.Rows) == 0 || p.options.Sheet != "" && !strings.EqualFold(p.options.Sheet, s.Name) {
			continue
		}

		l := s.LayoutWith(p.options)
		if l.question != nil {
			return l.question
		}
		if missing := l.missing(); missing != nil {
			firstMissing = cmp.Or(firstMissing, missing)
			p.note("Sheet %q has no columns for address and type, and was left out.", s.Name)
			continue
		}
		err := p.readSheet(s, l)
		if err != nil {
			return err
		}
		read++
	}

	switch {
	case read == 0 && firstMissing != nil:
		return firstMissing
	case read == 0 && p.options.Sheet != "":
		return fmt.Errorf("there is no sheet %q with data: the sheets are %q", p.options.Sheet, names)
	}
	return nil
}

func (p *parser) readSheet(s Sheet, l Layout) error {
	r := rowReader{parser: p, sheet: s.Name, layout: l, order: l.order()}
	if names := l.leftOut(); len(names) > 0 {
		r.note("These columns were left out: %s.", strings.Join(names, ", "))
	}
	if s.tooWide {
		r.note("The columns beyond %s were left out.", Letter(maxColumns-1))
	}
	if row, stated := l.statedAbove(); stated {
		r.takeStation(row)
	}

	for _, row := range l.Data {
		err := r.read(row)
		if err != nil {
			return err
		}
		if len(p.Points)+len(p.Bad) > MaxPoints {
			return errTooMany
		}
	}
	if r.passedOver > 0 {
		r.note("Rows without a point were passed over: %d, the first is row %d.", r.passedOver, r.firstPassedOver)
	}
	return nil
}

// typesIn returns what a type cell may mean, and remembers a form that must be asked about.
func (p *parser) typesIn(text string) []asdu.Type {
	const mostForms = 64
	types, seen := p.types[text]
	if seen {
		return types
	}

	types = typesOf(text)
	if t, isChosen := p.options.Types.of(text); isChosen {
		types = []asdu.Type{t}
	}
	if len(types) > 1 && len(p.open) < mostForms && !p.isOpen(text) {
		p.open = append(p.open, TypeForm{Text: text, Types: types})
	}
	p.types[text] = types
	return types
}

func (p *parser) isOpen(text string) bool {
	for _, form := range p.open {
		if fold(form.Text) == fold(text) {
			return true
		}
	}
	return false
}

func (p *parser) askAboutTypes() *Question {
	var forms []string
	for _, form := range p.open {
		numbers := strings.Trim(fmt.Sprintf("%d", form.Types), "[]")
		forms = append(forms, fmt.Sprintf("%.60q may be %s", form.Text, strings.ReplaceAll(numbers, " ", ", ")))
	}
	return &Question{Cause: "some types have several meanings (" + strings.Join(forms, "; ") + ")", Forms: p.open}
}
