package gateway

import (
	"context"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/job/runner"
	"probe101/project/internal/line/live"
	"probe101/project/internal/settings"
	"probe101/project/pointlist"
)

const (
	// lookInterval is how often a wait looks at the lines.
	lookInterval = 50 * time.Millisecond
	// tagAge dates the station's events back, so that a tag from the gateway's own clock cannot be taken for one.
	tagAge = 7*time.Minute + 13*time.Second
	// longestLateness is how many times its allowed time we wait for something late, so that it is not taken for another's.
	longestLateness = 3
)

// row is one of the map, with what the test has found of it.
type row struct {
	pointlist.Mapping
	index int

	// follows says that its value arrives rightly, and nowhere else.
	follows                            bool
	keepsQuality, keepsType, keepsTime bool
	eventType                          asdu.Type // in which its changes arrive, if they do so as events
}

func (r *row) target() point.Key { return r.Upper.Key() }

// isToBeLearnt reports a point of the station's whose target is not known.
func (r *row) isToBeLearnt() bool { return r.Upper.Type == 0 }

// halt is why a test ends before its time.
type halt struct {
	ending runner.Ending
	why    message.Text
}

// stand is both sides of the gateway: it moves the station's points, and waits for what follows.
// Once it has halted, it sends nothing and no wait lasts.
type stand struct {
	*Lines
	ctx   context.Context
	rows  []*row
	watch *watch
	halt  *halt

	values  map[point.Key]float64 // of the station's points
	lastTag time.Time
	// restless are addresses that change by themselves.
	restless map[point.Key]bool
	// shared are the targets of each of the station's points.
	shared map[point.Key][]point.Key
	// disturbed are targets that also follow a point which is not theirs.
	disturbed map[point.Key]bool
	copies    copyHabit
	unfollow  []func()
}

func newStand(ctx context.Context, l *Lines) (*stand, error) {
	s := &stand{
		Lines:     l,
		ctx:       ctx,
		values:    map[point.Key]float64{},
		restless:  map[point.Key]bool{},
		shared:    map[point.Key][]point.Key{},
		disturbed: map[point.Key]bool{},
	}
	for i, m := range l.rows {
		r := &row{Mapping: m, index: i}
		r.Field, _ = l.Field.Points().Find(m.Field.Key()) // which has what the standard says of a relay's point
		r.Field.Scale = m.Field.Scale
		r.Field.Offset = m.Field.Offset
		s.rows = append(s.rows, r)
		s.shared[m.Field.Key()] = append(s.shared[m.Field.Key()], r.target())

		present, _ := l.Field.Find(m.Field.Key())
		s.values[m.Field.Key()] = present.Object.Value
	}

	s.watch = newWatch(s.rows)
	stopUpper, hasUpper := live.Control{Live: l.Upper}.Follow(s.watch.seeUpper)
	if !hasUpper {
		return nil, message.Errorf("another job is running on this connection: wait for its end")
	}
	stopField, _ := live.Control{Live: l.Field}.Follow(s.watch.seeField) // nobody else has that line
	s.unfollow = []func(){stopUpper, stopField}
	return s, nil
}

func (s *stand) close() {
	for _, stop := range s.unfollow {
		stop()
	}
}

func (s *stand) stop(ending runner.Ending, why message.Text) {
	if s.halt == nil {
		s.halt = &halt{ending: ending, why: why}
	}
}

// hasHalted looks at the lines now.
func (s *stand) hasHalted() bool {
	status := s.Upper.Status()
	switch {
	case s.ctx.Err() != nil:
		s.stop(runner.Stopped, "The test was stopped by the operator.")
	case status.Links == 0:
		s.stop(runner.NoLink, "The connection was closed.")
	case status.Store != nil && !status.Waived:
		s.stop(runner.Stopped, "The project cannot be written.")
	}
	return s.halt != nil
}

// await reports whether done has said yes within the time.
func (s *stand) await(limit time.Duration, done func() bool) bool {
	end := time.NewTimer(limit)
	defer end.Stop()
	look := time.NewTicker(lookInterval)
	defer look.Stop()

	for s.halt == nil && !done() {
		select {
		case <-s.watch.news:
		case <-look.C:
			s.hasHalted()
		case <-end.C:
			return done()
		}
	}
	return s.halt == nil
}

func (s *stand) pause(span time.Duration) { s.await(span, func() bool { return false }) }

