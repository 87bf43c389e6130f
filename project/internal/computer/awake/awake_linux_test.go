package awake

import (
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/godbus/dbus/v5"

	"probe101/project/internal/testing/fixture"
)

// ownBus starts a message bus, and makes it this test's system bus.
func ownBus(t *testing.T) *dbus.Conn {
	daemon := exec.CommandContext(t.Context(), "dbus-daemon", "--session", "--nofork", "--print-address", "--address=unix:dir="+t.TempDir())
	out, err := daemon.StdoutPipe()
	fixture.Must(t, err)
	err = daemon.Start()
	if errors.Is(err, exec.ErrNotFound) {
		t.Skip("dbus-daemon is not installed")
	}
	fixture.Must(t, err)
	t.Cleanup(func() { _ = daemon.Wait() })

	address, err := bufio.NewReader(out).ReadString('\n')
	fixture.Must(t, err)
	t.Setenv("DBUS_SYSTEM_BUS_ADDRESS", strings.TrimSpace(address))
	bus, err := dbus.ConnectSystemBus()
	fixture.Must(t, err)
	t.Cleanup(func() { _ = bus.Close() })
	return bus
}

// logind hands out one end of a pipe, as the real one does, but lets nobody block sleep as such.
type logind struct{ inhibitor dbus.UnixFD }

func (l logind) Inhibit(what, _, _, mode string) (dbus.UnixFD, *dbus.Error) {
	if what != "idle" || mode != "block" {
		return 0, dbus.MakeFailedError(errors.New("denied"))
	}
	return l.inhibitor, nil
}

func TestTheInhibitorIsHeldUntilItIsReleased(t *testing.T) {
	bus := ownBus(t)
	watched, handedOut, err := os.Pipe()
	fixture.Must(t, err)
	fixture.Must(t, bus.Export(logind{inhibitor: dbus.UnixFD(handedOut.Fd())}, "/org/freedesktop/login1", "org.freedesktop.login1.Manager"))
	_, err = bus.RequestName("org.freedesktop.login1", 0)
	fixture.Must(t, err)

	r := Ask()
	note, failed := r.Note()
	fixture.Equal(t, failed, false)
	fixture.Contains(t, note.String(), "lid closed")

	fixture.Must(t, bus.Close())
	fixture.Must(t, handedOut.Close())
	r.Release()
	_, err = watched.Read(make([]byte, 1))
	fixture.Equal(t, errors.Is(err, io.EOF), true)
}

func TestAFailureIsSaidWithItsRemedy(t *testing.T) {
	t.Setenv("DBUS_SYSTEM_BUS_ADDRESS", "unix:path="+filepath.Join(t.TempDir(), "none"))
	note, failed := Ask().Note()
	fixture.Equal(t, failed, true)
	fixture.Contains(t, note.String(), "turn sleep off")
}
