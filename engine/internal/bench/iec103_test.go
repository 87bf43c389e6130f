package bench

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/ft12"
	"probe101/engine/internal/iec103"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/slave"
	"probe101/engine/trace"
	"probe101/engine/transfer"
)

var (
	relayProfile = iec103.Descriptor.FixedSizes
	recloser     = point.Point{CA: 1, IOA: asdu.RelayAddress(160, 16, 0), Type: asdu.GeneralCommand, Feedback: asdu.RelayAddress(160, 16, 0)}
	generalStart = point.KeyOf(1, asdu.RelayAddress(160, 84, 0), asdu.FaultEvent)
)

func newRelay(now time.Time) *slave.Slave {
	cfg := slave.Config{Protocol: iec103.Descriptor, Profile: relayProfile, LinkSize: 1, Stations: []slave.Station{{Link: 1, CAs: []asdu.CA{1}}}}
	return slave.New(cfg, RelayPoints(), now)
}

func newRelayMaster(onLink func(ft12.Address, bool)) *master.Master {
	return master.New(master.Config{
		Protocol: iec103.Descriptor,
		Profile:  relayProfile,
		LinkSize: 1,
		CharTime: CharTime,
		Stations: []master.Station{station},
		Timeouts: master.Timeouts{Confirm: 5 * time.Second, Terminate: 10 * time.Second},
		OnLink:   onLink,
	})
}

// newRelayPair has a relay that offers the record of fault 7.
func newRelayPair(t testing.TB, samples int) (*pair, transfer.File) {
	t.Helper()
	p := &pair{slave: newRelay(Start)}
	p.master = newRelayMaster(func(_ ft12.Address, up bool) { p.up = up })
	p.master.SetLocked(false, Start)
	p.Line = New(1, link.NewControlling(RelayLink, []ft12.Address{1}, p.master), link.NewControlled(RelayLink, []ft12.Address{1}, p.slave))

	offered := transfer.RecordFile(sineRecord(samples).Sections(7))
	if err := p.slave.Offer(offered, false, Start); err != nil {
		t.Fatal(err)
	}
	p.Run(time.Second)
	return p, offered
}

func sineRecord(samples int) *record.Waveform {
	w := &record.Waveform{Start: Start}
	var counts []float64
	for i := range samples {
		w.Times = append(w.Times, float64(i)/1000)
		counts = append(counts, math.Round(9000*math.Sin(float64(i)*math.Pi/10)))
	}
	for _, name := range []string{"IL1", "IL2", "IL3", "IN", "VL1E", "VL2E", "VL3E", "VEN"} {
		w.Analog = append(w.Analog, record.Channel{Name: name, Counts: counts, A: 1.0 / 512, Primary: 600, Secondary: 1})
	}
	return w
}

func uploadInto(file *transfer.File) master.Download {
	store := func(f transfer.File) error {
		*file = f
		return nil
	}
	return master.Download{File: transfer.RecordEntry(1, 7), Store: store}
}

func TestARelayIsCalledWithTheResetThatKeepsItsEvents(t *testing.T) {
	for wanted, resetCU := range map[string]bool{"10 47 01 48 16": false, "10 40 01 41 16": true} {
		cfg := RelayLink
		cfg.ResetCU = resetCU
		controlling := link.NewControlling(cfg, []ft12.Address{1}, newRelayMaster(nil))
		PlayFrames(t, controlling, nil, "> "+wanted+"; < 10 20 01 21 16; > 10 7A 01 7B 16")
	}
}

func TestAnUploadOverABadLineIsWholeAndStaysInTheRelay(t *testing.T) {
	p, offered := newRelayPair(t, 200)
	p.Tamper = badLine(rand.New(rand.NewPCG(1, 2)), 40, false)
	for range 2 {
		var got transfer.File
		report := p.do(uploadInto(&got))
		if report.Outcome != master.Done || !bytes.HasPrefix(got.Data(), offered.Data()) {
			t.Fatalf("%s; %d octets of %d", report.Result(), got.Size(), offered.Size())
		}
	}
}

func TestEventsAndCommandsGoOnDuringAnUpload(t *testing.T) {
	p, _ := newRelayPair(t, 2000)
	tracker := trace.Tracker{Format: trace.Format{Link: 1, ASDU: relayProfile, Protocol: trace.IEC103}}
	var eventAt time.Time
	p.Observe = func(e *trace.Entry) {
		tracker.Track(e)
		if e.Sound() && e.ASDU.Type == asdu.FaultEvent {
			eventAt = e.Time
		}
	}

	var upload master.Report
	p.master.Start(station, uploadInto(new(transfer.File)), p.Now, func(r master.Report) { upload = r })
	p.Run(10 * time.Second)
	began := p.Now
	if err := p.slave.Set(generalStart, slave.State{Value: 2}, began); err != nil {
		t.Fatal(err)
	}
	command := p.do(master.Command{Point: recloser, Value: 1})

	if command.Outcome != master.Done || p.Now.Sub(began) > time.Second || eventAt.IsZero() || upload.Outcome != master.Running {
		t.Errorf("after %s: %s; event at %s; upload: %s", p.Now.Sub(began), command.Result(), eventAt, upload.Result())
	}
}

