package element

import (
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"strings"

	"probe101/engine/message"
)

var errRange = message.Errorf("is outside the field's range")

// encode gives the slot's bits for a value as it was typed.
func (s slot) encode(text string) (*big.Int, error) {
	raw, err := s.parse(text)
	if err != nil {
		return nil, err
	}

	limit := pow2(s.width)
	if s.isTwosComplement() {
		half := pow2(s.signBit())
		least := new(big.Int).Neg(half)
		if raw.Cmp(least) < 0 || raw.Cmp(half) >= 0 {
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
		return parseOctets(text)
	case unsignedFixed, signedFixed, floating:
		return s.parseFraction(text)
	}

	n, ok := parseWhole(text)
	if !ok {
		return nil, message.Errorf("is not a whole number")
	}
	switch s.coding {
	case oneOfEight:
		return s.encodeOneOf(n)
	case unsignedBCD, signedBCD:
		return s.encodeBCD(n)
	}
	return n, nil
}

func parseOctets(text string) (*big.Int, error) {
	b, err := hex.DecodeString(text)
	if err != nil {
		return nil, message.Errorf("is not a string of hex digit pairs")
	}
	return fromLowFirst(b), nil
}

func parseWhole(text string) (*big.Int, bool) {
	if digits, ok := strings.CutPrefix(strings.ToLower(text), "0x"); ok {
		return new(big.Int).SetString(digits, 16)
	}
	return new(big.Int).SetString(text, 10)
}

func (s slot) parseFraction(text string) (*big.Int, error) {
	const thousands = 3 // after a comma, so many digits could be read in two ways
	if whole, fraction, hasComma := strings.Cut(text, ","); hasComma && len(fraction) != thousands {
		text = whole + "." + fraction
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return nil, message.Errorf("is not a number")
	}
	if s.coding == floating {
		return s.encodeReal(v)
	}

	steps := math.Round(math.Ldexp(v, -s.weight()))
	raw, _ := big.NewFloat(steps).Int(nil)
	if raw == nil { // infinite
		return nil, errRange
	}
	return raw, nil
}

func (s slot) encodeOneOf(position *big.Int) (*big.Int, error) {
	last := big.NewInt(int64(s.width))
	if position.Sign() < 1 || position.Cmp(last) > 0 {
		return nil, message.Errorf("is outside 1 to %d", s.width)
	}
	return pow2(int(position.Int64()) - 1), nil
}

// encodeBCD reads the decimal digits as hex ones.
func (s slot) encodeBCD(n *big.Int) (*big.Int, error) {
	n.SetString(n.String(), 16)
	if s.coding == unsignedBCD {
		return n, nil
	}

	negative := n.Sign() < 0
	n.Abs(n)
	if n.BitLen() >= s.width {
		return nil, errRange
	}
	if negative {
		n.SetBit(n, s.signBit(), 1)
	}
	return n, nil
}
