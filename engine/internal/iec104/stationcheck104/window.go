package stationcheck104

import (
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/stationcheck"
)

// window is what a station does while nothing of its own is acknowledged.
type window struct {
	full bool // it stopped sending
	k    int

	acknowledged bool // the request that it could no longer answer
	t2           time.Duration
	closed       bool
	t1           time.Duration
}

func keepsWindow(s *session) stationcheck.Outcome {
	const margin, largest = 8, 250
	if s.K > largest {
		return stationcheck.Skipped("A k above %d is not tried.", largest)
	}
	s.window = s.measureWindow(s.K + margin)
	s.EndEvidence()
	s.startAnew()

	w := s.window
	switch {
	case w.k > s.K && w.full:
		return stationcheck.Failed("Its k is %d, and ours is set to %d.", w.k, s.K)
	case w.k > s.K:
		return stationcheck.Failed("It sent %d frames without an acknowledgement, and k is set to %d.", w.k, s.K)
	case !w.full:
		return stationcheck.Skipped("It did not answer enough test commands to fill its window.")
	}
	return stationcheck.Passed("Its k is %d.", w.k).Measuring()
}

// measureWindow asks until no answer comes. The station can then acknowledge only by an S frame, and must in the end close.
func (s *session) measureWindow(most int) (w window) {
	var first, asked time.Time
	s.holding = true
	for answered := true; answered && s.unacknowledged() < most; {
		asked = s.Now()
		s.sendData(s.Encode(s.Harmless()))
		_, answered = s.await(quiet, func(f apci.Frame) bool {
			w.noteAcknowledgement(s, asked)
			return isData(f)
		})
		if answered {
			w.acknowledged = false
		}
		if first.IsZero() {
			first = s.Now()
		}
		w.full = !answered && s.unacknowledged() > 0
	}
	w.k = s.unacknowledged()
	if !w.full {
		return w
	}

	s.await(patienceFor(s.T1)-s.Now().Sub(first), func(apci.Frame) bool {
		w.noteAcknowledgement(s, asked)
		return false
	})
	w.k = s.unacknowledged() // a slow station may have gone on
	w.closed = !s.Connected()
	w.t1 = s.Now().Sub(first)
	if !w.acknowledged {
		w.t2 = s.Now().Sub(asked)
	}
	return w
}

func (w *window) noteAcknowledgement(s *session, asked time.Time) {
	if !w.acknowledged && s.covered == s.next {
		w.acknowledged = true
		w.t2 = s.Now().Sub(asked)
	}
}

func acknowledgesInTime(s *session) stationcheck.Outcome {
	w := s.window
	switch {
	case !w.full:
		return stationcheck.Skipped("This shows only once its window is full.")
	case w.acknowledged:
		return stationcheck.Judge(w.t2 < s.T1, "Its t2 is about %s, and our t1 is %s.", rounded(w.t2), s.T1).Measuring()
	case w.t2 < s.T2:
		return stationcheck.Skipped("It closed after %s, before an acknowledgement was due.", rounded(w.t2))
	}
	return stationcheck.Failed("No acknowledgement came in %s.", rounded(w.t2))
}

func closesInTime(s *session) stationcheck.Outcome {
	w := s.window
	switch {
	case !w.full:
		return stationcheck.Skipped("This shows only once its window is full.")
	case !w.closed:
		return stationcheck.Failed("It was still open after %s, and t1 is set to %s.", rounded(w.t1), s.T1)
	}
	return stationcheck.Passed("Its t1 is about %s.", rounded(w.t1)).Measuring()
}
