// Package fonts finds Chinese characters among this computer's fonts. The built-in font has Latin, Greek and Cyrillic only.
package fonts

import (
	"cmp"
	"io"
	"log"
	"os"
	"slices"
	"sync"
	"unicode"

	"probe101/engine/message"

	typeset "github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/fontscan"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// The built-in fonts.
var (
	Regular = sync.OnceValue(func() *sfnt.Font { return builtIn(goregular.TTF) })
	Bold    = sync.OnceValue(func() *sfnt.Font { return builtIn(gobold.TTF) })
)

func builtIn(file []byte) *sfnt.Font {
	f, _ := sfnt.Parse(file) // it cannot fail
	return f
}

// Chinese returns this computer's font, or nil if it has none. Tests replace it.
var Chinese = sync.OnceValue(findChinese)

// sample has characters that only Simplified Chinese has, so a Japanese font lacks them.
const sample = "总唤闸"

// preferred are families with the mainland's forms, as package fontscan writes their names.
var preferred = []string{"microsoftyahei", "pingfangsc", "hiraginosansgb", "notosanscjksc", "notosanssc", "sourcehansanssc", "wenquanyimicrohei", "simsun"}

func findChinese() *sfnt.Font {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	all, _ := fontscan.SystemFonts(log.New(io.Discard, "", 0), cache) // then there is none
	all = slices.DeleteFunc(slices.Clone(all), func(f fontscan.Footprint) bool { return !hasSample(f) })
	slices.SortStableFunc(all, func(a, b fontscan.Footprint) int {
		return cmp.Or(cmp.Compare(familyRank(a), familyRank(b)), cmp.Compare(oddness(a), oddness(b)))
	})

	for _, found := range all {
		if f := open(found.Location); f != nil {
			return f
		}
	}
	return nil
}

func hasSample(f fontscan.Footprint) bool {
	return !slices.ContainsFunc([]rune(sample), func(r rune) bool { return !f.Runes.Contains(r) })
}

func familyRank(f fontscan.Footprint) int {
	if rank := slices.Index(preferred, f.Family); rank >= 0 {
		return rank
	}
	return len(preferred)
}

// oddness is how far a font is from the usual weight.
func oddness(f fontscan.Footprint) typeset.Weight {
	return max(f.Aspect.Weight-typeset.WeightNormal, typeset.WeightNormal-f.Aspect.Weight)
}

// open returns nil unless the font's outlines can be read. Its file stays open, since it is large and little of it is needed.
func open(at fontscan.Location) *sfnt.Font {
	file, err := os.Open(at.File)
	if err != nil {
		return nil
	}
	f, err := fontOf(file, int(at.Index))
	if err != nil {
		_ = file.Close() // it was only read
		return nil
	}
	return f
}

func fontOf(file io.ReaderAt, index int) (*sfnt.Font, error) {
	collection, err := sfnt.ParseCollectionReaderAt(file)
	if err != nil {
		return nil, err
	}
	f, err := collection.Font(index)
	if err != nil {
		return nil, err
	}
	_, err = f.LoadGlyph(nil, glyphOf(f, []rune(sample)[0]), fixed.I(12), nil)
	return f, err
}

// glyphOf is 0 for a character that the font lacks.
func glyphOf(f *sfnt.Font, r rune) sfnt.GlyphIndex {
	if f == nil {
		return 0
	}
	glyph, _ := f.GlyphIndex(nil, r) // then it is 0
	return glyph
}

// IsBuiltIn reports a character that needs no font of this computer's.
func IsBuiltIn(r rune) bool { return r < unicode.MaxASCII || glyphOf(Regular(), r) != 0 }

// Has reports a character that can be drawn.
func Has(r rune) bool { return IsBuiltIn(r) || glyphOf(Chinese(), r) != 0 }

// Remedy goes with LacksChinese.
const Remedy message.Text = "This computer has no font for Chinese. On Linux, install the package fonts-noto-cjk. " +
	"On Windows, add the optional feature “Chinese (Simplified) Supplemental Fonts”. Then start Probe101 again."

// LacksChinese reports a text with Chinese characters, on a computer that has no font for them.
func LacksChinese(text string) bool {
	isChinese := func(r rune) bool { return unicode.Is(unicode.Han, r) }
	return slices.ContainsFunc([]rune(text), isChinese) && Chinese() == nil
}
