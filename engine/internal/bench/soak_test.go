package bench

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/trace"
	"probe101/engine/transfer"
)

var soak = flag.Bool("soak", false, "run the endurance tests at full length")

// pair is our master and our slave on one line, seen through a tracker as the project sees them.
type pair struct {
	*Line
	master   *master.Master
	slave    *slave.Slave
	up       bool
	operated int
	onASDU   func(*trace.Entry)
}

var station = master.Station{Link: 1, CA: 1}

func newPair(balanced bool, points *point.List) *pair {
	p, cfg := &pair{}, Link
	p.master = master.New(master.Config{
		Profile: Profile, LinkSize: 1, Balanced: balanced, CharTime: CharTime, Stations: []master.Station{station},
		Timeouts: master.Timeouts{Confirm: 5 * time.Second, Terminate: 10 * time.Second, FileReady: time.Minute},
		OnLink:   func(_ ft12.Address, up bool) { p.up = up },
	})
	p.master.SetLocked(false, Start)
	p.slave = slave.New(slave.Config{
		Profile: Profile, LinkSize: 1, CharTime: CharTime, Stations: []slave.Station{{Link: 1, CAs: []asdu.CA{1}}},
		OnUpload: func(transfer.File) error { return nil },
		OnChange: func(c point.Point, _ asdu.Object) {
			if c.IOA == 3001 {
				p.operated++
			}
		},
	}, points, Start)
	cfg.Balanced = balanced
	controlled := link.NewControlled(cfg, []ft12.Address{1}, p.slave)
	cfg.DIR = true
	p.Line = New(1, link.NewControlling(cfg, []ft12.Address{1}, p.master), controlled)
	tracker := trace.Tracker{Format: trace.Format{Link: 1, ASDU: Profile}}
	p.Observe = func(e *trace.Entry) {
		if tracker.Track(e); e.Sound() && e.Direction == trace.RX && p.onASDU != nil {
			p.onASDU(e)
		}
	}
	p.Run(time.Second)
	p.operated = 0
	return p
}

func (p *pair) do(r master.Request) (last master.Report) {
	p.master.Start(station, r, p.Now, func(r master.Report) { last = r })
	p.Until(time.Hour, func() bool { return last.Outcome != master.Running })
	return last
}

// badLine spoils one frame in oneIn. Damage is to one octet, which the
// checksum always detects; on a real line, parity catches what it cannot.
func badLine(r *rand.Rand, oneIn int, echo bool) func(int, []byte) []Flight {
	return func(_ int, raw []byte) (flights []Flight) {
		if echo {
			flights = append(flights, Flight{Octets: raw, Echo: true})
		}
		at := r.IntN(len(raw))
		switch r.IntN(5 * oneIn) {
		case 0:
			return flights
		case 1:
			raw = bytes.Clone(raw)
			raw[at] ^= 1 << r.IntN(8)
		case 2:
			return append(flights, Flight{Octets: raw[:at]}, Flight{Octets: raw[at:], Delay: 33 * time.Millisecond})
		case 3:
			return append(flights, Flight{Octets: raw, Delay: Link.Timeout + time.Duration(r.IntN(100))*time.Millisecond})
		case 4:
			flights = append(flights, Flight{Octets: []byte{0x00, 0x68, 0x10, 0xFF}[at%4:]})
		}
		return append(flights, Flight{Octets: raw})
	}
}

func modes(t *testing.T, test func(t *testing.T, balanced, echo bool)) {
	for i := range 4 {
		t.Run(fmt.Sprintf("balanced=%t,echo=%t", i&1 != 0, i&2 != 0), func(t *testing.T) { test(t, i&1 != 0, i&2 != 0) })
	}
}

func TestEndurance(t *testing.T) {
	events, commands := 30000, 300
	if *soak {
		events, commands = 1000000, 10000
	}
	modes(t, func(t *testing.T, balanced, echo bool) {
		r := rand.New(rand.NewPCG(8, 1))
		p, key := newPair(balanced, Points(point.Point{IOA: 1, Type: 33})), point.KeyOf(1, 1, 33)
		made, next, marked, outcomes := 0, 1, 0, map[master.Outcome]int{}
		p.onASDU = func(e *trace.Entry) {
			if e.ASDU.Type == 33 && e.Has(trace.Doubtful) {
				marked++
				return
			}
			for _, o := range e.ASDU.Objects {
				if e.ASDU.Type == 33 && int(o.Value) != next {
					t.Fatalf("event %d came in place of %d at %s", int(o.Value), next, e.Time)
				} else if e.ASDU.Type == 33 {
					next++
				}
			}
		}
		noisy := badLine(r, 20, echo)
		var cutFrom, cutTo time.Time
		p.Tamper = func(side int, raw []byte) []Flight {
			if p.Now.After(cutFrom) && p.Now.Before(cutTo) {
				return nil
			}
			return noisy(side, raw)
		}
		for range commands {
			p.Until(time.Hour, func() bool { waiting, _ := p.slave.Buffered(); return p.up && waiting < 200 })
			for range events / commands {
				made++
				if err := p.slave.Set(key, slave.State{Value: float64(made)}, p.Now); err != nil {
					t.Fatal(err)
				}
			}
			if r.IntN(10) == 0 {
				cutFrom = p.Now.Add(time.Duration(r.IntN(2500)) * time.Millisecond)
				cutTo = cutFrom.Add(time.Duration(r.IntN(8000)) * time.Millisecond)
			}
			before := p.operated
			report := p.do(master.Command{Point: point.Point{IOA: 6001, Type: 46}, Value: float64(1 + r.IntN(2)), Mode: master.SelectExecute})
			p.Run(time.Duration(r.IntN(500)) * time.Millisecond)
			outcomes[report.Outcome]++
			if n := p.operated - before; n > 1 || report.Outcome != master.Unknown && (n == 1) != report.Outcome.Succeeded() {
				t.Fatalf("operated %d times, reported %q", n, report.Result())
			}
		}
		if p.Run(10 * time.Minute); next != made+1 || outcomes[master.Done] < commands/2 {
			t.Errorf("%d of %d events arrived", next-1, made)
		}
		t.Logf("%d events, %d frames marked as possible duplicates, outcomes %v", made, marked, outcomes)
	})
}

