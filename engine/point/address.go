package point

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"probe101/engine/asdu"
)

const addressBits = 24

// AddressFormat is a structured object address (IEC 60870-5-3, 5.1.4): the
// bit widths of its stages as written from left to right. The zero format is
// plain decimal.
type AddressFormat struct {
	widths   []int
	lowFirst bool // the stage on the left holds the lowest bits
}

// ParseAddressFormat reads "8.8.8" (highest stage first), "8.16 low-first", or
// "decimal" and the empty text for plain numbers.
func ParseAddressFormat(text string) (AddressFormat, error) {
	var f AddressFormat
	spec := strings.ToLower(strings.TrimSpace(text))
	if spec == "" || spec == "decimal" {
		return f, nil
	}
	spec, f.lowFirst = strings.CutSuffix(strings.TrimSuffix(spec, "high-first"), "low-first")
	total := 0
	for stage := range strings.SplitSeq(strings.TrimRight(spec, " ,:"), ".") {
		width, err := strconv.Atoi(stage)
		if total += width; err != nil || width < 1 || width > addressBits || total > addressBits {
			return AddressFormat{}, fmt.Errorf("%q is no address format: give the stages' bit widths, at most 24 in all, as in 8.8.8 or 8.16 low-first", text)
		}
		f.widths = append(f.widths, width)
	}
	return f, nil
}

// IsStructured reports a format with stages.
func (f AddressFormat) IsStructured() bool { return len(f.widths) > 1 }

// Stages is the number of stages.
func (f AddressFormat) Stages() int { return len(f.widths) }

// shifts gives the position of each stage's lowest bit.
func (f AddressFormat) shifts() (shifts []int, total int) {
	shifts = make([]int, len(f.widths))
	for n := range f.widths {
		i := len(f.widths) - 1 - n
		if f.lowFirst {
			i = n
		}
		shifts[i], total = total, total+f.widths[i]
	}
	return shifts, total
}

// Text writes an address. One too large for the stages is written in decimal.
func (f AddressFormat) Text(ioa asdu.IOA) string {
	shifts, total := f.shifts()
	if !f.IsStructured() || ioa>>total != 0 {
		return strconv.Itoa(int(ioa))
	}
	stages := make([]string, len(shifts))
	for i, shift := range shifts {
		stages[i] = strconv.Itoa(int(ioa) >> shift & (1<<f.widths[i] - 1))
	}
	return strings.Join(stages, ".")
}

// Parse reads an address in this format, in decimal, or in hex (0x3E9, 3E9h).
func (f AddressFormat) Parse(text string) (asdu.IOA, error) {
	word := strings.ToLower(strings.TrimSpace(text))
	stages := strings.Split(word, ".")
	if f.IsStructured() && len(stages) == len(f.widths) {
		var ioa asdu.IOA
		shifts, _ := f.shifts()
		for i, stage := range stages {
			n, err := strconv.ParseUint(stage, 10, f.widths[i])
			if err != nil {
				return 0, fmt.Errorf("stage %d of the address %q must be 0 to %d", i+1, text, 1<<f.widths[i]-1)
			}
			ioa |= asdu.IOA(n) << shifts[i]
		}
		return ioa, nil
	}
	if n, ok := ParseWhole(word); ok && n < 1<<addressBits {
		return asdu.IOA(n), nil
	}
	if len(stages) > 1 && !slices.Contains(stages, "") && strings.Trim(word, "0123456789.") == "" {
		return 0, &DottedError{text, len(stages)}
	}
	return 0, fmt.Errorf("%q is no object address: write a whole number up to 16777215, such as 1001 or 0x3E9", text)
}

// DottedError is a structured address for which no format is known.
type DottedError struct {
	Text   string
	Stages int
}

func (e *DottedError) Error() string {
	return fmt.Sprintf("the address %q has %d stages, whose widths and order are not known", e.Text, e.Stages)
}

// Example is an address format with as many stages, such as 8.8.8.
func (e *DottedError) Example() string {
	width := min(8, max(1, addressBits/e.Stages))
	return strings.TrimSuffix(strings.Repeat(strconv.Itoa(width)+".", min(e.Stages, addressBits)), ".")
}

// ParseWhole reads a whole number: 257, 257.0 as spreadsheets write it, 0x101 or 101h.
func ParseWhole(text string) (uint32, bool) {
	word, base := strings.ToLower(strings.TrimSpace(text)), 10
	if digits, ok := strings.CutPrefix(word, "0x"); ok {
		word, base = digits, 16
	} else if digits, ok := strings.CutSuffix(word, "h"); ok {
		word, base = digits, 16
	} else if i := strings.IndexAny(word, ".,"); i > 0 && (word[i+1:] == "0" || word[i+1:] == "00") {
		word = word[:i] // three zeros could be a thousands group
	}
	n, err := strconv.ParseUint(word, base, 32)
	return uint32(n), err == nil
}
