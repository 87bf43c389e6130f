package fonts

import (
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// unitsPerEm is the grid of the fonts that we write.
const unitsPerEm = 2048

// outline is a glyph as TrueType has it: closed contours of lines and quadratic curves, with y upwards.
type outline struct {
	advance uint16
	points  []outlinePoint
	ends    []uint16 // the last point of each contour
}

type outlinePoint struct {
	x, y    int16
	onCurve bool
}

// outlineOf is empty for a glyph that cannot be read.
func outlineOf(f *sfnt.Font, glyph sfnt.GlyphIndex) outline {
	advance, _ := f.GlyphAdvance(nil, glyph, unitsPerEm, font.HintingNone)
	segments, _ := f.LoadGlyph(nil, glyph, unitsPerEm, nil)

	o := outline{advance: uint16(advance)}
	var last fixed.Point26_6
	for _, s := range segments {
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			o.closeContour()
			last = o.add(s.Args[0], true)
		case sfnt.SegmentOpLineTo:
			last = o.add(s.Args[0], true)
		case sfnt.SegmentOpQuadTo:
			o.add(s.Args[0], false)
			last = o.add(s.Args[1], true)
		case sfnt.SegmentOpCubeTo:
			last = o.addCubic(last, s.Args[0], s.Args[1], s.Args[2])
		}
	}
	o.closeContour()
	return o
}

func (o *outline) add(p fixed.Point26_6, onCurve bool) fixed.Point26_6 {
	o.points = append(o.points, outlinePoint{x: int16(p.X), y: int16(-p.Y), onCurve: onCurve})
	return p
}

// addCubic stands two quadratic curves in for a cubic one. They keep its ends, its tangents and its middle.
func (o *outline) addCubic(from, first, second, to fixed.Point26_6) fixed.Point26_6 {
	o.add(threeQuarters(from, first), false)
	o.add(threeQuarters(to, second), false)
	return o.add(to, true)
}

func threeQuarters(from, to fixed.Point26_6) fixed.Point26_6 {
	return fixed.Point26_6{X: (from.X + 3*to.X) / 4, Y: (from.Y + 3*to.Y) / 4}
}

func (o *outline) closeContour() {
	if len(o.points) > 0 {
		o.ends = append(o.ends, uint16(len(o.points)-1))
	}
}

// box is a bounding box, in the order of the file.
type box struct{ XMin, YMin, XMax, YMax int16 }

func (o outline) box() box {
	if len(o.points) == 0 {
		return box{}
	}
	b := box{XMin: o.points[0].x, YMin: o.points[0].y, XMax: o.points[0].x, YMax: o.points[0].y}
	for _, p := range o.points {
		b = box{XMin: min(b.XMin, p.x), YMin: min(b.YMin, p.y), XMax: max(b.XMax, p.x), YMax: max(b.YMax, p.y)}
	}
	return b
}

// octets is the glyph's entry in the table glyf, without hints.
func (o outline) octets() []byte {
	if len(o.points) == 0 {
		return nil
	}

	var flags []bool
	var xs, ys []int16
	var last outlinePoint
	for _, p := range o.points {
		flags = append(flags, p.onCurve)
		xs = append(xs, p.x-last.x)
		ys = append(ys, p.y-last.y)
		last = p
	}
	const noHints = uint16(0)
	return padded(pack(int16(len(o.ends)), o.box(), o.ends, noHints, flags, xs, ys))
}
