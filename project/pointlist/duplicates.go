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
	// meaningColumns say what a value means. Two rows that differ in one are not of one point.
	meaningColumns = []Column{Scale, Offset, States, Rated, Factor}
	// commandColumns also tell two commands apart.
	commandColumns = slices.Concat(meaningColumns, []Column{Name, Bay, Unit, Feedback, Select})
)

// join takes a point that is listed once with and once without a time tag for one. Any other repeat is a bad row.
func (r *rowReader) join(first origin, pt point.Point, stated ColumnSet, side Mapping) {
	old := &r.Points[first.index]
	isOther := r.contradicts(first, pt, stated) || r.options.Field != nil && !isSameSide(r.sides[first.index], side)
	isTagPair := old.Type.Base() == pt.Type.Base() && (old.Type.TimeSize() == 0) != (pt.Type.TimeSize() == 0)
	if !isOther && (isTagPair || pt.Type.IsCommand()) { // so that no select is lost, and a third row is held against both
		*old = Updated(pt, *old, r.Stated[first.index])
		r.Stated[first.index] |= stated
	}

	switch {
	case isOther && pt.Type.IsCommand():
		r.disputed[first.index] = true
		r.Bad = append(r.Bad, r.problem(IOA, message.New("it is a duplicate of row %d, which is another command: correct one address, or both rows are left out", first.row)))
	case isOther || !isTagPair:
		r.Bad = append(r.Bad, r.problem(IOA, message.New("it is a duplicate of row %d: remove one of them", first.row)))
	default:
		old.Type = max(old.Type, pt.Type)
		r.warn(IOA, "row %d lists this point too; the two were joined under the type with time tag", first.row)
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

	t, isType := r.format().ParseType(r.layout.text(r.row, r.layout.index(Type)))
	if isType && !t.IsCommand() {
		return
	}
	if address, isKnown := r.addressOfBadRow(); isKnown {
		r.badCommands[address] = len(r.Bad) - 1
	}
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
	isTold := map[int]bool{} // of Bad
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
		if isTold[at] {
			continue
		}
		isTold[at] = true
		bad := &p.Bad[at]
		row := p.byFamily[point.KeyOf(ca, pt.IOA, pt.Type)].row
		bad.reason = message.New("%s. The command in row %d has this row's address, so both rows are left out", bad.reason, row)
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
