package gateway

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/settings"
)

// judgement is the verdict on one monitored row, while it is being made.
type judgement struct {
	*stand
	a    *attempt
	item Item
	// answered are the steps that count, and at which something came.
	answered []*step
}

func (s *stand) judge(a *attempt, others []follower) Item {
	j := &judgement{stand: s, a: a, item: s.newItem(a.row)}
	j.answered = slices.DeleteFunc(slices.Clone(a.steps), func(st *step) bool { return st.answer == nil || st.isOptional })
	j.noteFrames(others)

	switch {
	case len(j.answered) == 0 && len(others) > 0:
		j.item.add(WrongAddress, message.New("%s It arrived at %s.", j.sentText(a.steps[others[0].first()]), j.followersText(others)))
	case j.judgeLateness():
	case len(j.answered) == 0:
		j.item.add(Missing, j.silenceText())
	default:
		j.judgeAnswers(others)
	}

	a.follows = !j.item.hasAny(Missing, WrongAddress, Doubled, Inverted, WrongValue)
	a.keepsQuality = !j.item.hasAny(WrongQuality)
	if len(j.item.Problems) == 0 {
		j.item.Verdict = check.Pass
		j.item.Evidence = j.passText()
	}
	return j.item
}

func (j *judgement) noteFrames(others []follower) {
	first := j.a.steps[0]
	arrivals := j.a.answers()
	for _, f := range others {
		arrivals = append(arrivals, f.answers...)
	}

	var frames []int
	for _, one := range arrivals {
		if one != nil {
			frames = append(frames, one.Frame)
		}
	}
	j.item.Upper.set(frames, first.upperFrame)
	j.item.Field.set(j.watch.fetchedSince(j.a.Field.Key(), first.mark), first.fieldFrame)
}

func (j *judgement) judgeAnswers(others []follower) {
	for _, st := range j.answered {
		j.item.noteDelay(st.answer.Arrival.Sub(st.at))
	}
	if len(others) > 0 {
		j.item.add(Doubled, message.New("%s It arrived there, and also at %s.", j.sentText(j.a.steps[others[0].first()]), j.followersText(others)))
	}

	j.judgeRepeats()
	j.judgeValues()
	j.judgeType()
	j.judgeQuality()
	j.judgeTime()
}

// judgeLateness finds an answer that came after its time, and so may look like a wrong one to the next stimulus.
func (j *judgement) judgeLateness() (isLate bool) {
	for i, st := range j.a.steps {
		if st.answer != nil || st.wasShown || st.isOptional {
			continue
		}

		later := j.watch.at(j.a.target, st.mark)
		next := slices.IndexFunc(later, func(one *arrival) bool { return one.isChange })
		if next < 0 || !j.a.shows(st.stimulus, &later[next].Reading) {
			return false
		}
		isOfLaterStep := func(other *step) bool { return other.answer == later[next] && j.a.isAnswered(other) }
		if slices.ContainsFunc(j.a.steps[i+1:], isOfLaterStep) {
			return false
		}

		delay := later[next].Arrival.Sub(st.at)
		j.item.noteDelay(delay)
		j.item.add(Missing, message.New("%s It came only after %s, and is allowed %s.", j.sentText(st), delayText(delay), settings.SpanText(j.setup.Within)))
		return true
	}
	return false
}

// judgeRepeats finds a gateway that sends each change more than once in one type.
func (j *judgement) judgeRepeats() {
	var counts []int
	for _, st := range j.answered {
		isSameEvent := func(one *arrival) bool { return one.IsEvent && one.Type == st.answer.Type }
		counts = append(counts, len(keep(j.copiesOf(st.answer), isSameEvent)))
	}
	if len(counts) > 1 && slices.Min(counts) > 1 && slices.Min(counts) == slices.Max(counts) {
		j.item.add(Doubled, message.New("Each change arrived %d times at %s.", counts[0], j.targetText()))
	}
}

func keep[T any](all []T, wanted func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(one T) bool { return !wanted(one) })
}

func (j *judgement) judgeValues() {
	wrong := keep(j.a.steps, func(st *step) bool {
		isExcused := st.isInvalid || (st.answer == nil && st.wasShown)
		return !isExcused && !j.a.isAnswered(st)
	})
	if len(wrong) == 0 {
		return
	}

	problem := WrongValue
	if j.isInverted() {
		problem = Inverted
	}
	j.item.add(problem, j.stepText(wrong[0]))
	if problem == WrongValue && len(wrong) > 1 {
		j.item.explain(j.stepText(wrong[1]))
	}
}

