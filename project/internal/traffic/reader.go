package traffic

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/element"
	"probe101/engine/point"
	"probe101/engine/trace"
)

// Config says what a Reader knows of the line.
type Config struct {
	// Station is the direction of the station's frames. It is unknown in a log, which may have been taken at either end.
	Station   trace.Direction
	ReverseCA asdu.CA // 0 is no reverse direction
	Global    asdu.CA
	CharTime  time.Duration
	Zone      func(asdu.CA) *time.Location
	// Bounded drops the oldest exchanges once there are many.
	Bounded bool
}

// Reader turns analysed frames into readings, and keeps the exchanges. It is not safe for concurrent use.
type Reader struct {
	cfg      Config
	points   *point.List
	readings []Reading

	starts    starts
	copies    copies
	exchanges []*Exchange // by ID
	asking    []*Exchange // the station interrogations that are being answered
	drives    []*drive
	states    map[point.Key]lastState // of each single and double point
	missed    *time.Time              // when frames last passed that the file lacks
}

// NewReader returns one that has seen nothing.
func NewReader(cfg Config, points *point.List) *Reader {
	return &Reader{cfg: cfg, points: points, starts: newStarts(cfg.CharTime), states: map[point.Key]lastState{}}
}

// SetPoints changes the list by which commands find their feedback.
func (r *Reader) SetPoints(points *point.List) { r.points = points }

// See returns the readings of an entry that the analyzer has just seen. They are valid until the next call.
func (r *Reader) See(e *trace.Entry) []Reading {
	r.starts.see(e)
	r.copies.see(e)
	if change, _ := e.Change(); change == trace.Gap || change == trace.Resumed || e.Has(trace.Cut|trace.AfterGap) {
		r.missed = new(e.Time)
	}
	if e.StartsLink() || e.Sound() && e.ASDU.Type == asdu.EndOfInit {
		for _, d := range r.drives {
			d.isInterrupted = true
		}
	}
	if !e.Sound() || !e.ASDU.HasValues() {
		return nil
	}

	a := e.ASDU
	reading := Reading{
		CA:              a.CA,
		Type:            a.Type,
		Cause:           a.Cause,
		Arrival:         e.Time,
		Frame:           e.Index,
		Connection:      e.Connection,
		Announced:       e.Announced,
		Standing:        r.standingOf(e),
		IsEvent:         a.IsEvent(),
		InInterrogation: r.isAsking(e),
		IsReverse:       r.isReverse(a.CA),
	}

	_, reading.WireCause = a.OnWire()
	r.readings = r.readings[:0]
	for i := range a.Objects {
		reading.Object = a.Objects[i]
		r.readings = append(r.readings, reading)
		if reading.Counts() {
			r.weigh(e, &r.readings[i])
		}
	}
	return r.readings
}

// signsOfGap are the findings that a log also raises where it lacks frames.
var signsOfGap = []string{"repeat-differs", "fcb-toggled-early", "fcb-not-toggled", "send-number-wrong", "receive-number-wrong"}

// IsSignOfGap reports a finding that may be the fault of a log, and not of a device.
func IsSignOfGap(f diagnose.Finding) bool { return slices.Contains(signsOfGap, f.Code) }

// SeeFindings takes those of an entry, before See.
func (r *Reader) SeeFindings(e *trace.Entry, findings []diagnose.Finding) {
	if slices.ContainsFunc(findings, IsSignOfGap) {
		r.missed = new(e.Time)
	}
}

func (r *Reader) isReverse(ca asdu.CA) bool { return r.cfg.ReverseCA != 0 && ca == r.cfg.ReverseCA }

func (r *Reader) standingOf(e *trace.Entry) Standing {
	switch {
	case e.Has(trace.Rejected):
		return Rejected
	case e.ASDU.Test:
		return Tested
	case r.cfg.Station != trace.Unknown && e.Direction != r.cfg.Station && !r.isReverse(e.ASDU.CA):
		return Controlling
	}
	return Current
}

// weigh settles how old an event is, whether it has come before, and which command it may follow from.
func (r *Reader) weigh(e *trace.Entry, reading *Reading) {
	if reading.IsEvent {
		r.date(e, reading)
		reading.IsCopy = r.copies.hasComeBefore(e, reading)
	}
	if len(r.drives) > 0 && !reading.IsCopy {
		r.attribute(reading)
	}
	if isSwitch(reading.Type) && len(r.states) < mostStates {
		r.states[reading.Key()] = lastState{value: reading.Object.Value, frame: reading.Frame, cause: reading.Cause}
	}
}

// date tells an event of now from one that may have lain in a buffer.
func (r *Reader) date(e *trace.Entry, reading *Reading) {
	const longestWay = 5 * time.Second // from the plant to us, with two clocks that are not quite alike

	age, isDated := r.ageOf(reading)
	isEarly := r.starts.isEarly(e)
	switch {
	case !isDated && isEarly:
		reading.Standing = Delayed
	case !isDated:
	case age <= longestWay && age >= -longestWay:
		r.starts.drained(e)
	case age < 0: // a clock that is ahead hides how long it has waited
		if isEarly {
			reading.Standing = Delayed
		}
	case isEarly:
		reading.Standing = Buffered
		reading.Age = age
	default:
		reading.Standing = Delayed
		reading.Age = age
	}
}

func (r *Reader) ageOf(reading *Reading) (age time.Duration, isDated bool) {
	tag := reading.Object.Time
	if !HasValidTag(tag) || !trace.IsDated(reading.Arrival) {
		return 0, false
	}

	at, possible := tag.InstantAfter(reading.Announced, r.cfg.Zone(reading.CA), reading.Arrival)
	return reading.Arrival.Sub(at), possible
}

// HasValidTag reports a time tag that is possible, and not marked invalid.
func HasValidTag(tag element.Time) bool {
	return !tag.IsZero() && tag.Possible() && tag.Flags()&element.TimeInvalid == 0
}
