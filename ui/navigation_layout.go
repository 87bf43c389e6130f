package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// The least heights in the navigation, in text heights.
const (
	leastTitle = 1.15
	leastItem  = 1.6
)

// squeezing is a column whose rows move closer together in a low window, so that all stay in sight.
type squeezing struct{}

func leastHeight(o fyne.CanvasObject) float32 {
	if _, isTitle := o.(*widget.Label); isTitle {
		return leastTitle * theme.TextSize()
	}
	return leastItem * theme.TextSize()
}

// heights returns what the rows need, and what they would like.
func (squeezing) heights(objects []fyne.CanvasObject) (least, liked float32) {
	for _, o := range objects {
		if o.Visible() {
			least += leastHeight(o)
			liked += o.MinSize().Height
		}
	}
	return least, liked
}

func (s squeezing) MinSize(objects []fyne.CanvasObject) fyne.Size {
	least, _ := s.heights(objects)
	return fyne.NewSize(0, least)
}

func (s squeezing) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	least, liked := s.heights(objects)
	share := max(0, min(1, (size.Height-least)/(liked-least)))

	var y float32
	for _, o := range objects {
		if !o.Visible() {
			continue
		}
		full := o.MinSize().Height
		height := leastHeight(o) + share*(full-leastHeight(o))
		o.Resize(fyne.NewSize(size.Width, height))
		o.Move(fyne.NewPos(0, y))
		if _, isTitle := o.(*widget.Label); isTitle { // a label does not centre its text
			o.Move(fyne.NewPos(0, y-(full-height)/2))
		}
		y += height
	}
}
