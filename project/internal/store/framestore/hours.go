package framestore

import (
	"sort"
	"sync"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/trace"
)

// hours finds the time that a station had last announced before any frame,
// for frames that are read out of order.
type hours struct {
	mu      sync.Mutex
	scanned int
	byCA    map[asdu.CA][]announcement
}

type announcement struct {
	frame int
	time  element.Time
}

// announcedBefore gives the hour for an entry's time tags, if they have none of their own.
func (a *Store) announcedBefore(e *trace.Entry) element.Time {
	if e.ASDU == nil || e.ASDU.First().Time.Size() != element.CP24 {
		return element.Time{}
	}

	h := &a.hours
	h.mu.Lock()
	defer h.mu.Unlock()
	h.scanTo(a, e.Index)
	all := h.byCA[e.ASDU.CA]
	after := sort.Search(len(all), func(i int) bool { return all[i].frame > e.Index })
	if after == 0 {
		return element.Time{}
	}
	return all[after-1].time
}

func (h *hours) scanTo(a *Store, index int) {
	if h.byCA == nil {
		h.byCA = map[asdu.CA][]announcement{}
		h.scanned = a.first()
	}
	note := func(e *trace.Entry) {
		if tag, announces := e.Announcement(); announces {
			h.byCA[e.ASDU.CA] = append(h.byCA[e.ASDU.CA], announcement{frame: e.Index, time: tag})
		}
	}

	clocks := Filter{typ: new(asdu.ClockSync)}
	for h.scanned < min(index, a.End()) {
		next, err := a.scan(clocks, false, h.scanned, note)
		if err != nil {
			return // the hour is then inferred from the arrival, and says so
		}
		h.scanned = next
	}
}
