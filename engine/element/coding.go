package element

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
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
func (s *slot) setCoding(dataType, code string, hasPoint bool) string {
	s.coding = map[string]coding{"I": signed, "UF": unsignedFixed, "F": signedFixed, "R": floating, "OS": octetString}[dataType]
	bcd := strings.Contains(code, "BCD")
	switch {
	case s.width < 1:
		return "a field has at least one bit"
	case hasPoint && s.coding != unsignedFixed && s.coding != signedFixed && s.coding != floating:
		return "only UF, F and R take a second number"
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
			s.point = map[int]int{16: 10, 32: 23, 64: 52}[s.width]
		}
		if e := s.width - s.point - 1; s.point < 1 || s.point > 52 || e < 2 || e > 11 {
			return "write Ri.j with a fraction j of 1 to 52 bits, leaving 2 to 11 for the exponent"
		}
	}
	return ""
}

func pow2(n int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(n)) }

// weight is the exponent of the lowest bit of a fixed-point number (5.3, 5.4).
func (s slot) weight() int {
	if s.coding == signedFixed {
		return s.point - s.width + 1
	}
	return s.point - s.width
}

func (s slot) decode(raw *big.Int) Field {
	if (s.coding == signed || s.coding == signedFixed) && raw.Bit(s.width-1) == 1 {
		raw.Sub(raw, pow2(s.width))
	}
	switch s.coding {
	case unsignedFixed, signedFixed:
		v, _ := raw.Float64()
		return Field{Number: math.Ldexp(v, s.weight())}
	case floating:
		return Field{Number: s.decodeReal(raw.Uint64())}
	case oneOfEight:
		if raw.Sign() == 0 || raw.BitLen() != int(raw.TrailingZeroBits())+1 {
			return textField("invalid code 0x" + raw.Text(16))
		}
		return Field{Number: float64(raw.BitLen())}
	case octetString:
		return textField(hex.EncodeToString(lowFirst(raw, s.width/8)))
	case asciiString:
		return textField(strings.ToValidUTF8(strings.TrimRight(string(lowFirst(raw, s.width/8)), "\x00"), "?"))
	case timeTag:
		return textField(ParseTime(lowFirst(raw, s.width/8)).String())
	case unsignedBCD, signedBCD:
		digits := raw.Text(16)
		if s.coding == signedBCD && raw.Bit(s.width-1) == 1 {
			digits = "-" + raw.SetBit(raw, s.width-1, 0).Text(16)
		}
		if _, ok := raw.SetString(digits, 10); !ok {
			return textField("invalid BCD " + digits)
		}
	}
	v, accuracy := raw.Float64()
	if accuracy != big.Exact {
		return textField(raw.String())
	}
	return Field{Number: v}
}

func textField(text string) Field { return Field{Text: text, IsText: true} }

// decodeReal follows IEEE 754 at any width (5.5).
func (s slot) decodeReal(raw uint64) float64 {
	top := uint64(1)<<(s.width-s.point-1) - 1
	fraction, exponent := raw&(1<<s.point-1), raw>>s.point&top
	sign := 1 - 2*float64(raw>>(s.width-1))
	switch {
	case exponent == top && fraction != 0:
		return math.NaN()
	case exponent == top:
		return math.Inf(int(sign))
	case exponent > 0:
		fraction |= 1 << s.point
	}
	return sign * math.Ldexp(float64(fraction), int(max(exponent, 1))-int(top/2)-s.point)
}

func (s slot) encodeReal(v float64) (*big.Int, error) {
	top := uint64(1)<<(s.width-s.point-1) - 1
	_, e := math.Frexp(v)
	exponent := max(e-1+int(top/2), 1)
	if v == 0 {
		exponent = 1
	}
	// A rounding carry runs into the exponent, which is what it should do.
	raw := uint64(exponent-1)<<s.point + uint64(math.RoundToEven(math.Ldexp(math.Abs(v), s.point+int(top/2)-exponent)))
	if exponent >= int(top) || raw>>s.point >= top {
		return nil, errRange
	}
	if math.Signbit(v) {
		raw |= 1 << (s.width - 1)
	}
	return new(big.Int).SetUint64(raw), nil
}

var errRange = errors.New("is outside the field's range")

func (s slot) encode(text string) (*big.Int, error) {
	raw, err := s.parse(text)
	if err != nil {
		return nil, err
	}
	limit := pow2(s.width)
	if s.coding == signed || s.coding == signedFixed {
		if half := pow2(s.width - 1); raw.Cmp(half) >= 0 || raw.Cmp(half.Neg(half)) < 0 {
			return nil, errRange
		}
		raw.Mod(raw, limit)
	}
	if raw.Sign() < 0 || raw.Cmp(limit) >= 0 {
		return nil, errRange
	}
	return raw, nil
}

func (s slot) parse(text string) (*big.Int, error) {
	switch s.coding {
	case asciiString:
		return fromLowFirst([]byte(text)), nil
	case octetString:
		b, err := hex.DecodeString(text)
		if err != nil {
			return nil, errors.New("is not a string of hex digit pairs")
		}
		return fromLowFirst(b), nil
	case unsignedFixed, signedFixed, floating:
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, errors.New("is not a number")
		}
		if s.coding == floating {
			return s.encodeReal(v)
		}
		if raw, _ := big.NewFloat(math.Round(math.Ldexp(v, -s.weight()))).Int(nil); raw != nil {
			return raw, nil
		}
		return nil, errRange
	}
	digits, base := text, 10
	if rest, ok := strings.CutPrefix(strings.ToLower(text), "0x"); ok {
		digits, base = rest, 16
	}
	raw, ok := new(big.Int).SetString(digits, base)
	switch {
	case !ok:
		return nil, errors.New("is not a whole number")
	case s.coding == oneOfEight && (raw.Sign() < 1 || raw.Cmp(big.NewInt(int64(s.width))) > 0):
		return nil, fmt.Errorf("is outside 1 to %d", s.width)
	case s.coding == oneOfEight:
		return pow2(int(raw.Int64()) - 1), nil
	case s.coding == unsignedBCD || s.coding == signedBCD:
		raw.SetString(raw.String(), 16)
	}
	if s.coding == signedBCD {
		negative := raw.Sign() < 0
		if raw.Abs(raw).BitLen() >= s.width {
			return nil, errRange
		}
		if negative {
			raw.SetBit(raw, s.width-1, 1)
		}
	}
	return raw, nil
}
