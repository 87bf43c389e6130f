// Package grid is the one table widget. It scrolls by row index and draws only
// the rows in sight, so millions of rows cost no more than thirty.
package grid

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

const (
	mostSorted   = 400_000
	mostSelected = 200_000
)

// Column is a title and a width in text heights. It grows where its texts need
// room that others can spare. The last column takes what is left.
type Column struct {
	Title string
	Width float32
	Right bool
	// Marked shows each row's Mark before its text. Digits lines numbers up by their units' place.
	Marked, Digits bool
	// Minor is cut or left out before any other where the room does not do for all.
	Minor bool
	// Monospace lines characters up from row to row.
	Monospace bool
}

// Tone is how a row stands out. Its text must say the same.
type Tone uint8

// The tones.
const (
	Plain Tone = iota
	Faint
	Fresh
	Good
	Bad
	Old     // a value that may no longer be true
	Command // something that was done to a station
	Heading // the title of the rows below
)

// Row is what a row shows.
type Row struct {
	Cells []string
	Tone  Tone
	Mark  Mark
}

// Grid shows the rows of a model. Indexes in its interface are the model's.
type Grid struct {
	widget.BaseWidget
	Columns []Column
	Len     func() int
	Row     func(i int) Row
	// Empty says what to do when there are no rows.
	Empty func() string
	// Next offers that as a button, unless its text is empty.
	Next func() (text string, do func())
	// SortLimit is the most rows that may be sorted: 0 is the default, and below 0 none.
	SortLimit int
	// Follow keeps the last row in sight. Scrolling up ends it, and scrolling to the end of a Tail grid resumes it.
	Follow, Tail bool

	OnSelect   func()
	OnActivate func(i, column int)
	OnRune     func(r rune)
	Menu       func() *fyne.Menu

	order    []int // nil while rows are neither sorted nor filtered
	count    int   // of the model, when the order was made
	filter   string
	sortBy   int // a column plus 1; negative for descending
	top      int
	cursor   int // a position in the view, or -1
	anchor   int
	selected map[int]bool
	focused  bool
	dragging int
	wheel    float32
	needs    []need // by column
	renderer *renderer
}

// New returns a grid of a model's rows.
func New(columns []Column, length func() int, row func(int) Row) *Grid {
	g := &Grid{Columns: columns, Len: length, Row: row, cursor: -1, selected: map[int]bool{}}
	g.ExtendBaseWidget(g)
	return g
}

// Rows is the number of rows that pass the filter.
func (g *Grid) Rows() int {
	if g.order != nil {
		return len(g.order)
	}
	return g.count
}

// At is the model index of a position in the view.
func (g *Grid) At(position int) int {
	if g.order != nil {
		return g.order[position]
	}
	return position
}

func (g *Grid) position(i int) int {
	if g.order != nil {
		return slices.Index(g.order, i)
	}
	return i
}

// Update redraws the cells that have changed.
func (g *Grid) Update() {
	if g.Len() != g.count {
		g.arrange()
	}
	if g.Follow {
		g.top = g.Rows()
	}
	if g.renderer != nil {
		g.renderer.update()
	}
}

// Reset is for when the model's rows have been replaced. The selection goes.
func (g *Grid) Reset() {
	g.cursor = -1
	g.selected = map[int]bool{}
	g.arrange()
	g.changed()
}

// SetFilter shows only the rows that hold all the words.
func (g *Grid) SetFilter(text string) {
	g.filter = strings.ToLower(strings.TrimSpace(text))
	g.top = 0
	g.Reset()
}

// SortBy sorts by a column, or turns the order around if it is sorted by it.
func (g *Grid) SortBy(column int) {
	if g.sortBy == column+1 {
		g.sortBy = -g.sortBy
	} else if g.sortable() {
		g.sortBy = column + 1
	}
	g.Follow = false
	g.arrange()
	g.Update()
}

func (g *Grid) sortable() bool { return g.SortLimit >= 0 && g.Len() <= cmp.Or(g.SortLimit, mostSorted) }

