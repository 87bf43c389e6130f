package runner

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/job/compare"
	"probe101/project/internal/job/learn"
	"probe101/project/internal/job/replay"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/testing/mock"
)

var stateWords = map[int]string{off: "off", on: "on"}

// generate returns a sequence that closes each switch once and opens some again, with expectations that may or may not hold.
func generate(random *rand.Rand, d design) string {
	expect := func(i, state int) string {
		return fmt.Sprintf("expect %d %s --within %ds", firstState+i, stateWords[state], 1+random.IntN(5))
	}

	lines := []string{"interrogate", expect(random.IntN(switches), on), "wait 1s"}
	for _, n := range random.Perm(switches) {
		command := fmt.Sprintf("command 46 %d on", firstCommand+n)
		if random.IntN(4) == 0 {
			command = "interlocked " + command + " --within 1s"
		}
		lines = append(lines, command, expect(d.wiring[n], on), expect(random.IntN(switches), off+random.IntN(2)))
	}

	lines = append(lines, "wait 15s")
	for n := range random.IntN(switches) {
		lines = append(lines, fmt.Sprintf("command 46 %d off", firstCommand+n), expect(d.wiring[n], off))
	}
	return strings.Join(append(lines, "wait 30s"), "\n")
}

// score counts what the judges were able to say, so that "cannot tell" for everything does not pass.
type score struct{ passes, feedbacks, differences int }

// visit runs a sequence against a plant, and holds each pass against what that knows.
func (s *score) visit(t *testing.T, d design, list []point.Point, seed uint64, text string) mock.Recording {
	p := newPlant(d, rand.New(rand.NewPCG(seed, 2)))
	b := p.Connect(t, mock.Settings(settings.Master), list)

	for _, r := range runOn(t, b, text).Results {
		var ioa int
		var word string
		ended := r.Started.Add(time.Duration(r.Seconds*float64(time.Second)) + time.Millisecond)
		if _, err := fmt.Sscanf(r.Step, "expect %d %s", &ioa, &word); err == nil && r.Verdict == Pass {
			s.passes++
			state := map[string]int{"off": off, "on": on}[word]
			if !p.had(ioa-firstState, state, r.Started, ended) {
				t.Errorf("seed %d: a false pass of %q: %s", seed, r.Step, r.Evidence)
			}
		}

		_, err := fmt.Sscanf(r.Step, "interlocked command 46 %d", &ioa)
		if err == nil && r.Verdict == Pass && !d.interlocked[ioa-firstCommand] {
			t.Errorf("seed %d: a false pass of %q: %s", seed, r.Step, r.Evidence)
		}
	}
	return b.Recorded(t)
}

func (s *score) learn(t *testing.T, d design, r mock.Recording, seed uint64) {
	station := learn.New()
	_, err := station.Read(t.Context(), r.From, r.Info, nil, nil)
	fixture.Must(t, err)

	for _, p := range station.Lesson(nil, learn.AtEnd).Points {
		if p.Feedback == 0 {
			continue
		}

		s.feedbacks++
		if int(p.Feedback) != firstState+d.wiring[p.IOA-firstCommand] {
			t.Errorf("seed %d: command %d got the feedback %d", seed, p.IOA, p.Feedback)
		}
	}
}

// toTwoClients returns a capture in which a second client gets each event of a session too.
func toTwoClients(t *testing.T, r mock.Recording) mock.Recording {
	s := r.Open(t)
	script := "open; open;"
	last := s.Entry(0).Time
	for i := range s.End() {
		e := s.Entry(i)
		if !e.Sound() {
			continue
		}

		step := fmt.Sprintf("+ %s; on 1; %s %X;", e.Time.Sub(last), map[trace.Direction]string{trace.TX: "C", trace.RX: "S"}[e.Direction], e.Frame.ASDU)
		if e.ASDU.IsEvent() {
			step += fmt.Sprintf("on 2; S %X;", e.Frame.ASDU)
		}
		script += step
		last = e.Time
	}
	return mock.Record(t, script)
}

func eventsIn(t *testing.T, r mock.Recording) int {
	recording, err := replay.Read(t.Context(), r.From, r.Info, nil)
	fixture.Must(t, err)
	return recording.Events
}

func compared(t *testing.T, before, after mock.Recording) (commands int, inconclusive bool) {
	c, err := compare.Sessions(t.Context(), compare.Visit{From: before.From, Info: before.Info}, compare.Visit{From: after.From, Info: after.Info}, compare.Options{})
	fixture.Must(t, err)

	isOther := func(d compare.Difference) bool { return d.Change != compare.Command }
	return len(slices.DeleteFunc(c.Differences, isOther)), c.Inconclusive
}

func (s *score) try(t *testing.T, seed uint64) {
	time.Sleep(time.Until(mock.Start))
	random := rand.New(rand.NewPCG(seed, 1))
	d := newDesign(random)
	text := generate(random, d)

	before := s.visit(t, d, d.list(), seed, text)
	s.learn(t, d, before, seed)

	doubled := toTwoClients(t, before)
	s.learn(t, d, doubled, seed)
	if once, twice := eventsIn(t, before), eventsIn(t, doubled); once != twice {
		t.Errorf("seed %d: %d events are %d with two clients", seed, once, twice)
	}

	if found, _ := compared(t, before, s.visit(t, d, d.list(), seed+1, text)); found > 0 {
		t.Errorf("seed %d: %d differences in one plant", seed, found)
	}

	pair := random.Perm(switches)
	canCross := !d.interlocked[pair[0]] && !d.interlocked[pair[1]]
	changed := d.withDifference(canCross && random.IntN(3) > 0, pair[0], pair[1])
	found, inconclusive := compared(t, before, s.visit(t, changed, changed.list(), seed, text))
	if found == 0 && !inconclusive {
		t.Errorf("seed %d: the planted difference was missed", seed)
	}
	s.differences += min(found, 1)
}

func TestTheJudgesAgreeWithPlantsThatKnowWhatTheyDid(t *testing.T) {
	const plants = 40

	var s score
	for seed := range uint64(plants) {
		synctest.Test(t, func(t *testing.T) { s.try(t, seed) })
	}

	t.Logf("%+v", s)
	if s.passes < 10*plants || s.feedbacks < 2*plants || s.differences < plants/2 {
		t.Errorf("too little was decided: %+v", s)
	}
}
