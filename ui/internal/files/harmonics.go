package files

import (
	"fmt"
	"slices"
	"strconv"

	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// harmonicsPane gives the harmonics of a bay's phases at the cursor, in percent of each fundamental.
type harmonicsPane struct {
	view  *waveView
	table *grid.Grid
	cells [][]string // by column: THD, then each order from the second
}

func newHarmonicsPane(view *waveView) *harmonicsPane {
	p := &harmonicsPane{view: view}
	columns := []grid.Column{{Title: say.Text("Order"), Width: 4}}
	for _, title := range []string{"IL1", "IL2", "IL3", "UL1", "UL2", "UL3"} {
		columns = append(columns, grid.Column{Title: title + ", %", Width: 4.5, Right: true})
	}
	p.table = grid.New(columns, p.rows, p.row)
	p.table.SortLimit = -1
	p.table.Empty = kit.Says(say.Text("No whole cycle lies before the cursor. Click further right in the plot."))
	view.viewer.env.Grids["harmonics"] = p.table
	return p
}

func (p *harmonicsPane) update() {
	a := p.view.analysis
	p.cells = nil
	for _, channel := range slices.Concat(a.Bay.Currents[:3], a.Bay.Voltages[:3]) {
		p.cells = append(p.cells, p.column(channel))
	}
	p.table.Update()
}

func (p *harmonicsPane) column(channel int) []string {
	if channel == project.NoChannel {
		return nil
	}
	spectrum := p.view.analysis.Meter.Spectrum(channel, p.view.cursor())
	if len(spectrum) < 2 {
		return nil
	}

	cells := []string{percent(spectrum.THD())}
	for order := 2; order <= len(spectrum); order++ {
		cells = append(cells, percent(spectrum.Share(order)))
	}
	return cells
}

// percent is empty where there is no fundamental to speak of.
func percent(share float64) string {
	if !(share < 10) {
		return ""
	}
	return fmt.Sprintf("%.1f", 100*share)
}

func (p *harmonicsPane) rows() int {
	var rows int
	for _, column := range p.cells {
		rows = max(rows, len(column))
	}
	return rows
}

func (p *harmonicsPane) row(i int) grid.Row {
	cells := []string{strconv.Itoa(i + 1)}
	if i == 0 {
		cells[0] = "THD"
	}
	for _, column := range p.cells {
		var cell string
		if i < len(column) {
			cell = column[i]
		}
		cells = append(cells, cell)
	}
	return grid.Row{Cells: cells}
}
