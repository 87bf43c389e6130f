package files

import (
	"bytes"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"

	"probe101/engine/asdu"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

func unsorted(columns []grid.Column, n int, cells func(int) []string) *grid.Grid {
	g := grid.New(columns, func() int { return n }, func(i int) grid.Row { return grid.Row{Cells: cells(i)} })
	g.SortLimit = -1
	g.Update()
	return g
}

func textTable(text string) fyne.CanvasObject {
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\t", "    ").Replace(text), "\n")
	columns := []grid.Column{{Title: say.Text("Line ## of a text"), Width: 4, Right: true}, {Title: say.Text("Text"), Width: 60}}
	return unsorted(columns, len(lines), func(i int) []string { return []string{fmt.Sprint(i + 1), lines[i]} })
}

func eventTable(s *project.Session, events []asdu.ASDU) fyne.CanvasObject {
	var readings []project.Reading
	for _, a := range events {
		for _, o := range a.Objects {
			readings = append(readings, project.Reading{Point: s.Points().Describe(a.CA, o.IOA, a.Type), Object: o})
		}
	}
	g := grid.New(kit.EventColumns(), func() int { return len(readings) }, func(i int) grid.Row { return kit.EventRow(s, readings[i]) })
	g.Update()
	return g
}

const octetsPerRow = 24

func rowsOf(section []byte) int { return (len(section) + octetsPerRow - 1) / octetsPerRow }

// hexTable shows each section's octets, counted from 1 as errors count them.
func hexTable(sections [][]byte) fyne.CanvasObject {
	total := 0
	for _, s := range sections {
		total += rowsOf(s)
	}
	columns := []grid.Column{
		{Title: say.Text("Section"), Width: 5, Right: true},
		{Title: say.Text("Octet"), Width: 6, Right: true},
		{Title: say.Text("Hex"), Width: 45, Monospace: true},
		{Title: say.Text("Text"), Width: 20, Monospace: true, Minor: true},
	}
	return unsorted(columns, total, func(row int) []string {
		n := 0
		for row >= rowsOf(sections[n]) {
			row -= rowsOf(sections[n])
			n++
		}
		first := row * octetsPerRow
		octets := sections[n][first:min(len(sections[n]), first+octetsPerRow)]
		return []string{fmt.Sprint(n + 1), fmt.Sprint(first + 1), string(trace.AppendHex(nil, octets)), printable(octets)}
	})
}

func printable(octets []byte) string {
	text := bytes.Clone(octets)
	for i, b := range text {
		if b < ' ' || b > '~' {
			text[i] = '.'
		}
	}
	return string(text)
}