func TestACancelAtAnyMomentLeavesTheRelayReady(t *testing.T) {
	for after := time.Duration(0); after < 3*time.Second; after += 70 * time.Millisecond {
		p, _ := newRelayPair(t, 50)
		var first master.Report
		task := p.master.Start(station, uploadInto(new(transfer.File)), p.Now, func(r master.Report) { first = r })
		p.Run(after)
		task.Cancel(p.Now)
		p.Until(time.Minute, func() bool { return first.Outcome != master.Running })

		if second := p.do(uploadInto(new(transfer.File))); second.Outcome != master.Done {
			t.Fatalf("cancelled after %s (%s), and then: %s", after, first.Result(), second.Result())
		}
	}
}

// BenchmarkRelayUpload is on virtual time, with no delay in the relay. The ratio is that of any rate.
func BenchmarkRelayUpload(b *testing.B) {
	for b.Loop() {
		p, _ := newRelayPair(b, 2000)
		var wire time.Duration
		p.Observe = func(e *trace.Entry) { wire += time.Duration(len(e.Frame.Raw)) * CharTime }
		began := p.Now
		if r := p.do(uploadInto(new(transfer.File))); r.Outcome != master.Done {
			b.Fatal(r.Result())
		}
		b.ReportMetric(float64(p.Now.Sub(began))/float64(wire), "x-wire-time")
	}
}

// newRelayOperator works a relay that is as unreliable as a station.
func newRelayOperator() *operator {
	o := &operator{}
	o.master = newRelayMaster(func(_ ft12.Address, up bool) { o.up = up })
	controlling := link.NewControlling(RelayLink, []ft12.Address{1}, o.master)
	o.unreliable = newUnreliableOn(rand.New(rand.NewPCG(12, 103)), RelayLink, controlling)
	return o
}

// withoutMeasurands is a relay that runs dry, as Odd needs.
type withoutMeasurands struct{ *slave.Slave }

func (r withoutMeasurands) Take(address ft12.Address, _ link.Class, now time.Time) *link.Message {
	return r.Slave.Take(address, link.Class1, now)
}

// serveAsRelay answers a general command with its RII, and then reports the new state.
func (s *unreliable) serveAsRelay(request []byte) ([]Answer, bool) {
	const generalCommand, accepted, refused, stateOctet, referenceOctet = 20, 20, 21, 6, 7
	if request[0] != generalCommand {
		return nil, false
	}
	s.misbehave("02 81 01 01 A0 54 02 0000 0100 08CF1A09 00")

	ignores := s.chance(4 * s.oneIn)
	d := deed{at: s.line.now(), accepted: !ignores && !s.chance(8)}
	d.operated = d.accepted
	s.deeds = append(s.deeds, d)
	if ignores {
		return nil, true
	}

	event := append(Hex("01 81 0C 01 A0 10"), request[stateOctet], 0x08, 0xCF, 0x1A, 0x09, 0)
	answer := bytes.Clone(event)
	answer[len(answer)-1] = request[referenceOctet]
	answer[causeOctet] = refused
	if !d.accepted {
		return s.unreliably(answer, asdu.Confirmation, 0), true
	}
	answer[causeOctet] = accepted
	return append(s.unreliably(answer, asdu.Confirmation, 0), Answer{Octets: event, After: s.upTo(time.Second)}), true
}

func TestEnduranceOfOutcomesAtARelay(t *testing.T) {
	t.Parallel()
	commands := 400
	if *soak {
		commands = 50_000
	}
	newRelayOperator().endure(t, commands)
}

func TestOurRelayPassesTheCheck(t *testing.T) {
	relay := newRelay(Start)
	if err := relay.Offer(transfer.RecordFile(sineRecord(50).Sections(7)), false, Start); err != nil {
		t.Fatal(err)
	}
	cfg := check.Config{Link: RelayLink, Address: 1, Profile: relayProfile, CA: 1, CharTime: CharTime, Points: RelayPoints()}
	cfg.Unlocked = check.Unlocked{Command: &recloser, Value: 1, Clock: time.UTC}
	cfg.Unlocked.File = new(transfer.RecordEntry(1, 7).Name)
	cfg.Unlocked.Store = func(transfer.File) error { return nil }
	var results []check.Result
	cfg.OnResult = func(r check.Result, _, _ int) { results = append(results, r) }
	ended := false
	script := link.NewScript(func(s *link.Script) {
		check.Run(s, cfg)
		ended = true
	})

	l := New(1, script, link.NewControlled(RelayLink, []ft12.Address{1}, relay))
	l.Observe = func(e *trace.Entry) {
		if e.Frame.IsPrimary() && e.Frame.Control.Request() == ft12.ResetLink {
			t.Error("reset CU was sent")
		}
	}
	l.Until(time.Hour, func() bool { return ended })

	const withoutGenericServices = "P09"
	for _, r := range results {
		if r.Verdict != check.Pass && r.ID != withoutGenericServices {
			t.Errorf("%s: %s: %s", r.ID, r.Verdict, r.Evidence)
		}
	}
	if len(results) < 40 {
		t.Errorf("only %d cases ran", len(results))
	}
}
