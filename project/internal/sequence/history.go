package sequence

import (
	"fmt"
	"math"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/request"
	"probe101/project/internal/session"
)

const (
	// A request's answers and feedback are sought for this long, in at most so many frames.
	aftermath       = 30 * time.Second
	aftermathFrames = 2000
)

// FromHistory writes the lines that do some of a session's operations again, and expect the feedback that was seen.
// An operation that cannot be a step becomes a comment that says so. first is the station of steps that name none.
func FromHistory(s *session.Session, operations []master.Report, first asdu.CA) []string {
	names := NewNames(s.Points(), first)
	var lines []string
	for _, r := range operations {
		if r.SelectOnly && r.Outcome != master.Refused { // its execute says that it was selected
			continue
		}
		x := exchangeOf(s, r)
		step, possible := x.step(names)
		if !possible {
			lines = append(lines, "# Left out: "+strings.Join(strings.Fields(r.Title+". "+r.Result()), " "))
			continue
		}

		lines = append(lines, step.String())
		if x.feedback != nil && r.Outcome.Succeeded() {
			lines = append(lines, x.expectation(names).String())
		}
	}
	return lines
}

// exchange is what the frames show of one operation.
type exchange struct {
	report                 master.Report
	list                   *point.List
	request                *asdu.ASDU
	selected, endsAtSelect bool

	feedback      *asdu.Object
	feedbackType  asdu.Type
	feedbackAfter time.Duration
}

func exchangeOf(s *session.Session, r master.Report) *exchange {
	x := &exchange{report: r, list: s.Points(), selected: r.SelectOnly || r.Has(master.SelectSent) || followsSelect(s, r)}
	x.endsAtSelect = r.SelectOnly || r.Has(master.SelectSent) && !r.Has(master.Sent)
	first := s.FrameAt(r.Started)
	for i := first; i < min(s.End(), first+aftermathFrames); i++ {
		e := s.Entry(i)
		if e.Time.Sub(r.Started) > aftermath || !x.see(e) {
			break
		}
	}
	return x
}

// followsSelect is for a session that was only watched, where a select is an operation of its own.
func followsSelect(s *session.Session, r master.Report) bool {
	before, found := s.LastOperation(func(other master.Report) bool {
		return other.ID < r.ID && other.Station == r.Station && other.IOA == r.IOA && other.Type == r.Type
	})
	return found && before.SelectOnly
}

// see reports whether later frames may still belong to the operation.
func (x *exchange) see(e *trace.Entry) bool {
	if !e.Sound() || e.ASDU.CA != x.report.Station.CA {
		return true
	}
	a := e.ASDU
	isRequest := a.Cause == asdu.Activation || a.Type == asdu.Read
	switch {
	case x.request == nil:
		if isRequest && a.Type == x.report.Type && a.First().IOA == x.report.IOA && a.First().Select == x.endsAtSelect {
			x.request = a
		}
	case !x.request.Type.IsCommand(), isRequest && a.Type.IsCommand():
		return false
	case a.IsEvent():
		x.noteFeedback(e)
	}
	return true
}

// noteFeedback keeps the first event that shows the command's result, since a later one may be another's doing.
func (x *exchange) noteFeedback(e *trace.Entry) {
	a := e.ASDU
	command := x.command()
	for _, o := range a.Objects {
		isFeedback := o.IOA == command.Feedback || command.Feedback == 0 && a.Cause == asdu.ReturnRemote
		shows := x.list.Describe(a.CA, o.IOA, a.Type).Shows(o, command, x.request.First().Value)
		if x.feedback == nil && isFeedback && shows && !o.Transient && !math.IsNaN(o.Value) {
			x.feedback = &o
			x.feedbackType = a.Type
			x.feedbackAfter = e.Time.Sub(x.report.Started)
		}
	}
}

func (x *exchange) command() point.Point {
	return x.list.Describe(x.request.CA, x.report.IOA, x.request.Type)
}

func (x *exchange) step(names *Names) (Step, bool) {
	if x.request == nil || x.report.Outcome == master.NotSent {
		return Step{}, false
	}
	s := Step{Kind: Send, Refused: x.report.Outcome == master.Refused}
	if x.request.CA != names.ca {
		s.CA = x.request.CA
	}

	o := x.request.First()
	switch t := x.request.Type; {
	case t.IsCommand():
		s.Request, s.CA = x.commandRequest(names)
	case t == asdu.Interrogation:
		s.Request = request.New(request.Interrogate)
		s.Request.Group = o.Qualifier - uint8(asdu.Interrogated)
	case t == asdu.CounterCommand:
		s.Request = countersRequest(o.Qualifier)
	case t == asdu.Read:
		s.Request = request.New(request.Read, names.addressWord(o.IOA))
	case t == asdu.ClockSync:
		s.Request = request.New(request.Clock)
	case t.Base() == asdu.TestCommand:
		s.Request = request.New(request.Test)
	default:
		return Step{}, false
	}
	return s, true
}

func (x *exchange) commandRequest(names *Names) (request.Request, asdu.CA) {
	p := x.command()
	o := x.request.First()
	word, ca := names.Word(p)
	r := request.New(request.Command, fmt.Sprint(uint8(p.Type)), word, p.Word(o.Value))
	r.Select = x.selected
	r.Qualifier = o.Qualifier
	r.TestBit = x.request.Test
	return r, ca
}

// countersRequest reads the qualifier of 7.2.6.23.
func countersRequest(qualifier uint8) request.Request {
	const general = 5
	actions := [...]string{"read", "freeze", "freeze-reset", "reset"}
	r := request.New(request.Counters, actions[qualifier>>6])
	r.Group = qualifier & 0x3F % general
	return r
}

// expectation allows twice the time that the feedback took.
func (x *exchange) expectation(names *Names) Step {
	p := x.list.Describe(x.request.CA, x.feedback.IOA, x.feedbackType)
	s := Step{Kind: Expect, Value: p.Word(x.feedback.Value), Quality: strings.Join(x.feedback.Quality.Mnemonics(), ",")}
	s.Point, s.CA = names.Word(p)
	s.Span = max(DefaultWithin, (2 * x.feedbackAfter).Round(time.Second))
	return s
}
