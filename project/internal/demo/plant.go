package demo

import (
	"math"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/link"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/transfer"
	"probe101/project/internal/line/slaverole"
	"probe101/project/internal/settings"
)

// Addresses in assets/demo.csv, and of the demo's files.
const (
	feeder1Trip     = 1001
	feeder1Start    = 2001
	feeder1Outputs  = 2002
	feeder1Breaker  = 3001
	feeder1Earthing = 3002
	feeder2Breaker  = 3003
	feeder3Breaker  = 3004
	incomer         = 3005
	tapPosition     = 3501
	busbarVoltage   = 4001
	feeder1Current  = 4002
	feeder2Current  = 4004
	feeder3Current  = 4005
	activePower     = 4006
	lineVoltage     = 4007

	settingsFile = 30000
	recordFolder = 30001
	eventFile    = 30002
	loadFile     = 30003
	firstRecord  = 31001
)

// The states of a double point, and the directions of a step command.
const (
	open   = 1
	closed = 2
	lower  = 1
	higher = 2
)

// feeders have their usual load in amperes.
var feeders = []struct {
	breaker, current asdu.IOA
	load             float64
}{
	{breaker: feeder1Breaker, current: feeder1Current, load: 123},
	{breaker: feeder2Breaker, current: feeder2Current, load: 86},
	{breaker: feeder3Breaker, current: feeder3Current, load: 210},
}

// Plant is the demo's primary equipment: it makes the measurements follow the switches.
type Plant struct {
	*slave.Slave
	points  *point.List
	profile asdu.Profile
	next    time.Time
	faults  int
}

func newPlant(plan settings.Plan) *Plant {
	p := &Plant{points: plan.List(Points()), profile: plan.Format().ASDU}
	cfg := slaverole.EngineConfig(plan, plan.StationsWith(p.points), p.points)
	cfg.Permit = p.interlock
	cfg.OnUpload = func(transfer.File) error { return nil }

	now := time.Now()
	p.Slave = slave.New(cfg, p.points, now)
	p.offerFiles(now)
	return p
}

func (p *Plant) point(ioa asdu.IOA) point.Point {
	pt, _ := p.points.Monitored(1, ioa)
	return pt
}

func (p *Plant) value(ioa asdu.IOA) float64 { return p.Value(p.point(ioa).Key()) }

func (p *Plant) set(ioa asdu.IOA, value float64, now time.Time) {
	pt := p.point(ioa)
	_ = p.Set(pt.Key(), slave.State{Value: pt.Unscale(value)}, now) // the model stays within every range
}

func (p *Plant) interlock(command point.Point, value float64) bool {
	const lowestTap, highestTap = 1, 19
	tap := p.value(tapPosition)
	switch command.Feedback {
	case feeder1Breaker:
		return value == open || p.value(feeder1Earthing) == open
	case feeder1Earthing:
		return value == open || p.value(feeder1Breaker) == open
	case tapPosition:
		return value == lower && tap > lowestTap || value == higher && tap < highestTap
	}
	return true
}

// Tick implements link.User.
func (p *Plant) Tick(now time.Time) time.Time {
	if !now.Before(p.next) {
		p.next = now.Add(time.Second)
		p.flow(now)
	}
	return link.Earliest(p.next, p.Slave.Tick(now))
}

// conducts is 1 for a closed switch and 0 for an open one.
func (p *Plant) conducts(ioa asdu.IOA) float64 { return p.value(ioa) - open }

func (p *Plant) flow(now time.Time) {
	const gridKV, busbarKV, middleTap, perTap, powerFactor = 113.2, 20.7, 9, 0.0125, 0.95
	drift := func(period float64) float64 { return math.Sin(2 * math.Pi * float64(now.Unix()%86400) / period) }
	live := p.conducts(incomer)

	var amperes float64
	for i, f := range feeders {
		swing := 1 + 0.05*drift(float64(50+23*i)) + 0.01*drift(7)
		load := live * p.conducts(f.breaker) * f.load * swing
		amperes += load
		p.set(f.current, load, now)
	}

	grid := gridKV + 0.4*drift(170)
	ratio := 1 + perTap*(p.value(tapPosition)-middleTap)
	volts := live * (busbarKV*grid/gridKV*ratio - amperes/1700)
	p.set(lineVoltage, math.Round(10*grid)/10, now)
	p.set(busbarVoltage, math.Round(100*volts)/100, now)
	p.set(activePower, math.Round(math.Sqrt(3)*volts*amperes*powerFactor/10)/100, now)
}

// Fault puts an earth fault on feeder 1.
func (p *Plant) Fault(now time.Time) error {
	const generalL1Earth, generalL1 = 0b10011, 0b11
	if p.value(feeder1Breaker) != closed || p.value(incomer) != closed {
		return message.Errorf("feeder 1 is not live: close its breaker (object 6001) first")
	}
	// It has just happened, so the events get the times that they have in the record.
	start := now.Add(-200 * time.Millisecond)
	after := func(ms time.Duration) time.Time { return start.Add(ms * time.Millisecond) }
	_ = p.Set(p.point(feeder1Start).Key(), slave.State{Value: generalL1Earth, Elapsed: 120}, start)
	_ = p.Set(p.point(feeder1Outputs).Key(), slave.State{Value: generalL1, Elapsed: 60}, after(60))
	p.set(feeder1Trip, 1, after(60))
	p.set(feeder1Breaker, open, after(120))
	p.set(feeder1Trip, 0, after(180))
	return p.offerRecord(p.Clock(1, start), true, now)
}
