package gateway

import (
	"context"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/element"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/demo/bridge"
	"probe101/project/internal/job/runner"
	"probe101/project/internal/line/live"
	"probe101/project/internal/testing/fixture"
	"probe101/project/pointlist"
)

// atSite runs a test on virtual time, with a gateway of some sound status rows.
func atSite(t *testing.T, rows int, test func(t *testing.T, s *site)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		s := newSite(trace.IEC101, trace.IEC104)
		for range rows {
			s.addStatus()
		}
		test(t, s)
	})
}

func TestASwapNamesTheOtherRow(t *testing.T) {
	atSite(t, 3, func(t *testing.T, s *site) {
		s.gateway.Routes[0].Upper.IOA = 10102
		s.gateway.Routes[2].Upper.IOA = 10100
		fixture.Contains(t, s.test(t).Rows[0].Evidence.String(),
			"The station sent ON at 100, and ON was expected at 10100. It arrived at 10102, which belongs to row 4, after ")
	})
}

func TestAFaultOfTheWholeGatewayFailsItsCaseAlone(t *testing.T) {
	for want, spoil := range map[string]func(*bridge.Config){
		"fail pass pass":      func(g *bridge.Config) { g.StaleInterrogation = true },
		"pass fail pass pass": func(g *bridge.Config) { g.LosesInBurst = true },
		"pass pass fail pass": func(g *bridge.Config) { g.HasNoBuffer = true },
		"pass pass pass fail": func(g *bridge.Config) { g.NeverMarks = true },
	} {
		t.Run(want, func(t *testing.T) {
			atSite(t, 4, func(t *testing.T, s *site) {
				s.gateway.Delay = 600 * time.Millisecond
				spoil(&s.gateway)
				result := s.test(t)
				expectProblems(t, result, nil)
				expectCases(t, result, want)
			})
		})
	}
}

func TestABurstOutOfOrderFails(t *testing.T) {
	atSite(t, 4, func(t *testing.T, s *site) {
		s.gateway.Routes[0].Delay = 300 * time.Millisecond
		burst := s.test(t).Cases[1]
		fixture.Equal(t, burst.Verdict, check.Fail)
		fixture.Contains(t, burst.Evidence.String(), "another order")
	})
}

func sentCommands(l *Lines) (count int) {
	for _, o := range l.Upper.Operations() {
		if o.Type.IsCommand() && o.Outcome != master.NotSent {
			count++
		}
	}
	return count
}

func TestNoCommandFollowsOneThatWentElsewhere(t *testing.T) {
	atSite(t, 1, func(t *testing.T, s *site) {
		s.addCommand()
		s.addCommand().Elsewhere = true
		s.addCommand()
		l, at := s.connect(t)
		result, err := NewJob(at.Store, l).Test(t.Context(), Choice{Commands: true})
		fixture.Must(t, err)

		fixture.Equal(t, sentCommands(l), 3)
		fixture.Equal(t, result.Rows[2].IsUnknown, true)
		fixture.Equal(t, result.Rows[3].Verdict, check.Skip)
		fixture.Contains(t, result.Warning.String(), "may have moved something real. No further command was sent")
	})
}

func TestACommandThatTheGatewayRefusesStopsNoOther(t *testing.T) {
	atSite(t, 1, func(t *testing.T, s *site) {
		s.addCommand()
		s.gateway.Routes = s.gateway.Routes[:1]
		s.addCommand()
		expectProblems(t, s.test(t), map[int]Problem{1: Missing})
	})
}

func TestCommandsNeedTheChoiceAndTheOpenLock(t *testing.T) {
	atSite(t, 1, func(t *testing.T, s *site) {
		s.addCommand()
		l, at := s.connect(t)
		unasked, err := NewJob(at.Store, l).Test(t.Context(), Choice{})
		fixture.Must(t, err)
		l.Upper.SetUnlocked(false)
		locked, err := NewJob(at.Store, l).Test(t.Context(), Choice{Commands: true})
		fixture.Must(t, err)

		fixture.Equal(t, sentCommands(l), 0)
		fixture.Equal(t, unasked.Ending, runner.Passed)
		fixture.Equal(t, locked.Ending, runner.Stopped)
	})
}

func TestSetPointsKeepTheirEngineeringValue(t *testing.T) {
	atSite(t, 1, func(t *testing.T, s *site) {
		s.add(scaled(asdu.SetScaled, 0.1, 0), of(asdu.SetFloat))
		s.add(scaled(asdu.SetNormalized, 50, 0), scaled(asdu.SetScaled, 0.01, 0)).Field.Scale = 51
		expectProblems(t, s.test(t), map[int]Problem{2: WrongValue})
	})
}

