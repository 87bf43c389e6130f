package slave

import (
	"cmp"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// walk sends a set of points in as few octets as it can.
type walk struct {
	sector *sector
	cells  []*cell
	header asdu.ASDU // cause, test bit and originator
	ending []byte    // the termination, if any
}

func (sec *sector) newWalk(header asdu.ASDU, wanted func(*cell) bool) *walk {
	w := &walk{sector: sec}
	w.header = asdu.ASDU{
		Cause:      header.Cause,
		Test:       header.Test,
		Originator: header.Originator,
		CA:         sec.ca,
	}
	for _, c := range sec.cells {
		if wanted(c) {
			w.cells = append(w.cells, c)
		}
	}
	slices.SortStableFunc(w.cells, func(a, b *cell) int { return cmp.Compare(w.typeOf(a), w.typeOf(b)) })
	return w
}

// typeOf drops the time tag (7.4.5), except from counters, which keep the time of their freeze.
func (w *walk) typeOf(c *cell) asdu.Type {
	if c.Type.Base() == asdu.Counter {
		return c.Type
	}
	return c.Type.Base()
}

// run counts the consecutive addresses of one type from cell i on, up to limit.
func (w *walk) run(i, limit int) (n int) {
	t := w.typeOf(w.cells[i])
	first := w.cells[i].IOA
	for n < limit && w.hasType(i+n, t) && w.cells[i+n].IOA == first+asdu.IOA(n) {
		n++
	}
	return n
}

// hasType reports that there is a cell i, and that it is sent as that type.
func (w *walk) hasType(i int, t asdu.Type) bool { return i < len(w.cells) && w.typeOf(w.cells[i]) == t }

// portion says how many cells go into the next ASDU, and whether as a sequence.
func (w *walk) portion(t asdu.Type) (n int, sequence bool) {
	cfg := &w.sector.cfg
	// A sequence gets a frame of its own once the addresses that it saves outweigh that frame.
	worthwhile := 2 + (cfg.Profile.HeaderSize()+cfg.frameCost())/cfg.Profile.IOA
	sequences := t.PermitsStructure(true, 2)
	if sequences {
		n = w.run(0, cfg.Profile.Capacity(t, true, cfg.maxASDU()))
		if n >= worthwhile || n > 1 && !w.hasType(n, t) {
			return n, true
		}
	}

	room := cfg.Profile.Capacity(t, false, cfg.maxASDU())
	for n = 1; n < room && w.hasType(n, t); n++ {
		if sequences && w.run(n, worthwhile) >= worthwhile {
			break
		}
	}
	return n, false
}

func (w *walk) next() ([]byte, bool) {
	if len(w.cells) == 0 {
		return w.ending, true
	}

	a := w.header
	a.Type = w.typeOf(w.cells[0])
	n, sequence := w.portion(a.Type)
	a.SQ = sequence
	for _, c := range w.cells[:n] {
		if c.Type.Base() == asdu.Counter {
			a.Objects = append(a.Objects, c.frozen)
		} else {
			a.Objects = append(a.Objects, w.sector.present(c))
		}
	}
	w.cells = w.cells[n:]
	return w.sector.encode(a), len(w.cells) == 0 && w.ending == nil
}

// begin notes a walk that is under way.
func (sec *sector) begin(cause asdu.Cause, w *walk) {
	if sec.walks == nil {
		sec.walks = map[asdu.Cause]*walk{}
	}
	sec.walks[cause] = w
}

// answer confirms a request, sends the wanted points with the given cause, and terminates.
func (sec *sector) answer(r request, cause asdu.Cause, wanted func(*cell) bool) {
	if sec.walks[cause] != nil { // the same request is still being answered (7.4.5)
		sec.reply(serviceReplies, r.Mirror(asdu.Confirmation, true))
		return
	}

	w := sec.newWalk(r.Mirror(cause, false), wanted)
	end := r.Mirror(asdu.Termination, false)
	if !sec.omitted(end) {
		w.ending = sec.encode(end)
	}
	sec.begin(cause, w)

	sec.reply(interrogationReplies, r.Mirror(asdu.Confirmation, false))
	next := func() ([]byte, bool) {
		octets, last := w.next()
		if last && sec.walks[cause] == w {
			delete(sec.walks, cause)
		}
		return octets, last
	}
	sec.enqueue(interrogationReplies, job{ca: sec.ca, next: next})
}

func (sec *sector) interrogate(r request) {
	cause := asdu.Cause(r.First().Qualifier)
	group := uint8(cause - asdu.Interrogated)
	w := sec.walks[cause]
	switch {
	case r.Cause == asdu.Deactivation:
		if w != nil {
			w.cells = nil
			w.ending = nil
			delete(sec.walks, cause)
		}
		sec.reply(interrogationReplies, r.Mirror(asdu.Deactivated, w == nil))
	case !cause.IsInterrogated():
		sec.reply(interrogationReplies, r.Mirror(asdu.Confirmation, true))
	default:
		sec.answer(r, cause, func(c *cell) bool {
			loaded := c.Type.IsParameter() && c.object.Qualifier != 0 // 7.2.6.24
			return (c.InInterrogation() || loaded) && (group == 0 || c.Group == group)
		})
	}
}

func (st *station) cyclic() { st.periodic(asdu.Cyclic, func(c *cell) bool { return c.cyclic }) }

func (st *station) background() {
	st.periodic(asdu.Background, func(c *cell) bool { return c.Transmit == point.Background && c.Type.InInterrogation() })
}

// periodic starts a round, unless the last one is still waiting to be fetched.
func (st *station) periodic(cause asdu.Cause, wanted func(*cell) bool) {
	for _, sec := range st.sectors {
		last := sec.walks[cause]
		if last != nil && len(last.cells) > 0 {
			continue
		}
		w := sec.newWalk(asdu.ASDU{Cause: cause}, wanted)
		if len(w.cells) > 0 {
			sec.begin(cause, w)
			st.enqueue(periodicReplies, job{ca: sec.ca, next: w.next})
		}
	}
}

// read answers with the present value and no time tag (7.4.2, 7.4.14).
func (sec *sector) read(r request) {
	c := sec.monitored(r.First().IOA)
	if c == nil || !c.Type.Base().Permits(asdu.Requested) {
		sec.reply(serviceReplies, r.Mirror(asdu.UnknownIOA, true))
		return
	}
	sec.replyLater(serviceReplies, func() asdu.ASDU {
		a := r.ASDU
		a.Type = c.Type.Base()
		a.SQ = false
		a.Objects = []asdu.Object{sec.present(c)}
		return a
	})
}
