package fault

import (
	"cmp"
	"math"
	"slices"

	"probe101/engine/message"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// candidatesFor is the one bay that the user chose. Signals that were left as they were found keep their rivals.
func candidatesFor(chosen bay.Bay, found []bay.Candidate) []bay.Candidate {
	c := bay.Candidate{Bay: chosen, Standing: bay.Plain}
	i := slices.IndexFunc(found, func(f bay.Candidate) bool { return f.Currents == chosen.Currents })

	for _, role := range bay.Roles {
		switch {
		case i >= 0 && found[i].Signals[role] == chosen.Signals[role]:
			c.All = append(c.All, withRole(found[i].All, role)...)
		case chosen.Signals[role] != bay.None:
			c.All = append(c.All, bay.Signal{Channel: chosen.Signals[role], Role: role, Rank: bay.Output})
		}
	}
	return []bay.Candidate{c}
}

func withRole(signals []bay.Signal, role bay.Role) []bay.Signal {
	return slices.DeleteFunc(slices.Clone(signals), func(s bay.Signal) bool { return s.Role != role })
}

// isInUse is false for inputs that hold a constant, or jump from one to another.
func (s *study) isInUse() bool {
	const leastTurns = 6
	for _, t := range s.currents.all() {
		turns := 0
		var slope float64
		for i := 1; i < len(t.Counts) && turns < leastTurns; i++ {
			step := t.Counts[i] - t.Counts[i-1]
			if step*slope < 0 {
				turns++
			}
			if step != 0 && known(step) {
				slope = step
			}
		}
		if turns == leastTurns {
			return true
		}
	}
	return false
}

// isOwn reports a bay that this relay may be measuring itself.
func (s *study) isOwn() bool { return s.standing >= bay.Named && s.inUse }

// weight puts a bay that only lacks channels below one that shows something.
func (s *study) weight() int {
	if s.Verdict == Unclear && !s.hasEvent {
		return int(Steady)
	}
	return int(s.Verdict)
}

// compareTo is positive if this bay is the better one to show. Of two that are alike, the first in the record stays.
func (s *study) compareTo(other *study) int {
	order := cmp.Or(
		compareTruth(s.isOwn(), other.isOwn()),
		compareTruth(s.inUse, other.inUse),
		compareTruth(s.standing > bay.Derived, other.standing > bay.Derived),
		cmp.Compare(s.weight(), other.weight()),
		cmp.Compare(len(other.Bay.Currents.Missing()), len(s.Bay.Currents.Missing())),
	)
	switch {
	case order != 0:
		return order
	case !s.hasEvent || !other.hasEvent:
		return cmp.Or(cmp.Compare(s.standing, other.standing), cmp.Compare(s.load(), other.load()))
	}
	return cmp.Or(
		cmp.Compare(s.standing, other.standing),
		compareTruth(s.Event.Current.Known(), other.Event.Current.Known()),
		compareTruth(!s.Event.defiesVoltages, !other.Event.defiesVoltages),
		cmp.Compare(s.Event.strength(), other.Event.strength()),
	)
}

func compareTruth(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// strength goes by the peak, which a saturated transformer still gives.
func (e Event) strength() float64 {
	if !known(e.Peak.Value) {
		return 0
	}
	return e.Peak.Value
}

// choose returns the bay to show, and says where that stays open.
func choose(studies []*study) *study {
	best := studies[0]
	for _, s := range studies[1:] {
		if s.compareTo(best) > 0 {
			best = s
		}
	}

	var rival *study
	for _, s := range studies {
		isRival := s != best && s.Verdict == Faulted && s.inUse && s.standing > bay.Derived && s.Event.currents != phasor.Set{}
		if isRival && (rival == nil || s.Event.strength() > rival.Event.strength()) {
			rival = s
		}
	}
	if rival != nil {
		best.noteRival(rival)
	}
	return best
}

func (s *study) noteRival(rival *study) {
	const alike = 1.1
	e := rival.Event
	switch {
	case s.Verdict != Faulted:
		s.withhold(message.New("%s shows a fault of %s, but may not be measured by this relay.", rival.Bay.Name, e.size()))
	case math.Abs(e.Start-s.Event.Start) > 2*s.period:
		own := message.New("%s has a fault of its own at %s: %s.", rival.Bay.Name, s.sinceTrigger(e.Start), e.short())
		s.doubt(message.JoinFilled(" ", own, e.course()))
	case s.standing == bay.Plain && e.strength() < alike*s.Event.strength():
	default:
		s.doubt(message.New("%s carried %s at the same time. Which of them this relay protects is not sure; if both feed one line, its current is their sum.",
			rival.Bay.Name, e.size()))
	}
}
