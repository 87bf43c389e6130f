package project

import (
	"context"
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"probe101/assets"
	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/trace"
)

const closeFeeder2 = "command 46 6003 close --select\n"

// bench is a connection to the demo, with the lock open, that counts the commands which leave.
type bench struct {
	*testing.T
	project *Project
	live    *Live
	config  RunConfig

	mu       sync.Mutex
	commands []string
	onFrame  func(*trace.Entry)
}

func atBench(t *testing.T, change func(*Settings), test func(*bench)) {
	inDemo(t, change, func(t *testing.T, p *Project) {
		b := &bench{T: t, project: p}
		b.config.Ask = func(_ context.Context, question string) bool { return question == "Ready?" }
		b.live = connect(t, p, Hooks{OnEntry: b.see})
		b.live.SetUnlocked(true)
		test(b)
	})
}

func (b *bench) see(e *trace.Entry, _ []diagnose.Finding) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.onFrame != nil {
		b.onFrame(e)
	}
	if e.Direction != trace.TX || !e.Fresh() || !e.ASDU.Type.IsCommand() {
		return
	}
	word := "execute"
	switch {
	case e.ASDU.Cause == asdu.Deactivation:
		word = "cancel"
	case e.ASDU.First().Select:
		word = "select"
	}
	b.commands = append(b.commands, word)
}

func (b *bench) expectCommands(want string) {
	b.Helper()
	b.mu.Lock()
	defer b.mu.Unlock()
	if got := strings.Join(b.commands, " "); got != want {
		b.Errorf("sent %q, want %q", got, want)
	}
}

func (b *bench) runUntil(ctx context.Context, text string) Run {
	b.Helper()
	cfg := b.config
	cfg.Name = "test"
	cfg.Program = Compile(text, b.live.Info.Settings, b.live.Points())
	run, err := b.project.NewRunner(cfg).Run(ctx, b.live)
	must(b, err)
	return run
}

func (b *bench) run(text string) Run { return b.runUntil(b.Context(), text) }

// expect checks a run's ending and verdicts, and a part of its evidence.
func (b *bench) expect(run Run, want, evidence string) {
	b.Helper()
	words := []string{string(run.Ending) + ":"}
	var said string
	for _, r := range run.Results {
		words = append(words, r.Word())
		said += r.Evidence + "\n"
	}
	if got := strings.Join(words, " "); got != want || !strings.Contains(said, evidence) {
		b.Errorf("got %q, want %q with %q:\n%s", got, want, evidence, said)
	}
}

func asSlave(s *Settings) { s.Role = Slave }

func TestTheDemosSequencePasses(t *testing.T) {
	for _, protocol := range []func(*Settings){nil, over104} {
		atBench(t, protocol, func(b *bench) {
			kept, err := b.project.Sequences()
			must(b, err)
			run := b.run(kept[0].Text)
			if kept[0].Text != assets.DemoSequence || run.Summary() != "passed: 16 pass, 0 fail, 0 skip" {
				b.Errorf("%+v", run)
			}
		})
	}
}

func TestEachStepOfAMasterPassesAndFails(t *testing.T) {
	for _, c := range []struct{ text, want, evidence string }{
		{closeFeeder2, "passed: pass", "CLOSED"},
		{"command 46 6005 earth --select\ntest", "failed: fail skip", "Refused"},
		{"refused command 46 6005 earth --select", "passed: pass", "Refused"},
		{"refused " + closeFeeder2, "failed: fail", "did not refuse"},
		{"read 3003\nexpect 3003 open", "passed: pass pass", "It is OPEN, good"},
		{"read 3003\nexpect 3003 closed", "failed: pass fail", "it is OPEN, good; expected CLOSED"},
		{"expect 4001 20.5 --tolerance 0.5", "passed: pass", "kV"},
		{"expect 4001 10 --tolerance 0.5", "failed: fail", "expected 10 kV ± 0.5"},
		{"ask Ready?\nwait 1h\nwatch --for 1s", "passed: pass pass pass", "Waited 1h"},
		{"ask Clear?\n" + closeFeeder2, "failed: fail skip", "did not say yes"},
		{"repeat 2\ntest\nend", "passed: pass pass", ""},
		{"repeat 2\ntest\nread 9\nend", "failed: pass fail skip skip", "unknown object"},
		{"get 30000\nget 9", "failed: pass fail", ""},
	} {
		atBench(t, nil, func(b *bench) { b.expect(b.run(c.text), c.want, c.evidence) })
	}
}

