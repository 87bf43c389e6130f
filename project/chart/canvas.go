package chart

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"probe101/project/internal/computer/fonts"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
)

// canvas is a picture and the few strokes that a chart needs.
type canvas struct {
	*image.RGBA
	palette
	scale float64
	face  font.Face
}

func newCanvas(width, height int, v View) *canvas {
	const fontSize = 12

	c := &canvas{
		RGBA:    image.NewRGBA(image.Rect(0, 0, width, height)),
		palette: v.palette(),
		scale:   v.scale(),
		face:    fonts.NewFace(fontSize * v.scale()),
	}
	c.fill(c.Rect, c.paper)
	return c
}

// px turns units of View.Scale into pixels.
func (c *canvas) px(n float64) int { return int(math.Round(n * c.scale)) }

func (c *canvas) fill(r image.Rectangle, colour color.RGBA) {
	draw.Draw(c.RGBA, r, image.NewUniform(colour), image.Point{}, draw.Src)
}

func (c *canvas) textWidth(s string) int { return font.MeasureString(c.face, s).Ceil() }

// alignment is the share of a text's width that lies left of its place.
type alignment float64

const (
	alignLeft   alignment = 0
	alignCentre alignment = 0.5
	alignRight  alignment = 1
)

// text draws s with its middle at y, and returns its width.
func (c *canvas) text(s string, x, y int, align alignment, colour color.RGBA) int {
	width := c.textWidth(s)
	start := x - int(float64(align)*float64(width))
	baseline := y + c.px(4)
	d := font.Drawer{
		Dst:  c.RGBA,
		Src:  image.NewUniform(colour),
		Face: c.face,
		Dot:  fixed.P(start, baseline),
	}
	d.DrawString(s)
	return width
}

// shorten cuts a text to a width, and marks the cut.
func (c *canvas) shorten(s string, width int) string {
	runes := []rune(s)
	for len(runes) > 1 && c.textWidth(string(runes)) > width {
		runes = append(runes[:len(runes)-2], '…')
	}
	return string(runes)
}

// span paints a column from y0 to y1, with partly covered ends blended in.
func (c *canvas) span(x int, y0, y1 float64, clip image.Rectangle, colour color.RGBA) {
	y0 = max(y0, float64(clip.Min.Y))
	y1 = min(y1, float64(clip.Max.Y))
	visible := y0 < y1 // false too where either is no number
	if !visible {
		return
	}

	for y := int(y0); float64(y) < y1; y++ {
		cover := min(y1, float64(y+1)) - max(y0, float64(y))
		pixel := c.Pix[c.PixOffset(x, y):]
		pixel[0] = blend(pixel[0], colour.R, cover)
		pixel[1] = blend(pixel[1], colour.G, cover)
		pixel[2] = blend(pixel[2], colour.B, cover)
	}
}

func blend(under, over uint8, cover float64) uint8 {
	if cover >= 1 {
		return over
	}
	return uint8(float64(under) + cover*(float64(over)-float64(under)))
}

func (c *canvas) dashed(x, y0, y1 int, colour color.RGBA) {
	const (
		dash   = 4
		period = 7
	)
	for y := y0; y < y1; y += c.px(period) {
		end := min(y1, y+c.px(dash))
		c.fill(image.Rect(x, y, x+1, end), colour)
	}
}
