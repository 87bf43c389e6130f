package fault

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strings"

	"probe101/engine/message"
	"probe101/project/internal/fault/bay"
)

// edge is a signal's news, and when it came.
type edge struct {
	bay.Signal
	time float64
}

// edgesOf returns those of a role from one time to below another, the highest rank first and then the earliest. Either time may be NaN.
func (s *study) edgesOf(role bay.Role, from, until float64) []edge {
	w := s.Meter.w
	var first int
	if known(from) {
		first = sort.SearchFloat64s(w.Times, from)
	}

	var edges []edge
	for _, signal := range withRole(s.signals, role) {
		i := role.Edge(w.Digital[signal.Channel], first)
		if i != bay.None && !(w.Times[i] >= until) {
			edges = append(edges, edge{Signal: signal, time: w.Times[i]})
		}
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Or(cmp.Compare(b.Rank, a.Rank), cmp.Compare(a.time, b.time)) })
	return edges
}

func (s *study) nameOf(e edge) string { return strings.TrimSpace(s.Meter.w.Digital[e.Channel].Name) }

// readSignals takes those from about an event's start until the next event's.
func (s *study) readSignals(e *Event, until float64) {
	for _, role := range bay.Roles {
		from := e.Start - s.period/2
		if role == bay.Reclose { // before the end, it says only that one is being prepared
			from = e.End
		}

		e.Signals[role] = math.NaN()
		edges := s.edgesOf(role, from, until-s.period/2)
		switch {
		case len(edges) == 0 || role == bay.Reclose && !known(from):
		case role == bay.Trip:
			s.takeTrip(e, edges)
		default:
			e.Signals[role] = edges[0].time
			e.channels[role] = edges[0].Channel
		}
	}
}

// takeTrip gives no time where there is no trip output, and the functions operate at different times.
func (s *study) takeTrip(e *Event, edges []edge) {
	first := edges[0]
	last := edges[len(edges)-1]
	e.tripped = true
	if first.Rank == bay.Function && last.time-first.time > s.period/2 {
		s.doubt(message.New("No trip output is recognised. %q came at %s and %q at %s, so the time of the trip is not given.",
			s.nameOf(first), s.sinceTrigger(first.time), s.nameOf(last), s.sinceTrigger(last.time)))
		return
	}
	e.Signals[bay.Trip] = first.time
	e.TripSignal = s.nameOf(first)
	e.channels[bay.Trip] = first.Channel
}

// trippedInEvent allows for a relay that trips just as a fault goes out by itself.
func (s *study) trippedInEvent() bool {
	return len(s.edgesOf(bay.Trip, s.Event.Start-s.period/2, s.Event.End+2*s.period)) > 0
}

// startedBy names a protection start. The general start of Chinese relays and recorders comes at any change, so it says nothing.
func (s *study) startedBy() (name string, found bool) {
	for _, e := range s.edgesOf(bay.Start, math.NaN(), math.NaN()) {
		if !strings.HasSuffix(s.nameOf(e), "动") {
			return s.nameOf(e), true
		}
	}
	return "", false
}

// mentionTrip tells of one that belongs to no fault that was found.
func (s *study) mentionTrip() {
	edges := s.edgesOf(bay.Trip, math.NaN(), math.NaN())
	if name, found := bay.TripOnAtStart(s.Meter.w); found && len(edges) == 0 {
		s.trip = message.New("The signal %q is on when the record begins, so it cannot be told whether or when it tripped.", name)
	}
	if len(edges) == 0 || slices.ContainsFunc(s.Faults, func(e Event) bool { return e.tripped }) {
		return
	}

	trip := edges[0]
	s.trip = message.New("The protection tripped at %s (%s)", s.sinceTrigger(trip.time), s.nameOf(trip))
	step := min(max(s.tracks.StepAt(trip.time), s.first), s.tracks.Steps()-1)
	if current := greatest(s.currents.live(), step); known(current) {
		s.trip = message.New("%s, at %s", s.trip, amount(current, "A"))
	}
	s.trip = message.New("%s.", s.trip)
}

// showSignals has the bay name the signals that were taken for its first event.
func (s *study) showSignals() {
	for _, role := range bay.Roles {
		if known(s.Event.Signals[role]) {
			s.Bay.Signals[role] = s.Event.channels[role]
		}
	}
}
