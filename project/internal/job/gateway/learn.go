package gateway

import (
	"cmp"
	"context"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/job/runner"
	"probe101/project/internal/settings"
	"probe101/project/pointlist"
)

// Lesson is a map as the gateway has shown it.
type Lesson struct {
	Map    []pointlist.Mapping
	Ending runner.Ending
	// Notes say what is not in the map, and what is in doubt.
	Notes []message.Text
}

// ToLearn returns a map that has only the station's side: its status points and its measurements.
func ToLearn(station []point.Point) []pointlist.Mapping {
	var rows []pointlist.Mapping
	for _, p := range station {
		if !p.Type.IsMonitor() || isCounter(p) {
			continue
		}
		field := point.Point{CA: p.CA, IOA: p.IOA, Type: p.Type, Name: p.Name, Unit: p.ShownUnit(), States: p.States, Bay: p.Bay, Offset: p.Offset, Scale: p.Scale}
		if p.IOA.IsOfRelay() && p.IsAnalog() { // a map has no rated value and no factor
			field.Scale = p.Engineering(1) - p.Engineering(0)
		}
		rows = append(rows, pointlist.Mapping{Field: field, Row: len(rows) + 2})
	}
	return rows
}

// learningStimuli keep a measurement small and go back to zero, since the range of its target is not known.
func learningStimuli(p point.Point) stimuli {
	r := p.Type.Range()
	switch kindOf(p.Type) {
	case switching:
		off, on, _ := p.OffOn()
		return halves([]float64{on, off}, []float64{on, off})
	case pattern:
		return halves([]float64{1, 0}, []float64{3, 0})
	}

	large := min(r.Max/2, 1000)
	if r.Step == 0 {
		large = 100
	}
	return halves([]float64{r.Round(large), 0}, []float64{r.Round(large / 4), r.Round(large / 2), 0})
}

// learner gathers the rows of a map.
type learner struct {
	*stand
	found  []*learnt
	silent []*row
	late   []*row
	notes  []message.Text
	// settled is the count of interruptions whose effects are over.
	settled int
}

// learnt is a target of one of the station's points.
type learnt struct {
	pointlist.Mapping
	row     *row
	samples []sample
}

// Learn moves each of the station's points, and finds where it arrives. It sends no command.
func (j *Job) Learn(ctx context.Context) (Lesson, error) {
	s, err := newStand(ctx, j.lines)
	if err != nil {
		return Lesson{}, err
	}
	defer s.close()

	j.started = time.Now()
	j.tell("Waiting for the gateway", 0)
	first := s.begin()
	l := &learner{stand: s, settled: s.interruptions()}
	if s.halt == nil {
		start := s.watch.mark()
		interruptions := s.interruptions()
		s.probe(s.rows, first)
		if s.interruptions() == interruptions { // or else the delay is not the gateway's
			l.refuseLateness(start)
		}
	}

	p := passes{stand: s, conclude: l.take, onProgress: j.follow(len(s.rows), s.setup.Within)}
	p.run(s.rows)

	slices.SortStableFunc(l.found, func(a, b *learnt) int { return cmp.Compare(a.row.index, b.row.index) })
	for i, found := range l.found {
		j.tell(message.New("Measuring scales: %d of %d", i+1, len(l.found)), 0)
		l.measureScale(found)
	}
	return l.lesson(), nil
}

func (l *learner) take(a *attempt, others []follower) {
	if !a.isBroken && a.target != (point.Key{}) {
		others = append(others, follower{key: a.target, answers: a.answers()})
	}

	// An address that missed the first stimulus is one step behind, and would seem inverted.
	if slices.ContainsFunc(others, func(f follower) bool { return f.first() > 0 }) {
		l.late = append(l.late, a.row)
		return
	}
	if len(others) == 0 {
		l.silent = append(l.silent, a.row)
	}
	for _, f := range others {
		l.found = append(l.found, l.describe(a, f))
	}
}

func (l *learner) describe(a *attempt, f follower) *learnt {
	found := &learnt{Mapping: l.Lines.rows[a.index], row: a.row}
	found.Upper = point.Point{CA: f.key.CA, IOA: f.key.IOA, Name: a.Field.Name, Unit: a.Field.Unit, States: a.Field.States, Bay: a.Field.Bay}
	for i, answer := range f.answers {
		if answer == nil {
			continue
		}
		found.samples = append(found.samples, sample{sent: a.steps[i].value, came: answer.Object})
		for _, one := range l.copiesOf(answer) {
			found.Upper.Type = withLongerTag(found.Upper.Type, one.Type)
		}
	}

	if kindOf(a.Field.Type) == switching && kindOf(found.Upper.Type) == switching {
		l.settleInversion(found)
	}
	return found
}

func withLongerTag(a, b asdu.Type) asdu.Type {
	if a == 0 || b.TimeSize() > a.TimeSize() {
		return b
	}
	return a
}

// settleInversion leaves out the station's words for an inverted point, whose on means something else.
func (l *learner) settleInversion(found *learnt) {
	c := conversionOf(found.Mapping)
	switch {
	case fitsAll(c, found.samples):
	case fitsAll(c.inverted(), found.samples):
		found.Invert = true
		found.Upper.States = ""
	default:
		l.doubt(found, "Its states do not follow those of the station.")
	}
}

func fitsAll(c conversion, samples []sample) bool {
	return !slices.ContainsFunc(samples, func(s sample) bool { return !c.holds(s.sent, s.came.Value) })
}

