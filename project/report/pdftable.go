package report

import (
	"slices"
	"strings"
	"unicode"

	"probe101/engine/message"
)

// A table's row, in millimetres.
const (
	lineHeight = 3.9
	padding    = 0.8
)

// wrappedRow is a row whose cells are split into lines.
type wrappedRow struct {
	cells  [][]string
	height float64
	fill   colour
}

func (p *pdf) table(t *table) {
	t = p.fitted(t)
	p.need(20)
	p.titles(t)
	for _, r := range t.Rows {
		fill := noFill
		if r.Failed {
			fill = failureFill
		}

		wrapped := p.wrap(t, r.Cells, fill)
		if !p.hasRoom(wrapped.height) {
			p.AddPage()
			p.titles(t)
		}
		p.row(t, wrapped)
	}
	p.Ln(3)
}

// fitted returns the table with columns in which the language's longest words are not broken.
func (p *pdf) fitted(t *table) *table {
	fitted := &table{Titles: t.Titles, Widths: slices.Clone(t.Widths), Rows: t.Rows}
	p.SetFont(fontName, bold, 8)
	fit := func(cells []message.Text) {
		for i, cell := range cells {
			for word := range strings.FieldsFuncSeq(p.language.Word(cell), isBetweenWords) {
				fitted.widen(i, (p.GetStringWidth(word)+3*p.GetCellMargin())/width)
			}
		}
	}

	fit(t.Titles)
	for _, r := range t.Rows {
		fit(r.Cells)
	}
	return fitted
}

func isBetweenWords(r rune) bool {
	const noBreakSpace = '\u00A0'
	return r != noBreakSpace && !unicode.In(r, unicode.Latin, unicode.Cyrillic, unicode.Greek)
}

func (p *pdf) titles(t *table) {
	if t.Titles == nil {
		return
	}
	wrapped := p.wrap(t, t.Titles, titlesFill)
	p.need(wrapped.height)
	p.row(t, wrapped)
}

// setRowFont makes a row bold if it has a fill.
func (p *pdf) setRowFont(fill colour) {
	style := bold
	if fill == noFill {
		style = regular
	}
	p.SetFont(fontName, style, 8)
}

func (p *pdf) wrap(t *table, cells []message.Text, fill colour) wrappedRow {
	const mostLines = 55 // what a page holds

	p.setRowFont(fill)
	r := wrappedRow{fill: fill}
	tallest := 1
	for i, cell := range cells {
		lines := p.split(cell, t.Widths[i]*width)
		if len(lines) > mostLines {
			lines = append(lines[:mostLines-1], "…")
		}
		r.cells = append(r.cells, lines)
		tallest = max(tallest, len(lines))
	}
	r.height = float64(tallest)*lineHeight + 2*padding
	return r
}

func (p *pdf) row(t *table, r wrappedRow) {
	top := p.GetY()
	bottom := top + r.height
	p.setRowFont(r.fill)
	p.SetFillColor(r.fill.rgb())
	if r.fill != noFill {
		p.Rect(margin, top, width, r.height, "F")
	}

	x := margin
	for i, lines := range r.cells {
		cellWidth := t.Widths[i] * width
		for n, line := range lines {
			p.SetXY(x, top+padding+float64(n)*lineHeight)
			p.CellFormat(cellWidth, lineHeight, line, "", toTheRight, "L", false, 0, "")
		}
		x += cellWidth
	}

	p.SetDrawColor(ruleInk.rgb())
	p.Line(margin, bottom, margin+width, bottom)
	p.SetXY(margin, bottom)
}
