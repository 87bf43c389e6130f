package fonts

import (
	"image"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// face draws with the built-in font, and takes what that lacks from the Chinese one.
type face struct {
	font.Face
	options *opentype.FaceOptions
	chinese font.Face // once it has been needed
}

// NewFace returns a face of a size in pixels. It is not safe for concurrent use.
func NewFace(size float64) font.Face {
	f := &face{options: &opentype.FaceOptions{Size: size, DPI: 72, Hinting: font.HintingFull}}
	f.Face, _ = opentype.NewFace(Regular(), f.options) // it cannot fail
	return f
}

func (f *face) with(r rune) font.Face {
	if IsBuiltIn(r) || !Has(r) {
		return f.Face
	}
	if f.chinese == nil {
		f.chinese, _ = opentype.NewFace(Chinese(), f.options) // it cannot fail
	}
	return f.chinese
}

// Glyph implements font.Face.
func (f *face) Glyph(dot fixed.Point26_6, r rune) (image.Rectangle, image.Image, image.Point, fixed.Int26_6, bool) {
	return f.with(r).Glyph(dot, r)
}

// GlyphBounds implements font.Face.
func (f *face) GlyphBounds(r rune) (fixed.Rectangle26_6, fixed.Int26_6, bool) {
	return f.with(r).GlyphBounds(r)
}

// GlyphAdvance implements font.Face.
func (f *face) GlyphAdvance(r rune) (fixed.Int26_6, bool) { return f.with(r).GlyphAdvance(r) }
