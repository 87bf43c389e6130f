package slave

import (
	"probe101/engine/asdu"
	"probe101/engine/element"
)

// CounterMode is a way of acquiring integrated totals (7.4.8).
type CounterMode string

// The modes.
const (
	ModeA CounterMode = "A" // local freeze, sent spontaneously
	ModeB CounterMode = "B" // local freeze, read on request
	ModeC CounterMode = "C" // freeze and read on request
	ModeD CounterMode = "D" // freeze on request, sent spontaneously
)

func (m CounterMode) freezesLocally() bool { return m == ModeA || m == ModeB }

// FRZ of 7.2.6.23.
const (
	readCounters = iota
	freezeCounters
	freezeAndReset
	resetCounters
)

func (sec *sector) counters(r request) {
	const general = 5
	group := r.First().Qualifier & 0x3F
	action := r.First().Qualifier >> 6
	wanted := func(c *cell) bool { return c.Type.Base() == asdu.Counter && (group == general || c.Group == group) }

	switch {
	case group == 0 || group > general, freezes(action) && sec.cfg.CounterMode.freezesLocally():
		sec.reply(interrogationReplies, r.Mirror(asdu.Confirmation, true))
	case action == readCounters:
		sec.answer(r, asdu.CounterRequested+asdu.Cause(group%general), wanted)
	default:
		// The confirmation goes ahead of any totals that the freeze sets off.
		sec.reply(commandReplies, r.Mirror(asdu.Confirmation, false))
		for _, c := range sec.cells {
			if wanted(c) && !r.Test {
				c.freezeOrReset(action)
			}
		}
		sec.reply(interrogationReplies, r.Mirror(asdu.Termination, false))
	}
}

func freezes(action uint8) bool { return action == freezeCounters || action == freezeAndReset }

func (c *cell) freezeOrReset(action uint8) {
	if freezes(action) {
		c.freeze(c.sector.cfg.CounterMode == ModeD)
	}
	if action == resetCounters {
		c.object.Quality |= element.Adjusted
	}
	if action != freezeCounters {
		c.object.Value = 0
	}
	c.announce()
}

func (st *station) localFreeze() {
	for _, sec := range st.sectors {
		for _, c := range sec.cells {
			if c.Type.Base() == asdu.Counter {
				c.freeze(st.cfg.CounterMode == ModeA)
			}
		}
	}
}

// freeze copies the running total. CY and CA tell of the period that ends here (7.2.6.9).
func (c *cell) freeze(send bool) {
	c.object.Sequence = (c.object.Sequence + 1) % 32
	c.frozen = c.object
	c.frozen.Time = c.sector.tag().WithFlags(c.timeFlags)
	c.object.Quality &^= element.Carry | element.Adjusted
	if send {
		c.report(c.frozen, asdu.Spontaneous)
	}
}
