package pointlist

import (
	"cmp"
	"math"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

var (
	// meaningColumns say what a value means, and where it is from. Two rows that differ in one are not of one point.
	meaningColumns = []Column{Scale, Offset, States, Rated, Factor, Unit, Bay}
	// commandColumns also tell two commands apart.
	commandColumns = slices.Concat(meaningColumns, []Column{Name, Feedback, Select})
)

// join takes a point that is listed once with and once without a time tag for one.
// So it does a command whose second row says more, so that no select is lost. Any other repeat is a bad row.
func (r *rowReader) join(first origin, pt point.Point, stated ColumnSet, side Mapping) {
	old := &r.Points[first.index]
	leadsElsewhere := r.options.Field != nil && !isSameSide(r.sides[first.index], side)
	isOther := leadsElsewhere || r.contradicts(first, pt, stated)
	isTagPair := old.Type.Base() == pt.Type.Base() && (old.Type.TimeSize() == 0) != (pt.Type.TimeSize() == 0)
	added := stated &^ r.Stated[first.index]
	saysMore := pt.Type.IsCommand() && pt.Type == old.Type && added != 0
	isMereRepeat := !isTagPair && !saysMore

	switch {
	case isOther && pt.Type.IsCommand():
		r.disputed[first.index] = true
		why := message.New("it is a duplicate of row %d, which is another command: correct one address, or both rows are left out", first.row)
		r.Bad = append(r.Bad, r.problem(IOA, first.withSheet(why, r.sheet)))
	case isOther || isMereRepeat:
		why := message.New("it is a duplicate of row %d: remove one of them", first.row)
		r.Bad = append(r.Bad, r.problem(IOA, first.withSheet(why, r.sheet)))
	default:
		r.fill(old, pt, added)
		r.Stated[first.index] |= added
		old.Type = max(old.Type, pt.Type)
		what := message.New("row %d lists this point too, so the two were joined, under the type with time tag if there is one. Where their cells differ, that row holds", first.row)
		r.Warnings = append(r.Warnings, r.problem(IOA, first.withSheet(what, r.sheet)))
	}
}

// withSheet says in which sheet the row lies that a text names, if that is not the present one.
func (o origin) withSheet(text message.Text, present string) message.Text {
	if o.sheet == present {
		return text
	}
	return message.New("%s (row %d is in the sheet %q)", text, o.row, o.sheet)
}

// fill gives a point some cells of another.
func (r *rowReader) fill(to *point.Point, from point.Point, columns ColumnSet) {
	for _, c := range Columns {
		if columns.Has(c) && !c.isAddress() && c != Type {
			_ = Set(to, c, Get(from, c, r.format()), r.format()) // it has been read once already
		}
	}
}

// contradicts reports a column that both rows fill, each in its own way.
func (r *rowReader) contradicts(first origin, pt point.Point, stated ColumnSet) bool {
	columns := meaningColumns
	if pt.Type.IsCommand() {
		columns = commandColumns
	}
	inBoth := stated & r.Stated[first.index]
	return slices.ContainsFunc(columns, func(c Column) bool {
		return inBoth.Has(c) && Get(pt, c, r.format()) != Get(r.Points[first.index], c, r.format())
	})
}

func isSameSide(a, b Mapping) bool {
	return a.Field.Key() == b.Field.Key() && a.Invert == b.Invert && a.Field.Scale == b.Field.Scale && a.Field.Offset == b.Field.Offset
}

// refuse notes the present row as bad. If it may be a command, its address is kept for disputeWithBadRows.
func (r *rowReader) refuse(column Column, why error) {
	r.Bad = append(r.Bad, r.problem(column, message.OfError(why)))

	if !r.mayBeCommand() {
		return
	}
	if address, isKnown := r.addressOfBadRow(); isKnown {
		r.badCommands[address] = len(r.Bad) - 1
	}
}

func (r *rowReader) mayBeCommand() bool {
	text := r.layout.text(r.row, r.layout.index(Type))
	if r.layout.isOfRelay {
		t, isType := r.format().ParseType(text)
		return !isType || t.IsCommand()
	}

	types := r.typesIn(text, typesOf)
	if r.layout.sheetType != "" {
		types = r.typesIn(r.layout.sheetType, typesInName)
	}
	return len(types) == 0 || slices.ContainsFunc(types, asdu.Type.IsCommand)
}

// anyStation stands for a common address that cannot be read. No point has it.
const anyStation asdu.CA = math.MaxUint16

func (r *rowReader) addressOfBadRow() (address point.Key, isKnown bool) {
	var pt point.Point
	var stationErr error
	for _, i := range r.order {
		switch column := r.layout.Columns[i]; column {
		case CA, ca1, ca2:
			stationErr = cmp.Or(stationErr, r.set(&pt, i, column, r.format()))
		case IOA, ioa1, ioa2, ioa3, Function, Information:
			if err := r.set(&pt, i, column, r.format()); err != nil {
				return point.Key{}, false
			}
		}
	}

	if stationErr != nil {
		return point.Key{CA: anyStation, IOA: pt.IOA}, true
	}
	return point.Key{CA: cmp.Or(pt.CA, r.station, r.options.CA), IOA: pt.IOA}, true
}

// disputeWithBadRows finds the commands whose address a bad row has too.
func (p *parser) disputeWithBadRows() {
	const mostNamed = 10
	named := map[int]int{} // by the position in Bad
	for i, pt := range p.Points {
		ca := cmp.Or(pt.CA, p.options.CA)
		at, isShared := p.badCommands[point.Key{CA: ca, IOA: pt.IOA}]
		if !isShared {
			at, isShared = p.badCommands[point.Key{CA: anyStation, IOA: pt.IOA}]
		}
		if !isShared || !pt.Type.IsCommand() {
			continue
		}

		p.disputed[i] = true
		named[at]++
		if named[at] > mostNamed {
			continue
		}
		bad := &p.Bad[at]
		first := p.byFamily[point.KeyOf(ca, pt.IOA, pt.Type)]
		bad.reason = first.withSheet(message.New("%s. The command in row %d has this row's address, so both rows are left out", bad.reason, first.row), bad.Sheet)
		bad.Reason = bad.reason.String()
	}
}

// dropDisputed leaves out both of two commands with one address: either name may be that of another breaker.
func (p *parser) dropDisputed() {
	p.disputeWithBadRows()
	p.Points = without(p.Points, p.disputed)
	p.Stated = without(p.Stated, p.disputed)
	p.sides = without(p.sides, p.disputed)
}

// without removes the elements at some positions.
func without[E any](all []E, positions map[int]bool) []E {
	kept := all[:0]
	for i, element := range all {
		if !positions[i] {
			kept = append(kept, element)
		}
	}
	return kept
}
