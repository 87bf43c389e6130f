package hexlog

import (
	"strings"

	"probe101/engine/message"
)

// layout is what the lines with sound frames have shown of a log.
type layout struct {
	framing           framing
	leading, trailing int                  // numbers that stand in a row with the octets, but are columns of their own
	leads             map[string]bool      // the words that stand last before octets
	numbersFirst      bool                 // a line with a frame has begun with its run of numbers
	runTogether       bool                 // octets are written without blanks
	promptOnly        bool                 // its arrows point one way for both ends, so they tell nothing
	swapped           bool                 // a dump shows words, low octet last
	indented          bool                 // a dump indents the lines of one end
	usualSign         certainty            // with which it gives the direction of its traffic, both ways
	counters          bool                 // TX and RX name the fields that hold a frame's numbers
	byRoles           bool                 // it says what each end does, as in "slave sent"
	senders           map[string]Direction // the ends that stand beside its arrows
	cutAt             int                  // the length at which the logger cuts, if it does
	named             bool                 // it has several lines
	nameAt            int                  // the field that names them
}

// piece is octets in a line.
type piece struct {
	span
	sign   sign
	sound  bool // it holds a sound frame
	inDump bool
	cut    bool // the logger left out the rest of its last frame
	core   span // from the first of them to the last
	run    span // the row of hex tokens that it is part of
}

// finder finds the octets in one line after the other.
type finder struct {
	layout   layout
	line     line
	dump     dump
	progress [3]progress // by direction
	carried  sign        // for lines that hold nothing but octets
	headed   bool        // it comes from a line of its own
	pieces   []piece

	otherDump dump    // of the other end, where one is indented
	heading   passage // of the last heading, if it had one
	surveying bool
	fields    []string // of the last line that had words before its octets
}

// find returns a line's octets. They are valid until the next call. isText reports a line that had words, and none.
func (f *finder) find(text string) (pieces []piece, isText bool, err error) {
	l := &f.line
	l.split(withoutLiterals(text))
	l.framing = f.layout.framing
	l.counters = f.layout.counters
	l.dropGutter()
	l.dropComment()
	if !f.dump.active {
		l.dropCutMark()
	}
	f.pieces = f.pieces[:0]
	if f.dump.active && strings.TrimSpace(text) == "*" {
		return nil, false, message.Errorf("the dump leaves out lines that repeat: make it again with all lines, as hexdump -v does")
	}
	if len(l.tokens) == 0 || f.dump.isEnd(l) {
		return nil, false, nil
	}

	if f.layout.indented && len(l.offsetText(0)) == len("00000000") {
		f.turnTo(text)
	}
	if s, isDump := f.dump.find(l); isDump {
		f.add(piece{span: s, run: s, inDump: true}, 0)
		return f.pieces, false, nil
	}
	if err := f.findFrames(); err != nil {
		return nil, false, err
	}
	if len(f.pieces) > 0 {
		return f.pieces, false, nil
	}
	return nil, !f.noteHeading(), nil
}

// dropComment cuts off a comment that is the whole line, or that stands behind octets. A time in it is not the line's.
func (l *line) dropComment() {
	hasOctets := false
	hasMoment := false
	for i, t := range l.tokens {
		if t.kind == comment && (i == 0 || hasOctets) {
			l.cut(i)
			break
		}
		hasMoment = hasMoment || t.kind == moment
		hasOctets = hasOctets || t.kind == octets && (l.is(i+1, octets) || t.digits > 4 || l.is(i+1, comment) && t.digits == 2)
	}
	if !hasMoment {
		l.stamp = stamp{}
	}
}

func (f *finder) findFrames() error {
	l := &f.line
	after := 0
	for run := l.nextRun(0); !run.empty(); run = l.nextRun(max(after, run.from+1)) {
		p, found := f.frameIn(run, after)
		if !found {
			run.from = run.to - 1
			continue
		}
		if !p.sound && l.isMistyped(p.run.to) {
			return l.notHex(p.run.to)
		}
		if after == 0 && f.isQuoted(p) {
			return nil
		}
		f.add(p, after)
		after = p.to
	}
	if len(f.pieces) > 0 {
		return nil
	}
	return f.findFragment()
}

// isQuoted reports a frame behind words that give its direction less surely than the log does for its traffic.
func (f *finder) isQuoted(p piece) bool {
	l := &f.line
	lead := span{to: p.from}
	own := max(f.signIn(lead).certainty, l.signAmong(span{from: p.to, to: len(l.tokens)}).certainty)
	return own < f.layout.usualSign && p.sound && !f.headed && l.leadOf(p.from) != ""
}

