package asdurules

import (
	"cmp"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/backlog"
	"probe101/engine/internal/protocol"
	"probe101/engine/point"
)

// Link is what an Auditor is told of one link, besides its ASDUs.
type Link struct {
	id        protocol.LinkID
	heard     time.Time
	missed    *time.Time // when frames last passed unseen
	backlog   backlog.Meter
	lastFrame int                // that held values
	selected  map[point.Key]bool // the commands whose selection stands
}

// Heard tells of a sign of life from the link's station.
func (l *Link) Heard(at time.Time) { l.heard = at }

// Drained tells that a poll found the station with nothing to send.
func (l *Link) Drained() { l.backlog.Drained() }

// Link returns the state of a link, which stays valid.
func (a *Auditor) Link(id protocol.LinkID) *Link {
	if a.lastLink != nil && a.lastLink.id == id {
		return a.lastLink
	}

	l := a.links[id]
	if l == nil {
		l = &Link{id: id, selected: map[point.Key]bool{}}
		l.backlog.CharTime = a.cfg.CharTime
		a.links[id] = l
	}
	a.lastLink = l
	return l
}

// seeContact follows whether a station's values can still be believed.
func (a *Auditor) seeContact(u *asdu.ASDU, s *stationState) {
	switch {
	case u.HasValues():
		s.link = a.Link(a.message.Link)
		s.link.Heard(a.message.Time)
		s.connection = a.message.Connection
		if !s.current {
			s.current = true
			a.current = append(a.current, s)
		}
	case u.Type == asdu.EndOfInit:
		a.lose(func(other *stationState) bool { return other == s }, a.message.Time)
	}
}

// lose makes the values of the chosen stations old since a time. The zero time stands for when each was last heard.
func (a *Auditor) lose(chosen func(*stationState) bool, since time.Time) {
	kept := a.current[:0]
	for _, s := range a.current {
		if !chosen(s) {
			kept = append(kept, s)
			continue
		}
		s.current = false
		if a.cfg.OnLoss != nil {
			a.cfg.OnLoss(s.ca, s.connection, cmp.Or(since, s.link.heard))
		}
	}
	a.current = kept
}

// loseLinks makes the values behind the chosen links old, since each was last heard.
func (a *Auditor) loseLinks(chosen func(*Link) bool) {
	a.lose(func(s *stationState) bool { return chosen(s.link) }, time.Time{})
}

// LoseLink tells that a link is down.
func (a *Auditor) LoseLink(id protocol.LinkID) {
	lost := a.links[id]
	a.loseLinks(func(l *Link) bool { return l == lost })
}

// LoseEveryLink is LoseLink for all of them.
func (a *Auditor) LoseEveryLink() {
	a.loseLinks(func(*Link) bool { return true })
}

// LoseSilent is LoseLink for those that have gone unheard for longer than the limit.
func (a *Auditor) LoseSilent(now time.Time, limit time.Duration) {
	a.loseLinks(func(l *Link) bool { return now.Sub(l.heard) > limit })
}

// LoseLine tells that from now on nothing more can be heard of any station.
func (a *Auditor) LoseLine(now time.Time) {
	a.lose(func(*stationState) bool { return true }, now)
}
