package sequence

import (
	"fmt"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project/internal/line/request"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/session"
)

// FromHistory writes the lines that do some of a session's operations again, and expect the feedback that was seen.
// An operation that cannot be a step becomes a comment that says so. first is the station of steps that name none.
func FromHistory(s *session.Session, operations []master.Report, first asdu.CA) []string {
	names := NewNames(s.Points(), first)
	s = session.Analysed(s)

	var lines []string
	for _, r := range operations {
		if r.SelectOnly && r.Outcome != master.Refused { // its execute says that it was selected
			continue
		}
		x, found := session.ExchangeOf(s, r)
		step, possible := stepOf(x, r, names)
		if !found || !possible {
			lines = append(lines, "# Left out: "+strings.Join(strings.Fields(r.Title+". "+r.Result()), " "))
			continue
		}

		lines = append(lines, step.String())
		if feedback, seen := feedbackOf(x, names.list); seen && r.Outcome.Succeeded() {
			lines = append(lines, expectation(x, feedback, names).String())
		}
	}
	return lines
}

// feedbackOf takes the list's feedback point, or else the one that the station itself has named.
func feedbackOf(x traffic.Exchange, list *point.List) (traffic.Reading, bool) {
	if x.Feedback != nil {
		return *x.Feedback, true
	}

	result, isSure := x.Result()
	isUnlisted := list.Describe(x.Station.CA, x.IOA, x.Type).Feedback == 0
	return result, isSure && isUnlisted && result.Cause == asdu.ReturnRemote
}

func stepOf(x traffic.Exchange, r master.Report, names *Names) (Step, bool) {
	if r.Outcome == master.NotSent {
		return Step{}, false
	}

	s := Step{Kind: Send, Refused: r.Outcome == master.Refused}
	if x.Station.CA != names.ca {
		s.CA = x.Station.CA
	}

	o := x.Request.First()
	switch t := x.Type; {
	case t.IsCommand():
		s.Request, s.CA = commandRequest(x, names)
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

func commandRequest(x traffic.Exchange, names *Names) (request.Request, asdu.CA) {
	p := names.list.Describe(x.Station.CA, x.IOA, x.Type)
	o := x.Request.First()
	word, ca := names.Word(p)

	r := request.New(request.Command, fmt.Sprint(uint8(p.Type)), word, p.Word(o.Value))
	r.Select = x.Selected || x.SelectOnly
	r.Qualifier = o.Qualifier
	r.TestBit = x.Test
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
func expectation(x traffic.Exchange, feedback traffic.Reading, names *Names) Step {
	o := feedback.Object
	p := names.list.Describe(feedback.CA, o.IOA, feedback.Type)

	s := Step{Kind: Expect, Value: p.Word(o.Value), Quality: strings.Join(o.Quality.Mnemonics(), ",")}
	s.Point, s.CA = names.Word(p)
	s.Span = max(DefaultWithin, (2 * x.Delay(feedback)).Round(time.Second))
	return s
}
