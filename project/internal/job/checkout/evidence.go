package checkout

import (
	"cmp"
	"math"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/image"
	"probe101/storage"
)

// Criteria are what evidence is held against.
type Criteria struct {
	Injected      *float64      // the value that the colleague applies, in engineering units
	Tolerance     float64       // in percent of it; of 1 if it is 0
	FeedbackLimit time.Duration // from a command to its feedback
}

// Evidence is what a session has shown of a point. It only proposes.
type Evidence struct {
	Text     string
	Proposal Verdict
	Session  storage.SessionID
	Frames   []int
	// Old says that it rests on a value which may no longer be true, so that nothing is proposed.
	Old bool

	// Message is Text as a message.
	Message message.Text
}

func awaiting(text message.Text, frames ...int) Evidence {
	return Evidence{Message: text, Proposal: Untested, Frames: frames}
}

func passing(text message.Text, frames ...int) Evidence {
	return Evidence{Message: text, Proposal: Passed, Frames: frames}
}

func failing(text message.Text, frames ...int) Evidence {
	return Evidence{Message: text, Proposal: Failed, Frames: frames}
}

// Session is what evidence is gathered from.
type Session interface {
	Find(point.Key) (image.Row, bool)
	Feedback(command point.Point) (image.Row, bool)
	LastOperation(wanted func(master.Report) bool) (master.Report, bool)
	ExchangeOf(master.Report) (traffic.Exchange, bool)
	FrameAt(time.Time) int
	AsOf() time.Time
}

// Gather returns what a session has shown of a listed point.
func Gather(s Session, id storage.SessionID, p point.Point, c Criteria) Evidence {
	e := gather(s, p, c)
	e.Session = id
	e.Text = e.Message.String()
	return e
}

func gather(s Session, p point.Point, c Criteria) Evidence {
	var e Evidence
	row, _ := s.Find(p.Key())
	if p.Type.IsCommand() || p.Type.IsParameter() {
		row, _ = s.Feedback(p)
		e = commandEvidence(s, p, row, c)
	} else {
		e = valueEvidence(p, row, c)
	}

	asOf := s.AsOf()
	switch {
	case row.Old():
		return e.outdated(message.New("The value is %s.", row.OldMessage()))
	case row.Seen && p.Type.IsMeasured() && !asOf.IsZero(): // what is injected now says nothing of then
		return e.outdated(message.New("The value is as of %s.", image.ShortMoment(asOf)))
	}
	return e
}

func (e Evidence) outdated(why message.Text) Evidence {
	e.Message = message.New("%s %s", why, e.Message)
	e.Proposal = Untested
	e.Old = true
	return e
}

func valueEvidence(p point.Point, row image.Row, c Criteria) Evidence {
	_, _, switching := p.OffOn()
	movedIn, moved := image.FrameOfMove(row)
	switch {
	case !row.Seen:
		return awaiting("Not seen yet.")
	case row.Frame == image.Simulated:
		return awaiting(message.New("Simulated as %s.", row.ValueMessage()))
	case switching:
		return statusEvidence(p, row)
	case p.Type.IsMeasured():
		return measurementEvidence(row, c)
	case p.Type.Base() == asdu.Counter:
		return counterEvidence(p, row)
	case moved:
		return passing(message.New("Changed to %s.", row.ValueMessage()), movedIn)
	}
	return awaiting(message.New("Is %s. A change is awaited.", row.ValueMessage()))
}

func statusEvidence(p point.Point, row image.Row) Evidence {
	off, on, _ := p.OffOn()
	states := []float64{off, on}
	if p.IsPassing() {
		states = []float64{on}
	}

	e := passing("")
	for _, state := range states {
		frame, seen := image.FrameOfState(row, state)
		if !seen {
			e.Message = message.JoinFilled("", e.Message, message.New("%s awaited.", p.ValueMessage(state)), " ")
			e.Proposal = Untested
			continue
		}
		e.Message = message.JoinFilled("", e.Message, message.New("%s seen.", p.ValueMessage(state)), " ")
		e.Frames = append(e.Frames, frame)
	}

	tag := row.Object.Time
	if e.Proposal == Untested && !tag.IsZero() && !traffic.HasValidTag(tag) {
		return failing("Its time tag is not valid.", row.Frame)
	}
	return e
}

