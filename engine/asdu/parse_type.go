package asdu

import (
	"regexp"
	"strconv"
	"strings"
)

// typeWord is a mnemonic, a number that may count bits or octets, or any other word.
// Chinese is written without blanks, so its characters part words.
var typeWord = regexp.MustCompile(`[CFMPS]_[A-Z]{2}_[A-Z]{2}(?:_\d\b)?` +
	`|\d+[ -]?(?:BIT|BYTE|OCTET|БИТ|БАЙТ|位|字节)` +
	`|\d+[.,]0+\b|\d+\.\d+|\d+,\d\b` +
	`|[\d\p{Latin}\p{Cyrillic}]+`)

// ParseType reads a type as people write it: 13, <13>, 0DH, 0x0D, M_ME_NC_1 or m_me_nc.
// Words may follow, but none that names another type. A type with its
// time-tagged sibling, as in 1/30, is the latter. Numbers of the private range are accepted.
func ParseType(text string) (Type, bool) {
	text = strings.ToUpper(text)
	text = strings.TrimLeft(text, "<([ \t")
	text = strings.TrimPrefix(text, "TI")
	text = strings.TrimLeft(text, " ")

	words := typeWord.FindAllString(text, -1)
	if len(words) == 0 || !strings.HasPrefix(text, words[0]) {
		return 0, false
	}
	first := strings.TrimSuffix(words[0], " BIT") // of "7 Bit string"
	t, known := typeNamed(first)
	if !known {
		return 0, false
	}

	for _, word := range words[1:] {
		other, isType := typeNamed(word)
		switch {
		case !isType || other == t || other >= EndOfInit && isNumber(word): // 104 is the protocol
		case areSiblings(t, other):
			t = max(t, other)
		default:
			return 0, false
		}
	}
	return t, true
}

// areSiblings reports one kind of object, once with a time tag and once without.
func areSiblings(a, b Type) bool {
	if !a.IsStandard() || !b.IsStandard() {
		return false
	}
	return a.Base() == b || b.Base() == a
}

func isNumber(word string) bool { return !strings.Contains(word, "_") }

// typeNamed reads one word in upper case.
func typeNamed(word string) (Type, bool) {
	if !isNumber(word) {
		return typeOfMnemonic(word)
	}
	digits, base := typeDigits(word)
	n, err := strconv.ParseUint(digits, base, 8)
	t := Type(n)
	return t, err == nil && (t.IsStandard() || t.IsPrivate())
}

func typeDigits(word string) (digits string, base int) {
	if digits, isHex := strings.CutPrefix(word, "0X"); isHex {
		return digits, 16
	}
	// A letter and H, such as CH, is a word.
	if digits, isHex := strings.CutSuffix(word, "H"); isHex && len(digits) > 1 {
		return digits, 16
	}
	mark := strings.IndexAny(word, ".,")
	if mark > 0 && strings.Trim(word[mark+1:], "0") == "" {
		return word[:mark], 10
	}
	return word, 10
}

func typeOfMnemonic(word string) (Type, bool) {
	for t, s := range table {
		if s == nil {
			continue
		}
		if word == s.mnemonic || word == strings.TrimSuffix(s.mnemonic, "_1") {
			return Type(t), true
		}
	}
	return 0, false
}
