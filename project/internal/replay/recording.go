// Package replay makes a slave the station of a stored session, and has it send its events again.
package replay

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/image"
	"probe101/project/internal/learn"
	"probe101/project/internal/session"
	"probe101/project/internal/settings"
)

// Recording is a stored session that has been read once. Its frames stay in the file.
type Recording struct {
	// Points have the values that they had when the session began.
	Points []point.Point
	Events int
	// Span is the time from the first event to the last.
	Span time.Duration

	from       session.Source
	info       session.Info
	plan       settings.Plan
	station    *learn.Station
	balanced   bool // as the frames show it, since a log has no settings of its own
	firstEvent time.Time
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
		return nil, errors.New("the station sent no value in this session, so there is nothing to replay: choose another")
	}
	return r, nil
}

func (r *Recording) note(e *trace.Entry) {
	if !learn.SentByStation(e, &r.info.Settings) || !e.ASDU.IsEvent() {
		return
	}
	if r.Events == 0 {
		r.firstEvent = e.Time
	}
	r.Events += len(e.ASDU.Objects)
	r.Span = e.Time.Sub(r.firstEvent)

	ca := e.ASDU.CA
	for _, o := range e.ASDU.Objects {
		if !image.IsValid(o.Time) {
			continue
		}
		tagged, _ := o.Time.InstantAfter(e.Announced, r.plan.ZoneOf(ca), e.Time)
		lag := r.arrival(e).Sub(tagged)
		if least, known := r.lag[ca]; !known || lag < least {
			r.lag[ca] = lag
		}
	}
}

// arrival is when a frame came. A log without dates is laid on one, since no Duration spans the centuries up to its tags.
func (r *Recording) arrival(e *trace.Entry) time.Time {
	if trace.IsDated(r.info.Started) {
		return e.Time
	}
	anyDay := time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)
	return anyDay.Add(e.Time.Sub(r.info.Started))
}

// Title names the session.
func (r *Recording) Title() string { return r.info.Title() }

// Dress gives some settings the protocol, the field sizes and the addresses of the recorded station.
func (r *Recording) Dress(s settings.Settings) settings.Settings {
	recorded := r.info.Settings
	s.Role = settings.Slave
	s.Protocol = recorded.Protocol
	s.Zone = recorded.Zone
	s.IOAFormat = r.from.Plan.IOAFormat
	s.Types = r.plan.NamedAs(r.from.Plan).Types
	if !recorded.Is104() {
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
	first := r.station.Sector(addresses[0])
	s.CA = int(first.CA)
	if !s.Is104() && s.LinkSize > 0 {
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
	if !slices.Contains(recorded, asdu.CA(s.CA)) {
		return fmt.Errorf("the recorded station has common address %d, and a replay keeps it: do not set another", recorded[0])
	}
	format := s.Format().ASDU
	for _, p := range r.Points {
		if p.IOA > format.MaxIOA() || p.CA >= format.Global() {
			return fmt.Errorf("object %d at common address %d does not fit the field sizes: set larger ones", p.IOA, p.CA)
		}
	}
	return nil
}
