package fonts

import (
	"image"
	"testing"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

func needChinese(t *testing.T) {
	if Chinese() == nil {
		t.Skip("this computer has no Chinese font")
	}
}

func drawn(face font.Face, text string) *image.Alpha {
	picture := image.NewAlpha(image.Rect(0, 0, 200, 200))
	d := font.Drawer{Dst: picture, Src: image.Opaque, Face: face, Dot: fixed.P(20, 150)}
	d.DrawString(text)
	return picture
}

// difference is the share of a picture's ink in which another differs.
func difference(a, b *image.Alpha) float64 {
	var ink, differing float64
	for i := range a.Pix {
		ink += float64(a.Pix[i])
		differing += float64(max(a.Pix[i], b.Pix[i]) - min(a.Pix[i], b.Pix[i]))
	}
	return differing / ink
}

func expectSameShapes(t *testing.T, text string) {
	const size = 128
	written, err := sfnt.Parse(TrueType(Regular(), []rune(text)))
	if err != nil {
		t.Fatal(err)
	}
	face, err := opentype.NewFace(written, &opentype.FaceOptions{Size: size, DPI: 72})
	if err != nil {
		t.Fatal(err)
	}

	for _, r := range text {
		if d := difference(drawn(NewFace(size), string(r)), drawn(face, string(r))); !(d < 0.03) {
			t.Errorf("%c differs by %.2f", r, d)
		}
	}
}

func TestAWrittenFontHasTheBuiltInShapes(t *testing.T) { expectSameShapes(t, "Qä8ЖΩ□") }

func TestAWrittenFontHasTheChineseShapes(t *testing.T) {
	needChinese(t)
	expectSameShapes(t, "A总召唤，")
	if difference(drawn(NewFace(64), "合"), drawn(NewFace(64), "分")) < 0.3 {
		t.Error("two characters look alike")
	}
}

func TestOnlyChineseIsLackingWithoutItsFont(t *testing.T) {
	found := Chinese
	Chinese = func() *sfnt.Font { return nil }
	defer func() { Chinese = found }()
	if !LacksChinese("IA 保护") || LacksChinese("Ток фазы") || Has('保') || !Has('ß') {
		t.Error("the missing font is judged wrongly")
	}
}
