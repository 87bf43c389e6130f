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

	"probe101/engine/message"
)

// The page, in millimetres.
const (
	pageHeight    = 297.0
	pageEnd       = 279.0 // of the text; the footer lies below
	margin        = 15.0
	width         = 180.0
	pictureHeight = width / 2
)

const (
	fontName = "Go"
	regular  = ""
	bold     = "B"
)

// Where fpdf goes on after a cell.
const (
	toTheRight = 0
	onNextLine = 1
)

// pageCount stands for the number of pages until that is known. No user's text can hold it: it has no glyph.
const pageCount = "\uE000"

const missingGlyphs = "Some characters are not in this PDF's font and are shown as □. The HTML report shows them all."

type colour struct{ red, green, blue int }

func (c colour) rgb() (red, green, blue int) { return c.red, c.green, c.blue }

var (
	black       = colour{red: 0, green: 0, blue: 0}
	headingInk  = colour{red: 20, green: 50, blue: 79}
	ruleInk     = colour{red: 208, green: 215, blue: 222}
	bannerFill  = colour{red: 255, green: 243, blue: 191}
	titlesFill  = colour{red: 232, green: 237, blue: 242}
	failureFill = colour{red: 255, green: 235, blue: 233}
	noFill      = colour{}
)

type pdf struct {
	*fpdf.Fpdf
	font    *sfnt.Font
	glyphs  sfnt.Buffer
	lacking bool // the font lacks a character that was to be shown
}

func writePDF(w io.Writer, d *document) (warning message.Text, err error) {
	// The notice belongs on the first page, and only a first pass shows whether it is needed.
	p := layOut(d, "")
	if p.lacking {
		warning = missingGlyphs
		p = layOut(d, warning)
	}
	return warning, p.Output(w)
}

func layOut(d *document, notice message.Text) *pdf {
	p := newPDF(d)
	p.AddPage()
	p.SetFont(fontName, bold, 18)
	p.line(12, d.Title.String())

	p.SetFont(fontName, bold, 9)
	p.banner(d.Banner.String())
	p.banner(notice.String())

	head := &table{Widths: []float64{0.18, 0.82}}
	for _, pair := range d.Head {
		head.add(pair[:]...)
	}
	p.table(head)

	for _, part := range d.Parts {
		p.part(part)
	}
	return p
}

func newPDF(d *document) *pdf {
	p := &pdf{Fpdf: fpdf.New("P", "mm", "A4", "")}
	p.font, _ = sfnt.Parse(goregular.TTF) // built in
	p.AliasNbPages(pageCount)
	p.AddUTF8FontFromBytes(fontName, regular, goregular.TTF)
	p.AddUTF8FontFromBytes(fontName, bold, gobold.TTF)

	p.SetTitle(d.Title.String(), true)
	p.SetCreator("Probe101", true)

	p.SetMargins(margin, margin, margin)
	p.SetAutoPageBreak(true, pageHeight-pageEnd)
	p.SetFooterFunc(func() { p.footer(d.Running) })
	return p
}

func (p *pdf) footer(running message.Text) {
	const (
		height       = 4
		numberWidth  = 30
		runningWidth = width - numberWidth
	)

	p.SetFont(fontName, regular, 8)
	p.SetXY(margin, pageEnd+5)
	firstLine := p.split(running.String(), runningWidth)[0]
	p.CellFormat(runningWidth, height, firstLine, "", toTheRight, "L", false, 0, "")

	number := message.New("Page %d of %s", p.PageNo(), pageCount).String()
	p.CellFormat(numberWidth, height, number, "", toTheRight, "R", false, 0, "")
}

// line writes a text that takes one line of the page.
func (p *pdf) line(height float64, text string) {
	p.CellFormat(width, height, text, "", onNextLine, "L", false, 0, "")
}

func (p *pdf) banner(text string) {
	p.SetFillColor(bannerFill.rgb())
	if text == "" {
		return
	}
	p.MultiCell(width, 7, text, "", "L", true)
	p.Ln(2)
}

// split wraps a text into one line or more.
func (p *pdf) split(text string, w float64) []string {
	text = strings.Map(p.printable, text)
	lines := p.SplitText(text, w)
	if len(lines) == 0 {
		return []string{""}
	}
	return lines
}

// printable gives a box for a character that the font lacks.
func (p *pdf) printable(r rune) rune {
	const lastRune = 0xFFFF // that fpdf can show
	if r == '\n' {
		return r
	}
	if r < ' ' {
		return ' '
	}

	glyph, _ := p.font.GlyphIndex(&p.glyphs, r)
	if glyph == 0 || r > lastRune {
		p.lacking = true
		return '□'
	}
	return r
}

func (p *pdf) hasRoom(height float64) bool { return p.GetY()+height <= pageEnd }

// need starts a new page unless that much room is left.
func (p *pdf) need(height float64) {
	if !p.hasRoom(height) {
		p.AddPage()
	}
}

func (p *pdf) part(part part) {
	// A heading stays with the start of what it heads.
	p.Ln(2)
	if part.Blocks[0].PNG != nil {
		p.need(pictureHeight + 30)
	}
	p.need(45)

	p.SetFont(fontName, bold, 12)
	p.SetTextColor(headingInk.rgb())
	p.line(8, part.Heading.String())
	p.SetTextColor(black.rgb())

	for i, b := range part.Blocks {
		p.block(i, b)
	}
}

func (p *pdf) block(number int, b block) {
	p.SetFont(fontName, regular, 9)
	if b.PNG != nil {
		p.need(pictureHeight + 15) // with its caption
	}

	if b.Text != "" {
		p.paragraph(b.Text.String())
	}
	if b.PNG != nil {
		p.picture(fmt.Sprint("plot", number), b.PNG)
	}
	if b.Table != nil {
		p.table(b.Table)
	}
	for _, who := range b.Signers {
		p.signature(who)
	}
}

func (p *pdf) paragraph(text string) {
	lines := p.split(text, width)
	p.MultiCell(width, 4.5, strings.Join(lines, "\n"), "", "L", false)
	p.Ln(1.5)
}

func (p *pdf) picture(name string, png []byte) {
	options := fpdf.ImageOptions{ImageType: "PNG"}
	p.RegisterImageOptionsReader(name, options, bytes.NewReader(png))
	p.ImageOptions(name, margin, 0, width, pictureHeight, true, options, 0, "")
	p.Ln(3)
}

// signature draws three lines to write on, side by side.
func (p *pdf) signature(who message.Text) {
	const (
		gap       = 5
		lineWidth = (width - 2*gap) / 3
	)
	field := func(position float64, label message.Text, next int) {
		p.SetX(margin + position*(lineWidth+gap))
		p.CellFormat(lineWidth, 5, label.String(), "T", next, "L", false, 0, "")
	}

	p.Ln(12)
	p.SetDrawColor(black.rgb())
	field(0, message.New("%s (name)", who), toTheRight)
	field(1, "Date", toTheRight)
	field(2, "Signature", onNextLine)
}
