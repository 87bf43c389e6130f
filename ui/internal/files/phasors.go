package files

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"probe101/engine/message"
	"probe101/project"
	"probe101/project/chart"
	"probe101/ui/grid"
	"probe101/ui/internal/say"
	"probe101/ui/plot"
)

// phasorPane is the phasor diagram at the cursor, with its values and symmetrical components.
type phasorPane struct {
	view               *waveView
	content            fyne.CanvasObject
	diagram            *plot.Diagram
	table              *grid.Grid
	currents, voltages project.ThreePhase
}

var phasorRows = []message.Text{"L1", "L2", "L3", "N", "Positive sequence", "Negative sequence", "Zero sequence"}

func newPhasorPane(view *waveView) *phasorPane {
	p := &phasorPane{view: view, diagram: plot.NewDiagram()}
	columns := []grid.Column{
		{Title: say.Text("Fundamental"), Width: 10},
		{Title: say.Text("Current, A"), Width: 6, Right: true},
		{Title: say.Text("Angle"), Width: 4, Right: true},
		{Title: say.Text("Voltage, V"), Width: 6, Right: true},
		{Title: say.Text("Angle"), Width: 4, Right: true},
	}
	p.table = grid.New(columns, func() int { return len(phasorRows) }, p.row)
	p.table.SortLimit = -1
	view.viewer.env.Grids["phasors"] = p.table

	split := container.NewVSplit(p.diagram, p.table)
	split.Offset = 0.48
	p.content = split
	return p
}

func (p *phasorPane) update() {
	a := p.view.analysis
	at := p.view.cursor()
	side := p.view.plot.View.Side
	p.currents = a.Meter.ThreePhase(a.Bay.Currents, at, side)
	p.voltages = a.Meter.ThreePhase(a.Bay.Voltages, at, side)

	p.diagram.Caption = say.Text("At cursor %d\n%.2f Hz\n0° is %s", p.view.plot.Moved+1, a.Meter.Frequency, a.Meter.ReferenceMessage())
	p.diagram.Currents = arrows("I", p.currents)
	p.diagram.Voltages = arrows("U", p.voltages)
	p.diagram.Refresh()
	p.table.Update()
}

func arrows(symbol string, t project.ThreePhase) []chart.Arrow {
	var all []chart.Arrow
	for conductor, p := range t.Conductors {
		all = append(all, chart.Arrow{
			Name:      symbol + project.Conductor(conductor).String(),
			Conductor: conductor,
			RMS:       p.RMS,
			Angle:     p.Angle,
		})
	}
	return all
}

func (p *phasorPane) row(i int) grid.Row {
	cells := []string{say.Text(phasorRows[i])}
	for _, t := range []project.ThreePhase{p.currents, p.voltages} {
		byRow := append(t.Conductors[:], t.Positive, t.Negative, t.Zero)
		phasor := byRow[i]
		cells = append(cells, figure(phasor.RMS), angleText(phasor.Angle))
	}
	return grid.Row{Cells: cells}
}
