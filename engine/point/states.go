package point

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"probe101/engine/message"
)

// stateLabel is one state's text as a list writes it: OPEN, or 0=OPEN.
type stateLabel struct {
	written string
	text    string // without its number
	number  int
}

const unnumbered = -1

func (l stateLabel) is(word string) bool {
	return word != "" && (strings.EqualFold(word, l.text) || strings.EqualFold(word, l.written))
}

var (
	numberFirst = regexp.MustCompile(`^[(\[]?(\d\d?)\s*(?:[=:)\]：＝–—]|->?)\s*(\pL.*)$`)
	numberLast  = regexp.MustCompile(`^(.*[\pL.])\s*(?:[=:：＝]\s*(\d\d?)|[(\[（](\d\d?)[)\]）])$`)
	// numberBeside has no sign between the two, so it may be a name such as "Busbar 2".
	numberBeside = regexp.MustCompile(`^(?:(\d\d?)\s*(\pL+)|(\pL+)\s+(\d\d?))$`)
	numberLeads  = regexp.MustCompile(`^(\d\d?)\s+\pL`)
	numberAlone  = regexp.MustCompile(`^\d\d?$`)
)

func parseLabel(written string) stateLabel {
	written = strings.TrimSpace(written)
	text, digits := cutNumber(written)
	label := stateLabel{written: written, text: strings.TrimSpace(text), number: unnumbered}
	if digits != "" {
		label.number, _ = strconv.Atoi(digits) // they are one or two digits
	}
	return label
}

func cutNumber(written string) (text, digits string) {
	if m := numberFirst.FindStringSubmatch(written); m != nil {
		return m[2], m[1]
	}
	if m := numberLast.FindStringSubmatch(written); m != nil {
		return m[1], m[2] + m[3]
	}
	if m := numberBeside.FindStringSubmatch(written); m != nil && senseOf(written) != noSense {
		return m[2] + m[3], m[1] + m[4]
	}
	if numberAlone.MatchString(written) {
		return written, written
	}
	return written, ""
}

// stateOrder is how well a list's texts say which state each stands for.
type stateOrder uint8

const (
	settled stateOrder = iota
	// halfReversed has one known word on the unusual side, as in NORMAL/OPEN.
	halfReversed
	// reversed has both there, as in CLOSED/OPEN.
	reversed
	// misnumbered has numbers that are not those of two states.
	misnumbered
)

// stateLabels are the texts of a point's two states.
type stateLabels struct {
	off, on stateLabel
	order   stateOrder
	swapped bool // the list has the text for on first
}

func parseStates(states string) stateLabels {
	const ofDoublePoint = 4

	var labels []stateLabel
	for written := range strings.SplitSeq(states, "/") {
		labels = append(labels, parseLabel(written))
	}

	lacksNumber := func(l stateLabel) bool { return l.number == unnumbered }
	switch {
	case !slices.ContainsFunc(labels, lacksNumber):
		return byNumbers(labels)
	case len(labels) == ofDoublePoint: // 7.2.6.2: intermediate, off, on, faulty
		return byWords(labels[1], labels[2])
	}

	first, second, _ := strings.Cut(states, "/")
	return byWords(parseLabel(first), parseLabel(second))
}

// byNumbers takes 0 and 1, a double point's 1 and 2, or its bits 01 and 10.
func byNumbers(labels []stateLabel) stateLabels {
	position := func(number int) int {
		return slices.IndexFunc(labels, func(l stateLabel) bool { return l.number == number })
	}

	for _, numbers := range [][2]int{{1, 2}, {1, 10}, {0, 1}} {
		off := position(numbers[0])
		on := position(numbers[1])
		if off >= 0 && on >= 0 {
			return stateLabels{off: labels[off], on: labels[on], swapped: on < off}
		}
	}
	return stateLabels{off: labels[0], on: labels[len(labels)-1], order: misnumbered}
}

func byWords(first, second stateLabel) stateLabels {
	asListed := stateLabels{off: first, on: second}
	a := senseOf(first.text)
	b := senseOf(second.text)

	switch {
	case first.number != unnumbered || second.number != unnumbered:
		asListed.order = misnumbered
	case countsDown(first.written, second.written):
		return stateLabels{off: second, on: first, swapped: true}
	case a == surelyOn && b == surelyOff:
		return stateLabels{off: second, on: first, swapped: true}
	case a.isOff() || b.isOn():
	case a.isOn() && (b.isOff() || b == tripped), negates(second.text, first.text), endsInOneThenZero(first.text, second.text):
		asListed.order = reversed
	case a.isOn() || b.isOff():
		asListed.order = halfReversed
	}
	return asListed
}

// countsDown reports texts such as "1 Feed/0 Idle", whose numbers are those of on and off.
func countsDown(first, second string) bool {
	a := numberLeads.FindStringSubmatch(first)
	b := numberLeads.FindStringSubmatch(second)
	return a != nil && b != nil && slices.Contains([]string{"1/0", "2/1", "10/01"}, a[1]+"/"+b[1])
}

