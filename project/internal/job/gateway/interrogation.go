package gateway

import (
	"math/bits"
	"slices"
	"time"

	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/engine/point"
)

// numbering gives each of the station's points a number. In each round of interrogation, one bit of it says whether the point is moved.
// So two points with different numbers differ in some round, and a swap between them shows.
type numbering struct {
	numbers map[point.Key]int
	rounds  int
}

func numberingOf(rows []*row) numbering {
	const mostMoves, leastRounds = 4000, 2 // which keep a large map's test short
	rounds := min(bits.Len(uint(len(rows))), max(leastRounds, mostMoves/len(rows)))
	n := numbering{numbers: map[point.Key]int{}, rounds: rounds}
	for _, r := range rows {
		if _, has := n.numbers[r.Field.Key()]; !has {
			n.numbers[r.Field.Key()] = len(n.numbers)%n.count() + 1
		}
	}
	return n
}

// count is how many different numbers there are.
func (n numbering) count() int { return 1<<n.rounds - 1 }

func (n numbering) isMoved(r *row, round int) bool { return n.numbers[r.Field.Key()]>>round&1 == 1 }

func (s *stand) testInterrogation() (check.Verdict, message.Text) {
	rows := s.lastingRows()
	if len(rows) == 0 {
		return check.Skip, "No row that an interrogation has was found sound."
	}
	defer s.bringTo(rows, stimuli.rest)

	n := numberingOf(rows)
	var longest time.Duration
	for round := range n.rounds {
		s.bringTo(keep(rows, func(r *row) bool { return n.isMoved(r, round) }), stimuli.first)
		s.bringTo(keep(rows, func(r *row) bool { return !n.isMoved(r, round) }), stimuli.rest)

		start := s.watch.mark()
		if fault := s.interrogationFault(rows, start); fault != "" {
			return check.Fail, fault
		}
		longest = max(longest, time.Since(start.at))
	}

	text := message.New("Points were changed before each interrogation, and all had their present values. Points: %d. Interrogations: %d. The longest took %s.",
		len(rows), n.rounds, delayText(longest))
	if len(n.numbers) > n.count() {
		text = message.New("%s With so many points, a swap does not show between two that lie a multiple of %d points apart.", text, n.count())
	}
	return check.Pass, text
}

// bringTo moves the rows that lack a state, a block at a time, so that no gateway's buffer overflows.
func (s *stand) bringTo(rows []*row, choose func(stimuli) stimulus) {
	rows = keep(rows, func(r *row) bool { return s.values[r.Field.Key()] != choose(s.plan(r)).value })
	for block := range slices.Chunk(rows, blockSize) {
		if s.halt == nil {
			s.moveAll(block, choose)
		}
	}
}

// interrogationFault says what is wrong with the answer to one interrogation, or nothing.
func (s *stand) interrogationFault(rows []*row, start mark) message.Text {
	report := s.interrogate(s.ctx)
	if !report.Outcome.Succeeded() {
		return message.New("The interrogation ended so: %s.", report.ResultMessage())
	}

	var absent, mistyped, wrong []*row
	for _, r := range rows {
		known, _ := s.watch.state(r.target())
		switch {
		case known.asked.Frame <= start.upperFrame:
			absent = append(absent, r)
		case r.keepsType && known.asked.Type.Family() != r.Upper.Type.Family():
			mistyped = append(mistyped, r)
		case !s.isPresent(r, &known.asked):
			wrong = append(wrong, r)
		}
	}
	return message.JoinFilled(" ", s.absentText(absent, len(rows)), s.mistypedText(mistyped, len(rows)), s.wrongText(wrong, len(rows)))
}

func (s *stand) absentText(absent []*row, all int) message.Text {
	if len(absent) == 0 {
		return ""
	}
	return message.New("It left out %d of %d points: %s.", len(absent), all, s.placesText(absent))
}

func (s *stand) mistypedText(mistyped []*row, all int) message.Text {
	if len(mistyped) == 0 {
		return ""
	}
	return message.New("It had another type than the map's for %d of %d points: %s.", len(mistyped), all, s.placesText(mistyped))
}

func (s *stand) wrongText(wrong []*row, all int) message.Text {
	if len(wrong) == 0 {
		return ""
	}
	first := wrong[0]
	known, _ := s.watch.state(first.target())
	return message.New("It had a wrong or a marked value for %d of %d points: %s. The first came as %s (%s), and is %s at the station.",
		len(wrong), all, s.placesText(wrong), plainValue(first.Upper, known.asked.Object.Value), known.asked.Object.Quality,
		plainValue(first.Field, s.values[first.Field.Key()]))
}
