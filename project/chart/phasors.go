package chart

import (
	"image"
	"image/color"
	"math"
	"math/cmplx"
	"strings"

	"golang.org/x/image/vector"
)

// Arrow is one phasor of a diagram.
type Arrow struct {
	Name       string
	Conductor  int // 0 to 2 for the phases, 3 for the neutral
	RMS, Angle float64
}

// Phasors is what a diagram shows.
type Phasors struct {
	Caption            string // lines for its corner
	Currents, Voltages []Arrow
}

// DrawPhasors returns a phasor diagram. The longest voltage reaches the rim, and the longest current, drawn bolder, the inner ring.
func DrawPhasors(p Phasors, v View, width, height int) *image.RGBA {
	const (
		innerRing = 0.7
		labelRoom = 20
	)

	c := newCanvas(max(width, 1), max(height, 1), v)
	d := dial{
		canvas: c,
		centre: complex(float64(width)/2, float64(height)/2),
	}
	radius := float64(min(width, height)/2 - c.px(labelRoom))
	if radius < 10 {
		return c.RGBA
	}

	for i, line := range strings.Split(p.Caption, "\n") {
		room := max(c.px(80), width/2-int(radius))
		c.text(c.shorten(line, room), c.px(6), c.px(legendHeight*(float64(i)+0.7)), alignLeft, c.faint)
	}
	d.ring(radius)
	d.ring(innerRing * radius)
	for _, axis := range []complex128{complex(radius, 0), complex(0, radius)} {
		d.stroke(-axis, axis, 0.5, c.grid)
	}
	d.arrows(p.Voltages, radius, 0.7)
	d.arrows(p.Currents, innerRing*radius, 1.6)
	return c.RGBA
}

// dial draws in the complex plane, in pixels from its centre.
type dial struct {
	*canvas
	centre complex128
}

func (d dial) pixel(p complex128) (x, y float64) {
	at := d.centre + cmplx.Conj(p) // a picture's y runs downwards
	return real(at), imag(at)
}

func (d dial) ring(radius float64) {
	const pieces = 72
	for i := range pieces {
		from := cmplx.Rect(radius, 2*math.Pi*float64(i)/pieces)
		to := cmplx.Rect(radius, 2*math.Pi*float64(i+1)/pieces)
		d.stroke(from, to, 0.5, d.grid)
	}
}

func (d dial) arrows(arrows []Arrow, radius, halfWidth float64) {
	const (
		shortest      = 0.04 // of the longest: below it, the direction is that of noise
		shortestNamed = 0.15
		labelGap      = 14
		neutral       = 3
	)

	var longest float64
	for _, a := range arrows {
		if a.RMS > longest {
			longest = a.RMS
		}
	}
	for _, a := range arrows {
		share := a.RMS / longest
		if !(share > shortest) || math.IsNaN(a.Angle) {
			continue
		}

		colour := d.traces[a.Conductor]
		direction := cmplx.Rect(1, a.Angle*math.Pi/180)
		tip := direction * complex(share*radius, 0)
		barb := complex(min(8*d.scale, share*radius/2), 0) * direction
		d.stroke(0, tip, halfWidth, colour)
		d.stroke(tip, tip-barb*(1+0.4i), halfWidth, colour)
		d.stroke(tip, tip-barb*(1-0.4i), halfWidth, colour)

		place := tip + direction*complex(labelGap*d.scale, 0)
		if a.Conductor == neutral { // it often lies along a phase
			place = 0.6*tip - direction*complex(0, labelGap*d.scale)
		}
		if share > shortestNamed {
			x, y := d.pixel(place)
			d.text(a.Name, int(x), int(y), alignCentre, colour)
		}
	}
}

// stroke draws a smooth line.
func (d dial) stroke(from, to complex128, halfWidth float64, colour color.RGBA) {
	along := (to - from) / complex(cmplx.Abs(to-from), 0)
	across := along * complex(0, halfWidth*d.scale)
	corners := []complex128{from + across, to + across, to - across, from - across}

	var box image.Rectangle
	for _, corner := range corners {
		x, y := d.pixel(corner)
		box = box.Union(image.Rect(int(x), int(y), int(x)+1, int(y)+1))
	}
	if !box.In(d.Rect) {
		return
	}

	shape := vector.NewRasterizer(box.Dx(), box.Dy())
	for i, corner := range corners {
		x, y := d.pixel(corner - complex(float64(box.Min.X), -float64(box.Min.Y)))
		if i == 0 {
			shape.MoveTo(float32(x), float32(y))
		} else {
			shape.LineTo(float32(x), float32(y))
		}
	}
	shape.ClosePath()
	shape.Draw(d.RGBA, box, image.NewUniform(colour), image.Point{})
}
