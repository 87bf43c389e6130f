package bench

import (
	"bytes"
	"slices"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/link"
)

// Answer is an ASDU, and how long the station holds it back.
type Answer struct {
	Octets []byte
	After  time.Duration
}

// Odd stands between a station's link and its application, and makes that slow or wrong.
type Odd struct {
	link.User
	// Serve, if set, may answer a request in the application's place.
	Serve func(request []byte) (answers []Answer, served bool)
	// Alter, if set, decides what becomes of each ASDU of the application's.
	Alter func(octets []byte) []Answer
	// Requests gathers all that was delivered.
	Requests [][]byte

	now  time.Time
	held []heldAnswer
}

type heldAnswer struct {
	octets []byte
	due    time.Time
}

// Hold queues ASDUs as if the application had made them.
func (o *Odd) Hold(answers ...Answer) {
	for _, a := range answers {
		o.held = append(o.held, heldAnswer{octets: a.Octets, due: o.now.Add(a.After)})
	}
	slices.SortStableFunc(o.held, func(a, b heldAnswer) int { return a.due.Compare(b.due) })
}

// Count is the number of requests that were these octets.
func (o *Odd) Count(octets []byte) int {
	n := 0
	for _, request := range o.Requests {
		if bytes.Equal(request, octets) {
			n++
		}
	}
	return n
}

// collect empties the application, whose link address is 1.
func (o *Odd) collect(now time.Time) {
	o.now = now
	for m := o.User.Take(1, link.Class2, now); m != nil; m = o.User.Take(1, link.Class2, now) {
		if o.Alter == nil {
			o.Hold(Answer{Octets: m.ASDU})
		} else {
			o.Hold(o.Alter(m.ASDU)...)
		}
	}
}

func (o *Odd) ready() bool { return len(o.held) > 0 && !o.held[0].due.After(o.now) }

// Tick implements link.User.
func (o *Odd) Tick(now time.Time) time.Time {
	wake := o.User.Tick(now)
	o.collect(now)
	if len(o.held) > 0 && !o.ready() {
		return link.Earliest(wake, o.held[0].due)
	}
	return wake
}

// Demand implements link.User.
func (o *Odd) Demand(ft12.Address) link.Demand {
	if o.ready() {
		return link.HasClass1
	}
	return 0
}

// Take implements link.User.
func (o *Odd) Take(_ ft12.Address, _ link.Class, now time.Time) *link.Message {
	o.now = now
	if !o.ready() {
		return nil
	}
	octets := o.held[0].octets
	o.held = o.held[1:]
	return &link.Message{ASDU: octets}
}

// Deliver implements link.User.
func (o *Odd) Deliver(station ft12.Address, octets []byte, now time.Time) {
	o.now = now
	o.Requests = append(o.Requests, octets)
	if o.Serve != nil {
		if answers, served := o.Serve(octets); served {
			o.Hold(answers...)
			return
		}
	}
	o.User.Deliver(station, octets, now)
	o.collect(now)
}
