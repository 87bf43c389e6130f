package slave

import (
	"errors"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/protocol"
)

// request is an ASDU and the time of its frame's first bit.
type request struct {
	asdu.ASDU
	began time.Time
}

// function is how a type in control direction is served.
type function struct {
	serve        func(*sector, request)
	priority     priority
	causes       []asdu.Cause
	wholeStation bool // its object address is 0
}

// Deliver implements protocol.User. Refusals follow 7.2.3.
func (s *Slave) Deliver(address protocol.LinkID, octets []byte, now time.Time) {
	s.now = now
	if s.cfg.Protocol.Relays {
		s.station(address).deliverToRelay(octets)
		return
	}

	a, err := s.cfg.Profile.Decode(octets)
	if errors.Is(err, asdu.ErrShort) {
		return
	}

	st := s.station(address)
	sec := st.find(a.CA)
	f := s.functionOf(a.Type)
	r := request{ASDU: a, began: now.Add(-s.cfg.wireTime(len(octets)))}
	toAll := a.CA == s.cfg.Profile.Global() && a.Type.TakesGlobalAddress()
	refuse := func(cause asdu.Cause) {
		st.enqueue(f.priority, ready(a.CA, s.negativeMirror(octets, cause)))
	}

	switch {
	case a.Refused() || a.Cause == asdu.Confirmation && f.serve == nil: // never answer an answer
	case f.serve == nil && (err != nil || !a.Type.IsPrivate()):
		refuse(asdu.UnknownType)
	case f.serve != nil && !slices.Contains(f.causes, a.Cause):
		refuse(asdu.UnknownCause)
	case sec == nil && !toAll:
		refuse(asdu.UnknownCA)
	case f.serve == nil: // a private type that is defined
		if a.Cause == asdu.Activation {
			st.reply(serviceReplies, a.Mirror(asdu.Confirmation, false))
		}
	case err != nil || len(a.Objects) != 1:
		refuse(asdu.Confirmation)
	case f.wholeStation && a.First().IOA != 0:
		refuse(asdu.UnknownIOA)
	case sec != nil:
		f.serve(sec, r)
	default:
		for _, sec := range st.sectors { // each answers under its own address (7.2.4)
			r.CA = sec.ca
			f.serve(sec, r)
		}
	}
}

// negativeMirror works on the octets, since the request may not be readable.
func (s *Slave) negativeMirror(octets []byte, cause asdu.Cause) []byte {
	const (
		causeOctet  = 2
		testBit     = 0x80
		negativeBit = 0x40
	)
	mirror := slices.Clone(octets[:min(len(octets), s.cfg.maxASDU())])
	mirror[causeOctet] = mirror[causeOctet]&testBit | negativeBit | byte(cause)
	return mirror
}

func (s *Slave) functionOf(t asdu.Type) function {
	switch {
	case !s.cfg.Protocol.Permits(t):
	case t.IsCommand():
		f := ofObject((*sector).command, asdu.Activation, asdu.Deactivation)
		f.priority = commandReplies
		return f
	case t.IsParameter():
		return ofObject((*sector).loadParameter, asdu.Activation)
	case t == asdu.ParameterActivate:
		return ofObject((*sector).activate, asdu.Activation, asdu.Deactivation)
	case t == asdu.Interrogation:
		return ofStation((*sector).interrogate, asdu.Activation, asdu.Deactivation)
	case t == asdu.CounterCommand:
		return ofStation((*sector).counters, asdu.Activation)
	case t == asdu.Read:
		return ofObject((*sector).read, asdu.Requested)
	case t == asdu.ClockSync:
		return ofStation((*sector).synchronize, asdu.Activation)
	case t == asdu.DelayAcquisition:
		return ofStation((*sector).acquireDelay, asdu.Activation, asdu.Spontaneous)
	case t.Base() == asdu.TestCommand:
		return ofStation((*sector).test, asdu.Activation)
	case t == asdu.ResetProcess:
		return ofStation((*sector).resetProcess, asdu.Activation)
	case t == asdu.FileCall:
		return ofObject((*sector).file, asdu.FileTransfer, asdu.Requested)
	case t.IsFile() && t != asdu.Directory:
		return ofObject((*sector).file, asdu.FileTransfer)
	}
	return function{priority: serviceReplies}
}

// ofObject returns a function that is addressed to one object.
func ofObject(serve func(*sector, request), causes ...asdu.Cause) function {
	return function{serve: serve, priority: serviceReplies, causes: causes}
}

// ofStation returns a function that is addressed to a whole station.
func ofStation(serve func(*sector, request), causes ...asdu.Cause) function {
	f := ofObject(serve, causes...)
	f.wholeStation = true
	return f
}
