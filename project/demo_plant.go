package project

import (
	"errors"
	"math"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/slave"
	"probe101/engine/transfer"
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

	open, closed = 1, 2
)

// plant is the demo's primary equipment: it makes the measurements follow the switches.
type plant struct {
	*slave.Slave
	line    *line.Line
	points  *point.List
	profile asdu.Profile
	next    time.Time
	faults  int
}

func newPlant(s Settings) *plant {
	p := &plant{points: s.List(demoPoints()), profile: s.sizes()}
	cfg := s.slaveConfig(s.stationsWith(p.points), p.points)
	cfg.Permit, cfg.OnUpload = p.interlock, func(transfer.File) error { return nil }
	now := time.Now()
	p.Slave = slave.New(cfg, p.points, now)
	p.offerFiles(now)
	return p
}

func (p *plant) point(ioa asdu.IOA) point.Point {
	pt, _ := p.points.Monitored(1, ioa)
	return pt
}

func (p *plant) value(ioa asdu.IOA) float64 { return p.Value(p.point(ioa).Key()) }

func (p *plant) set(ioa asdu.IOA, value float64, now time.Time) {
	pt := p.point(ioa)
	_ = p.Set(pt.Key(), slave.State{Value: pt.Unscale(value)}, now) // the model stays within every range
}

func (p *plant) interlock(command point.Point, value float64) bool {
	switch tap := p.value(tapPosition); command.Feedback {
	case feeder1Breaker:
		return value == open || p.value(feeder1Earthing) == open
	case feeder1Earthing:
		return value == open || p.value(feeder1Breaker) == open
	case tapPosition:
		return value == 1 && tap > 1 || value == 2 && tap < 19
	}
	return true
}

// Tick implements link.User.
func (p *plant) Tick(now time.Time) time.Time {
	if !now.Before(p.next) {
		p.next = now.Add(time.Second)
		p.flow(now)
	}
	return link.Earliest(p.next, p.Slave.Tick(now))
}

func (p *plant) flow(now time.Time) {
	drift := func(period float64) float64 { return math.Sin(2 * math.Pi * float64(now.Unix()%86400) / period) }
	live := p.value(incomer) - open
	grid, amperes := 113.2+0.4*drift(170), 0.0
	for i, feeder := range [][2]asdu.IOA{{feeder1Breaker, feeder1Current}, {feeder2Breaker, feeder2Current}, {feeder3Breaker, feeder3Current}} {
		load := live * (p.value(feeder[0]) - open) * []float64{123, 86, 210}[i] * (1 + 0.05*drift(float64(50+23*i)) + 0.01*drift(7))
		amperes += load
		p.set(feeder[1], load, now)
	}
	volts := live * (20.7*grid/113.2*(1+0.0125*(p.value(tapPosition)-9)) - amperes/1700)
	p.set(lineVoltage, math.Round(10*grid)/10, now)
	p.set(busbarVoltage, math.Round(100*volts)/100, now)
	p.set(activePower, math.Round(math.Sqrt(3)*volts*amperes*0.95/10)/100, now)
}

