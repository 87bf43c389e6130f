package point

import (
	"fmt"
	"strconv"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

const addressBits = 24

// AddressFormat is a structured object address (IEC 60870-5-3, 5.1.4): the
// bit widths of its stages as written from left to right. The zero format is
// plain decimal.
type AddressFormat struct {
	widths   []int
	lowFirst bool // the stage on the left holds the lowest bits
	ofRelay  bool
}

// ParseAddressFormat reads "8.8.8" (highest stage first), "8.16 low-first", or
// "decimal" and the empty text for plain numbers.
func ParseAddressFormat(text string) (AddressFormat, error) {
	var f AddressFormat
	spec := strings.ToLower(strings.TrimSpace(text))
	if spec == "" || spec == "decimal" {
		return f, nil
	}
	spec = strings.TrimSuffix(spec, "high-first")
	spec, f.lowFirst = strings.CutSuffix(spec, "low-first")
	spec = strings.TrimRight(spec, " ,:")

	room := addressBits
	for stage := range strings.SplitSeq(spec, ".") {
		width, err := strconv.Atoi(stage)
		if err != nil || width < 1 || width > room {
			return AddressFormat{}, message.Errorf("%q is no address format: give the stages' bit widths, at most 24 in all, as in 8.8.8 or 8.16 low-first", text)
		}
		room -= width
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
		shifts[i] = total
		total += f.widths[i]
	}
	return shifts, total
}

// largest is the most that a stage can hold.
func (f AddressFormat) largest(stage int) int { return 1<<f.widths[stage] - 1 }

// Text writes an address. One too large for the stages is written in decimal.
func (f AddressFormat) Text(ioa asdu.IOA) string {
	if ioa.IsOfRelay() {
		return fmt.Sprint(ioa)
	}

	shifts, total := f.shifts()
	if !f.IsStructured() || ioa>>total != 0 {
		return strconv.Itoa(int(ioa))
	}

	stages := make([]string, len(shifts))
	for i, shift := range shifts {
		stage := (int(ioa) >> shift) & f.largest(i)
		stages[i] = strconv.Itoa(stage)
	}
	return strings.Join(stages, ".")
}

// Parse reads an address in this format, in decimal, or in hex (0x3E9, 3E9h).
func (f AddressFormat) Parse(text string) (asdu.IOA, error) {
	if f.ofRelay {
		return asdu.ParseRelayAddress(text)
	}

	word := strings.ToLower(strings.TrimSpace(text))
	stages := strings.Split(word, ".")
	if f.IsStructured() && len(stages) == len(f.widths) {
		return f.parseStages(stages, text)
	}
	if n, ok := ParseWhole(word); ok && n < 1<<addressBits {
		return asdu.IOA(n), nil
	}

	if len(stages) > 1 && allDigits(stages) {
		return 0, &DottedError{Text: text, Stages: len(stages)}
	}
	return 0, message.Errorf("%q is no object address: write a whole number up to 16777215, such as 1001 or 0x3E9", text)
}

func (f AddressFormat) parseStages(stages []string, text string) (asdu.IOA, error) {
	var ioa asdu.IOA
	shifts, _ := f.shifts()
	for i, stage := range stages {
		n, err := strconv.ParseUint(stage, 10, f.widths[i])
		if err != nil {
			return 0, message.Errorf("stage %d of the address %q must be 0 to %d", i+1, text, f.largest(i))
		}
		ioa |= asdu.IOA(n) << shifts[i]
	}
	return ioa, nil
}

func allDigits(stages []string) bool {
	for _, stage := range stages {
		if stage == "" || strings.Trim(stage, "0123456789") != "" {
			return false
		}
	}
	return true
}

// DottedError is a structured address for which no format is known.
type DottedError struct {
	Text   string
	Stages int
}

func (e *DottedError) Error() string { return e.Message().String() }

// Message implements message.Source.
func (e *DottedError) Message() message.Text {
	const thousand = ".000"
	if e.Stages == 2 && strings.LastIndex(e.Text, ".") == len(e.Text)-len(thousand) {
		return message.New("the address %q has a point. If that marks thousands, write the column without it. "+
			"If it parts two stages, their widths and order are not known", e.Text)
	}
	return message.New("the address %q has %d stages, whose widths and order are not known", e.Text, e.Stages)
}

// Example is an address format with as many stages, such as 8.8.8.
func (e *DottedError) Example() string {
	width := min(8, max(1, addressBits/e.Stages))
	stages := min(e.Stages, addressBits)
	example := strings.Repeat(strconv.Itoa(width)+".", stages)
	return strings.TrimSuffix(example, ".")
}

// ParseWhole reads a whole number: 257, 257.0 as spreadsheets write it, 0x101 or 101h.
func ParseWhole(text string) (uint32, bool) {
	word := strings.ToLower(strings.TrimSpace(text))
	digits, base := digitsOf(word)
	n, err := strconv.ParseUint(digits, base, 32)
	return uint32(n), err == nil
}

func digitsOf(word string) (digits string, base int) {
	if digits, ok := strings.CutPrefix(word, "0x"); ok {
		return digits, 16
	}
	if digits, ok := strings.CutSuffix(word, "h"); ok {
		return digits, 16
	}
	return withoutZeroFraction(word), 10
}

func withoutZeroFraction(word string) string {
	mark := strings.IndexAny(word, ".,")
	if mark <= 0 {
		return word
	}
	fraction := word[mark+1:]
	if fraction == "0" || fraction == "00" { // three zeros could be a thousands group
		return word[:mark]
	}
	return word
}
