package project

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"probe101/assets"
	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/project/pointlist"
)

// importedConversation returns a project with the recording of a foreign stack.
func importedConversation(t *testing.T) *Project {
	p, err := Create(filepath.Join(t.TempDir(), "a.p101"), DefaultSettings())
	must(t, err)
	t.Cleanup(func() { must(t, p.Close()) })
	_, err = p.ImportLog(t.Context(), "../engine/trace/testdata/conversations/unbalanced.log", p.Settings(), nil)
	must(t, err)
	return p
}

func lessonOf(t testing.TB, p *Project) Lesson {
	sessions, err := p.Sessions()
	must(t, err)
	lesson, err := p.Learn(t.Context(), sessions, nil)
	must(t, err)
	return lesson
}

// cells gives the columns of a point that traffic can show.
func cells(points []point.Point, ioa asdu.IOA) string {
	i := slices.IndexFunc(points, func(p point.Point) bool { return p.IOA == ioa })
	if i < 0 {
		return "none"
	}
	var words []string
	for _, c := range []pointlist.Column{"type", "name", "value", "start_quality", "group", "feedback", "select", "transmit", "inferred"} {
		words = append(words, pointlist.Get(points[i], c, point.AddressFormat{}))
	}
	return strings.Join(words, ",")
}

func expectCells(t testing.TB, points []point.Point, want map[asdu.IOA]string) {
	t.Helper()
	for ioa, text := range want {
		if got := cells(points, ioa); got != text {
			t.Errorf("%d is %q, want %q", ioa, got, text)
		}
	}
}

func TestAForeignConversationIsLearnt(t *testing.T) {
	expectCells(t, lessonOf(t, importedConversation(t)).Points, map[asdu.IOA]string{
		1003: "M_SP_NA_1,,0,IV,,,,,type",
		3001: "M_DP_TB_1,,2,,,,,events,transmit",
		4002: "M_ME_NC_1,,0.25,,,,,,type",
		6001: "C_DC_NA_1,,,,,3001,yes,,feedback select",
		7001: "M_IT_NA_1,,123456,,,,,,type",
	})
}

func TestGroupsCyclesAndProceduresAreLearnt(t *testing.T) {
	atBench(t, nil, func(b *bench) {
		b.run("interrogate --group 2\ncounters read --group 2\ncommand 47 6002 higher\ncommand 50 6101 20.7\nrefused command 45 9 on\n" + closeFeeder2)
		must(b, b.live.Close())
		must(b, b.project.Import(nil, true))

		points := lessonOf(b, b.project).Points
		expectCells(b, points, map[asdu.IOA]string{
			9:    "none",
			3501: "M_ST_TB_1,,10,,2,,,,",
			4009: "M_ME_TF_1,,20.7,,2,,,,",
			6002: "C_RC_NA_1,,,,,3501,,,feedback",
			6003: "C_DC_NA_1,,,,,3003,yes,,feedback select",
			6101: "C_SE_NC_1,,,,,4009,,,feedback",
			7003: "M_IT_TB_1,,5120744,,2,,,,type",
		})
		if got := cells(points, 4008); !strings.HasSuffix(got, ",2,,,cyclic,") {
			b.Error(got)
		}
	})
}

func merge(t *testing.T, p *Project, csv string) {
	table, err := pointlist.Read([]byte(csv), "")
	must(t, err)
	list, err := table.Parse(p.Settings().ListOptions())
	must(t, err)
	must(t, p.Merge(list))
}

func TestAMergeFillsInWhatNobodyTyped(t *testing.T) {
	p := importedConversation(t)
	merge(t, p, "ioa,type,name,scale\n6001,46,Control,\n4002,36,Current,4\n")
	_, err := p.TakeLesson(lessonOf(t, p))
	must(t, err)
	expectCells(t, p.Points(), map[asdu.IOA]string{
		6001: "C_DC_NA_1,Control,,,,3001,yes,,feedback select",
		4002: "M_ME_TF_1,Current,1,,,,,,",
	})
}

func TestAMergeNeverOverwritesWhatAPersonTyped(t *testing.T) {
	p := importedConversation(t)
	merge(t, p, "ioa,type,name,value,feedback,select\n6001,46,Control,,3009,no\n4002,13,,7,,\n3001,3,,,,\n")
	merged, err := p.TakeLesson(lessonOf(t, p))
	must(t, err)
	expectCells(t, p.Points(), map[asdu.IOA]string{
		6001: "C_DC_NA_1,Control,,,,3009,,,",
		4002: "M_ME_NC_1,,7,,,,,,",
		3001: "M_DP_NA_1,,2,,,,,,",
	})
	if len(merged.Kept) != 2 {
		t.Error(merged.Kept)
	}
}