func (j *judgement) isInverted() bool {
	if kindOf(j.a.Field.Type) != switching {
		return false
	}
	valid := keep(j.answered, func(st *step) bool { return !st.isInvalid })
	return len(valid) > 1 && !slices.ContainsFunc(valid, func(st *step) bool {
		return !conversionOf(j.a.Mapping).as(st.answer.Type).inverted().holds(st.value, st.answer.Object.Value)
	})
}

// judgeType lets a value that was not sent as an event come without its time tag (7.3.1).
func (j *judgement) judgeType() {
	listed := j.a.Upper.Type
	for _, st := range j.answered {
		events := keep(j.copiesOf(st.answer), func(one *arrival) bool { return one.IsEvent })
		came := st.answer.Type
		isListed := came == listed || came == listed.WithoutTime()
		if len(events) > 0 {
			came = events[len(events)-1].Type
			isListed = slices.ContainsFunc(events, func(one *arrival) bool { return one.Type == listed })
			j.a.eventType = came
		}

		if !isListed {
			j.item.add(WrongType, message.New("It came as type %d, %s. The map has type %d, %s.", came, came, listed, listed))
			return
		}
	}
}

func (j *judgement) judgeQuality() {
	for _, st := range j.a.steps {
		isMarked := st.answer != nil && st.answer.Object.Quality&notGood != 0
		switch {
		case st.isInvalid && st.answer == nil:
			j.item.add(WrongQuality, message.New("An invalid value was sent, and nothing came within %s. So the value before it still shows as good.", settings.SpanText(j.setup.Within)))
		case st.isInvalid && !isMarked:
			j.item.add(WrongQuality, message.New("An invalid value was sent, and %s came as good.", j.arrivalText(st.answer)))
		case !st.isInvalid && isMarked && j.a.isAnswered(st) && !isIndeterminate(j.a.Field, st.value):
			j.item.add(WrongQuality, message.New("A good value was sent, and it came as %s.", st.answer.Object.Quality))
		default:
			continue
		}
		return
	}
}

// isIndeterminate reports a double point that is neither on nor off, which a gateway may mark.
func isIndeterminate(p point.Point, value float64) bool {
	off, on, hasStates := p.OffOn()
	return hasStates && value != off && value != on
}

func (j *judgement) hasTimeTags() bool {
	return j.a.Field.Type.TimeSize() > 0 && j.a.Upper.Type.TimeSize() > 0
}

// tagged returns the copies of a step's answer that have a time tag.
func (j *judgement) tagged(st *step) []*arrival {
	return keep(j.copiesOf(st.answer), func(one *arrival) bool { return one.Type.TimeSize() > 0 })
}

func (j *judgement) judgeTime() {
	if !j.hasTimeTags() {
		return
	}
	for _, st := range j.answered {
		tagged := j.tagged(st)
		if len(tagged) == 0 || slices.ContainsFunc(tagged, func(one *arrival) bool { return j.keepsTag(st, one) }) {
			continue
		}

		sent := st.tag.In(j.below.ZoneOf(j.a.Field.CA)).Format("2006-01-02T15:04:05.000")
		text := message.New("The station's time tag was %s, and it came with %s.", sent, tagged[0].Object.Time.String())
		if own, isPossible := j.instantOf(tagged[0], st.at); isPossible && own.Sub(st.at).Abs() < time.Minute {
			text = message.Join(" ", text, "That is the gateway's own time.")
		}
		j.item.add(WrongTime, text)
		return
	}
}

func (j *judgement) instantOf(one *arrival, near time.Time) (time.Time, bool) {
	return one.Object.Time.Instant(j.above.ZoneOf(one.CA), near)
}

// keepsTag compares no more than the station's tag holds.
func (j *judgement) keepsTag(st *step, one *arrival) bool {
	came, isPossible := j.instantOf(one, st.tag)
	off := came.Sub(st.tag)
	switch j.a.Field.Type.TimeSize() {
	case element.CP24:
		off %= time.Hour
	case element.CP32:
		off %= 24 * time.Hour
	}
	return isPossible && off == 0
}

func isCounter(p point.Point) bool { return p.Type.Base() == asdu.Counter }
