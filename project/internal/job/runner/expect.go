package runner

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/job/sequence"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/image"
	"probe101/project/internal/traffic/session"
)

// hold is how long an event that may be old must stay the latest, before it is taken for the present state.
const hold = 2 * time.Second

func (r *Runner) expect(line *sequence.Line) outcome {
	if r.cfg.Program.Role == settings.Slave {
		return r.expectCommand(&line.Wanted, line.Span)
	}
	return r.expectValue(&line.Wanted, line.Span)
}

// await returns once done says so, the time is up, or the run must end.
func (r *Runner) await(within time.Duration, done func() bool) {
	limit := time.After(within)
	for !done() {
		select {
		case <-r.watch.news:
		case <-time.After(lookInterval):
		case <-r.guard.ctx.Done():
			return
		case <-limit:
			done()
			return
		}
	}
}

// expectation is the search for one value.
type expectation struct {
	*Runner
	wanted *sequence.Wanted

	met *traffic.Reading
	// passedOver is the latest reading that had the value, and is no evidence that the point has it now.
	passedOver *traffic.Reading
}

func (r *Runner) expectValue(w *sequence.Wanted, within time.Duration) outcome {
	x := &expectation{Runner: r, wanted: w}
	r.watch.lookFor(x.hasValue)
	defer r.watch.lookFor(nil)

	r.await(within, x.look)
	if held, isHeld := x.candidate(); x.met == nil && isHeld { // it came in time, so it gets its hold
		r.await(time.Until(held.Arrival.Add(hold)), x.look)
	}

	if h := r.guard.halted(); h != nil {
		return h.outcome()
	}
	if x.met != nil {
		return passed(message.JoinFilled(". ", message.New("It is %s", r.stateText(*x.met)), ageText(*x.met)), x.met.Frame+1)
	}
	return x.unmet(within)
}

func (x *expectation) hasValue(reading *traffic.Reading) bool {
	return x.wanted.Concerns(reading.CA, reading.Object.IOA, reading.Type) && x.wanted.IsMetBy(reading.Type, reading.Object)
}

// look reports whether the expectation is met: by a value of now, however short, or by one that has stayed.
func (x *expectation) look() bool {
	for _, reading := range x.watch.take() {
		if reading.Standing == traffic.Current && !reading.IsCopy && x.met == nil {
			x.met = &reading
		}
		x.passedOver = &reading
	}

	latest, isCandidate := x.candidate()
	hasStayed := time.Since(latest.Arrival) >= hold && !session.IsDraining(x.live.Session)
	if x.met == nil && isCandidate && (latest.Standing == traffic.Current || hasStayed) {
		x.met = &latest
	}
	return x.met != nil
}

// candidate returns the point's latest value, if that is of this run and is the wanted one.
func (x *expectation) candidate() (traffic.Reading, bool) {
	row, found := x.latest(x.wanted)
	reading := image.Latest(row)
	isPassing := reading.Type.IsProtection() || row.Point.IsPassing() // such an event has no lasting state
	isBygone := isPassing && reading.Standing != traffic.Current
	if !found || row.Old() || isBygone || image.IsContradicted(row) {
		return reading, false
	}
	return reading, x.hasValue(&reading)
}

// latest returns the point's row, if that has had a value in this run.
func (r *Runner) latest(w *sequence.Wanted) (image.Row, bool) {
	types := []asdu.Type{w.Point.Type}
	if w.Point.Type == 0 {
		types = asdu.Types()
	}

	var latest image.Row
	for _, t := range types {
		row, found := r.live.Find(point.KeyOf(w.Point.CA, w.Point.IOA, t))
		if found && row.Seen && t.IsMonitor() && row.Frame >= max(r.firstFrame, latest.Frame) {
			latest = row
		}
	}
	return latest, latest.Seen
}

// unmet says no only on a sound value of this run.
func (x *expectation) unmet(within time.Duration) outcome {
	after := settings.SpanText(within)
	row, found := x.latest(x.wanted)
	latest := image.Latest(row)

	switch {
	case found && row.Old():
		return cannotTell(message.New("After %s its value is %s. It was %s", after, row.OldMessage(), row.ValueMessage()), row.Frame+1)
	case found && x.hasValue(&latest):
		return cannotTell(x.doubtText(latest), row.Frame+1)
	case x.passedOver != nil && (!found || x.passedOver.Standing == traffic.Delayed):
		return cannotTell(x.doubtText(*x.passedOver), x.passedOver.Frame+1)
	case !found:
		return cannotTell(message.New("After %s no value has come in this run: interrogate or read it first", after))
	}

	o := failed(message.New("After %s it is %s; expected %s", after, x.stateText(latest), x.wanted), row.Frame+1)
	if x.passedOver != nil {
		o.evidence = message.New("%s. %s", o.evidence, x.doubtText(*x.passedOver))
	}
	return o
}

// doubtText says why a reading of the wanted value does not count.
func (r *Runner) doubtText(reading traffic.Reading) message.Text {
	state := r.stateText(reading)
	switch {
	case reading.Standing == traffic.Tested:
		return message.New("%s came, but with the test bit, so it is not from the plant", state)
	case reading.Standing == traffic.Rejected:
		return message.New("%s came, but in a frame for which the connection was closed", state)
	case reading.Standing == traffic.Controlling:
		return message.New("%s came, but from us, and not from the station", state)
	case reading.IsCopy:
		return message.New("%s came, but as the copy of an earlier event", state)
	case reading.Age != 0 && !r.live.Points().Describe(reading.CA, reading.Object.IOA, reading.Type).InInterrogation():
		return message.New("%s came, but its time tag was %s old, and such a signal has no lasting state. Check the station's clock and time zone", state, reading.Age.Round(time.Second).String())
	case reading.Age != 0:
		return message.New("%s came, but its time tag was %s old. Interrogate again, or check the station's clock and time zone", state, reading.Age.Round(time.Second).String())
	}
	return message.New("%s came, but as the link began, so it may be from the station's buffer. Interrogate again", state)
}

func ageText(reading traffic.Reading) message.Text {
	if reading.Age == 0 {
		return ""
	}
	return message.New("Its time tag was %s old, and no later value came", reading.Age.Round(time.Second).String())
}

func (r *Runner) stateText(reading traffic.Reading) message.Text {
	p := r.live.Points().Describe(reading.CA, reading.Object.IOA, reading.Type)
	return message.New("%s, %s", image.Reading{Point: p, Object: reading.Object}.ValueMessage(), reading.Object.Quality)
}
