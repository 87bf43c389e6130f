package gateway

import (
	"context"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/project/internal/line/live"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic"
)

func spanText(d time.Duration) string {
	return settings.SpanText(d.Round(100 * time.Millisecond))
}

// cutUpper first stops the data transfer on a network, which acknowledges all that has come.
func (s *stand) cutUpper() (mend func()) {
	const longestLoss = 15 * time.Second // until a serial link has used up its repeats
	isDown := func() bool { return !isUp(s.Upper) }
	if s.Upper.SetStarted(false) == nil {
		s.await(s.setup.Within, func() bool { return s.Upper.Status().Paused() })
	} else {
		s.Upper.Settle()
	}

	live.Control{Live: s.Upper}.SetCut(true)
	s.await(longestLoss, isDown)
	return func() {
		live.Control{Live: s.Upper}.SetCut(false)
		_ = s.Upper.SetStarted(true) // a serial line has none to start
	}
}

func (s *stand) testUpperLoss() (check.Verdict, message.Text) {
	const mostRows, events = 5, 10
	rows := s.eventRows(mostRows)
	if len(rows) == 0 {
		return check.Skip, noEventRows
	}

	cut := time.Now()
	mend := s.cutUpper()
	b := s.sendBurst(rows, events)
	s.pause(s.setup.Within)
	mend()

	mended := time.Now()
	if !s.await(max(s.setup.LossWithin, s.linkPatience()), func() bool { return isUp(s.Upper) }) {
		return check.Fail, message.New("The upper link was down for %s, and did not come back within %s.", spanText(mended.Sub(cut)), spanText(time.Since(mended)))
	}

	outage := message.New("The upper link was down for %s.", spanText(time.Since(cut)))
	s.awaitFetched() // some gateways leave the events in the station meanwhile

	// On a balanced link, the gateway's own direction may come up much later than ours.
	early := len(b.arrived())
	s.await(s.linkPatience(), func() bool { return len(b.arrived()) > early || early >= len(b.events) })
	if fault := b.fault(b.awaitAll()); fault != "" {
		return check.Fail, message.Join(" ", outage, fault)
	}
	return check.Pass, message.New("%s All %d events of that time came afterwards, in their order.", outage, len(b.events))
}

func isMarked(_ *row, r *traffic.Reading) bool { return r.Object.Quality&notGood != 0 }

// awaitRows waits until all rows are as wanted, and returns those that are not. It interrogates now and then, for a gateway that does not tell by itself.
func (s *stand) awaitRows(rows []*row, wanted func(*row, *traffic.Reading) bool, orElse func() bool) []*row {
	ctx, cancel := context.WithTimeout(s.ctx, s.setup.LossWithin)
	defer cancel()
	isDone := func() bool { return orElse() || len(s.lacking(rows, wanted)) == 0 }
	isOver := func() bool { return ctx.Err() != nil || isDone() }

	interval := min(s.setup.Within, s.setup.LossWithin/4)
	for !s.await(interval, isOver) && s.halt == nil {
		if isUp(s.Upper) {
			s.interrogate(ctx)
		} else {
			_ = s.Upper.SetStarted(true) // so that our pause between calls is not charged to the gateway; a serial line has none
		}
	}
	return s.lacking(rows, wanted)
}

func (s *stand) testFieldLoss() (check.Verdict, message.Text) {
	s.interrogate(s.ctx)
	rows := keep(s.lastingRows(), func(r *row) bool {
		known, _ := s.watch.state(r.target())
		comesAgain := r.Field.InInterrogation() || !r.Field.Type.Permits(asdu.Spontaneous) // a fault location does not
		return comesAgain && canBeInvalid(r.Upper.Type) && r.keepsQuality && s.isPresent(r, &known.latest)
	})
	if len(rows) == 0 {
		return check.Skip, "No sound row has a good value that could be marked."
	}

	cut := s.watch.mark()
	live.Control{Live: s.Field}.SetCut(true)
	hasClosed := func() bool { return !isUp(s.Upper) }
	unmarked := s.awaitRows(rows, isMarked, hasClosed)
	isTold := len(unmarked) == 0 || hasClosed()
	marking := s.markingText(rows, unmarked, cut)
	if len(unmarked) == 0 {
		s.interrogate(s.ctx)
		unmarked = s.lacking(rows, isMarked)
	}
	if isTold && len(unmarked) > 0 && !hasClosed() {
		isTold = false
		marking = message.New("%s But an interrogation then gave %d of them as good: %s.", marking, len(unmarked), s.placesText(unmarked))
	}

	// Some points change meanwhile, so that old values will not do for a recovery.
	const mostMoved = 8
	moved := spread(rows, mostMoved)
	for _, r := range moved {
		s.send(r.Field, s.plan(r).first())
	}
	defer s.bringTo(moved, stimuli.rest)

	mended := time.Now()
	live.Control{Live: s.Field}.SetCut(false)
	if !isTold {
		return check.Fail, marking
	}
	recovery, hasRecovered := s.awaitRecovery(rows, mended)
	if !hasRecovered {
		return check.Fail, message.Join(" ", marking, recovery)
	}
	return check.Pass, message.Join(" ", marking, recovery)
}

func (s *stand) markingText(rows, unmarked []*row, cut mark) message.Text {
	switch {
	case len(unmarked) > 0 && !isUp(s.Upper):
		return message.New("The station fell silent, and after %s the gateway gave up the upper link.", spanText(time.Since(cut.at)))
	case len(unmarked) > 0:
		return message.New("The station was silent for %s, and %d of %d values still showed as good: %s.", spanText(time.Since(cut.at)), len(unmarked), len(rows), s.placesText(unmarked))
	}

	var flags element.Quality
	var last *arrival
	for _, r := range rows {
		marks := keep(s.watch.at(r.target(), cut), func(one *arrival) bool { return isMarked(r, &one.Reading) })
		for _, one := range marks {
			flags |= one.Object.Quality
		}
		if len(marks) > 0 && (last == nil || marks[0].position > last.position) {
			last = marks[0]
		}
	}

	text := message.New("The station fell silent, and after %s all %d values were marked: %s.", spanText(last.Arrival.Sub(cut.at)), len(rows), flags)
	if last.Cause.IsInterrogated() {
		return message.Join(" ", text, "An interrogation showed that before any event did.")
	}
	return text
}

// awaitRecovery takes no value from before the link was back, since a gateway that closed it has marked none.
func (s *stand) awaitRecovery(rows []*row, mended time.Time) (text message.Text, hasRecovered bool) {
	isBack := func(r *row, reading *traffic.Reading) bool {
		return reading.Arrival.After(mended) && s.isPresent(r, reading)
	}
	stale := s.awaitRows(rows, isBack, func() bool { return false })
	if len(stale) > 0 && !isUp(s.Upper) {
		return message.New("The station answered again, and after %s the upper link was still down.", spanText(time.Since(mended))), false
	}
	if len(stale) > 0 {
		return message.New("The station answered again, and after %s, %d values were still marked or wrong: %s.", spanText(time.Since(mended)), len(stale), s.placesText(stale)), false
	}
	return message.New("They were good again %s after it answered.", spanText(time.Since(mended))), true
}
