package manual

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// A wrapped text knows its height only when it has its width. So each of these layouts gives the width first.

// columns lays objects side by side, each with its share of the width.
type columns []float32

func (c columns) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	var x float32
	for i, o := range objects {
		width := c[i] * size.Width
		o.Move(fyne.NewPos(x, 0))
		o.Resize(fyne.NewSize(width, size.Height))
		x += width
	}
}

func (columns) MinSize(objects []fyne.CanvasObject) (size fyne.Size) {
	for _, o := range objects {
		size.Height = max(size.Height, o.MinSize().Height)
	}
	return size
}

// proportion gives a picture the height that its width calls for.
type proportion struct{ ratio, width float32 }

func (p *proportion) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	p.width = size.Width
	margin := theme.InnerPadding()
	for _, o := range objects {
		o.Move(fyne.NewPos(margin, margin))
		o.Resize(fyne.NewSize(size.Width-2*margin, (size.Width-2*margin)*p.ratio))
	}
}

func (p *proportion) MinSize([]fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(0, p.width*p.ratio+2*theme.InnerPadding())
}

// flow lays objects one below the other.
type flow struct{}

func (flow) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	width := size.Width - theme.ScrollBarSize()
	var y float32
	for _, o := range objects {
		if o.Size().Width != width {
			o.Resize(fyne.NewSize(width, o.Size().Height))
		}
		height := o.MinSize().Height
		o.Move(fyne.NewPos(0, y))
		o.Resize(fyne.NewSize(width, height))
		y += height
	}
}

func (flow) MinSize(objects []fyne.CanvasObject) (size fyne.Size) {
	for _, o := range objects {
		size.Height += o.MinSize().Height
	}
	return size
}