// interruptions counts the lost links of both lines, and the pauses of this computer.
func (s *stand) interruptions() (count int) {
	for _, status := range []live.Status{s.Upper.Status(), s.Field.Status()} {
		count += status.Pauses
		for _, st := range status.Stations {
			count += st.Losses
		}
	}
	return count
}

// mostTries is how often something is done anew because a link was lost, or this computer stood still.
const mostTries = 3

const stoodStill message.Text = "This computer stood still meanwhile, so this shows nothing of the gateway."

func (s *stand) pauses() int { return s.Upper.Status().Pauses }

// linkPatience is how long a gateway may take to call, or to answer a call.
func (s *stand) linkPatience() time.Duration {
	return max(5*time.Second, min(30*time.Second, s.setup.LossWithin))
}

func isUp(l *live.Live) bool { return l.Status().LinksUp > 0 }

// awaitLinks halts unless both are up, or soon come up.
func (s *stand) awaitLinks() bool {
	if s.hasHalted() {
		return false
	}
	if s.await(s.linkPatience(), func() bool { return isUp(s.Upper) && isUp(s.Field) }) {
		return true
	}

	if !isUp(s.Upper) {
		s.stop(runner.NoLink, message.New("The upper line has no link. %s", s.upperTrouble()))
	}
	s.stop(runner.NoLink, message.JoinFilled(" ",
		message.New("The gateway has not called the station on %s within %s. Check the field line's port, protocol and link address, and that the gateway polls it.",
			s.below.Port, settings.SpanText(s.linkPatience())),
		s.Field.Hint().Message))
	return false
}

// awaitHeldBack waits out what a lost link or a pause has held back, which would be taken for the answer to the next stimulus.
func (s *stand) awaitHeldBack() (linksAreUp bool) {
	if !s.awaitLinks() {
		return false
	}
	s.pause(longestLateness * s.setup.Within)
	return true
}

func (s *stand) upperTrouble() message.Text {
	if err := s.Upper.Status().Port; err != nil {
		return message.New("%s.", message.Capital(message.OfError(err)))
	}
	return adviceOn(s.above, s.Upper)
}

// send gives the station's point a state, and returns the time tag that goes with it.
func (s *stand) send(p point.Point, st stimulus) time.Time {
	tag := time.Now().Add(-tagAge).Truncate(time.Millisecond)
	if !tag.After(s.lastTag) {
		tag = s.lastTag.Add(time.Millisecond)
	}
	s.lastTag = tag

	o := asdu.Object{IOA: p.IOA, Value: st.value, Time: element.NewTime(tag.In(s.below.ZoneOf(p.CA)))}
	if st.isInvalid {
		o.Quality = element.Invalid
	}
	cause := asdu.Spontaneous
	if !p.Type.Permits(cause) { // a relay's measurands are only ever polled
		cause = asdu.Cyclic
	}

	s.values[p.Key()] = st.value
	_ = live.Control{Live: s.Field}.Replay(asdu.New(p.Type, cause, p.CA, o)) // a line that has closed halts the test
	return tag
}

// awaitFetched waits while the gateway takes the station's events.
func (s *stand) awaitFetched() {
	isFetched := func() bool { return !live.Control{Live: s.Field}.Replayed().Waiting }
	for !s.await(s.setup.Within, isFetched) && s.halt == nil {
		if last, _, _ := s.watch.fieldState(); time.Since(last) >= s.setup.Within {
			return
		}
	}
}

// stations are the common addresses of the upper line.
func (s *stand) stations() []asdu.CA {
	var all []asdu.CA
	for _, r := range s.rows {
		if !slices.Contains(all, r.Upper.CA) {
			all = append(all, r.Upper.CA)
		}
	}
	return all
}

// interrogate returns the report of the first that fails, or else of the last.
func (s *stand) interrogate(ctx context.Context) (report master.Report) {
	for _, ca := range s.stations() {
		last := s.Upper.Start(s.Upper.StationOf(ca), master.Interrogation{}).Wait(ctx)
		if report.Outcome == master.Running || report.Outcome.Succeeded() {
			report = last
		}
	}
	return report
}

// readCounters asks for their frozen values, which changes nothing. It does not wait.
func (s *stand) readCounters(ca asdu.CA) {
	s.Upper.Start(s.Upper.StationOf(ca), master.Counters{})
}

// spread picks at most some rows, evenly from all.
func spread(rows []*row, most int) []*row {
	if len(rows) <= most {
		return rows
	}
	var picked []*row
	for i := range most {
		picked = append(picked, rows[i*len(rows)/most])
	}
	return picked
}
