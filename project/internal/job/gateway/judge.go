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
		j.judgeSilence()
	default:
		j.judgeAnswers(others)
	}

	a.follows = !j.item.hasAny(Missing, WrongAddress, Doubled, Inverted, WrongValue)
	a.keepsQuality = !j.item.hasAny(WrongQuality)
	a.keepsType = !j.item.hasAny(WrongType)
	a.keepsTime = j.hasTimeTags() && !j.item.hasAny(WrongTime)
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

// judgeSilence tells a target that never changes from one at which nothing comes.
func (j *judgement) judgeSilence() {
	first := j.a.steps[0]
	known, _ := j.watch.state(j.a.target)
	switch {
	case known.event.Arrival.After(first.at):
		stuck := &arrival{Reading: known.event}
		j.item.add(WrongValue, message.New("The station's value at %s changed. Events came at %s, and their value stayed %s.",
			j.fieldPlace(j.a.Field.Key(), j.a.row), j.targetText(), j.arrivalText(stuck)))
	case j.watch.hasTested(j.a.target, first.mark):
		j.item.add(Missing, message.New("%s It came with the test bit, so a control centre takes no notice of it.", j.sentText(first)))
	default:
		j.item.add(Missing, j.silenceText())
	}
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
	isScaled := func(st *step) bool { return st.answer == nil || st.answer.Object.Value != st.value }
	if kindOf(j.a.Field.Type) == analogue && !slices.ContainsFunc(wrong, isScaled) {
		j.item.explain("The value on the wire came unchanged. If that is right, give field_scale and field_offset the values of scale and offset.")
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
	return keep(j.copiesOf(st.answer), hasTag)
}

func (j *judgement) judgeTime() {
	if !j.hasTimeTags() {
		return
	}
	for _, st := range j.answered {
		tagged := j.tagged(st)
		if len(tagged) == 0 || slices.ContainsFunc(tagged, func(one *arrival) bool { return j.keepsTag(j.a.row, st.tag, one) }) {
			continue
		}

		sent := st.tag.In(j.below.ZoneOf(j.a.Field.CA)).Format("2006-01-02T15:04:05.000")
		text := message.New("The station's time tag was %s, and it came with %s.", sent, tagged[0].Object.Time.String())
		if own, isPossible := j.instantOf(tagged[0], st.at); isPossible && own.Sub(st.at).Abs() < time.Minute {
			text = message.Join(" ", text, "That is the gateway's own time.")
		} else if j.a.Field.Type.TimeSize() < tagged[0].Type.TimeSize() {
			text = message.Join(" ", text, "The station's tag is short, and the gateway fills it up from its own clock. Check that clock.")
		}
		j.item.add(WrongTime, text)
		return
	}
}

func (s *stand) instantOf(one *arrival, near time.Time) (time.Time, bool) {
	return one.Object.Time.Instant(s.above.ZoneOf(one.CA), near)
}

// keepsTag lets a gateway fill a short tag up with the present hour or day, since it cannot know that ours is dated back.
func (s *stand) keepsTag(r *row, tag time.Time, one *arrival) bool {
	came, isPossible := s.instantOf(one, tag)
	if !isPossible || came.Equal(tag) {
		return isPossible
	}

	zone := s.above.ZoneOf(one.CA)
	then := tag.In(zone)
	now := one.Arrival.In(zone)
	switch r.Field.Type.TimeSize() {
	case element.CP24:
		return then.Hour() != now.Hour() && came.Sub(tag) == time.Hour
	case element.CP32:
		return then.Day() != now.Day() && came.Sub(tag) == 24*time.Hour
	}
	return false
}

func isCounter(p point.Point) bool { return p.Type.Base() == asdu.Counter }
