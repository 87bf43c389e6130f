package sheet

import (
	"bufio"
	"io"
	"strings"
)

// formulaLike reports a text that a spreadsheet would evaluate, or that would
// pass for such a text already protected.
func formulaLike(s string) bool {
	s = strings.TrimLeft(s, "'")
	return s != "" && strings.IndexByte("=+-@\t\r", s[0]) >= 0
}

// Unprotect undoes the apostrophe with which CSV keeps =E01+Q0 a text.
func Unprotect(s string) string {
	if strings.HasPrefix(s, "'") && formulaLike(s) {
		return s[1:]
	}
	return s
}

type csvWriter struct {
	out       *bufio.Writer
	separator byte
}

// needQuotes holds all separators, and not only the one in use: Excel may split at any.
const needQuotes = ",;\"\r\n\t"

// NewCSV writes UTF-8 with a byte-order mark, by which Excel knows it. With
// semicolons, numbers get a decimal comma, as in most of Europe.
func NewCSV(w io.Writer, semicolons bool) Writer {
	const bufferSize = 64 << 10

	c := &csvWriter{out: bufio.NewWriterSize(w, bufferSize), separator: ','}
	if semicolons {
		c.separator = ';'
	}
	_, _ = c.out.WriteString("\ufeff")
	return c
}

func (c *csvWriter) Row(cells ...Cell) error {
	b := c.out.AvailableBuffer()
	for i, cell := range cells {
		if i > 0 {
			b = append(b, c.separator)
		}
		b = c.appendCell(b, cell)
	}
	b = append(b, "\r\n"...)

	_, err := c.out.Write(b)
	return err
}

func (c *csvWriter) appendCell(b []byte, cell Cell) []byte {
	text := cell.Text
	if cell.IsNumber && c.separator == ';' {
		return append(b, strings.Replace(text, ".", ",", 1)...)
	}
	if !cell.IsNumber && formulaLike(text) {
		text = "'" + text
	}
	if !strings.ContainsAny(text, needQuotes) {
		return append(b, text...)
	}

	b = append(b, '"')
	b = append(b, strings.ReplaceAll(text, `"`, `""`)...)
	return append(b, '"')
}

func (c *csvWriter) Close() error { return c.out.Flush() }
