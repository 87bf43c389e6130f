package ui

import (
	"testing"
	"time"

	"probe101/ui/internal/kit"
)

func TestPostedWorkDoesNotWaitForTheTick(t *testing.T) {
	atFirstStart(t, func(u *user) {
		start := time.Now()
		u.w.main.Post(func() {})
		u.w.main.AwaitTick()
		if waited := time.Since(start); waited >= kit.TickInterval/2 {
			u.Errorf("it waited %s", waited)
		}
	})
}
