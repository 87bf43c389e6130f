package settings

import (
	"errors"
	"testing"
	"time"

	"probe101/project/internal/testing/fixture"
)

func TestTheDefaultsAreValid(t *testing.T) {
	fixture.Must(t, Default().Validate())
}

func TestEachFieldReadsWhatItWrites(t *testing.T) {
	for _, f := range Fields {
		s := Default()
		fixture.Must(t, f.Set(&s, f.Get(s)))
		fixture.Equal(t, s, Default())
	}
}

func TestKeysThatAFileLacksHaveTheirDefaults(t *testing.T) {
	plan, err := Decode([]byte(`{"baud":1200}`))
	fixture.Must(t, err)
	want := Default()
	want.Baud = 1200
	fixture.Equal(t, plan.Settings, want)
}

func TestDamagedSettingsAreRefused(t *testing.T) {
	_, err := Decode([]byte(`{"ioa_size":9}`))
	fixture.Refused(t, err, "damaged")
}

func TestAFurtherStationHasItsOwnZone(t *testing.T) {
	s := Default()
	s.Stations = "3:30,31@UTC"
	plan, err := Parse(s)
	fixture.Must(t, err)
	fixture.Equal(t, plan.ZoneOf(31).String(), "UTC")
	fixture.Equal(t, plan.ZoneOf(1).String(), time.Local.String())
}

func TestACommonAddressCannotBeGivenTwice(t *testing.T) {
	s := Default()
	s.Stations = "2:1"
	fixture.Refused(t, s.Validate(), "given twice")
}

func TestADamagedFrameIsSentOnlyOnPurpose(t *testing.T) {
	const badChecksum = "68 03 03 68 53 01 00 00 16"
	_, err := Default().Raw(badChecksum, false)
	fixture.Equal(t, errors.Is(err, ErrUnsoundFrame), true)
	_, err = Default().Raw(badChecksum, true)
	fixture.Must(t, err)
}
