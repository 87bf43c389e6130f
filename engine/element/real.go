package element

import (
	"math"
	"math/big"
)

// The fields of a float64, which must hold any Ri.j.
const (
	maxFractionBits = 52
	minExponentBits = 2
	maxExponentBits = 11
)

// usualFraction is the fraction's width in the IEEE 754 format of a size, or 0 if there is none.
func usualFraction(width int) int {
	switch width {
	case 16:
		return 10
	case 32:
		return 23
	case 64:
		return 52
	}
	return 0
}

func (s slot) exponentBits() int { return s.width - s.point - 1 }

func (s slot) fitsFloat64() bool {
	fractionFits := s.point >= 1 && s.point <= maxFractionBits
	exponentFits := s.exponentBits() >= minExponentBits && s.exponentBits() <= maxExponentBits
	return fractionFits && exponentFits
}

// topExponent has all bits set. It marks infinity and NaN.
func (s slot) topExponent() uint64 { return 1<<s.exponentBits() - 1 }

func (s slot) bias() int { return int(s.topExponent() / 2) }

// decodeReal follows IEEE 754 at any width (5.5).
func (s slot) decodeReal(raw uint64) float64 {
	top := s.topExponent()
	fraction := raw & (1<<s.point - 1)
	exponent := (raw >> s.point) & top
	sign := 1.0
	if raw>>s.signBit() != 0 {
		sign = -1
	}

	switch {
	case exponent == top && fraction != 0:
		return math.NaN()
	case exponent == top:
		return math.Inf(int(sign))
	case exponent == 0: // subnormal
		exponent = 1
	default:
		fraction |= 1 << s.point // the hidden bit
	}
	return sign * math.Ldexp(float64(fraction), int(exponent)-s.bias()-s.point)
}

func (s slot) encodeReal(v float64) (*big.Int, error) {
	top := s.topExponent()
	_, e := math.Frexp(v)
	exponent := max(e-1+s.bias(), 1)
	if v == 0 {
		exponent = 1
	}

	// The hidden bit and any rounding carry run into the exponent, which is what they should do.
	scaled := math.Ldexp(math.Abs(v), s.point+s.bias()-exponent)
	significand := uint64(math.RoundToEven(scaled))
	raw := uint64(exponent-1)<<s.point + significand
	if exponent >= int(top) || raw>>s.point >= top {
		return nil, errRange
	}

	if math.Signbit(v) {
		raw |= 1 << s.signBit()
	}
	return new(big.Int).SetUint64(raw), nil
}
