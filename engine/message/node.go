package message

import (
	"encoding/binary"
	"fmt"
	"strings"
)

// A node's kind is the first octet of its Text. No constant begins with one of these.
const (
	literalKind = 1 + iota // the rest is shown as it is
	filledKind             // the parts are a code, English's form for 1 if that applies, and the arguments
	joinedKind             // the parts are a separator, and what it joins
	capitalKind            // the one part gets a capital letter
)

// node is a Text taken apart.
type node struct {
	kind  byte
	parts []Text
}

// text puts each part behind its length, so that a part may hold any octets.
func (n node) text() Text {
	size := 1
	for _, part := range n.parts {
		size += 2 + len(part)
	}

	b := append(make([]byte, 0, size), n.kind)
	for _, part := range n.parts {
		b = binary.AppendUvarint(b, uint64(len(part)))
		b = append(b, part...)
	}
	return Text(b)
}

// node is for a Text that is neither constant nor literal.
func (t Text) node() node {
	const usualParts = 6
	n := node{kind: t[0], parts: make([]Text, 0, usualParts)}
	for rest := t[1:]; rest != ""; {
		length, size := binary.Uvarint([]byte(rest[:min(len(rest), binary.MaxVarintLen32)]))
		rest = rest[size:]
		n.parts = append(n.parts, rest[:length])
		rest = rest[length:]
	}
	return n
}

// filled formats each argument as its placeholder says, unless it is a message.
func filled(code, one Text, args []any) Text {
	const ahead = 2
	parts := make([]Text, ahead+len(args))
	parts[0] = code
	parts[1] = one
	for p := range pieces(string(code)) {
		if p.verb != "" && p.index < len(args) {
			parts[ahead+p.index] = textOf(p.verb, args[p.index])
		}
	}
	return node{kind: filledKind, parts: parts}.text()
}

func textOf(verb string, arg any) Text {
	if verb == "%q" {
		return quoted(arg)
	}
	if verb != "%s" && verb != "%v" && verb != "%w" {
		return Literal(fmt.Sprintf(verb, arg))
	}

	switch arg := arg.(type) {
	case Text:
		return arg
	case string:
		return Literal(arg)
	case Source:
		return arg.Message()
	case error:
		return OfError(arg)
	}
	return Literal(fmt.Sprintf(strings.Replace(verb, "w", "v", 1), arg))
}

// quoted keeps a message one, unless its English needs escapes.
func quoted(arg any) Text {
	english := fmt.Sprintf("%q", arg)
	inner := textOf("%s", arg)
	if english != `"`+inner.String()+`"` {
		return Literal(english)
	}
	return Join("", Literal(`"`), inner, Literal(`"`))
}
