//go:build linux || darwin

package pause

import (
	"time"

	"golang.org/x/sys/unix"
)

func sinceBoot() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(withSleep, &t) // without it, sleep is taken for a step of the clock
	return time.Duration(t.Nano())
}
