package hexlog

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// bytesLiteral is how Python prints octets: letters where it can, and escapes for the rest.
var bytesLiteral = regexp.MustCompile(`\bb(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")`)

// withoutLiterals writes such octets as pairs of hex digits.
func withoutLiterals(text string) string {
	if !strings.Contains(text, "b'") && !strings.Contains(text, `b"`) {
		return text
	}
	return bytesLiteral.ReplaceAllStringFunc(text, literalAsHex)
}

// literalAsHex leaves one as it is that holds only text, or cannot be read.
func literalAsHex(literal string) string {
	quote := literal[1]
	rest := literal[2 : len(literal)-1]
	if !strings.Contains(rest, `\x`) {
		return literal
	}

	var octets []byte
	for rest != "" {
		r, isWide, tail, err := strconv.UnquoteChar(rest, quote)
		if err != nil || isWide {
			return literal
		}
		octets = append(octets, byte(r))
		rest = tail
	}
	return fmt.Sprintf("% X", octets)
}
