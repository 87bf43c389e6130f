package plot

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"probe101/project/chart"
)

// Diagram shows phasors.
type Diagram struct {
	widget.BaseWidget
	chart.Phasors
}

// NewDiagram returns an empty diagram.
func NewDiagram() *Diagram {
	d := &Diagram{}
	d.ExtendBaseWidget(d)
	return d
}

// CreateRenderer implements fyne.Widget.
func (d *Diagram) CreateRenderer() fyne.WidgetRenderer {
	picture := canvas.NewRaster(func(width, height int) image.Image {
		return chart.DrawPhasors(d.Phasors, themed(chart.View{}, d, width), width, height)
	})
	picture.SetMinSize(fyne.NewSize(120, 20))
	return widget.NewSimpleRenderer(picture)
}
