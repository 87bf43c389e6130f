package hexlog

import (
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/iec104/apci"
)

// chineseEnds are looked for within a word, since Chinese has no blanks.
var chineseEnds = []string{"主站", "从站", "從站", "子站", "终端", "客户端", "服务端", "服务器"}

// actorOf returns the end of which the word at token i says that it sends or receives: "master sent", or "sent by the slave".
func (l *line) actorOf(i int) Direction {
	text := l.textOf(i)
	for _, name := range chineseEnds {
		if strings.HasPrefix(text, name) {
			return ends[name]
		}
	}
	if actor := l.endAt(i - 1); actor != Unknown && len(l.textOf(i-1)) > 1 {
		return actor
	}
	if l.isOneOf(i+1, "by", "par", "por") {
		return max(l.endAt(i+2), l.endAt(i+3))
	}
	if parts := partsOf(text); len(parts) == 2 {
		return ends[strings.ToLower(parts[0])]
	}
	return Unknown
}

func (l *line) isOneOf(i int, words ...string) bool {
	for _, w := range words {
		if l.is(i, word) && strings.EqualFold(l.textOf(i), w) {
			return true
		}
	}
	return false
}

// isCounter reports TX or RX as the name of a field, as in 'tx': 4, where it holds a frame's number.
func (l *line) isCounter(i int, lead span) bool {
	if !l.namesNumber(i, lead) {
		return false
	}
	return l.counters || strings.ContainsAny(l.gapBefore(i+1), `='"`)
}

func (l *line) namesNumber(i int, lead span) bool {
	return i+1 < lead.to && l.isDecimal(i+1) && strings.ContainsAny(l.gapBefore(i+1), ":=(")
}

// hasBothCounters reports a line with a number for TX and one for RX.
func (l *line) hasBothCounters(lead span) bool {
	var seen [3]bool
	for i := lead.from; i < lead.to; i++ {
		if s := signOf(l.textOf(i)); s.certainty == byLetters && l.namesNumber(i, lead) {
			seen[s.direction] = true
		}
	}
	return seen[Sent] && seen[Received]
}

// passage is the two ends beside an arrow, as in "10.0.0.1:50000 -> 10.0.0.2:2404".
type passage struct{ from, to string }

// passageIn returns the first among the tokens that lead up to some octets.
func (l *line) passageIn(lead span) (passage, bool) {
	for i := lead.from + 1; i+1 < lead.to; i++ {
		if !l.is(i, arrow) && !l.is(i, back) || l.is(i-1, moment) {
			continue
		}
		before := strings.Fields(strings.TrimRight(l.text[:l.tokens[i].start], " -="))
		after := strings.Fields(strings.TrimLeft(l.text[l.tokens[i].end:], " -="))
		if len(before) == 0 || len(after) == 0 {
			continue
		}

		const around = `[](){}:;,|'"`
		left := strings.Trim(before[len(before)-1], around)
		right := strings.Trim(after[0], around)
		if l.is(i, back) {
			return passage{from: right, to: left}, true
		}
		return passage{from: left, to: right}, true
	}
	return passage{}, false
}

// directionOf knows a passage by either of its ends, since a client comes again from another port.
func (lay *layout) directionOf(p passage) Direction {
	if d := lay.senders[p.from]; d != Unknown {
		return d
	}
	return lay.senders[p.to].opposite()
}

// role is which end a frame shows itself to be from. Sent stands for the controlling one.
type role struct {
	end  Direction
	sure bool // no station may send it the other way
}

func (f framing) roleOf(frame []byte) role {
	if f == apciFrames {
		return roleOfAPDU(apci.Parse(frame))
	}
	c := ft12.ControlOf(frame)
	switch {
	case c.Has(ft12.PRM) && c.Request().IsPoll():
		return role{end: Sent, sure: true}
	case c.Has(ft12.PRM) || c.Has(ft12.DIR):
		return role{end: Sent}
	}
	return role{end: Received}
}

func roleOfAPDU(f apci.Frame) role {
	sender := f.Sender()
	if sender == apci.EitherRole {
		return role{}
	}
	if a, _ := asdu.Profile104.Decode(f.ASDU); f.Format == apci.I && (a.Type.IsPrivate() || a.Type.IsSecurity()) {
		return role{}
	}
	if sender == apci.Client {
		return role{end: Sent, sure: f.Format == apci.U}
	}
	return role{end: Received, sure: f.Format == apci.U}
}
