package kit

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Signal is how a tile's state is coloured.
type Signal uint8

// The signals.
const (
	Idle Signal = iota
	Fine
	Caution
	Alarm
	Unreal // the station is simulated
)

// The same in both shades, with white text.
var signalColours = [...]uint32{Idle: 0x56606B, Fine: 0x116B2D, Caution: 0x9A5B00, Alarm: 0xC01823, Unreal: 0x6F3CC3}

// Tile shows one state large enough to be read from a distance: by colour, symbol and word.
type Tile struct {
	widget.BaseWidget
	OnTapped func()
	Label    *canvas.Text
	// Width is the least, in heights of its own text.
	Width float32

	back  *canvas.Rectangle
	icon  *canvas.Image
	mark  fyne.Resource
	scale float32
}

// NewTile returns a tile whose text is some times the usual size.
func NewTile(scale float32, tapped func()) *Tile {
	t := &Tile{
		OnTapped: tapped,
		Label:    &canvas.Text{Color: color.White, TextStyle: fyne.TextStyle{Bold: true}},
		back:     &canvas.Rectangle{CornerRadius: 4},
		icon:     &canvas.Image{FillMode: canvas.ImageFillContain},
		scale:    scale,
	}
	t.ExtendBaseWidget(t)
	t.Label.TextSize = scale * theme.TextSize()
	return t
}

// Set changes the tile, if it differs. mark may be nil.
func (t *Tile) Set(text string, mark fyne.Resource, signal Signal) {
	colour := rgb(signalColours[signal])
	if t.Label.Text == text && t.mark == mark && t.back.FillColor == colour {
		return
	}
	t.Label.Text = text
	t.back.FillColor = colour
	t.mark = mark
	t.icon.Hidden = mark == nil
	if mark != nil {
		t.icon.Resource = theme.NewColoredResource(mark, ColorNameWhite)
	}
	t.Refresh()
}

// SetScale changes the size of the text, and reports whether it differed.
func (t *Tile) SetScale(scale float32) bool {
	if t.scale == scale {
		return false
	}
	t.scale = scale
	t.Refresh()
	return true
}

// MinSize implements fyne.Widget.
func (t *Tile) MinSize() fyne.Size {
	return t.BaseWidget.MinSize().Max(fyne.NewSize(t.Width*t.Label.TextSize, 0))
}

// Tapped implements fyne.Tappable.
func (t *Tile) Tapped(*fyne.PointEvent) {
	if t.OnTapped != nil {
		t.OnTapped()
	}
}

// Refresh implements fyne.Widget.
func (t *Tile) Refresh() {
	t.Label.TextSize = t.scale * theme.TextSize()
	t.icon.SetMinSize(fyne.NewSquareSize(1.15 * t.Label.TextSize))
	t.BaseWidget.Refresh()
}

// CreateRenderer implements fyne.Widget.
func (t *Tile) CreateRenderer() fyne.WidgetRenderer {
	margin := 3 * t.scale * t.scale
	words := container.New(layout.NewCustomPaddedLayout(margin, margin, 6, 6), container.NewHBox(t.icon, t.Label))
	return widget.NewSimpleRenderer(container.NewStack(t.back, container.NewCenter(words)))
}
