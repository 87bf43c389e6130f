package slave

import (
	"math"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
	"probe101/engine/point"
)

// cell is a point and its present state.
type cell struct {
	point.Point
	key       point.Key
	sector    *sector
	object    asdu.Object
	timeFlags element.TimeFlags
	frozen    asdu.Object // of a counter
	cyclic    bool
	// showsOverflow says that its value was last set by a buffer, of which each redundancy group has its own.
	showsOverflow bool
	filter        filter

	rule point.Rule
	due  time.Time
}

// SetPoints replaces the point list. Points that stay keep their values, and
// those that no station or no frame could hold are left out.
func (s *Slave) SetPoints(points *point.List, now time.Time) {
	old := map[point.Key]*cell{}
	for _, st := range s.stations {
		for _, sec := range st.sectors {
			for _, c := range sec.cells {
				old[c.key] = c
			}
			sec.cells = nil
		}
	}

	s.now = now
	s.moving = nil
	s.nextStep = now
	for _, p := range points.All() {
		sec := s.sector(p.CA)
		if sec == nil || p.IOA > s.cfg.Profile.MaxIOA() || !p.Type.IsStandard() {
			continue
		}
		if !s.cfg.Protocol.Permits(p.Type) {
			p.Type = p.Type.WithFullTime()
		}
		c := old[p.Key()]
		if c == nil || c.Type != p.Type {
			c = sec.newCell(p)
		}
		c.Point = p
		c.cyclic = p.Transmit == point.Cyclic && p.Type.IsMeasured()
		sec.cells = append(sec.cells, c)

		c.rule, _ = point.ParseRule(p.Simulate) // a bad rule leaves the point still
		if c.rule.Interval() > 0 && p.Type.IsMonitor() {
			c.due = now.Add(c.rule.Interval())
			s.moving = append(s.moving, c)
		}
		c.announce()
	}
}

func (sec *sector) newCell(p point.Point) *cell {
	c := &cell{key: p.Key(), sector: sec}
	c.object = asdu.Object{IOA: p.IOA, Value: startValue(p)}
	c.object.Quality = element.Quality(p.StartQuality) & p.Type.QualityBits()
	c.filter.sent = c.object.Value
	c.frozen = c.object
	c.frozen.Time = sec.tag()
	return c
}

func startValue(p point.Point) float64 {
	if p.Value == nil {
		off, _, _ := p.OffOn()
		return off
	}
	wire, _ := nearest(p, *p.Value)
	return wire
}

// nearest converts as a transducer would: beyond its range it stays at the end and says so.
func nearest(p point.Point, value float64) (wire float64, overflow bool) {
	r := p.Type.Range()
	wire = r.Round(p.Unscale(value))
	if math.IsNaN(wire) {
		return 0, true
	}
	return max(r.Min, min(r.Max, wire)), !r.Holds(wire)
}

func (c *cell) announce() {
	hook := c.sector.cfg.OnChange
	if hook != nil && c.Type.IsMonitor() {
		o := c.object
		o.Time = o.Time.WithFlags(c.timeFlags)
		hook(c.Point, o)
	}
}

// State is what can be set of a simulated point.
type State struct {
	Value     float64 // on the wire
	Quality   element.Quality
	TimeFlags element.TimeFlags
	Transient bool
	Elapsed   uint16
}

func (s *Slave) cell(k point.Key) (*cell, error) {
	if sec := s.sector(k.CA); sec != nil {
		c := sec.cell(k)
		if c != nil && c.Type.IsMonitor() {
			return c, nil
		}
	}
	return nil, message.Errorf("the simulator has no monitored point %d at common address %d", k.IOA, k.CA)
}

// Set changes a point as the plant would, and reports it as its parameters allow.
func (s *Slave) Set(k point.Key, state State, now time.Time) error {
	c, err := s.cell(k)
	if err != nil {
		return err
	}
	r := c.Type.Range()
	if !r.Holds(state.Value) {
		return message.Errorf("the value %g is outside %s", state.Value, r)
	}

	o := c.object
	o.Value = r.Round(state.Value)
	o.Quality = state.Quality & c.Type.QualityBits()
	o.Transient = state.Transient
	o.Elapsed = state.Elapsed
	if c.Type.Base() == asdu.Counter && o.Value != c.object.Value {
		o.Quality |= element.Adjusted
	}

	flagged := c.timeFlags != state.TimeFlags
	s.now = now
	c.timeFlags = state.TimeFlags
	c.update(o, asdu.Spontaneous, flagged || c.Type.IsProtection())
	return nil
}

