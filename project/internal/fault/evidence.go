package fault

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"probe101/project/internal/bay"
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
func (s *study) withhold(reason string) {
	if !s.Verdict.claimsNoFault() {
		s.doubt(reason)
		return
	}
	s.reason = strings.TrimSpace("It cannot be told whether there was a fault. " + s.observation() + " " + reason)
	s.Verdict = Unclear
}

// demandEvidence lets "no fault" stand only where a fault would have been seen, and nothing speaks for one.
func (s *study) demandEvidence() {
	_, hasGap := s.firstGap()
	stated, isStated := statedFault(s.Meter.w.Header)
	switch {
	case isStated && (s.Verdict != Faulted || stated.differsFrom(s.Event)):
		s.withhold(fmt.Sprintf("The record's header gives the fault as %q (%s), which differs from this analysis.", stated.text, stated.kind()))
	case !s.Verdict.claimsNoFault():
	case s.trip != "":
		s.withhold("")
	case len(s.currents.missing()) > 0:
		s.withhold("Not every phase's current is recognised.")
	case hasGap:
		s.withhold("Part of the record cannot be read.")
	case s.standingResidual():
		s.withhold("A residual current or voltage is there from the first cycle.")
	}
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