func counterEvidence(p point.Point, row image.Row) Evidence {
	if row.HasBefore && row.Object.Value > row.Before {
		return passing(message.New("Advanced from %s to %s.", p.ValueMessage(row.Before), row.ValueMessage()), row.Frame)
	}
	return awaiting(message.New("Reads %s. Freeze and read again to see it advance.", row.ValueMessage()))
}

func measurementEvidence(row image.Row, c Criteria) Evidence {
	if c.Injected == nil {
		return awaiting(message.New("Reads %s.", row.ValueMessage()), row.Frame)
	}

	if row.Point.IsUnscaled() {
		return awaiting(message.New("Reads %s. To compare it with what is injected, give the point its rated value and factor.", row.ValueMessage()), row.Frame)
	}

	injected := *c.Injected
	off := math.Abs(row.Point.Engineering(row.Object.Value) - injected)
	deviation := 100 * off / cmp.Or(math.Abs(injected), 1)
	text := message.New("Reads %s for %g injected: %.2f %% off, %g %% allowed.", row.ValueMessage(), injected, deviation, c.Tolerance)
	switch {
	case row.Object.Quality != 0:
		return failing(message.New("%s Quality: %s.", text, row.Object.Quality), row.Frame)
	case deviation <= c.Tolerance:
		return passing(text, row.Frame)
	}
	return failing(text, row.Frame)
}

func commandEvidence(s Session, p point.Point, feedback image.Row, c Criteria) Evidence {
	r, seen := s.LastOperation(func(r master.Report) bool {
		ofPoint := r.Type.Base() == p.Type.Base() && r.IOA == p.IOA && r.Station.CA == p.CA
		return ofPoint && !r.Test && !r.SelectOnly && r.Outcome != master.NotSent
	})
	if !seen {
		return awaiting("No command seen yet.")
	}

	frame := s.FrameAt(r.Started)
	x, _ := s.ExchangeOf(r)
	switch {
	case r.Outcome == master.Running:
		return awaiting("Running.", frame)
	case r.Outcome == master.Unknown:
		return awaiting(message.New("%s.", r.ResultMessage()), frame)
	case !r.Outcome.Succeeded():
		return failing(message.New("%s.", r.ResultMessage()), frame)
	case p.Feedback == 0:
		return passing("Confirmed. It has no feedback point.", frame)
	case x.Feedback != nil:
		return feedbackEvidence(x, c, frame)
	}

	now := cmp.Or(s.AsOf(), time.Now())
	switch {
	case wasInState(r, p, feedback):
		return awaiting("Confirmed, but its feedback was in that state already, so nothing shows that it acted. Send the other state first.", frame)
	case now.Sub(r.Started) <= c.FeedbackLimit && !cameToRest(r, feedback):
		return awaiting("Confirmed. Its feedback is awaited.", frame)
	}
	return failing("Confirmed, but its feedback point has not reported the commanded state.", frame)
}

func feedbackEvidence(x traffic.Exchange, c Criteria, frame int) Evidence {
	took := x.Delay(*x.Feedback).Round(time.Millisecond)
	switch {
	case x.Feedback.Standing == traffic.Buffered:
		return awaiting("Confirmed, but its feedback has an old time tag, and may be from the station's buffer. Send it again.", frame)
	case x.Feedback.Object.Quality&image.NotOfProcess != 0:
		return failing(message.New("Confirmed, but its feedback is %s.", x.Feedback.Object.Quality), frame)
	case took > c.FeedbackLimit:
		return failing(message.New("Confirmed, but its feedback took %s; %s allowed.", took, settings.SpanText(c.FeedbackLimit)), frame)
	}
	return passing(message.New("Confirmed, with feedback after %s.", took), frame)
}

// cameToRest reports a feedback point that has reported one of its two end states since a command.
func cameToRest(r master.Report, feedback image.Row) bool {
	off, on, switching := feedback.Point.OffOn()
	isAtAnEnd := feedback.Object.Value == off || feedback.Object.Value == on
	return switching && isAtAnEnd && feedback.Changed.After(r.Started)
}

// wasInState reports a feedback point that has had the commanded state since before the command.
func wasInState(r master.Report, command point.Point, feedback image.Row) bool {
	if r.Value == nil || !feedback.Seen || feedback.Changed.After(r.Started) {
		return false
	}

	state, isFixed := feedback.Point.StateAfter(command, *r.Value)
	return isFixed && feedback.Object.Value == state
}
