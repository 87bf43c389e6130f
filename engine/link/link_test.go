package link_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/bench"
	"probe101/engine/link"
)

// user sends what it is given and notes all that happens.
type user struct {
	outbox []string
	to     ft12.Address
	log    []string
}

func (u *user) Tick(time.Time) time.Time { return time.Time{} }

func (u *user) Demand(a ft12.Address) link.Demand {
	if len(u.outbox) > 0 && a == max(1, u.to) {
		return link.HasClass1
	}
	return 0
}

func (u *user) Take(a ft12.Address, _ link.Class, _ time.Time) *link.Message {
	if u.Demand(a) == 0 {
		return nil
	}
	text := u.outbox[0]
	u.outbox = u.outbox[1:]
	return &link.Message{ASDU: bench.Hex(text), Broadcast: text == "BB", Done: func(r link.Result, _ time.Time) {
		u.log = append(u.log, text+":"+[]string{"delivered", "repeated", "rejected", "lost"}[r])
	}}
}

func (u *user) Deliver(_ ft12.Address, b []byte, _ time.Time) {
	u.log = append(u.log, "got:"+bench.Text(b))
}

func (u *user) Notify(_ ft12.Address, e link.Event, _ time.Time) {
	u.log = append(u.log, []string{"up", "down", "reset", "process-reset"}[e])
}

var frames = strings.NewReplacer(
	"status?", "10 49 01 4A 16", "status", "10 0B 01 0C 16", "reset", "10 40 01 41 16",
	"c1/0", "10 5A 01 5B 16", "c1/1", "10 7A 01 7B 16", "c2/0", "10 5B 01 5C 16", "c2/1", "10 7B 01 7C 16",
	"sendAA/1", "68 03 03 68 73 01 AA 1E 16", "sendAA/0", "68 03 03 68 53 01 AA FE 16",
	"data11", "68 03 03 68 08 01 11 1A 16", "data22", "68 03 03 68 08 01 22 2B 16", "dataAA", "68 03 03 68 08 01 AA B3 16",
	"nothing+acd", "10 29 01 2A 16", "ack+acd", "10 20 01 21 16", "ack+dfc", "10 10 01 11 16",
)

func play(t *testing.T, end func(link.Config, []ft12.Address, link.User) link.Endpoint, cfg link.Config, cases map[string][2]string) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			u := &user{}
			bench.PlayFrames(t, end(cfg, []ft12.Address{1}, u), bench.Actions{
				"queue":     func(time.Time) { u.outbox = append(u.outbox, "AA") },
				"broadcast": func(time.Time) { u.outbox = append(u.outbox, "BB") },
			}, frames.Replace(c[0]))
			if got := strings.Join(u.log, " "); got != c[1] {
				t.Errorf("got %q, want %q", got, c[1])
			}
		})
	}
}

