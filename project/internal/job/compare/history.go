package compare

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/point"
	"probe101/project/internal/traffic"
)

// mostChanges bounds what is kept of one point, such as a contact that chatters.
const mostChanges = 4096

// history is how one point went through a session.
type history struct {
	changes []change // of a state or a step position, and of any value that came as a command's result; the first is its first value

	asked       float64 // its value in the last interrogation that had it
	askedIn     int     // and the frame of that
	wasAsked    bool
	endsWithOld bool // its last value is an event with an old time tag
}

type change struct {
	frame      int
	value      float64
	at         time.Time
	isReturned bool // with cause 11, as a command's result
	isOnTheWay bool // between two states
	isInvalid  bool
	isLocal    bool // with cause 12, as the work of somebody at the plant
}

func (h *history) take(r *traffic.Reading) {
	h.endsWithOld = r.Age > 0
	if r.Cause == asdu.Interrogated || r.InInterrogation {
		h.asked = r.Object.Value
		h.askedIn = r.Frame
		h.wasAsked = true
	}

	isState := slices.Contains([]asdu.Type{asdu.SinglePoint, asdu.DoublePoint, asdu.StepPosition}, r.Type.Base())
	isNew := len(h.changes) == 0 || h.changes[len(h.changes)-1].value != r.Object.Value || r.Cause == asdu.ReturnRemote
	isOnTheWay := r.Object.Transient || (r.Type.Base() == asdu.DoublePoint && r.Object.Value == 0)
	if (isState || r.Cause == asdu.ReturnRemote) && isNew && !r.IsCopy && len(h.changes) < mostChanges {
		h.changes = append(h.changes, change{
			frame:      r.Frame,
			value:      r.Object.Value,
			at:         r.Arrival,
			isReturned: r.Cause == asdu.ReturnRemote,
			isOnTheWay: isOnTheWay,
			isInvalid:  r.Object.Quality&element.Invalid != 0,
			isLocal:    r.Cause == asdu.ReturnLocal,
		})
	}
}

// around returns a point's value before a frame, if that is known, and its changes from there to below another.
func (h *history) around(from, end int) (before *change, following []change) {
	position := func(frame int) int {
		i, _ := slices.BinarySearchFunc(h.changes, frame, func(c change, frame int) int { return cmp.Compare(c.frame, frame) })
		return i
	}
	first := position(from)
	if first > 0 {
		before = &h.changes[first-1]
	}
	return before, h.changes[first:position(end)]
}

func (s side) historyOf(k point.Key) *history {
	if h := s.histories[k]; h != nil {
		return h
	}
	return &history{}
}

// isInLastInterrogation reports a point that the last complete interrogation of its station had. An earlier one does not count.
func (s side) isInLastInterrogation(k point.Key) bool {
	return s.historyOf(k).askedIn >= s.lastInterrogation[k.CA]
}

func lastInterrogations(exchanges []traffic.Exchange) map[asdu.CA]int {
	first := map[asdu.CA]int{}
	for _, x := range exchanges {
		if x.Type != asdu.Interrogation || !x.IsGeneral() || x.Test {
			continue
		}
		for _, ca := range x.Complete {
			first[ca] = x.Frames[0]
		}
	}
	return first
}
