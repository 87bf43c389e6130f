package live

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"probe101/project/internal/settings"
	"probe101/project/internal/testing/demoproject"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/workspace"
)

// connected returns a connection whose first interrogation has ended.
func connected(t *testing.T, at *workspace.Workspace, hooks Hooks) *Live {
	t.Helper()
	connections := &Connections{Workspace: at}
	open, err := connections.Connect(Line{Plan: at.Plan(), Hooks: hooks})
	fixture.Must(t, err)
	l := open[0]
	t.Cleanup(func() { fixture.Must(t, l.Close()) })
	fixture.Must(t, l.AwaitLink(t.Context()))
	time.Sleep(3 * time.Second)
	return l
}

func TestAMasterInterrogatesByItself(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		fixture.Equal(t, connected(t, demoproject.Open(t, fixture.Store(t)), Hooks{}).Interrogated(1), true)
	})
}

func TestAPlainMasterAsksForNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		fixture.Equal(t, len(connected(t, demoproject.Open(t, fixture.Store(t)), Hooks{Plain: true}).Operations()), 0)
	})
}

func TestALostPortMakesTheValuesOld(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := connected(t, demoproject.Open(t, fixture.Store(t)), Hooks{})
		fixture.Equal(t, l.Row(0).Old(), false)
		l.recorder.PortChanged(errors.New("unplugged"))
		fixture.Equal(t, l.Row(0).Old(), true)
	})
}

func TestAClosedConnectionIsNeitherUpNorUnlocked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := connected(t, demoproject.Open(t, fixture.Store(t)), Hooks{})
		l.SetUnlocked(true)
		fixture.Must(t, l.Close())
		fixture.Equal(t, l.Status(), Status{})
	})
}

func TestAFailedConnectionFreesTheLine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		at := demoproject.Open(t, fixture.Store(t))
		connections := &Connections{Workspace: at}
		_, err := connections.Connect(Line{Plan: at.Plan()}, Line{Plan: settings.Assume(settings.Default())})
		fixture.Equal(t, err, workspace.ErrNoPort)

		sessions, _ := at.Store.Sessions()
		fixture.Equal(t, len(sessions), 0)
		connected(t, at, Hooks{})
	})
}
