package simulator

import (
	"fmt"
	"strings"
	"time"

	"probe101/engine/link"
	"probe101/engine/slave"
	"probe101/project/internal/settings"
)

// Faults are what a simulated station does wrong on demand.
type Faults struct {
	Link        link.Faults
	Application slave.Faults
}

// String lists the active faults in words; it is empty if there are none.
func (f Faults) String() string {
	var active []string
	add := func(on bool, text string) {
		if on {
			active = append(active, text)
		}
	}
	add(f.Link.Drop > 0, fmt.Sprintf("drops 1 frame in %d", f.Link.Drop))
	add(f.Link.Damage > 0, fmt.Sprintf("damages 1 frame in %d", f.Link.Damage))
	add(f.Link.Repeat > 0, fmt.Sprintf("doubles 1 frame in %d", f.Link.Repeat))
	add(f.Link.Delay > 0, "delays frames by "+settings.SpanText(f.Link.Delay))
	add(f.Application.HoldDFC, "holds DFC")
	add(f.Application.RefuseCommands, "refuses commands")
	add(f.Application.NoConfirmation, "leaves out confirmations")
	add(f.Application.NoTermination, "leaves out terminations")
	return strings.Join(active, ", ")
}

// SetFaults turns faults on and off. They end with the connection.
func (s *Simulator) SetFaults(f Faults) error {
	return s.always(func(time.Time) {
		s.engine.Faults = f.Application
		if s.LinkFaults != nil {
			*s.LinkFaults = f.Link
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		s.faults = f
	})
}

// Faults returns those that are on.
func (s *Simulator) Faults() Faults {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.faults
}
