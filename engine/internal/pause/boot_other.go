//go:build !linux && !darwin && !windows

package pause

import "time"

// sinceBoot is not known here, so sleep may be taken for a step of the clock.
func sinceBoot() time.Duration { return 0 }
