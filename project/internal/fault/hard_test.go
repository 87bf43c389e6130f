package fault

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"probe101/engine/record"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/testing/fixture"
)

// truth is what a generated record holds.
type truth struct {
	faults    []kind
	direction Direction // of the first
	current   float64   // of the first; 0 is not checked
	recloses  bool
}

// hardCase makes a record of one kind that real ones have shown to be hard.
type hardCase func(r *rand.Rand, rec recorder, n network) (*record.Waveform, truth)

func anyKind(r *rand.Rand) kind { return kinds[r.IntN(len(kinds))] }

func highResistance(r *rand.Rand, rec recorder, n network) (*record.Waveform, truth) {
	k := kinds[r.IntN(3)]
	n.resistance = between(r, 100, 500)
	w := rec.record(n.healthy(0), n.faulted(0.1, k), opened(0.35))
	if r.IntN(2) == 0 {
		signal(w, "Trip", 0.31, 0.4)
	}
	return w, truth{faults: []kind{k}, direction: Forward}
}

func unearthed(r *rand.Rand, rec recorder, n network) (*record.Waveform, truth) {
	k := kinds[r.IntN(3)]
	fault := n.healthy(0.1)
	shift := fault.voltages[k.special] * degrees(between(r, 0.6, 1), between(r, -15, 0))
	for phase := range fault.voltages {
		fault.voltages[phase] -= shift
	}
	fault.currents[k.special] += shift / phaseVolts * degrees(between(r, 2, 40), 90)
	return rec.record(n.healthy(0), fault, n.healthy(0.3)), truth{faults: []kind{k}}
}

func singlePoleTrip(r *rand.Rand, rec recorder, n network) (*record.Waveform, truth) {
	k := kinds[r.IntN(3)]
	n.load = degrees(between(r, 150, 400), -20)
	open := stage{from: 0.16, currents: balanced(n.load * degrees(between(r, 1, 1.4), 0)), voltages: balanced(phaseVolts), breaks: true}
	open.currents[k.special] = 0
	open.voltages[k.special] /= 10

	w := rec.record(n.healthy(0), n.faulted(0.08, k), open, n.healthy(0.36))
	signal(w, "Trip", 0.11, 0.2)
	return w, truth{faults: []kind{k}, direction: Forward, recloses: true}
}

func secondFault(r *rand.Rand, rec recorder, n network) (*record.Waveform, truth) {
	first := anyKind(r)
	second := anyKind(r)
	n.load = degrees(between(r, 150, 400), -20)
	gone := n.healthy(0.14)
	gone.breaks = true
	w := rec.record(n.healthy(0), n.faulted(0.06, first), gone, n.faulted(0.28, second), opened(0.38))
	return w, truth{faults: []kind{first, second}, direction: Forward}
}

// reverseFault lies behind the bay, and is fed from the line.
func reverseFault(r *rand.Rand, rec recorder, n network) (*record.Waveform, truth) {
	k := anyKind(r)
	fault := n.faulted(0.1, k)
	for phase, load := range n.healthy(0).currents {
		fault.currents[phase] = load - (fault.currents[phase] - load)
	}
	gone := n.healthy(0.2)
	gone.breaks = true
	return rec.record(n.healthy(0), fault, gone), truth{faults: []kind{k}, direction: Reverse}
}

// saturate lets a core pass current only until its flux reaches a knee.
func saturate(c record.Channel, times []float64, knee float64) {
	var flux float64
	for i := 1; i < len(times); i++ {
		next := flux + c.Counts[i]*(times[i]-times[i-1])
		flux = max(-knee, min(knee, next))
		if flux != next {
			c.Counts[i] /= 20
		}
	}
}

func saturation(r *rand.Rand, rec recorder, n network) (*record.Waveform, truth) {
	k := anyKind(r)
	n.km = between(r, 2, 10)
	fault := n.faulted(0.1, k)
	w := rec.record(n.healthy(0), fault, opened(0.22))

	halfWave := math.Sqrt2 * largest(fault.currents[:]...) / (math.Pi * rec.frequency)
	saturate(w.Analog[k.phases[r.IntN(len(k.phases))]], w.Times, halfWave*between(r, 0.15, 0.45))
	w.Analog = slices.Delete(w.Analog, 3, 4)
	if r.IntN(2) == 0 {
		w.Analog = w.Analog[:3]
	}
	return w, truth{faults: []kind{k}, direction: Forward}
}

