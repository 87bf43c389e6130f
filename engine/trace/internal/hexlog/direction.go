package hexlog

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Direction is what a line says of its octets.
type Direction uint8

// The directions.
const (
	Unknown Direction = iota
	Sent
	Received
)

func (d Direction) opposite() Direction {
	switch d {
	case Sent:
		return Received
	case Received:
		return Sent
	}
	return Unknown
}

// certainty orders the signs of a direction, since a line may hold several.
type certainty uint8

const (
	noSign    certainty = iota
	byHint              // a word that remarks use too, or part of a name
	byArrow             // which may also be a prompt
	byWord              // such as "sent"
	byLetters           // TX or RX
)

type sign struct {
	direction Direction
	certainty certainty
	actor     Direction // the end of which it is said, if that is named
}

// signs holds whole words, in English, German, French, Spanish and Russian.
var signs = func() map[string]sign {
	all := map[string]sign{}
	add := func(d Direction, c certainty, words string) {
		for w := range strings.FieldsSeq(words) {
			all[w] = sign{direction: d, certainty: c}
		}
	}
	add(Sent, byLetters, "tx txd snd xmt xmit тх прд")
	add(Received, byLetters, "rx rxd rcv recv rcvd recvd прм")
	add(Sent, byWord, "send sent sending sends transmit transmitted transmitting outgoing outbound "+
		"senden sende gesendet sendung ausgang envoi envoyé envoye envoyée envoyer émis emis émise émission emission "+
		"enviado enviada enviar envío envio enviando transmitido transmisión "+
		"передача передано передан отправка отправлено отправлен посылка послано")
	add(Received, byWord, "receive received receiving receives incoming inbound "+
		"empfangen empfang empfange eingang reçu recu reçue réception reception recevoir "+
		"recibido recibida recibir recepción recepcion recibiendo "+
		"прием приём принято принят получено получен получение")
	add(Sent, byHint, "write wrote written writing out output request req anfrage requête solicitud запрос запись")
	add(Received, byHint, "read reading input response reply resp antwort réponse respuesta ответ чтение")
	return all
}()

// labels count only where they stand first in a line, or last before its octets.
var labels = map[string]Direction{
	"t": Sent, "s": Sent, "w": Sent, "out": Sent, "write": Sent,
	"r": Received, "in": Received, "read": Received,
}

// ends name the two ends of a line. What the controlling one says counts as sent.
var ends = map[string]Direction{
	"m": Sent, "master": Sent, "pc": Sent, "scada": Sent, "host": Sent, "maître": Sent, "maestro": Sent, "мастер": Sent, "主站": Sent,
	"s": Received, "slave": Received, "rtu": Received, "ied": Received, "outstation": Received, "esclave": Received, "esclavo": Received,
	"从站": Received, "從站": Received, "子站": Received, "终端": Received,
	"client": Sent, "controlling": Sent, "zentrale": Sent, "ведущий": Sent, "клиент": Sent, "客户端": Sent,
	"server": Received, "controlled": Received, "unterstation": Received, "serveur": Received, "servidor": Received,
	"ведомый": Received, "слейв": Received, "сервер": Received, "服务端": Received, "服务器": Received,
}

// signOf reads one word.
func signOf(text string) sign {
	const longest = 48
	switch {
	case text == "TX":
		return sign{direction: Sent, certainty: byLetters}
	case text == "RX":
		return sign{direction: Received, certainty: byLetters}
	case len(text) > longest:
		return sign{}
	}

	if s, known := signs[strings.TrimRight(strings.ToLower(text), "0123456789")]; known {
		return s
	}
	if r, _ := utf8.DecodeRuneInString(text); unicode.Is(unicode.Han, r) {
		return chineseSign(text)
	}
	for _, part := range partsOf(text) {
		if s, known := signs[strings.ToLower(part)]; known {
			return sign{direction: s.direction, certainty: byHint}
		}
	}
	return sign{}
}

