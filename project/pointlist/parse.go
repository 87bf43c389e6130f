package pointlist

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

// Options settle what a list does not say by itself.
type Options struct {
	Sheet   string // only this one; otherwise all that have a header
	Choices Choices
	Types   TypeChoices
	Format  point.AddressFormat
	// Stations are the common addresses of sheets and of title rows, by their text.
	Stations StationChoices
	// Empty says what an empty cell means, in a column that holds part of an address.
	Empty EmptyCells
	// Profile, if set, and CA are the project's, against which addresses are checked.
	Profile asdu.Profile
	CA      asdu.CA
	// Field, if set, makes the list a gateway's map, and describes the gateway's other line.
	Field *FieldLine
}

// Problem is something wrong with a row.
type Problem struct {
	Sheet         string
	Row           int
	Column, Value string
	Reason        string
	// TooSmall is IOA or CA where a larger size of that field would settle it.
	TooSmall Column

	reason message.Text
}

func (p Problem) String() string { return p.Message().String() }

// Message implements message.Source.
func (p Problem) Message() message.Text {
	text := message.New("row %d, column %q, value %.60q: %s", p.Row, p.Column, p.Value, message.Or(p.reason, p.Reason))
	if p.Sheet != "" {
		return message.New("sheet %q, %s", p.Sheet, text)
	}
	return text
}

// Result is the sound points of a list, the rows that are not, and the rows that are doubtful.
type Result struct {
	Points []point.Point
	// Stated holds, for each point, the columns whose cell was not empty. It tells "no" and 0 from nothing.
	Stated []ColumnSet
	// Mappings holds each point of a gateway's map together with its other side.
	Mappings []Mapping
	Bad      []Problem
	Warnings []Problem
	Notes    []string
	// Summary is what was understood: points by station and kind, sheets, and the defaults that were used.
	Summary []message.Text

	// NoteMessages are the Notes as messages.
	NoteMessages []message.Text
}

// origin is where a point was first listed.
type origin struct {
	index, row int
	sheet      string
}

// parser gathers the result of all sheets.
type parser struct {
	Result
	options           Options
	table             *Table
	sides             []Mapping // of each point, if the list is a map
	byFamily          map[point.Key]origin
	byAddress         map[point.Key]origin
	disputed          map[int]bool           // of Points: commands whose address another command has too
	badCommands       map[point.Key]int      // of Bad: the rows that may be commands, by their address
	types             map[string][]asdu.Type // by the text of a cell
	open              []TypeForm
	labels            []StationLabel // that may be common addresses
	mustAsk           bool           // even about a single one
	unstated          []string       // the sheets with points that have no common address
	isStatedElsewhere bool           // a sheet without points names one
	taken             []string       // sheets
	leftOut           []message.Text // sheets, each with its reason
}

// Parse gives the table's cells their meaning. An error is about the whole list, and may be a *Question.
func (t *Table) Parse(o Options) (Result, error) {
	p := parser{
		options:     o,
		table:       t,
		byFamily:    map[point.Key]origin{},
		byAddress:   map[point.Key]origin{},
		disputed:    map[int]bool{},
		badCommands: map[point.Key]int{},
		types:       map[string][]asdu.Type{},
	}
	if t.Guessed {
		p.note("The text was read as %s. If names look wrong, choose another encoding.", t.Encoding)
	}

	p.NoteMessages = append(p.NoteMessages, t.notes...)

	err := p.readSheets()
	switch {
	case err != nil:
		return Result{}, err
	case len(p.open) > 0:
		return Result{}, p.askAboutTypes()
	case slices.ContainsFunc(p.Points, func(pt point.Point) bool { return pt.IOA.IsOfRelay() != p.Points[0].IOA.IsOfRelay() }):
		return Result{}, message.Errorf("some sheets have a relay's FUN and INF, and others have object addresses: choose one sheet")
	case p.labelsAreOpen():
		return Result{}, p.askAboutLabels()
	case len(p.Points)+len(p.Bad) == 0:
		return Result{}, message.Errorf("the list holds no points: it needs a header row with ioa and type, and a row for each point")
	}
	if len(p.labels) == 1 && p.labels[0].CA != o.defaultStation() {
		p.note("The number in %.60q was not taken for a common address.", p.labels[0].Text)
	}
	p.dropDisputed()
	p.joinSides()
	p.checkFeedback()
	p.summarise()
	p.Notes = message.Strings(p.NoteMessages)
	return p.Result, nil
}

// checkFeedback is silent about a list of commands alone, whose states may come in another.
func (p *parser) checkFeedback() {
	var lacking []asdu.IOA
	hasStates := false
	for _, pt := range p.Points {
		_, isListed := p.byAddress[point.Key{CA: cmp.Or(pt.CA, p.options.CA), IOA: pt.Feedback}]
		if pt.Feedback != 0 && !isListed {
			lacking = append(lacking, pt.Feedback)
		}
		hasStates = hasStates || pt.Type.IsMonitor()
	}
	if hasStates && len(lacking) > 0 {
		p.note("Feedback addresses that are no point of this list: %d, the first is %d.", len(lacking), lacking[0])
	}
}

func (p *parser) note(format message.Text, args ...any) {
	p.NoteMessages = append(p.NoteMessages, message.New(format, args...))
}

// typesIn returns what a type cell may mean, and remembers a form that must be asked about.
func (p *parser) typesIn(text string, read func(string) []asdu.Type) []asdu.Type {
	const mostForms = 64
	types, seen := p.types[text]
	if seen {
		return types
	}

	types = read(text)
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
	var forms []message.Text
	for _, form := range p.open {
		numbers := strings.Trim(fmt.Sprintf("%d", form.Types), "[]")
		forms = append(forms, message.New("%.60q may be %s", form.Text, strings.ReplaceAll(numbers, " ", ", ")))
	}
	return newQuestion(Question{cause: message.New("some types have several meanings (%s)", message.Join("; ", forms...)), Forms: p.open})
}
