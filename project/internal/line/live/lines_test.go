package live

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/demo"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/demoproject"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/session"
	"probe101/project/internal/workspace"
	"probe101/storage"
)

var bothProtocols = []trace.Protocol{trace.IEC101, trace.IEC104}

func TestTwoLinesHaveTheirOwnSettingsPointsAndSessions(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		at := demoproject.Open(t, fixture.Store(t))
		other := demo.Settings()
		other.Protocol = trace.IEC104
		connections := &Connections{Workspace: at}
		open, err := connections.Connect(Line{Plan: at.Plan()}, Line{Plan: settings.Assume(other), Hooks: Hooks{Twin: demo.Points()[:1]}})
		fixture.Must(t, err)
		time.Sleep(3 * time.Second)

		fixture.Equal(t, open[0].Interrogated(1) && open[1].Interrogated(1), true)
		fixture.Equal(t, open[0].Info.ID != open[1].Info.ID, true)
		fixture.Equal(t, len(open[0].Points().All()), len(demo.Points()))
		fixture.Equal(t, len(open[1].Points().All()), 1)
		open[1].SetUnlocked(true)
		fixture.Equal(t, open[0].Status().Unlocked, false)

		fixture.Must(t, open[0].Close())
		_, err = connections.Connect(Line{Plan: at.Plan()})
		fixture.Refused(t, err, "in use")
		fixture.Must(t, connections.Close())
		fixture.Equal(t, len(connections.All()), 0)
	})
}

// masterVariable tells this test's second process where to record, and which two ports to call.
const masterVariable = "PROBE101_TEST_TWO_LINES"

var numbered = point.Point{CA: 1, IOA: 100, Type: 36}

func linesOn(role settings.Role, scheme string, addresses []string) []Line {
	var lines []Line
	for i, address := range addresses {
		s := settings.Default()
		s.Role = role
		s.Protocol = bothProtocols[i]
		s.Port = scheme + address
		s.Baud = 115200
		s.Buffer = 100_000
		s.Interrogate = false
		lines = append(lines, Line{Plan: settings.Assume(s), Hooks: Hooks{Twin: []point.Point{numbered}}})
	}
	return lines
}

func connectAll(t *testing.T, store *storage.Store, lines []Line) []*Live {
	t.Helper()
	at, err := workspace.Open(store)
	fixture.Must(t, err)
	connections := &Connections{Workspace: at}
	open, err := connections.Connect(lines...)
	fixture.Must(t, err)
	t.Cleanup(func() { fixture.Must(t, connections.Close()) })
	return open
}

func freeAddress(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	fixture.Must(t, err)
	defer func() { fixture.Must(t, listener.Close()) }()
	return listener.Addr().String()
}

// eventsOf counts a stored session's events, and demands that they are numbered without a gap.
func eventsOf(t *testing.T, at *workspace.Workspace, info session.Info) (count int) {
	t.Helper()
	s, err := session.Open(at.Source(), info)
	fixture.Must(t, err)
	fixture.Must(t, session.Walk(t.Context(), s, func(f traffic.Frame) error {
		for _, r := range f.Readings {
			if r.Cause == asdu.Spontaneous && int(r.Object.Value) == count+1 {
				count++
			}
		}
		return nil
	}))
	return count
}

func TestAKillLosesNoConfirmedEventOfEitherLine(t *testing.T) {
	if words := strings.Split(os.Getenv(masterVariable), "|"); len(words) > 1 {
		store, err := storage.Create(words[0])
		fixture.Must(t, err)
		connectAll(t, store, linesOn(settings.Master, "tcp://", words[1:]))
		time.Sleep(time.Minute)
		return
	}

	const events, enough = 50_000, 100
	addresses := []string{freeAddress(t), freeAddress(t)}
	stations := connectAll(t, fixture.Store(t), linesOn(settings.Slave, "listen://", addresses))
	confirmed := func(line int) int { return Control{Live: stations[line]}.Replayed().Confirmed }
	for _, station := range stations {
		for i := 1; i <= events; i += enough / 10 {
			a := asdu.New(numbered.Type, asdu.Spontaneous, numbered.CA)
			for n := range enough / 10 {
				a.Objects = append(a.Objects, asdu.Object{IOA: numbered.IOA, Value: float64(i + n)})
			}
			fixture.Must(t, Control{Live: station}.Replay(a))
		}
	}

	path := filepath.Join(t.TempDir(), "two.p101")
	master := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	master.Env = append(os.Environ(), fmt.Sprintf("%s=%s|%s|%s", masterVariable, path, addresses[0], addresses[1]))
	fixture.Must(t, master.Start())
	limit := time.Now().Add(time.Minute)
	for min(confirmed(0), confirmed(1)) < enough && time.Now().Before(limit) {
		time.Sleep(time.Millisecond)
	}
	fixture.Must(t, master.Process.Kill())
	_ = master.Wait() // it says that it was killed

	store, err := storage.Open(path)
	fixture.Must(t, err)
	defer func() { fixture.Must(t, store.Close()) }()
	at, err := workspace.Open(store)
	fixture.Must(t, err)
	sessions, err := session.List(store)
	fixture.Must(t, err)
	fixture.Equal(t, len(sessions), len(stations))
	for line, info := range sessions {
		stored := eventsOf(t, at, info)
		if confirmed(line) < enough || stored < confirmed(line) {
			t.Errorf("over IEC %s, %d events were confirmed and %d stored", bothProtocols[line], confirmed(line), stored)
		}
	}
}
