package learn

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/trace"
)

const (
	// A change counts as a command's result for this long after its confirmation, and after its termination.
	afterConfirmation = 30 * time.Second
	afterTermination  = 2 * time.Second
	// mostCandidates bounds what is remembered of a command during an avalanche.
	mostCandidates = 32
)

// commands is what was seen of a command point's use.
type commands struct {
	// Selected and Direct count the executes that the station accepted, with a select before them and without.
	Selected, Direct int

	standing   bool // a selection
	everChosen bool
	candidates map[asdu.IOA]*candidate
}

// candidate is a point that changed after a command.
type candidate struct {
	times    int
	returned bool // with cause 11, by which the station itself names it a command's result
}

// execution is a command whose result is being looked for.
type execution struct {
	of      *Sighting
	command point.Point
	value   float64
	until   time.Time
	counted map[asdu.IOA]bool
}

// takeCommand takes the positive confirmation of a select, an execute or a parameter.
func (sector *Sector) takeCommand(seen *Sighting, e *trace.Entry) {
	a := e.ASDU
	o := a.First()
	seen.StaticType = a.Type.Base()
	if a.Type.IsParameter() {
		return
	}
	if o.Select {
		seen.standing = true
		seen.everChosen = true
		return
	}

	if seen.standing {
		seen.Selected++
	} else {
		seen.Direct++
	}
	seen.standing = false
	sector.running = &execution{
		of:      seen,
		command: point.Point{Type: a.Type.Base()},
		value:   o.Value,
		until:   e.Time.Add(afterConfirmation),
		counted: map[asdu.IOA]bool{},
	}
}

func (s *Station) takeCancel(a *asdu.ASDU) {
	if seen := s.Find(point.KeyOf(a.CA, a.First().IOA, a.Type)); seen != nil {
		seen.standing = false
	}
}

func (sector *Sector) terminate(e *trace.Entry) {
	x := sector.running
	switch {
	case x == nil || x.of.Key.IOA != e.ASDU.First().IOA:
	case trace.IsTimed(e.Time):
		x.until = e.Time.Add(afterTermination)
	default:
		sector.endExecution()
	}
}

func (sector *Sector) endExecution() { sector.running = nil }

// weigh counts an object for the running command, if it may be its result.
func (sector *Sector) weigh(e *trace.Entry, o asdu.Object) {
	x := sector.running
	a := e.ASDU
	if x == nil || !a.IsEvent() || e.Time.After(x.until) || x.counted[o.IOA] {
		return
	}
	returned := a.Cause == asdu.ReturnRemote
	if !returned && !x.isShownBy(a.Type, o) {
		return
	}

	c := x.of.candidate(o.IOA)
	if c != nil {
		x.counted[o.IOA] = true
		c.times++
		c.returned = c.returned || returned
	}
}

// isShownBy reports a change that is of the command's kind, and has the value that it asked for.
func (x *execution) isShownBy(t asdu.Type, o asdu.Object) bool {
	switch x.command.Type {
	case asdu.StepCommand:
		return t.Base() == asdu.StepPosition
	case asdu.BitstringCommand:
		return t.Base() == asdu.Bitstring && o.Value == x.value
	case asdu.SingleCommand, asdu.DoubleCommand:
		state, fixed := point.Point{Type: t}.StateAfter(x.command, x.value)
		return fixed && !t.IsProtection() && o.Value == state
	}
	return t.IsMeasured() && o.Value == x.value
}

// candidate returns nil once there are too many.
func (c *commands) candidate(ioa asdu.IOA) *candidate {
	if c.candidates == nil {
		c.candidates = map[asdu.IOA]*candidate{}
	}
	if c.candidates[ioa] == nil && len(c.candidates) < mostCandidates {
		c.candidates[ioa] = &candidate{}
	}
	return c.candidates[ioa]
}

// Selects reports a command that was selected, and never taken without that.
func (c *commands) Selects() bool { return c.everChosen && c.Direct == 0 }

// feedback returns the point that stands out as the command's result. It is 0 if none does, or if several do alike.
func (c *commands) feedback() (ioa asdu.IOA, tied bool) {
	executes := c.Selected + c.Direct
	var best int
	for address, cand := range c.candidates {
		score := cand.times
		switch {
		case cand.returned:
			score += executes
		case 2*cand.times <= executes: // chance can do that
			continue
		}

		if score > best {
			best = score
			ioa = address
			tied = false
		} else if score == best {
			tied = true
		}
	}
	if tied {
		return 0, true
	}
	return ioa, false
}
