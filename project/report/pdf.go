package report

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"

	"probe101/engine/message"
	"probe101/project"
	"probe101/project/internal/computer/fonts"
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

const missingGlyphs message.Text = "Some characters are not in this PDF's font and are shown as □. The HTML report shows them all."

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
	language *message.Language
	// used are the characters that were shown, and lacking those that no font has.
	used, lacking map[rune]bool
}

// typeface is the files of a font's two styles.
type typeface struct{ regular, bold []byte }

// writePDF lays the document out again where that showed the need for a notice, or for Chinese characters.
func writePDF(w io.Writer, d *document) (warning message.Text, err error) {
	face := typeface{regular: goregular.TTF, bold: gobold.TTF}
	p := layOut(d, face, "")
	if len(p.lacking) > 0 {
		warning = message.JoinFilled(" ", missingGlyphs, project.MissingFont(string(slices.Collect(maps.Keys(p.lacking)))))
		p = layOut(d, face, warning)
	}

	used := slices.Collect(maps.Keys(p.used))
	if slices.ContainsFunc(used, func(r rune) bool { return !fonts.IsBuiltIn(r) }) {
		used = append(used, []rune(alwaysUsed)...)
		face = typeface{regular: fonts.TrueType(fonts.Regular(), used), bold: fonts.TrueType(fonts.Bold(), used)}
		p = layOut(d, face, warning)
	}
	return warning, p.Output(w)
}

// alwaysUsed are characters that a layout may bring by itself.
const alwaysUsed = "0123456789 …□"

func layOut(d *document, face typeface, notice message.Text) *pdf {
	p := newPDF(d, face)
	p.AddPage()
	p.SetFont(fontName, bold, 18)
	p.lines(12, d.Title, false)

	p.SetFont(fontName, bold, 9)
	p.banner(d.Banner)
	p.banner(notice)

	head := &table{Widths: []float64{0.18, 0.82}}
	for _, pair := range d.Head {
		head.add(pair[:]...)
	}
	p.table(head)

	for _, part := range d.Parts {
		p.part(part)
	}

	// Only now is the number of pages known. The library's stand-in for it would also match inside Chinese text.
	p.SetAutoPageBreak(false, 0)
	for page := 1; page <= p.PageCount(); page++ {
		p.SetPage(page)
		p.footer(d.Running)
	}
	return p
}

func newPDF(d *document, face typeface) *pdf {
	p := &pdf{Fpdf: fpdf.New("P", "mm", "A4", ""), language: d.language, used: map[rune]bool{}, lacking: map[rune]bool{}}

	p.AddUTF8FontFromBytes(fontName, regular, face.regular)
	p.AddUTF8FontFromBytes(fontName, bold, face.bold)

	p.SetTitle(d.language.Word(d.Title), true)
	p.SetLang(d.language.Tag())
	p.SetCreator("Probe101", true)

	p.SetMargins(margin, margin, margin)
	p.SetAutoPageBreak(true, pageHeight-pageEnd)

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
	firstLine := p.split(running, runningWidth)[0]
	p.CellFormat(runningWidth, height, firstLine, "", toTheRight, "L", false, 0, "")

	number := p.split(message.New("Page %d of %s", p.PageNo(), message.Number(p.PageCount())), width)[0]
	p.CellFormat(numberWidth, height, number, "", toTheRight, "R", false, 0, "")
}

// lines writes a text over the width of the page.
func (p *pdf) lines(height float64, text message.Text, isFilled bool) {
	for _, line := range p.split(text, width) {
		p.CellFormat(width, height, line, "", onNextLine, "L", isFilled, 0, "")
	}
}

func (p *pdf) banner(text message.Text) {
	p.SetFillColor(bannerFill.rgb())
	if text == "" {
		return
	}
	p.lines(7, text, true)
	p.Ln(2)
}

// split words a text, and wraps it into one line or more.
func (p *pdf) split(text message.Text, w float64) []string {
	words := strings.Map(p.printable, p.language.Word(text))
	fits := func(line string) bool { return p.GetStringWidth(line) <= w-2*p.GetCellMargin() }
	return wrap(strings.TrimRight(words, "\n"), fits)
}

// printable gives a box for a character that the font lacks.
func (p *pdf) printable(r rune) rune {
	const lastRune = 0xFFFE // that fpdf can show
	if r == '\n' {
		return r
	}
	if r < ' ' {
		return ' '
	}

	if p.used[r] {
		return r
	}

	isFull := len(p.used)+len(alwaysUsed) >= fonts.MostCharacters
	if !fonts.Has(r) || r > lastRune || isFull {
		p.lacking[r] = true
		return '□'
	}
	p.used[r] = true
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
	p.lines(8, part.Heading, false)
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
		p.lines(4.5, b.Text, false)
		p.Ln(1.5)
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
		p.CellFormat(lineWidth, 5, p.split(label, width)[0], "T", next, "L", false, 0, "")
	}

	p.Ln(12)
	p.SetDrawColor(black.rgb())
	field(0, signerText(who), toTheRight)
	field(1, "Date", toTheRight)
	field(2, "Signature", onNextLine)
}
