package link

import (
	"time"

	"probe101/engine/ft12"
)

// Dual is a dual-mode station (7.2.1.1): two applications on one link.
type Dual struct {
	Standard, Reverse User
	// Station is the one link address on which Reverse works.
	Station ft12.Address
	// IsReverse tells by the common address which of them an ASDU is for.
	IsReverse func(asdu []byte) bool
}

func (d Dual) users(station ft12.Address) []User {
	if station == d.Station {
		return []User{d.Standard, d.Reverse}
	}
	return []User{d.Standard}
}

// Tick implements User.
func (d Dual) Tick(now time.Time) time.Time {
	return Earliest(d.Standard.Tick(now), d.Reverse.Tick(now))
}

// Demand implements User.
func (d Dual) Demand(station ft12.Address) (all Demand) {
	for _, u := range d.users(station) {
		all |= u.Demand(station)
	}
	return all
}

// Take implements User.
func (d Dual) Take(station ft12.Address, class Class, now time.Time) *Message {
	for c := Class1; c <= class; c++ {
		for _, u := range d.users(station) {
			if m := u.Take(station, c, now); m != nil {
				return m
			}
		}
	}
	return nil
}

// Deliver implements User.
func (d Dual) Deliver(station ft12.Address, asdu []byte, now time.Time) {
	if station == d.Station && d.IsReverse(asdu) {
		d.Reverse.Deliver(station, asdu, now)
	} else {
		d.Standard.Deliver(station, asdu, now)
	}
}

// Notify implements User.
func (d Dual) Notify(station ft12.Address, e Event, now time.Time) {
	for _, u := range d.users(station) {
		u.Notify(station, e, now)
	}
}

// Drained implements Watcher.
func (d Dual) Drained(station ft12.Address) {
	for _, u := range d.users(station) {
		drained(u, station)
	}
}

// Interrupted implements Watcher.
func (d Dual) Interrupted(station ft12.Address, now time.Time) {
	for _, u := range d.users(station) {
		interrupted(u, station, now)
	}
}
