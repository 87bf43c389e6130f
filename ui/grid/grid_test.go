package grid

import (
	"fmt"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
)

func shown(t *testing.T, length int, row func(int) Row) *Grid {
	test.NewTempApp(t)
	g := New([]Column{{Title: "Name", Width: 10}, {Title: "Value", Width: 10}}, func() int { return length }, row)
	test.NewTempWindow(t, g).Resize(fyne.NewSize(400, 300))
	g.Update()
	return g
}

func TestOnlyRowsInSightAreRead(t *testing.T) {
	const length = 5_000_000
	reads := 0
	g := shown(t, length, func(i int) Row { reads++; return Row{Cells: []string{"frame", fmt.Sprint(i)}} })
	for _, c := range []struct {
		key         fyne.KeyName
		least, most int
	}{{fyne.KeyEnd, length - 1, length - 1}, {fyne.KeyPageUp, length - 20, length - 5}, {fyne.KeyHome, 0, 0}, {fyne.KeyDown, 1, 1}} {
		g.TypedKey(&fyne.KeyEvent{Name: c.key})
		if i, ok := g.Current(); !ok || i < c.least || i > c.most {
			t.Errorf("%s: row %d", c.key, i)
		}
	}
	if reads > 1000 {
		t.Errorf("%d rows were read", reads)
	}
}

func TestSortFilterAndCopy(t *testing.T) {
	rows := [][]string{{"=E01+Q0", "10 kV"}, {"Feeder", "9 kV"}, {"Feeder", "-2 kV"}}
	g := shown(t, len(rows), func(i int) Row { return Row{Cells: rows[i]} })
	if g.SortBy(1); g.At(0) != 2 || g.At(1) != 1 || g.At(2) != 0 {
		t.Errorf("order %d, %d, %d", g.At(0), g.At(1), g.At(2))
	}
	g.SetFilter("e01")
	if g.Select(0); g.Rows() != 1 || g.Text() != "Name\tValue\n'=E01+Q0\t10 kV\n" {
		t.Errorf("%d rows: %q", g.Rows(), g.Text())
	}
}

func TestALayoutAtTheSameSizeMakesNoNewObjects(t *testing.T) {
	g := shown(t, 3, func(int) Row { return Row{Cells: []string{"Breaker", "CLOSED"}, Mark: On} })
	before := g.renderer.lines[1]
	g.renderer.Layout(g.Size())
	if g.renderer.lines[1] != before {
		t.Error("the rows were built again, so the window would redraw without end")
	}
}

func TestACutNumberNeverReadsAsAnother(t *testing.T) {
	test.NewTempApp(t)
	const number = "11540.25"
	for width := float32(1); width < 80; width++ {
		got := clip(number, width, fyne.TextStyle{})
		if got != number && !strings.HasSuffix(got, "…") {
			t.Errorf("%q at a width of %v", got, width)
		}
	}
}