func TestATestInWhichNothingArrivesStopsEarly(t *testing.T) {
	atSite(t, 200, func(t *testing.T, s *site) {
		for i := range s.gateway.Routes {
			s.gateway.Routes[i].Field.CA = 5
		}
		l, at := s.connect(t)
		began := time.Now()
		result, err := NewJob(at.Store, l).Test(t.Context(), Choice{})
		fixture.Must(t, err)

		fixture.Equal(t, time.Since(began) < 15*time.Second, true)
		fixture.Equal(t, result.Ending, runner.Failed)
		fixture.Equal(t, count(result.Rows, check.Pass), 0)
		fixture.Contains(t, result.Warning.String(), "asks the station for common address 5")
	})
}

func TestAPointThatMovesByItselfBlamesNoRow(t *testing.T) {
	for _, interval := range []time.Duration{300 * time.Millisecond, 900 * time.Millisecond, 2500 * time.Millisecond} {
		t.Run(interval.String(), func(t *testing.T) {
			atSite(t, 31, func(t *testing.T, s *site) {
				restless := s.setup.Map[30].Field
				s.setup.Map = s.setup.Map[:30]
				s.gateway.Routes = slices.Delete(s.gateway.Routes, 7, 8)
				l, at := s.connect(t)
				go func() {
					for i := 0; t.Context().Err() == nil; i++ {
						_ = live.Control{Live: l.Field}.Replay(asdu.New(restless.Type, asdu.Spontaneous, 1, asdu.Object{IOA: restless.IOA, Value: float64(i % 2), Time: element.NewTime(time.Now())}))
						select {
						case <-time.After(interval):
						case <-t.Context().Done():
						}
					}
				}()

				result, err := NewJob(at.Store, l).Test(t.Context(), Choice{})
				fixture.Must(t, err)
				expectProblems(t, result, map[int]Problem{7: Missing})
				fixture.Contains(t, result.UnlistedMessage(5).String(), "7/10130 (type 30)")
			})
		})
	}
}

func TestALinkThatIsLostForAMomentBlamesNoRow(t *testing.T) {
	atSite(t, 60, func(t *testing.T, s *site) {
		s.gateway.HasNoBuffer = true
		l, at := s.connect(t)
		time.AfterFunc(5*time.Second, func() { live.Control{Live: l.Upper}.SetCut(true) })
		time.AfterFunc(8*time.Second, func() { live.Control{Live: l.Upper}.SetCut(false) })
		result, err := NewJob(at.Store, l).Test(t.Context(), Choice{})
		fixture.Must(t, err)
		expectProblems(t, result, nil)
	})
}

func TestAStoppedTestPassesNothingThatItHasNotSeen(t *testing.T) {
	atSite(t, 100, func(t *testing.T, s *site) {
		l, at := s.connect(t)
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		defer cancel()
		stopped, err := NewJob(at.Store, l).Test(ctx, Choice{})
		fixture.Must(t, err)
		fixture.Equal(t, stopped.Ending, runner.Stopped)
		fixture.Equal(t, stopped.Rows[0].Verdict, check.Pass)
		fixture.Equal(t, stopped.Rows[99].Verdict, check.Skip)
		fixture.Equal(t, count(stopped.Rows, check.Fail), 0)

		again, err := NewJob(at.Store, l).Test(t.Context(), Choice{Only: []int{99}})
		fixture.Must(t, err)
		fixture.Equal(t, count(again.Rows, check.Pass), count(stopped.Rows, check.Pass)+1)
		fixture.Equal(t, again.Ending, runner.Unfinished)
	})
}

func TestResultsStayInTheProjectAndLeadToTheirFrames(t *testing.T) {
	atSite(t, 2, func(t *testing.T, s *site) {
		s.setup.Map[1].Upper.Name = "=Q0 <trip>"
		s.gateway.Routes[1].Invert = true
		l, at := s.connect(t)
		_, err := NewJob(at.Store, l).Test(t.Context(), Choice{})
		fixture.Must(t, err)
		kept, err := Last(at.Store)
		fixture.Must(t, err)

		wrong := kept.Rows[1]
		fixture.Equal(t, l.Field.Entry(wrong.Field.Indexes[0]).ASDU.First().IOA, 101)
		fixture.Equal(t, l.Upper.Entry(wrong.Upper.Indexes[0]).ASDU.First().IOA, 10101)
		for name, part := range map[string]string{
			"results.xml": `<failure message="inverted: The station sent ON at 101`,
			"results.csv": "3,7,10101,30,'=Q0 <trip>,1,101,30,fail,inverted,",
		} {
			path := filepath.Join(t.TempDir(), name)
			fixture.Must(t, kept.Save(path))
			text, err := os.ReadFile(path)
			fixture.Must(t, err)
			fixture.Contains(t, string(text), part)
		}
	})
}

