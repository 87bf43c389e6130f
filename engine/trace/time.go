package trace

import (
	"time"

	"probe101/engine/trace/internal/hexlog"
)

// undated is the year of a time that came without its date.
const undated = hexlog.Undated

// Untimed is stored as the time of a frame whose log gave it none.
var Untimed = time.Date(undated-1, time.June, 1, 0, 0, 0, 0, time.UTC)

// IsDated reports a time that came with its date.
func IsDated(t time.Time) bool { return t.Year() > undated }

// IsTimed reports a time of which at least the time of day is known.
func IsTimed(t time.Time) bool { return t.After(Untimed) }

// FormatTime writes as much of a time as is known: all of it in a layout, its time of day, or nothing.
func FormatTime(t time.Time, layout string) string {
	switch {
	case IsDated(t):
		return t.Format(layout)
	case IsTimed(t):
		return t.Format("15:04:05.000")
	}
	return ""
}
