// Package message holds what a person reads as a value: a code with arguments,
// which is worded only where it is shown. The code is the English text.
package message

import (
	"slices"
	"strconv"
	"strings"
)

// Text is a message. A constant is one without arguments, and each constant is an entry of the catalogue.
// Others come from this package's functions. Texts are not joined with +, nor converted to string: a test holds that.
type Text string

// Source is a value that has words for itself. As an argument it is worded in the message's language.
type Source interface{ Message() Text }

// New is fmt.Sprintf for a message. An argument that is a Text, a Source or an error is a message too.
func New(code Text, args ...any) Text {
	if !code.isConstant() || !strings.Contains(string(code), "%") {
		return code
	}
	return filled(code, "", args)
}

// Plural is New with English's two forms. Without arguments, the number is the only one.
// Other languages have their own forms under the second.
func Plural(n int, one, other Text, args ...any) Text {
	if args == nil {
		args = []any{n}
	}
	if n != 1 {
		one = ""
	}
	return filled(other, one, args)
}

// Literal is a text that is never translated: a user's name, a number, or a sentence that an earlier release stored.
func Literal(s string) Text {
	if s == "" {
		return ""
	}
	return Text(string(rune(literalKind)) + s)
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

	return node{kind: joinedKind, parts: append([]Text{separator}, parts...)}.text()
}

// JoinFilled is Join for the parts that are not empty.
func JoinFilled(separator Text, parts ...Text) Text {
	isEmpty := func(part Text) bool { return part == "" }
	return Join(separator, slices.DeleteFunc(slices.Clone(parts), isEmpty)...)
}

// Strings returns some messages in English.
func Strings(texts []Text) []string {
	var all []string
	for _, t := range texts {
		all = append(all, t.String())
	}
	return all
}

// Capital has a message begin with a capital letter.
func Capital(t Text) Text {
	if t == "" {
		return ""
	}
	return node{kind: capitalKind, parts: []Text{t}}.text()
}

// String is the message in English.
func (t Text) String() string { return english.Word(t) }

// contextMark parts a word with several meanings from a remark on this one, as in "Line ## of a text". The remark is never shown.
const contextMark = " ## "

func (t Text) withoutContext() string {
	if strings.IndexByte(string(t), '#') < 0 { // which is far quicker, and nearly always so
		return string(t)
	}
	words, _, _ := strings.Cut(string(t), contextMark)
	return words
}

func (t Text) isConstant() bool { return t == "" || t[0] > capitalKind }

// Number is Literal for a whole number.
func Number[N ~int | ~int64 | ~uint8 | ~uint16 | ~uint32](n N) Text {
	return Literal(strconv.FormatInt(int64(n), 10))
}