func (l *learner) doubt(found *learnt, why message.Text) {
	l.notes = append(l.notes, message.New("Check %s, from the station's %s. %s", l.upperPlace(found.Upper.Key(), found.row), l.fieldPlace(found.Field.Key(), l.rows[0]), why))
}

// measureScale goes on towards both ends of the range that the samples so far suggest, where an error shows most.
func (l *learner) measureScale(found *learnt) {
	if kindOf(found.Field.Type) != kindOf(found.Upper.Type) {
		l.doubt(found, "It arrives as another kind of point.")
		return
	}
	if kindOf(found.Field.Type) != analogue {
		return
	}

	known := slices.Clip(found.samples)
	for range mostTries {
		l.settle()
		found.samples = known
		isLinear, isWhole := l.sampleRange(found)
		if l.interruptions() != l.settled {
			continue
		}
		switch {
		case !isLinear:
			found.setScale(1, 0)
			l.doubt(found, "No scale and offset fit all of its values.")
		case !isWhole:
			l.doubt(found, "Some of its values did not arrive, or were not good, so its scale may be inexact.")
		}
		return
	}
	found.setScale(1, 0)
	l.doubt(found, "Its scale could not be measured, since a link was lost again and again.")
}

// settle returns once the effects of all interruptions so far are over.
func (l *learner) settle() {
	for try := 0; try < mostTries && l.interruptions() != l.settled; try++ {
		l.settled = l.interruptions()
		l.awaitHeldBack()
	}
}

// sampleRange also reports whether each value came, and was good.
func (l *learner) sampleRange(found *learnt) (isLinear, isWhole bool) {
	isLinear = found.fit()
	isWhole = true
	for _, share := range []float64{0.75, 0.005, 0.995} {
		c := conversionOf(found.Mapping)
		if !isLinear || !c.hasRoom() || l.halt != nil {
			break
		}
		if cameGood := l.takeSample(found, c.within(share)); !cameGood {
			isWhole = false
		}
		isLinear = found.fit()
	}
	l.takeSample(found, 0)
	return isLinear, isWhole
}

func (l *learner) takeSample(found *learnt, value float64) (cameGood bool) {
	if l.values[found.Field.Key()] == value {
		return true
	}

	start := l.watch.mark()
	l.send(found.Field, stimulus{value: value})
	var changes []*arrival
	l.await(longestLateness*l.setup.Within, func() bool { // a late answer must not be left for the next value
		changes = keep(l.watch.at(found.Upper.Key(), start), func(one *arrival) bool { return one.isChange })
		return len(changes) > 0
	})
	if len(changes) == 0 {
		return false
	}
	found.samples = append(found.samples, sample{sent: value, came: changes[0].Object})
	return changes[0].Object.Quality&notGood == 0
}

func (l *learner) lesson() Lesson {
	lesson := Lesson{Ending: runner.Passed}
	taken := map[point.Key]bool{}
	for _, found := range l.found {
		if taken[found.Upper.Key()] {
			l.doubt(found, "An earlier point arrives there too, so this one was left out.")
			continue
		}
		taken[found.Upper.Key()] = true
		found.Row = len(lesson.Map) + 2
		lesson.Map = append(lesson.Map, found.Mapping)
	}

	lesson.Notes = append(l.notes, l.lateText(), l.silentText(), l.unmovedText(taken))
	if l.halt != nil {
		lesson.Ending = l.halt.ending
		lesson.Notes = []message.Text{l.halt.why}
	}
	lesson.Notes = slices.DeleteFunc(lesson.Notes, func(note message.Text) bool { return note == "" })
	return lesson
}

// mostNamed bounds the points that a note names.
const mostNamed = 50

func (l *learner) stationPlaces(rows []*row) message.Text {
	var places []message.Text
	slices.SortFunc(rows, func(a, b *row) int { return cmp.Compare(a.index, b.index) })
	for _, r := range rows[:min(mostNamed, len(rows))] {
		places = append(places, l.fieldPlace(r.Field.Key(), l.rows[0]))
	}
	return message.Join(", ", places...)
}

func (l *learner) silentText() message.Text {
	if len(l.silent) == 0 {
		return ""
	}
	text := message.New("Points of the station that arrive nowhere within %s (%d): %s.", settings.SpanText(l.setup.Within), len(l.silent), l.stationPlaces(l.silent))
	return message.Join(" ", text, "A point may also be here because the gateway passes on only some of its changes, as with a wide dead band.")
}

func (l *learner) lateText() message.Text {
	if len(l.late) == 0 {
		return ""
	}
	return message.New("Points of the station that take more than %s, and were left out (%d): %s. Allow more time, and learn again.",
		settings.SpanText(l.setup.Within), len(l.late), l.stationPlaces(l.late))
}

// refuseLateness halts unless something has come in time, since late values would be credited to the wrong points.
func (l *learner) refuseLateness(start mark) {
	changes := keep(l.watch.since(start), l.isStray)
	if len(changes) > 0 && changes[0].Arrival.Sub(start.at) > l.setup.Within {
		l.stop(runner.Failed, message.New("The first value came only after %s, and is allowed %s. Allow more time, and learn again.",
			delayText(changes[0].Arrival.Sub(start.at)), settings.SpanText(l.setup.Within)))
	}
}

func (l *learner) unmovedText(taken map[point.Key]bool) message.Text {
	unmoved := keep(l.unlisted(), func(p point.Point) bool { return !taken[p.Key()] })
	return Result{Unlisted: unmoved}.UnlistedMessage(mostNamed)
}
