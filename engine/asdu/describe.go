package asdu

import (
	"fmt"
	"strings"
	"sync"

	"probe101/engine/message"
)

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

// ValueMessage is ValueText as a message. The name of a state or a flag is its own code.
func (t Type) ValueMessage(v float64) message.Text { return valueMessage(t.ValueText(v)) }

func valueMessage(english string) message.Text {
	var names []message.Text
	for name := range strings.SplitSeq(english, "+") {
		names = append(names, message.Known(name))
	}
	return message.Join("+", names...)
}

// Title names the ASDU's type in plain words.
func (a ASDU) Title() string {
	if a.private != nil || a.Original != nil {
		return a.TitleMessage().String()
	}
	return a.Type.String()
}

// TitleMessage is Title as a message.
func (a ASDU) TitleMessage() message.Text {
	if a.private != nil {
		return a.private.title
	}
	onWire, _ := a.OnWire()
	if a.Type == GeneralCommand { // its answer has the type of an event
		onWire = a.Type
	}
	return onWire.Message()
}

// Refusal gives the reason of a refused request, in words first.
func (a ASDU) Refusal() string { return a.RefusalMessage().String() }

// RefusalMessage is Refusal as a message.
func (a ASDU) RefusalMessage() message.Text {
	if a.Original != nil {
		_, cause := a.OnWire()
		return message.New("negative acknowledgement (cause %d)", cause)
	}
	return refusals()[uint8(a.Cause)]
}

var (
	refusals     = sync.OnceValue(octetWords(refusalOf).ofEachOctet)
	refusalWords = tabled(refusalOf)
)

func refusalOf(cause uint8) message.Text {
	if Cause(cause).IsUnknown() {
		return message.New("%s (cause %d)", Cause(cause), cause)
	}
	if Cause(cause) == Termination {
		return message.New("negative termination (cause %d)", cause)
	}
	return message.New("negative confirmation (cause %d)", cause)
}

// AppendDescription appends one line in plain words. labels may be nil.
func (a ASDU) AppendDescription(b []byte, labels Labels) []byte {
	return a.AppendDescriptionIn(nil, b, labels)
}

// AppendDescriptionIn is AppendDescription in a language.
func (a *ASDU) AppendDescriptionIn(l *message.Language, b []byte, labels Labels) []byte {
	const shown = 4 // objects
	if a.Original != nil {
		return l.Append(b, a.Original.Description(labels))
	}

	b = a.appendHeading(b, l)
	separator := byte(':')
	for i := range a.Objects {
		if i == shown {
			return appendCount(append(b, "; "...), l, "and %d more", len(a.Objects)-shown)
		}
		b = append(b, separator)
		b = a.appendObject(b, &a.Objects[i], labels, l)
		separator = ';'
	}

	if a.spec() == undefined {
		b = fmt.Appendf(b, ": % X", a.Rest)
	}
	return b
}

func (a *ASDU) appendHeading(b []byte, l *message.Language) []byte {
	title := typeWords(uint8(a.Type), l)
	if a.private != nil {
		title = a.Title()
	}
	b = appendTexts(b, title, ", ")
	switch {
	case a.Negative && (a.Cause == Activation || a.Cause == Deactivation): // only its direction tells a request from a refusal
		b = append(b, l.Sprintf("%s with the P/N bit", a.Cause)...)
	case a.Refused():
		b = appendTexts(b, l.Word("REFUSED"), ": ", refusalWords(uint8(a.Cause), l))
	default:
		b = append(b, causeWords(uint8(a.Cause), l)...)
	}

	if a.Test {
		b = appendTexts(b, ", ", l.Word("test"))
	}
	return appendInt(append(b, ", CA "...), a.CA)
}

// appendObject appends " name = value, all else", without what the object lacks.
func (a *ASDU) appendObject(b []byte, o *Object, labels Labels, l *message.Language) []byte {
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
				b = p.appendValue(b, o.Value, l)
			}
		}
		if len(b) > bare {
			beforeText = ", "
		}
		if p.text != nil {
			b = appendAfter(b, beforeText, p.text, o, l)
		}
	}
	return b
}

func (p *part) appendValue(b []byte, v float64, l *message.Language) []byte {
	if l == nil {
		return p.value(b, v)
	}
	return l.Append(b, valueMessage(string(p.value(nil, v))))
}

func appendTexts(b []byte, texts ...string) []byte {
	for _, text := range texts {
		b = append(b, text...)
	}
	return b
}
