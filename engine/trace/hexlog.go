package trace

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	// MaxLine is the size limit of a line of a hex log, in octets.
	MaxLine = 4 << 20
	// undated is the year of a time that came without its date.
	undated = 2
)

// LineError is a line of a hex log that could not be read. Reading goes on after it.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

var (
	timePrefix = regexp.MustCompile(`^[\[(]?(?:(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d\d?)\.(\d\d?)\.(\d{4})|\d\d?[-/]\d\d?[-/]\d{4})[ T_,]+)?` +
		`(\d\d?):(\d\d):(\d\d)(?:[.,](\d{1,9})|:(\d{3}))?( ?[AP]M)?(Z|[+-]\d\d:?\d\d)?(?:[\])]|:?\s|[,;]|$)`)
	directionPrefix = regexp.MustCompile(`(?i)^[\[(]?(?:(txd?|t|s|sen[dt]|out|write|m ?-?> ?s|发送?)|(rxd?|r|recv|rcvd?|received?|in|read|s ?-?> ?m|接?收))(?:[\])]|\b|[:：\s])[\s:：=<>-]*` +
		`|^(?:([-=]*>+|→)|(<+[-=]*|←))[\s:]*`)
)

func readLog(r io.Reader, yield func(Chunk, error) bool) {
	lines := bufio.NewScanner(transform.NewReader(r, textunicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, MaxLine)
	lines.Split(scanAnyLines)
	var last time.Time
	number := 1
	for ; lines.Scan(); number++ {
		c, err := parseLine(lines.Text())
		if err != nil {
			err = &LineError{number, err}
		}
		if c.Time.IsZero() {
			c.Time = last
		}
		if c.Time.Year() == undated && last.Sub(c.Time) > 12*time.Hour { // past midnight, or a date given only once
			c.Time = c.Time.AddDate(last.Year()-undated, 0, last.YearDay()-1)
			if last.Sub(c.Time) > 12*time.Hour {
				c.Time = c.Time.AddDate(0, 0, 1)
			}
		}
		if last = c.Time; (err != nil || len(c.Data) > 0) && !yield(c, err) {
			return
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		yield(Chunk{}, fmt.Errorf("line %d is longer than %d MiB: this is no hex log, or it needs line breaks", number, MaxLine>>20))
	} else if err != nil {
		yield(Chunk{}, err)
	}
}

// scanAnyLines splits at LF, CR LF and CR.
func scanAnyLines(data []byte, atEOF bool) (int, []byte, error) {
	switch i := bytes.IndexAny(data, "\r\n"); {
	case i < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case i < 0 || data[i] == '\r' && i+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[i:], []byte("\r\n")):
		return i + 2, data[:i], nil
	default:
		return i + 1, data[:i], nil
	}
}

func parseLine(line string) (c Chunk, err error) {
	for _, comment := range []string{"#", "//"} {
		line, _, _ = strings.Cut(line, comment)
	}
	for range 2 { // time and direction, in either order
		line = strings.TrimLeftFunc(line, func(r rune) bool { return isBlank(r) || r == ',' || r == ';' })
		head := line[:min(len(line), 48)]
		if m := timePrefix.FindStringSubmatch(head); m != nil && c.Time.IsZero() {
			c.Time, line = prefixTime(m), line[len(m[0]):]
		} else if m := directionPrefix.FindStringSubmatch(head); m != nil {
			if c.Direction, line = RX, line[len(m[0]):]; m[1]+m[3] != "" {
				c.Direction = TX
			}
		}
	}
	c.Data, err = ParseHex(line)
	return c, err
}

func prefixTime(m []string) time.Time {
	n := func(digits string) int {
		v, _ := strconv.Atoi(digits) // the pattern passes digits or nothing
		return v
	}
	hour, zone := n(m[7]), time.Local
	if m[12] != "" {
		hour = hour%12 + 12*strings.Count(m[12], "P")
	}
	if offset := strings.ReplaceAll(m[13], ":", ""); offset == "Z" {
		zone = time.UTC
	} else if offset != "" {
		zone = time.FixedZone("", n(offset)/100*3600+n(offset)%100*60)
	}
	return time.Date(cmp.Or(n(m[1]+m[6]), undated), time.Month(max(1, n(m[2]+m[5]))), max(1, n(m[3]+m[4])),
		hour, n(m[8]), n(m[9]), n((m[10] + m[11] + "000000000")[:9]), zone)
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == 0x1A }

// ParseHex reads octets as people paste them: with spaces, commas or nothing
// between, with 0x, \x or $ in front or H behind, in either case.
func ParseHex(text string) ([]byte, error) {
	var octets []byte
	text = strings.NewReplacer("0x", " $", "0X", " $", `\x`, " $").Replace(text)
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return isBlank(r) || strings.ContainsRune(`,;:-|{}[]"'`, r) }) {
		digits, suffixed := strings.CutSuffix(strings.ToUpper(strings.TrimPrefix(word, "$")), "H")
		switch {
		case len(digits) == 1:
			digits = "0" + digits
		case suffixed && len(digits) == 3 && digits[0] == '0':
			digits = digits[1:]
		case suffixed && len(digits)%3 == 2 && digits[min(2, len(digits)-1)] == 'H':
			digits = strings.ReplaceAll(digits, "H", "")
		}
		var err error
		if octets, err = hex.AppendDecode(octets, []byte(digits)); err != nil || digits == "" {
			return nil, fmt.Errorf("%.24q is not hex: write pairs of digits such as 10 49 01 4A 16, and start comments with #", word)
		}
	}
	return octets, nil
}
