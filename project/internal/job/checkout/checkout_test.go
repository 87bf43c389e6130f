package checkout

import (
	"testing"
	"time"

	"probe101/engine/element"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/image"
	"probe101/storage"
)

var (
	voltage = point.Point{CA: 1, IOA: 4001, Type: 13}
	control = point.Point{CA: 1, IOA: 6001, Type: 46, Feedback: 3001}
	noon    = time.Date(2026, 3, 14, 12, 0, 0, 0, time.UTC)
)

func openBook(t *testing.T, store *storage.Store) *Book {
	t.Helper()
	b, err := Open(store)
	fixture.Must(t, err)
	return b
}

func TestDecideRefusesToPassOnOldEvidence(t *testing.T) {
	b := openBook(t, fixture.Store(t))
	fixture.Refused(t, b.Decide(voltage, Passed, "", Evidence{Old: true}), "old value")
	fixture.Equal(t, b.Result(voltage).Verdict, Untested)
}

func TestAPointMayFailOnOldEvidence(t *testing.T) {
	b := openBook(t, fixture.Store(t))
	fixture.Must(t, b.Decide(voltage, Failed, "", Evidence{Old: true}))
	fixture.Equal(t, b.Result(voltage).Verdict, Failed)
}

func TestAVerdictIsInTheFile(t *testing.T) {
	store := fixture.Store(t)
	fixture.Must(t, openBook(t, store).Decide(voltage, Passed, "", Evidence{}))
	fixture.Equal(t, openBook(t, store).Result(voltage).Verdict, Passed)
}

func TestAVerdictThatWasNotStoredDoesNotCount(t *testing.T) {
	store := fixture.Store(t)
	b := openBook(t, store)
	fixture.Must(t, store.Close())
	fixture.Refused(t, b.Decide(voltage, Passed, "", Evidence{}), "cannot be written")
	fixture.Equal(t, b.Result(voltage).Verdict, Untested)
}

// shown is a running session with one row and one operation.
type shown struct {
	row      image.Row
	report   master.Report
	exchange traffic.Exchange
}

func (s shown) ExchangeOf(master.Report) (traffic.Exchange, bool) { return s.exchange, true }

func (s shown) Find(point.Key) (image.Row, bool)       { return s.row, true }
func (s shown) Feedback(point.Point) (image.Row, bool) { return s.row, true }
func (s shown) FrameAt(time.Time) int                  { return 0 }
func (s shown) AsOf() time.Time                        { return time.Time{} }

func (s shown) LastOperation(wanted func(master.Report) bool) (master.Report, bool) {
	return s.report, wanted(s.report)
}

func (s shown) proposal(p point.Point) Verdict {
	c := Criteria{Injected: new(100.0), Tolerance: 1, FeedbackLimit: time.Second}
	return Gather(s, 1, p, c).Proposal
}

func measured(value float64) shown {
	row := image.Row{Seen: true}
	row.Point = voltage
	row.Object.Value = value
	return shown{row: row}
}

func commanded(feedbackAfter time.Duration) shown {
	s := shown{report: master.Report{
		Station: master.Station{CA: control.CA},
		Type:    control.Type,
		IOA:     control.IOA,
		Outcome: master.Done,
		Value:   new(2.0),
		Started: noon,
	}}
	s.exchange.Report = s.report
	s.exchange.Feedback = &traffic.Reading{Arrival: noon.Add(feedbackAfter)}
	return s
}

func TestAFeedbackThatWasInTheStateAlreadyProvesNothing(t *testing.T) {
	s := commanded(0)
	s.exchange.Feedback = nil
	s.row.Seen = true
	s.row.Point.Type = 3

	s.row.Object.Value = 2
	fixture.Equal(t, s.proposal(control), Untested)
	s.row.Object.Value = 1
	fixture.Equal(t, s.proposal(control), Failed)
}

func TestAFeedbackFromTheBufferProvesNothing(t *testing.T) {
	s := commanded(time.Second)
	s.exchange.Feedback.Standing = traffic.Buffered
	fixture.Equal(t, s.proposal(control), Untested)
}

func TestAMeasurementPassesOnlyWithinTheTolerance(t *testing.T) {
	fixture.Equal(t, measured(101).proposal(voltage), Passed)
	fixture.Equal(t, measured(102).proposal(voltage), Failed)
}

func TestAnInvalidMeasurementFailsThoughItsValueIsRight(t *testing.T) {
	s := measured(100)
	s.row.Object.Quality = element.Invalid
	fixture.Equal(t, s.proposal(voltage), Failed)
}

func TestAnOldMeasurementProposesNothing(t *testing.T) {
	s := measured(100)
	s.row.OldSince = noon
	fixture.Equal(t, s.proposal(voltage), Untested)
}

func TestACommandPassesOnlyOnTimelyFeedback(t *testing.T) {
	fixture.Equal(t, commanded(time.Second).proposal(control), Passed)
	fixture.Equal(t, commanded(2*time.Second).proposal(control), Failed)
}

func TestACommandWithTheTestBitProvesNothing(t *testing.T) {
	s := commanded(time.Second)
	s.report.Test = true
	fixture.Equal(t, s.proposal(control), Untested)
}