// Value returns a point's wire value, or 0 if there is no such point.
func (s *Slave) Value(k point.Key) float64 {
	if c, err := s.cell(k); err == nil {
		return c.object.Value
	}
	return 0
}

// Burst queues n events of one point: numbered from 1 where the type can hold
// a number, and else alternating.
func (s *Slave) Burst(k point.Key, n int, now time.Time) error {
	c, err := s.cell(k)
	if err != nil {
		return err
	}
	s.now = now
	r := c.Type.Range()
	step := r.Step
	if step == 0 {
		step = 1
	}

	off, on, switching := c.OffOn()
	for i := 1; i <= n; i++ {
		o := c.object
		switch {
		case !switching:
			o.Value = math.Mod(float64(i)*step, r.Max+step)
		case o.Value == on:
			o.Value = off
		default:
			o.Value = on
		}
		c.update(o, asdu.Spontaneous, true)
	}
	return nil
}

// update stores a new state and makes it an event if it is forced or worth one.
func (c *cell) update(o asdu.Object, cause asdu.Cause, force bool) {
	old := c.object
	if !force && o.Value == old.Value && o.Quality == old.Quality && o.Transient == old.Transient {
		return
	}
	o.Time = c.sector.tag().WithFlags(c.timeFlags)
	c.numberFault(&o)
	c.object = o
	c.showsOverflow = false
	if !force && !c.worthAnEvent(old, o) {
		c.announce()
		return
	}

	if c.Type == asdu.PackedPoints {
		o.Changed = uint16(old.Value) ^ uint16(o.Value)
	}
	c.filter.sent = o.Value
	c.report(o, cause)
	c.announce()
}

// worthAnEvent leaves out counters, which wait for a freeze, and values that are cyclic or filtered.
func (c *cell) worthAnEvent(old, o asdu.Object) bool {
	switch {
	case c.Type.Base() == asdu.Counter:
		return false
	case o.Quality != old.Quality:
		return true
	case c.cyclic:
		return false
	}
	return !c.Type.IsMeasured() || c.filter.passes(old.Value, o.Value)
}

func (c *cell) report(o asdu.Object, cause asdu.Cause) {
	if !c.Type.Permits(asdu.Spontaneous) { // a relay's measurands are only ever polled
		return
	}
	if !c.Type.Permits(cause) { // measurements have no return information
		cause = asdu.Spontaneous
	}
	c.sector.announceHour()
	t := c.Type
	if c.Transmit == point.Double && !t.IsProtection() && !t.IsOfRelay() {
		c.sector.pushEvent(t.Base(), cause, o)
		if t.TimeSize() == 0 {
			t = t.WithFullTime()
		}
		if t.TimeSize() == 0 {
			return
		}
	}
	c.sector.pushEvent(t, cause, o)
}

// simulate steps the rules that are due and returns when the next one is.
func (s *Slave) simulate() time.Time {
	if s.nextStep.IsZero() || s.now.Before(s.nextStep) {
		return s.nextStep
	}
	s.nextStep = time.Time{}
	for _, c := range s.moving {
		if !s.now.Before(c.due) {
			c.due = c.due.Add(c.rule.Interval())
			if !c.due.After(s.now) {
				c.due = s.now.Add(c.rule.Interval())
			}
			c.step(c.rule.Next(c.Point, c.Engineering(c.object.Value), s.now.Sub(s.started), s.random))
		}
		s.nextStep = protocol.Earliest(s.nextStep, c.due)
	}
	return s.nextStep
}

func (c *cell) step(value float64) {
	o := c.object
	value += c.filter.smoothing * (c.Engineering(o.Value) - value)
	wire, overflow := nearest(c.Point, value)
	o.Value = wire

	switch {
	case c.Type.Base() != asdu.Counter:
		o.Quality &^= element.Overflow
		if overflow {
			o.Quality |= element.Overflow & c.Type.QualityBits()
		}
	case overflow: // 7.2.6.9
		o.Value = 0
		o.Quality |= element.Carry
	}
	c.update(o, asdu.Spontaneous, false)
}
