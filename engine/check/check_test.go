package check

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
	"probe101/engine/internal/bench"
	"probe101/engine/internal/stationcheck"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/transfer"
)

const size = ft12.AddressSize(1)

var profile = asdu.Profile{COT: 2, CA: 1, IOA: 2}

// defect stands between the check and our slave. request is the check's last frame.
type defect struct {
	inbound  func(raw []byte) []byte
	outbound func(request []byte, f ft12.Frame) []byte
	delay    time.Duration
}

func run(balanced, unlocked bool, d defect) (results map[string]Result, took time.Duration, sent []asdu.ASDU) {
	cfg := Config{Link: bench.Link, Address: 1, Profile: profile, CA: 1, CharTime: bench.CharTime, Points: bench.Points(point.Point{IOA: 7002, Type: 37})}
	cfg.Link.Balanced = balanced
	station := slave.New(slave.Config{Profile: profile, LinkSize: 1, Stations: []slave.Station{{Link: 1, CAs: []asdu.CA{1}}}}, cfg.Points, bench.Start)
	name := transfer.Name{CA: 1, IOA: 9, NOF: 1}
	_ = station.Offer(transfer.File{Entry: transfer.Entry{Name: name}, Sections: [][]byte{{1, 2, 3}}}, false, bench.Start)
	controlled := link.NewControlled(cfg.Link, []ft12.Address{1}, station)
	if breaker, _ := cfg.Points.Find(point.KeyOf(1, 6001, 46)); unlocked {
		cfg.Unlocked = Unlocked{
			Command: &breaker,
			Value:   2,
			Clock:   time.UTC,
			Freeze:  true,
			File:    &name,
			Store:   func(transfer.File) error { return nil },
		}
	}
	results, ended := map[string]Result{}, false
	cfg.Link.DIR, cfg.OnResult = true, func(r Result, _, _ int) { results[r.ID] = r }
	l := bench.New(1, link.NewScript(func(s *link.Script) { Run(s, cfg); ended = true }), controlled)
	var request []byte
	l.Tamper = func(side int, raw []byte) []bench.Flight {
		if a, err := profile.Decode(size.Parse(raw).ASDU); side == 0 && err == nil {
			sent = append(sent, a)
		}
		if side == 0 && (!size.Parse(raw).HasControl() || size.Parse(raw).IsPrimary()) {
			request = raw
		}
		if side == 0 && d.inbound != nil {
			raw = d.inbound(bytes.Clone(raw))
		}
		if side == 1 && d.outbound != nil {
			raw = d.outbound(request, size.Parse(bytes.Clone(raw)))
		}
		return []bench.Flight{{Octets: raw, Delay: d.delay * time.Duration(side)}}
	}
	l.Until(time.Hour, func() bool { return ended })
	return results, l.Now.Sub(bench.Start), sent
}

func TestOurSlavePasses(t *testing.T) {
	for _, balanced := range []bool{false, true} {
		results, _, _ := run(balanced, true, defect{})
		for _, r := range results {
			if r.Verdict != Pass {
				t.Errorf("balanced %t: %+v", balanced, r)
			}
		}
		if len(results) < 50 {
			t.Errorf("only %d cases", len(results))
		}
	}
}

func TestByDefaultNothingIsChanged(t *testing.T) {
	_, _, sent := run(false, false, defect{})
	for _, a := range sent {
		reads := a.Type == asdu.CounterCommand && a.First().Qualifier>>6 == 0 || a.Type == asdu.FileCall && a.Cause == asdu.Requested
		if !reads && !slices.Contains([]asdu.Type{asdu.Interrogation, asdu.Read, asdu.TestCommand}, a.Type) {
			t.Errorf("sent %s", a.AppendDescription(nil, nil))
		}
	}
}

func TestARefusedOptionIsASkip(t *testing.T) {
	results, _, _ := run(false, false, onASDU(asdu.TestCommand, 0, func(a *asdu.ASDU) { *a = a.Mirror(asdu.UnknownType, true) }))
	if r := results["A17"]; r.Verdict != Skip || len(r.Frames) == 0 {
		t.Errorf("%+v", r)
	}
}

// onFrame changes the station's frames. onReply does so for replies to one function.
func onFrame(change func(f ft12.Frame) []byte) defect {
	return defect{outbound: func(_ []byte, f ft12.Frame) []byte { return change(f) }}
}

func onReply(request ft12.Request, reply string) defect {
	return defect{outbound: func(raw []byte, f ft12.Frame) []byte {
		if asked := size.Parse(raw); asked.HasControl() && asked.Control.Request() == request && !f.IsPrimary() {
			return bench.Hex(reply)
		}
		return f.Raw
	}}
}

