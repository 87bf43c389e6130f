package point

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

// List is a point list in address order. It never changes, so goroutines may
// share it. A nil List is empty.
type List struct {
	points []Point
	format AddressFormat
}

// NewList returns the list of the given points. Those with no common address get ca.
// Those of a protocol with other addresses are left out.
func NewList(points []Point, ca asdu.CA, format AddressFormat) *List {
	l := &List{points: slices.Clone(points), format: format}
	l.points = slices.DeleteFunc(l.points, func(p Point) bool { return p.IOA.IsOfRelay() != format.ofRelay })
	for i := range l.points {
		if l.points[i].CA == 0 {
			l.points[i].CA = ca
		}
		if format.ofRelay {
			l.points[i] = l.points[i].withStandard()
		}
	}
	slices.SortStableFunc(l.points, func(a, b Point) int { return a.Key().Compare(b.Key()) })
	return l
}

// All returns the points in address order, for reading only.
func (l *List) All() []Point {
	if l == nil {
		return nil
	}
	return l.points
}

// Format is the way in which the list's addresses are written.
func (l *List) Format() AddressFormat {
	if l == nil {
		return AddressFormat{}
	}
	return l.format
}

// Address writes an object address in the list's format.
func (l *List) Address(ioa asdu.IOA) string { return l.Format().Text(ioa) }

// IsBare reports a list that has no word to put in the place of any number.
func (l *List) IsBare() bool {
	return len(l.All()) == 0 && !l.Format().IsStructured() && !l.Format().ofRelay
}

// search returns the index of the first point that is not before k.
func (l *List) search(k Key) int {
	all := l.All()
	low := 0
	high := len(all)
	for low < high {
		mid := (low + high) / 2
		p := &all[mid] // a Point is too large to copy at each step
		if KeyOf(p.CA, p.IOA, p.Type).Compare(k) < 0 {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// Find returns the listed point with that key.
func (l *List) Find(k Key) (Point, bool) {
	i := l.search(k)
	if i == len(l.All()) || l.points[i].Key() != k {
		return Point{}, false
	}
	return l.points[i], true
}

// Monitored returns the first monitored point at an address, of any family.
func (l *List) Monitored(ca asdu.CA, ioa asdu.IOA) (Point, bool) {
	i := l.search(Key{CA: ca, IOA: ioa})
	if i == len(l.All()) {
		return Point{}, false
	}

	p := l.points[i]
	if p.CA != ca || p.IOA != ioa || !p.Type.IsMonitor() {
		return Point{}, false
	}
	return p, true
}

// Describe returns the listed point for an object as it was sent, or a bare
// point of that type if it is not listed.
func (l *List) Describe(ca asdu.CA, ioa asdu.IOA, t asdu.Type) Point {
	p, listed := l.Find(KeyOf(ca, ioa, t))
	if !listed {
		p.CA = ca
		p.IOA = ioa
	}
	p.Type = t
	if !listed && ioa.IsOfRelay() {
		return l.describeUnlisted(p)
	}
	return p
}

// describeUnlisted gives a relay's command the words of its listed signal, and any other point the standard's.
func (l *List) describeUnlisted(p Point) Point {
	if signal, listed := l.Monitored(p.CA, p.IOA); listed && p.Type.IsCommand() {
		p.Name = signal.Name
		p.States = signal.States
	}
	return p.withStandard()
}

// Label implements asdu.Labels.
func (l *List) Label(ca asdu.CA, t asdu.Type, o *asdu.Object) (name, value string) {
	if t.IsOfRelay() {
		return l.LabelsIn(nil).Label(ca, t, o)
	}

	name = l.Address(o.IOA)
	p, listed := l.Find(KeyOf(ca, o.IOA, t))
	if !listed {
		return name, ""
	}

	if p.Name != "" {
		name += " " + p.Name
	}
	p.Type = t
	return name, p.Text(o.Value)
}

// LabelsIn returns the list's labels, with the standard's states in a language.
func (l *List) LabelsIn(language *message.Language) asdu.Labels {
	return wordedLabels{list: l, language: language}
}

type wordedLabels struct {
	list     *List
	language *message.Language
}

func (w wordedLabels) Label(ca asdu.CA, t asdu.Type, o *asdu.Object) (name, value string) {
	if t.IsOfRelay() { // the standard has words for it, listed or not
		p := w.list.Describe(ca, o.IOA, t)
		name = w.list.Address(o.IOA)
		if p.Name != "" {
			name += " " + w.language.Word(p.TitleMessage())
		}
		return name, w.language.Word(p.ValueMessage(o.Value))
	}

	name, _ = w.list.Label(ca, t, o)
	p, listed := w.list.Find(KeyOf(ca, o.IOA, t))
	if !listed {
		return name, ""
	}
	p.Type = t
	return name, w.language.Word(p.ValueMessage(o.Value))
}
