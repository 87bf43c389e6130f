package awake

import (
	"context"
	"syscall"
	"time"

	"github.com/godbus/dbus/v5"

	"probe101/engine/message"
)

// ask takes an inhibitor of logind, which lasts while its descriptor is open.
func ask() (release func(), err error) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	bus, err := dbus.ConnectSystemBus(dbus.WithContext(ctx))
	if err != nil {
		return nil, message.Errorf("the system's message bus does not answer")
	}
	defer func() { _ = bus.Close() }()

	// Some desktops heed only "sleep", for which a remote login lacks the right.
	logind := bus.Object("org.freedesktop.login1", "/org/freedesktop/login1")
	for _, what := range []string{"sleep:idle", "idle"} {
		var inhibitor dbus.UnixFD
		err = logind.CallWithContext(ctx, "org.freedesktop.login1.Manager.Inhibit", 0, what, "Probe101", reason, "block").Store(&inhibitor)
		if err == nil {
			return func() { _ = syscall.Close(int(inhibitor)) }, nil
		}
	}
	return nil, err
}