func inrushOnLoad(r *rand.Rand, rec recorder, n network) (*record.Waveform, truth) {
	w := rec.record(n.healthy(0))
	peak := between(r, 800, 4000)
	flat := between(r, 0, 0.5)
	one := r.IntN(3)
	for i, at := range w.Times {
		if at > 0.1 {
			pulse := peak * math.Exp(3*(0.1-at)) * max(0, -math.Cos(2*math.Pi*rec.frequency*(at-0.1))-flat)
			w.Analog[one].Counts[i] += pulse
			w.Analog[(one+1)%3].Counts[i] -= pulse
		}
	}
	return w, truth{}
}

func decoys(r *rand.Rand, rec recorder, n network) (*record.Waveform, truth) {
	k := anyKind(r)
	fault := n.faulted(0.1, k)
	w := rec.record(n.healthy(0), fault, opened(0.2))

	names := [][3]string{{"IAR", "IBR", "ICR"}, {"Remote IA", "Remote IB", "Remote IC"}, {"Idiff L1", "Idiff L2", "Idiff L3"}, {"对侧A相电流", "对侧B相电流", "对侧C相电流"}, {"Ia диф", "Ib диф", "Ic диф"}}
	for phase, name := range names[r.IntN(len(names))] {
		decoy := w.Analog[(phase+1)%3]
		decoy.Name = name
		decoy.A *= 3
		w.Analog = append(w.Analog, decoy)
	}
	for _, name := range []string{"Spare IA", "Spare IB", "Spare IC"} {
		idle := slices.Repeat([]float64{0}, len(w.Times))
		copy(idle[len(idle)/2:], slices.Repeat([]float64{70e3}, len(idle)))
		w.Analog = append(w.Analog, record.Channel{Name: name, Unit: "A", A: 1, Counts: idle})
	}
	return w, truth{faults: []kind{k}, direction: Forward, current: largest(fault.currents[:]...)}
}

// judge fails on any wrong claim, and reports whether all was told.
func judge(t *testing.T, a *Analysis, want truth) (isWhole bool) {
	t.Helper()
	switch answer := a.Verdict.Answer(); {
	case answer == "unclear":
		return false
	case len(a.Faults) != len(want.faults):
		t.Fatalf("%v reads as %q", want.faults, a.Summary())
	case answer == "none":
		return true
	}

	isWhole = true
	for i, e := range a.Faults {
		k := want.faults[i]
		if e.Phases != nil && !slices.Equal(e.Phases, k.phases) || e.Earth != EarthUnknown && e.Earth != k.earth {
			t.Errorf("%v reads as %q", want.faults, a.Summary())
		}
		isWhole = isWhole && e.Phases != nil && e.Earth != EarthUnknown
	}

	e := a.Event
	if e.Direction != "" && e.Direction != want.direction || known(e.Reclosed) != want.recloses {
		t.Errorf("%+v reads as %s: %q", want, e.Direction, a.Summary())
	}
	if want.current > 0 {
		near(t, "the current", e.Current.Value, want.current, 0.05*want.current)
	}
	return isWhole
}

func TestNoHardRecordGetsAWrongAnswerAndMostGetTheWholeOne(t *testing.T) {
	const cases = 60
	for name, c := range map[string]struct {
		make       hardCase
		leastWhole int
	}{
		"high resistance": {highResistance, 30},
		"unearthed":       {unearthed, 55},
		"single pole":     {singlePoleTrip, 58},
		"second fault":    {secondFault, 58},
		"reverse":         {reverseFault, 58},
		"saturation":      {saturation, 25},
		"inrush on load":  {inrushOnLoad, 55},
		"decoys":          {decoys, 58},
	} {
		t.Run(name, func(t *testing.T) {
			whole := 0
			seeded(t, cases, func(t *testing.T, _ int, r *rand.Rand) {
				w, want := c.make(r, randomRecorder(r), randomNetwork(r))
				if judge(t, Analyse(w, nil), want) {
					whole++
				}
			})
			if whole < c.leastWhole {
				t.Errorf("only %d of %d were told in whole", whole, cases)
			}
		})
	}
}

