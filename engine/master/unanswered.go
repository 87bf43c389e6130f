package master

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/backlog"
	"probe101/engine/internal/echo"
	"probe101/engine/internal/protocol"
)

// An answer does not say which request it is for, so a late one looks like the
// answer to the same command sent again. The master therefore remembers the
// commands whose answers are still owed. It assumes that a station confirms
// the commands to one point in order, and terminates them in order.

// owed is what a station has yet to say about a command.
type owed uint8

const (
	owesNothing owed = iota
	owesTermination
	owesConfirmation // and perhaps a termination after it
)

// unanswered is a select or an execute whose operation ended before its answers had come.
type unanswered struct {
	station Station
	request asdu.ASDU
	owed    owed
	until   backlog.Deadline
	shared  bool // it was sent again meanwhile, so no answer can settle it
}

// memory is how long an answer is still reckoned with.
func (t Timeouts) memory() time.Duration { return 2 * (t.Confirm + t.Terminate) }

func (u *unanswered) atPoint(station Station, a asdu.ASDU) bool {
	return u.station == station && u.request.Type == a.Type && u.request.First().IOA == a.First().IOA
}

// resembles reports a request whose answers would look like this one's.
func (u *unanswered) resembles(station Station, request asdu.ASDU) bool {
	earlier := u.request.First()
	later := request.First()
	if !u.atPoint(station, request) || earlier.Select != later.Select || u.request.Test && !request.Test {
		return false
	}
	return echo.OfValue(request.Type, later.Value, earlier.Value) != echo.Different
}

// stillOwed says which answers to an earlier command could pass for those to a request that is about to go.
func (m *Master) stillOwed(station Station, request asdu.ASDU) owed {
	m.forgetUnanswered()
	most := owesNothing
	for _, u := range m.unanswered {
		if u.resembles(station, request) {
			u.shared = true
			most = max(most, u.owed)
		}
	}
	return most
}

// remember notes what is owed to a request. inDoubt says that it shares its answers with an earlier one.
func (m *Master) remember(station Station, request asdu.ASDU, what owed, inDoubt bool) {
	m.unanswered = append(m.unanswered, &unanswered{
		station: station,
		request: request,
		owed:    what,
		until:   m.within(station.Link, m.cfg.Timeouts.memory()),
		shared:  inDoubt,
	})
}

// answeredLate strikes off an answer that came after its operation had ended.
func (m *Master) answeredLate(station Station, a asdu.ASDU) {
	for _, u := range m.unanswered {
		if u.shared || !u.atPoint(station, a) || a.Test != u.request.Test || echo.Of(u.request, a) != echo.Exact {
			continue
		}
		isConfirmation := a.Cause == asdu.Confirmation || a.Cause.IsUnknown()
		switch {
		case u.owed == owesConfirmation && isConfirmation && a.Refused():
			u.owed = owesNothing
		case u.owed == owesConfirmation && isConfirmation:
			u.confirmed()
		case u.owed == owesTermination && a.Cause == asdu.Termination:
			u.owed = owesNothing
		}
		if u.owed == owesTermination {
			u.until = m.within(station.Link, m.cfg.Timeouts.memory())
		}
	}
}

// confirmed notes that no confirmation is to come any more.
func (u *unanswered) confirmed() {
	if u.request.First().Select {
		u.owed = owesNothing
	} else {
		u.owed = min(u.owed, owesTermination)
	}
}

// overtakenByConfirmation notes that the station has confirmed a later command to a point.
func (m *Master) overtakenByConfirmation(station Station, later asdu.ASDU) {
	for _, u := range m.unanswered {
		if u.atPoint(station, later) {
			u.confirmed()
		}
	}
}

// overtakenByTermination notes that the station has terminated a later command to a point.
func (m *Master) overtakenByTermination(station Station, later asdu.ASDU) {
	m.unanswered = slices.DeleteFunc(m.unanswered, func(u *unanswered) bool { return u.atPoint(station, later) })
}

// forgetUnanswered drops what is settled or too old. Behind a link that is down, nothing ages.
func (m *Master) forgetUnanswered() {
	m.unanswered = slices.DeleteFunc(m.unanswered, func(u *unanswered) bool {
		return u.owed == owesNothing || m.up[u.station.Link] && u.until.Passed(m.now)
	})
}

// renewUnanswered starts the memory afresh for a link that has come back.
func (m *Master) renewUnanswered(station protocol.LinkID) {
	for _, u := range m.unanswered {
		if u.station.Link == station {
			u.until = m.within(station, m.cfg.Timeouts.memory())
		}
	}
}
