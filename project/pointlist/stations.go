package pointlist

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// StationLabel is a sheet's name or a title row that holds a number which may be a common address.
type StationLabel struct {
	Text string
	CA   asdu.CA
	sure bool // its words say that it is one
}

// StationChoices are the common addresses that the user gives to labels.
type StationChoices map[string]asdu.CA

// ParseChoice reads "RTU 12=12".
func (c StationChoices) ParseChoice(text string) error {
	i := strings.LastIndex(text, "=")
	ca, isAddress := commonAddress(text[i+1:])
	if i <= 0 || !isAddress {
		return fmt.Errorf("%q gives no common address: write NAME=NUMBER, as in \"RTU 12=12\"", text)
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
	return asdu.CA(n), isNumber && n > 0 && n < math.MaxUint16
}

// labelNumber is a number, with all that clings to it, so that 1.5 or 11-12 is not read in part.
var labelNumber = regexp.MustCompile(`\d(?:[\dA-Za-z]|[./-]\d)*`)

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
		start = at[1]
		ca, isAddress := commonAddress(text[at[0]:at[1]])
		words := wordsOf(before)
		switch {
		case !isAddress || saysHex(before) || foreignWords.hasAnyOf(words):
		case endsInCommonAddress(words) && label.sure && label.CA != ca:
			label.sure = false
			return label, true
		case endsInCommonAddress(words):
			label = StationLabel{Text: text, CA: ca, sure: true}
		case label.CA == 0 && endsInStation(words) && !isVoltage(text[at[1]:]):
			label = StationLabel{Text: text, CA: ca}
		}
	}
	return label, label.CA != 0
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

func isVoltage(after string) bool {
	unit := fold(after)
	return strings.HasPrefix(unit, "kv") || strings.HasPrefix(unit, "кв")
}

// takeStation applies a label to the points below it that have no common address of their own.
// It reports whether the cells were one.
func (r *rowReader) takeStation(cells []string, place string) bool {
	const mostNotes = 20
	label, found := labelOf(cells)
	if ca, isNumber := commonAddress(r.sheet); isNumber && labelText(cells) == r.sheet {
		label = StationLabel{Text: r.sheet, CA: ca}
		found = true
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
		return false
	}

	r.station = label.CA
	r.unsure = nil
	r.stations++
	if r.stations <= mostNotes && !r.layout.gives(CA) {
		r.note("%s gives the points below it the common address %d.", place, label.CA)
	}
	return true
}

// giveStation fills in a point's common address, and remembers a label that leaves it in doubt.
func (r *rowReader) giveStation(pt *point.Point) {
	if pt.CA != 0 {
		return
	}
	pt.CA = r.station
	if r.unsure == nil || r.station != 0 && !r.isChosen(r.station) {
		return
	}
	if !slices.Contains(r.labels, *r.unsure) {
		r.labels = append(r.labels, *r.unsure)
	}
	r.unsure = nil
}

// isChosen reports a common address that the user gave to a label, and so not to the next label.
func (p *parser) isChosen(ca asdu.CA) bool {
	for _, chosen := range p.options.Stations {
		if chosen == ca {
			return true
		}
	}
	return false
}

// labelsAreOpen reports labels that part the list into stations. A lone one is more often its title.
func (p *parser) labelsAreOpen() bool {
	return len(p.labels) > 1 || len(p.labels) == 1 && len(p.options.Stations) > 0
}

func (p *parser) askAboutLabels() *Question {
	const mostNamed = 5
	var texts []string
	for _, label := range p.labels[:min(len(p.labels), mostNamed)] {
		texts = append(texts, fmt.Sprintf("%.60q", label.Text))
	}
	cause := fmt.Sprintf("the numbers in %s could be the common addresses of the points below them", strings.Join(texts, ", "))
	return &Question{Cause: cause, Labels: p.labels}
}

// defaultStation is the common address of points that have none.
func (o Options) defaultStation() asdu.CA { return cmp.Or(o.CA, 1) }
