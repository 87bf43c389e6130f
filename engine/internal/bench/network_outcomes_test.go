package bench

import (
	"math/rand/v2"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/protocol"
	"probe101/engine/link"
)

// networkMedium breaks its connections at random, and while the station is silent lets nothing pass.
type networkMedium struct {
	*Network
	station *unreliable
	breakAt time.Time
	breaks  int
}

func (m *networkMedium) now() time.Time { return m.Now }

func (m *networkMedium) attach(station link.User) {
	if m.Ends[1] != nil {
		m.Break()
	}
	m.serve(resized{User: station})
}

func (m *networkMedium) Until(d time.Duration, done func() bool) bool {
	return m.Network.Until(d, func() bool {
		m.Down = m.Now.Before(m.station.silentTill)
		if !m.Now.Before(m.breakAt) {
			m.Break()
			m.breaks++
			m.breakAt = m.Now.Add(time.Hour)
		}
		return done()
	})
}

// tamper sets a break shortly after one frame in twenty, so that many fall in the middle of a command.
func (m *networkMedium) tamper(side int, raw []byte) [][]byte {
	if side == 0 && m.station.chance(20) {
		m.breakAt = m.Now.Add(m.station.upTo(3 * m.Delay))
	}
	return [][]byte{raw}
}

// resized lets a station that works in the bench's field sizes speak IEC 104's.
type resized struct{ link.User }

func resize(octets []byte, from, to asdu.Profile) []byte {
	a, _ := from.Decode(octets)
	resized, _ := to.Encode(a)
	return resized
}

func (r resized) Deliver(station protocol.LinkID, octets []byte, now time.Time) {
	r.User.Deliver(station, resize(octets, asdu.Profile104, Profile), now)
}

func (r resized) Take(station protocol.LinkID, class protocol.Class, now time.Time) *protocol.Message {
	m := r.User.Take(station, class, now)
	if m != nil {
		m.ASDU = resize(m.ASDU, Profile, asdu.Profile104)
	}
	return m
}

func TestEnduranceOfOutcomesOver104(t *testing.T) {
	commands := 3000
	if *soak {
		commands = 50_000
	}

	o := &operator{unreliable: &unreliable{random: rand.New(rand.NewPCG(12, 104)), oneIn: 5}}
	o.master = master104(time.UTC, func(_ protocol.LinkID, up bool) { o.up = up })
	m := &networkMedium{Network: NewNetwork(), station: o.unreliable}
	m.Tamper = m.tamper
	m.connect(o.master)
	o.line = m
	o.boot()

	o.endure(t, commands)
	if m.breaks < commands/20 {
		t.Errorf("only %d connections were dropped", m.breaks)
	}
}
