package compare

import (
	"cmp"
	"math"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/traffic"
)

// course is what a command's feedback did after one execute.
type course struct {
	value float64 // that was commanded
	// end is the state in which it ended, or for a step position the way it went.
	end        message.Text
	isReported bool // the station named that as the command's result
	isAlready  bool // there was nothing to move
}

const (
	asCommanded message.Text = "the commanded state"
	unmoved     message.Text = "where it was"
)

// coursesOf follows a point from each execute to the next.
func (s side) coursesOf(command, feedback point.Point, executes tries) []course {
	var courses []course
	for i, x := range executes {
		end := math.MaxInt
		if i+1 < len(executes) {
			end = executes[i+1].Frames[0]
		}
		before, following := s.historyOf(feedback.Key()).around(x.Frames[0], end)
		c := courseOf(command, feedback, x, before, causedBy(x, following))
		if !slices.Contains(courses, c) {
			courses = append(courses, c)
		}
	}
	return courses
}

// causedBy cuts the changes after a command off where they surely have another cause.
func causedBy(x *traffic.Exchange, following []change) []change {
	const slowestDrive = time.Minute
	hasOtherCause := func(c change) bool { return c.isLocal || (c.at.Sub(x.Started) > slowestDrive && !c.isReturned) }
	if i := slices.IndexFunc(following, hasOtherCause); i >= 0 {
		return following[:i]
	}
	return following
}

func courseOf(command, feedback point.Point, x *traffic.Exchange, before *change, following []change) course {
	c := course{value: x.Request.First().Value, end: unmoved}
	state, isFixed := feedback.StateAfter(command, c.value)
	c.isAlready = isFixed && before != nil && before.value == state
	if isFixed && slices.ContainsFunc(following, func(f change) bool { return f.value == state }) {
		c.end = asCommanded
		return c
	}
	if len(following) == 0 {
		return c
	}

	last := following[len(following)-1]
	c.isReported = last.isReturned
	switch {
	case feedback.Type.Base() != asdu.StepPosition:
		c.end = feedback.ValueMessage(last.value)
	case before == nil:
		c.isAlready = true // its way cannot be told
	case following[0].value > before.value:
		c.end = "a higher position"
	case following[0].value < before.value:
		c.end = "a lower position"
	}
	return c
}

// reportsOtherwise reports that the station gave a point another state than the commanded one, as a command's result.
func (s side) reportsOtherwise(command point.Point, moved point.Key, executes tries) bool {
	seen := s.Find(moved)
	if seen == nil {
		return false
	}
	feedback := s.list.Describe(moved.CA, moved.IOA, seen.Type())
	return slices.ContainsFunc(s.coursesOf(command, feedback, executes), func(c course) bool { return c.isReported })
}

// courses compares, value by value, a command that moves the same point in both sessions.
func (c *comparer) courses(command point.Point, moved point.Key, before, after tries) {
	feedback := c.describeKey(moved, cmp.Or(c.after.Find(moved), c.before.Find(moved)).Type())
	later := c.after.coursesOf(command, feedback, after)
	for _, was := range c.before.coursesOf(command, feedback, before) {
		for _, is := range later {
			isComparable := was.value == is.value && !was.hadNothingToDo() && !is.hadNothingToDo()
			switch {
			case !isComparable || was.end == is.end:
			case was.isSure() && is.isSure():
				value := command.ValueMessage(was.value)
				takes := func(end message.Text) message.Text {
					return message.New("%s takes %s to %s", value, c.nameOf(moved), end)
				}
				c.addCommand(command, takes(was.end), takes(is.end))
				return
			default:
				c.doubt("After %s: %s, %s did not do the same in both sessions. Send it alone, and wait for its feedback.",
					command.TitleMessage(), command.ValueMessage(was.value), c.nameOf(moved))
				return
			}
		}
	}
}

func (c course) hadNothingToDo() bool {
	return c.isAlready && (c.end == unmoved || c.end == asCommanded)
}

// isSure is false where the feedback may yet have come, or may have had another cause.
func (c course) isSure() bool { return c.end == asCommanded || c.isReported && c.end != unmoved }
