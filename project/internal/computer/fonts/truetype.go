package fonts

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"golang.org/x/image/font/sfnt"
)

// A PDF's writer takes one TrueType font for a text. Chinese fonts come as collections, often with PostScript outlines,
// and have other Latin letters than ours. So we write a small font with just the characters of one document.
// The tables are those of the OpenType specification.

// MostCharacters is what the table cmap can hold in format 4, with a segment for each.
const MostCharacters = 8000

const (
	version1  = uint32(0x00010000)
	ascender  = int16(unitsPerEm * 95 / 100)
	descender = int16(-unitsPerEm * 25 / 100)
)

// TrueType returns a font file with some characters, all below U+FFFF. What a built-in font lacks is taken from the Chinese one.
func TrueType(builtIn *sfnt.Font, characters []rune) []byte {
	characters = slices.Compact(slices.Sorted(slices.Values(characters)))
	outlines := []outline{outlineOf(builtIn, 0)}
	for _, r := range characters {
		from := builtIn
		if !IsBuiltIn(r) && Has(r) {
			from = Chinese()
		}
		outlines = append(outlines, outlineOf(from, glyphOf(from, r)))
	}

	var glyphs, metrics []byte
	offsets := []uint32{0}
	for _, o := range outlines {
		glyphs = append(glyphs, o.octets()...)
		offsets = append(offsets, uint32(len(glyphs)))
		metrics = append(metrics, pack(o.advance, o.box().XMin)...)
	}

	const noNames, noGlyphNames = uint16(0), uint32(0x00030000)
	return assemble([]table{
		{"cmap", characterMap(characters)},
		{"glyf", glyphs},
		{"head", head()},
		{"hhea", horizontalHead(len(outlines))},
		{"hmtx", metrics},
		{"loca", pack(offsets)},
		{"maxp", maximumProfile(outlines)},
		{"name", pack(uint16(0), noNames, uint16(6))},
		{"post", pack(noGlyphNames, [28]byte{})},
	})
}

func head() []byte {
	const (
		magic        = uint32(0x5F0F3CF5)
		flags        = uint16(3) // the baseline is at y = 0, and the left side bearing at x = 0
		smallestSize = uint16(8)
		leftToRight  = int16(2)
		longOffsets  = int16(1)
	)
	var checksum uint32
	var created, modified int64
	var style, glyphFormat uint16
	bounds := box{XMin: -unitsPerEm / 2, YMin: -unitsPerEm / 2, XMax: 2 * unitsPerEm, YMax: 3 * unitsPerEm / 2}
	return pack(version1, version1, checksum, magic, flags, uint16(unitsPerEm), created, modified, bounds, style, smallestSize, leftToRight, longOffsets, glyphFormat)
}

func horizontalHead(glyphs int) []byte {
	const lineGap, widest, caretRise = int16(0), uint16(2 * unitsPerEm), int16(1)
	var bearings [3]int16
	var reserved [7]int16
	return pack(version1, ascender, descender, lineGap, widest, bearings, caretRise, reserved, uint16(glyphs))
}

func maximumProfile(outlines []outline) []byte {
	var points, contours int
	for _, o := range outlines {
		points = max(points, len(o.points))
		contours = max(contours, len(o.ends))
	}
	const zones = uint16(1)
	var composites [2]uint16
	var hints [8]uint16
	return pack(version1, uint16(len(outlines)), uint16(points), uint16(contours), composites, zones, hints)
}

// characterMap gives the sorted characters the glyphs from 1 on.
func characterMap(characters []rune) []byte {
	const windows, unicodeBMP, format, language, padding = uint16(3), uint16(1), uint16(4), uint16(0), uint16(0)
	var codes, deltas []uint16
	for i, r := range characters {
		codes = append(codes, uint16(r))
		deltas = append(deltas, uint16(i+1)-uint16(r))
	}
	codes = append(codes, 0xFFFF) // which ends the table
	deltas = append(deltas, 1)

	rangeOffsets := make([]uint16, len(codes))
	body := pack(language, uint16(2*len(codes)), searchHints(len(codes), 2), codes, padding, codes, deltas, rangeOffsets)
	index := pack(uint16(0), uint16(1), windows, unicodeBMP, uint32(12))
	return slices.Concat(index, pack(format, uint16(4+len(body))), body)
}

// searchHints are the three numbers that precede a sorted list, for a binary search.
func searchHints(count, size int) [3]uint16 {
	selector := bits.Len(uint(count)) - 1
	searchRange := size << selector
	return [3]uint16{uint16(searchRange), uint16(selector), uint16(count*size - searchRange)}
}

type table struct {
	tag  string
	data []byte
}

// assemble takes the tables in the order of their tags. It leaves their checksums 0, since the PDF's writer makes its own.
func assemble(tables []table) []byte {
	const headerSize, entrySize = 12, 16
	file := pack(version1, uint16(len(tables)), searchHints(len(tables), entrySize))
	var body []byte
	for _, t := range tables {
		var checksum uint32
		offset := headerSize + entrySize*len(tables) + len(body)
		file = append(file, pack([]byte(t.tag), checksum, uint32(offset), uint32(len(t.data)))...)
		body = append(body, padded(t.data)...)
	}
	return append(file, body...)
}

// pack writes values of fixed size, high octet first.
func pack(values ...any) (octets []byte) {
	for _, v := range values {
		octets, _ = binary.Append(octets, binary.BigEndian, v) // each has a fixed size
	}
	return octets
}

func padded(octets []byte) []byte { return append(octets, make([]byte, -len(octets)&3)...) }
