package pointlist

import (
	"cmp"

	"probe101/engine/message"
	"probe101/engine/point"
)

// join takes a point that is listed once with and once without a time tag for one. Any other repeat is a bad row.
func (r *rowReader) join(first origin, pt point.Point, side Mapping) {
	old := &r.Points[first.index]
	isNamedOtherwise := (pt.Name != old.Name || pt.States != old.States) && pt.Name != "" && old.Name != ""
	leadsElsewhere := r.options.Field != nil && !isSameSide(r.sides[first.index], side)
	isTagPair := old.Type.Base() == pt.Type.Base() && (old.Type.TimeSize() == 0) != (pt.Type.TimeSize() == 0)

	switch {
	case pt.Type.IsCommand() && (isNamedOtherwise || leadsElsewhere):
		r.disputed[first.index] = true
		r.Bad = append(r.Bad, r.problem(IOA, message.New("it is a duplicate of row %d, which is another command: correct one address, or both rows are left out", first.row)))
	case !isTagPair || leadsElsewhere:
		r.Bad = append(r.Bad, r.problem(IOA, message.New("it is a duplicate of row %d: remove one of them", first.row)))
	default:
		old.Type = max(old.Type, pt.Type)
		r.warn(IOA, "row %d lists this point too; the two were joined under the type with time tag", first.row)
	}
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
	var pt point.Point
	for _, i := range r.order {
		column := r.layout.Columns[i]
		if !column.isAddress() || column == Feedback {
			continue
		}
		if err := r.set(&pt, i, column, r.format()); err != nil {
			return
		}
	}
	address := point.Key{CA: cmp.Or(pt.CA, r.station, r.options.CA), IOA: pt.IOA}
	r.badCommands[address] = len(r.Bad) - 1
}

// disputeWithBadRows finds the commands whose address a bad row has too.
func (p *parser) disputeWithBadRows() {
	for i, pt := range p.Points {
		ca := cmp.Or(pt.CA, p.options.CA)
		at, isShared := p.badCommands[point.Key{CA: ca, IOA: pt.IOA}]
		if !isShared || !pt.Type.IsCommand() {
			continue
		}

		p.disputed[i] = true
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
