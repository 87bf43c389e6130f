package asdu

import "fmt"

// Labels puts a point list's words in place of bare numbers.
type Labels interface {
	// Label names the object and gives its value. An empty result keeps the default.
	Label(ca CA, t Type, o *Object) (name, value string)
}

// ValueText gives a wire value in words: ON, LOWER, 20.5, 0x00FF.
func (t Type) ValueText(v float64) string {
	if p := t.spec().valuePart(); p != nil {
		return string(p.value(nil, v))
	}
	return ""
}

// Title names the ASDU's type in plain words.
func (a ASDU) Title() string {
	if a.private != nil {
		return a.private.title
	}
	return a.Type.String()
}

// Refusal gives the reason of a refused request, in words first.
func (a ASDU) Refusal() string { return refusalWords(uint8(a.Cause)) }

var refusalWords = tabled(func(cause uint8) string {
	if Cause(cause).IsUnknown() {
		return fmt.Sprintf("%s (cause %d)", Cause(cause), cause)
	}
	if Cause(cause) == Termination {
		return fmt.Sprintf("negative termination (cause %d)", cause)
	}
	return fmt.Sprintf("negative confirmation (cause %d)", cause)
})

var causeWords = tabled(func(cause uint8) string { return Cause(cause).String() })

// AppendDescription appends one line in plain words. labels may be nil.
func (a ASDU) AppendDescription(b []byte, labels Labels) []byte {
	const shown = 4 // objects

	b = a.appendHeading(b)
	separator := byte(':')
	for i := range a.Objects {
		if i == shown {
			b = appendInt(append(b, "; and "...), len(a.Objects)-shown)
			return append(b, " more"...)
		}
		b = append(b, separator)
		b = a.appendObject(b, &a.Objects[i], labels)
		separator = ';'
	}

	if a.spec() == undefined {
		b = fmt.Appendf(b, ": % X", a.Rest)
	}
	return b
}

func (a *ASDU) appendHeading(b []byte) []byte {
	b = appendTexts(b, a.Title(), ", ")
	switch {
	case a.Negative && (a.Cause == Activation || a.Cause == Deactivation): // only its direction tells a request from a refusal
		b = appendTexts(b, causeWords(uint8(a.Cause)), " with the P/N bit")
	case a.Refused():
		b = appendTexts(b, "REFUSED: ", a.Refusal())
	default:
		b = append(b, causeWords(uint8(a.Cause))...)
	}

	if a.Test {
		b = append(b, ", test"...)
	}
	return appendInt(append(b, ", CA "...), a.CA)
}

// appendObject appends " name = value, all else", without what the object lacks.
func (a *ASDU) appendObject(b []byte, o *Object, labels Labels) []byte {
	var name, value string
	beforeValue := " "
	beforeText := " "

	// A function of the whole station has address 0, which is not worth saying.
	if o.IOA != 0 || a.Type < EndOfInit {
		if labels != nil {
			name, value = labels.Label(a.CA, a.Type, o)
		}
		b = appendTexts(b, " ", name)
		if name == "" {
			b = appendInt(b, o.IOA)
		}
		beforeValue = " = "
		beforeText = ", "
	}

	bare := len(b)
	for _, p := range a.spec().parts {
		if p.value != nil { // only ever the first part
			b = appendTexts(b, beforeValue, value)
			if value == "" {
				b = p.value(b, o.Value)
			}
		}
		if len(b) > bare {
			beforeText = ", "
		}
		if p.text != nil {
			b = appendAfter(b, beforeText, p.text, o)
		}
	}
	return b
}

func appendTexts(b []byte, texts ...string) []byte {
	for _, text := range texts {
		b = append(b, text...)
	}
	return b
}
