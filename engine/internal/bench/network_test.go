package bench

import (
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/iec104/link104"
	"probe101/engine/internal/protocol"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/transfer"
)

var voltage = point.KeyOf(1, 4001, asdu.Float)

// networkPair is our master and our slave over IEC 104, with an Odd between the slave and its link only where a test puts one.
type networkPair struct {
	*Network
	master *master.Master
	slave  *slave.Slave
	sent   [2][]string // the ASDUs of each side
}

func master104(zone *time.Location, onLink func(protocol.LinkID, bool)) *master.Master {
	return master.New(master.Config{
		Profile:  asdu.Profile104,
		MaxASDU:  apci.MaxASDU,
		Balanced: true,
		IEC104:   true,
		Zone:     func(asdu.CA) *time.Location { return zone },
		Stations: []master.Station{station},
		Timeouts: master.Timeouts{Confirm: 5 * time.Second, Terminate: 10 * time.Second, FileReady: time.Minute},
		OnLink:   onLink,
	})
}

func slave104(now time.Time, more ...point.Point) *slave.Slave {
	cfg := slave.Config{
		Profile:       asdu.Profile104,
		MaxASDU:       apci.MaxASDU,
		IEC104:        true,
		MaxCommandAge: 10 * time.Second,
		Stations:      []slave.Station{{Link: 1, CAs: []asdu.CA{1}, Zone: time.UTC}},
		OnUpload:      func(transfer.File) error { return nil },
	}
	return slave.New(cfg, Points(more...), now)
}

func (n *Network) connect(user protocol.User) {
	n.Ends[0] = link104.NewClient(link104.ClientConfig{Parameters: link104.Defaults(), Link: 1}, n.Side(0), user)
}

func (n *Network) serve(user protocol.User) *link104.Server {
	s := link104.NewServer(link104.ServerConfig{Parameters: link104.Defaults(), Link: 1}, n.Side(1), user)
	n.Ends[1] = s
	return s
}

func newNetworkPair(zone *time.Location, more ...point.Point) *networkPair {
	p := &networkPair{Network: NewNetwork(), master: master104(zone, nil), slave: slave104(Start, more...)}
	p.connect(p.master)
	p.serve(p.slave)
	p.Tamper = func(side int, raw []byte) [][]byte {
		if f := apci.Parse(raw); f.Format == apci.I {
			p.sent[side] = append(p.sent[side], Text(f.ASDU))
		}
		return [][]byte{raw}
	}
	p.master.SetLocked(false, p.Now)
	p.Run(time.Second)
	p.sent = [2][]string{}
	return p
}

func (p *networkPair) do(r master.Request) (report master.Report) {
	p.master.Start(station, r, p.Now, func(latest master.Report) { report = latest })
	p.Until(time.Hour, func() bool { return report.Outcome != master.Running })
	return report
}

var timedRaise = master.Command{Point: point.Point{IOA: 6002, Type: 60, Feedback: 3501}, Value: 2}

func TestTimedCommandInLiteralOctets(t *testing.T) {
	p := newNetworkPair(time.UTC)
	report := p.do(timedRaise)

	wantSent := []string{"3C 01 06 00 01 00 72 17 00 02 F0 D2 1A 09 0E 03 1A"}
	wantAnswers := []string{
		"3C 01 07 00 01 00 72 17 00 02 F0 D2 1A 09 0E 03 1A",
		"20 01 0B 00 01 00 AD 0D 00 0A 00 F5 D2 1A 09 0E 03 1A",
		"3C 01 0A 00 01 00 72 17 00 02 F0 D2 1A 09 0E 03 1A",
	}
	if report.Outcome != master.Done || !slices.Equal(p.sent[0], wantSent) || !slices.Equal(p.sent[1], wantAnswers) {
		t.Errorf("%s: %q", report.Result(), p.sent)
	}
}

func TestACommandFromAnotherZoneIsDroppedAndExplained(t *testing.T) {
	p := newNetworkPair(time.FixedZone("", 3600))
	_ = p.slave.Burst(point.KeyOf(1, 1001, asdu.SinglePoint), 1, p.Now)
	p.Run(time.Second)
	p.sent[1] = nil

	report := p.do(timedRaise)
	if report.Outcome != master.Unknown || !strings.Contains(report.Detail, "1h0m0s behind") || len(p.sent[1]) > 0 {
		t.Errorf("%s: %q", report.Result(), p.sent[1])
	}
}

func TestATimedCommandHasSUInSummer(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Skip(err)
	}
	p := newNetworkPair(berlin)
	p.Now = time.Date(2026, 7, 1, 10, 0, 0, 0, time.UTC)
	p.Run(40 * time.Second)
	p.do(timedRaise)
	if !strings.HasSuffix(p.sent[0][0], "00 8C 01 07 1A") {
		t.Error(p.sent[0])
	}
}

func TestTheTestCommandCountsUp(t *testing.T) {
	p := newNetworkPair(time.UTC)
	p.do(master.Test{})
	report := p.do(master.Test{})
	if report.Outcome != master.Done || !strings.HasPrefix(p.sent[1][1], "6B 01 07 00 01 00 00 00 00 01 00") {
		t.Errorf("%s: %q", report.Result(), p.sent)
	}
}

func TestSlaveKeepsToTheTypesOf104(t *testing.T) {
	p := newNetworkPair(time.UTC, point.Point{IOA: 1002, Type: 2})
	_ = p.slave.Burst(point.KeyOf(1, 1002, asdu.SinglePoint), 1, p.Now)
	report := p.do(master.Raw{Octets: Hex("6A 01 06 00 01 00 00 00 00 00 00")})
	if !strings.HasPrefix(p.sent[1][0], "1E 01 03") || !strings.Contains(report.Detail, "cause 44") {
		t.Errorf("%s: %q", report.Result(), p.sent[1])
	}
}

