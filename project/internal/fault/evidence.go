package fault

import (
	"regexp"
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// claimsNoFault reports the verdicts that say so.
func (v Verdict) claimsNoFault() bool { return v == Steady || v == Switching || v == Inrush }

// Answer is the verdict in one word: fault, none or unclear.
func (v Verdict) Answer() string {
	switch {
	case v == Faulted:
		return "fault"
	case v.claimsNoFault():
		return "none"
	}
	return "unclear"
}

// withhold takes back a claim of no fault. Beside any other verdict, its reason is a doubt.
func (s *study) withhold(reason message.Text) {
	if !s.Verdict.claimsNoFault() {
		s.doubt(reason)
		return
	}
	s.reason = message.JoinFilled(" ", "It cannot be told whether there was a fault.", s.observation(), reason)
	s.Verdict = Unclear
}

// demandEvidence lets "no fault" stand only where a fault would have been seen, and nothing speaks for one.
func (s *study) demandEvidence() {
	_, hasGap := s.firstGap()
	start, hasStarted := s.startedBy()
	stated, isStated := statedFault(s.Meter.w.Header)
	possible, mayHaveTripped := s.possibleTrip()
	switch {
	case isStated && (s.Verdict != Faulted || stated.differsFrom(s.Event)):
		s.withhold(message.New("The record's header gives the fault as %q (%s), which differs from this analysis.", stated.text, stated.kind()))
	case s.Verdict == Dip && s.isStarPointShifted(s.tracks.Time(s.first+1)):
		s.Verdict = Unclear
		s.reason = message.New("The voltages show an earth fault from the first cycle. They change at %s.", s.sinceTrigger(s.Event.Start))
	case !s.Verdict.claimsNoFault():
	case s.trip != "":
		s.withhold("")
	case len(s.currents.missing()) > 0:
		s.withhold("Not every phase's current is recognised.")
	case hasGap:
		s.withhold("Part of the record cannot be read.")
	case s.standingResidual():
		s.withhold("A residual current or voltage is there from the first cycle.")
	case mayHaveTripped:
		s.withhold(message.New("The signal %q came at %s. Its name is not recognised, and it may be a trip.", possible.Name, s.sinceTrigger(possible.Time)))
	case s.Verdict == Inrush && (s.residualCurrent().trace != nil || s.residualVoltage().trace != nil):
		s.withhold("The residual current or voltage rose with it, as it does in an earth fault too.")
	case s.Verdict == Inrush:
	case hasStarted && s.anyCurrentRose():
		s.withhold(message.New("Protection started (%s).", start))
	case s.rated > 0 && s.greatestCurrent() > aboveRating*s.rated:
		s.withhold("The current is above its transformer's rating.")
	case s.Verdict == Steady && s.hidesRise():
		s.withhold("The current changes within the first cycle.")
	case s.endsUnbalanced():
		s.withhold("The currents end unbalanced, as with a broken conductor or an open pole.")
	}
}

// possibleTrip returns a signal of unknown meaning: a bare output, or one after which the current stops.
func (s *study) possibleTrip() (bay.UnknownSignal, bool) {
	if !s.Verdict.claimsNoFault() {
		return bay.UnknownSignal{}, false
	}
	for _, signal := range bay.UnknownSignals(s.Meter.w) {
		if signal.IsTerminal || s.currentStopsAfter(signal.Time) {
			return signal, true
		}
	}
	return bay.UnknownSignal{}, false
}

func (s *study) currentStopsAfter(at float64) bool {
	const breakerTime, left = 0.2, 0.1 // s, and a part of the current before
	step := func(t float64) int { return min(max(s.tracks.StepAt(t), s.first), s.tracks.Steps()-2) }
	before := greatest(s.currents.live(), step(at))
	after := greatest(s.currents.live(), step(at+breakerTime))
	return before > s.leastChange() && after < left*before
}

// anyCurrentRose reports a rise that would be too slight to count by itself.
func (s *study) anyCurrentRose() bool {
	const slight = 0.05
	rise := highest(s.currents.all(), func(t *trace) float64 { return peakOf(t.sizes) - t.sizes[s.first] })
	return rise > slight*max(greatest(s.currents.live(), s.first), s.leastChange())
}

func (s *study) greatestCurrent() float64 {
	return highest(s.currents.live(), func(t *trace) float64 { return peakOf(t.sizes) })
}

// hidesRise reports one that was not found, since it began in the cycle that is taken for the state before.
func (s *study) hidesRise() bool {
	const risen, wave = 1.5, 0.3
	whole := phasor.Window{From: s.Meter.w.Times[0], To: s.Meter.w.Duration()}
	peak := highest(s.currents.live(), func(t *trace) float64 { return t.Peak(whole) })
	most := s.greatestCurrent()
	return most > wave*peak && most > risen*greatest(s.currents.live(), s.first)+0.03*s.rated && s.leastChange() > most/2
}

// endsUnbalanced reports a phase that has lost its load while the others keep theirs.
func (s *study) endsUnbalanced() bool {
	const lost, kept = 0.3, 0.6
	last := s.tracks.Steps() - 2
	load := greatest(s.currents.live(), s.first)
	if last <= s.first+phasor.StepsPerCycle || !(load > s.leastChange()) {
		return false
	}
	hasLost := func(t *trace) bool { return t.sizes[s.first] > kept*load && t.sizes[last] < lost*load }
	return slices.ContainsFunc(s.currents.live(), hasLost) &&
		greatest(s.currents.live(), last) > kept*load
}

// statement is the fault as the relay itself gives it.
type statement struct {
	Event
	text string
}

var (
	// faultField is as in "EVENT = CG T", "Fault type: L1-L2-E" or "<name>故障相别</name><value>AN</value>".
	faultField = regexp.MustCompile(`(?i:\bevent(?: type)?|fault[ _]?(?:type|phases?|loop)|faulted phases?|type of fault|fehlerart|type de d[ée]faut|` +
		`tipo de fal[tl]a|(?:вид|тип) (?:кз|повреждения)|故障(?:相别|类型|选相|相))(?:[ \t:：=",]|\s*</?\w+>\s*)+` +
		`((?:(?:L[123]|[ABCАВС])[-, ]?){1,3}[GNE0О]?)(?:$|[^\p{Latin}\p{Cyrillic}\d])`)
	phaseMarks = [][]string{{"A", "А", "L1"}, {"B", "В", "L2"}, {"C", "С", "L3"}}
)

func statedFault(header string) (statement, bool) {
	m := faultField.FindStringSubmatch(header)
	if m == nil {
		return statement{}, false
	}

	stated := statement{text: strings.Trim(m[1], "-, ")}
	for _, phase := range bay.Phases {
		if slices.ContainsFunc(phaseMarks[phase], func(mark string) bool { return strings.Contains(stated.text, mark) }) {
			stated.Phases = append(stated.Phases, phase)
		}
	}
	switch {
	case strings.ContainsAny(stated.text, "GNE0О") || len(stated.Phases) == 1:
		stated.Earth = ToEarth
	default:
		stated.Earth = NoEarth
	}
	return stated, true
}

// differsFrom compares only what our analysis claims. Earth makes no difference to a fault of three phases.
func (stated statement) differsFrom(e Event) bool {
	if len(e.Phases) > 0 && !slices.Equal(e.Phases, stated.Phases) {
		return true
	}
	return e.Earth != EarthUnknown && e.Earth != stated.Earth && len(stated.Phases) < len(bay.Phases)
}
