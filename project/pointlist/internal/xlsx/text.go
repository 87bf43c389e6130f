package xlsx

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"

	"probe101/engine/message"
)

var errTooManyEntries = message.Errorf("it has more than the limit of %d texts, styles or merged ranges", maxEntries)

// richText gathers a cell's value, or the runs of its text without their phonetic hints.
type richText struct {
	text     []byte
	inText   bool
	phonetic bool
}

func (r *richText) see(token xml.Token) {
	switch t := token.(type) {
	case xml.StartElement:
		r.phonetic = r.phonetic || t.Name.Local == "rPh"
		r.inText = t.Name.Local == "t" || t.Name.Local == "v"
	case xml.EndElement:
		r.phonetic = r.phonetic && t.Name.Local != "rPh"
		r.inText = false
	case xml.CharData:
		if r.inText && !r.phonetic && len(r.text) < maxToken {
			r.text = append(r.text, t...)
		}
	}
}

// escaped is a character that XML cannot hold (ECMA-376 part 1, 22.9.2.19).
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (r *richText) take() string {
	text := string(r.text)
	r.text = r.text[:0]
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		n, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern passes only digits
		return string(rune(n))
	})
}

func closes(token xml.Token, name string) bool {
	end, isEnd := token.(xml.EndElement)
	return isEnd && end.Name.Local == name
}

func (b *book) readShared(part string) error {
	var item richText
	return b.eachToken(part, func(t xml.Token) error {
		item.see(t)
		if closes(t, "si") {
			b.shared = append(b.shared, item.take())
		}
		if len(b.shared) > maxEntries {
			return errTooManyEntries
		}
		return nil
	})
}

// readStyles notes which styles show a number as a date or a time.
func (b *book) readStyles(part string) error {
	const mostFormats = 1 << 16
	own := map[string]bool{}
	var section string
	return b.eachTag(part, func(tag xml.StartElement) error {
		id := attribute(tag, "numFmtId")
		switch name := tag.Name.Local; {
		case len(b.dateStyles) > maxEntries || len(own) > mostFormats:
			return errTooManyEntries
		case name == "numFmts" || name == "cellXfs" || name == "cellStyleXfs" || name == "dxfs":
			section = name
		case name == "numFmt" && section == "numFmts":
			own[id] = showsDate(attribute(tag, "formatCode"))
		case name == "xf" && section == "cellXfs":
			isDate, isOwn := own[id]
			b.dateStyles = append(b.dateStyles, isDate || !isOwn && isBuiltInDate(id))
		}
		return nil
	})
}

// isBuiltInDate goes by ECMA-376 part 1, 18.8.30.
func isBuiltInDate(id string) bool {
	n, _ := strconv.Atoi(id) // none is the general format
	return n >= 14 && n <= 22 || n >= 27 && n <= 36 || n >= 45 && n <= 47 || n >= 50 && n <= 58
}

// literals are the parts of a number format that are no placeholders.
var literals = regexp.MustCompile(`(?i)"[^"]*"|\[[^\]]*\]|[\\_*].|general|standard`)

func showsDate(format string) bool {
	return strings.ContainsAny(literals.ReplaceAllString(format, ""), "dmyhsDMYHS")
}
