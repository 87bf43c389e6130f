package demo

import (
	"math"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/transfer"
	"probe101/project/internal/line/slaverole"
	"probe101/project/internal/settings"
)

// The addresses in assets/demo-relay.csv.
const (
	overcurrent   = 160
	startL1       = 64
	startN        = 67
	generalTrip   = 68
	faultLocation = 73
	generalStart  = 84
	earthTrip     = 92
	measurands    = 148
)

// relay is the overcurrent relay of feeder 1.
type relay struct {
	*slave.Slave
	points *point.List
	next   time.Time
	fault  uint16 // the number of the latest
}

func newRelay(plan settings.Plan) *relay {
	const yesterdaysFault = 6
	r := &relay{points: plan.List(PointsFor(plan.Settings)), fault: yesterdaysFault}
	cfg := slaverole.EngineConfig(plan, plan.StationsWith(r.points), r.points)
	cfg.GenericServices = true

	now := time.Now()
	r.Slave = slave.New(cfg, r.points, now)
	_ = r.offerRecord(now.Add(-26*time.Hour-754*time.Second), false, now) // it is our own
	return r
}

func (r *relay) set(information, position uint8, value float64, now time.Time) {
	p, _ := r.points.Monitored(1, asdu.RelayAddress(overcurrent, information, position))
	_ = r.Set(p.Key(), slave.State{Value: p.Unscale(value)}, now) // the model stays within every range
}

// Tick implements link.User.
func (r *relay) Tick(now time.Time) time.Time {
	const amperes, kilovolts, firstVoltage = 124, 11.84, 4
	if !now.Before(r.next) {
		r.next = now.Add(time.Second)
		for phase := range uint8(3) {
			drift := math.Sin(float64(now.Unix()%86400)/8 + float64(phase))
			r.set(measurands, 1+phase, amperes*(1+0.03*drift), now)
			r.set(measurands, firstVoltage+phase, kilovolts*(1-0.002*drift), now)
		}
	}
	return link.Earliest(r.next, r.Slave.Tick(now))
}

// Fault has just happened, so its events get the times that they have in the record.
func (r *relay) Fault(now time.Time) error {
	const off, on, ohms = 1, 2, 1.62
	start := now.Add(-200 * time.Millisecond)
	at := func(sample time.Duration) time.Time { return start.Add((sample - inception) * time.Millisecond) }

	for _, signal := range []uint8{generalStart, startL1, startN} {
		r.set(signal, 0, on, start)
	}
	r.set(earthTrip, 0, on, at(trip))
	r.set(generalTrip, 0, on, at(trip))
	r.set(faultLocation, 0, ohms, at(cleared))
	for _, signal := range []uint8{generalTrip, earthTrip, startL1, startN, generalStart} {
		r.set(signal, 0, off, at(dropOff))
	}

	r.fault++
	return r.offerRecord(r.Clock(1, start), true, now)
}

func (r *relay) offerRecord(trigger time.Time, announce bool, now time.Time) error {
	f := transfer.File{Entry: transfer.RecordEntry(1, r.fault), Sections: earthFault(trigger, int(r.fault)).Sections(r.fault)}
	f.Status = transfer.Tripped
	f.Time = element.NewTime(trigger)
	return r.Offer(f, announce, now)
}
