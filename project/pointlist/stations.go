package pointlist

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/pointlist/internal/xlsx"
)

// StationLabel is a sheet's name or a title row that holds a number which may be a common address.
type StationLabel struct {
	Text string
	CA   asdu.CA // 0 where its number is none

	isNamed bool // its words speak of the common address
	sure    bool // and give it one number
}

// StationChoices are the common addresses that the user gives to labels.
type StationChoices map[string]asdu.CA

// ParseChoice reads "RTU 12=12".
func (c StationChoices) ParseChoice(text string) error {
	i := strings.LastIndex(text, "=")
	ca, isAddress := commonAddress(text[i+1:])
	if i <= 0 || !isAddress {
		return message.Errorf("%q gives no common address: write NAME=NUMBER, as in \"RTU 12=12\"", text)
	}
	c[strings.TrimSpace(text[:i])] = ca
	return nil
}

func (c StationChoices) of(label string) (asdu.CA, bool) {
	for text, ca := range c {
		if strings.EqualFold(text, label) {
			return ca, true
		}
	}
	return 0, false
}

func commonAddress(text string) (asdu.CA, bool) {
	n, isNumber := point.ParseWhole(text)
	if !isNumber || n == 0 || n >= math.MaxUint16 {
		return 0, false
	}
	return asdu.CA(n), true
}

// labelNumber is a number, with all that clings to it, so that 1.5 or 11-12 is not read in part.
var labelNumber = regexp.MustCompile(`\d(?:[\dA-Za-z]|[./-]\d)*`)

// namesOctet is the start of a text such as "CASDU2 1", which gives one octet of the common address.
var namesOctet = regexp.MustCompile(`\pL[12]\W+$`)

// sizeWords make a number the size of the common address, as a table of settings gives it.
var sizeWords = vocabularyOf("length size len octet octets byte bytes länge größe oktette longueur taille longitud tamaño длина размер 长度 字节")

func labelText(cells []string) string {
	filled := slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" })
	return strings.Join(filled, " ")
}

// labelOf reads texts such as "Common address: 12", "North (CA 12)" or "RTU 12".
func labelOf(cells []string) (label StationLabel, found bool) {
	text := labelText(cells)
	if len(text) > longestText {
		return StationLabel{}, false
	}

	start := 0
	for _, at := range labelNumber.FindAllStringIndex(text, -1) {
		before := text[start:at[0]]
		number := text[at[0]:at[1]]
		start = at[1]
		if saysHex(before) {
			number = "0x" + strings.TrimSuffix(strings.TrimPrefix(strings.ToLower(number), "0x"), "h")
		}

		ca, isAddress := commonAddress(number)
		words := wordsOf(before)
		switch {
		case hasUnit(text[at[1]:]), strings.HasSuffix(strings.TrimSpace(before), "ca."): // that is "about"
		case label.isNamed && strings.TrimSpace(before) == "(": // as a spreadsheet names the copy of a sheet
			return StationLabel{Text: text, CA: label.CA, isNamed: true}, true
		case label.isNamed && namesOctet.MatchString(text[:at[0]]):
			return StationLabel{Text: text, isNamed: true}, true
		case label.isNamed && len(words) == 0 || label.isNamed && endsInCommonAddress(words) && ca != label.CA:
			return StationLabel{Text: text, CA: ca, isNamed: true}, true // as in "of station 2: 13"
		case foreignWords.hasAnyOf(words) || sizeWords.hasAnyOf(words):
		case endsInCommonAddress(words):
			label = StationLabel{Text: text, CA: ca, isNamed: true, sure: isAddress}
		case label.Text == "" && isAddress && endsInStation(words):
			label = StationLabel{Text: text, CA: ca, isNamed: slices.Contains(words, "asdu")}
		}
	}
	if label.Text == "" && lacksNumber(text) {
		return StationLabel{Text: text, isNamed: true}, true
	}
	return label, label.Text != ""
}

// lacksNumber reports a text such as "Common address: tbd", or one whose number is a formula that failed.
func lacksNumber(text string) bool {
	name, value, _ := strings.Cut(text, ":")
	if last := strings.LastIndex(text, " "); isErrorValue(text[last+1:]) || strings.HasSuffix(text, xlsx.NoResult) {
		name = strings.TrimSuffix(text[:last+1], xlsx.NoResult)
		value = "?"
	}
	return strings.TrimSpace(value) != "" && !labelNumber.MatchString(value) && endsInCommonAddress(wordsOf(name))
}

func endsInCommonAddress(words []string) bool {
	for i := range words {
		if m, _ := meaningOf(strings.Join(words[i:], " ")); m.column == CA {
			return true
		}
	}
	return false
}