func (g *Grid) arrange() {
	current, had := g.Current()
	g.count = g.Len()
	g.order = nil
	if !g.sortable() {
		g.sortBy = 0
	}
	maps.DeleteFunc(g.selected, func(i int, _ bool) bool { return i >= g.count })
	if g.filter != "" || g.sortBy != 0 {
		g.order = g.ordered()
	}
	g.cursor = -1
	if had && current < g.count {
		g.cursor = g.position(current)
	}
}

func (g *Grid) ordered() []int {
	order := []int{}
	keys := make([]sortKey, g.count)
	words := strings.Fields(g.filter)
	for i := range g.count {
		cells := g.Row(i).Cells
		if words != nil {
			text := strings.ToLower(strings.Join(cells, " "))
			if slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) }) {
				continue
			}
		}
		order = append(order, i)
		if g.sortBy != 0 {
			keys[i] = keyOf(cells[max(g.sortBy, -g.sortBy)-1])
		}
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return g.sortBy * cmp.Or(cmp.Compare(keys[a].number, keys[b].number), strings.Compare(keys[a].text, keys[b].text))
	})
	return order
}

// sortKey puts numbers in order of size, also inside a text: Feeder 2 comes before Feeder 10.
type sortKey struct {
	number float64
	text   string
}

func keyOf(cell string) sortKey {
	first, _, _ := strings.Cut(cell, " ")
	if n, err := strconv.ParseFloat(first, 64); err == nil {
		return sortKey{number: n}
	}
	var b strings.Builder
	for rest := strings.ToLower(cell); rest != ""; {
		digits := len(rest) - len(strings.TrimLeft(rest, "0123456789"))
		if digits > 0 {
			b.WriteByte(byte('0' + min(digits, 9)))
		}
		b.WriteString(rest[:max(1, digits)])
		rest = rest[max(1, digits):]
	}
	return sortKey{number: math.MaxFloat64, text: b.String()}
}

// Current is the row under the cursor.
func (g *Grid) Current() (int, bool) {
	if g.cursor < 0 || g.cursor >= g.Rows() {
		return 0, false
	}
	return g.At(g.cursor), true
}

// Selected lists the selected rows as they are shown.
func (g *Grid) Selected() []int {
	if g.order == nil {
		return slices.Sorted(maps.Keys(g.selected))
	}
	return slices.DeleteFunc(slices.Clone(g.order), func(i int) bool { return !g.selected[i] })
}

// Select makes a row the only selected one, and brings it into sight.
func (g *Grid) Select(i int) {
	g.Update()
	if i < g.count && g.position(i) >= 0 {
		g.move(g.position(i), false)
	}
}

// Step moves the cursor by some rows.
func (g *Grid) Step(rows int) { g.move(g.cursor+rows, false) }

func (g *Grid) move(position int, extend bool) {
	if g.Rows() == 0 {
		return
	}
	g.cursor = max(0, min(position, g.Rows()-1))
	if !extend {
		g.anchor = g.cursor
	}
	g.anchor = max(g.cursor-mostSelected, min(g.anchor, g.Rows()-1, g.cursor+mostSelected))
	clear(g.selected)
	for p := min(g.anchor, g.cursor); p <= max(g.anchor, g.cursor); p++ {
		g.selected[g.At(p)] = true
	}
	g.top = max(min(g.top, g.cursor), g.cursor-g.page()+1)
	g.Follow = false
	g.changed()
}

func (g *Grid) changed() {
	g.Update()
	if g.OnSelect != nil {
		g.OnSelect()
	}
}

// Text gives the selected rows with their header, as a spreadsheet takes them.
func (g *Grid) Text() string {
	var b strings.Builder
	line := func(cells []string) {
		for i, cell := range cells {
			if _, err := strconv.ParseFloat(strings.SplitN(cell, " ", 2)[0], 64); err != nil && cell != "" && strings.ContainsRune("=+-@", rune(cell[0])) {
				cell = "'" + cell
			}
			b.WriteString(strings.Repeat("\t", min(i, 1)) + strings.Join(strings.Fields(cell), " "))
		}
		b.WriteByte('\n')
	}
	var titles []string
	for _, c := range g.Columns {
		titles = append(titles, c.Title)
	}
	line(titles)
	for _, i := range g.Selected() {
		line(g.Row(i).Cells)
	}
	return b.String()
}
