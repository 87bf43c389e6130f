package master

import (
	"probe101/engine/asdu"
	"probe101/engine/message"
)

// CounterAction is FRZ of 7.2.6.23.
type CounterAction uint8

// The actions.
const (
	ReadCounters CounterAction = iota
	FreezeCounters
	FreezeAndReset
	ResetCounters
)

var counterTitles = [...]struct{ all, group message.Text }{
	ReadCounters:   {"Read all counters", "Read counter group %d"},
	FreezeCounters: {"Freeze all counters", "Freeze counter group %d"},
	FreezeAndReset: {"Freeze and reset all counters", "Freeze and reset counter group %d"},
	ResetCounters:  {"Reset all counters", "Reset counter group %d"},
}

// Counters is a counter interrogation of all counters, or of Group 1 to 4 (7.4.8).
type Counters struct {
	Action CounterAction
	Group  uint8
}

// ChangesStation implements Request.
func (c Counters) ChangesStation() bool { return c.Action != ReadCounters }

func (c Counters) describe() Report {
	titles := counterTitles[c.Action&3]
	if c.Group != 0 {
		return Report{Type: asdu.CounterCommand, TitleMessage: message.New(titles.group, c.Group)}
	}
	return Report{Type: asdu.CounterCommand, TitleMessage: titles.all}
}

func (c Counters) run(t *Task) (Outcome, message.Text) {
	const general = 5
	rqt := c.Group
	if rqt == 0 {
		rqt = general
	} else if rqt > 4 {
		return NotSent, "counter groups are numbered 1 to 4"
	}
	request := t.newASDU(asdu.CounterCommand, asdu.Activation, asdu.Object{Qualifier: uint8(c.Action)<<6 | rqt})
	if c.Action != ReadCounters {
		return collect(t, request, c.Group, nil)
	}
	return collect(t, request, c.Group, func(t asdu.Type) bool { return t.Base() == asdu.Counter })
}
