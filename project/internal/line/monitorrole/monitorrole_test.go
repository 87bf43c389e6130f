package monitorrole

import (
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/trace"
	"probe101/project/internal/testing/fixture"
)

// collector keeps the frames, and takes each for a station's.
type collector struct{ entries []trace.Entry }

func (c *collector) PortChanged(error) {}

func (c *collector) Add(e trace.Entry) trace.Direction {
	c.entries = append(c.entries, e)
	return trace.RX
}

func TestAFrameFromASlowerAdapterIsPutInItsPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var sink collector
		m := &Monitor{sink: &sink, twoPorts: true}
		poll := fixture.Entry(t, trace.RX, fixture.Poll)
		time.Sleep(time.Millisecond)
		tap{monitor: m, port: 1}.Record(fixture.Entry(t, trace.RX, fixture.BreakerOpens))
		tap{monitor: m, port: 0}.Record(poll)

		m.release(time.Now())
		fixture.Equal(t, len(sink.entries), 0)
		m.release(time.Now().Add(mergeDelay))
		fixture.Equal(t, sink.entries[0].Frame.Raw, poll.Frame.Raw)
	})
}

func TestOnePortsFramesPassAtOnceWithoutADirection(t *testing.T) {
	var sink collector
	tap{monitor: &Monitor{sink: &sink}}.Record(fixture.Entry(t, trace.RX, fixture.Poll))
	fixture.Equal(t, sink.entries[0].Direction, trace.Unknown)
}

func TestASingleCharacterHasTheDirectionOfItsPort(t *testing.T) {
	var sink collector
	m := &Monitor{sink: &sink, twoPorts: true}
	port := tap{monitor: m}
	port.Record(fixture.Entry(t, trace.RX, fixture.BreakerOpens))
	port.Record(fixture.Entry(t, trace.Unknown, "E5"))
	m.release(time.Now().Add(mergeDelay))
	fixture.Equal(t, sink.entries[1].Direction, trace.RX)
}
