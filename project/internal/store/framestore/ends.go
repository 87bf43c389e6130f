package framestore

import (
	"sync"

	"probe101/engine/trace"
	"probe101/storage"
)

// connectionEnds finds the ends of IEC 104's connections, for frames that are read out of order.
type connectionEnds struct {
	mu      sync.Mutex
	scanned int
	byID    map[trace.ConnectionID]*trace.Ends
}

// restore reads a stored entry again.
func (a *Store) restore(e *trace.Entry) {
	a.cfg.Format.Restore(e)
	if e.Connection == 0 {
		return
	}

	c := &a.ends
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byID == nil {
		c.byID = map[trace.ConnectionID]*trace.Ends{}
	}
	for c.byID[e.Connection] == nil && c.scanned <= e.Index {
		c.scanBlock(a, e.Index)
	}
	e.Ends = c.byID[e.Connection]
}

// scanBlock reads the next block with a notice, as far as an index. Ends that cannot be read stay unknown.
func (c *connectionEnds) scanBlock(a *Store, last int) {
	id := a.cfg.Session.ID
	start, found, err := a.cfg.Store.NextBlock(id, storage.Notices, c.scanned)
	if err != nil || !found || start > last {
		c.scanned = last + 1
		return
	}

	end := min(start+storage.BlockSize, last+1)
	entries, _ := a.cfg.Store.Frames(id, max(start, c.scanned), end, trace.Idle|trace.Event)
	for i := range entries {
		if ends := entries[i].NamedEnds(); ends != nil {
			c.byID[entries[i].Connection] = ends
		}
	}
	c.scanned = end
}
