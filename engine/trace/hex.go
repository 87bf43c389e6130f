package trace

import (
	"encoding/hex"
	"strings"
	"unicode"

	"probe101/engine/message"
)

var hexPrefixes = strings.NewReplacer("0x", " $", "0X", " $", `\x`, " $")

// ParseHex reads octets as people paste them: with spaces, commas or nothing
// between, with 0x, \x or $ in front or H behind, in either case.
func ParseHex(text string) ([]byte, error) {
	var octets []byte
	for word := range strings.FieldsFuncSeq(hexPrefixes.Replace(text), partsOctets) {
		digits := digitsOf(word)
		more, err := hex.AppendDecode(octets, []byte(digits))
		if err != nil || digits == "" {
			return nil, message.Errorf("%.24q is not hex: write pairs of digits such as 10 49 01 4A 16, and start comments with #", word)
		}
		octets = more
	}
	return octets, nil
}

func partsOctets(r rune) bool {
	const invisible = "\ufeff\u200b\x1A"
	return unicode.IsSpace(r) || strings.ContainsRune(`,;:-|{}[]"'`+invisible, r)
}

func digitsOf(word string) string {
	word = strings.ToUpper(strings.TrimPrefix(word, "$"))
	digits, suffixed := strings.CutSuffix(word, "H")
	switch {
	case len(digits) == 1:
		return "0" + digits
	case suffixed && len(digits) == 3 && digits[0] == '0':
		return digits[1:]
	case suffixed && len(digits)%3 == 2 && digits[min(2, len(digits)-1)] == 'H':
		return strings.ReplaceAll(digits, "H", "")
	}
	return digits
}
