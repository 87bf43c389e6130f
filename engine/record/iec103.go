package record

import (
	"cmp"
	"encoding/binary"
	"fmt"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// The ASDUs of IEC 60870-5-103 that a disturbance file holds (7.4.11.2.4).
const (
	typeList    = 23
	typeEnd     = 31
	typeRecord  = 26
	typeChannel = 27
	typeTags    = 29
	typeSamples = 30
)

// The header of each. All offsets below count from its end.
const (
	structureAt = 1
	countMask   = 0x7F
	functionAt  = 4
	header103   = 6
)

// The parameters of a record.
const (
	faultAt        = 2
	sampleCountAt  = 7
	intervalAt     = 9
	millisecondsAt = 11
	minuteAt       = 13
	hourAt         = 14
	recordSize     = 15

	minuteMask = 0x3F
	hourMask   = 0x1F
)

// The record's entry in a relay's list, and the end of a part of its upload. They follow a record that a relay has sent by itself.
const (
	listedTimeAt = 3
	listedSize   = 10

	orderAt     = 0
	endSize     = 5
	tagsAborted = 40
)

// The parameters of a channel.
const (
	accAt       = 4 // the channel's number, also in its samples
	primaryAt   = 5
	secondaryAt = 9
	rfaAt       = 13
	channelSize = 17
)

// The tags that change at one sample. Each is a function type, an information number and a state.
const (
	tagCountAt  = 2
	tagSampleAt = 3
	tagsAt      = 5
	tagSize     = 3

	tagStateMask = 3
	tagOff       = 1
	tagOn        = 2
)

// A run of samples.
const (
	runLengthAt = 5
	runStartAt  = 6
	runAt       = 8
	sampleSize  = 2
)

const overcurrentFunction = 160

var le = binary.LittleEndian

// channelNames are those of the channels from number 1.
var channelNames = [...]struct{ name, phase, unit string }{
	{"IL1", "A", "A"},
	{"IL2", "B", "A"},
	{"IL3", "C", "A"},
	{"IN", "N", "A"},
	{"VL1E", "A", "V"},
	{"VL2E", "B", "V"},
	{"VL3E", "C", "V"},
	{"VEN", "N", "V"},
}

var functionNames = map[byte]string{
	128:                 "distance protection",
	overcurrentFunction: "overcurrent protection",
	176:                 "transformer differential",
	192:                 "line differential",
}

// tag identifies a status signal.
type tag struct {
	function, information byte
}

// The names of a tag and of a channel that the standard does not know.
const (
	numberedTag     = "FUN %d INF %d"
	numberedChannel = "Channel %d"
)

func (t tag) name() string {
	var noList *point.List
	signal := noList.Describe(0, asdu.RelayAddress(t.function, t.information, 0), asdu.RelayEvent)
	return cmp.Or(signal.Name, fmt.Sprintf(numberedTag, t.function, t.information))
}

// startsAsDisturbance reports an ASDU with the parameters of one record.
func startsAsDisturbance(data []byte) bool {
	return len(data) > 2 && data[0] == typeRecord && data[1]&countMask == 1
}

// length103 is the length of the ASDU at the head of b, or 0 for an unknown type.
// It may exceed len(b).
func length103(b []byte) int {
	count := func(at int) int {
		if header103+at >= len(b) {
			return 0
		}
		return int(b[header103+at])
	}

	switch b[0] {
	case typeRecord:
		return header103 + recordSize
	case typeList:
		return header103 + listedSize*(count(structureAt-header103)&countMask)
	case typeEnd:
		return header103 + endSize
	case typeChannel:
		return header103 + channelSize
	case typeTags:
		return header103 + tagsAt + tagSize*count(tagCountAt)
	case typeSamples:
		return header103 + runAt + sampleSize*count(runLengthAt)
	}
	return 0
}