func TestPrimary(t *testing.T) {
	const up = "> status?; < status; > reset; < E5;"
	play(t, link.NewControlling, bench.Link, map[string][2]string{
		"idle polls keep their interval": {up + "> c2/1; < E5; > -; + 49ms; > -; + 1ms; > c2/0; < 10 09 01 0A 16", "up"},
		"ACD brings a class 1 poll":      {up + "> c2/1; < nothing+acd; > c1/0; < data11; > c2/1", "up got:11"},
		"a station is emptied first":     {"queue; > status?; < 10 2B 01 2C 16; > reset; < E5; > c1/1; < data11; > sendAA/0", "got:11 up"},
		"a repeat is identical":          {up + "queue; > sendAA/1; + 449ms; > -; + 1ms; > sendAA/1; < E5", "up AA:repeated"},
		"loss and recovery": {up + "queue; > sendAA/1" + strings.Repeat("; + 450ms; > sendAA/1", 3) + "; + 450ms; > -; + 50ms;" + up + "> c2/1",
			"up AA:lost down up"},
		"a late reply and its copy": {up + "> c2/1; + 450ms; > c2/1; < data11; > -; < data11; > c2/0; < data22", "up got:11 got:22"},
		"a copy after the next poll": {up + "> c2/1; + 450ms; > c2/1; < data11; + 1s; > c2/0; < data11; > -; < data22; > c2/1",
			"up got:11 got:22"},
		"another station's reply is none": {up + "> c2/1; < 68 03 03 68 08 02 11 1B 16; + 450ms; > c2/1", "up"},
		"an answer in place of the ACK":   {up + "queue; > sendAA/1; < data11; > c2/0", "up got:11 AA:delivered"},
		"an answer inside the ACK":        {up + "queue; > sendAA/1; < 68 03 03 68 00 01 11 12 16; > c2/0", "up got:11 AA:delivered"},
		"a doubled reply to a poll is no ACK": {up + "> c2/1; < data11; queue; > sendAA/0; < data11; + 450ms; > sendAA/0; < E5",
			"up got:11 AA:repeated"},
		"A2 answers a poll": {up + "> c2/1; < A2; + 50ms; > c2/0", "up"},
		"NACK for good": {up + "queue; > sendAA/1; < A2" + strings.Repeat("; + 450ms; > sendAA/1; < 10 01 01 02 16", 3) + "; + 450ms; > reset",
			"up AA:rejected"},
		"DFC holds user data back": {up + "queue; queue; > sendAA/1; < ack+dfc; > -; + 50ms; > status?; < status; > sendAA/0", "up AA:delivered"},
		"a broadcast has no reply": {up + "broadcast; > 68 03 03 68 44 FF BB FE 16; + 100ms; > c2/1", "up BB:delivered"},
		"ACD that is always set":   {up + "> c2/1; < nothing+acd; > c1/0; < nothing+acd; > c2/1; < data11; > c2/0", "up got:11"},
	})
}

func TestSecondary(t *testing.T) {
	play(t, link.NewControlled, bench.Link, map[string][2]string{
		"start-up":               {"< status?; > status; < reset; > E5; < c2/1; > E5", "reset up"},
		"a repeat delivers once": {"< reset; > E5; < sendAA/1; > E5; < sendAA/1; > E5; < sendAA/0; > E5", "reset up got:AA got:AA"},
		"a repeated poll gets the same data": {"< reset; > E5; queue; < c1/1; > dataAA; < status?; > status; < c1/1; > dataAA; < c1/0; > E5",
			"reset up AA:repeated"},
		"ACD forbids E5":        {"queue; < reset; > ack+acd", "reset up"},
		"a reset loses a reply": {"queue; < c2/1; > dataAA; < reset; > E5", "up AA:lost reset"},
		"silence for others":    {"< 10 49 02 4B 16; > -; < 10 49 FF 48 16; > -; < status; > -", ""},
		"a broadcast":           {"< 68 03 03 68 44 FF BB FE 16; > -", "got:BB"},
		"unknown functions":     {"< 10 45 01 46 16; > 10 0F 01 10 16; < 10 48 01 49 16; > status", ""},
		"a silent master":       {"< reset; > E5; + 31s; > -", "reset up down"},
	})
}

func TestBalanced(t *testing.T) {
	cfg := bench.Link
	cfg.Balanced, cfg.DIR = true, true
	const up = "> 10 C9 01 CA 16; < status; > 10 C0 01 C1 16; < E5;"
	play(t, link.NewControlling, cfg, map[string][2]string{
		"both directions at once": {up + "< status?; > 10 8B 01 8C 16; < reset; > E5; queue; > 68 03 03 68 F3 01 AA 9E 16; < sendAA/1; > E5; < E5",
			"up reset got:AA AA:delivered"},
		"replies with address 0 and DIR reversed": {"> 10 C9 01 CA 16; < 10 8B 00 8B 16; > 10 C0 01 C1 16; < 10 80 00 80 16", "up"},
		"data before any reset":                   {"< sendAA/0; > E5; < sendAA/0; > E5", "got:AA"},
		"a late second ACK confirms nothing": {up + "queue; queue; > 68 03 03 68 F3 01 AA 9E 16; + 450ms; > 68 03 03 68 F3 01 AA 9E 16; < E5;" +
			"> 10 C9 01 CA 16; < E5; > -; < status; > 68 03 03 68 D3 01 AA 7E 16", "up AA:repeated"},
		"a quiet link is checked":        {up + "+ 9s; > -; + 1s; > 10 C9 01 CA 16", "up"},
		"a peer that restarted is reset": {up + "> -; + 5s; < reset; > E5; > 10 C0 01 C1 16; < E5; > -", "up reset"},
	})
}

