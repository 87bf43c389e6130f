package sequence

import (
	"strings"

	"probe101/project/pointlist"
	"probe101/project/sheet"
)

// The limits of a sequence.
const (
	MaxSize    = 1 << 20 // octets
	MaxNesting = 8
	MaxRepeats = 10_000
	MaxSteps   = 100_000 // with the repeats counted out
)

// ReadFile returns the text of a sequence, in whichever encoding an editor has saved it.
func ReadFile(path string) (string, error) {
	data, err := sheet.ReadFile(path, MaxSize)
	if err != nil {
		return "", err
	}
	text, _, _, err := pointlist.DecodeText(data, "")
	return text, err
}

// SplitLines takes the line ends of any system.
func SplitLines(text string) []string {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(text)
	text = strings.TrimSuffix(text, "\n")
	if text == "" {
		return nil
	}
	return strings.Split(text, "\n")
}

// cutComment parts a line at its first # outside quotes, and undoes what a word processor does to quotes and blanks.
func cutComment(line string) (step, comment string) {
	var b strings.Builder
	var closers string // of the quotation that is open
	for i, r := range line {
		switch {
		case closers != "" && strings.ContainsRune(closers, r):
			closers = ""
			b.WriteByte('"')
		case closers != "":
			b.WriteRune(r)
		case r == '#':
			return strings.TrimSpace(b.String()), strings.TrimSpace(line[i+1:])
		case r == '"':
			closers = `"`
			b.WriteRune(r)
		case strings.ContainsRune("“„”", r):
			closers = `"“”`
			b.WriteByte('"')
		case r == '\u00a0':
			b.WriteByte(' ')
		default:
			b.WriteRune(r)
		}
	}
	return strings.TrimSpace(b.String()), ""
}
