package learn

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project/internal/traffic"
)

// commands is what was seen of a command point's use.
type commands struct {
	// Selected and Direct count the executes that the station accepted, with a select before them and without.
	Selected, Direct int

	everChosen bool
	results    map[asdu.IOA]*result
	inDoubt    bool // some changes followed it that may as well be another command's
}

// result is a point that surely moved with a command.
type result struct {
	times    int
	returned bool // with cause 11, by which the station itself names it a command's result
	isPrompt bool // it came before the termination, or within a drive's usual time
}

// usualDrive is the time within which a motor drive ends its travel. A later change may be chance, until it repeats.
const usualDrive = 15 * time.Second

// takeExchange takes a request that has had all its answers.
func (s *Station) takeExchange(x *traffic.Exchange) {
	if x.Test || x.IsReverse {
		return
	}

	for _, ca := range x.Complete {
		s.takeCompletion(x, ca)
	}

	sector := s.sectorOf(x.Station)
	switch {
	case sector == nil:
	case x.Refusal == asdu.UnknownType:
		sector.Serves[x.Type] = false
	case x.Has(master.Confirmed):
		sector.Serves[x.Type] = true
	}

	isOfPoint := x.Type.IsCommand() || x.Type.IsParameter()
	if sector == nil || !isOfPoint || !x.Has(master.Confirmed) || x.Request.Cause != asdu.Activation {
		return
	}
	if seen := s.sighting(point.KeyOf(x.Station.CA, x.IOA, x.Type)); seen != nil {
		seen.takeCommand(x)
	}
}

func (s *Station) takeCompletion(x *traffic.Exchange, ca asdu.CA) {
	if !x.IsGeneral() {
		return
	}

	// An answer under the global address stands for all that have sent values.
	for _, sector := range s.sectorsAt(master.Station{Link: x.Station.Link, CA: ca}) {
		sector.Interrogated = sector.Interrogated || x.Type == asdu.Interrogation
		sector.Counted = sector.Counted || x.Type == asdu.CounterCommand
	}
}

func (s *Sighting) takeCommand(x *traffic.Exchange) {
	s.StaticType = x.Type.WithoutTime()
	switch {
	case x.Type.IsParameter():
	case x.SelectOnly:
		s.everChosen = true
	case !x.IsAccepted():
	case x.Selected:
		s.Selected++
		s.takeResult(x)
	default:
		s.Direct++
		s.takeResult(x)
	}
}

func (c *commands) takeResult(x *traffic.Exchange) {
	moved, isSure := x.Result()
	if !isSure {
		c.inDoubt = c.inDoubt || len(x.Moves) > 0
		return
	}

	if c.results == nil {
		c.results = map[asdu.IOA]*result{}
	}
	if c.results[moved.Object.IOA] == nil {
		c.results[moved.Object.IOA] = &result{}
	}

	r := c.results[moved.Object.IOA]
	r.times++
	r.returned = r.returned || moved.Cause == asdu.ReturnRemote

	r.isPrompt = r.isPrompt || x.Vouches(moved) || x.Delay(moved) <= usualDrive
}

// Selects reports a command that was selected, and never taken without that.
func (c *commands) Selects() bool { return c.everChosen && c.Direct == 0 }

// feedback returns the one point that is the command's result. It is 0 if there is none, or if that cannot be told.
func (c *commands) feedback() (ioa asdu.IOA, inDoubt bool) {
	var returned, usual []asdu.IOA
	for address, r := range c.results {
		if r.returned {
			returned = append(returned, address)
		}
		mayBeChance := 2*r.times <= c.Selected+c.Direct || (r.times == 1 && !r.isPrompt)
		if !mayBeChance {
			usual = append(usual, address)
		}
	}

	if len(returned) == 0 {
		returned = slices.Clone(usual)
	}
	if len(returned) == 1 {
		return returned[0], false
	}
	return 0, c.inDoubt || len(c.results) > 0
}
