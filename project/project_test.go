package project

import (
	"bytes"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/storage"
)

var soak = flag.Bool("soak", false, "run the long form of the endurance tests")

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// inDemo runs a test on virtual time, with a project for the demo substation.
func inDemo(t *testing.T, change func(*Settings), test func(*testing.T, *Project)) {
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	synctest.Test(t, func(t *testing.T) {
		p, err := CreateDemo()
		must(t, err)
		defer func() { must(t, p.Close()) }()
		if s := p.Settings(); change != nil {
			change(&s)
			must(t, p.SetSettings(s))
		}
		test(t, p)
	})
}

func connect(t *testing.T, p *Project, hooks Hooks) *Live {
	live, err := p.Connect(hooks)
	must(t, err)
	time.Sleep(3 * time.Second)
	return live
}

func command(t *testing.T, p *Project, name, state string) master.Command {
	for _, pt := range p.Points() {
		if pt.CA = 1; pt.Type.IsCommand() && strings.Contains(pt.Name, name) {
			wire, err := pt.ParseValue(state)
			must(t, err)
			return master.Command{Point: pt, Value: wire, Mode: master.SelectExecute}
		}
	}
	t.Fatalf("no command %q", name)
	return master.Command{}
}

func count(t testing.TB, s *Session, filter string, events bool) int {
	f, err := s.ParseFilter(filter)
	must(t, err)
	listing := s.Frames(f)
	if events {
		listing = s.Events(f)
	}
	for more := true; more; must(t, err) {
		more, err = listing.Advance()
	}
	return listing.Len()
}

func lastSession(t testing.TB, p *Project) *Session {
	sessions, err := p.Sessions()
	must(t, err)
	s, err := p.OpenSession(sessions[len(sessions)-1])
	must(t, err)
	must(t, s.Replay(t.Context(), nil))
	return s
}

func TestAnASDUIsOnFileBeforeTheNextFrameLeaves(t *testing.T) {
	for _, balanced := range []bool{false, true} {
		inDemo(t, func(s *Settings) { s.Balanced = balanced }, func(t *testing.T, p *Project) {
			unconfirmed, checked := -1, 0
			live := connect(t, p, Hooks{OnEntry: func(e *trace.Entry, _ []diagnose.Finding) {
				if e.Direction == trace.RX && e.Frame.ASDU != nil {
					unconfirmed = e.Index
				} else if e.Direction == trace.TX && unconfirmed >= 0 {
					if stored, err := p.store.Frames(1, unconfirmed, unconfirmed+1, 0); len(stored) != 1 {
						t.Errorf("frame %d was confirmed before it was stored: %v", unconfirmed, err)
					}
					unconfirmed, checked = -1, checked+1
				}
			}})
			if must(t, live.Close()); checked < 5 {
				t.Errorf("only %d ASDUs came", checked)
			}
		})
	}
}

func TestNothingIsConfirmedWhileTheFileCannotBeWritten(t *testing.T) {
	inDemo(t, nil, func(t *testing.T, p *Project) {
		live := connect(t, p, Hooks{})
		must(t, p.store.Close())
		time.Sleep(time.Second)
		sent := live.Totals().TX
		must(t, p.SimulateFault())
		if time.Sleep(time.Minute); live.Totals().TX != sent || live.Status().Store == nil {
			t.Fatalf("%d frames were sent; status %v", live.Totals().TX-sent, live.Status().Store)
		}
		_, err := p.Rescue(filepath.Join(t.TempDir(), "rescued.p101"))
		must(t, err)
		if time.Sleep(10 * time.Second); count(t, live.Session, "ioa:1001", true) == 0 {
			t.Error("the trip was lost")
		}
	})
}

func TestARescueStartsOverOnlyIfTheFileCannotBeRead(t *testing.T) {
	inDemo(t, nil, func(t *testing.T, p *Project) {
		_, err := p.SaveSequence(Sequence{Name: "Ours", Text: "interrogate"})
		must(t, err)
		before, err := p.Sequences()
		must(t, err)

		old := p.Path()
		_, err = p.Rescue(filepath.Join(t.TempDir(), "no folder", "a.p101"))
		if err == nil || p.Path() != old || !p.store.IsReadable() {
			t.Fatalf("it went on in %s: %v", p.Path(), err)
		}

		must(t, p.store.Close())
		whole, err := p.Rescue(filepath.Join(t.TempDir(), "b.p101"))
		after, _ := p.Sequences()
		if whole || err != nil || !slices.Equal(before, after) {
			t.Errorf("whole %v, %v, %v", whole, err, after)
		}
	})
}

