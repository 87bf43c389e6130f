package project

import (
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/pointlist"
)

// Reading is one value of one point.
type Reading struct {
	Point   point.Point // with the type in which the value came
	Object  asdu.Object
	Cause   asdu.Cause
	Arrival time.Time
	Frame   int // index of its frame; -1 for the simulator's own values
	// Announced is the time that its station had last sent unasked, if it had.
	Announced element.Time
}

// ReadingOf returns object i of an entry that has just been analysed.
func ReadingOf(list *point.List, e *trace.Entry, i int) Reading {
	a, o := e.ASDU, e.ASDU.Objects[i]
	return Reading{
		Point:     list.Describe(a.CA, o.IOA, a.Type),
		Object:    o,
		Cause:     a.Cause,
		Arrival:   e.Time,
		Frame:     e.Index,
		Announced: e.Announced,
	}
}

// Text is the value as the technician knows it.
func (r Reading) Text() string {
	text := r.Point.Text(r.Object.Value) + r.Object.FieldsText()
	if r.Object.Transient {
		text += " (moving)"
	}
	return text
}

// DeviceTime is the time tag as sent, with its marks. A tag without date is
// completed from the station's announcement or the arrival time, and says so.
func (r Reading) DeviceTime(zone *time.Location) string {
	tag := r.Object.Time
	text := strings.Replace(tag.String(), "T", " ", 1)
	switch at, possible := tag.InstantAfter(r.Announced, zone, r.Arrival); {
	case tag.IsZero():
		return ""
	case !possible:
		text += " (impossible)"
	case tag.Size() == element.CP24 && trace.IsTimed(at):
		text = trace.FormatTime(at, trace.LogTime) + " (hour inferred)"
	}
	return strings.Join(append([]string{text}, tag.Flags().Mnemonics()...), " ")
}

// Row is a point of the list, or one that was seen without being listed, and its latest value.
type Row struct {
	Reading
	Listed     bool
	ListedType asdu.Type
	Seen       bool
	Changed    time.Time // when its value or quality last changed
	// OldSince is when the link to its station was lost, or that restarted. It is zero once the value has come again.
	OldSince time.Time
	tagged   time.Time // when its time tag arrived, which may be before its last value did
	// Before is the wire value of a counter's last reading, if HasBefore.
	Before    float64
	HasBefore bool
	// states holds, for each wire value 0 to 3, the frame plus 1 of the last
	// event that showed it with a sound time tag, or with none if the type has none.
	states [4]int
	moved  int // the same for the last event or counter reading that changed the value
}

// DeviceTime is that of the row's reading, whose tag may have come in an earlier frame than its value.
func (r Row) DeviceTime(zone *time.Location) string {
	r.Arrival = r.tagged
	return r.Reading.DeviceTime(zone)
}

// Remark says how the row differs from the point list.
func (r Row) Remark() string {
	switch {
	case !r.Listed:
		return "unlisted"
	case !r.Seen && r.Point.Type.InInterrogation():
		return "missing"
	}
	return ""
}

// image is the process image: listed points first, then the others as they came.
type image struct {
	rows     []*Row
	byKey    map[point.Key]*Row
	layout   int // counts changes of the set of rows
	lastMove Move
	losses   []loss
}

// Move is the latest change of a status point. Serial counts them.
type Move struct {
	Key    point.Key
	Serial int
}

func (m *image) relist(list *point.List) {
	old, oldByKey := m.rows, m.byKey
	m.rows, m.byKey = make([]*Row, 0, len(list.All())), make(map[point.Key]*Row, len(list.All()))
	m.layout++
	for _, p := range list.All() {
		row := oldByKey[p.Key()]
		if row == nil {
			row = &Row{}
		}
		row.Listed, row.ListedType = true, p.Type
		if row.Seen {
			p.Type = row.Point.Type
		}
		row.Point = p
		m.add(row)
	}
	for _, row := range old {
		if p := row.Point; row.Seen && row.Frame >= 0 && m.byKey[p.Key()] == nil {
			row.Listed, row.Point = false, point.Point{CA: p.CA, IOA: p.IOA, Type: p.Type}
			m.add(row)
		}
	}
}

func (m *image) add(row *Row) {
	m.rows, m.byKey[row.Point.Key()] = append(m.rows, row), row
}

func (m *image) update(list *point.List, e *trace.Entry, o *asdu.Object) {
	a, at, frame := e.ASDU, e.Time, e.Index
	key := point.KeyOf(a.CA, o.IOA, a.Type)
	row := m.byKey[key]
	if row == nil {
		if len(m.rows) >= 2*pointlist.MaxPoints { // wrong field sizes make addresses without end
			return
		}
		row = &Row{Reading: Reading{Point: list.Describe(a.CA, o.IOA, a.Type)}}
		m.add(row)
		m.layout++
	}
	old := row.Object
	differs := o.Value != old.Value || string(o.Data) != string(old.Data)
	if row.Seen && (differs || o.Quality != old.Quality) || a.IsEvent() {
		row.Changed = at
	}
	counter := key.Family == asdu.Counter
	if counter && row.Seen && (differs || o.Sequence != old.Sequence) {
		row.Before, row.HasBefore = old.Value, true
	}
	soundTag := isValid(o.Time) || o.Time.IsZero() && row.ListedType.TimeSize() == 0
	if a.IsEvent() && soundTag && o.Quality&element.Invalid == 0 && o.Value >= 0 && o.Value < 4 {
		row.states[int(o.Value)] = frame + 1
	}
	if differs && (a.IsEvent() || counter && row.Seen) {
		row.moved = frame + 1
	}
	if a.IsEvent() && !counter && !a.Type.IsMeasured() {
		m.lastMove = Move{key, m.lastMove.Serial + 1}
	}
	row.Seen, row.Point.Type, row.Object, row.Cause, row.Arrival, row.Frame = true, a.Type, *o, a.Cause, at, frame
	row.OldSince = time.Time{}
	if o.Time.IsZero() && !differs {
		row.Object.Time = old.Time // an interrogation does not undo when it last changed
		return
	}
	row.tagged = at
	row.Announced = e.Announced
}

// Layout is a number that changes when rows come or go.
func (s *Session) Layout() int { return locked(s, func() int { return s.image.layout }) }

// RowCount is the number of rows.
func (s *Session) RowCount() int { return locked(s, func() int { return len(s.image.rows) }) }

// Row returns row i, or the zero Row if it has gone.
func (s *Session) Row(i int) Row {
	s.mu.Lock()
	defer s.mu.Unlock()
	if i < 0 || i >= len(s.image.rows) {
		return Row{}
	}
	return *s.image.rows[i]
}

// Find returns the row of a point.
func (s *Session) Find(k point.Key) (Row, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if row := s.image.byKey[k]; row != nil {
		return *row, true
	}
	return Row{}, false
}

// LastMove returns the latest change of a status point.
func (s *Session) LastMove() Move { return locked(s, func() Move { return s.image.lastMove }) }

// Unlisted returns the points that were seen on the line but are not in the list.
func (s *Session) Unlisted() (points []point.Point) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, row := range s.image.rows {
		if p := row.Point; !row.Listed {
			if row.Object.Time.Size() == element.CP56 {
				p.Type = p.Type.WithFullTime()
			}
			points = append(points, p)
		}
	}
	return points
}
