package traffic

import (
	"math"
	"net/netip"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/trace"
)

const (
	// mostRemembered is the size of one generation of events, of which two are kept.
	mostRemembered = 20_000
	mostAlike      = 64
	// longestLag is how far one client may be behind another, for events that have no time tag to tell them by.
	longestLag = 30 * time.Second
)

// copies finds the events that a server has sent before on another connection: each of its clients gets them all (104, clause 10).
type copies struct {
	// since is, for each connection, the frame from which it has been sent events.
	since        map[trace.ConnectionID]int
	newer, older map[eventID][]*original
	// latest are the events since another connection last brought one. They are indexed only once it does, which is seldom.
	latest []event
}

type event struct {
	id eventID
	original
}

// eventID is all that two copies of an event have in common.
type eventID struct {
	server  netip.Addr
	ca      asdu.CA
	ioa     asdu.IOA
	kind    asdu.Type
	value   uint64
	quality element.Quality
	tag     element.Time
}

// original is an event's first arrival.
type original struct {
	frame  int
	at     time.Time
	first  trace.ConnectionID
	others []trace.ConnectionID
}

func (c *copies) see(e *trace.Entry) {
	if c.since == nil || len(c.since) >= mostConnections {
		c.since = map[trace.ConnectionID]int{}
	}

	change, _ := e.Change()
	switch {
	case change == trace.Joined: // it may have been started long ago
		c.since[e.Connection] = 0
	case change == trace.Closed:
		delete(c.since, e.Connection)
	case e.StartsLink():
		c.since[e.Connection] = e.Index
	}
}

func (c *copies) hasComeBefore(e *trace.Entry, r *Reading) bool {
	isTagged := HasValidTag(r.Object.Time)
	if e.Ends == nil {
		return isTagged && e.Has(trace.Doubtful)
	}
	if !isTagged && len(c.since) < 2 {
		return false
	}

	id := eventID{
		server:  e.Ends.Server.Addr(),
		ca:      r.CA,
		ioa:     r.Object.IOA,
		kind:    r.Type,
		value:   math.Float64bits(r.Object.Value),
		quality: r.Object.Quality,
		tag:     r.Object.Time,
	}
	if len(c.latest) > 0 && c.latest[0].first != e.Connection {
		c.index()
	}
	for _, generation := range [][]*original{c.older[id], c.newer[id]} {
		for _, o := range generation {
			if c.isOwed(o, e, isTagged) {
				o.others = append(o.others, e.Connection)
				return true
			}
		}
	}

	if len(c.latest) == 2*mostRemembered {
		c.latest = slices.Delete(c.latest, 0, mostRemembered)
		c.newer = nil
		c.older = nil
	}
	c.latest = append(c.latest, event{id: id, original: original{frame: e.Index, at: e.Time, first: e.Connection}})
	return false
}

func (c *copies) index() {
	for _, one := range c.latest {
		c.remember(one.id, &one.original)
	}
	c.latest = c.latest[:0]
}

// isOwed reports an event that the entry's connection has yet to bring.
func (c *copies) isOwed(o *original, e *trace.Entry, isTagged bool) bool {
	if o.first == e.Connection || slices.Contains(o.others, e.Connection) {
		return false
	}
	return isTagged || (o.frame > c.since[e.Connection] && e.Time.Sub(o.at) <= longestLag)
}

func (c *copies) remember(id eventID, o *original) {
	if c.newer == nil || len(c.newer) >= mostRemembered {
		c.older = c.newer
		c.newer = map[eventID][]*original{}
	}

	alike := c.newer[id]
	c.newer[id] = append(alike[max(0, len(alike)+1-mostAlike):], o)
}
