package fault

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"time"

	"probe101/engine/record"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

const (
	phaseVolts   = 63_500.0
	ohmsPerKM    = 0.4
	currentRatio = 400.0
	voltageRatio = 1100.0
	early        = 1e-6 // puts a change at a round time before the sample of that time
)

var turn = cmplx.Rect(1, 2*math.Pi/3)

func degrees(size, angle float64) complex128 { return cmplx.Rect(size, angle*math.Pi/180) }

func between(r *rand.Rand, low, high float64) float64 { return low + (high-low)*r.Float64() }

// kind is one of the ten kinds of fault.
type kind struct {
	phases []bay.Phase
	earth  Earth
	// special is the phase that differs from the two others.
	special bay.Phase
}

var kinds = []kind{
	{[]bay.Phase{bay.L1}, ToEarth, bay.L1},
	{[]bay.Phase{bay.L2}, ToEarth, bay.L2},
	{[]bay.Phase{bay.L3}, ToEarth, bay.L3},
	{[]bay.Phase{bay.L2, bay.L3}, NoEarth, bay.L1},
	{[]bay.Phase{bay.L1, bay.L3}, NoEarth, bay.L2},
	{[]bay.Phase{bay.L1, bay.L2}, NoEarth, bay.L3},
	{[]bay.Phase{bay.L2, bay.L3}, ToEarth, bay.L1},
	{[]bay.Phase{bay.L1, bay.L3}, ToEarth, bay.L2},
	{[]bay.Phase{bay.L1, bay.L2}, ToEarth, bay.L3},
	{bay.Phases, NoEarth, bay.L1},
}

// network is a source, and a line up to a fault.
type network struct {
	source, sourceZero complex128
	km                 float64
	resistance         float64 // at the fault
	load               complex128
}

var (
	linePerKM   = complex(0.1, ohmsPerKM)
	earthFactor = degrees(0.7, -5)
	usual       = network{source: degrees(8, 85), sourceZero: degrees(10, 85), km: 20, load: degrees(200, -20)}
	usualLine   = Line{Reactance: ohmsPerKM, EarthFactor: 0.7, EarthAngle: -5}
)

// stage is what flows from a time on.
type stage struct {
	from               float64
	currents, voltages phasor.Set
	breaks             bool // each current changes at its next zero, as in a breaker
}

func balanced(p complex128) phasor.Set { return phasor.Set{p, p * turn * turn, p * turn} }

func (n network) healthy(from float64) stage {
	return stage{from: from, currents: balanced(n.load), voltages: balanced(phaseVolts)}
}

func opened(from float64) stage {
	return stage{from: from, voltages: balanced(phaseVolts), breaks: true}
}

// faulted joins the sequence networks as each kind of fault does, and adds the result to the load.
func (n network) faulted(from float64, k kind) stage {
	line := linePerKM * complex(n.km, 0)
	lineZero := line * (1 + 3*earthFactor)
	r := complex(n.resistance, 0)
	z1 := n.source + line + r
	z0 := n.sourceZero + lineZero + r
	driving := balanced(phaseVolts - line*n.load)[k.special]

	var i1, i2, i0 complex128
	switch {
	case len(k.phases) == 1:
		i1 = driving / (2*z1 + z0)
		i2, i0 = i1, i1
	case len(k.phases) == 3:
		i1 = driving / z1
	case k.earth == NoEarth:
		i1 = driving / (2 * z1)
		i2 = -i1
	default:
		i1 = driving / (z1 + z1*z0/(z1+z0))
		i2 = -i1 * z0 / (z1 + z0)
		i0 = -i1 - i2
	}

	s := n.healthy(from)
	for step := range 3 {
		phase := (int(k.special) + step) % 3
		lag := balanced(1)[step]
		positiveAndNegative := i1*lag + i2/lag
		s.currents[phase] += positiveAndNegative + i0
		s.voltages[phase] -= n.source*positiveAndNegative + n.sourceZero*i0
	}
	return s
}

// recorder turns stages into samples.
type recorder struct {
	nominal, frequency float64
	rate, lateRate     float64 // the second from half the length on
	length             float64
	decay              float64 // the offset's time constant
	harmonics, noise   float64 // as parts of each wave
	secondary, kilo    bool
	random             *rand.Rand
}

var plainRecorder = recorder{nominal: 50, frequency: 50, rate: 2000, lateRate: 2000, length: 0.6, decay: 0.04}

func (r recorder) wave(p complex128, t float64) float64 {
	angle := 2*math.Pi*r.frequency*t + cmplx.Phase(p)
	distortion := 0.3*math.Cos(2*angle+1) + 0.6*math.Cos(3*angle) + math.Cos(5*angle+2) + 0.6*math.Cos(7*angle)
	return math.Sqrt2 * cmplx.Abs(p) * (math.Cos(angle) + r.harmonics*distortion)
}