func TestACorrectionOutlastsTheNextLessonAndAReopening(t *testing.T) {
	p := importedConversation(t)
	_, err := p.TakeLesson(lessonOf(t, p))
	must(t, err)
	control, _ := p.List().Find(point.KeyOf(1, 6001, asdu.DoubleCommand))
	control.Select = false
	must(t, p.Edit([]point.Key{control.Key()}, control))

	again, err := View(p.Path())
	must(t, err)
	defer func() { must(t, again.Close()) }()
	expectCells(t, again.PreviewLesson(lessonOf(t, again)).Points, map[asdu.IOA]string{
		6001: "C_DC_NA_1,,,,,3001,,,feedback",
		1003: "M_SP_NA_1,,0,IV,,,,,type",
	})
}

// visit records a session of our slave, which the demo's control centre interrogates.
func visit(t *testing.T, p *Project, during func(*Live)) Visit {
	live := connect(t, p, Hooks{})
	during(live)
	time.Sleep(2 * time.Second)
	must(t, live.Close())
	sessions, err := p.Sessions()
	must(t, err)
	return p.Visit(sessions[len(sessions)-1])
}

func differences(t *testing.T, before, after Visit, o CompareOptions) string {
	c, err := Compare(t.Context(), before, after, o)
	must(t, err)
	var lines []string
	for _, d := range c.Differences {
		lines = append(lines, fmt.Sprintf("%s %d: %.24s > %.24s", d.Change, d.IOA, d.Before, d.After))
	}
	return strings.Join(lines, "\n")
}

func TestTwoVisitsToOneStationShowNothing(t *testing.T) {
	for _, protocol := range []func(*Settings){nil, over104} {
		atBench(t, protocol, func(b *bench) {
			b.run(assets.DemoSequence)
			must(b, b.live.Close())
			before := b.project.Visit(lastSession(b, b.project).Info)
			time.Sleep(time.Second) // or the reply to the last poll of one visit would fall into the next
			after := visit(b.T, b.project, func(*Live) {})
			expectText(b.T, differences(b.T, before, after, CompareOptions{}), "")
			expectText(b.T, differences(b.T, after, before, CompareOptions{}), "")
		})
	}
}

