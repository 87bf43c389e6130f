package slave

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/internal/iec103/disturbance"
	"probe101/engine/internal/protocol"
)

// A protection relay has procedures of its own (103, 7.4). They are in the files whose names begin with relay.

// relay is what a unit has besides its points, when it is a protection relay.
type relay struct {
	scan      int // counts the interrogations, since a new one drops the old
	nextGroup int // of measurands

	fault      uint16 // the number of the latest
	faultStart time.Time

	records []offeredRecord // the oldest first
	sender  *disturbance.Sender
	heard   time.Time // when the upload last moved
}

// deliverToRelay drops what it cannot serve, since a relay has no way to refuse an unknown ASDU.
func (st *station) deliverToRelay(octets []byte) {
	u, err := asdu103.Parse(octets)
	if err != nil {
		return
	}

	began := st.now.Add(-st.cfg.wireTime(len(octets)))
	isGlobal := u.CA == st.cfg.Profile.Global()
	for _, sec := range st.sectors {
		switch {
		case u.CA != sec.ca && !isGlobal:
		case u.Type == asdu103.Clock:
			sec.setRelayClock(u, began)
		case u.Type == asdu103.Interrogation:
			sec.scanRelay(u.Reference)
		case isGlobal:
		case u.Type == asdu.GeneralCommand:
			sec.generalCommand(u)
		case u.Type == asdu103.RecordOrder || u.Type == asdu103.RecordAck:
			sec.serveRecords(u)
		case u.Type == asdu103.GenericCommand || u.IsWrite():
			sec.serveGeneric(u)
		}
	}
}

// relayReply queues an ASDU under the relay's own address.
func (sec *sector) relayReply(p priority, u asdu103.ASDU) {
	u.CA = sec.ca
	sec.enqueue(p, ready(sec.ca, u.Octets()))
}

// mainFunction is the FUN that most of the relay's points have.
func (u *unit) mainFunction() uint8 {
	var counts [256]int
	main := uint8(asdu103.OvercurrentFunction)
	for _, c := range u.cells {
		function, _, _ := c.IOA.RelayParts()
		counts[function]++
		if counts[function] > counts[main] {
			main = function
		}
	}
	return main
}

var informationOfStart = map[asdu.Cause]uint8{asdu103.ResetFCB: 2, asdu103.ResetCU: 3, asdu103.Restart: 4, asdu103.PowerOn: 5}

// identification is made when its turn comes, since a relay starts before it has its points.
func (sec *sector) identification(cause asdu.Cause) job {
	const withoutGenericServices, withGenericServices = 2, 3
	u := asdu103.ASDU{Type: asdu103.Identification, Cause: cause, CA: sec.ca, Information: informationOfStart[cause]}
	u.Identity = asdu103.Identity{Level: withoutGenericServices, Manufacturer: [8]byte([]byte(manufacturer)), Software: [4]byte([]byte(software))}
	if sec.cfg.GenericServices {
		u.Identity.Level = withGenericServices
	}

	next := func() ([]byte, bool) {
		u.Function = sec.mainFunction()
		return u.Octets(), true
	}
	return job{ca: sec.ca, lasting: cause == asdu103.Restart || cause == asdu103.PowerOn, next: next}
}

const manufacturer, software = "PROBE101", "SIM1"

// startRelay announces a start, which waits behind the answer to the next reset.
func (st *station) startRelay(cause uint8) {
	why := asdu103.Restart
	if cause == powerOn {
		why = asdu103.PowerOn
	}
	for _, sec := range st.sectors {
		st.enqueue(initReplies, sec.identification(why))
	}
}

// answerReset puts the identification ahead of all else (103, 7.4.1).
func (st *station) answerReset(cause asdu.Cause) {
	waiting := slices.DeleteFunc(st.queues[initReplies], func(j job) bool { return !j.lasting })
	st.queues[initReplies] = nil
	for _, sec := range st.sectors {
		st.enqueue(initReplies, sec.identification(cause))
	}
	st.queues[initReplies] = append(st.queues[initReplies], waiting...)
}

func (st *station) notifyRelay(e protocol.Event) {
	switch e {
	case protocol.Reset:
		st.answerReset(asdu103.ResetFCB)
	case protocol.BufferReset:
		st.events.lost += st.events.size()
		st.dropAnswers(func(job) bool { return true })
		for _, sec := range st.sectors {
			sec.clearEvents()
		}
		st.answerReset(asdu103.ResetCU)
	}
}

// takeFromRelay gives measurands to a class 2 poll, and all else to class 1.
func (st *station) takeFromRelay(class protocol.Class) *protocol.Message {
	if class == protocol.Class2 {
		return st.takeMeasurands()
	}
	if m := st.take(class); m != nil {
		return m
	}
	return st.takeOfRecord()
}

// setRelayClock answers with the new time (103, 7.4.2). One that it cannot take leaves the old, marked invalid.
func (sec *sector) setRelayClock(u *asdu103.ASDU, began time.Time) {
	told, isPossible := u.Time.Instant(sec.zone, sec.now)
	isTaken := isPossible && u.Time.Flags()&element.TimeInvalid == 0
	if isTaken {
		sec.offset = told.Sub(began)
	}
	if u.CA != sec.ca || sec.Faults.NoConfirmation {
		return
	}

	answer := asdu103.ASDU{Type: asdu103.Clock, Cause: asdu103.ClockSetting, Function: asdu103.GlobalFunction, Time: sec.tag()}
	if !isTaken {
		answer.Time = answer.Time.WithFlags(element.TimeInvalid)
	}
	sec.relayReply(eventReplies, answer)
}
