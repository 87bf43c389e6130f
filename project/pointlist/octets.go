package pointlist

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/engine/point"
)

// place is which octet of an address a title names.
type place int

const (
	noPlace place = iota
	low
	middle
	high
	numbered // as in "byte 1": makers count from either end
)

var (
	placeWords = map[place]vocabulary{
		low:      vocabularyOf("low lo l lsb lower niedrig niederwertig bas faible bajo младший мл 低 低位 低字节"),
		middle:   vocabularyOf("middle mid m medium mittel mitte moyen medio средний ср 中 中位 中字节"),
		high:     vocabularyOf("high hi h msb upper hoch höherwertig haut fort alto старший ст 高 高位 高字节"),
		numbered: vocabularyOf("0 1 2 3"),
	}
	octetWords = vocabularyOf("byte octet oktett octeto poids байт 字节")
)

func placeOf(word string) place {
	for p, words := range placeWords {
		if slices.Contains(words, word) {
			return p
		}
	}
	return noPlace
}

// octetIn reads a title such as "IOA high byte".
func octetIn(title string) (address Column, at place) {
	words := wordsOf(title)
	saysOctet := slices.ContainsFunc(words, func(word string) bool { return slices.Contains(octetWords, word) })
	words = slices.DeleteFunc(words, func(word string) bool { return slices.Contains(octetWords, word) })
	if len(words) < 2 {
		return "", noPlace
	}

	last := len(words) - 1
	at = placeOf(words[last])
	if at == numbered && !saysOctet { // IOA1 is a title of its own
		return "", noPlace
	}
	m, _ := meaningOf(strings.Join(words[:last], " "))
	if fold(strings.Join(words[:last], "")) == "asdu" {
		return CA, at
	}
	return m.column, at
}

// takeHeader finds the titles, which take two rows where an address stands above its octets.
func (l *Layout) takeHeader(rows []Row, position int) {
	first := position
	last := position
	switch {
	case position+1 < len(rows) && namesOctets(rows[position], rows[position+1]):
		last++
	case position > 0 && namesOctets(rows[position-1], rows[position]):
		first--
	}

	l.above = rows[:first]
	l.Data = rows[last+1:]
	l.Titles = slices.Clone(rows[position].Cells)
	if first < last {
		l.Titles = joinTitles(rows[first], rows[last])
		l.subtitles = rows[last].Cells
	}
}

func (l Layout) isSubtitles(row Row) bool {
	return l.subtitles != nil && slices.Equal(row.Cells, l.subtitles)
}

// titleOver returns the title that reaches over a column from the left.
func titleOver(upper Row, i int) string {
	for ; i >= 0; i-- {
		if upper.cell(i) != "" {
			return upper.cell(i)
		}
	}
	return ""
}

func namesOctets(upper, lower Row) bool {
	octets := 0
	for i, cell := range lower.Cells {
		if isOctetUnder(titleOver(upper, i), cell) {
			octets++
		}
	}
	return octets > 1
}

func isOctetUnder(title, subtitle string) bool {
	if _, isNumber := point.ParseWhole(subtitle); isNumber || subtitle == "" {
		return false
	}
	if over, _ := meaningOf(title); over.column != CA && over.column != IOA && over.column != Ambiguous {
		return false
	}
	if m, _ := meaningOf(subtitle); slices.Contains([]Column{ca1, ca2, ioa1, ioa2, ioa3}, m.column) {
		return true
	}
	_, at := octetIn(title + " " + subtitle)
	return at != noPlace
}

func joinTitles(upper, lower Row) []string {
	titles := make([]string, max(len(upper.Cells), len(lower.Cells)))
	for i := range titles {
		subtitle := lower.cell(i)
		_, isTitle := meaningOf(subtitle)
		switch {
		case isTitle:
			titles[i] = subtitle
		case isOctetUnder(titleOver(upper, i), subtitle):
			titles[i] = titleOver(upper, i) + " " + subtitle
		case upper.cell(i) != "":
			titles[i] = upper.cell(i)
		default:
			titles[i] = subtitle
		}
	}
	return titles
}

