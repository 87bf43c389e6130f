package hexlog

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"

	"probe101/engine/ft12"
)

// survey is what the head of a log shows about the rest.
type survey struct {
	layout      layout
	frames      int // sound ones
	signs       int // lines with a word for their direction
	first       stamp
	isOfPackets bool // it dumps whole packets of a network

	names     []string // of its lines, where it has several
	sightings []sighting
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
	signed            [byLetters + 1]tally // the lines with a sound frame, by how they give which direction
	octets            []byte
	arrows            [3]arrowUse // by direction
	cuts              cuts
	gathered          gathered

	verbs    [3]tally // for each end: how often it is said to send, and to receive
	counters bool
	passages map[passage]int // how many more of their frames are the controlling end's than the other's
	leftEnds map[string]bool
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

// surveyWith goes through the head a second time, if the first has shown how to read its directions.
func surveyWith(head string, f framing) survey {
	known := layout{framing: f, indented: indentsOneEnd(head)}
	s := walk(head, known)

	known.counters = s.counters
	known.byRoles = s.namesRoles()
	known.senders = s.senders()
	known.usualSign = s.usualSign()
	if known.counters || known.byRoles || known.senders != nil || s.hasRemarks() {
		s = walk(head, known)
	}
	s.findNames()
	return s.survey
}

// namesRoles reports a log that speaks of both ends. If each both sends and receives, they are the two lines of a gateway.
func (s *surveyor) namesRoles() bool {
	hasBoth := !s.verbs[Sent].isEmpty() && !s.verbs[Received].isEmpty()
	isGateway := s.verbs[Sent].hasBoth() && s.verbs[Received].hasBoth()
	return hasBoth && !isGateway
}

// senders gives each end its direction, where the ends change places around the arrow.
func (s *surveyor) senders() map[string]Direction {
	senders := map[string]Direction{}
	byEnds := func(a, b passage) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) }
	for _, p := range slices.SortedFunc(maps.Keys(s.passages), byEnds) {
		back, goesBack := s.passages[passage{from: p.to, to: p.from}]
		changesPlaces := s.leftEnds[p.from] && s.leftEnds[p.to]
		if goesBack && changesPlaces && s.passages[p] >= back && senders[p.to] != Sent {
			senders[strings.Clone(p.from)] = Sent
			senders[strings.Clone(p.to)] = Received
		}
	}
	if len(senders) == 0 {
		return nil
	}
	return senders
}

func walk(head string, known layout) *surveyor {
	f := known.framing
	s := &surveyor{passages: map[passage]int{}, leftEnds: map[string]bool{}}
	s.layout = known
	s.layout.leads = map[string]bool{}
	s.finder = finder{layout: known, surveying: true}
	s.cuts.abandoned = map[int]int{}
	for text := range strings.FieldsFuncSeq(head, func(r rune) bool { return r == '\r' || r == '\n' }) {
		s.see(text)
	}

	s.layout.cutAt = s.cuts.length()
	s.layout.usualSign = s.usualSign()
	s.layout.leading = s.leading.columns()
	s.layout.trailing = s.trailing.columns()
	s.layout.promptOnly = s.arrows[Sent].isPrompt(s.arrows[Received]) || s.arrows[Received].isPrompt(s.arrows[Sent])
	s.frames = f.countSound(s.octets)
	s.isOfPackets = beginsAsPacket(s.octets)
	if s.finder.dump.wordWise {
		swapPairs(s.octets)
		swapped := f.countSound(s.octets)
		s.layout.swapped = swapped > s.frames
		s.frames = max(s.frames, swapped)
	}
	return s
}

// hasRemarks reports frames in lines that lack the usual sign of a direction.
func (s *surveyor) hasRemarks() bool {
	return slices.ContainsFunc(s.signed[:s.usualSign()], func(lines tally) bool { return lines != tally{} })
}

// usualSign is the way in which both directions are given in at least half of the lines.
func (s *surveyor) usualSign() certainty {
	for c := byArrow; c <= byLetters; c++ {
		lines := s.signed[c]
		if lines.hasBoth() && 2*(lines[Sent]+lines[Received]) >= s.leading.lines {
			return c
		}
	}
	return noSign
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
		s.seeSigns(p)
	}
}

func (s *surveyor) seeSigns(p piece) {
	l := &s.finder.line
	b := l.octetsOf(p.span)
	beginsFrame := p.sound && p.core.from == p.from || s.layout.framing.damagedLength(b) > 0 || isSingle(b)
	s.cuts.see(len(b), beginsFrame, s.finder.progress[p.sign.direction].open())
	s.verbs[p.sign.actor][p.sign.direction]++
	s.counters = s.counters || l.hasBothCounters(span{to: p.from})

	if isSingle(b) {
		s.sightings = append(s.sightings, sighting{frame: bytes.Clone(b), direction: p.sign.direction, fields: s.finder.fields})
	}
	for _, frame := range s.gathered.add(s.layout.framing, b, p) {
		s.sightings = append(s.sightings, sighting{frame: frame, direction: p.sign.direction, fields: s.finder.fields})
		s.seePassage(p, frame)
	}
}

func (s *surveyor) seePassage(p piece, frame []byte) {
	way, has := s.finder.line.passageIn(span{to: p.from})
	if !has && s.finder.headed {
		way = s.finder.heading
	}
	if way.from == way.to {
		return
	}

	votes := [3]int{Sent: 1, Received: -1}
	s.passages[way] += votes[s.layout.framing.roleOf(frame).end]
	if p.sign.direction == Received && p.sign.certainty == byArrow {
		s.leftEnds[way.to] = true
	} else {
		s.leftEnds[way.from] = true
	}
}

// gathered joins the pieces of frames that run over several lines.
type gathered [3][]byte

// add returns the sound frames that a piece completes.
func (g *gathered) add(f framing, b []byte, p piece) (frames [][]byte) {
	const longestFrame = 261
	held := &g[p.sign.direction]
	if p.sound && p.core.from == p.from {
		*held = nil
	}

	all := slices.Concat(*held, b)
	end := 0
	for at, frame := range f.sound(all) {
		frames = append(frames, frame)
		end = at + len(frame)
	}
	*held = all[max(end, len(all)-longestFrame):]
	if p.cut {
		*held = nil
	}
	return frames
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

	s.signed[p.sign.certainty][p.sign.direction]++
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

// beginsAsPacket reports an Ethernet header, and the start of IPv4 behind it.
func beginsAsPacket(b []byte) bool {
	const typeAt = 12
	return len(b) > typeAt && bytes.HasPrefix(b[typeAt:], []byte{0x08, 0x00, 0x45, 0x00}) && b[0] != startFixed && b[0] != startVariable
}

func swapPairs(b []byte) {
	for i := 1; i < len(b); i += 2 {
		b[i-1], b[i] = b[i], b[i-1]
	}
}
