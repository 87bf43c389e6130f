package link

import (
	"time"

	"probe101/engine/ft12"
)

// phase is a station's place in Figures 5 and 8.
type phase uint8

const (
	requestStatus phase = iota
	resetLink
	firstPoll // what the station still holds is fetched before anything is asked of it
	available
)

// remote is what a primary remembers of one secondary.
type remote struct {
	isRelay  bool
	address  ft12.Address
	phase    phase
	up       bool
	fcb      bool // of the next counted frame
	acd, dfc bool

	last        time.Time // when its last exchange ended
	lastRequest ft12.Request
	lastPolled  []byte // its reply to the last poll
	idle        bool   // that brought nothing
	burst       int    // polls in a row that were for class 1
	sent        int    // messages since the last poll

	failures  int
	proven    bool      // it has answered a counted frame since its link was last down
	restUntil time.Time // it has wasted the line's time, which the others get back

	knowsStatus bool // it has answered a status request as it should
	fence       bool // a status request must come before anything else
}

func (r *remote) dead() bool { return r.failures >= freeProbes }

// uncalled reports a dead station that waits for one of its rare calls.
func (r *remote) uncalled() bool { return r.phase == requestStatus && r.dead() }

// longestBurst is how many class 1 polls may follow each other.
func (r *remote) longestBurst() int {
	if r.isRelay {
		return relayBurst
	}
	return class1Burst
}

func (r *remote) polled(request ft12.Request, gotData bool) {
	r.burst++
	r.sent = 0
	if r.phase == firstPoll && (!r.acd || !gotData || r.burst >= firstPolls) {
		r.phase = available
	}

	switch {
	case request == ft12.RequestClass2:
		// Some stations always set ACD. They too get their pause.
		believed := r.acd && r.burst <= r.longestBurst()
		r.idle = (!gotData || r.isRelay) && !believed // a relay always has measurands
		r.burst = 0
	case !gotData:
		r.burst = r.longestBurst()
	}
}