func (p *plant) fault(now time.Time) error {
	const generalL1Earth, generalL1 = 0b10011, 0b11
	if p.value(feeder1Breaker) != closed || p.value(incomer) != closed {
		return errors.New("feeder 1 is not live: close its breaker (object 6001) first")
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

func (p *plant) offerRecord(trigger time.Time, announce bool, now time.Time) error {
	const keptRecords, firstNumber = 8, 1041
	number := uint16(firstNumber + p.faults)
	e := transfer.Entry{Name: transfer.Name{CA: 1, IOA: asdu.IOA(firstRecord + p.faults%keptRecords), NOF: number}, Parent: recordFolder, Status: transfer.Tripped, Time: element.NewTime(trigger)}
	p.faults++
	return p.Offer(transfer.File{Entry: e, Sections: earthFault(trigger, p.faults).Sections(number)}, announce, now)
}

// earthFault is a fault of L1 to earth that the breaker clears after 120 ms.
func earthFault(trigger time.Time, variant int) *record.Waveform {
	const samples, inception, trip, cleared = 300, 100, 160, 220 // one a millisecond
	w := &record.Waveform{Start: trigger.Add(-inception * time.Millisecond)}
	for _, name := range []string{"IL1", "IL2", "IL3", "IN", "VL1E", "VL2E", "VL3E"} {
		c := record.Channel{Name: name, A: 32.0 / 32768, Primary: 400, Secondary: 1}
		if name[0] == 'V' {
			c.A, c.Primary, c.Secondary = 256.0/32768, 11547, 57.735
		}
		w.Analog = append(w.Analog, c)
	}
	w.Digital = []record.Status{{Name: "General start"}, {Name: "Start L1"}, {Name: "Start N"}, {Name: "General trip"}}
	for i := range samples {
		wave := func(rms, degrees float64) float64 {
			return math.Sqrt2 * rms * math.Sin(2*math.Pi*50*float64(i)/1000+degrees*math.Pi/180)
		}
		v := []float64{wave(0.31, -18), wave(0.31, -138), wave(0.31, 102), 0, wave(59.2, 0), wave(59.2, -120), wave(59.2, 120)}
		faulted := i >= inception && i < cleared
		if size := 5.6 + 0.4*float64(variant%4); faulted {
			v[3] = wave(size, -72) + math.Sqrt2*size*math.Sin(72*math.Pi/180)*math.Exp(-float64(i-inception)/22)
			v[0], v[4], v[5], v[6] = v[0]+v[3], wave(21, -4), wave(66, -128), wave(66, 128)
		} else if i >= cleared {
			clear(v[:4])
		}
		w.Times = append(w.Times, float64(i)/1000)
		for n := range w.Analog {
			w.Analog[n].Counts = append(w.Analog[n].Counts, math.Round(v[n]/w.Analog[n].A))
		}
		for n := range w.Digital {
			w.Digital[n].On = append(w.Digital[n].On, i >= inception && i < cleared+10 && (n < 3 || i >= trip))
		}
	}
	return w
}

// offerFiles gives the station one file of each kind, from a fault the day before.
func (p *plant) offerFiles(now time.Time) {
	then := now.Add(-26*time.Hour - 754*time.Second)
	offer := func(ioa asdu.IOA, kind transfer.Kind, data []byte) {
		_ = p.Offer(transfer.File{Entry: transfer.Entry{Name: transfer.Name{CA: 1, IOA: ioa, NOF: uint16(kind)}}, Sections: [][]byte{data}}, false, now)
	}
	offer(settingsFile, transfer.Transparent, []byte("Feeder 1 overcurrent relay (simulated)\r\nCT 400/1 A\r\nI>  1.2 A, 0.50 s\r\nIN> 0.2 A, 0.06 s\r\n"))
	var events []byte
	for i, e := range [][3]int{{feeder1Trip, 1, 60}, {feeder1Breaker, open, 120}, {feeder1Trip, 0, 180}, {feeder1Breaker, closed, 30500}} {
		o := asdu.Object{IOA: asdu.IOA(e[0]), Value: float64(e[1]), Time: element.NewTime(then.Add(time.Duration(e[2]) * time.Millisecond))}
		octets, _ := p.profile.Encode(asdu.New(asdu.Type(30+i%2), asdu.Spontaneous, 1, o))
		events = append(events, octets...)
	}
	offer(eventFile, transfer.Events, events)
	// Record 1 of normalized values: 96 quarters of an hour.
	load := append([]byte{1, 0x40, 96, 0, 15, 5}, element.NewTime(then.Truncate(24*time.Hour)).Octets(element.CP56)...)
	for quarter := range 96 {
		v := int(16000 - 7000*math.Cos(2*math.Pi*float64(quarter-8)/96) - 3000*math.Cos(4*math.Pi*float64(quarter-8)/96))
		load = append(load, byte(v), byte(v>>8))
	}
	offer(loadFile, transfer.Analogue, load)
	p.EnsureDirectory(1, recordFolder, transfer.Disturbance, now)
	_ = p.offerRecord(then, false, now)
}