func TestEachPlantedChangeShowsOnce(t *testing.T) {
	trip := point.KeyOf(1, 1001, asdu.SinglePoint)
	target := point.KeyOf(1, 4009, asdu.Float)
	edit := func(old []point.Key, added ...point.Point) func(*Project) error {
		return func(p *Project) error { return p.Edit(old, added...) }
	}
	set := func(k point.Key, state slave.State) func(*Live) error {
		return func(l *Live) error { return l.Set(k, state) }
	}
	tolerance := CompareOptions{Tolerance: new(5.0)}

	for _, c := range []struct {
		ahead   func(*Project) error
		during  func(*Live) error
		options CompareOptions
		want    string
	}{
		{ahead: edit([]point.Key{trip}), want: "missing 1001: M_SP_NA_1, NORMAL > "},
		{ahead: edit(nil, point.Point{IOA: 77, Type: 30}), want: "new 77:  > M_SP_NA_1, OFF"},
		{ahead: edit([]point.Key{trip}, point.Point{IOA: 1001, Type: 31}), want: "type 1001: M_SP_NA_1 > M_DP_NA_1"},
		{during: set(trip, slave.State{Value: 1}), want: "value 1001: NORMAL > TRIP"},
		{during: set(trip, slave.State{Quality: element.Blocked}), want: "quality 1001: good > blocked"},
		{during: set(target, slave.State{Value: 99}), want: ""},
		{during: set(target, slave.State{Value: 99}), options: tolerance, want: "value 4009: 20.5 kV > 99 kV"},
		{during: set(target, slave.State{Value: 25}), options: tolerance, want: ""},
		{during: func(l *Live) error { return l.Emit([]byte{1, 1, 3, 1, 0xE9}) }, want: "finding 0:  > "},
		{ahead: func(p *Project) error {
			s := p.Settings()
			s.Balanced = true
			return p.SetSettings(s)
		}, want: "profile 0: IEC 101, unbalanced > IEC 101, balanced"},
	} {
		inDemo(t, asSlave, func(t *testing.T, p *Project) {
			before := visit(t, p, func(*Live) {})
			if c.ahead != nil {
				must(t, c.ahead(p))
			}
			after := visit(t, p, func(l *Live) {
				if c.during != nil {
					must(t, c.during(l))
				}
			})
			got := differences(t, before, after, c.options)
			if !strings.HasPrefix(got, c.want) || strings.Contains(got, "\n") || c.want == "" && got != "" {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestNothingIsMissingWhereTheInterrogationWasCutOff(t *testing.T) {
	inDemo(t, nil, func(t *testing.T, p *Project) {
		before := visit(t, p, func(*Live) {})
		live, err := p.Connect(Hooks{})
		must(t, err)
		for !live.Row(0).Seen {
			time.Sleep(time.Millisecond)
		}
		must(t, live.Close())

		c, err := Compare(t.Context(), before, p.Visit(lastSession(t, p).Info), CompareOptions{})
		must(t, err)
		if len(c.Differences) > 0 || len(c.Notes) != 1 || !strings.Contains(c.Notes[0], "no complete interrogation") {
			t.Errorf("%+v", c)
		}
	})
}

// event is one that a session holds.
type event struct {
	words        string
	tag, arrival time.Time
}

func eventsOf(t testing.TB, s *Session) (events []event, commands int) {
	for i := range s.End() {
		e := s.Entry(i)
		if e.Fresh() && e.ASDU.Type.IsCommand() {
			commands++
		}
		if !e.Fresh() || !e.ASDU.IsEvent() {
			continue
		}
		for _, o := range e.ASDU.Objects {
			tag, _ := o.Time.Instant(time.Local, e.Time)
			events = append(events, event{words: fmt.Sprint(e.ASDU.Type, e.ASDU.Cause, o.IOA, o.Value, o.Elapsed), tag: tag, arrival: e.Time})
		}
	}
	return events, commands
}

// replayed records a switching and a fault, and plays that a day later to the demo's control centre.
func replayed(t *testing.T, pace Pace, change func(*Settings), test func(t *testing.T, recorded, played []event)) {
	atBench(t, nil, func(b *bench) {
		p := b.project
		b.run(closeFeeder2 + "wait 20s")
		must(b, p.SimulateFault())
		time.Sleep(2 * time.Second)
		must(b, b.live.Close())
		original := lastSession(b, p)
		time.Sleep(24 * time.Hour)

		recording, err := p.ReadRecording(b.Context(), original.Info, nil)
		must(b, err)
		s := recording.ApplyTo(p.Settings())
		change(&s)
		must(b, p.SetSettings(s))
		live, err := p.Connect(Hooks{Twin: recording.Points})
		must(b, err)
		if row, _ := live.Find(feeder2Breaker); row.Text() != "OPEN" {
			b.Errorf("it begins as %s", row.Text())
		}
		must(b, recording.Play(b.Context(), live, pace, func(int, int) {}))
		time.Sleep(time.Second)
		must(b, live.Close())

		recorded, _ := eventsOf(b, original)
		played, commands := eventsOf(b, lastSession(b, p))
		if commands > 0 || len(recorded) != 6 || !slices.EqualFunc(recorded, played, func(a, b event) bool { return a.words == b.words }) {
			b.Fatalf("%d commands\n%v\n%v", commands, recorded, played)
		}
		test(b.T, recorded, played)
	})
}

func TestAReplayKeepsOrderRhythmAndTags(t *testing.T) {
	for _, speed := range []float64{0.5, 1, 4} {
		replayed(t, Pace{Speed: speed}, over104, func(t *testing.T, recorded, played []event) {
			for i, e := range played {
				want := float64(recorded[i].arrival.Sub(recorded[0].arrival)) / speed
				got := e.arrival.Sub(played[0].arrival)
				if !e.tag.Equal(recorded[i].tag) || (got-time.Duration(want)).Abs() > 20*time.Millisecond {
					t.Errorf("event %d after %s: %+v, was %+v", i, got, e, recorded[i])
				}
			}
		})
	}
}

func TestTagsThatAreMovedToNowKeepTheirIntervals(t *testing.T) {
	replayed(t, Pace{Speed: 1, Now: true}, asSlave, func(t *testing.T, recorded, played []event) {
		for i, e := range played {
			age := e.arrival.Sub(e.tag)
			drift := e.tag.Sub(played[0].tag) - recorded[i].tag.Sub(recorded[0].tag)
			if age < 0 || age > time.Second || drift.Abs() > time.Millisecond {
				t.Errorf("event %d is %s old, and drifted by %s", i, age, drift)
			}
		}
	})
}

func TestAFastReplayLosesNothingToASmallBuffer(t *testing.T) {
	replayed(t, Pace{Speed: 1e6}, func(s *Settings) { s.Buffer = 2 }, func(t *testing.T, _, played []event) {
		if span := played[len(played)-1].arrival.Sub(played[0].arrival); span > 2*time.Second {
			t.Error(span)
		}
	})
}