// withoutColumns leaves out the numbers that stand apart behind a run, where the log has such columns.
func (f *finder) withoutColumns(run span) span {
	l := &f.line
	first := run.to - f.layout.trailing
	if f.layout.trailing > 0 && first-run.from > 1 && l.gapBefore(first) != l.gapBefore(first-1) {
		run.to = first
	}
	return run
}

// completes reports the rest of a frame behind a label of its own, as in "APCI: … ASDU: …".
func (f *finder) completes(run span, after int) bool {
	l := &f.line
	missing := f.progress[f.carried.direction].missing
	return run.from == after+1 && missing > 1 && len(l.octetsOf(run)) == missing
}

func (l *line) notHex(i int) error {
	return message.Errorf("%.24q is not hex: write pairs of digits such as 10 49 01 4A 16, and start comments with #", l.textOf(i))
}

// frameIn returns the frames in a run, sound or damaged. after is where the line's last piece ended.
func (f *finder) frameIn(run span, after int) (piece, bool) {
	l := &f.line
	proper := f.withoutColumns(run)
	if after > 0 && f.completes(proper, after) {
		return piece{span: proper, core: proper, run: run}, true
	}

	core, sound := l.soundCore(proper)
	found := sound
	if !sound {
		core, found = l.damagedCore(proper)
	}

	if after > 0 { // a remark may quote a frame, so a second one needs its own direction or no words before it
		standsAlone := run.from == after || l.signAmong(span{from: after, to: run.from}).certainty >= byArrow
		if !found && isSingle(l.octetsOf(run)) {
			core = run
			found = true
		}
		found = found && standsAlone
	}
	if !found {
		return piece{}, false
	}

	open := f.isOpen(l.signAmong(span{from: after, to: core.from}))
	s := f.grow(core, run, open)
	if !sound && l.isBare(run) && !open && f.layout.leading == 0 && s.from == run.from && len(l.segments(run)) == 1 {
		s = proper
	}
	return piece{span: s, sound: sound, core: core, run: run}, true
}

// isOpen reports a frame that an earlier line of that direction began.
func (f *finder) isOpen(s sign) bool {
	if s.certainty == noSign {
		s = f.carried
	}
	return f.progress[s.direction].open()
}

// isBare reports a line with nothing but a time, a direction and one run.
func (l *line) isBare(run span) bool {
	if run.to < len(l.tokens) {
		return false
	}
	before := span{to: run.from}
	for i := range run.from {
		if !l.is(i, moment) && l.signAt(i, before).certainty == noSign && !l.joinsEnds(i-1) && !l.joinsEnds(i+1) {
			return false
		}
	}
	return true
}

// findFragment looks in a line without a frame for octets that are less: a single character, noise, or the rest of a frame.
func (f *finder) findFragment() error {
	l := &f.line
	var best piece
	for run := l.nextRun(0); !run.empty(); run = l.nextRun(run.to) {
		s, found := f.fragmentIn(run)
		mayBeOctets := found || run.from == 0 || l.signAmong(span{to: run.from}).certainty >= byArrow
		if mayBeOctets && l.isMistyped(run.to) && l.tokens[run.from].digits == 2 {
			return l.notHex(run.to)
		}
		if found && (best.empty() || l.weight(s) > l.weight(best.span)) {
			best = piece{span: s, run: run}
		}
	}
	if !best.empty() {
		f.add(best, 0)
		return nil
	}

	for i := range l.tokens {
		if len(l.textOf(i)) > 3 && l.isMistyped(i) {
			return l.notHex(i)
		}
	}
	return nil
}

func (f *finder) fragmentIn(run span) (span, bool) {
	l := &f.line
	s := span{from: run.from + f.layout.leading, to: run.to - f.layout.trailing}
	if run.from == 0 && !f.layout.numbersFirst { // a wrapped line lacks the words, and so the columns behind them
		s.from = 0
	}
	if s.empty() {
		s = run
	}
	lead := l.signAmong(span{to: run.from})
	open := f.isOpen(lead)
	if l.isBare(run) && (open && len(l.segments(s)) > 1 && s == run || len(l.segments(s)) == 1) {
		return s, f.isBareFragment(s, lead, open)
	}

	s = l.longestSegment(s)
	if s.to-s.from == 2 && !open && l.isLength(s.from, span{from: s.from + 1, to: s.to}) {
		s.from++
	}
	b := l.octetsOf(s)
	inItsPlace := f.layout.leads[l.leadOf(run.from)]
	isTraffic := inItsPlace || lead.certainty != noSign
	inSentence := l.is(s.to, word) && l.gapBefore(s.to) == " "
	switch {
	case l.tokens[s.from].digits == 1 && !l.tokens[s.from].marked:
		return s, false
	case isSingle(b):
		return s, inItsPlace || isTraffic && (lead.certainty >= byArrow || !inSentence) || s.from == 0
	case l.looksLikeOctets(s):
		return s, isTraffic || open || b[0] == startFixed || b[0] == startVariable || b[len(b)-1] == endOctet
	case l.weight(s) == 0:
		return s, inItsPlace && !inSentence && (l.tokens[s.from].digits == 2 || f.layout.runTogether) && (open || b[0] == startFixed || b[0] == startVariable)
	case l.tokens[s.from].digits > 2:
		return s, inItsPlace && f.layout.runTogether && !inSentence
	}
	return s, inItsPlace && (len(b) > 1 || !inSentence) || isTraffic && len(b) > 2 && (open || b[0] == startFixed || b[0] == startVariable)
}