func onControl(change func(ft12.Control) ft12.Control) defect {
	return onFrame(func(f ft12.Frame) []byte {
		if f.Kind == ft12.Single {
			return f.Raw
		}
		return size.New(change(f.Control), f.Address, f.ASDU).Raw
	})
}

// onASDU changes the station's ASDUs of a type and cause; 0 is any.
func onASDU(t asdu.Type, cause asdu.Cause, change func(*asdu.ASDU)) defect {
	return onFrame(func(f ft12.Frame) []byte {
		a, err := profile.Decode(f.ASDU)
		if f.ASDU == nil || t != 0 && a.Type != t || cause != 0 && a.Cause != cause || err != nil && a.Type.IsStandard() {
			return f.Raw
		}
		change(&a)
		octets, _ := profile.Encode(a)
		return size.New(f.Control, f.Address, octets).Raw
	})
}

// lose turns an ASDU into one that the check passes over.
func lose(a *asdu.ASDU) { *a = asdu.New(asdu.EndOfInit, asdu.Initialized, 1, asdu.Object{}) }

func setCause(c asdu.Cause, negative bool) func(*asdu.ASDU) {
	return func(a *asdu.ASDU) { *a = a.Mirror(c, negative) }
}

// lenient makes the station take frames that match for a status request.
func lenient(match func(b []byte, f ft12.Frame) bool) defect {
	return defect{inbound: func(b []byte) []byte {
		if match(b, size.Parse(b)) {
			return bench.Hex("10 C9 01 CA 16")
		}
		return b
	}}
}

func damaged(start byte, want ft12.Damage) defect {
	return lenient(func(b []byte, f ft12.Frame) bool {
		got, _ := size.Diagnose(b)
		return f.Kind == ft12.Noise && b[0] == start && got == want
	})
}

// ignoresFCB makes the station take each counted frame as new.
func ignoresFCB() defect {
	fcb := false
	return defect{inbound: func(b []byte) []byte {
		f := size.Parse(b)
		if !f.IsPrimary() || !f.Control.Has(ft12.FCV) {
			return b
		}
		fcb = !fcb
		return size.New((f.Control&^ft12.FCB).With(ft12.FCB, fcb), f.Address, f.ASDU).Raw
	}}
}

