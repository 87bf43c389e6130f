package cli

import (
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/transfer"
	"probe101/project"
)

const stationList = `ioa,type,name,value,states,feedback,select
3001,31,Breaker,1,OPEN/CLOSED,,
4001,13,Power,-20.5,,,
5001,15,Energy,1234,,,
6001,46,Breaker,,,3001,yes
6002,50,Limit,,,,
`

func connect(t testing.TB, path string, s project.Settings, points ...point.Point) (*project.Project, *project.Live) {
	s.Repeats = 20 // the other end may still be starting
	p, err := project.Create(path, s)
	must(t, err)
	t.Cleanup(func() { must(t, p.Close()) })
	must(t, p.Import(points, true))
	live, err := p.Connect(project.Hooks{Plain: true})
	must(t, err)
	return p, live
}

func await(t testing.TB, live *project.Live) {
	for live.Status().LinksUp == 0 && t.Context().Err() == nil {
		time.Sleep(10 * time.Millisecond)
	}
}

func TestThePortVanishesInMidTransferAndReturns(t *testing.T) {
	workplace(t, "list.csv", stationList, "file.bin", strings.Repeat("x", 20_000))
	station, far := terminal(t)
	process(t, "slave --points list.csv --file 30000=file.bin --port "+far)
	plugIn := func(lasts int64) {
		adapter, name := terminal(t)
		_ = os.Remove("port")
		must(t, os.Symlink(name, "port"))
		go func() { _, _ = io.Copy(station, adapter) }()
		go func() {
			_, _ = io.CopyN(adapter, station, lasts)
			_ = adapter.Close()
		}()
	}
	plugIn(5000)
	s := project.DefaultSettings()
	s.Port = "./port"
	p, live := connect(t, "job.p101", s)
	for stored, want := range []master.Outcome{master.Failed, master.Done} {
		await(t, live)
		r := live.Fetch(t.Context(), []transfer.Entry{transfer.Unlisted(transfer.Name{CA: 1, IOA: 30000, NOF: 1})})
		if files, _ := p.Files(); r.Outcome != want || len(files) != stored {
			t.Fatalf("%s, with %d files stored", r.Result(), len(files))
		}
		if want == master.Failed {
			for live.Status().LinksUp > 0 { // the outcome comes first
				time.Sleep(10 * time.Millisecond)
			}
			plugIn(1 << 30)
		}
	}
}

func TestReverseDirection(t *testing.T) {
	workplace(t)
	s, far := project.DefaultSettings(), ""
	s.Port, far = cable(t, io.Discard, io.Discard)
	s.ReverseCA = 9
	command := point.Point{CA: 9, IOA: 2, Type: asdu.SingleCommand, Feedback: 1}
	connect(t, "centre.p101", s, point.Point{CA: 9, IOA: 1, Type: asdu.SinglePoint}, command)
	s.Role, s.Port = project.Slave, far
	_, station := connect(t, "station.p101", s)
	await(t, station)
	station.SetUnlocked(true)
	for _, request := range []master.Request{master.Command{Point: command, Value: 1}, master.Interrogation{}} {
		if r := station.Start(station.StationOf(9), request).Wait(t.Context()); r.Outcome != master.Done {
			t.Error(r.Result())
		}
	}
	if row, _ := station.Find(point.KeyOf(9, 1, asdu.SinglePoint)); row.Text() != "ON" {
		t.Errorf("the centre's point is %q", row.Text())
	}
}

func TestHints(t *testing.T) {
	for flags, want := range map[string]string{"--damage 3": "some of its frames", "--ioa-size 3 --cyclic-every 20ms": "3-octet object address", "--ioa-size 3": "Detect finds", "--link-addr 2": "No answer"} {
		t.Run(flags, func(t *testing.T) {
			workplace(t, "list.csv", "ioa,type,value,transmit\n4001,13,20.5,cyclic\n4003,13,21,cyclic\n")
			s, far := project.DefaultSettings(), ""
			s.Port, far = cable(t, io.Discard, io.Discard)
			process(t, "slave --points list.csv --cyclic-every 1h --port "+far+" "+flags)
			_, live := connect(t, "job.p101", s)
			for tries := 0; !strings.Contains(live.Hint().Text, want); tries++ {

				if time.Sleep(100 * time.Millisecond); tries == 300 {
					t.Fatal(live.Hint().Text)
				}
			}
		})
	}
}
