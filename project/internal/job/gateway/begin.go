package gateway

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project/internal/job/runner"
	"probe101/project/internal/line/advice"
	"probe101/project/internal/line/live"
	"probe101/project/internal/settings"
)

// mostProbed is how many points are moved at once, to see whether anything gets through.
const mostProbed = 32

// begin waits for the gateway's own start, and learns what it shows at rest and what changes by itself.
func (s *stand) begin() (first master.Report) {
	const longestStart = time.Minute
	if !s.awaitLinks() {
		return first
	}

	linked := time.Now()
	s.await(longestStart, func() bool {
		_, lastAnswer, _ := s.watch.fieldState()
		return min(time.Since(linked), time.Since(lastAnswer)) >= s.setup.Within/2
	})
	first = s.interrogate(s.ctx)

	calm := s.watch.mark()
	s.pause(s.setup.Within)
	s.noteRestless(calm)
	return first
}

// noteRestless takes a single change for the end of the gateway's start, or of what was done last.
func (s *stand) noteRestless(since mark) {
	for _, a := range s.watch.since(since) {
		if countChanges(s.watch.at(a.key, since)) > 1 {
			s.restless[a.key] = true
		}
	}
}

func countChanges(arrivals []*arrival) (count int) {
	for _, a := range arrivals {
		if a.isChange {
			count++
		}
	}
	return count
}

// isStray reports a change that nothing accounts for.
func (s *stand) isStray(a *arrival) bool { return a.isChange && !a.isClaimed && !s.restless[a.key] }

// probe moves some points at once. If nothing follows, it halts the test and returns them.
func (s *stand) probe(rows []*row, first master.Report) (silent []*row) {
	sample := spread(rows, mostProbed)
	start := s.watch.mark()
	hasAny := func() bool { return slices.ContainsFunc(s.watch.since(start), s.isStray) }

	var planned []stimuli
	for _, r := range sample {
		planned = append(planned, s.plan(r))
		s.send(r.Field, planned[len(planned)-1].first())
	}
	s.awaitFetched()
	s.readCountersOf(sample)
	s.await(s.setup.Within, hasAny)

	for i, r := range sample {
		s.send(r.Field, planned[i].rest())
	}
	s.awaitFetched()
	s.readCountersOf(sample)
	s.pause(s.setup.Within)

	// A late value from here must not answer a row's first stimulus.
	isLacking := func(r *row) bool { return countChanges(s.watch.at(r.target(), start)) < 2 }
	s.await(longestLateness*s.setup.Within, func() bool { return !slices.ContainsFunc(sample, isLacking) })
	if hasAny() || !s.awaitLinks() {
		return nil
	}

	s.stop(runner.Failed, message.New("Nothing arrived for any of %d points that were moved. %s", len(sample), s.whySilent(start, first)))
	return sample
}

func (s *stand) readCountersOf(rows []*row) {
	var asked []asdu.CA
	for _, r := range rows {
		if r.Upper.Type.Base() == asdu.Counter && !slices.Contains(asked, r.Upper.CA) {
			asked = append(asked, r.Upper.CA)
			s.readCounters(r.Upper.CA)
		}
	}
}

// whySilent names the likely cause, from the station's side upwards.
func (s *stand) whySilent(start mark, first master.Report) message.Text {
	lastFetch, _, otherStation := s.watch.fieldState()
	switch {
	case otherStation != 0:
		return message.New("The gateway asks the station for common address %d, and the test simulates %d. Give the field line that address.", otherStation, s.rows[0].Field.CA)
	case s.Field.Hint().Message != "":
		return message.New("On the field line: %s", s.Field.Hint().Message)
	case lastFetch.Before(start.at):
		return "The gateway does not fetch the station's events. Check the field line's link address, and that the gateway polls this station."
	case s.Upper.Hint().Message != "":
		return message.New("On the upper line: %s", s.Upper.Hint().Message)
	case !first.Outcome.Succeeded():
		return message.New("The gateway took them. Its interrogation ended so: %s. Check the upper line's common address and field sizes.", first.ResultMessage())
	}
	return message.New("The gateway took them, and passed none on within %s. Check the station's common address and object addresses in the map, the field line's sizes, and that the gateway runs the right configuration.",
		settings.SpanText((longestLateness+2)*s.setup.Within))
}

func adviceOn(plan settings.Plan, l *live.Live) message.Text { return advice.Silence(plan, l.Totals()) }