func defects() map[string]defect {
	count, deaf := 0, false
	return map[string]defect{
		"L01": onFrame(func(ft12.Frame) []byte { return nil }),
		"L02": onReply(ft12.RequestStatus, "E5"), "L03": onReply(ft12.ResetLink, "10 01 01 02 16"),
		"U01": onReply(ft12.RequestClass1, "10 0B 01 0C 16"), "U02": onReply(ft12.RequestClass2, "10 00 01 01 16"),
		"U03": onReply(ft12.AccessDemand, ""), "B02": onReply(ft12.TestLink, "10 0B 01 0C 16"),
		"B01": onFrame(func(f ft12.Frame) []byte { return map[bool][]byte{false: f.Raw}[f.IsPrimary()] }),
		"L04": damaged(0x10, ft12.BadChecksum), "L05": damaged(0x68, ft12.BadChecksum), "L06": damaged(0x68, ft12.BadLength),
		"L07": damaged(0x68, ft12.BadLength), "L08": damaged(0x10, ft12.BadEnd), "L09": damaged(0x68, ft12.Truncated),
		"L10": lenient(func(_ []byte, f ft12.Frame) bool { return f.Address > 1 }),
		"U04": lenient(func(_ []byte, f ft12.Frame) bool { return f.Address == 255 }),
		"L11": {inbound: func(b []byte) []byte {
			if deaf {
				b = []byte{1}
			}
			deaf = b[0] == 0
			return b
		}},
		"L12": onReply(5, "E5"), "B03": onReply(ft12.RequestClass2, "E5"), "L13": onReply(ft12.SendConfirm, "10 01 01 02 16"),
		"L14": ignoresFCB(), "U05": ignoresFCB(),
		"U06": onControl(func(c ft12.Control) ft12.Control { return c &^ ft12.ACD }),
		"U07": onReply(ft12.RequestClass1, "10 29 01 2A 16"),
		"B04": onASDU(asdu.TestCommand, 0, func(a *asdu.ASDU) { count++; a.Originator = uint8(count) }),
		"A01": onASDU(asdu.Interrogation, asdu.Confirmation, lose), "A02": onASDU(asdu.Interrogation, asdu.Termination, lose),
		"A03": onASDU(asdu.Interrogation, 0, func(a *asdu.ASDU) { a.Cause = asdu.Confirmation + asdu.Termination - min(a.Cause, asdu.Termination) }),
		"A04": onASDU(asdu.Float, 0, setCause(asdu.Requested, false)),
		"A05": onASDU(asdu.Float, 0, func(a *asdu.ASDU) { a.Type = 36 }), "A06": onASDU(asdu.Float, 0, lose),
		"A07": onASDU(asdu.Float, 0, func(a *asdu.ASDU) { a.Objects = append(a.Objects, a.Objects...) }),
		"A08": onASDU(asdu.Float, 0, func(a *asdu.ASDU) { count++; a.Objects[0].IOA = asdu.IOA(count) }),
		"A09": onASDU(0, 21, setCause(20, false)), "A10": onASDU(asdu.Interrogation, 0, func(a *asdu.ASDU) { a.CA = 255 }),
		"A11": onASDU(asdu.Interrogation, asdu.Confirmation, setCause(asdu.Confirmation, false)),
		"A12": onASDU(0, 44, lose), "A13": onASDU(0, 45, setCause(7, true)), "A14": onASDU(0, 46, setCause(46, false)), "A15": onASDU(0, 47, setCause(46, true)),
		"A16": onASDU(asdu.SinglePoint, asdu.Requested, setCause(20, false)),
		"A17": onASDU(asdu.TestCommand, 0, func(a *asdu.ASDU) { a.Objects[0].Value = 1 }), "A18": onASDU(0, 0, func(a *asdu.ASDU) { a.Originator = 0 }),
		"A19": onASDU(asdu.Counter, 0, setCause(20, false)), "A20": onASDU(asdu.Directory, 0, func(a *asdu.ASDU) { a.Objects[0].Qualifier = 0 }),
		"C01": onASDU(asdu.DoubleCommand, 7, lose), "C02": onASDU(asdu.DoubleCommand, 9, setCause(7, false)),
		"C03": onASDU(asdu.DoubleCommand, 7, setCause(7, false)), "C04": onASDU(31, asdu.ReturnRemote, lose),
		"C05": onASDU(asdu.ClockSync, 0, lose), "C06": onASDU(asdu.CounterCommand, asdu.Termination, lose),
		"C07": onASDU(asdu.Segment, 0, func(a *asdu.ASDU) { a.Objects[0].Data[0]++ }),
		"T01": {delay: 200 * time.Millisecond},
		"T02": onFrame(func(f ft12.Frame) []byte { return append([]byte{0xFF}, f.Raw...) }), "T03": onReply(5, "A2"), "T04": onReply(ft12.RequestStatus, "10 0B 02 0D 16"),
		"T05": onControl(func(c ft12.Control) ft12.Control { return c | ft12.DIR }), "T06": onReply(ft12.RequestStatus, "10 1B 01 1C 16"),
		"U08": onReply(ft12.RequestStatus, "10 42 01 43 16 10 0B 01 0C 16"),
		"B05": onControl(func(c ft12.Control) ft12.Control { return c &^ ft12.FCB }),
		"T07": onASDU(asdu.Float, 0, func(a *asdu.ASDU) { a.Rest = []byte{0} }), "T08": onASDU(asdu.SinglePoint, 0, setCause(asdu.Cyclic, false)),
		"T09": onASDU(37, 0, func(a *asdu.ASDU) { a.SQ = true }),
		"T10": onASDU(37, 0, func(a *asdu.ASDU) { a.Objects[0].Time = element.ParseTime([]byte{0, 0, 0, 0x60, 1, 1, 26}) }),
		"T11": onASDU(37, 0, func(a *asdu.ASDU) { a.Objects[0].Time = a.Objects[0].Time.WithFlags(element.TimeInvalid) }),
	}
}

func TestEachCaseFailsOnItsDefect(t *testing.T) {
	cases := slices.Concat(linkCases, closingCases)
	for _, c := range stationcheck.Cases() {
		cases = append(cases, testCase{id: c.ID})
	}
	for _, c := range cases {
		for _, isBalanced := range []bool{false, true} {
			if c.mode != anyMode && (c.mode == balanced) != isBalanced {
				continue
			}
			results, took, _ := run(isBalanced, true, defects()[c.id])
			if r := results[c.id]; r.Verdict != Fail || took > 2*time.Minute {
				t.Errorf("%s, balanced %t, after %s: %s, %s", c.id, isBalanced, took, r.Verdict, r.Evidence)
			}
		}
	}
}
