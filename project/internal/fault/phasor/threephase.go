package phasor

import (
	"math"
	"math/cmplx"
)

// Set is the phasors of L1, L2 and L3.
type Set [3]complex128

// Components are the symmetrical components of a Set.
type Components struct{ Positive, Negative, Zero complex128 }

// Known reports whether all three were measured.
func (s Set) Known() bool { return Known(s.Residual()) }

// Residual is the sum of the phases, which is three times the zero sequence.
func (s Set) Residual() complex128 { return s[0] + s[1] + s[2] }

// Components resolves the phases into three balanced sets, whose sum they are.
func (s Set) Components() Components {
	a := cmplx.Rect(1, 2*math.Pi/3)
	return Components{
		Positive: (s[0] + a*s[1] + a*a*s[2]) / 3,
		Negative: (s[0] + a*a*s[1] + a*s[2]) / 3,
		Zero:     s.Residual() / 3,
	}
}

// Unbalance is the smaller of the positive and negative sequences as a part of the larger, whichever way the phases turn.
func (s Set) Unbalance() float64 {
	c := s.Components()
	positive := cmplx.Abs(c.Positive)
	negative := cmplx.Abs(c.Negative)
	return min(positive, negative) / max(positive, negative)
}

// EarthLoop is the positive-sequence impedance up to a fault from one phase to earth:
// V / (I + k × residual), where k is (Z0 − Z1) / 3 Z1. It follows from V = Z1 × I + (Z0 − Z1) × I0, with residual = 3 I0.
func EarthLoop(voltage, current, residual, earthFactor complex128) complex128 {
	return voltage / (current + earthFactor*residual)
}

// PhaseLoop is that up to a fault between two phases: (V1 − V2) / (I1 − I2), in which the zero sequence cancels.
func PhaseLoop(voltages, currents Set, one, other int) complex128 {
	return (voltages[one] - voltages[other]) / (currents[one] - currents[other])
}
