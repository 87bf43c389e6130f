package slave

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/point"
)

// selection is the one command that a sector holds selected.
type selection struct {
	cell   *cell
	object asdu.Object
	test   bool
	until  time.Time
}

// matches reports an execute of just what was selected.
func (s selection) matches(r request) bool {
	o := r.First()
	return s.object.Value == o.Value && s.object.Qualifier == o.Qualifier && s.test == r.Test
}

// command serves types 45 to 51 (7.4.7), and 58 to 64.
func (sec *sector) command(r request) {
	o := r.First()
	c := sec.cell(point.KeyOf(sec.ca, o.IOA, r.Type))
	if c == nil {
		sec.reply(commandReplies, r.Mirror(asdu.UnknownIOA, true))
		return
	}

	if r.Cause == asdu.Activation && sec.isStale(r) {
		return // with no answer at all (104, clause 8)
	}

	held := sec.selected
	stands := held.cell == c && sec.now.Before(held.until)
	if held.cell == c {
		sec.selected = selection{} // whatever comes next ends a selection
	}
	if r.Cause == asdu.Deactivation {
		sec.reply(commandReplies, r.Mirror(asdu.Deactivated, !stands))
		return
	}

	feedback, result, possible := sec.effect(c, o.Value)
	accepted := possible && sec.permits(c, o.Value) && !sec.isSelectedByAnother(c)
	if sec.Faults.RefuseExecutes && !o.Select {
		accepted = false
	}
	switch {
	case o.Select && accepted:
		sec.selected = selection{
			cell:   c,
			object: o,
			test:   r.Test,
			until:  sec.now.Add(sec.cfg.SelectTimeout),
		}
	case o.Select:
	case stands:
		accepted = accepted && held.matches(r)
	default:
		accepted = accepted && (!c.Select || r.Type.Base() == asdu.BitstringCommand)
	}
	sec.reply(commandReplies, r.Mirror(asdu.Confirmation, !accepted))
	if !accepted || o.Select {
		return
	}

	end := commandReplies
	if feedback != nil && !r.Test { // a test does not reach the process (7.2.3)
		feedback.update(result, asdu.ReturnRemote, true)
		end = eventReplies // behind the return information
	}
	sec.reply(end, r.Mirror(asdu.Termination, false))
}

// isSelectedByAnother reports a point that another client holds selected, which reserves it (7.4.7).
func (sec *sector) isSelectedByAnother(c *cell) bool {
	return slices.ContainsFunc(sec.audience, func(other *sector) bool {
		return other != sec && other.selected.cell == c && sec.now.Before(other.selected.until)
	})
}

// isStale reports a time tag that is too far from the station's clock, either way, or that is no time.
func (sec *sector) isStale(r request) bool {
	if !r.Type.IsTimedCommand() || sec.cfg.MaxCommandAge == 0 {
		return false
	}
	tag := r.First().Time
	issued, possible := tag.Instant(sec.zone, sec.now)
	age := sec.now.Add(sec.offset).Sub(issued)
	return !possible || tag.Flags()&element.TimeInvalid != 0 || age.Abs() > sec.cfg.MaxCommandAge
}

// permits asks the fault on demand and the interlock.
func (sec *sector) permits(c *cell, value float64) bool {
	if sec.Faults.RefuseCommands {
		return false
	}
	return sec.cfg.Permit == nil || sec.cfg.Permit(c.Point, value)
}

// shownBy settles which point is a command's feedback, where a station has several types at that address.
var shownBy = map[asdu.Type]asdu.Type{
	asdu.SingleCommand:    asdu.SinglePoint,
	asdu.DoubleCommand:    asdu.DoublePoint,
	asdu.StepCommand:      asdu.StepPosition,
	asdu.SetNormalized:    asdu.Normalized,
	asdu.SetScaled:        asdu.Scaled,
	asdu.SetFloat:         asdu.Float,
	asdu.BitstringCommand: asdu.Bitstring,
}

// effect works out what a command would do to its feedback point, if it has one.
func (sec *sector) effect(c *cell, value float64) (feedback *cell, result asdu.Object, possible bool) {
	off, on, switching := c.OffOn()
	if switching && value != off && value != on || !c.Type.Range().Holds(value) {
		return nil, result, false
	}
	feedback = cmp.Or(sec.cell(point.KeyOf(sec.ca, c.Feedback, shownBy[c.Type.Base()])), sec.monitored(c.Feedback))
	if feedback == nil || c.Feedback == 0 {
		return nil, result, true
	}

	result = feedback.object
	feedbackOff, feedbackOn, twoStates := feedback.OffOn()
	switch {
	case c.Type.Base() == asdu.StepCommand && !twoStates:
		result.Value += 2*(value-off) - 1
	case switching && twoStates && value == on:
		result.Value = feedbackOn
	case switching && twoStates:
		result.Value = feedbackOff
	case switching:
		result.Value = value - off
	default:
		result.Value = feedback.Type.Range().Round(feedback.Unscale(c.Engineering(value)))
	}
	return feedback, result, feedback.Type.Range().Holds(result.Value)
}
