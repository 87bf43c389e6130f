package asdu103

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/internal/charset"
	"probe101/engine/message"
)

// dataType is the first octet of GDD (7.2.6.33).
type dataType uint8

const (
	noData           dataType = 0
	asciiData        dataType = 1
	bitsData         dataType = 2
	unsignedData     dataType = 3
	signedData       dataType = 4
	unsignedFraction dataType = 5
	signedFraction   dataType = 6
	float32Data      dataType = 7
	float64Data      dataType = 8
	doublePointData  dataType = 9
	singlePointData  dataType = 10
	movingPointData  dataType = 11
	measurandData    dataType = 12
	timeData         dataType = 14
	ginData          dataType = 15
	relativeData     dataType = 16
	pointData        dataType = 17
	eventData        dataType = 18
	faultEventData   dataType = 19
	locationData     dataType = 20
	textNumberData   dataType = 21
	replyData        dataType = 22
	indexData        dataType = 24
)

// Data is a generic value: GDD, and the octets that it describes.
type Data struct {
	Type      dataType
	Size      uint8 // of each element: in octets, or for a string of bits in bits
	Count     uint8
	Continued bool // its further elements are in the next data set
	Octets    []byte
}

// TextData returns a text as a generic value. It is cut where it would fill an ASDU.
func TextData(text string) Data {
	const longest = 64
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "")
	}
	return Data{Type: asciiData, Size: uint8(len(text)), Count: 1, Octets: []byte(text)}
}

// FloatData returns a number as a generic value.
func FloatData(v float64) Data {
	octets := le.AppendUint32(nil, math.Float32bits(float32(v)))
	return Data{Type: float32Data, Size: uint8(len(octets)), Count: 1, Octets: octets}
}

// ReplyData returns a generic reply code.
func ReplyData(code uint8) Data {
	return Data{Type: replyData, Size: 1, Count: 1, Octets: []byte{code}}
}

// NoSuchEntry is the reply code for a GIN that the relay does not have.
const NoSuchEntry = 1

var replyNames = []message.Text{"accepted", "no such group or entry", "no such data", "not available now", "verification failed",
	"out of range", "too large", "too many commands", "read only", "needs a password", "local setting in progress", "a description follows"}

// IsReply reports a reply code in place of a value.
func (d Data) IsReply() bool { return d.Type == replyData }

// length rounds a string of bits up as a whole. Sources differ on that.
func (d Data) length() int {
	length := int(d.Size) * int(d.Count)
	if d.Type == bitsData {
		return (length + 7) / 8
	}
	return length
}

// elements cuts the octets. A text and a string of bits are one element each.
func (d Data) elements() [][]byte {
	switch {
	case len(d.Octets) == 0:
		return nil
	case d.Type == asciiData || d.Type == bitsData:
		return [][]byte{d.Octets}
	}
	return slices.Collect(slices.Chunk(d.Octets, int(d.Size)))
}

// Message implements message.Source.
func (d Data) Message() message.Text {
	var all []message.Text
	for _, b := range d.elements() {
		all = append(all, d.Type.words(b))
	}
	return message.Join(", ", all...)
}

func unsigned(b []byte) uint64 {
	var whole [8]byte
	copy(whole[:], b)
	return le.Uint64(whole[:])
}

func signed(b []byte) int64 {
	unusedBits := 64 - 8*len(b)
	return int64(unsigned(b)<<unusedBits) >> unusedBits
}

// number reads an element that is one. A state is its number on the wire.
func (t dataType) number(b []byte) (v float64, isNumber bool) {
	const exactOctets = 6 // that a float64 holds
	size := len(b)
	switch {
	case t == float64Data && size == 8:
		return math.Float64frombits(unsigned(b)), true
	case size > exactOctets:
		return 0, false
	case t == float32Data && size == 4:
		return shortest(math.Float32frombits(le.Uint32(b))), true
	case t == measurandData && size == 2:
		return Measurand(le.Uint16(b)).fraction(), true
	case t == signedData:
		return float64(signed(b)), true
	case t == signedFraction:
		return math.Ldexp(float64(signed(b)), 1-8*size), true
	case t == unsignedFraction:
		return math.Ldexp(float64(unsigned(b)), -8*size), true
	}

	isWhole := slices.Contains([]dataType{unsignedData, doublePointData, singlePointData, movingPointData, relativeData, textNumberData, indexData}, t)
	return float64(unsigned(b)), isWhole
}

// shortest gives a float32 no digits that it does not have.
func shortest(v float32) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(float64(v), 'g', -1, 32), 64)
	return short
}

// embedded are the data types that are the body of an ASDU.
var embedded = map[dataType]struct {
	like asdu.Type
	move func(*cursor, *ASDU)
}{
	eventData:      {asdu.RelayEvent, event},
	faultEventData: {asdu.FaultEvent, event},
	locationData:   {asdu.FaultLocation, faultLocation},
}

// words shows what it cannot read in hex.
func (t dataType) words(b []byte) message.Text {
	if text := t.ownWords(b); text != "" {
		return text
	}
	if v, isNumber := t.number(b); isNumber {
		return message.Literal(strconv.FormatFloat(v, 'g', -1, 64))
	}
	if t == asciiData {
		return message.Literal(readable(b))
	}
	return message.Literal(fmt.Sprintf("% X", b))
}

func (t dataType) ownWords(b []byte) message.Text {
	size := len(b)
	switch {
	case (t == doublePointData || t == movingPointData) && size == 1:
		return State(b[0]).Message()
	case t == singlePointData && size == 1:
		return asdu.SinglePoint.ValueMessage(float64(b[0] & 1))
	case t == measurandData && size == 2:
		return Measurand(le.Uint16(b)).Message()
	case t == relativeData && size == 2:
		return RelativeTime(le.Uint16(b)).Message()
	case t == ginData && size == 2:
		return GIN(le.Uint16(b)).Message()
	case t == pointData && size == 2:
		return message.Literal(fmt.Sprint(asdu.RelayAddress(b[0], b[1], 0)))
	case t == timeData && size == element.CP56:
		return timeText(element.ParseTime(b))
	case t == replyData && size == 1 && int(b[0]) < len(replyNames):
		return replyNames[b[0]]
	case embedded[t].move != nil:
		return t.embeddedWords(b)
	}
	return ""
}

func (t dataType) embeddedWords(b []byte) message.Text {
	u := &ASDU{Type: embedded[t].like}
	c := &cursor{octets: b}
	embedded[t].move(c, u)
	if c.isShort || c.left() > 0 {
		return ""
	}

	value := u.State.Message()
	if u.Type == asdu.FaultLocation {
		value = asdu.Float.ValueMessage(float64(u.Reactance))
	}
	return message.JoinFilled(", ", value, u.timeRemarks())
}

// readable takes a text in any usual encoding, since relays do not keep to ASCII. What cannot be printed becomes a question mark.
func readable(b []byte) string {
	trimmed := []byte(strings.Trim(string(b), " \x00"))
	encoding := charset.Detect(trimmed)
	if charset.IsWide(encoding) {
		encoding = charset.UTF8
	}

	text, _ := charset.Decode(trimmed, encoding) // the encoding is one of its own
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, text)
}

// textOrHex is for octets that some makers fill with characters, and others with numbers.
func textOrHex(b []byte) string {
	text := strings.TrimRight(string(b), " \x00")
	isControl := func(r rune) bool { return r < ' ' || r > '~' }
	if strings.ContainsFunc(text, isControl) {
		return fmt.Sprintf("% X", b)
	}
	return strings.TrimSpace(text)
}
