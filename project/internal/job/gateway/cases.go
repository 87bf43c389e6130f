package gateway

import (
	"slices"
	"time"

	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/project/internal/traffic"
)

// wholeCase is a test of the whole gateway. It uses only rows that have followed, so that a wrong row fails nothing else.
type wholeCase struct {
	id    string
	title message.Text
	run   func(s *stand) (check.Verdict, message.Text)
	// cutsLine says that a lost link is part of it.
	cutsLine bool
}

var cases = []wholeCase{
	{id: "interrogation", title: "An interrogation gives the present values", run: (*stand).testInterrogation},
	{id: "burst", title: "A burst arrives whole and in order", run: (*stand).testBurst},
	{id: "upper-link-loss", title: "Events wait while the upper link is down", run: (*stand).testUpperLoss, cutsLine: true},
	{id: "field-link-loss", title: "A silent station's values are marked, and recover", run: (*stand).testFieldLoss, cutsLine: true},
}

func (s *stand) newCase(c wholeCase) Item {
	return Item{
		Case:     c.id,
		Title:    c.title,
		Verdict:  check.Skip,
		Evidence: notReached,
		Upper:    Frames{Session: s.Upper.Info.ID},
		Field:    Frames{Session: s.Field.Info.ID},
	}
}

func (j *Job) testCases(s *stand) {
	for i, c := range cases {
		j.tell(c.title, j.timeFor(0, true)-time.Duration(2*i)*s.setup.Within)
		item := s.runCase(c)
		for try := 1; try < mostTries && item.Evidence == stoodStill; try++ {
			item = s.runCase(c)
		}
		if s.halt != nil {
			return
		}
		j.change(func(r *Result) { r.Cases[i] = item })
	}
}

func (s *stand) runCase(c wholeCase) Item {
	item := s.newCase(c)
	pauses := s.pauses()
	s.pause(s.setup.Within) // for the last values of what was done before
	if !s.awaitLinks() {
		return item
	}

	start := s.watch.mark()
	interruptions := s.interruptions()
	item.Verdict, item.Evidence = c.run(s)
	item.Upper.set(nil, start.upperFrame)
	item.Field.set(nil, start.fieldFrame)

	switch {
	case s.pauses() != pauses:
		item.Verdict = check.Skip
		item.Evidence = stoodStill
	case item.Verdict == check.Fail && !c.cutsLine && s.interruptions() != interruptions:
		item.explain("A link was lost meanwhile.")
	}
	return item
}

// lastingRows are the sound ones that an interrogation has.
func (s *stand) lastingRows() []*row {
	return keep(s.rows, func(r *row) bool {
		return r.follows && !s.disturbed[r.target()] && r.Upper.InInterrogation() && !isPassing(r.Mapping)
	})
}

// hasValue reports a reading with the station's present value.
func (s *stand) hasValue(r *row, reading *traffic.Reading) bool {
	return conversionOf(r.Mapping).as(reading.Type).holds(s.values[r.Field.Key()], reading.Object.Value)
}

// isPresent is hasValue with a good quality too, unless the row has failed for its quality.
func (s *stand) isPresent(r *row, reading *traffic.Reading) bool {
	return s.hasValue(r, reading) && (reading.Object.Quality&notGood == 0 || !r.keepsQuality)
}

// moveAll gives some rows one of their stimuli, and waits until they show it.
func (s *stand) moveAll(rows []*row, choose func(stimuli) stimulus) {
	for _, r := range rows {
		s.send(r.Field, choose(s.plan(r)))
	}
	s.awaitFetched()
	s.await(s.setup.Within, func() bool { return len(s.lacking(rows, s.hasValue)) == 0 })
	if s.copies.longestLag > 0 { // or these copies would seem to answer the next move
		s.pause(s.copies.patience(s.setup.Within))
	}
}

// lacking returns the rows whose latest value is not as wanted.
func (s *stand) lacking(rows []*row, wanted func(*row, *traffic.Reading) bool) []*row {
	return keep(rows, func(r *row) bool {
		known, isKnown := s.watch.state(r.target())
		return !isKnown || !wanted(r, &known.latest)
	})
}

func (s *stand) placesText(rows []*row) message.Text {
	const most = 5
	var places []message.Text
	for _, r := range rows[:min(most, len(rows))] {
		places = append(places, s.upperPlace(r.target(), s.rows[0]))
	}
	if len(rows) > most {
		places = append(places, message.New("and %d more", len(rows)-most))
	}
	return message.Join(", ", slices.Clip(places)...)
}
