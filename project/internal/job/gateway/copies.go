package gateway

import (
	"slices"
	"time"
)

// A gateway may send each event twice: at once without a time tag, and later with one (7.2.5).

// copyHabit is what the gateway has shown of that.
type copyHabit struct {
	longestLag time.Duration
	inVain     int // waits for a copy that did not come
}

// patience is how long a quick attempt waits for a copy. It is none once the gateway is known to send no copies.
func (h copyHabit) patience(within time.Duration) time.Duration {
	const mostInVain = 4
	switch {
	case h.longestLag > 0:
		return min(within, 2*h.longestLag+within/10)
	case h.inVain < mostInVain:
		return within
	}
	return 0
}

// copiesOf returns an answer and the events that repeat it.
func (s *stand) copiesOf(answer *arrival) []*arrival {
	following := s.watch.at(answer.key, mark{position: answer.position})
	for i, one := range following {
		if i > 0 && (one.isChange || one.Arrival.Sub(answer.Arrival) > s.setup.Within) {
			return following[:i]
		}
	}
	return following
}

func hasTag(one *arrival) bool { return one.Type.TimeSize() > 0 }

// lacksTaggedCopy reports an event that has come without a time tag, and may yet come with one.
func (s *stand) lacksTaggedCopy(a *attempt, st *step) bool {
	isTagExpected := a.isToBeLearnt() || a.Upper.Type.TimeSize() > 0
	if st.answer == nil || !st.answer.IsEvent || !isTagExpected {
		return false
	}
	return !slices.ContainsFunc(s.copiesOf(st.answer), hasTag)
}

// awaitTaggedCopy holds the next stimulus back, whose answer the copy would otherwise seem to undo.
func (s *stand) awaitTaggedCopy(a *attempt, st *step, patience time.Duration) {
	if !s.lacksTaggedCopy(a, st) {
		return
	}
	if !s.await(patience, func() bool { return !s.lacksTaggedCopy(a, st) }) {
		s.copies.inVain++
		return
	}
	s.copies.longestLag = max(s.copies.longestLag, time.Since(st.answer.Arrival), time.Millisecond)
}
