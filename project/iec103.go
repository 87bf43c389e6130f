package project

import (
	"probe101/engine/asdu"
	"probe101/engine/transfer"
	"probe101/project/internal/traffic/image"
	"probe101/project/internal/traffic/session"
)

// RelayFault is the events that a relay has given one fault number.
type RelayFault struct {
	CA     asdu.CA
	Number uint16
	Events []Reading
}

// RelayFaults returns those of a session, oldest first.
func RelayFaults(s *Session) []RelayFault {
	var all []RelayFault
	for _, f := range session.RelayFaults(s) {
		all = append(all, RelayFault(f))
	}
	return all
}

// HasRecord reports a record that was triggered in the fault.
func (f RelayFault) HasRecord(e transfer.Entry) bool { return image.Fault(f).HasRecord(e) }