func TestAValueFromBeforeTheRunMeetsNoExpectation(t *testing.T) {
	atBench(t, nil, func(b *bench) {
		if row, _ := b.live.Find(feeder2Breaker); row.Text() != "OPEN" {
			b.Fatal(row)
		}
		b.expect(b.run("expect 3003 open"), "failed: cannot tell", "no value has come in this run")
	})
}

func TestAnOldValueMeetsNoExpectation(t *testing.T) {
	plain := func(s *Settings) { s.Interrogate = false }
	atBench(t, plain, func(b *bench) {
		b.expect(b.run("read 3003\nreset\nwait 2s\nexpect 3003 open"), "failed: pass pass pass cannot tell", "old since")
	})
}

func TestAPulseMeetsAnExpectation(t *testing.T) {
	atBench(t, over104, func(b *bench) {
		time.AfterFunc(time.Second, func() { _ = b.project.SimulateFault() })
		b.expect(b.run("expect 1001 trip"), "passed: pass", "TRIP")
	})
}

func TestKeepGoingGoesOnAfterAFailureButNotAfterANo(t *testing.T) {
	atBench(t, nil, func(b *bench) {
		b.config.KeepGoing = true
		b.expect(b.run("read 9\ntest\nask Clear?\n"+closeFeeder2), "failed: fail pass fail skip", "")
		b.expectCommands("")
	})
}

func TestALockedSequenceSendsNothing(t *testing.T) {
	atBench(t, nil, func(b *bench) {
		b.live.SetUnlocked(false)
		b.expect(b.run("test\n"+closeFeeder2), "stopped: skip skip", "locked")
		b.expect(b.run("test"), "passed: pass", "")
		b.expectCommands("")
	})
}

func TestALockThatWasClosedForAMomentEndsTheRun(t *testing.T) {
	atBench(t, nil, func(b *bench) {
		b.config.KeepGoing = true
		time.AfterFunc(time.Second, func() {
			b.live.SetUnlocked(false)
			b.live.SetUnlocked(true)
		})
		b.expect(b.run("wait 1m\n"+closeFeeder2), "stopped: fail skip", "locked")
		b.expectCommands("")
	})
}

func TestALostLinkEndsTheRunThoughItCameBack(t *testing.T) {
	atBench(t, over104, func(b *bench) {
		b.config.KeepGoing = true
		b.config.Before = func(_ context.Context, next *ProgramLine) {
			for i := 0; next.Number == 2 && i < 2; i++ {
				must(b, b.live.SetStarted(i == 1))
				time.Sleep(time.Millisecond)
			}
		}
		b.expect(b.run("watch --for 1s\n"+closeFeeder2), "no link: pass skip", "was lost")
		b.expectCommands("")
	})
}

func TestAWaitFailsWhenTheConnectionIsClosed(t *testing.T) {
	atBench(t, nil, func(b *bench) {
		time.AfterFunc(time.Second, func() { _ = b.live.Close() })
		b.expect(b.run("watch --for 1m\ntest"), "no link: fail skip", "")
	})
}

func TestStopCancelsAStandingSelection(t *testing.T) {
	atBench(t, nil, func(b *bench) {
		ctx, stop := context.WithCancel(b.Context())
		defer stop()
		b.mu.Lock()
		b.onFrame = func(e *trace.Entry) {
			if e.Direction == trace.TX && e.Fresh() && e.ASDU.First().Select {
				time.AfterFunc(20*time.Millisecond, stop)
			}
		}
		b.mu.Unlock()
		b.expect(b.runUntil(ctx, closeFeeder2+closeFeeder2), "stopped: fail skip", "selection was cancelled")
		b.expectCommands("select cancel")
	})
}

func TestASlaveSetsItsPointsAndFailsWithoutItsCommand(t *testing.T) {
	atBench(t, asSlave, func(b *bench) {
		b.expect(b.run("set 3003 closed --quality SB\nexpect 6003 open"), "failed: pass fail", "No command came")
		time.Sleep(time.Second)
		if row, _ := b.live.Find(feeder2Breaker); b.live.StateText(row) != "Now: CLOSED, substituted" || count(b, b.live.Session, "ioa:3003", true) != 1 {
			b.Error(b.live.StateText(row))
		}
	})
}