// isBareFragment tells octets that stand by themselves from a word or a number that does.
func (f *finder) isBareFragment(s span, lead sign, open bool) bool {
	l := &f.line
	t := l.tokens[s.from]
	first := l.octetsOf(s)[0]
	switch {
	case open || t.marked || t.digits == 2:
		return true
	case t.digits == 1:
		return s.to-s.from > 1
	}
	return f.layout.runTogether || lead.certainty >= byArrow || first == startFixed || first == startVariable || first == singleACK
}

// leadOf returns the last word or arrow before token i that is not a number.
func (l *line) leadOf(i int) string {
	for i--; i >= 0; i-- {
		text := l.textOf(i)
		if l.is(i, arrow) || l.is(i, back) || l.is(i, word) && !isDigit(text[0]) {
			return text
		}
	}
	return ""
}

// add gives a piece its direction. after is where the line's last piece ended.
func (f *finder) add(p piece, after int) {
	l := &f.line
	lead := span{from: after, to: p.from}
	p.sign = f.signIn(lead)
	if p.sign.certainty != noSign || !f.headed && !f.dump.active && lead.to > 0 {
		f.noteFields(lead, span{from: p.to, to: len(l.tokens)})
	}
	if p.sign.certainty <= byHint && p.to < len(l.tokens) {
		behind := l.signAt(p.to, span{from: p.to, to: p.to + 1})
		if behind.certainty > byHint && !l.is(p.to+1, octets) && !l.is(p.to+1, word) {
			p.sign = behind
		}
	}
	if p.sign.certainty == byArrow && f.layout.promptOnly {
		p.sign = sign{}
	}

	continues := f.headed || after > 0 || f.progress[f.carried.direction].open() || f.dump.active && !l.stamp.hasClock
	if p.sign.certainty == noSign && continues {
		p.sign = f.carried
	} else {
		f.carried = p.sign
		f.headed = false
	}
	f.progress[p.sign.direction].feed(l.framing, l.octetsOf(p.span))
	p.cut = f.isCut(p)
	if p.cut {
		f.progress[p.sign.direction] = progress{}
	}
	f.pieces = append(f.pieces, p)
}

// signIn reads the tokens before some octets as the log's layout has it.
func (f *finder) signIn(lead span) sign {
	if f.layout.senders != nil {
		if p, has := f.line.passageIn(lead); has {
			return sign{direction: f.layout.directionOf(p), certainty: byWord}
		}
	}
	s := f.line.signAmong(lead)
	if f.layout.byRoles && s.actor == Received {
		s.direction = s.direction.opposite()
	}
	return s
}

func (f *finder) noteFields(lead, trail span) {
	if f.surveying || f.layout.named {
		f.fields = f.fieldsOf(lead, trail)
	}
}

// noteHeading takes the direction from a short line without octets, for the lines of octets below it.
// It reports a line that holds no more than a time and a direction.
func (f *finder) noteHeading() bool {
	const mostWords = 8
	l := &f.line
	all := span{to: len(l.tokens)}
	s := f.signIn(all)
	isHeading := s.certainty >= byArrow || s.certainty == byHint && l.stamp.hasClock
	_, hasPassage := l.passageIn(all)
	if s.certainty == byArrow && f.layout.promptOnly || len(l.tokens) > mostWords && !hasPassage {
		isHeading = false
	}

	switch {
	case isHeading:
		f.carried = s
		f.headed = true
		f.heading, _ = l.passageIn(all)
		f.noteFields(all, span{})
	case f.headed:
		f.carried = sign{}
		f.headed = false
	}
	return l.isBare(span{from: all.to, to: all.to})
}
