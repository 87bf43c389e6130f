package chart

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// palette is the colours of one theme.
type palette struct {
	paper, grid, ink, faint, trigger, cursor color.RGBA
	traces                                   [8]color.RGBA // phases 1 to 3, neutral, then others
}

func rgb(v uint32) color.RGBA { return color.RGBA{uint8(v >> 16), uint8(v >> 8), uint8(v), 255} }

var (
	light = palette{rgb(0xFFFFFF), rgb(0xE2E5E9), rgb(0x1B1F24), rgb(0x5A636E), rgb(0x1B1F24), rgb(0x8A2BB8),
		[8]color.RGBA{rgb(0xCF222E), rgb(0xB07D00), rgb(0x0B62D6), rgb(0x1A7F37), rgb(0x00838F), rgb(0xC2185B), rgb(0x6D4C41), rgb(0x546E7A)}}
	dark = palette{rgb(0x16191D), rgb(0x30363D), rgb(0xE6EDF3), rgb(0x9BA5B0), rgb(0xE6EDF3), rgb(0xD2A8FF),
		[8]color.RGBA{rgb(0xFF6B6B), rgb(0xF2CC3C), rgb(0x58A6FF), rgb(0x56D364), rgb(0x4DD0E1), rgb(0xF48FB1), rgb(0xBCAAA4), rgb(0xB0BEC5)}}
)

var typeface = sync.OnceValue(func() *opentype.Font {
	f, _ := opentype.Parse(goregular.TTF) // built in
	return f
})

// canvas is a picture and the few strokes that a chart needs.
type canvas struct {
	*image.RGBA
	palette
	scale float64
	face  font.Face
}

func newCanvas(width, height int, v View) *canvas {
	c := &canvas{RGBA: image.NewRGBA(image.Rect(0, 0, width, height)), palette: v.palette(), scale: v.scale()}
	c.face, _ = opentype.NewFace(typeface(), &opentype.FaceOptions{Size: 12 * c.scale, DPI: 72, Hinting: font.HintingFull}) // it cannot fail
	c.fill(c.Rect, c.paper)
	return c
}

func (c *canvas) px(n float64) int { return int(math.Round(n * c.scale)) }

func (c *canvas) fill(r image.Rectangle, colour color.RGBA) {
	draw.Draw(c.RGBA, r, image.NewUniform(colour), image.Point{}, draw.Src)
}

func (c *canvas) textWidth(s string) int { return font.MeasureString(c.face, s).Ceil() }

// text draws s with its middle at y, and returns its width. align is 0 for left, 0.5 for centre and 1 for right.
func (c *canvas) text(s string, x, y int, align float64, colour color.RGBA) int {
	width := c.textWidth(s)
	d := font.Drawer{Dst: c.RGBA, Src: image.NewUniform(colour), Face: c.face, Dot: fixed.P(x-int(align*float64(width)), y+c.px(4))}
	d.DrawString(s)
	return width
}

// span paints a column from y0 to y1, with partly covered ends blended in.
func (c *canvas) span(x int, y0, y1 float64, clip image.Rectangle, colour color.RGBA) {
	y0, y1 = max(y0, float64(clip.Min.Y)), min(y1, float64(clip.Max.Y))
	if inside := y0 < y1; !inside { // also where either is no number
		return
	}
	for y := int(y0); float64(y) < y1; y++ {
		p := c.Pix[c.PixOffset(x, y):][:3]
		cover := min(y1, float64(y+1)) - max(y0, float64(y))
		for i, v := range [3]uint8{colour.R, colour.G, colour.B} {
			if cover < 1 {
				v = uint8(float64(p[i]) + cover*(float64(v)-float64(p[i])))
			}
			p[i] = v
		}
	}
}

func (c *canvas) dashed(x, y0, y1 int, colour color.RGBA) {
	for y := y0; y < y1; y += c.px(7) {
		c.fill(image.Rect(x, y, x+1, min(y1, y+c.px(4))), colour)
	}
}

// niceStep is the round step that divides a span into at most n parts.
func niceStep(span, n float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(span/n)))
	for _, factor := range []float64{1, 2, 5} {
		if span/(factor*unit) <= n {
			return factor * unit
		}
	}
	return 10 * unit
}