// Whichever frame of a command is lost, or wherever the line is cut, the point moves at most once.
func TestACommandNeverActsTwice(t *testing.T) {
	modes(t, func(t *testing.T, balanced, _ bool) {
		for first := range 16 {
			for _, lost := range []int{1, 2, 4, 12} {
				p, n := newPair(balanced, Points()), 0
				p.Tamper = func(_ int, raw []byte) []Flight {
					if n++; n > first && n <= first+lost {
						return nil
					}
					return []Flight{{Octets: raw}}
				}
				report := p.do(master.Command{Point: point.Point{IOA: 6001, Type: 46}, Value: 2, Mode: master.SelectExecute})
				p.Run(time.Minute)
				if p.operated > 1 || lost <= 2 && report.Outcome != master.Done || report.Outcome != master.Unknown && (p.operated == 1) != report.Outcome.Succeeded() {
					t.Errorf("%d lost from frame %d: operated %d times, reported %q", lost, first, p.operated, report.Result())
				}
			}
		}
	})
}

func TestTransfersOnALineThatDamagesOneFrameIn20(t *testing.T) {
	modes(t, func(t *testing.T, balanced, echo bool) {
		r := rand.New(rand.NewPCG(4, 2))
		p := newPair(balanced, Points(point.Point{IOA: 1, Type: 30, Simulate: "toggle 1s"}))
		p.Tamper = badLine(r, 20, echo)
		file := transfer.File{Entry: transfer.Entry{Name: transfer.Name{CA: 1, IOA: 9, NOF: 1}}}
		for range 300 { // more sections than there are names
			section := make([]byte, 1+r.IntN(600))
			for i := range section {
				section[i] = byte(r.Uint32())
			}
			file.Sections = append(file.Sections, section)
		}
		var longest time.Duration
		last := p.Now
		p.onASDU = func(e *trace.Entry) {
			if e.ASDU.IsEvent() {
				longest, last = max(longest, e.Time.Sub(last)), e.Time
			}
		}
		var got transfer.File
		up := p.do(master.Upload{File: file})
		down := p.do(master.Download{File: file.Entry, Store: func(f transfer.File) error { got = f; return nil }})
		if !bytes.Equal(got.Data(), file.Data()) || len(got.Sections) != 300 || longest > 10*time.Second {
			t.Errorf("%s, %s; events paused for %s", up.Result(), down.Result(), longest)
		}
	})
}

func TestOctetsOfALargeInterrogation(t *testing.T) {
	var points []point.Point
	for i := range asdu.IOA(1000) {
		points = append(points, point.Point{IOA: 1 + i, Type: 1}, point.Point{IOA: 2001 + i, Type: 13})
	}
	p, octets := newPair(false, point.NewList(points, 1, point.AddressFormat{})), 0
	p.Until(time.Second, func() bool { return len(p.flights) == 0 })
	p.Tamper = func(_ int, raw []byte) []Flight {
		if !p.master.Busy() {
			return nil
		}
		octets += len(raw)
		return []Flight{{Octets: raw}}
	}
	if r := p.do(master.Interrogation{}); r.Detail != "2000 points" || octets > 6611 {
		t.Errorf("%s in %d octets", r.Result(), octets)
	}
}

// FuzzFrames puts arbitrary octets on the line in both directions. Once they
// stop, both engines must find back to work.
func FuzzFrames(f *testing.F) {
	f.Add(Hex("10 40 01 41 16 E5 68 09 09 68 73 01 2E 01 06 01 71 17 86 B8 16"), false)
	f.Add(Hex("03 73 64 01 06 01 00 00 14 08 08 2E 01 07 01 71 17 86 00 0B"), true)
	f.Fuzz(func(t *testing.T, input []byte, balanced bool) {
		p := newPair(balanced, Points())
		p.Tamper = func(_ int, raw []byte) []Flight {
			if len(input) < 2 {
				return []Flight{{Octets: raw}}
			}
			n := min(int(input[0]&0x1F), len(input)-2)
			forged := input[1 : 2+n]
			if input[0]&0x80 == 0 { // a sound frame around arbitrary content
				forged = ft12.AddressSize(1).New(ft12.Control(input[1]), 1, input[2:2+n]).Raw
			}
			input = input[2+n:]
			return []Flight{{Octets: forged}}
		}
		for _, r := range []master.Request{
			master.Interrogation{}, master.Clock{Delay: true}, master.List{}, master.Command{Point: point.Point{IOA: 6001, Type: 46}, Value: 2, Mode: master.SelectExecute},
			master.Download{File: transfer.Entry{Name: transfer.Name{IOA: 1}}, Store: func(transfer.File) error { return nil }},
		} {
			p.master.Start(station, r, p.Now, nil)
		}
		p.Until(time.Hour, func() bool { return len(input) < 2 && !p.master.Busy() })
		p.Run(30 * time.Second)
		p.do(master.Test{}) // a forged frame count may swallow one request
		if r := p.do(master.Test{}); r.Outcome != master.Done {
			t.Fatal(r.Result())
		}
	})
}
