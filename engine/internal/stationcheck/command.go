package stationcheck

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

// selection is what the check knows of the station's selection.
type selection uint8

const (
	selectionUnknown selection = iota // one may stand, if only from an earlier run
	selectionStands
	selectionCancelled
)

func withCommand(needsSelect bool, run func(*Session) Outcome) func(*Session) Outcome {
	return func(s *Session) Outcome {
		p := s.cfg.Unlocked.Command
		switch {
		case p == nil:
			return Skipped("Not unlocked: this case sends a command.")
		case needsSelect && !p.Select:
			return Skipped("The point is not listed as select before execute.")
		case s.operated:
			return Skipped("The point may have been operated already, and is not operated twice.")
		}
		return run(s)
	}
}

func (s *Session) command(cause asdu.Cause, selecting bool) asdu.ASDU {
	u := s.cfg.Unlocked
	return s.newASDU(u.Command.Type, cause, asdu.Object{IOA: u.Command.IOA, Value: u.Value, Select: selecting})
}

// actedSince reports a sign that the point was operated: some stations do that on a select.
func (s *Session) actedSince(from int) bool {
	p := s.cfg.Unlocked.Command
	return slices.ContainsFunc(s.heard[from:s.Position()], func(a asdu.ASDU) bool {
		terminated := a.Type == p.Type && a.Cause == asdu.Termination && !a.Negative && a.First().IOA == p.IOA
		_, fedBack := s.feedbackIn(a)
		return terminated || fedBack && !p.Type.IsSetPoint()
	})
}

func selects(s *Session) Outcome {
	from := s.Position()
	o := s.confirms(s.command(asdu.Activation, true), Any)
	s.Drain()
	if s.actedSince(from) {
		s.operated = true
		return Failed("The point seems to have been operated by the select alone.")
	}
	if o.verdict == Pass {
		s.selection = selectionStands
	}
	return o
}

func cancels(s *Session) Outcome {
	o := s.confirms(s.command(asdu.Deactivation, true), Any)
	if o.verdict == Pass && s.selection == selectionStands {
		s.selection = selectionCancelled
	}
	return o
}

// execute counts the point as operated until the caller knows better.
func (s *Session) execute() []asdu.ASDU {
	s.operated = true
	s.sendOnce(s.command(asdu.Activation, false))
	confirmed := false
	return s.AnswersTo(func(a asdu.ASDU) bool {
		if a.Cause == asdu.Termination {
			return confirmed // one before that may be an earlier command's
		}
		confirmed = true
		return a.Refused()
	})
}

func demandsSelect(s *Session) Outcome {
	if s.selection != selectionCancelled {
		return Skipped("A selection may still stand, so an execute would operate the point.")
	}
	from := s.Position()
	answers := s.execute()
	s.Drain()

	refused := len(answers) == 1 && answers[0].Refused() && answers[0].Cause != asdu.Termination
	if !refused || s.actedSince(from) {
		return Failed("It was not refused, so the point may have been operated.")
	}
	s.operated = false
	return Passed("It was refused: %s.", answers[0].RefusalMessage())
}

func executes(s *Session) Outcome {
	p := s.cfg.Unlocked.Command
	if p.Select {
		from := s.Position()
		a, answered := s.Mirror(s.command(asdu.Activation, true))
		if !answered || a.Refused() || s.actedSince(from) {
			return Skipped("The select was not confirmed, so no execute was sent.")
		}
	}

	before, known := s.lastFeedback(s.heard)
	from := s.Position()
	answers := s.execute()
	_, refused := declined(answers...)
	if !refused && p.Type.IsSetPoint() && find(answers, p.Type, asdu.Confirmation) >= 0 {
		return Passed("It was confirmed; a set point needs no termination.")
	}
	o := sequence(answers, p.Type, 0)
	if o.verdict != Pass || p.Feedback == 0 {
		return o
	}
	return s.judgeFeedback(from, known && s.isCommandedState(before))
}

// reading is a value of the feedback point.
type reading struct {
	point  point.Point
	object asdu.Object
}

// readingIn returns the last value of the feedback point in an ASDU.
func (s *Session) readingIn(a asdu.ASDU) (reading, bool) {
	feedback := s.cfg.Unlocked.Command.Feedback
	if feedback == 0 || !a.HasValues() || a.CA != s.cfg.CA {
		return reading{}, false
	}
	for _, o := range slices.Backward(a.Objects) {
		if o.IOA == feedback {
			return reading{point: s.cfg.Points.Describe(a.CA, o.IOA, a.Type), object: o}, true
		}
	}
	return reading{}, false
}

// feedbackIn is readingIn for events alone.
func (s *Session) feedbackIn(a asdu.ASDU) (reading, bool) {
	r, found := s.readingIn(a)
	return r, found && a.IsEvent()
}

func (s *Session) lastFeedback(heard []asdu.ASDU) (reading, bool) {
	for _, a := range slices.Backward(heard) {
		if r, found := s.readingIn(a); found {
			return r, true
		}
	}
	return reading{}, false
}

func (s *Session) isCommandedState(r reading) bool {
	state, fixed := r.point.StateAfter(*s.cfg.Unlocked.Command, s.cfg.Unlocked.Value)
	return fixed && r.object.Value == state
}

func (s *Session) acceptance() message.Text {
	if s.cfg.Protocol.Relays {
		return "It was acknowledged."
	}
	return "It was confirmed and terminated."
}

// judgeFeedback waits past the termination, which some stations send first.
func (s *Session) judgeFeedback(from int, wasInThatState bool) Outcome {
	u := s.cfg.Unlocked
	shown := func(r reading) bool { return r.point.Shows(r.object, *u.Command, u.Value) }
	s.Watch(from, s.Patience(), func(a asdu.ASDU) (bool, bool) {
		r, found := s.feedbackIn(a)
		return false, found && shown(r)
	})

	events := slices.DeleteFunc(slices.Clone(s.heard[from:s.Position()]), func(a asdu.ASDU) bool { return !a.IsEvent() })
	last, reported := s.lastFeedback(events)
	address := s.cfg.Points.Address(u.Command.Feedback)
	switch {
	case !reported && wasInThatState:
		return Skipped("%s Its feedback point %s was in that state already: command the other one.", s.acceptance(), address)
	case !reported:
		return Failed("Its feedback point %s did not report.", address)
	case !shown(last):
		return Failed("Its feedback point %s reported %s, %s, after the command %s.",
			address, last.point.ValueMessage(last.object.Value), last.object.Quality, u.Command.ValueMessage(u.Value))
	}
	if s.cfg.Protocol.Relays {
		return Passed("It was acknowledged, and its signal reported %s.", last.point.ValueMessage(last.object.Value))
	}
	return Passed("It was confirmed and terminated, and its feedback point reported %s.", last.point.ValueMessage(last.object.Value))
}