func TestAProjectThatCannotBeReadIsNotTakenForEmpty(t *testing.T) {
	p, err := Create(filepath.Join(t.TempDir(), "a.p101"), DefaultSettings())
	must(t, err)
	defer func() { must(t, p.Close()) }()

	wasEmpty := p.isEmpty()
	must(t, p.store.Put(storage.Document{Kind: storage.Sequences, Number: 1, JSON: []byte("{")}))
	if !wasEmpty || p.isEmpty() {
		t.Error("a damaged sequence counts as none")
	}
}

func TestASynchronisedFolderIsWarnedOfOnce(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "Dropbox")
	must(t, os.Mkdir(folder, 0o700))
	p, err := Create(filepath.Join(folder, "a.p101"), DefaultSettings())
	must(t, err)
	if first, second := p.PlaceWarning().String(), p.PlaceWarning().String(); first == "" || second != "" {
		t.Errorf("%q, then %q", first, second)
	}
	must(t, p.Close())
}

func TestACommandNeedsTheLockOpenAndStaysInTheProject(t *testing.T) {
	inDemo(t, nil, func(t *testing.T, p *Project) {
		live, closing := connect(t, p, Hooks{}), command(t, p, "Feeder 2 breaker", "close")
		for _, want := range []master.Outcome{master.NotSent, master.Done} {
			if r := live.Start(live.StationOf(1), closing).Wait(t.Context()); r.Outcome != want {
				t.Errorf("want %s, got %s", want, r.Result())
			}
			live.SetUnlocked(true)
		}
		if e := live.Evidence(closing.Point, Criteria{FeedbackLimit: time.Second}); len(e.Frames) == 0 {
			t.Errorf("evidence: %+v", e)
		}
		must(t, live.Close())
		s := lastSession(t, p)
		if row, _ := s.Find(point.KeyOf(1, 3003, 3)); row.Text() != "CLOSED" {
			t.Errorf("the breaker is %s", row.Text())
		}
		if r, _ := s.LastOperation(func(r master.Report) bool { return r.Type.IsCommand() }); r.Outcome != master.Done || !r.Has(master.FeedbackSeen) {
			t.Errorf("history: %+v", r)
		}
		for filter, want := range map[string]int{"type:46 dir:tx": 2, "type:46": 5, "type:46 cause:10": 1, "ioa:3003 cause:11": 1, "errors": 0, "ca:2": 0} {
			if got := count(t, s, filter, false); got != want {
				t.Errorf("%q: %d frames, want %d", filter, got, want)
			}
		}
		if findings := s.Findings(); len(findings) > 0 {
			t.Errorf("sound traffic raised %v", findings)
		}
		if connect(t, p, Hooks{}).Status().Unlocked {
			t.Error("still unlocked after a disconnect")
		}
	})
}

func TestAFileIsRecoveredFromAnImportedLog(t *testing.T) {
	inDemo(t, nil, func(t *testing.T, p *Project) {
		var log []byte
		live := connect(t, p, Hooks{OnEntry: func(e *trace.Entry, _ []diagnose.Finding) {
			log = append(trace.AppendHex(e.AppendPrefix(log), e.Frame.Raw), '\n')
		}})
		live.ReadDirectory(t.Context(), live.StationOf(1))
		if r := live.Fetch(t.Context(), live.NewFiles()[:1]); r.Outcome != master.Done {
			t.Fatal(r.Result())
		}
		live.Settle()
		must(t, live.Close())
		files, _ := p.Files()
		downloaded, err := p.File(files[0])
		must(t, errors.Join(err, p.DeleteFile(files[0])))

		path, wrong := filepath.Join(t.TempDir(), "line.log"), p.Settings()
		must(t, os.WriteFile(path, log, 0o600))
		wrong.IOASize = 3
		info, err := p.ImportLog(t.Context(), path, wrong, nil)
		if must(t, err); count(t, lastSession(t, p), "errors", false) == 0 {
			t.Error("the wrong sizes gave no errors")
		}
		_, err = p.DecodeAgain(t.Context(), info, p.Settings(), nil)
		must(t, err)
		if files, _ = p.Files(); len(files) != 1 || files[0].Origin != storage.Recovered {
			t.Fatalf("files: %v", files)
		}
		if recovered, _ := p.File(files[0]); !bytes.Equal(bytes.Join(recovered.Sections, nil), bytes.Join(downloaded.Sections, nil)) {
			t.Error("the recovered file differs")
		}
	})
}

