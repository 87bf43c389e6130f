package report

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
)

// The page, in millimetres.
const (
	margin, width, pageEnd = 15.0, 180.0, 279.0
	lineHeight, padding    = 3.9, 0.8
)

const missingGlyphs = "Some characters are not in this PDF's font and are shown as □. The HTML report shows them all."

type pdf struct {
	*fpdf.Fpdf
	font    *sfnt.Font
	lacking bool
}

func writePDF(w io.Writer, d *document) (warning string, err error) {
	// The notice belongs on the first page, and only a first pass shows whether it is needed.
	p := layOut(d, "")
	if p.lacking {
		p, warning = layOut(d, missingGlyphs), missingGlyphs
	}
	return warning, p.Output(w)
}

func layOut(d *document, notice string) *pdf {
	p := &pdf{Fpdf: fpdf.New("P", "mm", "A4", "")}
	p.font, _ = sfnt.Parse(goregular.TTF) // built in
	p.AliasNbPages("\uE000")              // no user's text can hold it: it has no glyph
	p.AddUTF8FontFromBytes("Go", "", goregular.TTF)
	p.AddUTF8FontFromBytes("Go", "B", gobold.TTF)
	p.SetTitle(d.Title, true)
	p.SetCreator("Probe101", true)
	p.SetMargins(margin, margin, margin)
	p.SetAutoPageBreak(true, 297-pageEnd)
	p.SetFooterFunc(func() {
		p.SetFont("Go", "", 8)
		p.SetXY(margin, pageEnd+5)
		p.CellFormat(width-30, 4, p.split(d.Running, width-30)[0], "", 0, "L", false, 0, "")
		p.CellFormat(30, 4, fmt.Sprintf("Page %d of \uE000", p.PageNo()), "", 0, "R", false, 0, "")
	})
	p.AddPage()
	p.SetFont("Go", "B", 18)
	p.CellFormat(width, 12, d.Title, "", 1, "L", false, 0, "")
	p.SetFont("Go", "B", 9)
	for _, text := range []string{d.Banner, notice} {
		if p.SetFillColor(255, 243, 191); text != "" {
			p.MultiCell(width, 7, text, "", "L", true)
			p.Ln(2)
		}
	}
	head := &table{Widths: []float64{0.18, 0.82}}
	for _, pair := range d.Head {
		head.add(false, pair[:]...)
	}
	p.table(head)
	for _, part := range d.Parts {
		p.part(part)
	}
	return p
}

// split wraps a text, with a box for each character that the font lacks.
func (p *pdf) split(text string, w float64) []string {
	var buffer sfnt.Buffer
	lines := p.SplitText(strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' {
			return ' '
		}
		if glyph, _ := p.font.GlyphIndex(&buffer, r); r != '\n' && (glyph == 0 || r > 0xFFFF) {
			p.lacking = true
			return '□'
		}
		return r
	}, text), w)
	if len(lines) == 0 {
		return []string{""}
	}
	return lines
}

// need starts a new page unless that much room is left.
func (p *pdf) need(height float64) bool {
	full := p.GetY()+height > pageEnd
	if full {
		p.AddPage()
	}
	return full
}

func (p *pdf) part(part part) {
	const pictureHeight = width / 2
	if p.Ln(2); part.Blocks[0].PNG != nil {
		p.need(pictureHeight + 30)
	}
	p.need(45)
	p.SetFont("Go", "B", 12)
	p.SetTextColor(20, 50, 79)
	p.CellFormat(width, 8, part.Heading, "", 1, "L", false, 0, "")
	p.SetTextColor(0, 0, 0)
	for i, b := range part.Blocks {
		if p.SetFont("Go", "", 9); b.PNG != nil {
			p.need(pictureHeight + 15)
		}
		if b.Text != "" {
			p.MultiCell(width, 4.5, strings.Join(p.split(b.Text, width), "\n"), "", "L", false)
			p.Ln(1.5)
		}
		if b.PNG != nil {
			name, options := fmt.Sprint("plot", i), fpdf.ImageOptions{ImageType: "PNG"}
			p.RegisterImageOptionsReader(name, options, bytes.NewReader(b.PNG))
			p.ImageOptions(name, margin, 0, width, pictureHeight, true, options, 0, "")
			p.Ln(3)
		}
		if b.Table != nil {
			p.table(b.Table)
		}
		for _, who := range b.Signers {
			p.Ln(12)
			p.SetDrawColor(0, 0, 0)
			for n, label := range []string{who + " (name)", "Date", "Signature"} {
				p.SetX(margin + float64(n)*(width+5)/3)
				p.CellFormat((width-10)/3, 5, label, "T", n/2, "L", false, 0, "")
			}
		}
	}
}

func (p *pdf) table(t *table) {
	p.need(20)
	header := func() {
		if t.Titles != nil {
			p.row(t, t.Titles, [3]int{232, 237, 242}, nil)
		}
	}
	header()
	for _, r := range t.Rows {
		var fill [3]int
		if r.Failed {
			fill = [3]int{255, 235, 233}
		}
		p.row(t, r.Cells, fill, header)
	}
	p.Ln(3)
}

// row draws one row, bold if it has a fill. On a new page, header comes first.
func (p *pdf) row(t *table, cells []string, fill [3]int, header func()) {
	const mostLines = 55 // what a page holds
	filled := fill != [3]int{}
	style := func() { p.SetFont("Go", map[bool]string{true: "B"}[filled], 8) }
	style()
	columns, lines := make([][]string, len(cells)), 1
	for i, cell := range cells {
		if columns[i] = p.split(cell, t.Widths[i]*width); len(columns[i]) > mostLines {
			columns[i] = append(columns[i][:mostLines-1], "…")
		}
		lines = max(lines, len(columns[i]))
	}
	height := float64(lines)*lineHeight + 2*padding
	if p.need(height) && header != nil {
		header()
	}
	style()
	x, y := margin, p.GetY()
	if p.SetFillColor(fill[0], fill[1], fill[2]); filled {
		p.Rect(x, y, width, height, "F")
	}
	for i, column := range columns {
		for n, line := range column {
			p.SetXY(x, y+padding+float64(n)*lineHeight)
			p.CellFormat(t.Widths[i]*width, lineHeight, line, "", 0, "L", false, 0, "")
		}
		x += t.Widths[i] * width
	}
	p.SetDrawColor(208, 215, 222)
	p.Line(margin, y+height, margin+width, y+height)
	p.SetXY(margin, y+height)
}
