package pointstore

import (
	"testing"

	"probe101/engine/point"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
)

var (
	trip    = point.Point{IOA: 1001, Type: 1, Name: "Trip"}
	breaker = point.Point{IOA: 3001, Type: 3, Name: "Breaker"}
)

func holding(t *testing.T, points ...point.Point) *Store {
	t.Helper()
	c, err := Open(fixture.Store(t), settings.Assume(settings.Default()))
	fixture.Must(t, err)
	fixture.Must(t, c.Replace(points))
	return c
}

func TestUndoRestoresTheListInTheFileToo(t *testing.T) {
	c := holding(t, trip)
	fixture.Must(t, c.Edit(nil, []point.Point{breaker}))
	fixture.Must(t, c.Undo())
	stored, err := c.store.Points()
	fixture.Must(t, err)
	fixture.Equal(t, stored, []point.Point{trip})
	fixture.Equal(t, c.Points(), stored)
}

func TestAnAddressCannotBeAddedTwice(t *testing.T) {
	fixture.Refused(t, holding(t, trip).Edit(nil, []point.Point{trip}), "already in the list")
}

func TestAnAddressMustFitItsField(t *testing.T) {
	fixture.Refused(t, holding(t).Edit(nil, []point.Point{{IOA: 65536, Type: 1}}), "above 65535")
}

func TestAListThatWasNotStoredIsNotUsed(t *testing.T) {
	c := holding(t, trip)
	fixture.Must(t, c.store.Close())
	fixture.Refused(t, c.Replace([]point.Point{breaker}), "cannot be written")
	fixture.Equal(t, c.Points(), []point.Point{trip})
}
