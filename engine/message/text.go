// Package message holds what a person reads as a value: a code with arguments,
// which is worded only where it is shown. The code is the English text.
package message

import (
	"encoding/json"
	"strings"
)

// Text is a message. A constant is one without arguments, and each constant is an entry of the catalogue.
// Others come from this package's functions. Texts are not joined with +, nor converted to string: a test holds that.
type Text string

// A Text that is no constant starts with one of these.
const (
	literalMark = "\x01" // the rest is shown as it is
	treeMark    = "\x02" // the rest is a node, as JSON
)

// Source is a value that has words for itself. As an argument it is worded in the message's language.
type Source interface{ Message() Text }

// New is fmt.Sprintf for a message. An argument that is a Text, a Source or an error is a message too.
func New(code Text, args ...any) Text {
	if !code.isConstant() || !strings.Contains(string(code), "%") {
		return code
	}
	return node{Code: string(code), Args: nodesOf(string(code), args)}.text()
}

// Plural is New with English's two forms. Without arguments, the number is the only one.
// Other languages have their own forms under the second.
func Plural(n int, one, other Text, args ...any) Text {
	if args == nil {
		args = []any{n}
	}
	built := node{Code: string(other), Args: nodesOf(string(other), args)}
	if n == 1 {
		built.One = string(one)
	}
	return built.text()
}

// Literal is a text that is never translated: a user's name, a number, or a sentence that an earlier release stored.
func Literal(s string) Text {
	if s == "" {
		return ""
	}
	return Text(literalMark + s)
}

// Known is for a string field that was filled from a constant Text, and so is its own code.
func Known(english string) Text {
	if !Text(english).isConstant() {
		return Literal(english)
	}
	return Text(english)
}

// Or returns a message, or else the sentence that was stored without one.
func Or(t Text, english string) Text {
	if t == "" {
		return Literal(english)
	}
	return t
}

// Join is strings.Join for messages.
func Join(separator Text, parts ...Text) Text {
	switch len(parts) {
	case 0:
		return ""
	case 1:
		return parts[0]
	}

	joined := node{Between: new(separator.node())}
	for _, part := range parts {
		joined.Args = append(joined.Args, part.node())
	}
	return joined.text()
}

// Capital has a message begin with a capital letter.
func Capital(t Text) Text {
	if t == "" {
		return ""
	}
	n := t.node()
	n.Capital = true
	return n.text()
}

// String is the message in English.
func (t Text) String() string { return english.Word(t) }

func (t Text) isConstant() bool { return t == "" || t[0] > treeMark[0] }

// MarshalJSON stores the message so that it can be worded again in any language.
func (t Text) MarshalJSON() ([]byte, error) { return json.Marshal(t.node()) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (t *Text) UnmarshalJSON(data []byte) error {
	var n node
	err := json.Unmarshal(data, &n)
	*t = n.text()
	return err
}
