package asdu103

import (
	"math"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
)

// Profile reads and writes a relay's ASDUs in the terms of package asdu.
var Profile = asdu.Profile{COT: 1, CA: 1, IOA: 2, Codec: codec{}}

type codec struct{}

// Decode implements asdu.Codec. A clock setting looks the same both ways, and is taken as the relay's.
func (codec) Decode(into *asdu.ASDU, octets []byte) error { return Decode(into, octets, false) }

// Decode gives an ASDU the type and the cause that mean the same in IEC 101.
func Decode(into *asdu.ASDU, octets []byte, isRequest bool) error {
	u, err := Parse(octets)
	*into = asdu.ASDU{Objects: into.Objects[:0]}
	if len(octets) < headerSize {
		return err
	}

	into.Original = u
	into.Type = u.Type
	into.CA = u.CA
	into.Cause = asdu.Requested
	if u.Cause == Interrogated { // so that it shows where a part of an interrogation cannot be read
		into.Cause = asdu.Interrogated
	}
	if err == nil && u.IsKnown() {
		u.explain(into, isRequest)
	}
	into.Count = len(into.Objects)
	return err
}

func (u *ASDU) explain(a *asdu.ASDU, isRequest bool) {
	as := func(t asdu.Type, cause asdu.Cause, o asdu.Object) {
		a.Type = t
		a.Cause = cause
		a.Objects = append(a.Objects, o)
	}
	scan := asdu.Object{Qualifier: uint8(asdu.Interrogated), Sequence: u.Reference}
	isAcknowledgement := u.Type.Base() == asdu.DoublePoint && (u.Cause == Command || u.Cause == CommandRefused)

	switch {
	case isAcknowledgement:
		as(asdu.GeneralCommand, asdu.Confirmation, u.commandObject())
		a.Negative = u.Cause == CommandRefused
	case u.Type == asdu.GeneralCommand:
		as(u.Type, asdu.Activation, u.commandObject())
	case u.Type.IsMonitor():
		u.explainValues(a)
	case u.Type == Identification && (u.Cause == Restart || u.Cause == PowerOn):
		as(asdu.EndOfInit, asdu.Initialized, asdu.Object{})
	case u.Type == Clock && isRequest:
		as(asdu.ClockSync, asdu.Activation, asdu.Object{Time: u.Time})
	case u.Type == Clock:
		as(asdu.ClockSync, asdu.Confirmation, asdu.Object{Time: u.Time})
	case u.Type == Interrogation:
		as(asdu.Interrogation, asdu.Activation, scan)
	case u.Type == InterrogationEnd:
		as(asdu.Interrogation, asdu.Termination, scan)
	case u.Type.IsFile():
		u.explainRecords(a)
	}
}

func (u *ASDU) commandObject() asdu.Object {
	return asdu.Object{IOA: u.Point(), Value: u.State.value(), Sequence: u.Reference}
}

// causesOfEvents are the same in both protocols. An event with any other cause counts as spontaneous, so that none is overlooked.
var causesOfEvents = []struct{ onWire, meant asdu.Cause }{
	{Spontaneous, asdu.Spontaneous},
	{Interrogated, asdu.Interrogated},
	{LocalOperation, asdu.ReturnLocal},
	{RemoteOperation, asdu.ReturnRemote},
}

func (u *ASDU) explainValues(a *asdu.ASDU) {
	a.Test = u.Cause == TestMode
	a.Cause = asdu.Spontaneous
	for _, c := range causesOfEvents {
		if c.onWire == u.Cause {
			a.Cause = c.meant
		}
	}
	if u.counts() || (u.Type == Counter && u.Cause == Cyclic) {
		a.Cause = asdu.Cyclic
	}

	a.Objects = append(a.Objects, u.values()...)
	if a.Cause == asdu.Interrogated {
		TakeAsInterrogated(a)
	}
}

// TakeAsInterrogated makes an event part of an interrogation. Its time tag then says nothing of when it changed.
func TakeAsInterrogated(a *asdu.ASDU) {
	a.Cause = asdu.Interrogated
	for i := range a.Objects {
		a.Objects[i].Time = element.Time{}
	}
}

// values are the ASDU's points.
func (u *ASDU) values() []asdu.Object {
	if u.counts() {
		var all []asdu.Object
		for i, m := range u.Measurands {
			address := asdu.RelayAddress(u.Function, u.Information, uint8(i+1))
			all = append(all, asdu.Object{IOA: address, Value: m.fraction(), Quality: m.quality()})
		}
		return all
	}

	o := u.commandObject()
	o.Time = u.Time
	o.Elapsed = uint16(u.Relative)
	o.NOF = u.Fault
	switch u.Type {
	case asdu.FaultLocation:
		o.Value = float64(u.Reactance)
	case Counter:
		o.Value, o.Quality = u.counted()
	}
	return []asdu.Object{o}
}

// explainRecords makes a list read like a directory, in which a record's fault number is both its address and its name.
func (u *ASDU) explainRecords(a *asdu.ASDU) {
	a.Cause = asdu.FileTransfer
	for _, r := range u.Records {
		a.Objects = append(a.Objects, asdu.Object{IOA: asdu.IOA(r.Fault), NOF: r.Fault, Qualifier: r.Status.OfFile(), Time: r.Time})
	}
}

// Encode implements asdu.Codec, for events and for the requests that IEC 101 has too. Any other ASDU must have been decoded.
func (codec) Encode(a asdu.ASDU) ([]byte, error) {
	if a.CA > Profile.Global() {
		return nil, message.Errorf("common address %d is above %d, the most that a relay has", a.CA, Profile.Global())
	}

	o := a.First()
	u := ASDU{Type: a.Type, CA: a.CA, Function: GlobalFunction, Reference: o.Sequence, Time: o.Time}
	switch {
	case a.Type == asdu.Interrogation && a.Cause == asdu.Activation:
		u.Type = Interrogation
		u.Cause = Interrogated
	case a.Type == asdu.ClockSync:
		u.Type = Clock
		u.Cause = ClockSetting
	case o.IOA.IsOfRelay() && !u.counts() && layouts[a.Type].move != nil && a.Cause != asdu.Confirmation:
		u.takeValue(a.Cause, o)
	case Of(&a) != nil:
		u = *Of(&a)
	default:
		return nil, message.Errorf("a relay has nothing like type %d, %s", a.Type, a.Type)
	}
	return u.Octets(), nil
}

func (u *ASDU) takeValue(cause asdu.Cause, o asdu.Object) {
	u.Function, u.Information, _ = o.IOA.RelayParts()
	u.State = State(o.Value)
	u.Relative = RelativeTime(o.Elapsed)
	u.Fault = o.NOF
	u.Reactance = float32(o.Value)
	u.Total = uint32(math.Abs(o.Value))

	u.Cause = Spontaneous
	for _, c := range causesOfEvents {
		if c.meant == cause {
			u.Cause = c.onWire
		}
	}
	if u.Type == asdu.GeneralCommand {
		u.Cause = Command
	}
}
