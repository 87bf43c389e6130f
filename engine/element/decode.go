package element

import (
	"encoding/hex"
	"math"
	"math/big"
	"strings"
)

// decode reads the slot's bits, and may change raw.
func (s slot) decode(raw *big.Int) Field {
	if s.isTwosComplement() && raw.Bit(s.signBit()) == 1 {
		raw.Sub(raw, pow2(s.width))
	}

	switch s.coding {
	case unsignedFixed, signedFixed:
		v, _ := raw.Float64()
		return Field{Number: math.Ldexp(v, s.weight())}
	case floating:
		return Field{Number: s.decodeReal(raw.Uint64())}
	case oneOfEight:
		return decodeOneOf(raw)
	case octetString:
		return textField(hex.EncodeToString(lowFirst(raw, s.width/8)))
	case asciiString:
		return decodeASCII(lowFirst(raw, s.width/8))
	case timeTag:
		tag := ParseTime(lowFirst(raw, s.width/8))
		return textField(tag.String())
	case unsignedBCD, signedBCD:
		return s.decodeBCD(raw)
	}
	return wholeField(raw)
}

// decodeOneOf gives the position of the only bit that is set.
func decodeOneOf(raw *big.Int) Field {
	lowest := int(raw.TrailingZeroBits()) + 1
	highest := raw.BitLen()
	if raw.Sign() == 0 || lowest != highest {
		return textField("invalid code 0x" + raw.Text(16))
	}
	return Field{Number: float64(highest)}
}

func decodeASCII(b []byte) Field {
	text := strings.TrimRight(string(b), "\x00")
	return textField(strings.ToValidUTF8(text, "?"))
}

// decodeBCD reads the hex digits as decimal ones.
func (s slot) decodeBCD(raw *big.Int) Field {
	var sign string
	if s.coding == signedBCD && raw.Bit(s.signBit()) == 1 {
		sign = "-"
		raw.SetBit(raw, s.signBit(), 0)
	}

	digits := sign + raw.Text(16)
	if _, ok := raw.SetString(digits, 10); !ok {
		return textField("invalid BCD " + digits)
	}
	return wholeField(raw)
}

// wholeField is a number, or its digits if a float64 cannot hold it.
func wholeField(n *big.Int) Field {
	v, accuracy := n.Float64()
	if accuracy != big.Exact {
		return textField(n.String())
	}
	return Field{Number: v}
}

func textField(text string) Field { return Field{Text: text, IsText: true} }
