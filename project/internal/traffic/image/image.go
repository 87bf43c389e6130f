// Package image is the process image: each point's latest value, and whether that is old.
package image

import (
	"slices"
	"sync"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/traffic"
	"probe101/project/pointlist"
)

const (
	// maxRows is reached only where wrong field sizes make addresses without end.
	maxRows = 2 * pointlist.MaxPoints
	// keptLosses bounds what is remembered for trends.
	keptLosses = 10_000
	// Simulated stands for the frame of a value that is the simulator's own.
	Simulated = -1
)

// Image holds the listed points first, then the others as they came. It is safe for concurrent use.
type Image struct {
	mu       sync.Mutex
	list     *point.List
	rows     []*Row
	byKey    map[point.Key]*Row
	layout   int // counts changes of the set of rows
	lastMove Move
	losses   []Loss
}

// Move is the latest change of a status point. Serial counts them.
type Move struct {
	Key    point.Key
	Serial int
}

// Loss is a moment from which a station's values were old.
type Loss struct {
	CA    asdu.CA
	Since time.Time
}

// New returns the image of a list, without values.
func New(list *point.List) *Image {
	m := &Image{}
	m.SetList(list)
	return m
}

// SetList changes the list. Values that came over the line stay, listed or not.
func (m *Image) SetList(list *point.List) {
	m.mu.Lock()
	defer m.mu.Unlock()
	oldRows := m.rows
	oldByKey := m.byKey
	m.list = list
	m.rows = make([]*Row, 0, len(list.All()))
	m.byKey = make(map[point.Key]*Row, len(list.All()))
	m.layout++

	for _, p := range list.All() {
		m.addListed(p, oldByKey[p.Key()])
	}
	for _, row := range oldRows {
		p := row.Point
		if row.Seen && row.Frame != Simulated && m.byKey[p.Key()] == nil {
			row.Listed = false
			row.Point = list.Describe(p.CA, p.IOA, p.Type)
			m.add(row)
		}
	}
}

func (m *Image) addListed(p point.Point, row *Row) {
	if row == nil {
		row = &Row{}
	}
	row.Listed = true
	row.ListedType = p.Type
	if row.Seen {
		p.Type = row.Point.Type
	}
	row.Point = p
	m.add(row)
}

func (m *Image) add(row *Row) {
	m.rows = append(m.rows, row)
	m.byKey[row.Point.Key()] = row
}

// Update takes the readings of a frame. One with the test bit is only noted beside the point's value.
func (m *Image) Update(readings []traffic.Reading) {
	m.mu.Lock()
	defer m.mu.Unlock()

	for i := range readings {
		r := &readings[i]
		if !r.Counts() && r.Standing != traffic.Tested {
			continue
		}

		row := m.rowFor(r.Key(), r.Type)
		switch {
		case row == nil:
		case r.Standing == traffic.Tested:
			row.tested = new(r.Object.Value)
		default:
			row.take(r)
			m.noteMove(r)
		}
	}
}

func (m *Image) noteMove(r *traffic.Reading) {
	if r.IsEvent && r.Type.Base() != asdu.Counter && !r.Type.IsMeasured() {
		m.lastMove = Move{Key: r.Key(), Serial: m.lastMove.Serial + 1}
	}
}

// rowFor adds a row for a point that is not listed, while there is room.
func (m *Image) rowFor(key point.Key, t asdu.Type) *Row {
	row := m.byKey[key]
	if row != nil || len(m.rows) >= maxRows {
		return row
	}
	row = &Row{}
	row.Point = m.list.Describe(key.CA, key.IOA, t)
	m.add(row)
	m.layout++
	return row
}

// Age makes the values old that a station has sent so far on a connection, unless another has brought them too.
func (m *Image) Age(ca asdu.CA, lost trace.ConnectionID, since time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()

	var aged bool
	for _, row := range m.rows {
		if row.Point.CA == ca && row.Frame != Simulated && row.lose(lost) {
			row.age(since)
			aged = true
		}
	}
	if !aged {
		return
	}

	m.losses = append(m.losses, Loss{CA: ca, Since: since})
	if len(m.losses) > keptLosses {
		m.losses = slices.Clone(m.losses[keptLosses/2:])
	}
}

// AgeAll makes every value old, the simulator's too.
func (m *Image) AgeAll(since time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, row := range m.rows {
		row.age(since)
	}
}

// Losses returns the moments at which values became old, for reading only.
func (m *Image) Losses() []Loss {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.losses
}
