package asdu

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"probe101/engine/element"
	"probe101/engine/message"
)

// IEC 103 numbers its types, causes and points in its own way. Here each has a range of its own,
// so that a value says by itself whose it is. It is printed with the number that it has on the wire.

// firstOfRelay is added to the number of a relay's type or cause.
const firstOfRelay = 256

// The types of a protection relay that hold points or list records (103, 7.3).
const (
	RelayEvent     Type = firstOfRelay + 1
	FaultEvent     Type = firstOfRelay + 2
	MeasurandsI    Type = firstOfRelay + 3
	FaultLocation  Type = firstOfRelay + 4
	MeasurandsII   Type = firstOfRelay + 9
	GeneralCommand Type = firstOfRelay + 20
	RecordList     Type = firstOfRelay + 23
)

const (
	firstPrivateOfRelay Type = firstOfRelay + 32
	measurandStep            = 1.0 / 4096
)

// RelayType returns the type that has this number in a relay's ASDU.
func RelayType(number uint8) Type { return firstOfRelay + Type(number) }

// RelayCause returns the cause that has this number in a relay's ASDU.
func RelayCause(number uint8) Cause { return firstOfRelay + Cause(number) }

// IsOfRelay reports a type of IEC 103.
func (t Type) IsOfRelay() bool { return t >= firstOfRelay }

// Format implements fmt.Formatter, so that %d gives the number on the wire.
func (t Type) Format(f fmt.State, verb rune) { formatNumbered(f, verb, uint8(t), t) }

// Format implements fmt.Formatter, so that %d gives the number on the wire.
func (c Cause) Format(f fmt.State, verb rune) { formatNumbered(f, verb, uint8(c), c) }

func formatNumbered(f fmt.State, verb rune, number uint8, words fmt.Stringer) {
	if verb == 's' || verb == 'q' || verb == 'v' {
		_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), words.String())
		return
	}
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), number)
}

// These elements give a point its range and its words. A relay's codec reads and writes their octets.
var (
	dpi  = status("Double point (DPI)", 3, 0, diq.value)
	cp32 = timeTag("Time (CP32Time2a)", element.CP32)
	mea  = &part{
		keys:    keyValue | keyQuality,
		values:  Range{Min: -1, Max: 1 - measurandStep, Step: measurandStep},
		quality: element.Overflow | element.Invalid,
		value:   shortNumber,
	}
	relayCount = &part{keys: keyValue, values: wholeNumbers(-1<<28, 1<<28), value: wholeNumber}
)

// relayTable has the causes with which readings and exchanges know each type, and not those of the wire.
var relayTable = [256]*spec{
	1:   {"ASDU 1", "Event", DoublePoint, one, cSpont | cReturn | 1<<Interrogated, parts{dpi, cp32}},
	2:   {"ASDU 2", "Event in a fault", DoublePoint, one, cSpont | cReturn | 1<<Interrogated, parts{dpi, cp32}},
	3:   {"ASDU 3", "Measurands I", Normalized, list, cCyclic, parts{mea}},
	4:   {"ASDU 4", "Fault location", Float, one, cSpont, parts{r32, cp32}},
	5:   relayFunction(5, "Identification"),
	6:   relayFunction(6, "Clock synchronization"),
	7:   relayFunction(7, "Interrogation"),
	8:   relayFunction(8, "End of interrogation"),
	9:   {"ASDU 9", "Measurands II", Normalized, list, cCyclic, parts{mea}},
	10:  relayFunction(10, "Generic data"),
	11:  relayFunction(11, "Generic identification"),
	20:  {"ASDU 20", "General command", DoubleCommand, one, cActivate, parts{dco}},
	21:  relayFunction(21, "Generic command"),
	23:  relayFunction(23, "List of records"),
	24:  relayFunction(24, "Order for a record"),
	25:  relayFunction(25, "Acknowledgement of a record"),
	26:  relayFunction(26, "Record ready"),
	27:  relayFunction(27, "Channel ready"),
	28:  relayFunction(28, "Tags ready"),
	29:  relayFunction(29, "Tags"),
	30:  relayFunction(30, "Samples"),
	31:  relayFunction(31, "End of transmission"),
	45:  relayFunction(45, "Private single command"),
	46:  relayFunction(46, "Private double command"),
	205: {"ASDU 205", "Private counter", Counter, one, cSpont, parts{relayCount, cp32}},
}

