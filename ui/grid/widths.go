package grid

import (
	"slices"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"
)

// need is the most room that a column's texts have asked for. It only grows, so that columns stay still.
type need struct {
	width float32
	runes int
}

// indent is where a column's text begins.
func (c Column) indent(text string, mark Mark) float32 {
	const digitsBefore = 3.6 // text heights before the units' place ends
	var x float32
	if c.Marked && (mark != NoMark || !c.Digits) {
		x = 1.4 * textSize()
	}
	whole := wholePart(text)
	if !c.Digits || whole == "" {
		return x
	}
	return max(x, digitsBefore*textSize()-fyne.MeasureText(whole, textSize(), fyne.TextStyle{}).Width)
}

// wholePart returns a number up to its decimal point, or nothing if the text is no number.
func wholePart(text string) string {
	digits := strings.TrimLeft(text, "(-")
	rest := strings.TrimLeft(digits, "0123456789")
	if len(rest) == len(digits) {
		return ""
	}
	return text[:len(text)-len(rest)]
}

// noteNeed reports whether a column needs more than before. Measuring is costly, so only long texts are measured.
func (g *Grid) noteNeed(column int, text string, indent float32, style fyne.TextStyle) bool {
	const longest = 160
	n := &g.needs[column]
	runes := utf8.RuneCountInString(text)
	if 3*runes < 2*n.runes && indent == 0 || n.runes > longest {
		return false
	}

	n.runes = max(n.runes, runes)
	width := indent + fyne.MeasureText(text, textSize(), style).Width + 2*inset + 1
	grew := width > n.width
	n.width = max(n.width, width)
	return grew
}

func (g *Grid) widths() []float32 {
	if len(g.needs) != len(g.Columns) {
		g.needs = make([]need, len(g.Columns))
	}
	room := max(0, g.Size().Width-barWidth)
	needed := make([]float32, len(g.Columns))
	liked := make([]float32, len(g.Columns))
	for i, c := range g.Columns {
		needed[i] = g.needs[i].width
		liked[i] = max(needed[i], c.Width*textSize())
	}

	switch {
	case sum(liked) <= room:
		liked[len(liked)-1] += room - sum(liked)
		return liked
	case sum(needed) <= room:
		share := (room - sum(needed)) / (sum(liked) - sum(needed))
		for i := range liked {
			liked[i] = needed[i] + share*(liked[i]-needed[i])
		}
		return liked
	}
	g.cutMinor(needed, sum(needed)-room)
	return capped(needed, room)
}

// cutMinor takes the room that is lacking from the minor columns, the last first.
// One that would lose over a third is left out, since the stumps of its texts say nothing.
func (g *Grid) cutMinor(widths []float32, lacking float32) {
	for i, c := range slices.Backward(g.Columns) {
		if !c.Minor || lacking <= 0 {
			continue
		}
		cut := lacking
		if cut > widths[i]/3 {
			cut = widths[i]
		}
		widths[i] -= cut
		lacking -= cut
	}
}

// capped cuts the widest columns until all fit.
func capped(widths []float32, room float32) []float32 {
	sorted := slices.Sorted(slices.Values(widths))
	var most float32
	for i, width := range sorted {
		most = room / float32(len(sorted)-i)
		if width > most {
			break
		}
		room -= width
	}
	for i := range widths {
		widths[i] = min(widths[i], most)
	}
	return widths
}

func sum(widths []float32) (total float32) {
	for _, width := range widths {
		total += width
	}
	return total
}

// clip shortens a text to a width, and always shows that it did: 198 must not read as 1.
// Measuring is costly, so short texts are not measured.
func clip(text string, width float32, style fyne.TextStyle) string {
	if width <= 0 {
		return ""
	}
	if float32(len(text))*0.7*textSize() <= width {
		return text
	}

	runes := []rune(text)
	clipped := text
	if most := int(width / (0.2 * textSize())); len(runes) > most {
		runes = runes[:most]
		clipped = string(runes) + "…"
	}
	for len(runes) > 0 {
		measured := fyne.MeasureText(clipped, textSize(), style).Width
		if measured <= width+1 {
			break
		}
		fitting := int(float32(len(runes)) * width / measured)
		runes = runes[:min(len(runes)-1, fitting)]
		clipped = string(runes) + "…"
	}
	return clipped
}
