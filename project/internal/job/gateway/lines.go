package gateway

import (
	"slices"

	"probe101/engine/point"
	"probe101/project/internal/demo/bridge"
	"probe101/project/internal/line/live"
	"probe101/project/internal/settings"
	"probe101/project/pointlist"
)

// Lines are the two connections to a gateway. Closing the upper one closes both.
type Lines struct {
	Upper, Field *live.Live

	setup        Setup
	rows         []pointlist.Mapping
	above, below settings.Plan
}

// Options say more about the lines. Each may be left out.
type Options struct {
	// OnNews is told of links that come and go.
	OnNews func(isField bool, text string)
	// Simulated is the gateway where both ports are the demo. Without it, that is the demo's own.
	Simulated *bridge.Config
}

// Connect opens both lines, or neither. The station has the map's points, all at rest. Commands are locked.
func Connect(c *live.Connections, upper settings.Settings, s Setup, o Options) (*Lines, error) {
	above, below, err := s.plans(upper)
	if err != nil {
		return nil, err
	}

	l := &Lines{setup: s, rows: s.resolved(above, below), above: above, below: below}
	stopSimulated := func() {}
	if above.Simulated() {
		stopSimulated = l.simulate(c, o.Simulated)
		defer func() {
			c.Workspace.Demos[0].StandIn = nil
			c.Workspace.Demos[1].StandIn = nil
		}()
	}

	upperLine := live.Line{Plan: above, Hooks: o.hooks(false, l.upperPoints())}
	upperLine.AfterClose = func() {
		_ = l.Field.Close() // its file is that of the upper line, whose error is told
		stopSimulated()
	}
	fieldLine := live.Line{Plan: below, Hooks: o.hooks(true, l.fieldPoints())}
	open, err := c.Connect(upperLine, fieldLine)
	if err != nil {
		stopSimulated()
		return nil, err
	}

	l.Upper = open[0]
	l.Field = open[1]
	return l, nil
}

func (o Options) hooks(isField bool, points []point.Point) live.Hooks {
	hooks := live.Hooks{Plain: true, Twin: points}
	if o.OnNews != nil {
		hooks.OnNews = func(text string) { o.OnNews(isField, text) }
	}
	return hooks
}

func (l *Lines) simulate(c *live.Connections, cfg *bridge.Config) (stop func()) {
	if cfg == nil {
		cfg = new(bridge.Demo(l.above, l.below))
	}
	b := bridge.Start(l.above, l.below, *cfg)
	c.Workspace.Demos[0].StandIn = &b.Upper
	c.Workspace.Demos[1].StandIn = &b.Field
	return b.Stop
}

func (l *Lines) upperPoints() []point.Point {
	points := []point.Point{} // while a map is learnt, the project's points are not this line's
	for _, m := range l.rows {
		if m.Upper.Type != 0 {
			points = append(points, m.Upper)
		}
	}
	return points
}

func (l *Lines) fieldPoints() []point.Point {
	var points []point.Point
	has := map[point.Key]bool{}
	for _, m := range l.rows {
		if has[m.Field.Key()] {
			continue
		}
		has[m.Field.Key()] = true

		p := m.Field
		if p.Type.IsMonitor() {
			p.Value = new(p.Engineering(restOf(m)))
		}
		points = append(points, p)
	}
	return points
}

// Map returns the rows with all their addresses.
func (l *Lines) Map() []pointlist.Mapping { return slices.Clone(l.rows) }
