package diagnose

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
)

// seeContact follows whether a station's values can still be believed.
func (a *Analyzer) seeContact(u *asdu.ASDU, s *stationState, link ft12.Address) {
	switch {
	case u.HasValues():
		s.link = link
		s.current = true
		a.link(link).heard = a.entry.Time
	case u.Type == asdu.EndOfInit:
		a.lose(u.CA, s, a.entry.Time)
	}
}

func (a *Analyzer) lose(ca asdu.CA, s *stationState, since time.Time) {
	if s.current && a.cfg.OnLoss != nil {
		a.cfg.OnLoss(ca, since)
	}
	s.current = false
}

// LoseLink tells that a link is down. Its stations' values are old since it was last heard.
func (a *Analyzer) LoseLink(address ft12.Address) {
	for ca, s := range a.stations {
		// A balanced line has one link, whichever addresses its frames carry.
		if s.current && (s.link == address || a.tracker.Balanced) {
			a.lose(ca, s, a.link(s.link).heard)
		}
	}
}

// LoseLine tells that nothing more can be heard of any station.
func (a *Analyzer) LoseLine(now time.Time) {
	for ca, s := range a.stations {
		a.lose(ca, s, now)
	}
}

// Tick lets time pass. Where we only listen, a line that falls silent shows in no frame.
func (a *Analyzer) Tick(now time.Time) {
	if a.cfg.Silence == 0 || a.tracker.Balanced {
		return
	}
	for ca, s := range a.stations {
		if !s.current {
			continue
		}
		heard := a.link(s.link).heard
		if now.Sub(heard) > a.cfg.Silence {
			a.lose(ca, s, heard)
		}
	}
}
