package gateway

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/point"
	"probe101/project/internal/traffic"
)

// notGood are the quality bits that say a value cannot be trusted. The others tell of a range or of a counter's period.
const notGood = element.Invalid | element.NotTopical | element.Substituted | element.Blocked

// step is a stimulus that was sent, with what answered it.
type step struct {
	stimulus
	mark
	tag  time.Time
	half int
	// wasShown says that the target had the right value already, so that nothing need come.
	wasShown bool
	answer   *arrival
}

// attempt is one passage of a row through its stimuli.
type attempt struct {
	*row
	stimuli stimuli
	// target is the row's. While a map is learnt, it is the first address that follows.
	target point.Key
	steps  []*step
	// isBroken says that it was given up at a step which nothing answered.
	isBroken bool
}

func (s *stand) plan(r *row) stimuli {
	if r.isToBeLearnt() {
		return learningStimuli(r.Field)
	}
	return stimuliOf(r.Mapping, s.values[r.Field.Key()])
}

func (s *stand) newAttempt(r *row) *attempt {
	a := &attempt{row: r, stimuli: s.plan(r)}
	if !r.isToBeLearnt() {
		a.target = r.target()
	}
	return a
}

// shows reports a reading that is right for a stimulus. An invalid value may come with any number.
func (a *attempt) shows(st stimulus, r *traffic.Reading) bool {
	switch {
	case a.isToBeLearnt():
		return false
	case st.isInvalid:
		return r.Object.Quality&notGood != 0
	}
	return conversionOf(a.Mapping).as(r.Type).holds(st.value, r.Object.Value)
}

// isAnswered reports a step whose target has followed as it should.
func (a *attempt) isAnswered(st *step) bool {
	if st.answer == nil {
		return st.isOptional
	}
	return st.isOptional || a.isToBeLearnt() || a.shows(st.stimulus, &st.answer.Reading)
}

func (a *attempt) isAllAnswered() bool {
	return !slices.ContainsFunc(a.steps, func(st *step) bool { return !a.isAnswered(st) })
}

func (a *attempt) lastStep() *step { return a.steps[len(a.steps)-1] }

func (s *stand) sendStep(a *attempt, st stimulus, half int) *step {
	sent := &step{stimulus: st, half: half}
	if known, isKnown := s.watch.state(a.target); isKnown {
		sent.wasShown = !st.isInvalid && known.latest.Object.Quality&notGood == 0 && a.shows(st, &known.latest)
	}
	sent.mark = s.watch.mark()
	sent.tag = s.send(a.Field, st)
	a.steps = append(a.steps, sent)
	return sent
}

// answers returns what has come at the target in the step's time: each change, and any other event that is right.
func (s *stand) answers(a *attempt, st *step) []*arrival {
	return slices.DeleteFunc(slices.Clone(s.watch.at(a.target, st.mark)), func(one *arrival) bool {
		return (!one.isChange && !a.shows(st.stimulus, &one.Reading)) || one.Arrival.Sub(st.at) > s.setup.Within
	})
}

// awaitStep also reads the counters now and then, since some gateways send them only when asked.
func (s *stand) awaitStep(a *attempt, st *step, done func() bool) {
	const parts = 4
	if st.isOptional && st.wasShown {
		return
	}
	if a.Upper.Type.Base() != asdu.Counter {
		s.await(s.setup.Within, done)
		return
	}

	for part := 0; part < parts && !s.await(s.setup.Within/parts, done); part++ {
		s.readCounters(a.Upper.CA)
	}
}

// playQuickly sends one half of the stimuli. It goes on as soon as the target changes, and gives up if that does not.
func (s *stand) playQuickly(a *attempt, half int) {
	for _, st := range a.stimuli[half] {
		if a.isBroken || s.halt != nil {
			return
		}

		sent := s.sendStep(a, st, half)
		s.awaitStep(a, sent, func() bool {
			s.findTarget(a, sent)
			if answers := s.answers(a, sent); len(answers) > 0 {
				sent.answer = answers[0]
			}
			return sent.answer != nil
		})
		s.awaitTaggedCopy(a, sent, s.copies.patience(s.setup.Within))
		if sent.answer == nil && !st.isOptional {
			a.isBroken = true
			s.putAtRest(a)
		}
	}
}

func (s *stand) findTarget(a *attempt, st *step) {
	if a.target != (point.Key{}) {
		return
	}
	since := s.watch.since(st.mark)
	if i := slices.IndexFunc(since, s.isStray); i >= 0 {
		a.target = since[i].key
	}
}

func (s *stand) putAtRest(a *attempt) {
	rest := a.stimuli.rest()
	if len(a.steps) > 0 && a.lastStep().stimulus != rest {
		rest.isOptional = true
		s.sendStep(a, rest, a.lastStep().half)
	}
}

// playCarefully gives each stimulus its whole time unless the right value comes, and then waits for what comes late.
func (s *stand) playCarefully(r *row) *attempt {
	a := s.newAttempt(r)
	for half, stimuli := range a.stimuli {
		if half > 0 && !slices.ContainsFunc(s.watch.since(a.steps[0].mark), s.isStray) {
			a.isBroken = true
			break
		}
		for _, st := range stimuli {
			s.playStep(a, s.sendStep(a, st, half))
		}
	}

	s.putAtRest(a)
	s.pause(s.setup.Within)
	return a
}

func (s *stand) playStep(a *attempt, st *step) {
	s.awaitStep(a, st, func() bool {
		for _, one := range s.answers(a, st) {
			st.answer = one
			if a.shows(st.stimulus, &one.Reading) && (st.isInvalid || one.Object.Quality&notGood == 0) {
				return true
			}
		}
		return false
	})
	s.awaitTaggedCopy(a, st, s.setup.Within)
}

// awaitLeftovers waits for the late values of the last stimulus, and of a quick attempt that was given up,
// so that they answer no later one.
func (s *stand) awaitLeftovers(quick *attempt) {
	s.pause(time.Until(s.lastTag.Add(tagAge + longestLateness*s.setup.Within)))
	if quick.isBroken {
		s.pause(time.Until(quick.lastStep().at.Add((longestLateness + 1) * s.setup.Within)))
	}
}
