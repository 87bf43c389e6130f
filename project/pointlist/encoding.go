package pointlist

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
)

// Encodings are those that are detected. Any other that web pages use can be named.
var Encodings = []string{"utf-8", "utf-16le", "utf-16be", "windows-1250", "windows-1251", "windows-1252", "gbk"}

// DecodeText returns a user's file as text. With no encoding named, it is
// detected; guessed is then set where the file itself does not say.
func DecodeText(data []byte, encoding string) (text, used string, guessed bool, err error) {
	if encoding == "" {
		encoding = detectEncoding(data)
		guessed = !strings.HasPrefix(encoding, "utf")
	}
	decoder, err := htmlindex.Get(strings.Replace(strings.ToLower(encoding), "cp12", "windows-12", 1))
	if err != nil {
		return "", "", false, fmt.Errorf("%q is no known encoding: use one of %s", encoding, strings.Join(Encodings, ", "))
	}
	decoded, err := decoder.NewDecoder().Bytes(data)
	return strings.TrimRight(strings.TrimLeft(string(decoded), "\ufeff"), "\x1a\x00"), encoding, guessed, err
}

func detectEncoding(data []byte) string {
	var zeros [2]int
	for i, b := range data[:min(len(data), 512)] {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}), zeros[1] > 4+4*zeros[0]:
		return "utf-16le"
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}), zeros[0] > 4+4*zeros[1]:
		return "utf-16be"
	case mostlyUTF8(data) || bytes.HasPrefix(data, []byte("\ufeff")):
		return "utf-8"
	case looksChinese(data):
		return "gbk"
	}
	return codePage(data)
}

// mostlyUTF8 allows for a stray octet, as a careless edit leaves.
func mostlyUTF8(data []byte) bool {
	sound, stray := 0, 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if data = data[size:]; size > 1 {
			sound++
		} else if r == utf8.RuneError {
			stray++
		}
	}
	return 8*stray <= sound
}

// looksChinese reports that high octets come in pairs, nearly all of them common characters.
func looksChinese(data []byte) bool {
	common, pairs := 0, 0
	for i := 0; i < len(data); i++ {
		if lead := data[i]; lead >= 0x80 {
			if i++; i == len(data) || data[i] < 0x40 {
				return false
			}
			inWord := i > 1 && i+1 < len(data) && isLower(data[i-2]) && isLower(data[i+1])
			if pairs++; lead >= 0xA1 && lead <= 0xD7 && data[i] >= 0xA1 && !inWord {
				common++
			}
		}
	}
	return 5*common >= 4*pairs
}

func isLower(b byte) bool { return b >= 'a' && b <= 'z' }

// codePage tells the Windows code pages apart by where their high octets stand.
func codePage(data []byte) string {
	isLatin := func(i int) bool { return i >= 0 && i < len(data) && isLower(data[i]|0x20) }
	has := func(set string) bool {
		return slices.ContainsFunc([]byte(set), func(b byte) bool { return bytes.IndexByte(data, b) >= 0 })
	}
	nordic, portuguese := has("\xE5\xE6\xC5"), has("\xE3\xE7")
	var cyrillic, latin, central, western int
	for i, b := range data {
		if b < 0x80 {
			continue
		}
		inWord := isLatin(i-1) || isLatin(i+1)
		if b >= 0xC0 && inWord {
			latin++
		} else if b >= 0xC0 && i > 0 && data[i-1] >= 0xC0 {
			cyrillic++
		}
		switch one := func(set string) bool { return strings.IndexByte(set, b) >= 0 }; {
		case inWord && one("\x8A\x8C\x8D\x8E\x8F\x9A\x9D\x9E\x9F\xA3\xA5\xAF\xB9\xBE\xFD\xFE"), // š, ž, ł, ą, ý and the like
			isLatin(i+1) && one("\xB3\xBF\xEC"), b == 0xF8 && !nordic, b == 0xF5 && !portuguese:
			central++
		case inWord && one("\xE0\xE5\xE7\xF1"):
			western++
		}
	}
	switch {
	case cyrillic > latin:
		return "windows-1251"
	case central > western:
		return "windows-1250"
	}
	return "windows-1252"
}
