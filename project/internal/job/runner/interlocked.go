package runner

import (
	"context"
	"math"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/job/sequence"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/image"
	"probe101/project/internal/traffic/session"
)

// interlocked passes on a negative confirmation of a sound command, after which nothing shows that it has acted.
func (r *Runner) interlocked(ctx context.Context, line *sequence.Line) outcome {
	c := line.Resolved.(master.Command) // the check of the sequence has seen to that
	before, hasFeedback := r.live.Feedback(c.Point)
	r.watch.lookFor(func(reading *traffic.Reading) bool {
		if isFeedbackOf(c, reading) {
			return reading.Counts() && hasLeft(c, before, reading)
		}
		return reading.Counts() && (reading.Cause == asdu.ReturnRemote || (!before.Seen && mayBeItsState(c, reading)))
	})
	defer r.watch.lookFor(nil)

	report, exchanges, o := r.request(ctx, line)
	isNegativeConfirmation := func(x traffic.Exchange) bool { return x.Refusal == asdu.Confirmation && !x.Has(master.Confirmed) }
	switch {
	case o.stops != "":
		return o
	case report.Outcome != master.Refused:
		o.evidence = message.New("The station did not refuse it. %s", o.evidence)
		return o
	case !slices.ContainsFunc(exchanges, isNegativeConfirmation):
		o.evidence = message.New("%s. An interlock would have answered with a negative confirmation, cause 7", o.evidence)
		return o
	}

	if !hasFeedback {
		before.Point = point.Point{IOA: c.Point.Feedback}
	}
	return r.feedbackStays(o, c, before, line, exchanges[len(exchanges)-1].ID)
}

func isFeedbackOf(c master.Command, reading *traffic.Reading) bool {
	return c.Point.Feedback != 0 && reading.CA == c.Point.CA && reading.Object.IOA == c.Point.Feedback
}

// mayBeItsState reports any switch that moves, which counts where the true feedback is not known.
func mayBeItsState(c master.Command, reading *traffic.Reading) bool {
	_, _, isSwitch := point.Point{Type: reading.Type}.OffOn()
	return isSwitch && reading.IsEvent && reading.CA == c.Point.CA && reading.Cause != asdu.ReturnLocal
}

// isConfirmedAfter reports a positive confirmation of a command, later than some exchange.
func (r *Runner) isConfirmedAfter(id int, c master.Command) bool {
	return slices.ContainsFunc(session.ExchangesAfter(r.live.Session, id), func(x traffic.Exchange) bool {
		return x.IsExecute() && x.Has(master.Confirmed) && x.Station.CA == c.Point.CA && x.IOA == c.Point.IOA
	})
}

// isTerminated reports a positive termination of an exchange, though it was refused.
func (r *Runner) isTerminated(id int) bool {
	return slices.ContainsFunc(session.ExchangesAfter(r.live.Session, id-1), func(x traffic.Exchange) bool {
		return x.ID == id && x.Has(master.Terminated)
	})
}

// hasLeft takes an event for a move where the state before it is not known.
func hasLeft(c master.Command, before image.Row, reading *traffic.Reading) bool {
	switch {
	case reading.Type.IsMeasured():
		measured := before.Point
		measured.Type = reading.Type
		if reading.Cause == asdu.ReturnRemote {
			return true
		}
		if !before.Seen {
			return measured.Reaches(reading.Object.Value, c.Point, c.Value)
		}
		return comesCloser(measured.Engineering(before.Object.Value), measured.Engineering(reading.Object.Value), c.Point.Engineering(c.Value))
	case before.Seen:
		return reading.Object.Value != before.Object.Value || reading.Object.Transient
	}
	return reading.IsEvent
}

// comesCloser reports a measurement that has gone a part of the way to a set point, as a plant does that ramps.
func comesCloser(before, now, wanted float64) bool {
	const part = 0.05
	return math.Abs(wanted-now) < (1-part)*math.Abs(wanted-before)
}

// hasShifted reports a measurement that has moved by more than it jitters, in any direction.
func hasShifted(before, now image.Row, c master.Command) bool {
	const ofItsSize, ofTheWay = 0.06, 0.001
	from := before.Point.Engineering(before.Object.Value)
	to := now.Point.Engineering(now.Object.Value)
	way := math.Abs(c.Point.Engineering(c.Value) - from)
	return math.Abs(to-from) > max(ofItsSize*math.Abs(from), ofTheWay*way)
}