// relayFunction is a type that holds no point.
func relayFunction(number uint8, title message.Text) *spec {
	return &spec{mnemonic: fmt.Sprint("ASDU ", number), title: title, base: RelayType(number)}
}

var relayCauseNames = [math.MaxUint8 + 1]message.Text{
	1:  "spontaneous",
	2:  "cyclic",
	3:  "reset of the frame count",
	4:  "reset of the communication unit",
	5:  "start or restart",
	6:  "power on",
	7:  "test mode",
	8:  "clock setting",
	9:  "interrogation",
	10: "end of interrogation",
	11: "local operation",
	12: "remote operation",
	20: "command",
	21: "command refused",
	31: "disturbance data",
	40: "generic write",
	41: "generic write refused",
	42: "generic read",
	43: "generic read, invalid data",
	44: "generic write confirmation",
}

// relayPoint marks an address that holds FUN, INF and the position of a measurand, an octet each.
const relayPoint IOA = 1 << 24

// RelayAddress returns the address of a relay's point. The position counts a measurand from 1, and is 0 for any other point.
func RelayAddress(function, information, position uint8) IOA {
	return relayPoint | IOA(function)<<16 | IOA(information)<<8 | IOA(position)
}

// IsOfRelay reports an address of IEC 103.
func (a IOA) IsOfRelay() bool { return a&relayPoint != 0 }

// RelayParts undoes RelayAddress.
func (a IOA) RelayParts() (function, information, position uint8) {
	return uint8(a >> 16), uint8(a >> 8), uint8(a)
}

func (a IOA) relayText() string {
	function, information, position := a.RelayParts()
	if position == 0 {
		return fmt.Sprintf("%d/%d", function, information)
	}
	return fmt.Sprintf("%d/%d/%d", function, information, position)
}

// ParseRelayAddress reads FUN/INF, or FUN/INF/N for a measurand. The numbers are decimal.
func ParseRelayAddress(text string) (IOA, error) {
	wrong := message.Errorf("%q is no point of a relay: write FUN/INF as in 160/68, or for a measurand FUN/INF/N as in 160/148/1", text)
	words := strings.Split(text, "/")
	if len(words) < 2 || len(words) > 3 {
		return 0, wrong
	}

	var numbers [3]uint8
	for i, word := range words {
		n, err := strconv.ParseUint(strings.TrimSpace(word), 10, 8)
		if err != nil {
			return 0, wrong
		}
		numbers[i] = uint8(n)
	}
	if len(words) == 3 && numbers[2] == 0 {
		return 0, wrong
	}
	return RelayAddress(numbers[0], numbers[1], numbers[2]), nil
}

// Format implements fmt.Formatter, so that a relay's address reads FUN/INF.
func (a IOA) Format(f fmt.State, verb rune) {
	if a.IsOfRelay() {
		_, _ = fmt.Fprintf(f, fmt.FormatString(f, 's'), a.relayText())
		return
	}
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), uint32(a))
}

// MarshalJSON gives a number, or for a relay's point its text.
func (a IOA) MarshalJSON() ([]byte, error) {
	if a.IsOfRelay() {
		return json.Marshal(a.relayText())
	}
	return strconv.AppendUint(nil, uint64(a), 10), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (a *IOA) UnmarshalJSON(data []byte) (err error) {
	text, isText := strings.CutPrefix(string(data), `"`)
	if !isText {
		return json.Unmarshal(data, (*uint32)(a))
	}
	*a, err = ParseRelayAddress(strings.TrimSuffix(text, `"`))
	return err
}
