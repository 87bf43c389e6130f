package link

import (
	"bytes"
	"time"
)

// Faults are the link-level faults that a simulated station commits on demand.
// A count n hits every nth frame; 0 is off.
type Faults struct {
	Drop, Damage, Repeat int
	Delay                time.Duration
}

// Faulty is an Endpoint that spoils what another one sends.
type Faulty struct {
	Endpoint
	Faults Faults

	count int
	queue []delayed
}

type delayed struct {
	raw []byte
	due time.Time
}

// Next implements Endpoint.
func (f *Faulty) Next(now time.Time) (*Transmission, time.Time) {
	for {
		if len(f.queue) > 0 && !now.Before(f.queue[0].due) {
			raw := f.queue[0].raw
			f.queue = f.queue[1:]
			return send(raw), now
		}
		t, wake := f.Endpoint.Next(now)
		if t == nil && len(f.queue) > 0 {
			wake = Earliest(wake, f.queue[0].due)
		}
		if t == nil || f.Faults == (Faults{}) {
			return t, wake
		}
		f.spoil(t.Build(now), now)
		if t.Sent != nil {
			t.Sent(now.Add(f.Faults.Delay))
		}
	}
}

func (f *Faulty) spoil(raw []byte, now time.Time) {
	f.count++
	hits := func(n int) bool { return n > 0 && f.count%n == 0 }
	if hits(f.Faults.Drop) {
		return
	}
	if hits(f.Faults.Damage) {
		raw = bytes.Clone(raw)
		raw[max(0, len(raw)-2)] ^= 0x01 // the checksum, or the single character
	}
	f.queue = append(f.queue, delayed{raw: raw, due: now.Add(f.Faults.Delay)})
	if hits(f.Faults.Repeat) {
		f.queue = append(f.queue, f.queue[len(f.queue)-1])
	}
}
