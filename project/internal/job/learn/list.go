package learn

import (
	"math"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/pointlist"
)

// Lesson is a point list as traffic shows it.
type Lesson struct {
	Points []point.Point
	Notes  []string

	shown []point.Traits // of each point: what the traffic says anything about

	NoteMessages []message.Text
}

// Moment is when in the traffic the values are taken.
type Moment uint8

// The moments.
const (
	AtEnd Moment = iota
	AtStart
)

// Lesson returns the points. Those that a list has take their names, states and scaling from it.
func (s *Station) Lesson(known *point.List, at Moment) Lesson {
	var l Lesson
	for _, seen := range s.Sightings() {
		p, shown := l.learn(seen, s.Sector(seen.Key.CA), known, at)
		l.Points = append(l.Points, p)
		l.shown = append(l.shown, shown)
	}

	for _, ca := range s.Addresses() {
		if ca == 0 {
			l.note("The station has common address 0, which a list leaves empty. Set that address when you use the list.")
		}
		if !s.Sector(ca).Interrogated {
			l.note("Common address %d was not interrogated to the end, so it may have more points.", ca)
		}
	}
	if s.TooMany {
		l.NoteMessages = append(l.NoteMessages, message.New("Only the first %d addresses were taken. So many point to wrong field sizes.", pointlist.MaxPoints))
	}
	l.Notes = message.Strings(l.NoteMessages)
	return l
}

func (l *Lesson) note(format message.Text, args ...any) {
	const mostNotes = 20
	switch {
	case len(l.NoteMessages) < mostNotes:
		l.NoteMessages = append(l.NoteMessages, message.New(format, args...))
	case len(l.NoteMessages) == mostNotes:
		l.NoteMessages = append(l.NoteMessages, "There are more such notes.")
	}
}

func (l *Lesson) learn(seen *Sighting, in Sector, known *point.List, at Moment) (point.Point, point.Traits) {
	p := named(seen, known)
	switch {
	case p.Type == asdu.GeneralCommand: // it has no select, and its feedback is the signal of its own address
		return p, point.TypeTrait
	case p.Type.IsCommand():
		shown := l.learnCommand(&p, seen)
		return p, shown
	case !p.Type.IsMonitor():
		return p, point.TypeTrait
	}

	shown := point.TypeTrait
	if p.Type != seen.EventType && !seen.cyclic && !p.Type.IsOfRelay() { // its events may have a time tag
		p.Inferred |= point.TypeTrait
	}
	if seen.Group != 0 {
		p.Group = seen.Group
		shown |= point.GroupTrait
	}

	way, inferred := seen.transmit(in)
	p.Transmit = way
	if way != "" {
		shown |= point.TransmitTrait
	}
	if inferred {
		p.Inferred |= point.TransmitTrait
	}

	if seen.HasValue() {
		l.learnValue(&p, seen, at)
		shown |= point.ValueTrait | point.QualityTrait
	}
	return p, shown
}

// named returns a point with what no traffic can show.
func named(seen *Sighting, known *point.List) point.Point {
	listed, _ := known.Find(seen.Key)
	p := point.Point{
		CA:   seen.Key.CA,
		IOA:  seen.Key.IOA,
		Type: seen.Type(),
		Name: listed.Name,
		Bay:  listed.Bay,
	}
	if p.Name == "" {
		p.Name = known.Describe(p.CA, p.IOA, p.Type).Name
	}
	if listed.Type.Base() == p.Type.Base() {
		p.Unit = listed.Unit
		p.Scale = listed.Scale
		p.Offset = listed.Offset
		p.Rated = listed.Rated
		p.Factor = listed.Factor
		p.States = listed.States
	}
	return p
}

func (l *Lesson) learnCommand(p *point.Point, seen *Sighting) point.Traits {
	shown := point.TypeTrait | point.SelectTrait
	p.Select = seen.Selects()
	if p.Select { // that the station demands it was not seen
		p.Inferred |= point.SelectTrait
	}

	feedback, inDoubt := seen.feedback()
	p.Feedback = feedback
	if feedback != 0 {
		p.Inferred |= point.FeedbackTrait
		shown |= point.FeedbackTrait
	}
	if inDoubt {
		l.note("It cannot be told which point is the feedback of command %d, so none was taken. Send it alone, and wait for its result.", p.IOA)
	}
	return shown
}

func (l *Lesson) learnValue(p *point.Point, seen *Sighting, at Moment) {
	o := seen.Last
	if at == AtStart {
		o = seen.First
	}
	p.StartQuality = point.StartQuality(o.Quality)
	switch {
	case at == AtStart && seen.BeganWithEvent && p.Type.IsOfRelay(): // its signals have no quality
	case at == AtStart && seen.BeganWithEvent:
		p.StartQuality = point.StartQuality(element.Invalid)
	case p.Type.IsOfRelay() && p.Type.InInterrogation() && o.Value != 1 && o.Value != 2:
		l.note("Signal %d was neither off nor on, so it is listed with no value.", p.IOA)
	case math.IsNaN(o.Value) || math.IsInf(o.Value, 0):
		p.StartQuality |= point.StartQuality(element.Invalid)
		l.note("Object %d was no finite number, so it is listed as invalid, with no value.", p.IOA)
	default:
		p.Value = new(engineering(*p, o.Value))
	}
}

// engineering returns the shortest number that gives the same wire value again.
func engineering(p point.Point, wire float64) float64 {
	if !p.IsAnalog() {
		return wire
	}
	short, _ := point.ParseNumber(p.Number(wire))
	again, err := p.Wire(short)
	if err == nil && again == wire {
		return short
	}
	return p.Engineering(wire)
}
