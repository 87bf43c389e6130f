package live

import (
	"fmt"
	"sync"
	"time"

	"probe101/engine/master"
	"probe101/project/internal/computer/home"
	"probe101/project/internal/line/advice"
	"probe101/project/internal/traffic/session"
)

// state follows the links and the port, and tells of their changes.
type state struct {
	feed      session.Feed
	onNews    func(string)
	onNetwork bool // whose line tells of its connections itself

	mu      sync.Mutex
	up      map[master.Station]bool // by link alone
	losses  map[master.Station]int
	port    error
	closing bool // links that go down now are no news
	closed  bool
	hint    advice.Hint
	hinted  time.Time
}

func newState(feed session.Feed, onNews func(string)) *state {
	return &state{feed: feed, onNews: onNews, up: map[master.Station]bool{}, losses: map[master.Station]int{}}
}

func (s *state) news(format string, args ...any) {
	home.Log.Infof(format, args...)
	if s.onNews != nil {
		s.onNews(fmt.Sprintf(format, args...))
	}
}

func (s *state) linkChanged(st master.Station, up bool) {
	s.mu.Lock()
	changed := s.up[st] != up
	s.up[st] = up
	if changed && !up {
		s.losses[st]++
	}
	closing := s.closing
	s.mu.Unlock()

	if changed && !up {
		s.feed.LoseLink(st)
	}
	switch {
	case !changed || closing || s.onNetwork:
	case up:
		s.news("Link %d is up.", st.Link)
	default:
		s.news("Link %d is down.", st.Link)
	}
}

func (s *state) portChanged(err error) {
	s.mu.Lock()
	s.port = err
	s.mu.Unlock()

	switch {
	case err != nil:
		s.feed.LoseLine()
		s.news("%v.", err)
	case !s.onNetwork:
		s.news("The port works again.")
	}
}

func (s *state) of(st master.Station) StationState {
	s.mu.Lock()
	defer s.mu.Unlock()
	link := master.Station{Link: st.Link}
	return StationState{Station: st, Up: s.up[link], Losses: s.losses[link]}
}

// status returns what it knows of a Status, and whether the connection still runs.
func (s *state) status() (Status, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return Status{}, false
	}
	status := Status{Port: s.port}
	for _, up := range s.up {
		if up {
			status.LinksUp++
		}
	}
	return status, true
}

func (s *state) beginClosing() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closing = true
}

func (s *state) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
}

// cachedHint works the advice out at most once a second.
func (s *state) cachedHint(advise func() advice.Hint) advice.Hint {
	s.mu.Lock()
	hint := s.hint
	fresh := time.Since(s.hinted) <= time.Second
	s.mu.Unlock()
	if fresh {
		return hint
	}

	hint = advise()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.hint = hint
	s.hinted = time.Now()
	return hint
}
