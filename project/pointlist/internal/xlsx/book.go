// Package xlsx reads the cells of a workbook in memory that follows their
// number. excelize pads each row to its last cell, and holds a whole sheet to find merged cells.
package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"probe101/engine/message"
)

// Limits of a workbook.
const (
	MaxUnpacked = 256 << 20 // octets, and again for the text of all cells
	maxToken    = 1 << 20   // octets of one tag or text
	maxEntries  = 4 << 20   // shared texts, styles or merged ranges
	maxSheets   = 1024
)

var errTooLarge = message.Errorf("it unpacks to more than the limit of %d MiB", MaxUnpacked>>20)

// Limits bound what is kept of all sheets together.
type Limits struct {
	Rows    int // that are not empty
	Columns int // further ones are left out
	Cells   int // counted to the last filled one of each row
}

// ErrTooManyRows and ErrTooManyCells report a limit.
var (
	ErrTooManyRows  = message.Errorf("too many rows")
	ErrTooManyCells = message.Errorf("too many cells")
)

// NoResult is the text of a formula whose result the workbook does not hold. It has the form of an error value.
const NoResult = "#FORMULA!"

// ErrOpenDocument reports an ODS file.
var ErrOpenDocument = message.Errorf("it is an OpenDocument file")

// Sheet is a grid of cells.
type Sheet struct {
	Name    string
	Rows    []Row
	Hidden  bool
	TooWide bool // it has values beyond the last column that is read
}

// Row is a row that is not empty. Numbers are as they are stored, whatever their format.
type Row struct {
	Number    int
	Cells     []string
	Fractions []uint8 // the columns that hold a number with decimals, and not a text
	Dates     []uint8 // the columns whose number is shown as a date or a time
	Merged    []uint8 // the columns whose value is that of a merged cell above
	Hidden    bool    // by hand or by a filter
}

// book is an open workbook.
type book struct {
	parts      map[string]*zip.File
	left       Limits
	unpackable int64
	textLeft   int
	shared     []string
	dateStyles []bool
	// uncalculated is set where the workbook asks for its formulas to be calculated on opening.
	uncalculated bool
}

// Read returns the sheets in their order.
func Read(data []byte, limits Limits) ([]Sheet, error) {
	b, err := open(data, limits)
	if err != nil {
		return nil, err
	}
	root, err := b.relations("")
	if err != nil {
		return nil, err
	}
	workbook := root.ofKind("officeDocument", "xl/workbook.xml")
	switch {
	case b.parts["content.xml"] != nil && b.parts["mimetype"] != nil:
		return nil, ErrOpenDocument
	case b.parts["xl/workbook.bin"] != nil:
		return nil, message.Errorf("it is a binary workbook, XLSB")
	case b.parts[workbook] == nil:
		return nil, message.Errorf("it is an archive, but no XLSX workbook")
	}

	related, err := b.relations(workbook)
	if err != nil {
		return nil, err
	}
	err = errors.Join(
		b.readShared(related.ofKind("sharedStrings", "xl/sharedstrings.xml")),
		b.readStyles(related.ofKind("styles", "xl/styles.xml")),
		b.eachTag(workbook, b.noteCalculation),
	)
	if err != nil {
		return nil, err
	}
	return b.readSheets(workbook, related)
}

func open(data []byte, limits Limits) (*book, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is unpacked to disk
		return nil, err
	}

	b := &book{
		parts:      map[string]*zip.File{},
		left:       limits,
		unpackable: MaxUnpacked,
		textLeft:   MaxUnpacked,
	}
	for _, f := range archive.File {
		if f.UncompressedSize64 > MaxUnpacked {
			return nil, errTooLarge
		}
		b.parts[partName("", f.Name)] = f
	}
	return b, nil
}

// partName resolves a name within a folder. Names ignore case (ECMA-376 part 2, 6.2.2.3).
func partName(folder, name string) string {
	name = strings.ReplaceAll(name, `\`, "/")
	if !strings.HasPrefix(name, "/") {
		name = path.Join("/", folder, name)
	}
	return strings.ToLower(path.Clean(name)[1:])
}

func (b *book) noteCalculation(tag xml.StartElement) error {
	if tag.Name.Local == "calcPr" {
		b.uncalculated = isSet(tag, "fullCalcOnLoad")
	}
	return nil
}

func isSet(tag xml.StartElement, name string) bool {
	value := attribute(tag, name)
	return value == "1" || value == "true"
}

type relation struct{ id, kind, part string }

type relations []relation

func (b *book) relations(part string) (relations, error) {
	folder, name := path.Split(part)
	var all relations
	err := b.eachTag(folder+"_rels/"+name+".rels", func(tag xml.StartElement) error {
		if len(all) > 4*maxSheets {
			return message.Errorf("it has more than %d sheets", maxSheets)
		}
		all = append(all, relation{
			id:   attribute(tag, "Id"),
			kind: path.Base(attribute(tag, "Type")),
			part: partName(folder, attribute(tag, "Target")),
		})
		return nil
	})
	return all, err
}

func (all relations) ofKind(kind, usual string) string {
	for _, r := range all {
		if r.kind == kind {
			return r.part
		}
	}
	return usual
}

func (b *book) readSheets(workbook string, related relations) ([]Sheet, error) {
	var sheets []Sheet
	err := b.eachTag(workbook, func(tag xml.StartElement) error {
		if tag.Name.Local != "sheet" {
			return nil
		}
		if len(sheets) == maxSheets {
			return message.Errorf("it has more than %d sheets", maxSheets)
		}
		for _, r := range related {
			if r.id == attribute(tag, "id") && r.kind != "chartsheet" {
				s, err := b.readSheet(r.part)
				s.Name = attribute(tag, "name")
				s.Hidden = slices.Contains([]string{"hidden", "veryHidden"}, attribute(tag, "state"))
				sheets = append(sheets, s)
				return err
			}
		}
		return nil
	})
	return sheets, err
}

func attribute(tag xml.StartElement, name string) string {
	for _, a := range tag.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (b *book) eachTag(part string, visit func(xml.StartElement) error) error {
	return b.eachToken(part, func(t xml.Token) error {
		if tag, isTag := t.(xml.StartElement); isTag {
			return visit(tag)
		}
		return nil
	})
}

// eachToken reads a part, if it exists.
func (b *book) eachToken(part string, visit func(xml.Token) error) error {
	f := b.parts[part]
	if f == nil {
		return nil
	}
	b.unpackable -= int64(f.UncompressedSize64) // the archive's reader holds it to this
	if b.unpackable < 0 {
		return errTooLarge
	}
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()

	ration := &io.LimitedReader{R: r}
	decoder := xml.NewDecoder(ration)
	for {
		ration.N = maxToken
		t, err := decoder.RawToken()
		switch {
		case ration.N == 0:
			return message.Errorf("a cell is larger than the limit of %d MiB", maxToken>>20)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		err = visit(t)
		if err != nil {
			return err
		}
	}
}
