package manual

import (
	"bytes"
	"fmt"
	"image/png"
	"io/fs"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"github.com/yuin/goldmark/ast"
	table "github.com/yuin/goldmark/extension/ast"
)

// renderer turns a page's Markdown into widgets. Fyne's own does not know tables.
type renderer struct {
	book   *book
	page   *page
	follow func(Topic)
}

func (r renderer) heading(s *section) fyne.CanvasObject {
	style := widget.RichTextStyleSubHeading
	if s.level == 1 {
		style = widget.RichTextStyleHeading
	}
	return wrapped(&widget.TextSegment{Text: s.title, Style: style})
}

func wrapped(segments ...widget.RichTextSegment) *widget.RichText {
	text := widget.NewRichText(segments...)
	text.Wrapping = fyne.TextWrapWord
	return text
}

func (r renderer) block(node ast.Node) []fyne.CanvasObject {
	switch node := node.(type) {
	case *ast.FencedCodeBlock:
		return []fyne.CanvasObject{r.code(node)}
	case *ast.List:
		return r.list(node)
	case *table.Table:
		return r.table(node)
	case *ast.Blockquote:
		return []fyne.CanvasObject{wrapped(r.inline(node, fyne.TextStyle{Italic: true})...)}
	}

	if picture, isPicture := node.FirstChild().(*ast.Image); isPicture {
		return []fyne.CanvasObject{r.picture(picture)}
	}
	return []fyne.CanvasObject{wrapped(r.inline(node, fyne.TextStyle{})...)}
}

// code can be selected, so that a command can be copied.
func (r renderer) code(node ast.Node) fyne.CanvasObject {
	return &widget.Label{
		Text:       r.page.textOf(node),
		TextStyle:  fyne.TextStyle{Monospace: true},
		Wrapping:   fyne.TextWrapWord,
		Selectable: true,
	}
}

func (r renderer) inline(parent ast.Node, style fyne.TextStyle) (segments []widget.RichTextSegment) {
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		inner := style
		switch node := node.(type) {
		case *ast.Text:
			segments = append(segments, plain(r.page.textOf(node), style))
			continue
		case *ast.Link:
			target := r.page.target(node)
			segments = append(segments, &widget.HyperlinkSegment{Text: r.page.textOf(node), OnTapped: func() { r.follow(target) }})
			continue
		case *ast.CodeSpan:
			inner = fyne.TextStyle{Monospace: true}
		case *ast.Emphasis:
			inner.Bold = node.Level > 1
			inner.Italic = node.Level == 1
		}
		segments = append(segments, r.inline(node, inner)...)
	}
	return segments
}

func plain(text string, style fyne.TextStyle) *widget.TextSegment {
	return &widget.TextSegment{Text: text, Style: widget.RichTextStyle{Inline: true, TextStyle: style}}
}

func (r renderer) list(list *ast.List) (rows []fyne.CanvasObject) {
	const markShare = 0.04

	for item := list.FirstChild(); item != nil; item = item.NextSibling() {
		mark := "•"
		if list.IsOrdered() {
			mark = fmt.Sprint(list.Start+len(rows), ".")
		}
		cells := []fyne.CanvasObject{widget.NewLabel(mark), wrapped(r.inline(item, fyne.TextStyle{})...)}
		rows = append(rows, container.New(columns{markShare, 1 - markShare}, cells...))
	}
	return rows
}

func (r renderer) table(t *table.Table) (rows []fyne.CanvasObject) {
	shares := r.sharesOf(t)
	for row := t.FirstChild(); row != nil; row = row.NextSibling() {
		style := fyne.TextStyle{Bold: row == t.FirstChild()}
		var cells []fyne.CanvasObject
		for cell := row.FirstChild(); cell != nil; cell = cell.NextSibling() {
			cells = append(cells, wrapped(r.inline(cell, style)...))
		}
		rows = append(rows, container.New(shares, cells...), widget.NewSeparator())
	}
	return rows
}

// sharesOf gives each column a width by its longest cell. A very long one wraps, and does not crowd the others out.
func (r renderer) sharesOf(t *table.Table) columns {
	const margin, longest = 6, 60 // characters

	shares := make(columns, len(t.Alignments))
	for row := t.FirstChild(); row != nil; row = row.NextSibling() {
		i := 0
		for cell := row.FirstChild(); cell != nil; cell = cell.NextSibling() {
			shares[i] = max(shares[i], float32(margin+min(longest, len(r.page.textOf(cell)))))
			i++
		}
	}

	var sum float32
	for _, share := range shares {
		sum += share
	}
	for i := range shares {
		shares[i] /= sum
	}
	return shares
}

func (r renderer) picture(node *ast.Image) fyne.CanvasObject {
	data, _ := fs.ReadFile(r.book.files, string(node.Destination)) // one that is missing fails to decode
	decoded, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return widget.NewLabel(r.page.textOf(node))
	}

	picture := canvas.NewImageFromImage(decoded)
	size := decoded.Bounds().Size()
	frame := &canvas.Rectangle{StrokeColor: theme.Color(theme.ColorNameDisabled), StrokeWidth: 1}
	return container.New(&proportion{ratio: float32(size.Y) / float32(size.X)}, picture, frame)
}