// findOctets gives their meaning to two or three columns whose titles name the octets of an address.
func (l *Layout) findOctets(address Column) {
	var columns []int
	var places []place
	for i, title := range l.Titles {
		if column, at := octetIn(title); column == address && at != noPlace {
			columns = append(columns, i)
			places = append(places, at)
		}
	}
	octets := address.octets()
	if len(columns) < 2 || len(columns) > len(octets) {
		return
	}

	inOrder := slices.Sorted(slices.Values(places))
	isWhole := slices.Equal(inOrder, []place{low, middle, high}) || address == CA && slices.Equal(inOrder, []place{low, high})
	for n, i := range columns {
		l.hex[i] = saysHex(strings.TrimRight(l.Titles[i], "Hh")) // here H is high
		switch {
		case l.meanings[i].rank == chosen:
		case isWhole:
			l.meanings[i] = meaning{column: octets[slices.Index(inOrder, places[n])]}
		case places[n] == low:
			l.meanings[i] = meaning{column: octets[0]}
		case places[n] == middle:
			l.meanings[i] = meaning{column: octets[1]}
		case places[n] == high:
			l.meanings[i] = meaning{column: Ambiguous}
		default:
			l.meanings[i] = meaning{column: Ambiguous}
			l.question = l.octetQuestion(address, columns)
		}
	}
}

// octetQuestion offers both orders of some columns.
func (l Layout) octetQuestion(address Column, columns []int) *Question {
	highFirst := Choices{}
	lowFirst := Choices{}
	var titles []string
	for n, i := range columns {
		lowFirst[Letter(i)] = address.octets()[n]
		highFirst[Letter(i)] = address.octets()[len(columns)-1-n]
		titles = append(titles, fmt.Sprintf("%.60q", l.Titles[i]))
	}
	return newQuestion(Question{
		cause:   message.New("the columns %s could be the octets of one address, the highest first or the lowest first", strings.Join(titles, ", ")),
		Answers: []Choices{highFirst, lowFirst},
	})
}

// askAboutUntitledOctets finds small numbers without a title beside an address, whose title may reach over them.
func (l *Layout) askAboutUntitledOctets() {
	for _, address := range []Column{CA, IOA} {
		first := l.index(address)
		if first < 0 || !l.holdsOctets(first) {
			continue
		}
		columns := []int{first}
		for i := first + 1; len(columns) < len(address.octets()) && l.isUntitled(i) && l.holdsOctets(i); i++ {
			columns = append(columns, i)
		}
		if len(columns) == 1 || l.Titles[first] == Letter(first) || l.question != nil {
			continue
		}

		l.question = l.octetQuestion(address, columns)
		l.question.Answers = append(l.question.Answers, Choices{Letter(first + 1): Ignore})
		for _, i := range columns[1:] {
			l.Columns[i] = Ambiguous
		}
	}
}

func (l Layout) isUntitled(i int) bool {
	return i < len(l.Titles) && l.Titles[i] == Letter(i) && l.meanings[i].rank != chosen
}

// numbersIn returns how many whole numbers a column has, and the largest.
func (l Layout) numbersIn(i int) (count int, largest uint32) {
	for _, row := range l.Data {
		text := row.cell(i)
		if l.hex[i] {
			text = "0x" + strings.TrimPrefix(strings.ToLower(text), "0x")
		}
		if n, isNumber := point.ParseWhole(text); isNumber {
			count++
			largest = max(largest, n)
		}
	}
	return count, largest
}

func (l Layout) holdsOctets(i int) bool {
	count, largest := l.numbersIn(i)
	return 2*count >= len(l.Data) && count > 0 && largest <= math.MaxUint8
}

// widenLoneOctet takes IOA1 for the whole address, where no other column adds to it.
func (l *Layout) widenLoneOctet(address Column) {
	lowest := -1
	for i, m := range l.meanings {
		switch {
		case m.column == address || m.column == Ambiguous:
			return
		case m.column == address.octets()[0] && m.rank != chosen && lowest < 0:
			lowest = i
		case slices.Contains(address.octets(), m.column):
			if _, largest := l.numbersIn(i); largest > 0 {
				return
			}
		}
	}
	if lowest < 0 {
		return
	}
	if _, largest := l.numbersIn(lowest); largest > math.MaxUint8 {
		l.meanings[lowest].column = address
	}
}

// bareHex is a hexadecimal number that nothing marks as one.
var bareHex = regexp.MustCompile(`^(?i)(?:\d+[a-f]|[a-f]+\d)[\da-f]*$`)

// checkDecimal refuses a column of unmarked hexadecimal numbers. Those without a letter would be read as decimal.
func (l Layout) checkDecimal() error {
	for _, i := range l.order() {
		if l.hex[i] || !l.Columns[i].isAddress() && l.Columns[i] != Type {
			continue
		}
		var examples []string
		for _, row := range l.Data {
			if _, isNumber := point.ParseWhole(row.cell(i)); !isNumber && bareHex.MatchString(row.cell(i)) {
				examples = append(examples, row.cell(i))
			}
		}
		if len(examples) > 1 && 10*len(examples) >= len(l.Data) {
			return message.Errorf("the column %q looks hexadecimal, as in %.20q: if it is, add (hex) to its title", l.Titles[i], examples[0])
		}
	}
	return nil
}
