package diagnose

import (
	"maps"
	"slices"
	"time"

	"probe101/engine/ft12"
)

// Statistics are the figures of one link address.
type Statistics struct {
	Address                              ft12.Address
	Requests, Replies, Repeats, NoAnswer int
	Errors                               int // damaged replies
	// Response times run from a request's last bit to the reply's first.
	Fastest, Slowest, Latest, Total time.Duration
	Load                            float64 // the share of the time that its frames fill the line
}

// Mean is the mean response time.
func (s Statistics) Mean() time.Duration { return s.Total / time.Duration(max(1, s.Replies)) }

func (s *Statistics) countReply(took time.Duration) {
	s.Replies++
	if s.Replies == 1 || took < s.Fastest {
		s.Fastest = took
	}
	s.Slowest = max(s.Slowest, took)
	s.Latest = took
	s.Total += took
}

// Totals are the figures of the whole line.
type Totals struct {
	TX, RX, NoAnswer, Bad int
	Response              time.Duration // the latest
	// Unanswered, Garbled and Misfits count requests, runs of noise and ASDUs
	// of the wrong length since the last sound frame of that sort.
	Unanswered, Garbled, Misfits int
}

// Totals returns the line's figures.
func (a *Analyzer) Totals() Totals {
	t := a.line.Totals
	t.Misfits = a.auditor.Misfits()
	if a.observer != nil {
		s := a.networkStatistics()
		t.NoAnswer = s.NoAnswer
		t.Response = s.Latest
	}
	return t
}

// Statistics returns the figures of each link address. IEC 104 has one set for all its connections.
func (a *Analyzer) Statistics() (all []Statistics) {
	if a.observer != nil {
		return []Statistics{a.networkStatistics()}
	}

	span := a.line.last.Sub(a.line.first)
	for _, address := range slices.Sorted(maps.Keys(a.links)) {
		l := a.links[address]
		if span > 0 {
			l.Load = min(1, float64(l.octets)*float64(a.cfg.CharTime)/float64(span))
		}
		all = append(all, l.Statistics)
	}
	return all
}
