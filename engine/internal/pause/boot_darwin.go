package pause

import "golang.org/x/sys/unix"

// withSleep is the clock that goes on in sleep.
const withSleep = unix.CLOCK_MONOTONIC_RAW
