// Package charset turns users' text into UTF-8. Point lists, logs and COMTRADE files all go through it.
package charset

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"probe101/engine/message"
)

// The encodings that are detected.
const (
	UTF8     = "utf-8"
	UTF16LE  = "utf-16le"
	UTF16BE  = "utf-16be"
	Central  = "windows-1250"
	Cyrillic = "windows-1251"
	Western  = "windows-1252"
	DOS      = "cp866"
	GBK      = "gbk"
)

// Detected lists them. Any other that web pages use can be named.
var Detected = []string{UTF8, UTF16LE, UTF16BE, Central, Cyrillic, Western, DOS, GBK}

// examined is how many octets of lines that are not ASCII a guess rests on.
const examined = 256 << 10

// Find returns the encoding with that name.
func Find(name string) (encoding.Encoding, error) {
	e, err := htmlindex.Get(strings.Replace(strings.ToLower(name), "cp12", "windows-12", 1))
	if err != nil {
		return nil, message.Errorf("%q is no known encoding: use one of %s", name, strings.Join(Detected, ", "))
	}
	return e, nil
}

// Decode returns data as text, without a byte-order mark or padding.
func Decode(data []byte, name string) (string, error) {
	e, err := Find(name)
	if err != nil {
		return "", err
	}
	decoded, err := e.NewDecoder().Bytes(data)
	text := strings.TrimLeft(string(decoded), "\ufeff")
	return strings.TrimRight(text, "\x1a\x00"), err
}

// IsGuess reports an encoding that a file cannot show by itself.
func IsGuess(name string) bool { return !strings.HasPrefix(name, "utf") }

// IsWide reports an encoding in which even ASCII takes two octets.
func IsWide(name string) bool { return strings.HasPrefix(strings.ToLower(name), "utf-16") }

// Detect names the encoding of some text.
func Detect(data []byte) string {
	if wide := detectWide(data); wide != "" {
		return wide
	}
	if bytes.HasPrefix(data, []byte("\ufeff")) || mostlyUTF8(data) {
		return UTF8
	}
	return likeliestCodePage(foreignLines(data))
}

// detectWide finds UTF-16 by its mark, or by the zeros of its ASCII characters.
func detectWide(data []byte) string {
	var zeros [2]int
	for i, b := range data[:min(len(data), 512)] {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}), zeros[1] > 4+4*zeros[0]:
		return UTF16LE
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}), zeros[0] > 4+4*zeros[1]:
		return UTF16BE
	}
	return ""
}

// mostlyUTF8 allows for a stray octet, as a careless edit leaves.
func mostlyUTF8(data []byte) bool {
	if utf8.Valid(data) {
		return true
	}
	var sound, stray int
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		data = data[size:]
		switch {
		case size > 1:
			sound++
		case r == utf8.RuneError:
			stray++
		}
	}
	return 8*stray <= sound
}

// foreignLines returns the first lines that hold more than ASCII.
func foreignLines(data []byte) []byte {
	var sample []byte
	for line := range bytes.Lines(data) {
		if len(sample) >= examined {
			break
		}
		if bytes.ContainsFunc(line, func(r rune) bool { return r >= utf8.RuneSelf }) {
			sample = append(sample, line[:min(len(line), examined)]...)
		}
	}
	return sample
}

// likeliestCodePage scores how much of the text reads as words in each script.
func likeliestCodePage(data []byte) string {
	best := latinCodePage(data)
	bestScore := latinScore(data)
	for _, other := range []struct {
		name  string
		score float64
	}{
		{Cyrillic, cyrillicScore(data, Cyrillic)},
		{DOS, cyrillicScore(data, DOS)},
		{GBK, chineseScore(data)},
	} {
		if other.score > bestScore {
			best = other.name
			bestScore = other.score
		}
	}
	return best
}