func (r *Runner) feedbackStays(o outcome, c master.Command, before image.Row, line *sequence.Line, refusal int) outcome {
	var moves []traffic.Reading
	isFresh := func(m traffic.Reading) bool { return m.Standing != traffic.Buffered && isFeedbackOf(c, &m) }
	r.await(line.Span, func() bool {
		moves = append(moves, r.watch.take()...)
		return slices.ContainsFunc(moves, isFresh)
	})
	h := r.guard.halted()
	if h != nil && h.ending == NoLink {
		o.answer = no
		o.stops = Unknown
		o.evidence = message.New("%s. Its feedback was not watched to the end. %s. It may have acted: look at the plant", o.evidence, h.why)
		return o
	}
	if h != nil {
		return h.outcome()
	}

	name := before.Point.TitleMessage()
	now, _ := r.live.Feedback(c.Point)
	commanded, isFixed := now.Point.StateAfter(c.Point, c.Value)
	i := slices.IndexFunc(moves, isFresh)

	o.answer = unproven
	switch {
	case i >= 0:
		o.answer = no
		o.stops = Unknown
		o.evidence = message.New("%s. But %s went to %s. It may have acted: look at the plant", o.evidence, name, r.stateText(moves[i]))
		o.frames = append(o.frames, moves[i].Frame+1)
	case r.isConfirmedAfter(refusal, c):
		o.answer = no
		o.stops = Unknown
		o.evidence = message.New("%s. But a positive confirmation followed. It may have acted: look at the plant", o.evidence)
	case len(moves) > 0 && !isFeedbackOf(c, &moves[0]):
		moved := r.live.Points().Describe(moves[0].CA, moves[0].Object.IOA, moves[0].Type)
		o.evidence = message.New("%s. But %s went to %s, which may be the result of a command", o.evidence, moved.TitleMessage(), r.stateText(moves[0]))
		o.frames = append(o.frames, moves[0].Frame+1)
	case r.isTerminated(refusal):
		o.evidence = message.New("%s. But a positive termination followed, as after a command that was carried out", o.evidence)
	case c.Point.Feedback == 0:
		o.answer = yes
		o.evidence = message.New("%s. The point list names no feedback, so only the refusal was seen", o.evidence)
	case len(moves) > 0:
		o.evidence = message.New("%s. But %s", o.evidence, r.doubtText(moves[0]))
	case !now.Seen && r.live.Interrogated(c.Point.CA):
		o.evidence = message.New("%s. But the interrogation did not bring %s, so a move might not show: check the list's feedback", o.evidence, name)
	case now.Old():
		o.evidence = message.New("%s. But %s is %s, so a move might not show", o.evidence, name, now.OldMessage())
	case now.Object.Quality&image.NotOfProcess != 0:
		o.evidence = message.New("%s. But %s is %s, so a move might not show", o.evidence, name, now.Object.Quality)
	case now.Seen && isFixed && now.Object.Value == commanded:
		o.evidence = message.New("%s. But %s is %s already, which is a reason of its own to refuse", o.evidence, name, now.ValueMessage())
	case now.Seen && isBetweenStates(now):
		o.evidence = message.New("%s. But %s is %s, which is a reason of its own to refuse", o.evidence, name, now.ValueMessage())
	case now.Seen && now.Point.Type.IsMeasured() && now.Point.Reaches(now.Object.Value, c.Point, c.Value):
		o.evidence = message.New("%s. But %s is %s already, so a move would not show", o.evidence, name, now.ValueMessage())
	case before.Seen && now.Point.Type.IsMeasured() && hasShifted(before, now, c):
		o.evidence = message.New("%s. But %s went from %s to %s, which may be the result of the command", o.evidence, name, before.ValueMessage(), now.ValueMessage())
	case now.Seen && now.Point.Type.IsMeasured():
		o.answer = yes
		o.evidence = message.New("%s. %s did not go to that value in %s, and is %s", o.evidence, name, settings.SpanText(line.Span), now.ValueMessage())
	case now.Seen:
		o.answer = yes
		o.evidence = message.New("%s. %s stayed %s for %s", o.evidence, name, now.ValueMessage(), settings.SpanText(line.Span))
	default:
		o.answer = yes
		o.evidence = message.New("%s. No change of %s came in %s. Its state was not read", o.evidence, name, settings.SpanText(line.Span))
	}
	return o
}

func isBetweenStates(row image.Row) bool {
	off, on, switching := row.Point.OffOn()
	return switching && row.Object.Value != off && row.Object.Value != on
}
