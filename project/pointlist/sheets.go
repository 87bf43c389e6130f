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

// laidOut is a sheet that may hold points.
type laidOut struct {
	Sheet
	layout Layout
}

func (p *parser) leaveOut(s Sheet, reason message.Text) {
	p.leftOut = append(p.leftOut, message.New("%q (%s)", s.Name, reason))
}

// chooseSheets leaves out those that were not asked for, and hidden ones, which are often old issues of the list.
func (p *parser) chooseSheets() []laidOut {
	var chosen []laidOut
	for _, s := range p.table.Sheets {
		switch {
		case len(s.Rows) == 0:
		case p.options.Sheet != "" && !strings.EqualFold(p.options.Sheet, s.Name):
			p.leaveOut(s, "not chosen")
		case p.options.Sheet == "" && s.hidden:
			p.leaveOut(s, "hidden")
		default:
			chosen = append(chosen, laidOut{Sheet: s, layout: s.LayoutWith(p.options)})
		}
	}
	return chosen
}

func (p *parser) readSheets() error {
	sheets := p.chooseSheets()
	hasTypeColumn := slices.ContainsFunc(sheets, func(s laidOut) bool { return s.layout.has(Type) && s.layout.gives(IOA) })

	for _, s := range sheets {
		l := s.layout
		switch {
		case l.question != nil:
			return l.question
		case !l.gives(IOA):
			p.note("Sheet %q has no columns for address and type, and was left out.", s.Name)
			p.leaveOut(s.Sheet, "no addresses")
			p.isStatedElsewhere = p.isStatedElsewhere || slices.ContainsFunc(s.head(), namesCommonAddress)
		case l.missing() != nil || hasTypeColumn && p.leavesTypeOpen(l):
			p.note("Sheet %q has addresses but no types, and was left out. To take it, say which column or which type it has.", s.Name)
			p.leaveOut(s.Sheet, "no types")
		default:
			err := p.readSheet(s.Sheet, l)
			if err != nil {
				return err
			}
			p.taken = append(p.taken, fmt.Sprintf("%q", s.Name))
		}
	}

	if len(p.taken) == 0 {
		return p.whyNoSheet(sheets)
	}
	p.doubtUnstatedSheets()
	return nil
}

// doubtUnstatedSheets has the user asked about a sheet without a common address, where another sheet has one.
func (p *parser) doubtUnstatedSheets() {
	hasOwn := func(pt point.Point) bool { return pt.CA != 0 }
	if len(p.table.Sheets) < 2 || len(p.labels) > 0 || (!p.isStatedElsewhere && len(p.unstated) == len(p.taken)) {
		return
	}
	if !p.isStatedElsewhere && !slices.ContainsFunc(p.Points, hasOwn) {
		return
	}
	for _, name := range p.unstated {
		p.labels = append(p.labels, StationLabel{Text: name, isNamed: true})
		p.mustAsk = true
	}
}

// leavesTypeOpen reports a sheet whose name has several meanings, such as "Status".
func (p *parser) leavesTypeOpen(l Layout) bool {
	if _, isChosen := p.options.Types.of(l.sheetType); isChosen {
		return false
	}
	return len(typesInName(l.sheetType)) > 1
}

func (p *parser) whyNoSheet(sheets []laidOut) error {
	var names []string
	for _, s := range p.table.Sheets {
		names = append(names, s.Name)
	}
	switch {
	case len(sheets) == 0 && p.options.Sheet != "":
		return message.Errorf("there is no sheet %q with data: the sheets are %q", p.options.Sheet, names)
	case len(sheets) == 0 && len(p.leftOut) > 0:
		return message.Errorf("every sheet with data is hidden: choose one of %q by its name", names)
	case len(sheets) == 0:
		return nil
	}

	untyped := slices.DeleteFunc(slices.Clone(sheets), func(s laidOut) bool { return !s.layout.gives(IOA) })
	if len(untyped) == 0 {
		return sheets[0].layout.missing()
	}
	q := untyped[0].layout.missing()
	for _, s := range untyped {
		if s.Name != "" {
			q.Forms = append(q.Forms, TypeForm{Text: s.Name, Types: pointTypes()})
		}
	}
	return q
}

func pointTypes() []asdu.Type {
	return slices.DeleteFunc(asdu.Types(), func(t asdu.Type) bool { return t >= asdu.EndOfInit })
}

func (p *parser) readSheet(s Sheet, l Layout) error {
	r := rowReader{parser: p, sheet: s.Name, layout: l, order: l.order(), onFirst: l.givesOnFirst()}
	r.decimals = p.table.decimalMarksOf(l)
	err := cmp.Or(l.checkDecimal(), l.checkTitleRows())
	if err != nil {
		return err
	}
	rows, err := r.settleEmptyCells()
	if err != nil {
		return err
	}
	r.noteLayout(s)

	const mostExpected = 100_000 // since the rows may hold no points
	p.Points = slices.Grow(p.Points, min(len(rows), mostExpected))
	r.takeStationsAbove()
	for _, row := range rows {
		err := r.read(row)
		if err != nil {
			return err
		}
		if len(p.Points)+len(p.Bad) > MaxPoints {
			return errTooMany
		}
	}

	if r.hasDefault {
		p.unstated = append(p.unstated, s.Name)
	}
	if r.hasDefault && r.station != 0 && r.pointsOfStation == 0 {
		r.note("The common address %d stands below the last point, so no point got it.", r.station)
	}
	if r.passedOver > 0 {
		r.note("Rows without a point were passed over: %d, the first is row %d.", r.passedOver, r.firstPassedOver)
	}
	if r.hiddenRows > 0 {
		r.note("Rows that are hidden or filtered out were read too: %d.", r.hiddenRows)
	}
	return nil
}

func (r *rowReader) noteLayout(s Sheet) {
	if names := r.layout.leftOut(); len(names) > 0 {
		r.note("These columns were left out: %s.", strings.Join(names, ", "))
	}
	if s.tooWide {
		r.note("The columns beyond %s were left out.", Letter(maxColumns-1))
	}
	if r.layout.sheetType != "" {
		t := r.typesIn(r.layout.sheetType, typesInName)[0]
		r.note("All its points have the type %d, %s, by the sheet's name.", t, t)
	}
}
