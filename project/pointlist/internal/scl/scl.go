// Package scl reads the telecontrol addresses that IEC 61850-80-1 adds to a
// station's description. It keeps only the addresses, so a large file needs little memory.
package scl

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"probe101/engine/message"
)

// Limits of a file, beside the number of its addresses.
const (
	maxDepth = 64
	maxToken = 16 << 20 // octets of one tag or text; tools embed whole files
	maxName  = 200      // octets that are kept of a name or description
)

// ErrTooMany reports more addresses than the limit.
var ErrTooMany = message.Errorf("too many addresses")

// Signal is one address. Its numbers are text, as the file has them.
type Signal struct {
	Line          int
	CA, IOA, Type string
	Name, Device  string
	Feedback      string // of a command: the address of its data object's status
	Select        string // of a command: yes, no, or empty where the file does not say
	IsStray       bool   // it stands outside a DAI, so it belongs to no attribute
}

// element is one that is open.
type element struct{ tag, name, description string }

type reader struct {
	open    []element
	signals []Signal
	object  dataObject
	limit   int
}

// Read returns the addresses in the order of the file, which is UTF-8 whatever it declares.
// Namespaces differ between tools, so only local names are matched.
func Read(file io.Reader, limit int) ([]Signal, error) {
	ration := &io.LimitedReader{R: file}
	decoder := xml.NewDecoder(ration)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }

	r := reader{limit: limit}
	for {
		ration.N = maxToken
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		switch {
		case ration.N == 0:
			return nil, message.Errorf("line %d begins a text beyond the limit of %d MiB", line, maxToken>>20)
		case errors.Is(err, io.EOF):
			r.endObject()
			return r.signals, nil
		case err != nil:
			return nil, err
		}
		err = r.see(token, line)
		if err != nil {
			return nil, err
		}
	}
}

func (r *reader) see(token xml.Token, line int) error {
	switch t := token.(type) {
	case xml.StartElement:
		return r.begin(t, line)
	case xml.CharData:
		r.takeValue(t)
	case xml.EndElement:
		if t.Name.Local == "DOI" || t.Name.Local == "IED" {
			r.endObject()
		}
		r.open = r.open[:len(r.open)-1]
	}
	return nil
}

func (r *reader) begin(tag xml.StartElement, line int) error {
	if len(r.open) == maxDepth {
		return message.Errorf("line %d is nested deeper than the limit of %d", line, maxDepth)
	}
	switch {
	case tag.Name.Local != "Address":
	case r.isInAddresses():
		r.object.add(tag, line, r.open)
	case attribute(tag, "ioa") != "":
		r.signals = append(r.signals, Signal{Line: line, IsStray: true})
	}
	if len(r.signals)+len(r.object.addresses) > r.limit {
		return ErrTooMany
	}
	r.open = append(r.open, element{tag: tag.Name.Local, name: nameOf(tag), description: attribute(tag, "desc")})
	return nil
}

// within returns the two innermost elements, if they have these tags.
func (r *reader) within(outerTag, innerTag string) (outer, inner element, is bool) {
	if len(r.open) < 2 {
		return element{}, element{}, false
	}
	outer = r.open[len(r.open)-2]
	inner = r.open[len(r.open)-1]
	return outer, inner, outer.tag == outerTag && inner.tag == innerTag
}

func (r *reader) isInAddresses() bool {
	_, private, isPrivate := r.within("DAI", "Private")
	kind := strings.ReplaceAll(private.name, "-", "_")
	return isPrivate && slices.Contains([]string{"IEC_60870_5_104", "IEC_60870_5_101"}, kind)
}

func (r *reader) takeValue(text xml.CharData) {
	attribute, _, isValue := r.within("DAI", "Val")
	if !isValue {
		return
	}
	switch attribute.name {
	case "ctlModel":
		r.object.controlModel = shorten(string(text))
	case "d", "dU":
		r.object.description = shorten(string(text))
	}
}

func (r *reader) endObject() {
	r.signals = append(r.signals, r.object.signals()...)
	r.object = dataObject{}
}

func nameOf(tag xml.StartElement) string {
	switch tag.Name.Local {
	case "Private":
		return attribute(tag, "type")
	case "LDevice":
		return attribute(tag, "inst")
	case "LN", "LN0":
		return attribute(tag, "prefix") + attribute(tag, "lnClass") + attribute(tag, "inst")
	case "SDI", "DAI":
		if index := attribute(tag, "ix"); index != "" {
			return attribute(tag, "name") + "(" + index + ")"
		}
	}
	return attribute(tag, "name")
}

func attribute(tag xml.StartElement, name string) string {
	for _, a := range tag.Attr {
		if a.Name.Local == name {
			return shorten(a.Value)
		}
	}
	return ""
}

func shorten(text string) string {
	text = strings.TrimSpace(text)
	if len(text) <= maxName {
		return text
	}
	return strings.ToValidUTF8(text[:maxName], "") + "…"
}
