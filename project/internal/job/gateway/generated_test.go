package gateway

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/job/runner"
	"probe101/project/internal/testing/fixture"
	"probe101/project/pointlist"
)

var soak = flag.Bool("soak", false, "run the long form of the endurance tests")

// faults plant one each in new rows. They return its problems, by the rows' distance from the first new one.
var faults = []func(s *site) map[int]Problem{
	func(s *site) map[int]Problem {
		s.addStatus()
		s.gateway.Routes = s.gateway.Routes[:len(s.gateway.Routes)-1]
		return map[int]Problem{0: Missing}
	},
	func(s *site) map[int]Problem { // a swap
		s.addStatus().Upper.IOA++
		s.addStatus().Upper.IOA--
		return map[int]Problem{0: WrongAddress, 1: WrongAddress}
	},
	func(s *site) map[int]Problem {
		s.addStatus().Upper.IOA += 5000
		return map[int]Problem{0: WrongAddress}
	},
	func(s *site) map[int]Problem { // a copy that goes to the next row's target
		copied := *s.addStatus()
		copied.Upper = s.addStatus().Upper
		s.gateway.Routes = append(s.gateway.Routes, copied)
		return map[int]Problem{0: Doubled}
	},
	func(s *site) map[int]Problem { // a late copy is all that the next row's target gets
		copied := *s.addStatus()
		copied.Upper = s.addStatus().Upper
		copied.Delay = 250 * time.Millisecond
		s.gateway.Routes[len(s.gateway.Routes)-1] = copied
		return map[int]Problem{0: Doubled, 1: Missing}
	},
	func(s *site) map[int]Problem {
		s.addStatus().Twice = true
		return map[int]Problem{0: Doubled}
	},
	func(s *site) map[int]Problem {
		s.addStatus().Delay = s.setup.Within * 13 / 10
		return map[int]Problem{0: Missing}
	},
	func(s *site) map[int]Problem {
		s.addStatus().Invert = true
		return map[int]Problem{0: Inverted}
	},
	func(s *site) map[int]Problem {
		s.addStatus().Upper.Type = 31
		return map[int]Problem{0: WrongType}
	},
	func(s *site) map[int]Problem {
		s.addStatus().OwnTime = true
		return map[int]Problem{0: WrongTime}
	},
	func(s *site) map[int]Problem {
		s.add(s.measurement(), of(13)).Upper.Scale = 1.002
		return map[int]Problem{0: WrongValue}
	},
	func(s *site) map[int]Problem {
		s.add(s.measurement(), of(13)).DropsQuality = true
		return map[int]Problem{0: WrongQuality}
	},
	func(s *site) map[int]Problem {
		s.addCommand().HidesRefusal = true
		return map[int]Problem{0: RefusalHidden}
	},
	func(s *site) map[int]Problem {
		s.addCommand().Invert = true
		s.addCommand().Twice = true
		return map[int]Problem{0: Inverted, 1: Doubled}
	},
	func(s *site) map[int]Problem {
		first := s.addCommand().Field
		second := s.addCommand()
		second.Field, s.gateway.Routes[len(s.gateway.Routes)-2].Field = first, second.Field
		return map[int]Problem{0: WrongAddress, 1: WrongAddress}
	},
}

func (s *site) measurement() point.Point {
	if s.isOfRelay() {
		return scaled(asdu.MeasurandsII, 960, 0)
	}
	return scaled(11, 0.1, 0)
}

// generate makes a sound gateway. Its seed chooses its protocols and its habits in turn.
func generate(seed int) (*site, *rand.Rand) {
	fields := []trace.Protocol{trace.IEC101, trace.IEC104, trace.IEC103}
	uppers := []trace.Protocol{trace.IEC104, trace.IEC104, trace.IEC101, trace.IEC104, trace.IEC101}
	s := newSite(fields[seed%len(fields)], uppers[seed%len(uppers)])
	s.upper.Baud = 38400
	s.setup.Field.Baud = 38400
	random := rand.New(rand.NewPCG(29, uint64(seed)))
	s.upper.Balanced = random.IntN(2) == 0
	s.gateway.ConfirmsAtOnce = random.IntN(2) == 0

	switch seed % 4 {
	case 1:
		s.gateway.Delay = 450 * time.Millisecond
	case 2:
		s.gateway.Batch = 300 * time.Millisecond
	case 3:
		s.gateway.Period = 500 * time.Millisecond
		s.gateway.OnlyPeriodic = true
	}
	if s.isOfRelay() { // the gateway waits for each command's feedback before it takes the next
		s.setup.Within = defaultWithin
	}
	s.addStatus()
	s.addCommand()
	return s, random
}

func eachSeed(t *testing.T, test func(t *testing.T, s *site, random *rand.Rand)) {
	seeds := 4
	if *soak {
		seeds = 120
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			synctest.Test(t, func(t *testing.T) {
				s, random := generate(seed)
				t.Log(s)
				test(t, s, random)
			})
		})
	}
}

func TestEnduranceASoundGatewayHasNoFailure(t *testing.T) {
	eachSeed(t, func(t *testing.T, s *site, random *rand.Rand) {
		s.addSound(random, 16)
		result := s.test(t)
		expectProblems(t, result, nil)
		expectCases(t, result, "pass pass pass pass")
		fixture.Equal(t, result.Ending, runner.Passed)
	})
}

func TestEnduranceEachFaultIsNamedAtItsRow(t *testing.T) {
	eachSeed(t, func(t *testing.T, s *site, random *rand.Rand) {
		want := map[int]Problem{}
		for _, i := range random.Perm(len(faults)) {
			s.addSound(random, random.IntN(2))
			first := len(s.setup.Map)
			for distance, problem := range faults[i](s) {
				want[first+distance] = problem
			}
		}

		result := s.test(t)
		expectProblems(t, result, want)
		expectCases(t, result, "pass pass pass pass")
		fixture.Equal(t, result.Ending, runner.Failed)
	})
}

func TestEnduranceALearntMapPassesItsTest(t *testing.T) {
	eachSeed(t, func(t *testing.T, s *site, random *rand.Rand) {
		s.addSound(random, 12)
		truth := keep(s.setup.Map, func(m pointlist.Mapping) bool { return m.Field.Type.IsMonitor() && !isCounter(m.Field) })
		lesson := s.learn(t)
		fixture.Equal(t, len(lesson.Map), len(truth))
		for i, m := range lesson.Map {
			if m.Upper.Key() != truth[i].Upper.Key() || m.Field.Key() != truth[i].Field.Key() || m.Invert != truth[i].Invert {
				t.Errorf("learnt %+v, and the truth is %+v", m, truth[i])
			}
		}

		s.setup.Map = lesson.Map
		expectProblems(t, s.test(t), nil)
	})
}
