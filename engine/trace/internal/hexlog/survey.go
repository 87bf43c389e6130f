package hexlog

import (
	"strings"

	"probe101/engine/ft12"
)

// survey is what the head of a log shows about the rest.
type survey struct {
	layout layout
	frames int // sound ones
	signs  int // lines with a word for their direction
	first  stamp
}

// margins counts the lines with a sound frame by how many numbers stand on one side of it.
type margins struct {
	lines  int
	counts map[int]int
}

func (m *margins) note(numbers int) {
	if m.counts == nil {
		m.counts = map[int]int{}
	}
	m.lines++
	m.counts[numbers]++
}

// columns is the number that nearly every line has.
func (m *margins) columns() int {
	for numbers, lines := range m.counts {
		if lines >= 2 && 10*lines >= 9*m.lines {
			return numbers
		}
	}
	return 0
}

// numbersIn counts the tokens of a span if all could be a column of numbers. A 00 is a glitch on the line.
func (l *line) numbersIn(s, frames span) int {
	for i := s.from; i < s.to; i++ {
		isNumber := l.isDecimal(i) && l.textOf(i) != "00" || l.isLength(i, frames) || !l.writtenLike(i, frames)
		if !isNumber {
			return 0
		}
	}
	return s.to - s.from
}

// surveyor gathers a survey.
type surveyor struct {
	survey
	finder            finder
	leading, trailing margins
	octets            []byte
	arrows            [3]arrowUse // by direction
}

// arrowUse is the kinds of frame that one arrow has stood before.
type arrowUse struct{ primary, secondary bool }

// surveyOf takes the protocol of which more frames are found.
func surveyOf(head string) survey {
	serial := surveyWith(head, ft12Frames)
	network := surveyWith(head, apciFrames)
	if network.frames > serial.frames {
		return network
	}
	return serial
}

func surveyWith(head string, f framing) survey {
	var s surveyor
	s.layout = layout{framing: f, leads: map[string]bool{}}
	s.finder.layout.framing = f
	for text := range strings.FieldsFuncSeq(head, func(r rune) bool { return r == '\r' || r == '\n' }) {
		s.see(text)
	}

	s.layout.leading = s.leading.columns()
	s.layout.trailing = s.trailing.columns()
	s.layout.promptOnly = s.arrows[Sent].isPrompt(s.arrows[Received]) || s.arrows[Received].isPrompt(s.arrows[Sent])
	s.frames = f.countSound(s.octets)
	if s.finder.dump.wordWise {
		swapPairs(s.octets)
		swapped := f.countSound(s.octets)
		s.layout.swapped = swapped > s.frames
		s.frames = max(s.frames, swapped)
	}
	return s.survey
}

func (u arrowUse) isPrompt(opposite arrowUse) bool {
	return u.primary && u.secondary && opposite == arrowUse{}
}

func (s *surveyor) see(text string) {
	l := &s.finder.line
	pieces, _, _ := s.finder.find(text) // the reading itself reports errors
	if !s.first.hasDate && l.stamp.hasDate && l.stamp.date.year != 0 && len(pieces) > 0 {
		s.first = l.stamp
	}
	if l.signAmong(span{to: len(l.tokens)}).certainty >= byWord {
		s.signs++
	}
	for _, p := range pieces {
		s.octets = append(s.octets, l.octetsOf(p.span)...)
		if p.sound {
			s.seeFrame(p)
		}
	}
}

func (s *surveyor) seeFrame(p piece) {
	l := &s.finder.line
	s.leading.note(l.numbersIn(span{from: p.run.from, to: p.core.from}, p.core))
	s.trailing.note(l.numbersIn(span{from: p.core.to, to: p.run.to}, p.core))
	s.layout.numbersFirst = s.layout.numbersFirst || p.run.from == 0
	s.layout.runTogether = s.layout.runTogether || l.tokens[p.core.from].digits > 2
	if lead := l.leadOf(p.run.from); lead != "" {
		s.layout.leads[strings.Clone(lead)] = true
	}

	if p.sign.certainty != byArrow {
		return
	}
	use := &s.arrows[p.sign.direction]
	for _, frame := range ft12.Sound(l.octetsOf(p.span)) {
		if ft12.ControlOf(frame).Has(ft12.PRM) {
			use.primary = true
		} else {
			use.secondary = true
		}
	}
}

func (f framing) countSound(b []byte) int {
	n := 0
	for range f.sound(b) {
		n++
	}
	return n
}

func swapPairs(b []byte) {
	for i := 1; i < len(b); i += 2 {
		b[i-1], b[i] = b[i], b[i-1]
	}
}
