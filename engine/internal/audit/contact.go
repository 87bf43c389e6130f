package audit

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/backlog"
	"probe101/engine/internal/protocol"
)

// Link is what an Auditor is told of one link, besides its ASDUs.
type Link struct {
	heard   time.Time
	backlog backlog.Meter
}

// Heard tells of a sign of life from the link's station.
func (l *Link) Heard(at time.Time) { l.heard = at }

// Drained tells that a poll found the station with nothing to send.
func (l *Link) Drained() { l.backlog.Drained() }

// Link returns the state of a link, which stays valid.
func (a *Auditor) Link(id protocol.LinkID) *Link {
	l := a.links[id]
	if l == nil {
		l = &Link{}
		l.backlog.CharTime = a.cfg.CharTime
		a.links[id] = l
	}
	return l
}

// seeContact follows whether a station's values can still be believed.
func (a *Auditor) seeContact(u *asdu.ASDU, s *stationState) {
	switch {
	case u.HasValues():
		s.link = a.Link(a.message.Link)
		s.link.Heard(a.message.Time)
		s.current = true
	case u.Type == asdu.EndOfInit:
		a.lose(u.CA, s, a.message.Time)
	}
}

func (a *Auditor) lose(ca asdu.CA, s *stationState, since time.Time) {
	if s.current && a.cfg.OnLoss != nil {
		a.cfg.OnLoss(ca, since)
	}
	s.current = false
}

// loseLinks makes the values behind the chosen links old, since each was last heard.
func (a *Auditor) loseLinks(chosen func(*Link) bool) {
	for ca, s := range a.stations {
		if s.current && chosen(s.link) {
			a.lose(ca, s, s.link.heard)
		}
	}
}

// LoseLink tells that a link is down.
func (a *Auditor) LoseLink(id protocol.LinkID) {
	a.loseLinks(func(l *Link) bool { return l == a.links[id] })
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
	for ca, s := range a.stations {
		a.lose(ca, s, now)
	}
}
