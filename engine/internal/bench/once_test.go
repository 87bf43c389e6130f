package bench

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/slave"
)

var (
	raise       = master.Command{Point: point.Point{IOA: 6002, Type: asdu.StepCommand, Feedback: 3501}, Value: 2}
	tapPosition = point.KeyOf(1, 3501, 32)
)

// lose drops the frames for which it is true.
func (p *pair) lose(lost func(side int, raw []byte) bool) {
	p.Tamper = func(side int, raw []byte) []Flight {
		if lost(side, raw) {
			return nil
		}
		return []Flight{{Octets: raw}}
	}
}

// raiseAround starts a step command, interferes after 100 ms, and returns how far the tap moved.
func (p *pair) raiseAround(interfere func()) (steps float64, last master.Report) {
	before := p.slave.Value(tapPosition)
	p.master.Start(station, raise, p.Now, func(r master.Report) { last = r })
	p.Run(100 * time.Millisecond)
	interfere()
	p.Run(time.Minute)
	return p.slave.Value(tapPosition) - before, last
}

func TestNoRepeatToAPeerThatHasForgottenTheFrameCount(t *testing.T) {
	p, mute := newPair(true, Points()), true
	p.Run(20 * time.Second)
	p.lose(func(side int, _ []byte) bool { return side == 1 && mute })
	steps, last := p.raiseAround(func() {
		cfg := Link
		cfg.Balanced, mute = true, false
		p.Ends[1].Drop(p.Now)
		p.Ends[1] = link.NewControlled(cfg, []ft12.Address{1}, p.slave)
	})
	if steps != 1 || last.Outcome != master.Done { // its answers outlive the reset
		t.Errorf("%g steps: %s", steps, last.Result())
	}
}

func TestNoRepeatAfterACancel(t *testing.T) {
	for _, balanced := range []bool{false, true} {
		p := newPair(balanced, Points())
		sends := 0
		p.lose(func(side int, raw []byte) bool {
			if side != 0 || !bytes.Contains(raw, Hex("2F 01 06 01 7217 02")) {
				return false
			}
			sends++
			return sends <= 2
		})

		var last master.Report
		task := p.master.Start(station, raise, p.Now, func(r master.Report) { last = r })
		p.Until(time.Minute, func() bool { return sends == 2 })
		task.Cancel(p.Now)
		p.Run(time.Minute)
		if sends != 2 || p.slave.Value(tapPosition) != 9 || last.Outcome != master.Unknown {
			t.Errorf("balanced %t: sent %d times: %s", balanced, sends, last.Result())
		}
	}
}

func TestNoRepeatAfterTheLockHasClosed(t *testing.T) {
	p, mute := newPair(false, Points()), true
	p.lose(func(side int, raw []byte) bool { return side == 0 && raw[0] == 0x68 && mute })
	steps, last := p.raiseAround(func() {
		p.master.SetLocked(true, p.Now)
		p.master.SetLocked(false, p.Now) // opening it again revives nothing
		mute = false
	})
	if steps != 0 || last.Outcome != master.Unknown {
		t.Errorf("%g steps: %s", steps, last.Result())
	}
}

func TestResetOfUserProcessIsSentOnce(t *testing.T) {
	p, sent, justSent := newPair(false, Points()), 0, false
	p.lose(func(side int, raw []byte) bool {
		if side == 0 {
			if justSent = raw[0] == 0x10 && raw[1]&0x4F == 0x41; justSent {
				sent++
			}
		}
		return side == 1 && justSent
	})
	if r := p.do(master.LinkService{Function: ft12.ResetProcess}); sent != 1 || r.Outcome != master.Unknown {
		t.Errorf("sent %d times: %s", sent, r.Result())
	}
}

// monotonous answers every poll with the same value.
type monotonous struct {
	link.User
	polls int
}

func (m *monotonous) Demand(ft12.Address) link.Demand { return 0 }

func (m *monotonous) Take(ft12.Address, link.Class, time.Time) *link.Message {
	m.polls++
	return &link.Message{ASDU: Hex("0D 01 01 01 A10F 0000A441 00")}
}

func TestALostReplyDoesNotSlowAStationThatRepeatsItself(t *testing.T) {
	p := newPair(false, Points())
	user := &monotonous{User: p.slave}
	p.Ends[1] = link.NewControlled(Link, []ft12.Address{1}, user)
	p.Run(time.Minute)
	before, replies := user.polls, 0
	p.lose(func(side int, _ []byte) bool { replies += side; return side == 1 && replies == 1 })
	p.Run(time.Minute)
	if after := user.polls - before; after < before*9/10 {
		t.Errorf("%d polls a minute, then %d", before, after)
	}
}

func TestEachCommonAddressAnswersAGlobalReset(t *testing.T) {
	s := slave.New(slave.Config{Profile: Profile, LinkSize: 1, Stations: []slave.Station{{Link: 1, CAs: []asdu.CA{1, 2}}}}, Points(), Start)
	drain := func() (all []string) {
		for m := s.Take(1, link.Class2, Start); m != nil; m = s.Take(1, link.Class2, Start) {
			all = append(all, Text(m.ASDU))
		}
		return all
	}
	drain()
	s.Deliver(1, Hex("69 01 06 FF 0000 01"), Start)
	s.Notify(1, link.Reset, Start)
	want := []string{"69 01 07 01 00 00 01", "46 01 04 01 00 00 02", "69 01 07 02 00 00 01", "46 01 04 02 00 00 02"}
	if got := drain(); !slices.Equal(got, want) {
		t.Error(got)
	}
}
