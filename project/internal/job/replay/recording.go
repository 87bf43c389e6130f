// Package replay makes a slave the station of a stored session, and has it send its events again.
package replay

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/job/learn"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/session"
)

// Recording is a stored session that has been read once. Its frames stay in the file.
type Recording struct {
	// Points have the values that they had when the session began.
	Points []point.Point
	Events int
	// Span is the time from the first event to the last.
	Span time.Duration

	from                   session.Source
	info                   session.Info
	plan                   settings.Plan
	station                *learn.Station
	balanced               bool // as the frames show it, since a log has no settings of its own
	firstValue, firstEvent time.Time
	// lag is, for each common address, the least time from an event's tag to its arrival.
	lag map[asdu.CA]time.Duration
}

// Read goes through a session. progress may be nil.
func Read(ctx context.Context, from session.Source, info session.Info, progress func(done, total int)) (*Recording, error) {
	r := &Recording{
		from:    from,
		info:    info,
		plan:    settings.Assume(info.Settings),
		station: learn.New(),
		lag:     map[asdu.CA]time.Duration{},
	}
	analysed, err := r.station.Read(ctx, from, info, r.note, progress)
	if err != nil {
		return nil, err
	}
	r.balanced = analysed.Profile().Balanced

	r.Points = r.station.Lesson(from.Plan.List(from.Points), learn.AtStart).Points
	if len(r.Points) == 0 {
		return nil, message.Errorf("the station sent no value in this session, so there is nothing to replay: choose another")
	}
	return r, nil
}

func (r *Recording) note(f traffic.Frame) {
	for _, reading := range toReplay(f) {
		r.firstValue = cmp.Or(r.firstValue, f.Time)
		if !reading.IsEvent {
			continue
		}

		if r.Events == 0 {
			r.firstEvent = f.Time
		}
		r.Events++
		r.Span = f.Time.Sub(r.firstEvent)
		r.noteLag(reading)
	}
}

// toReplay returns the station's own values in a frame. An event that went to several clients is taken once.
func toReplay(f traffic.Frame) []traffic.Reading {
	var taken []traffic.Reading
	for _, reading := range f.Readings {
		isPlayable := reading.IsEvent || !reading.Type.IsPrivate()
		if learn.IsOfStation(&reading) && !reading.IsCopy && isPlayable {
			taken = append(taken, reading)
		}
	}
	return taken
}

func (r *Recording) noteLag(event traffic.Reading) {
	tag := event.Object.Time
	if !traffic.HasValidTag(tag) {
		return
	}

	tagged, _ := tag.InstantAfter(event.Announced, r.plan.ZoneOf(event.CA), event.Arrival)
	lag := r.arrival(event.Arrival).Sub(tagged)
	if least, known := r.lag[event.CA]; !known || lag < least {
		r.lag[event.CA] = lag
	}
}

// arrival is when a frame came. A log without dates is laid on one, since no Duration spans the centuries up to its tags.
func (r *Recording) arrival(t time.Time) time.Time {
	if trace.IsDated(r.info.Started) {
		return t
	}
	anyDay := time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)
	return anyDay.Add(t.Sub(r.info.Started))
}

// Title names the session.
func (r *Recording) Title() string { return r.TitleMessage().String() }

// TitleMessage is Title as a message.
func (r *Recording) TitleMessage() message.Text { return r.info.TitleMessage() }

// Dress is ApplyTo.
//
// Deprecated: use ApplyTo.
func (r *Recording) Dress(s settings.Settings) settings.Settings { return r.ApplyTo(s) }

// ApplyTo gives some settings the protocol, the field sizes and the addresses of the recorded station.
func (r *Recording) ApplyTo(s settings.Settings) settings.Settings {
	recorded := r.info.Settings
	s.Role = settings.Slave
	s.Protocol = recorded.Protocol
	s.Zone = recorded.Zone
	s.IOAFormat = r.from.Plan.IOAFormat
	s.Types = r.plan.NamedAs(r.from.Plan).Types
	if !recorded.Descriptor().Network {
		s.Baud = recorded.Baud
		s.Parity = recorded.Parity
		s.StopBits = recorded.StopBits
		s.Balanced = r.balanced
		s.LinkSize = recorded.LinkSize
		s.COTSize = recorded.COTSize
		s.CASize = recorded.CASize
		s.IOASize = recorded.IOASize
	}
	return r.withAddresses(s)
}

func (r *Recording) withAddresses(s settings.Settings) settings.Settings {
	addresses := r.station.Addresses()
	first := r.station.Sector(addresses[0]) // the lowest, which may be 0
	s.CA = int(first.CA)
	if s.Descriptor().LinkAddresses && s.LinkSize > 0 {
		s.LinkAddr = int(first.Link)
	}

	var further []string
	for _, ca := range addresses[1:] {
		sector := r.station.Sector(ca)
		if sector.Link != first.Link { // the others follow from the points
			further = append(further, fmt.Sprintf("%d:%d", sector.Link, ca))
		}
	}
	s.Stations = strings.Join(further, "; ")
	return s
}

// CheckStation says why the recording cannot be played with some settings. Events keep their common address.
func (r *Recording) CheckStation(s settings.Settings) error {
	recorded := r.station.Addresses()
	if suited := s.SuitedTo(r.Points); suited.Protocol != s.Protocol {
		return message.Errorf("the recorded station cannot be played over %s: choose %s", s.Descriptor().Name(), suited.Descriptor().Name())
	}
	if !slices.Contains(recorded, asdu.CA(s.CA)) {
		return message.Errorf("the recorded station has common address %d, and a replay keeps it: do not set another", recorded[0])
	}
	format := s.Format().ASDU
	for _, p := range r.Points {
		if p.IOA > format.MaxIOA() || p.CA >= format.Global() {
			return message.Errorf("object %d at common address %d does not fit the field sizes: set larger ones", p.IOA, p.CA)
		}
	}
	return nil
}