func TestTheDirectionIsToldAndAReverseFaultHasNoDistance(t *testing.T) {
	w, _ := reverseFault(rand.New(rand.NewPCG(1, 25)), plainRecorder, usual)
	a := Analyse(w, nil)
	_, err := a.Distance(usualLine)
	fixture.Equal(t, a.Event.Direction, Reverse)
	fixture.Refused(t, err, "behind this bay")
	fixture.Equal(t, Analyse(earthFault(), nil).Event.Direction, Forward)
}

func TestVoltagesBetweenPhasesAreUsedWhereThereAreNoOthers(t *testing.T) {
	w := withoutOffset().record(usual.healthy(0), usual.faulted(0.1, kinds[3]), cleared(0.22))
	for phase, name := range []string{"Uab", "Ubc"} {
		c := &w.Analog[4+phase]
		c.Name = name
		for i, next := range w.Analog[5+phase].Counts {
			c.Counts[i] -= next
		}
	}
	w.Analog = w.Analog[:6]

	a := Analyse(w, nil)
	fixture.Equal(t, a.Event.Direction, Forward)
	near(t, "the voltage", a.Voltage.Value, phaseVolts, 100)
}

func TestFunctionsThatDisagreeGiveNoTimeOfTheTrip(t *testing.T) {
	w := earthFault()
	signal(w, "Zone 1 trip", 0.12, 0.25)
	signal(w, "67N operate", 0.18, 0.25)
	a := Analyse(w, nil)
	fixture.Equal(t, known(a.Event.Signals[bay.Trip]), false)
	fixture.Contains(t, a.Summary(), "Protection tripped, at a time that cannot be told")

	signal(w, "General trip", 0.13, 0.25)
	fixture.Equal(t, Analyse(w, nil).Event.TripSignal, "General trip")
}

func TestNoFaultNeedsEvidence(t *testing.T) {
	steady := func() *record.Waveform { return plainRecorder.record(usual.healthy(0)) }
	for reason, spoil := range map[string]func(*record.Waveform){
		"The protection tripped": func(w *record.Waveform) { signal(w, "Trip", 0.2, 0.3) },
		"is on when the record":  func(w *record.Waveform) { signal(w, "TRIP", 0, 0.3) },
		"(86 Lockout)":           func(w *record.Waveform) { signal(w, "86 Lockout", 0.2, 0.3) },
		"(87R)":                  func(w *record.Waveform) { signal(w, "87R", 0.2, 0.3) },
		"(67G1T)":                func(w *record.Waveform) { signal(w, "67G1T", 0.2, 0.3) },
		`"OUT101" came`:          func(w *record.Waveform) { signal(w, "OUT101", 0.2, 0.3) },
		`"Vypnuti" came`: func(w *record.Waveform) {
			*w = *plainRecorder.record(usual.healthy(0), opened(0.25))
			signal(w, "Vypnuti", 0.2, 0.3)
		},
		"Protection started": func(w *record.Waveform) {
			signal(w, "IN> Start", 0.25, 0.6)
			for i := 500; i < len(w.Times); i++ {
				w.Analog[0].Counts[i] *= 1.1
			}
		},
		"above its transformer":  func(w *record.Waveform) { w.Analog[0].Primary = 25 },
		"Not every phase":        func(w *record.Waveform) { w.Analog = w.Analog[1:] },
		"cannot be read":         func(w *record.Waveform) { copy(w.Analog[0].Counts[500:], slices.Repeat([]float64{math.NaN()}, 200)) },
		"header gives the fault": func(w *record.Waveform) { w.Header = "Fault type: BG" },
		"from the first cycle":   func(w *record.Waveform) { w.Analog[4].A = 0.1 },
		"residual current rose":  func(w *record.Waveform) { copy(w.Analog[3].Counts[500:], w.Analog[0].Counts[500:]) },
	} {
		w := steady()
		spoil(w)
		a := Analyse(w, nil)
		fixture.Equal(t, a.Verdict.Answer(), "unclear")
		fixture.Contains(t, a.Summary(), reason)
	}
	fixture.Equal(t, Analyse(steady(), nil).Verdict.Answer(), "none")
}

