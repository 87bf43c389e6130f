package bridge

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/project/internal/settings"
	"probe101/project/pointlist"
)

// commandTaker is the gateway's station, which hands each command on. It confirms a select by itself.
type commandTaker struct {
	*slave.Slave
	bridge *Bridge
}

// Deliver implements link.User.
func (c commandTaker) Deliver(from ft12.Address, octets []byte, now time.Time) {
	b := c.bridge
	a, err := b.above.Format().ASDU.Decode(octets)
	routes := b.byUpper[point.KeyOf(a.CA, a.First().IOA, a.Type)]
	if err != nil || !a.Type.IsCommand() || a.Cause != asdu.Activation || len(routes) == 0 {
		c.Slave.Deliver(from, octets, now)
		return
	}

	isOwnAnswer := routes[0].Elsewhere || routes[0].HidesRefusal
	if a.First().Select || isOwnAnswer || b.cfg.ConfirmsAtOnce {
		b.emit(a.Mirror(asdu.Confirmation, false))
	}
	if a.First().Select {
		return
	}
	if isOwnAnswer {
		b.emit(a.Mirror(asdu.Termination, false))
	}

	for i, r := range routes {
		answers := i == 0 && !isOwnAnswer
		if !r.Elsewhere {
			b.queue.at(b.due(r, now), func() { b.passDown(r, a, answers) })
		}
	}
}

func (b *Bridge) passDown(r Route, request asdu.ASDU, answers bool) {
	command := master.Command{Point: r.Field, Value: convert(r.Upper, r.Field, r.Invert, request.First().Value)}
	ended := func(report master.Report) {
		if report.Outcome == master.Running {
			return
		}
		if answers {
			b.queue.after(0, func() { b.answer(request, report.Outcome.Succeeded()) })
		}
		if r.Twice {
			r.Twice = false
			b.queue.after(r.RepeatsAfter, func() { b.passDown(r, request, false) })
		}
	}

	station := settings.Find(b.fieldStations, r.Field.CA)
	b.field.Do(func(now time.Time) {
		if b.centre.Busy() { // a relay takes one command at a time
			b.queue.after(10*time.Millisecond, func() { b.passDown(r, request, answers) })
			return
		}
		b.centre.Start(station, command, now, ended)
	})
}

func (b *Bridge) feedWatchdog() {
	const interval = 700 * time.Millisecond
	b.queue.after(interval, b.feedWatchdog)
	b.passDown(Route{Mapping: pointlist.Mapping{Upper: b.cfg.Watchdog, Field: b.cfg.Watchdog}}, asdu.ASDU{}, false)
}

func (b *Bridge) answer(request asdu.ASDU, isDone bool) {
	b.upper.Do(func(time.Time) {
		if !b.cfg.ConfirmsAtOnce {
			b.emit(request.Mirror(asdu.Confirmation, !isDone))
		}
		if isDone || b.cfg.ConfirmsAtOnce {
			b.emit(request.Mirror(asdu.Termination, !isDone))
		}
	})
}
