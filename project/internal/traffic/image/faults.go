package image

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/transfer"
	"probe101/project/internal/traffic"
)

const (
	keptFaults        = 1000
	mostEventsOfFault = 500
	// longestFault parts two faults of one number, which a relay gives again after a reset.
	longestFault = 10 * time.Minute
)

// Fault is the events that a relay has given one fault number.
type Fault struct {
	CA     asdu.CA
	Number uint16
	Events []Reading
}

func isOfFault(t asdu.Type) bool { return t == asdu.FaultEvent || t == asdu.FaultLocation }

// HasRecord reports a record that was triggered in the fault. That goes by the relay's own clock, since some number their records apart.
func (f Fault) HasRecord(e transfer.Entry) bool {
	const sameNumber, otherNumber = 5 * time.Second, 200 * time.Millisecond
	if e.Kind != transfer.FaultRecord || e.CA != f.CA {
		return false
	}

	first := f.Events[0].Object
	trigger, isDated := e.Time.Instant(time.UTC, time.Time{})
	tagged, isTimed := first.Time.Instant(time.UTC, trigger)
	if !isDated || !isTimed {
		return e.NOF == f.Number
	}
	apart := tagged.Add(-time.Duration(first.Elapsed) * time.Millisecond).Sub(trigger).Abs()
	return apart <= otherNumber || (e.NOF == f.Number && apart <= sameNumber)
}

// Faults groups a session's events. The zero value is ready. It is not safe for concurrent use.
type Faults struct{ all []Fault }

// Take keeps the readings that belong to a fault.
func (g *Faults) Take(readings []traffic.Reading) {
	for i := range readings {
		r := &readings[i]
		if isOfFault(r.Type) && r.IsEvent && !r.IsCopy && r.Standing <= traffic.Tested {
			g.add(r)
		}
	}
}

func (g *Faults) add(r *traffic.Reading) {
	f := g.find(r)
	if f == nil {
		g.all = append(g.all[max(0, len(g.all)+1-keptFaults):], Fault{CA: r.CA, Number: r.Object.NOF})
		f = &g.all[len(g.all)-1]
	}
	if len(f.Events) == mostEventsOfFault {
		return
	}
	f.Events = append(f.Events, Reading{
		Point:     point.Point{CA: r.CA, IOA: r.Object.IOA, Type: r.Type},
		Object:    r.Object,
		Cause:     r.Cause,
		Arrival:   r.Arrival,
		Frame:     r.Frame,
		standing:  r.Standing,
		wireCause: r.WireCause,
	})
}

func (g *Faults) find(r *traffic.Reading) *Fault {
	for i, f := range slices.Backward(g.all) {
		if f.CA != r.CA || f.Number != r.Object.NOF {
			continue
		}
		last, _ := f.Events[len(f.Events)-1].Object.Time.Instant(time.UTC, r.Arrival)
		this, _ := r.Object.Time.Instant(time.UTC, last)
		if this.Sub(last).Abs() > longestFault {
			return nil
		}
		return &g.all[i]
	}
	return nil
}

// All returns copies, with the names of a list.
func (g *Faults) All(list *point.List) []Fault {
	all := slices.Clone(g.all)
	for i := range all {
		all[i].Events = slices.Clone(all[i].Events)
		for j, e := range all[i].Events {
			all[i].Events[j].Point = list.Describe(e.Point.CA, e.Point.IOA, e.Point.Type)
		}
	}
	return all
}
