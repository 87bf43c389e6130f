package image

import (
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/traffic"
)

var (
	breaker   = point.Point{CA: 1, IOA: 3001, Type: asdu.DoublePoint}
	neighbour = point.Point{CA: 2, IOA: 3001, Type: asdu.DoublePoint}
	noon      = time.Date(2026, 3, 14, 12, 0, 0, 0, time.UTC)
)

const (
	breakerOpens   = "03 01 03 01 B90B 01"
	neighbourOpens = "03 01 03 02 B90B 01"
)

func listOf(points ...point.Point) *point.List { return settings.Default().List(points) }

func receive(t *testing.T, m *Image, hex string) {
	t.Helper()
	a, err := settings.Default().Format().ASDU.Decode(fixture.Octets(t, hex))
	fixture.Must(t, err)
	m.Update([]traffic.Reading{{CA: a.CA, Type: a.Type, Object: a.First(), Arrival: noon, IsEvent: a.IsEvent()}})
}

func rowOf(m *Image, p point.Point) Row {
	row, _ := m.View().Find(p.Key())
	return row
}

func TestALossAgesOnlyItsOwnStation(t *testing.T) {
	m := New(listOf(breaker, neighbour))
	receive(t, m, breakerOpens)
	receive(t, m, neighbourOpens)
	m.Age(1, 0, noon)
	fixture.Equal(t, rowOf(m, breaker).Old(), true)
	fixture.Equal(t, rowOf(m, neighbour).Old(), false)
}

func TestAValueIsOldSinceTheFirstLoss(t *testing.T) {
	m := New(listOf(breaker))
	receive(t, m, breakerOpens)
	m.Age(1, 0, noon)
	m.Age(1, 0, noon.Add(time.Hour))
	fixture.Equal(t, rowOf(m, breaker).OldSince, noon)
}

func TestAValueThatComesAgainIsNoLongerOld(t *testing.T) {
	m := New(listOf(breaker))
	receive(t, m, breakerOpens)
	m.Age(1, 0, noon)
	receive(t, m, breakerOpens)
	fixture.Equal(t, rowOf(m, breaker).Old(), false)
}

func TestAnInvalidEventShowsNoState(t *testing.T) {
	m := New(listOf(breaker))
	receive(t, m, "03 01 03 01 B90B 82")
	_, shown := FrameOfState(rowOf(m, breaker), 2)
	fixture.Equal(t, shown, false)
}

func TestAnEventFromTheBufferShowsNoState(t *testing.T) {
	m := New(listOf(breaker))
	event := traffic.Reading{CA: 1, Type: breaker.Type, IsEvent: true, Standing: traffic.Buffered}
	event.Object = asdu.Object{IOA: breaker.IOA, Value: 2}
	m.Update([]traffic.Reading{event})

	_, shown := FrameOfState(rowOf(m, breaker), 2)
	fixture.Equal(t, shown, false)
}

func TestAValueOutlivesItsPlaceInTheList(t *testing.T) {
	m := New(listOf(breaker))
	receive(t, m, breakerOpens)
	m.SetList(listOf())
	fixture.Equal(t, rowOf(m, breaker).Object.Value, 1)
	fixture.Equal(t, rowOf(m, breaker).Remark(), "unlisted")
}