func TestAScaleIsLearntInItsSimplestForm(t *testing.T) {
	atSite(t, 0, func(t *testing.T, s *site) {
		s.add(of(13), scaled(11, 0.05, -20))
		s.add(scaled(11, 0.1, 0), scaled(9, 150, 0))
		s.add(of(9), scaled(11, 1.0/32768, 0))
		s.addStatus()
		s.gateway.Routes = s.gateway.Routes[:3]
		lesson := s.learn(t)

		fixture.Equal(t, len(lesson.Map), 3)
		for i, m := range lesson.Map {
			want := s.gateway.Routes[i].Upper
			fixture.Equal(t, [2]float64{m.Upper.Scale, m.Upper.Offset}, [2]float64{want.Scale, want.Offset})
		}
		fixture.Contains(t, lesson.Notes[0].String(), "arrive nowhere within 1s (1): 103")
	})
}

func TestTheToleranceIsTheRoundingOfBothTypes(t *testing.T) {
	for _, c := range []struct {
		conversion
		sent, right, wrong float64
	}{
		{conversion{from: of(11), to: of(11)}, 1000, 1000, 1001},
		{conversion{from: of(13), to: scaled(11, 0.1, 0)}, 20.59, 205, 204},
		{conversion{from: scaled(11, 0.1, 0), to: of(13)}, 205, 20.5, 20.6},
		{conversion{from: scaled(9, 400, 0), to: of(13)}, 32767.0 / 32768, 400, 400.1},
		{conversion{from: of(31), to: of(30), inverts: true}, 2, 0, 1},
		{conversion{from: of(31), to: of(31), inverts: true}, 3, 3, 0},
	} {
		if !c.holds(c.sent, c.right) || c.holds(c.sent, c.wrong) {
			t.Errorf("%+v", c)
		}
	}
}

// BenchmarkGatewayTest gives the minutes that 2,000 status points take, half of them double points, on virtual time.
func BenchmarkGatewayTest(b *testing.B) {
	var took time.Duration
	run := func(t *testing.T) {
		s := newSite(trace.IEC101, trace.IEC104)
		s.setup.Within = defaultWithin
		for range 1000 {
			s.add(of(30), of(30))
			s.add(of(31), of(31))
		}
		l, at := s.connect(t)
		began := time.Now()
		result, err := NewJob(at.Store, l).Test(t.Context(), Choice{})
		took = time.Since(began)
		fixture.Must(t, err)
		fixture.Equal(t, result.Ending, runner.Passed)
	}
	for b.Loop() {
		inVirtualTime(b, run)
	}
	b.ReportMetric(took.Minutes(), "minutes")
}

// inVirtualTime makes a test of the work, since only a test can have virtual time.
func inVirtualTime(b *testing.B, work func(*testing.T)) {
	matchAll := func(string, string) (bool, error) { return true, nil }
	test := testing.InternalTest{Name: "virtual", F: func(t *testing.T) { synctest.Test(t, work) }}
	if !testing.RunTests(matchAll, []testing.InternalTest{test}) {
		b.FailNow()
	}
}

func TestALateRowIsLateAndNothingElse(t *testing.T) {
	for _, tenths := range []time.Duration{12, 15, 20, 28} {
		t.Run(fmt.Sprint(int(tenths)), func(t *testing.T) {
			atSite(t, 3, func(t *testing.T, s *site) {
				s.gateway.Routes[0].Delay = s.setup.Within * tenths / 10
				result := s.test(t)
				expectProblems(t, result, map[int]Problem{0: Missing})
				expectCases(t, result, "pass pass pass pass")
				fixture.Contains(t, result.Rows[0].Evidence.String(), "It came only after")
			})
		})
	}
}

func TestALatePointIsNotLearntAsInverted(t *testing.T) {
	atSite(t, 3, func(t *testing.T, s *site) {
		s.gateway.Routes[0].Delay = s.setup.Within * 3 / 2
		lesson := s.learn(t)
		fixture.Equal(t, len(lesson.Map), 2)
		fixture.Contains(t, lesson.Notes[0].String(), "take more than 1s, and were left out (1): 100")
	})
}