func TestAResultLastsUntilItsPointChanges(t *testing.T) {
	inDemo(t, nil, func(t *testing.T, p *Project) {
		pt := p.Blank().Row(0).Point
		must(t, p.Decide(pt, Failed, "crossed with 1003", Evidence{}))
		must(t, p.Import(p.Points(), true))
		if r := p.Result(pt); r.Verdict != Failed || r.Comment != "crossed with 1003" {
			t.Errorf("after a new import: %+v", r)
		}
		pt.Type = asdu.Type(1)
		if must(t, p.Import([]point.Point{pt}, true)); p.Result(pt).Verdict != Untested {
			t.Errorf("after a change: %+v", p.Result(pt))
		}
	})
}

func TestAMergeKeepsWhatTheNewListLeavesOut(t *testing.T) {
	inDemo(t, nil, func(t *testing.T, p *Project) {
		must(t, p.Import([]point.Point{{IOA: 4008, Type: 11, Name: "Grid frequency"}}, false))
		if got := p.List().Describe(1, 4008, 11); got.Name != "Grid frequency" || got.Text(5000) != "50 Hz" {
			t.Errorf("%+v shows %s", got, got.Text(5000))
		}
	})
}

func TestEachReleasedFormatOpensWhole(t *testing.T) {
	sample, err := os.ReadFile("testdata/format-1.p101")
	must(t, err)
	path := filepath.Join(t.TempDir(), "old.p101")
	must(t, os.WriteFile(path, sample, 0o600))
	p, err := Open(path)
	must(t, err)
	defer func() { must(t, p.Close()) }()
	s := lastSession(t, p)
	files, _ := p.Files()
	results, _, _ := p.LastCheck()
	breaker, _ := s.Find(point.KeyOf(1, 3003, 3))
	if p.Settings().Port != DemoPort || len(files) == 0 || len(results) != 60 || len(s.Operations()) == 0 || breaker.Point.Name != "Feeder 2 breaker Q0" ||
		breaker.Text() != "CLOSED" || s.Note(2) != "first reply" {
		t.Errorf("%d files, %d cases, %d operations, %+v", len(files), len(results), len(s.Operations()), breaker)
	}
	if content, err := p.Decode(files[0], p.Settings().RecordOptions()); err != nil || len(content.Waveforms) != 1 {
		t.Errorf("its record: %v", err)
	}
}

func heap() int64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

// Virtual time starts at a midnight in UTC. The long form runs from 23 to 30 March 2000, across the start of summer time.
func TestSoakOfPolling(t *testing.T) {
	day := 20 * time.Second
	if *soak {
		berlin, err := time.LoadLocation("Europe/Berlin")
		must(t, err)
		defer func(old *time.Location) { time.Local = old }(time.Local)
		day, time.Local = 24*time.Hour, berlin
	}
	inDemo(t, func(s *Settings) { s.PollInterval = 5 * time.Second }, func(t *testing.T, p *Project) {
		if *soak {
			time.Sleep(82 * day)
		}
		live := connect(t, p, Hooks{})
		time.Sleep(day)
		memory, goroutines := heap(), runtime.NumGoroutine()
		time.Sleep(6 * day)
		grown := heap() - memory
		t.Logf("%d frames; the heap grew by %d octets", live.End(), grown)
		if grown > 2<<20 || runtime.NumGoroutine() > goroutines || live.Totals().NoAnswer > 0 || len(live.Findings()) > 0 {
			t.Errorf("%d goroutines, then %d; %+v; %v", goroutines, runtime.NumGoroutine(), live.Totals(), live.Findings())
		}
	})
}

func TestAViewersCopyLeavesTheRecordingAlone(t *testing.T) {
	inDemo(t, nil, func(t *testing.T, p *Project) {
		viewer, err := Open(p.Path())
		must(t, err)
		must(t, errors.Join(viewer.SaveAs(filepath.Join(t.TempDir(), "copy.p101")), viewer.Close()))
		_, err = os.Stat(p.Path())
		must(t, err)
	})
}

func TestTheSessionThatIsBeingRecordedCannotBeDeleted(t *testing.T) {
	inDemo(t, nil, func(t *testing.T, p *Project) {
		live := connect(t, p, Hooks{})
		if err := p.DeleteSession(live.Info.ID); err == nil {
			t.Error("it was deleted")
		}
	})
}
