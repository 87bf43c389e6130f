package settings

import (
	"testing"
	"time"
)

// On Windows, only the database that is built in can answer this.
func TestANamedZoneKnowsItsSummerTime(t *testing.T) {
	zone, err := parseZone("Europe/Kyiv")
	if err != nil {
		t.Fatal(err)
	}
	_, winter := time.Date(2026, 1, 15, 12, 0, 0, 0, zone).Zone()
	_, summer := time.Date(2026, 7, 15, 12, 0, 0, 0, zone).Zone()
	if winter != 2*3600 || summer != 3*3600 {
		t.Errorf("the offsets are %d and %d s", winter, summer)
	}
}