// endsInOneThenZero reports texts such as "Stage 1/Stage 0", whose numbers may or may not be those of on and off.
func endsInOneThenZero(first, second string) bool {
	return strings.HasSuffix(first, " 1") && strings.HasSuffix(second, " 0")
}

// parsedStates spares each value that is shown the parsing of its point's texts.
var parsedStates struct {
	byText sync.Map
	count  atomic.Int32
}

func labelsOf(states string) stateLabels {
	const mostKept = 4096

	if kept, found := parsedStates.byText.Load(states); found {
		return kept.(stateLabels)
	}
	if parsedStates.count.Add(1) > mostKept {
		parsedStates.byText.Clear()
		parsedStates.count.Store(0)
	}

	labels := parseStates(states)
	parsedStates.byText.Store(states, labels)
	return labels
}

// labels returns the point's state texts, and whether it is sure which state each stands for.
func (p Point) labels() (l stateLabels, sure bool) {
	if !strings.Contains(p.States, "/") {
		return stateLabels{}, false
	}

	l = labelsOf(p.States)
	switch {
	case l.order == settled:
		return l, true
	case l.order == misnumbered:
		return l, false
	case l.order == halfReversed && !p.Type.IsCommand():
		return l, true
	}
	// A name is too weak a sign for a command: a breaker may stand in Gate Street.
	return l, !p.Type.IsCommand() && senseOf(l.on.text) == usuallyOff && opensAsOn(p.Name)
}

// StatesNote says how the state texts are read, where that is not "off, then on".
// With sure false, they are not used at all.
func (p Point) StatesNote() (note message.Text, sure bool) {
	off, on, switching := p.OffOn()
	l, sure := p.labels()
	switch {
	case !switching || l == stateLabels{}:
		return "", true
	case !sure:
		return message.New("the texts %q do not say which state is %s, so they are not used: write 0=%s/1=%s, or 1=%[3]s/0=%[4]s",
			p.States, p.Type.ValueMessage(on), l.off.text, l.on.text), false
	case l.swapped:
		return message.New("%q is read as %s, and %q as %s", l.off.written, p.Type.ValueMessage(off), l.on.written, p.Type.ValueMessage(on)), true
	}
	return "", true
}

// meansState reports whether a word can stand for one of the two states: by the standard, or by the list.
func (p Point) meansState(word string, wire float64, label stateLabel) bool {
	if strings.EqualFold(word, p.Type.ValueText(wire)) {
		return true
	}
	if n, isNumber := ParseNumber(word); isNumber && n == wire {
		return true
	}

	isItsNumber := label.number != unnumbered && word == strconv.Itoa(label.number)
	return label.is(word) || (isItsNumber && label.written != "")
}

func (p Point) parseState(word string, off, on float64) (float64, error) {
	l, sure := p.labels()
	if !sure && (l.off.is(word) || l.on.is(word)) {
		note, _ := p.StatesNote()
		return 0, message.Errorf("%q cannot be used for %s: %s", word, p.TitleMessage(), note)
	}
	if !sure {
		l = stateLabels{}
	}

	meansOff := p.meansState(word, off, l.off)
	meansOn := p.meansState(word, on, l.on)
	switch {
	case meansOff && meansOn:
		return 0, message.Errorf("%q has two meanings for %s, whose texts are %q: write %s for %s, or %s for %s",
			word, p.TitleMessage(), p.States, p.Word(off), p.Type.ValueMessage(off), p.Word(on), p.Type.ValueMessage(on))
	case meansOff && word == "0" && off != 0 && !p.Type.IsCommand(): // a monitored double point has a state 0 of its own
		return 0, message.Errorf("%q has two meanings for %s, whose texts are %q: write %s, or 0.0 for the intermediate state", word, p.TitleMessage(), p.States, p.Word(off))
	case meansOff:
		return off, nil
	case meansOn:
		return on, nil
	}

	v, isNumber := ParseNumber(word)
	if !isNumber || p.Type.IsCommand() {
		return 0, message.Errorf("%q is no state of the type %q: use %s (%g) or %s (%g)", word, p.typeName(), p.Word(off), off, p.Word(on), on)
	}
	return p.Wire(v)
}

// stateWord returns the first word for a state that cannot also be taken for the other.
func (p Point) stateWord(wire, other float64) string {
	l, sure := p.labels()
	own := l.off
	others := l.on
	if wire > other {
		own, others = others, own
	}

	number := strconv.Itoa(int(wire))
	words := []string{p.Type.ValueText(wire), number}
	if sure {
		words = append([]string{own.text, own.written}, words...)
	}

	for _, word := range words {
		isUnusable := !sure && own.is(word)
		if word != "" && !isUnusable && !p.meansState(word, other, others) {
			return strings.ToLower(word)
		}
	}
	return number
}