func TestATaggedCopyMayComeAfterItsEvent(t *testing.T) {
	atSite(t, 3, func(t *testing.T, s *site) {
		s.gateway.TagsLater = 150 * time.Millisecond
		result := s.test(t)
		expectProblems(t, result, nil)
		expectCases(t, result, "pass pass pass pass")
	})
}

func TestASwapInTheInterrogationAloneShows(t *testing.T) {
	atSite(t, 8, func(t *testing.T, s *site) {
		s.gateway.Routes[1].AskedAt = 10105
		s.gateway.Routes[5].AskedAt = 10101
		result := s.test(t)
		expectProblems(t, result, nil)
		expectCases(t, result, "fail")
		fixture.Contains(t, result.Cases[0].Evidence.String(), "2 of 8 points: 10101, 10105")
	})
}

func TestALateRepeatIsNotTakenForTheNextCommand(t *testing.T) {
	atSite(t, 1, func(t *testing.T, s *site) {
		first := s.addCommand()
		first.Twice = true
		first.RepeatsAfter = s.setup.Within * 11 / 4
		s.addCommand().Elsewhere = true
		s.addCommand()
		result := s.test(t)
		fixture.Equal(t, slices.Contains(result.Rows[1].Problems, Doubled), true)
		fixture.Equal(t, result.Rows[2].IsUnknown, true)
		fixture.Equal(t, result.Rows[3].Verdict, check.Skip)
	})
}

func TestAGatewaysOwnCommandsAreNotTakenForOurs(t *testing.T) {
	atSite(t, 1, func(t *testing.T, s *site) {
		s.addCommand()
		s.addCommand().Elsewhere = true
		s.addCommand()
		s.gateway.Watchdog = point.Point{CA: 1, IOA: 99, Type: asdu.SingleCommand}
		result := s.test(t)
		fixture.Equal(t, result.Rows[1].Verdict, check.Pass)
		fixture.Equal(t, result.Rows[2].IsUnknown, true)
		fixture.Equal(t, result.Rows[3].Verdict, check.Skip)
	})
}

func TestNoPatternSurvivesASwapOfItsOctets(t *testing.T) {
	first := uint32(patternStimuli(pointlist.Mapping{Field: of(7), Upper: of(7)}).first().value)
	for _, swapped := range []uint32{bits.ReverseBytes32(first), bits.RotateLeft32(first, 16), bits.Reverse32(first)} {
		fixture.Equal(t, swapped == first, false)
	}
}

func TestALinkThatIsLostWhileAScaleIsMeasuredSpoilsNoScale(t *testing.T) {
	for _, after := range []time.Duration{0, 400 * time.Millisecond, 700 * time.Millisecond, 1300 * time.Millisecond} {
		t.Run(after.String(), func(t *testing.T) { learnScalesAcrossACut(t, after) })
	}
}

func awaitScales(t *testing.T, job *Job) {
	for t.Context().Err() == nil && !strings.HasPrefix(job.Progress().Stage.String(), "Measuring scales") {
		time.Sleep(10 * time.Millisecond)
	}
}

func learnScalesAcrossACut(t *testing.T, after time.Duration) {
	atSite(t, 0, func(t *testing.T, s *site) {
		s.add(of(13), scaled(11, 0.05, -20))
		s.add(of(13), scaled(9, 150, 0))
		s.gateway.Delay = 300 * time.Millisecond
		s.setup.Map = ToLearn([]point.Point{s.setup.Map[0].Field, s.setup.Map[1].Field})
		l, at := s.connect(t)
		job := NewJob(at.Store, l)

		var wasCut atomic.Bool
		go func() {
			awaitScales(t, job)
			time.Sleep(after)
			live.Control{Live: l.Upper}.SetCut(true)
			wasCut.Store(true)
			time.Sleep(1500 * time.Millisecond)
			live.Control{Live: l.Upper}.SetCut(false)
		}()
		lesson, err := job.Learn(t.Context())
		fixture.Must(t, err)

		fixture.Equal(t, wasCut.Load(), true)
		fixture.Equal(t, len(lesson.Map), 2)
		for i, m := range lesson.Map {
			want := s.gateway.Routes[i].Upper
			fixture.Equal(t, [2]float64{m.Upper.Scale, m.Upper.Offset}, [2]float64{want.Scale, want.Offset})
		}
	})
}

func TestAScaleIsInDoubtIfTheLargeValuesAreNotGood(t *testing.T) {
	atSite(t, 0, func(t *testing.T, s *site) {
		s.add(of(11), scaled(11, 81.3, 0)).InvalidAbove = 2000
		fixture.Contains(t, message.Join(" ", s.learn(t).Notes...).String(), "its scale may be inexact")
	})
}