func TestTables5And6(t *testing.T) {
	bauds := []int{100, 600, 1200, 9600, 19200, 64000}
	for _, c := range []struct {
		balanced bool
		longest  int
		ms       []float64
	}{
		{false, 20, []float64{2260, 418.4, 234.1, 73, 61.4, 53.4}},
		{false, 240, []float64{26460, 4451.7, 2250.8, 325.1, 187.5, 91.3}},
		{true, 20, []float64{3140, 565.1, 307.4, 82.1, 66, 54.8}},
		{true, 240, []float64{27340, 4598.4, 2324.1, 334.2, 192.1, 92.7}},
	} {
		for i, baud := range bauds {
			got := link.Timing{Baud: baud, LongestFrame: c.longest, Reaction: 50 * time.Millisecond}.Timeout(c.balanced, 1)
			if math.Abs(got.Seconds()*1000-c.ms[i]) > 0.15 { // the tables add rounded terms
				t.Errorf("%+v at %d: %s", c, baud, got)
			}
		}
	}
}

func TestEcho(t *testing.T) {
	var e link.Echo
	is := func(text string) bool {
		return e.Is(ft12.AddressSize(1).Parse(bench.Hex(frames.Replace(text))), bench.Start)
	}
	sent := func(text string) { e.Sent(bench.Hex(frames.Replace(text)), bench.Start) }
	if sent("E5"); is("E5") {
		t.Error("the peer's E5 was taken for an echo on a line that never echoed")
	}
	e = link.Echo{}
	if sent("status?"); !is("status?") || is("status?") {
		t.Error("a frame echoes exactly once")
	}
	if sent("E5"); !is("E5") || is("E5") {
		t.Error("on an echoing line, the first E5 is ours and the second the peer's")
	}
}

// partyLine has 32 stations, of which every fourth is dead if asked.
func partyLine(someDead bool) (*bench.Line, *user) {
	var all, alive []ft12.Address
	for a := ft12.Address(1); a <= 32; a++ {
		if all = append(all, a); !someDead || a%4 != 0 {
			alive = append(alive, a)
		}
	}
	u := &user{}
	l := bench.New(1, link.NewControlling(bench.Link, all, u), link.NewControlled(bench.Link, alive, &user{}))
	l.Run(20 * time.Second)
	return l, u
}

func TestDeadStationsDoNotSlowTheRest(t *testing.T) {
	polls := map[bool]int{}
	called := map[byte]bool{}
	for _, someDead := range []bool{false, true} {
		l, _ := partyLine(someDead)
		l.Tamper = func(side int, raw []byte) []bench.Flight {
			if side == 0 && raw[2] == 1 {
				polls[someDead]++
			}
			if side == 0 && someDead {
				called[raw[2]] = true
			}
			return []bench.Flight{{Octets: raw}}
		}
		l.Run(2 * time.Minute)
	}
	if polls[true] < polls[false] || len(called) != 32 {
		t.Errorf("polls of station 1: %v; stations called: %d", polls, len(called))
	}
}

func TestUserDataIsNextOnAPartyLine(t *testing.T) {
	l, u := partyLine(true)
	for i := range 200 {
		l.Run(time.Duration(37*i) * time.Millisecond)
		var first string
		l.Tamper = func(side int, raw []byte) []bench.Flight {
			if side == 0 && first == "" {
				first = fmt.Sprintf("%02X to %d", raw[len(raw)-3], raw[len(raw)-4])
			}
			return []bench.Flight{{Octets: raw}}
		}
		u.outbox, u.to = []string{"AA"}, 30
		if l.Until(time.Second, func() bool { return first != "" }); first != "AA to 30" {
			t.Fatalf("round %d: the next frame was %s", i, first)
		}
	}
}