func endsInStation(words []string) bool {
	words = slices.DeleteFunc(words, func(word string) bool { return slices.Contains(fillers, word) })
	return len(words) > 0 && stationWords.has(words[len(words)-1])
}

// hasUnit reports a voltage or a size.
func hasUnit(after string) bool {
	words := wordsOf(after)
	return len(words) > 0 && (strings.HasPrefix(fold(after), "kv") || strings.HasPrefix(fold(after), "кв") || sizeWords.has(words[0]))
}

// takeStation applies a label to the points below it that have no common address of their own.
// It reports whether the cells were one.
func (r *rowReader) takeStation(cells []string, place message.Text) bool {
	const mostNotes = 20
	label, found := labelOf(cells)
	if ca, isNumber := commonAddress(r.sheet); isNumber && labelText(cells) == r.sheet {
		label = StationLabel{Text: r.sheet, CA: ca}
		found = true
	}
	if text := labelText(cells); !found && r.isBelowHeader && strings.HasSuffix(text, ":") && endsInCommonAddress(wordsOf(text)) {
		label = StationLabel{Text: text, isNamed: true}
		found = true
	}
	if label.sure && r.stationsAbove > 0 && !r.isBelowHeader && label.CA != r.station { // a legend of several stations
		label.sure = false
	}
	if ca, isChosen := r.options.Stations.of(labelText(cells)); isChosen {
		label = StationLabel{CA: ca, sure: true}
		found = true
	}

	if !found {
		return false
	}
	if !label.sure {
		r.unsure = &label
		return label.isNamed
	}

	r.station = label.CA
	r.unsure = nil
	r.pointsOfStation = 0
	r.stations++
	if labelText(cells) != r.sheet && !r.isBelowHeader {
		r.stationsAbove++
	}
	if r.stations <= mostNotes && !r.layout.gives(CA) {
		r.note("%s gives the points below it the common address %d.", place, label.CA)
	}
	return true
}

// takeStationsAbove reads what stands above the points: the sheet's name, titles, a table of settings, and the header itself.
func (r *rowReader) takeStationsAbove() {
	r.takeStation([]string{r.sheet}, "The name")
	above := r.layout.above
	for n, row := range above {
		place := message.New("Row %d", row.Number)
		if r.takeStation(row.Cells, place) || n+1 == len(above) {
			continue
		}
		for i, cell := range row.Cells {
			if m, _ := meaningOf(cell); m.column == CA {
				r.takeStation([]string{cell, above[n+1].cell(i)}, place)
			}
		}
	}
	if i := r.layout.index(CA); i >= 0 && i+1 < len(r.layout.Titles) && isDigit(r.layout.Titles[i+1][0]) {
		r.takeStation(r.layout.Titles[i:i+2], "The header")
	}
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// giveStation fills in a point's common address, and remembers a label that leaves it in doubt.
func (r *rowReader) giveStation(pt *point.Point) {
	if pt.CA != 0 {
		return
	}
	pt.CA = r.station
	r.pointsOfStation++
	r.hasDefault = r.hasDefault || pt.CA == 0
	if r.unsure == nil {
		return
	}

	// A lone title such as "RTU 7" is more often a name. After points of a stated station, it begins another.
	beginsBlock := r.station != 0 && r.pointsOfStation > 1
	r.mustAsk = r.mustAsk || r.unsure.isNamed || beginsBlock
	if (r.station == 0 || r.mustAsk) && !slices.Contains(r.labels, *r.unsure) {
		r.labels = append(r.labels, *r.unsure)
	}
	r.unsure = nil
}

// labelsAreOpen reports labels that must be settled.
func (p *parser) labelsAreOpen() bool {
	return len(p.labels) > 1 || len(p.labels) == 1 && (p.mustAsk || len(p.options.Stations) > 0)
}

func (p *parser) askAboutLabels() *Question {
	const mostNamed = 5
	var texts []string
	for _, label := range p.labels[:min(len(p.labels), mostNamed)] {
		texts = append(texts, fmt.Sprintf("%.60q", label.Text))
	}
	cause := message.New("the numbers in %s could be the common addresses of the points below them", strings.Join(texts, ", "))
	if !slices.ContainsFunc(p.labels, func(l StationLabel) bool { return l.CA != 0 }) {
		cause = message.New("the common address of the points under %s is not known", strings.Join(texts, ", "))
	}
	return newQuestion(Question{cause: cause, Labels: p.labels})
}

// defaultStation is the common address of points that have none.
func (o Options) defaultStation() asdu.CA { return cmp.Or(o.CA, 1) }
