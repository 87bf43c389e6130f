package pointlist

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/pointlist/internal/aligned"
	"probe101/project/sheet"
)

const (
	maxRowSize = 1 << 20 // octets of one row of text
	headSize   = 256 << 10
)

var (
	lineEnds      = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	separatorLine = regexp.MustCompile(`^"?(?i:sep)=(.)"?[,;\t]*\n`)
)

func readText(data []byte, encoding string) (*Table, error) {
	text, used, guessed, err := DecodeText(data, cmp.Or(encoding, declaredEncoding(data)))
	if err != nil {
		return nil, err
	}
	if strings.ContainsRune(text, 0) {
		return nil, message.Errorf("this is neither text nor an XLSX workbook: save the list as CSV or XLSX")
	}
	if rootElement(text) == "SCL" {
		return readSCL(text, used)
	}
	if format := otherFormat(text); format != "" {
		return nil, message.Errorf("this is %s, which is not read as a point list: export the list as XLSX or CSV, with a row for each point", format)
	}
	text = lineEnds.Replace(text)

	var s Sheet
	separator, known, text := findSeparator(text)
	if header, alignedKnown := findAlignedHeader(text); alignedKnown > max(1, known) {
		s, err = splitAligned(text, header)
		separator = ' '
	} else {
		s, err = split(text, separator, maxRows)
	}
	return &Table{Sheets: []Sheet{s}, Encoding: used, Guessed: guessed, semicolons: separator == ';'}, err
}

func headOf(text string) string { return text[:min(len(text), headSize)] }

// findSeparator takes the one that gives the best header, or else the most cells. It also returns
// how many titles it makes known, and the text without a line that names the separator.
func findSeparator(text string) (separator rune, known int, rest string) {
	if m := separatorLine.FindStringSubmatch(text); m != nil && m[1] != `"` {
		return []rune(m[1])[0], len(Columns), text[len(m[0])-1:]
	}

	mostCells := -1
	for _, candidate := range ",;\t|" {
		s, _ := split(headOf(text), candidate, headerDepth) // what came before an error counts
		_, titles := findHeader(s)
		if titles > known || titles == known && s.cells > mostCells {
			separator = candidate
			known = titles
			mostCells = s.cells
		}
	}
	return separator, known, text
}

func split(text string, separator rune, limit int) (Sheet, error) {
	ration := &io.LimitedReader{R: strings.NewReader(text)}
	r := csv.NewReader(ration)
	r.Comma = separator
	r.FieldsPerRecord = -1
	r.LazyQuotes = true
	r.ReuseRecord = true
	r.TrimLeadingSpace = separator != '\t' && separator != ' '

	var s Sheet
	innerBreaks := 0 // a spreadsheet does not count the line breaks within cells
	for len(s.Rows) <= limit {
		ration.N = maxRowSize
		cells, err := r.Read()
		switch {
		case ration.N == 0:
			return s, message.Errorf("the row after the first %d is longer than the limit of %d MiB: look for a quotation mark that is never closed",
				len(s.Rows), maxRowSize>>20)
		case errors.Is(err, io.EOF):
			return s, nil
		case err != nil:
			return s, message.Errorf("the list cannot be split into cells: %w", err)
		}

		line, _ := r.FieldPos(0)
		number := line - innerBreaks
		if r.InputOffset() == int64(len(text)) && swallowsRows(cells[len(cells)-1], separator, text) {
			return s, message.Errorf("row %d has a quotation mark that is never closed: remove it, or double it", number)
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return holdsRow(cell, separator, len(cells)) }) {
			return s, message.Errorf("row %d has a quotation mark that joins the rows below it into one cell: remove it, or double it", number)
		}
		for i, c := range cells {
			innerBreaks += strings.Count(c, "\n")
			cells[i] = sheet.Unprotect(c)
		}
		if slices.ContainsFunc(cells, isContent) {
			err = s.add(number, cells)
		}
		if err != nil {
			return s, err
		}
	}
	return s, errTooMany
}

func isContent(cell string) bool { return cell != "" && !aligned.IsRule(cell) }

// swallowsRows reports that a text's last cell began with a quote that never closes.
func swallowsRows(last string, separator rune, text string) bool {
	_, below, _ := strings.Cut(last, "\n")
	return strings.Count(below, string(separator)) >= 2 && !strings.HasSuffix(strings.TrimSpace(text), `"`)
}

// holdsRow reports a cell with a further line that has the cells of a whole row, and a number among them.
func holdsRow(cell string, separator rune, width int) bool {
	_, below, _ := strings.Cut(cell, "\n")
	for line := range strings.Lines(below) {
		cells := strings.Split(line, string(separator))
		if len(cells) >= max(2, width) && slices.ContainsFunc(cells, isWhole) {
			return true
		}
	}
	return false
}

func isWhole(text string) bool {
	_, is := point.ParseWhole(text)
	return is
}

// findAlignedHeader returns the line, from 0, whose words hold the most known titles, and their number.
func findAlignedHeader(text string) (line, known int) {
	var s Sheet
	number := 0
	for l := range strings.Lines(headOf(text)) {
		titles := aligned.Titles(l, isExactTitle)
		if !strings.HasPrefix(l, "#") && !strings.ContainsAny(l, ",;|") {
			s.Rows = append(s.Rows, Row{Number: number, Cells: titles[:min(len(titles), maxColumns)]})
		}
		number++
		if number == headerDepth {
			break
		}
	}

	position, known := findHeader(s)
	if known == 0 || isTabbed(text, s.Rows[position].Number) {
		return 0, 0
	}
	return s.Rows[position].Number, known
}

// isTabbed reports a line whose cells are parted by single tabs, so that blanks are part of them.
func isTabbed(text string, number int) bool {
	line := strings.SplitN(headOf(text), "\n", number+2)[number]
	return strings.Contains(line, "\t") && !strings.Contains(line, "  ")
}

func splitAligned(text string, header int) (Sheet, error) {
	head := strings.Split(headOf(text), "\n")
	below := slices.DeleteFunc(slices.Clone(head[header+1:]), func(line string) bool {
		return strings.TrimSpace(line) == "" || aligned.IsRule(line) || strings.HasPrefix(line, "#")
	})
	columns := aligned.Find(head[header], below, isExactTitle)

	var s Sheet
	number := 0
	for line := range strings.SplitSeq(text, "\n") {
		var cells []string
		switch {
		case number < header || strings.HasPrefix(line, "#"):
			cells = []string{line}
		case number == header:
			cells = columns.Header()
		case strings.TrimSpace(line) != "" && !aligned.IsRule(line):
			cells = columns.Cells(line)
		}
		number++

		err := s.add(number, cells)
		if err != nil {
			return s, err
		}
		if len(s.Rows) > maxRows {
			return s, errTooMany
		}
	}
	return s, nil
}