func chineseSign(text string) sign {
	sent := strings.ContainsAny(text, "发發") || strings.Contains(text, "下行")
	received := strings.Contains(text, "收") || strings.Contains(text, "上行")
	switch {
	case sent == received:
		return sign{}
	case sent:
		return sign{direction: Sent, certainty: byWord}
	}
	return sign{direction: Received, certainty: byWord}
}

// partsOf splits a name such as line2.read or onDataSent.
func partsOf(name string) []string {
	var parts []string
	start := 0
	for i := 1; i < len(name); i++ {
		switch {
		case name[i] == '.' || name[i] == '_':
			parts = append(parts, name[start:i])
			start = i + 1
		case name[i] >= 'A' && name[i] <= 'Z' && name[i-1] >= 'a' && name[i-1] <= 'z':
			parts = append(parts, name[start:i])
			start = i
		}
	}
	return append(parts, name[start:])
}

// signAmong returns the surest sign among the tokens that lead up to some octets.
func (l *line) signAmong(s span) sign {
	var best sign
	for i := s.from; i < s.to; i++ {
		found := l.signAt(i, s)
		// Of two TX or RX the later is nearer to the octets. Of two words the later begins a remark.
		if found.certainty > best.certainty || found.certainty == byLetters {
			best = found
		}
	}
	return best
}

func (l *line) signAt(i int, s span) sign {
	switch l.tokens[i].kind {
	case arrow:
		return l.arrowSign(i, Sent)
	case back:
		return l.arrowSign(i, Received)
	case word:
	default:
		return sign{}
	}

	found := signOf(l.textOf(i))
	if found.certainty == byLetters && l.isCounter(i, s) {
		return sign{}
	}
	if found.certainty != noSign {
		found.actor = l.actorOf(i)
	}
	if found.certainty >= byWord {
		return found
	}
	lower := strings.ToLower(l.textOf(i))
	betweenEnds := l.joinsEnds(i-1) || l.joinsEnds(i+1)
	isLast := !l.is(i+1, word) || i+1 == s.to
	isFirst := i == s.from || l.is(i-1, moment)
	switch {
	case betweenEnds:
		return sign{}
	case labels[lower] != Unknown && isLast && (isFirst || len(lower) > 1), labels[lower] != Unknown && l.isBracketed(i):
		return sign{direction: labels[lower], certainty: byWord}
	case found.certainty != noSign:
		return found
	case labels[lower] != Unknown && (isFirst || isLast):
		return sign{direction: labels[lower], certainty: byHint}
	case ends[lower] != Unknown && isLast && l.isOneOf(i-1, "to", "an", "zum", "vers"):
		return sign{direction: ends[lower].opposite(), certainty: byHint}
	case ends[lower] != Unknown && isLast:
		return sign{direction: ends[lower], certainty: byHint}
	}
	return sign{}
}

func (l *line) isBracketed(i int) bool {
	t := l.tokens[i]
	return strings.HasSuffix(l.text[:t.start], "[") && strings.HasPrefix(l.text[t.end:], "]")
}

func (l *line) endAt(i int) Direction {
	if !l.is(i, word) {
		return Unknown
	}
	return ends[strings.ToLower(l.textOf(i))]
}

// joinsEnds reports the arrow in "M -> S" or "RTU <- Master".
func (l *line) joinsEnds(i int) bool {
	if !l.is(i, arrow) && !l.is(i, back) {
		return false
	}
	left := l.endAt(i - 1)
	return left != Unknown && l.endAt(i+1) == left.opposite()
}

// arrowSign reads an arrow, which by itself is seen from the end on its left.
func (l *line) arrowSign(i int, byItself Direction) sign {
	switch {
	case !l.joinsEnds(i):
		return sign{direction: byItself, certainty: byArrow}
	case l.endAt(i-1) == Sent:
		return sign{direction: byItself, certainty: byWord}
	}
	return sign{direction: byItself.opposite(), certainty: byWord}
}
