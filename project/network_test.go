package project

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
)

func over104(s *Settings) { s.Protocol = trace.IEC104 }

var feeder2Breaker = point.KeyOf(1, 3003, asdu.DoublePoint)

func TestTheLockHoldsOver104(t *testing.T) {
	inDemo(t, over104, func(t *testing.T, p *Project) {
		live := connect(t, p, Hooks{})
		closing := command(t, p, "Feeder 2 breaker", "close")
		locked := live.Start(live.Stations()[0], closing).Wait(t.Context())
		live.SetUnlocked(true)
		unlocked := live.Start(live.Stations()[0], closing).Wait(t.Context())
		if locked.Outcome != master.NotSent || unlocked.Outcome != master.Done || len(live.Findings()) > 0 {
			t.Errorf("%s; %s; %+v", locked.Result(), unlocked.Result(), live.Findings())
		}
	})
}

func TestValuesAreOldWhileDataTransferIsStopped(t *testing.T) {
	inDemo(t, over104, func(t *testing.T, p *Project) {
		live := connect(t, p, Hooks{})
		for _, started := range []bool{false, true} {
			must(t, live.SetStarted(started))
			time.Sleep(time.Second)
			row, _ := live.Find(feeder2Breaker)
			if row.Old() == started || live.Status().Stopped() == started {
				t.Errorf("started is %t: %s, %+v", started, live.StateText(row), live.Status())
			}
		}
	})
}

func TestAStoredFrameKnowsItsConnection(t *testing.T) {
	asSlave := func(s *Settings) {
		over104(s)
		s.Role = Slave
	}
	inDemo(t, asSlave, func(t *testing.T, p *Project) {
		live := connect(t, p, Hooks{})
		time.Sleep(time.Hour) // for some blocks of frames
		must(t, live.DropConnections())
		time.Sleep(10 * time.Second)
		must(t, live.Close())

		s := lastSession(t, p)
		last := s.Entry(s.End() - 2)
		first := s.Entry(1)
		if last.Connection != 2 || first.Connection != 1 || *last.Ends == *first.Ends || first.Ends.ClientSide != trace.RX {
			t.Errorf("%+v\n%+v", first, last)
		}
	})
}

func TestTheDemoPassesTheCheckOver104(t *testing.T) {
	inDemo(t, over104, func(t *testing.T, p *Project) {
		passed := 0
		must(t, p.Check(t.Context(), check.Unlocked{}, func(r check.Result, _, _ int) {
			if r.Verdict == check.Pass {
				passed++
			}
		}))
		if results, _, _ := p.LastCheck(); passed != 44 {
			t.Errorf("%d passed: %+v", passed, results)
		}
	})
}

func TestFormat2OpensWhole(t *testing.T) {
	sample, err := os.ReadFile("testdata/format-2.p101")
	must(t, err)
	path := filepath.Join(t.TempDir(), "old.p101")
	must(t, os.WriteFile(path, sample, 0o600))
	p, err := Open(path)
	must(t, err)
	defer func() { must(t, p.Close()) }()

	s := lastSession(t, p)
	files, _ := p.Files()
	breaker, _ := s.Find(feeder2Breaker)
	start := s.Entry(1)
	if !p.Settings().Is104() || len(files) != 1 || len(s.Operations()) == 0 || breaker.Text() != "CLOSED" || start.Ends.Server.Port() != 2404 {
		t.Errorf("%d files, %d operations, %+v, %+v", len(files), len(s.Operations()), breaker, start)
	}
}

func TestFormat3OpensWhole(t *testing.T) {
	sample, err := os.ReadFile("testdata/format-3.p101")
	must(t, err)
	path := filepath.Join(t.TempDir(), "old.p101")
	must(t, os.WriteFile(path, sample, 0o600))
	p, err := Open(path)
	must(t, err)
	defer func() { must(t, p.Close()) }()

	s := lastSession(t, p)
	files, _ := p.Files()
	current, _ := s.Find(point.KeyOf(1, asdu.RelayAddress(160, 148, 1), asdu.MeasurandsII))
	faults := RelayFaults(s)
	if len(files) != 1 || len(faults) != 1 || !faults[0].HasRecord(files[0].Entry) || current.Text() != "600.1 A" {
		t.Errorf("%d files, %d faults, %s", len(files), len(faults), current.Text())
	}
}

func TestFormat1IsViewedAsItIsAndMigratedWhenOpened(t *testing.T) {
	const versionAt = 63 // the low octet of SQLite's user_version
	sample, err := os.ReadFile("testdata/format-1.p101")
	must(t, err)
	path := filepath.Join(t.TempDir(), "old.p101")
	must(t, os.WriteFile(path, sample, 0o600))

	for i, open := range []func(string) (*Project, error){View, Open} {
		p, err := open(path)
		must(t, err)
		s := lastSession(t, p)
		if s.Info.Settings.Is104() || s.Totals().Bad > 0 || s.Totals().RX == 0 {
			t.Errorf("%+v", s.Totals())
		}
		must(t, p.Close())

		file, _ := os.ReadFile(path)
		if wanted := []byte{1, 3}[i]; file[versionAt] != wanted {
			t.Errorf("step %d left format %d", i, file[versionAt])
		}
	}
}
