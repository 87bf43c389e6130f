// Package findings103 says where a protection relay or its master departs from IEC 60870-5-103.
// Values, times and commands are judged in package asdurules, as in the other protocols.
package findings103

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
	"probe101/engine/internal/findings/finding"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/internal/iec103/disturbance"
	"probe101/engine/trace"
)

// Observer reads a conversation frame by frame.
type Observer struct {
	log     *finding.Log
	relays  map[asdu.CA]*relay
	uploads disturbance.Witness
}

// relay is what is remembered of one.
type relay struct {
	clockSent   element.Time
	clockSentAt time.Time

	// scans are the numbers of its last two interrogations, the latest first. The rest of the older may still come.
	scans []uint8

	listAsked *order
	selected  *order
	listed    []asdu103.Listed
	faults    []fault
	hasGap    bool // frames of the present upload may have passed unseen
}

// order is one that waits for its answer.
type order struct {
	frame int
	at    time.Time
}

// New returns an Observer. Its caller begins each frame in the log.
func New(log *finding.Log) *Observer { return &Observer{log: log, relays: map[asdu.CA]*relay{}} }

// See takes a frame that a trace.Tracker has seen.
func (o *Observer) See(e *trace.Entry) {
	if e.Has(trace.AfterGap | trace.Cut | trace.Noise) {
		o.missed()
	}
	if e.Frame.IsPrimary() && e.Frame.Control.Request() == ft12.ResetLink {
		o.log.Raise(resetCU, uint64(e.Frame.Address), "Link %d was sent reset CU, which empties the relay's buffer.", e.Frame.Address)
	}
	o.expectLists()
	if !e.Sound() {
		return
	}

	u := asdu103.Of(e.ASDU)
	if o.relays[u.CA] == nil {
		o.relays[u.CA] = &relay{}
	}
	o.seeForm(u)
	o.seeContent(e, u)
	o.seeScanNumber(e.ASDU)
	if u.Type.IsFile() {
		o.seeRecords(e, u)
	}
}

func (o *Observer) missed() {
	for _, r := range o.relays {
		r.hasGap = true
		r.listAsked = nil
		r.scans = nil
	}
}

func subject(u *asdu103.ASDU) uint64 { return uint64(u.CA)<<16 | uint64(u.Type) }

func (o *Observer) seeForm(u *asdu103.ASDU) {
	switch {
	case u.Type.IsPrivate() && u.Type.IsStandard():
		o.log.Raise(privateType, subject(u), "Type %d is private. Probe101 knows it from other relays as: %s.", u.Type, u.Type)
		return
	case u.Type.IsPrivate():
		o.log.Raise(privateType, subject(u), "Type %d is private, and is shown as octets.", u.Type)
		return
	case !u.HasRightVSQ():
		o.log.Raise(wrongVSQ, subject(u), "%s has the structure octet %02X.", u.Type.Mnemonic(), u.VSQ)
	}
	if !u.HasRightCause() && !u.HasPrivateCause() {
		o.log.Raise(wrongCause, subject(u)<<16|uint64(u.Cause), "%s came with the cause %q (%d), which is not defined for it.", u.Type.Mnemonic(), u.Cause, u.Cause)
	}
}

func (o *Observer) seeContent(e *trace.Entry, u *asdu103.ASDU) {
	const withGenericServices = 3
	switch {
	case u.Type.Base() == asdu.DoublePoint || u.Type.IsCommand():
		o.seeSignal(e, u)
	case u.Type == asdu.MeasurandsI || u.Type == asdu.MeasurandsII:
		o.seeMeasurands(u)
	case u.Type == asdu103.Clock:
		o.seeClock(e, u)
	case u.Type == asdu103.Identification && u.Identity.Level == withGenericServices:
		o.log.Raise(genericScan, uint64(u.CA), "Relay %d has generic services, and may keep some signals only there.", u.CA)
	case u.IsWrite() && e.Frame.IsPrimary():
		o.log.Raise(genericWrite, uint64(u.CA), "A generic write was sent to relay %d.", u.CA)
	}

	if u.Relative == asdu103.LongestRelative && e.ASDU.IsEvent() {
		o.log.Raise(relativeAtLimit, uint64(u.CA), "Relay %d gives an event a relative time of %s.", u.CA, u.Relative)
	}
}

func (o *Observer) seeSignal(e *trace.Entry, u *asdu103.ASDU) {
	if u.State != asdu103.Off && u.State != asdu103.On {
		o.log.Raise(wrongState, uint64(u.CA)<<32|uint64(u.Point()), "%d has the state %d, which is neither off nor on.", u.Point(), uint8(u.State))
	}
	if u.Lacks {
		o.log.Raise(noRII, uint64(u.CA), "A command to relay %d has no RII.", u.CA)
	}
	if u.Cause == asdu103.LocalOperation && e.ASDU.Cause == asdu.Interrogated {
		o.log.Raise(localInScan, uint64(u.CA), "Relay %d answers an interrogation with the cause of a local operation.", u.CA)
	}
	if u.Type == asdu.FaultEvent && e.ASDU.IsEvent() {
		o.relays[u.CA].noteFault(u)
	}
}

func (o *Observer) seeScanNumber(a *asdu.ASDU) {
	r := o.relays[a.CA]
	number := a.First().Sequence
	switch {
	case a.Type == asdu.Interrogation && a.Cause == asdu.Activation:
		r.scans = append([]uint8{number}, r.scans[:min(1, len(r.scans))]...)
	case a.Cause != asdu.Interrogated || a.Type.Base() != asdu.DoublePoint:
	case number != 0 && len(r.scans) > 0 && !slices.Contains(r.scans, number):
		o.log.Raise(otherScan, uint64(a.CA), "Relay %d sent a value with the scan number %d, and was asked with %d.", a.CA, number, r.scans[0])
	}
}

func (o *Observer) seeMeasurands(u *asdu103.ASDU) {
	most := 9
	if u.Type == asdu.MeasurandsI {
		most = 4
	}
	if len(u.Measurands) > most {
		o.log.Raise(manyMeasurands, subject(u), "%s has %d measurands, and the standard defines %d.", u.Type.Mnemonic(), len(u.Measurands), most)
	}
}

func (o *Observer) seeClock(e *trace.Entry, u *asdu103.ASDU) {
	const tolerance = 10 * time.Second
	r := o.relays[u.CA]
	if u.Lacks {
		o.log.Raise(clockNoDate, uint64(u.CA), "A clock setting of relay %d has a time of day, and no date.", u.CA)
	}
	if e.Frame.IsPrimary() {
		r.clockSent = u.Time
		r.clockSentAt = e.Time
		return
	}

	sent, wasSent := r.clockSent.Instant(time.UTC, r.clockSentAt)
	answered, isPossible := u.Time.Instant(time.UTC, sent)
	r.clockSent = element.Time{}
	isValid := isPossible && u.Time.Flags()&element.TimeInvalid == 0
	if wasSent && (!isValid || answered.Sub(sent).Abs() > tolerance+o.log.Since(r.clockSentAt)) {
		o.log.Raise(clockNotTaken, uint64(u.CA), "Relay %d was sent the time %s, and answered with %s.", u.CA, sent.Format(time.DateTime), u.Description(nil))
	}
}