func TestFeedbackIsAwaitedPastTheTermination(t *testing.T) {
	p := newNetworkPair(time.UTC)
	p.Break()
	p.serve(&Odd{User: p.slave, Alter: func(octets []byte) []Answer {
		if octets[0] == 32 {
			return []Answer{{Octets: octets, After: time.Second}}
		}
		return []Answer{{Octets: octets}}
	}})
	p.Run(5 * time.Second)

	report := p.do(timedRaise)
	if report.Outcome != master.Done || !report.Has(master.FeedbackSeen) {
		t.Errorf("%s: %v", report.Result(), report.Steps)
	}
}

func TestASteadyFlowOfEventsPutsNoTimeOutOff(t *testing.T) {
	p := newNetworkPair(time.UTC, point.Point{IOA: 4002, Type: 13, Simulate: "count 1 50ms"})
	p.slave.Faults.NoConfirmation = true
	began := p.Now
	p.do(master.Test{})
	if took := p.Now.Sub(began); took > 6*time.Second || len(p.sent[1]) < 90 {
		t.Errorf("it took %s, with %d events", took, len(p.sent[1]))
	}
}

func TestFilesPassBothWaysWithoutWaitingForT2(t *testing.T) {
	p := newNetworkPair(time.UTC)
	name := transfer.Name{CA: 1, IOA: 30000, NOF: 1}
	file := transfer.File{Entry: transfer.Entry{Name: name}, Sections: [][]byte{make([]byte, 20_000)}}
	began := p.Now
	up := p.do(master.Upload{File: file})

	var got transfer.File
	down := p.do(master.Download{File: file.Entry, Store: func(f transfer.File) error {
		got = f
		return nil
	}})
	if up.Outcome != master.Done || down.Outcome != master.Done || got.Size() != 20_000 || p.Now.Sub(began) > time.Second {
		t.Errorf("%s; %s; after %s", up.Result(), down.Result(), p.Now.Sub(began))
	}
}

func TestAnArchiveQuerySelectsByTime(t *testing.T) {
	const query = "7F 01 0D 00 01 00 30 75 00 01 00"
	for span, want := range map[string]string{
		"00 00 00 00 0E 03 1A  00 00 00 00 00 00 00": "78 01 0D 00 01 00 30 75 00 01 00 03 00 00 00",
		"00 00 00 00 0F 03 1A  00 00 00 00 00 00 00": "78 01 0D 00 01 00 30 75 00 01 00 00 00 00 80",
		"00 00 00 00 00 00 00  00 00 00 00 0D 03 1A": "78 01 0D 00 01 00 30 75 00 01 00 00 00 00 80",
	} {
		p := newNetworkPair(time.UTC)
		file := transfer.File{Entry: transfer.Entry{Name: transfer.Name{CA: 1, IOA: 30000, NOF: 1}}, Sections: [][]byte{{1, 2, 3}}}
		_ = p.slave.Offer(file, false, p.Now)
		p.do(master.Raw{Octets: Hex(query + span)})
		if !slices.Equal(p.sent[1], []string{want}) {
			t.Errorf("%s: %q", span, p.sent[1])
		}
	}
}

// collector is a client's user that keeps the numbered events of a burst.
type collector struct {
	*master.Master
	numbers []int
}

func (c *collector) Deliver(_ protocol.LinkID, octets []byte, _ time.Time) {
	a, _ := asdu.Profile104.Decode(octets)
	for _, o := range a.Objects {
		if a.IsEvent() && o.IOA == voltage.IOA {
			c.numbers = append(c.numbers, int(o.Value))
		}
	}
}

func TestNoEventIsLostOrOvertakenWhenConnectionsDrop(t *testing.T) {
	const events = 5000
	n := NewNetwork()
	station := slave104(Start)
	c := &collector{Master: master104(time.UTC, nil)}
	n.connect(c)
	n.serve(station).Faults.DropAfter = 17
	_ = station.Burst(voltage, events, n.Now)
	n.Run(20 * time.Minute)

	highest := 0
	for _, number := range c.numbers {
		if number > highest+1 {
			t.Fatalf("%d came after %d", number, highest)
		}
		highest = max(highest, number)
	}
	if highest != events || len(c.numbers) == events {
		t.Errorf("up to %d came, in %d events; some must come twice", highest, len(c.numbers))
	}
}

func TestEachGroupGetsAllEvents(t *testing.T) {
	n := NewNetwork()
	station := slave104(Start)
	n.serve(station)
	visit := func(address string) []int {
		c := &collector{Master: master104(time.UTC, nil)}
		n.From = netip.MustParseAddr(address)
		n.connect(c)
		n.Run(12 * time.Second)
		n.Break()
		return c.numbers
	}

	visit("10.0.0.1")
	visit("10.0.0.2")
	_ = station.Burst(voltage, 3, n.Now)
	got := [][]int{visit("10.0.0.1"), visit("10.0.0.2"), visit("10.0.0.1")}
	if !slices.EqualFunc(got, [][]int{{1, 2, 3}, {1, 2, 3}, nil}, slices.Equal) {
		t.Error(got)
	}
}

func TestAnAnswerDoesNotGoToTheNextConnection(t *testing.T) {
	p := newNetworkPair(time.UTC)
	p.do(timedRaise)
	p.Break()
	p.sent[1] = nil
	p.Run(5 * time.Second)
	if len(p.sent[1]) != 1 || !strings.HasPrefix(p.sent[1][0], "20 01 0B") {
		t.Errorf("only the event is to go again: %q", p.sent[1])
	}
}