func TestASetFailsIfItsPointHasGone(t *testing.T) {
	atBench(t, asSlave, func(b *bench) {
		b.config.Before = func(context.Context, *ProgramLine) { must(b, b.project.Import(nil, true)) }
		b.expect(b.run("set 3003 closed"), "failed: fail", "no monitored point")
	})
}

func TestARunIsKeptAndLinksToItsFrames(t *testing.T) {
	atBench(t, nil, func(b *bench) {
		b.run(closeFeeder2 + "expect 3003 closed")
		b.run("read 9\ntest")
		must(b, b.live.Close())

		runs, err := b.project.Runs()
		must(b, err)
		b.expect(runs[0], "passed: pass pass", "")
		b.expect(runs[1], "failed: fail skip", "")
		s := lastSession(b, b.project)
		request := s.Entry(runs[0].Results[0].Frames[0] - 1).ASDU
		feedback := s.Entry(runs[0].Results[1].Frames[0] - 1).ASDU
		if request.First().IOA != 6003 || request.Cause != asdu.Activation || feedback.First().IOA != 3003 {
			b.Errorf("%+v\n%+v", request, feedback)
		}
	})
}

func TestJUnitKeepsTextAsText(t *testing.T) {
	const hostile = `</testcase>&"` + "\x01"
	run := Run{Name: hostile, Results: []StepResult{
		{Line: 1, Step: hostile, Verdict: StepPassed},
		{Line: 1, Step: hostile, Verdict: StepFailed, Evidence: hostile},
		{Line: 2, Verdict: StepFailed, Uncertain: true},
		{Line: 3, Verdict: StepSkipped},
	}}
	path := filepath.Join(t.TempDir(), "run.xml")
	must(t, run.SaveJUnit(path))
	text, err := os.ReadFile(path)
	must(t, err)

	var read struct {
		Names []string `xml:"testsuite>testcase"`
	}
	must(t, xml.Unmarshal(text, &read))
	if len(read.Names) != 4 || !strings.Contains(string(text), `tests="4" failures="1" errors="1" skipped="1"`) {
		t.Errorf("%s", text)
	}
}

func TestJUnitHasTheEvidenceAsTextToo(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.xml")
	must(t, Run{Results: []StepResult{{Verdict: StepFailed, Evidence: "It is OPEN"}}}.SaveJUnit(path))
	text, err := os.ReadFile(path)
	must(t, err)
	if !strings.Contains(string(text), `<failure message="It is OPEN">It is OPEN</failure>`) {
		t.Errorf("%s", text)
	}
}

func TestTheHistoryBecomesASequenceThatPasses(t *testing.T) {
	atBench(t, nil, func(b *bench) {
		b.run("command 46 6003 close --select --qualifier 2\nrefused command 46 6005 earth --select\ncommand 50 6101 20.7\ncounters freeze --group 2\nfiles")
		time.Sleep(time.Second)
		want := []string{
			"interrogate",
			`command 46 "Feeder 2 breaker Q0 control" close --qualifier 2 --select`,
			`expect "Feeder 2 breaker Q0" closed`,
			`refused command 46 "Feeder 1 earthing switch Q8 control" earth --select`,
			`command 50 "Voltage regulator set point" 20.7`,
			`expect "Voltage regulator target" 20.7`,
			"counters freeze --group 2",
		}
		lines := b.project.StepsFromHistory(b.live.Session, b.live.Operations())
		if !slices.Equal(lines[:len(lines)-1], want) || !strings.HasPrefix(lines[len(lines)-1], "# Left out") {
			b.Fatal(strings.Join(lines, "\n"))
		}
		b.expect(b.run(strings.Join(lines, "\n")), "passed: pass pass pass pass pass pass pass", "")
	})
}

func TestAWatchedSelectAndExecuteIsOneStep(t *testing.T) {
	p := importedConversation(t)
	s := lastSession(t, p)
	commands := slices.DeleteFunc(s.Operations(), func(r master.Report) bool { return r.IOA != 6001 })
	lines := p.StepsFromHistory(s, commands)
	if len(lines) != 2 || !strings.HasPrefix(lines[0], "command 46 6001 on") || !strings.HasSuffix(lines[0], "--select") || lines[1] != "expect 3001 on" {
		t.Error(lines)
	}
}
