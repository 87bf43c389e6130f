package element

import (
	"math/big"
	"strings"

	"probe101/engine/message"
)

// coding is one of the data types of IEC 60870-5-4 clause 5.
type coding uint8

const (
	unsigned coding = iota
	signed
	unsignedBCD
	signedBCD
	unsignedFixed
	signedFixed
	floating
	oneOfEight
	octetString
	asciiString
	timeTag
)

// slot is one value of a layout.
type slot struct {
	name       string
	coding     coding
	bit, width int
	point      int // j of UFi.j, Fi.j and Ri.j
	column     int
}

// setCoding returns the reason if the declaration is impossible.
func (s *slot) setCoding(dataType, code string, hasPoint bool) message.Text {
	s.coding = plainCoding(dataType)
	takesPoint := s.isFixed() || s.coding == floating
	if s.width < 1 {
		return "a field has at least one bit"
	}
	if hasPoint && !takesPoint {
		return "only UF, F and R take a second number"
	}

	bcd := strings.Contains(code, "BCD")
	switch {
	case bcd && dataType == "UI":
		s.coding = unsignedBCD
	case bcd && dataType == "I" && s.width > 1:
		s.coding = signedBCD
	case bcd:
		return "only UI and I can be BCD"
	case dataType == "UI" && strings.Contains(code, "1-OF-"):
		s.coding = oneOfEight
	case dataType == "OS" && s.width%8 != 0:
		return "the size of an octet string is in bits, and a multiple of 8"
	case dataType == "OS" && strings.Contains(code, "ASCII"):
		s.coding = asciiString
	case dataType == "R":
		if !hasPoint {
			s.point = usualFraction(s.width)
		}
		if !s.fitsFloat64() {
			return "write Ri.j with a fraction j of 1 to 52 bits, leaving 2 to 11 for the exponent"
		}
	}
	return ""
}

// plainCoding is that of a data type with no code behind it.
func plainCoding(dataType string) coding {
	switch dataType {
	case "I":
		return signed
	case "UF":
		return unsignedFixed
	case "F":
		return signedFixed
	case "R":
		return floating
	case "OS":
		return octetString
	}
	return unsigned
}

func (s slot) isFixed() bool { return s.coding == unsignedFixed || s.coding == signedFixed }

func (s slot) isTwosComplement() bool { return s.coding == signed || s.coding == signedFixed }

func (s slot) signBit() int { return s.width - 1 }

func (s slot) overlaps(other slot) bool {
	return s.bit < other.bit+other.width && other.bit < s.bit+s.width
}

// octets gives the octets that hold the slot.
func (s slot) octets() (offset, size int) {
	offset = s.bit / 8
	end := wholeOctets(s.bit+s.width) / 8
	return offset, end - offset
}

// wholeOctets rounds a number of bits up to a multiple of 8.
func wholeOctets(bits int) int { return (bits + 7) &^ 7 }

// weight is the exponent of the lowest bit of a fixed-point number (5.3, 5.4).
func (s slot) weight() int {
	if s.coding == signedFixed {
		return s.point - s.width + 1
	}
	return s.point - s.width
}

func pow2(n int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(n)) }
