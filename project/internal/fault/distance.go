package fault

import (
	"math"
	"math/cmplx"

	"probe101/engine/message"
	"probe101/project/internal/fault/phasor"
)

// Line is what the distance to a fault is worked out from.
type Line struct {
	Reactance   float64 `json:"reactance"`    // of the positive sequence, in primary ohms per km; 0 is not given
	EarthFactor float64 `json:"earth_factor"` // the size of (Z0 − Z1) / 3 Z1
	EarthAngle  float64 `json:"earth_angle"`  // its angle, in degrees
}

// Validate refuses what no line has.
func (l Line) Validate() error {
	switch {
	case !(l.Reactance >= 0.001 && l.Reactance <= 10):
		return message.Errorf("give a reactance from 0.001 to 10 ohms per km: an overhead line has about 0.4, and a cable 0.1")
	case !(l.EarthFactor >= 0 && l.EarthFactor <= 10):
		return message.Errorf("give an earth factor from 0 to 10: an overhead line has about 0.7")
	case !(math.Abs(l.EarthAngle) <= 180):
		return message.Errorf("give the earth factor's angle from -180 to 180 degrees")
	}
	return nil
}

// Distance estimates the kilometres to the fault by the reactance method: the reactance
// of the faulted loop over that of the line, so that a resistance at the fault drops out.
func (a *Analysis) Distance(line Line) (Measured, error) {
	if a.Verdict != Faulted {
		return unmeasured, message.Errorf("the record shows no fault")
	}
	return a.Event.Distance(line)
}

// Distance is that of one fault.
func (e Event) Distance(line Line) (Measured, error) {
	const behind = "the fault lies behind this bay, or the currents' polarity is reversed"
	switch {
	case e.Direction == Reverse:
		return unmeasured, message.Errorf(behind)
	case !(line.Reactance > 0):
		return unmeasured, message.Errorf("the line's reactance is not given")
	case !e.Current.Known() || e.Clipped || e.saturated:
		return unmeasured, message.Errorf("the fault current could not be measured")
	case e.currents == phasor.Set{}:
		return unmeasured, message.Errorf("an earth fault in an unearthed network draws too little current")
	}

	reactance := imag(e.loop(line))
	switch {
	case !known(reactance):
		return unmeasured, message.Errorf("it needs the currents and the voltages of the faulted phases")
	case reactance < 0:
		return unmeasured, message.Errorf(behind)
	}
	return Measured{Value: reactance / line.Reactance, Window: e.Current.Window}, nil
}

// loop is the impedance up to the fault. Between phases it needs no earth factor, so that loop is used where there is one.
func (e Event) loop(line Line) complex128 {
	switch {
	case len(e.Phases) >= 2:
		return phasor.PhaseLoop(e.voltages, e.currents, int(e.Phases[0]), int(e.Phases[1]))
	case len(e.Phases) == 1 && e.Earth == ToEarth:
		factor := cmplx.Rect(line.EarthFactor, line.EarthAngle*math.Pi/180)
		return phasor.EarthLoop(e.voltages[e.Phases[0]], e.currents[e.Phases[0]], e.residual, factor)
	}
	return cmplx.NaN()
}

func distanceText(km float64) message.Text {
	if km >= 9.95 {
		return message.New("about %.0f km (estimate)", km)
	}
	return message.New("about %.1f km (estimate)", km)
}
