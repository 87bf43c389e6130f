package hexlog

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// AllLines is the name by which the named lines of a log are read together.
const AllLines = "all"

const (
	mostFields = 16
	mostNames  = 32
)

// portName is a name that can only be that of a line.
var portName = regexp.MustCompile(`^(?i)(?:com ?\d+|tty\w+|(?:line|channel|chan|ch|port|kanal|linie|ligne|canal|канал|линия|通道|串口) ?(?:\d+|[a-z]))$`)

// fieldsOf returns the words around some octets, without times and directions. One of them may name the line.
// The first is the controlled end of a passage, or empty.
func (f *finder) fieldsOf(lead, trail span) []string {
	l := &f.line

	p, _ := l.passageIn(lead)
	switch f.layout.directionOf(p) {
	case Sent:
		return []string{p.to, p.from + "-" + p.to}
	case Received:
		return []string{p.from, p.to + "-" + p.from}
	}
	return l.appendFields(l.appendFields([]string{""}, lead), trail)
}

func (l *line) appendFields(fields []string, lead span) []string {

	for i := lead.from; i < lead.to && len(fields) < mostFields; i++ {
		text := l.textOf(i)
		switch {
		case !l.is(i, word) && !l.is(i, octets):
		case l.isDecimal(i) && l.is(i-1, word): // as in "Line 2"
			fields = append(fields, l.text[l.tokens[i-1].start:l.tokens[i].end])
		case isDigit(text[0]):
			fields = append(fields, text)
		case signOf(text).certainty == byLetters && isDigit(text[len(text)-1]): // as in TX2
			fields = append(fields, strings.TrimLeftFunc(text, unicode.IsLetter))
		default:
			fields = append(fields, withoutSigns(text)...)
		}
	}
	return fields
}

func withoutSigns(name string) []string {
	parts := strings.FieldsFunc(name, func(r rune) bool { return r == '.' || r == '_' })
	return slices.DeleteFunc(parts, func(part string) bool {
		lower := strings.ToLower(part)
		return signOf(part).certainty != noSign || labels[lower] != Unknown
	})
}

// name is that of the present line, in a log that has several.
func (f *finder) name() string {
	if f.layout.nameAt < len(f.fields) {
		return f.fields[f.layout.nameAt]
	}
	return ""
}

// sighting is a sound frame or a single character in the head of a log.
type sighting struct {
	frame     []byte
	direction Direction
	fields    []string
}

func (o *order) take(s sighting) {
	if isSingle(s.frame) {
		o.seeSingle()
	} else {
		o.see(s.frame, s.direction)
	}
}

// namesAt parts the frames by one field. It returns nothing unless each part is a dialogue of its own.
func (s *surveyor) namesAt(at int) (names []string, breaks int) {
	orders := map[string]*order{}
	for _, seen := range s.sightings {
		if at >= len(seen.fields) || seen.fields[at] == "" || len(names) > mostNames {
			return nil, 0
		}
		name := seen.fields[at]
		if orders[name] == nil {
			orders[name] = &order{framing: s.layout.framing}
			names = append(names, name)
		}
		orders[name].take(seen)
	}

	dialogues := 0
	for _, o := range orders {
		breaks += o.breaks
		if o.hasBothEnds() {
			dialogues++
		}
	}
	// A line whose station is dead has one end only. So has each port of a monitor that taps one line twice.
	if len(names) < 2 || 2*dialogues < len(names) {
		return nil, 0
	}
	return names, breaks
}

func (o *order) hasBothEnds() bool {
	var ends tally
	for _, shown := range o.shown {
		ends[Sent] += shown[Sent]
		ends[Received] += shown[Received]
	}
	return ends.hasBoth()
}

// findNames looks for a field that tells lines apart: by its words, or since the frames are in order only when they are parted by it.
func (s *surveyor) findNames() {
	together := order{framing: s.layout.framing}
	for _, seen := range s.sightings {
		together.take(seen)
	}

	fewest := together.breaks
	for at := range mostFields {
		names, breaks := s.namesAt(at)
		if names == nil {
			continue
		}
		areLines := at == 0 || !slices.ContainsFunc(names, func(name string) bool { return !portName.MatchString(name) })
		isBetter := 2*breaks < fewest && !s.isPartyLine(at)
		if isBetter || areLines && !s.layout.named {
			s.layout.named = true
			s.layout.nameAt = at
			s.names = names
			fewest = breaks
		}
	}
}

// isPartyLine reports a field that follows the link address, so that it names the stations of one serial line.
func (s *surveyor) isPartyLine(at int) bool {
	if s.layout.framing != ft12Frames {
		return false
	}
	named := map[byte]string{}
	for _, seen := range s.sightings {
		if isSingle(seen.frame) {
			continue
		}
		address := linkOctetOf(seen.frame)
		if name, known := named[address]; known && name != seen.fields[at] {
			return false
		}
		named[address] = seen.fields[at]
	}
	return true
}

func linkOctetOf(frame []byte) byte {
	if frame[0] == startFixed {
		return frame[2]
	}
	return frame[5]
}
