package element

import (
	"bytes"
	"testing"
	"time"
	_ "time/tzdata"
)

func TestTimeOctets(t *testing.T) {
	at := time.Date(2026, 12, 20, 7, 30, 40, 726e6, time.UTC) // a Sunday
	got := NewTime(at).WithWeekday(at.Weekday()).WithFlags(SummerTime | TimeInvalid)
	if want := []byte{0x16, 0x9F, 0x9E, 0x87, 0xF4, 0x0C, 0x1A}; !bytes.Equal(got.Octets(CP56), want) {
		t.Errorf("got % X, want % X", got.Octets(CP56), want)
	}
}

func TestInstant(t *testing.T) {
	berlin, _ := time.LoadLocation("Europe/Berlin")
	india, _ := time.LoadLocation("Asia/Kolkata")
	for name, c := range map[string]struct {
		tag        []byte
		zone       *time.Location
		near, want string
	}{
		"CP24 from the hour before":   {[]byte{0x90, 0xE2, 59}, time.UTC, "2026-03-14T13:00:01Z", "2026-03-14T12:59:58Z"},
		"CP24 from a fast clock":      {[]byte{0xE8, 0x03, 0}, time.UTC, "2026-03-14T23:59:58Z", "2026-03-15T00:00:01Z"},
		"CP24 that is 45 minutes old": {[]byte{0, 0, 15}, time.UTC, "2026-03-14T13:00:00Z", "2026-03-14T12:15:00Z"},
		"CP24 that is 54 minutes old": {[]byte{0, 0, 36}, time.UTC, "2026-03-14T13:30:00Z", "2026-03-14T12:36:00Z"},
		"CP24 in a half-hour zone":    {[]byte{0, 0, 40}, india, "2026-03-14T12:10:05Z", "2026-03-14T12:10:00Z"},
		"repeated hour, summer":       {[]byte{0, 0, 30, 0x82, 25, 10, 26}, berlin, "", "2026-10-25T00:30:00Z"},
		"repeated hour, winter":       {[]byte{0, 0, 30, 0x02, 25, 10, 26}, berlin, "", "2026-10-25T01:30:00Z"},
		"summer without SU":           {[]byte{0, 0, 0, 12, 1, 7, 26}, berlin, "", "2026-07-01T10:00:00Z"},
	} {
		near, _ := time.Parse(time.RFC3339, c.near)
		got, ok := ParseTime(c.tag).Instant(c.zone, near)
		if !ok || got.UTC().Format(time.RFC3339) != c.want {
			t.Errorf("%s: got %v, want %s", name, got.UTC(), c.want)
		}
	}
}

func TestImpossibleDateIsShownAsSent(t *testing.T) {
	tag := ParseTime([]byte{0, 0, 0, 0, 30, 2, 26})
	if _, ok := tag.Instant(time.UTC, time.Time{}); ok || tag.String() != "2026-02-30T00:00:00.000" {
		t.Errorf("possible %v, text %s", ok, tag)
	}
}