// current cannot jump: the difference at each change decays.
func (r recorder) current(times []float64, stages []stage, phase bay.Phase) []float64 {
	values := make([]float64, len(times))
	now := 0
	var offset, since float64
	value := func(t float64) float64 {
		return r.wave(stages[now].currents[phase], t) + offset*math.Exp((since-t)/r.decay)
	}
	for i, t := range times {
		isDue := now+1 < len(stages) && t >= stages[now+1].from-early
		switch {
		case isDue && !stages[now+1].breaks:
			from := stages[now+1].from - early
			offset = value(from) - r.wave(stages[now+1].currents[phase], from)
			since = from
			now++
		case isDue && value(t)*value(times[i-1]) <= 0:
			offset = 0
			now++
		}
		values[i] = value(t)
	}
	return values
}

func (r recorder) voltage(times []float64, stages []stage, phase bay.Phase) []float64 {
	values := make([]float64, len(times))
	now := 0
	for i, t := range times {
		if now+1 < len(stages) && t >= stages[now+1].from-early {
			now++
		}
		values[i] = r.wave(stages[now].voltages[phase], t)
	}
	return values
}

func (r recorder) channel(name, unit string, values []float64, ratio, size float64) record.Channel {
	c := record.Channel{Name: name, Unit: unit, Counts: values, A: 1, Primary: ratio, Secondary: 1, IsPrimary: !r.secondary}
	if unit == "V" {
		c.Primary *= 100
		c.Secondary = 100
	}
	if r.secondary {
		c.A /= ratio
	}
	if r.kilo {
		c.Unit = "k" + unit
		c.A /= 1000
	}
	for i := range values {
		if r.noise > 0 {
			values[i] += r.noise * size * r.random.NormFloat64()
		}
	}
	return c
}

// record holds IL1, IL2, IL3, IN, UL1, UL2 and UL3. Its trigger is at its start.
func (r recorder) record(stages ...stage) *record.Waveform {
	start := time.Date(2026, 3, 14, 9, 0, 0, 0, time.UTC)
	w := &record.Waveform{Start: start, Trigger: start, Frequency: r.nominal}
	for t := 0.0; t < r.length; {
		w.Times = append(w.Times, t)
		if t < r.length/2 {
			t += 1 / r.rate
		} else {
			t += 1 / r.lateRate
		}
	}

	neutral := make([]float64, len(w.Times))
	for _, phase := range bay.Phases {
		values := r.current(w.Times, stages, phase)
		for i, v := range values {
			neutral[i] += v
		}
		w.Analog = append(w.Analog, r.channel("I"+phase.String(), "A", values, currentRatio, currentRatio))
	}
	w.Analog = append(w.Analog, r.channel("IN", "A", neutral, currentRatio, currentRatio))
	for _, phase := range bay.Phases {
		w.Analog = append(w.Analog, r.channel("U"+phase.String(), "V", r.voltage(w.Times, stages, phase), voltageRatio, phaseVolts))
	}
	return w
}

func randomRecorder(r *rand.Rand) recorder {
	rates := []float64{1000, 1000, 1111, 1200, 1920, 2500, 4000, 4800, 9973}
	nominal := []float64{50, 60}[r.IntN(2)]
	rec := recorder{
		nominal:   nominal,
		frequency: nominal + between(r, -1, 1),
		rate:      rates[r.IntN(len(rates))],
		length:    between(r, 0.45, 0.6),
		decay:     between(r, 0.01, 0.08),
		harmonics: between(r, 0, 0.05),
		noise:     between(r, 0, 0.01),
		secondary: r.IntN(2) == 0,
		kilo:      r.IntN(2) == 0,
		random:    r,
	}
	rec.lateRate = rec.rate
	if r.IntN(3) == 0 {
		rec.lateRate = rates[r.IntN(len(rates))]
	}
	return rec
}

func randomNetwork(r *rand.Rand) network {
	source := between(r, 3, 15)
	return network{
		source:     degrees(source, between(r, 75, 88)),
		sourceZero: degrees(source*between(r, 0.6, 3), between(r, 70, 88)),
		km:         between(r, 2, 50),
		resistance: between(r, 0, 3),
		load:       degrees(between(r, 0, 400), between(r, -40, 20)),
	}
}

// signal adds a digital channel that is on between two times.
func signal(w *record.Waveform, name string, from, to float64) {
	s := record.Status{Name: name}
	for _, t := range w.Times {
		s.On = append(s.On, t >= from-1e-9 && t < to)
	}
	w.Digital = append(w.Digital, s)
}