func TestWhatOnlyLooksLikeAFaultOrLikeALoad(t *testing.T) {
	flowing := func(from, amperes float64) stage {
		return stage{from: from, currents: balanced(degrees(amperes, -60)), voltages: balanced(phaseVolts)}
	}
	fuse := usual.healthy(0.1)
	fuse.voltages[bay.L1] = 0
	openPole := usual.healthy(0.2)
	openPole.currents[bay.L1] = 0
	openPole.voltages[bay.L1] = 0
	broken := usual.healthy(0.1)
	broken.currents = [3]complex128{0, degrees(174, -110), degrees(174, 70)}

	for name, c := range map[string]struct {
		stages []stage
		answer string
	}{
		"a far fault below the rating": {[]stage{flowing(0, 40), flowing(0.1, 360), flowing(0.18, 40)}, "fault"},
		"a motor's start":              {[]stage{flowing(0, 100), flowing(0.05, 1500), flowing(0.8, 150)}, "unclear"},
		"a blown fuse with a trip":     {[]stage{usual.healthy(0), fuse}, "unclear"},
		"a pole that closes late":      {[]stage{usual.healthy(0), cleared(0.1), openPole, usual.healthy(0.4)}, "unclear"},
		"a broken conductor":           {[]stage{usual.healthy(0), broken}, "unclear"},
	} {
		rec := withoutOffset()
		rec.length = 1
		w := rec.record(c.stages...)
		if name == "a blown fuse with a trip" {
			signal(w, "Trip", 0.13, 0.2)
		}
		if a := Analyse(w, nil); a.Verdict.Answer() != c.answer {
			t.Errorf("%s: %s", name, a.Summary())
		}
	}
}

func TestALoadThatFallsAndReturnsIsNoReclosure(t *testing.T) {
	slight := usual.healthy(0.15)
	slight.currents = balanced(8)
	w := withoutOffset().record(usual.healthy(0), usual.faulted(0.05, kinds[0]), slight, usual.healthy(0.4))
	fixture.Equal(t, known(Analyse(w, nil).Event.Reclosed), false)
}

func TestAFarBreakersReclosureIsNotOurs(t *testing.T) {
	w := withoutOffset().record(usual.healthy(0), usual.faulted(0.05, kinds[0]), cleared(0.15), usual.healthy(0.45))
	signal(w, "52A", 0, 1)
	fixture.Equal(t, known(Analyse(w, nil).Event.Reclosed), false)
}

func TestClosingOntoAFaultHasNoDirection(t *testing.T) {
	induced := stage{voltages: balanced(phaseVolts / 50)}
	a := Analyse(plainRecorder.record(induced, usual.faulted(0.1, kinds[0]), opened(0.2)), nil)
	fixture.Contains(t, a.Summary(), "L1 to earth")
	fixture.Equal(t, a.Event.Direction, "")
}

func TestAnotherBayWithAFaultIsNamed(t *testing.T) {
	for start, note := range map[float64]string{0.1: "F5 carried 2.9 kA at the same time", 0.4: "F5 has a fault of its own at 400 ms: L2 to earth"} {
		w := earthFault()
		other := withoutOffset().record(usual.healthy(0), usual.faulted(start, kinds[1]), cleared(start+0.12))
		for i, c := range other.Analog[:3] {
			w.Analog[i].Name = "F1-" + c.Name
			w.Analog[i].A = 1.01
			c.Name = "F5-" + c.Name
			w.Analog = append(w.Analog, c)
		}
		fixture.Contains(t, limitsOf(w), note)
	}
}
