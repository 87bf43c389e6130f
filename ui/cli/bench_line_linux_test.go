package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"probe101/engine/master"
	"probe101/engine/transfer"
	"probe101/project"
)

// wire holds octets back for as long as a line would take.
type wire struct {
	charTime time.Duration
	octets   atomic.Int64
	stampAge atomic.Int64 // of the last clock synchronization, as it reached the wire
}

func newWire(baud int) *wire { return &wire{charTime: 11 * time.Second / time.Duration(baud)} }

func (w *wire) Write(b []byte) (int, error) {
	const coarse = 2 * time.Millisecond // a sleep may last that much longer, so the rest is spun

	now := time.Now()
	isClockSync := len(b) == 21 && b[6] == 103 && b[8] == 6
	if isClockSync {
		sent := time.Duration(int(b[12])|int(b[13])<<8) * time.Millisecond
		w.stampAge.Store(int64(now.Sub(now.Truncate(time.Minute)) - sent))
	}

	end := now.Add(time.Duration(len(b)) * w.charTime)
	time.Sleep(time.Until(end) - coarse)
	for time.Now().Before(end) {
	}
	w.octets.Add(int64(len(b)))
	return len(b), nil
}

// pacedStation connects a recording master to our slave, in a process of its own.
func pacedStation(b *testing.B, baud int) (*project.Live, *wire) {
	workplace(b, "list.csv", pointList(1000, 1000), "file.bin", strings.Repeat("x", 64<<10))
	w := newWire(baud)
	s := project.DefaultSettings()
	var far string
	s.Port, far = cable(b, w, w)
	s.Baud = baud
	process(b, fmt.Sprintf("slave --points list.csv --file 30000=file.bin --port %s --baud %d", far, baud))
	time.Sleep(500 * time.Millisecond)
	_, live := connect(b, "job.p101", s)
	await(b, live)
	live.SetUnlocked(true)
	return live, w
}

func perform(b *testing.B, live *project.Live, r master.Request) {
	if report := live.Start(live.StationOf(1), r).Wait(b.Context()); report.Outcome != master.Done {
		b.Fatal(report.Result())
	}
}

func BenchmarkInterrogation(b *testing.B) {
	for _, baud := range []int{9600, 115200} {
		b.Run(fmt.Sprint(baud), func(b *testing.B) {
			live, w := pacedStation(b, baud)
			w.octets.Store(0)
			for b.Loop() {
				perform(b, live, master.Interrogation{})
			}
			b.ReportMetric(float64(w.octets.Load())/float64(b.N), "octets")
			b.ReportMetric(float64(b.Elapsed())/float64(time.Duration(w.octets.Load())*w.charTime), "x-wire-time")
		})
	}
}

func BenchmarkDownload(b *testing.B) {
	live, w := pacedStation(b, 115200)
	w.octets.Store(0)
	for b.Loop() {
		perform(b, live, live.Download(transfer.Unlisted(transfer.Name{CA: 1, IOA: 30000, NOF: 1}), nil))
	}
	b.ReportMetric(100*float64(b.N*64<<10)*float64(w.charTime)/float64(b.Elapsed()), "%-file-octets")
	b.ReportMetric(float64(b.Elapsed())/float64(time.Duration(w.octets.Load())*w.charTime), "x-wire-time")
}

// BenchmarkRelayAlone passes a download's polls and segments between two ends that do nothing else.
// It shows how much of the time above the wire's is the relay's own.
func BenchmarkRelayAlone(b *testing.B) {
	const poll, segment = 5, 258

	w := newWire(115200)
	near, far := cable(b, w, w)
	master := blockingEnd(b, near)
	slave := blockingEnd(b, far)
	go func() {
		octets := make([]byte, segment)
		for {
			if _, err := io.ReadFull(slave, octets[:poll]); err != nil {
				return
			}
			_, _ = slave.Write(octets)
		}
	}()

	octets := make([]byte, segment)
	for b.Loop() {
		for range 100 {
			_, err := master.Write(octets[:poll])
			must(b, err)
			_, err = io.ReadFull(master, octets)
			must(b, err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(time.Duration(w.octets.Load())*w.charTime), "x-wire-time")
}

func BenchmarkClockStamp(b *testing.B) {
	live, w := pacedStation(b, 9600)
	var worst int64
	for b.Loop() {
		perform(b, live, master.Clock{Zone: time.UTC})
		worst = max(worst, w.stampAge.Load(), -w.stampAge.Load())
	}
	b.ReportMetric(float64(worst)/1e6, "ms-worst")
}

func BenchmarkIdle(b *testing.B) {
	workplace(b, "list.csv", pointList(10, 10))
	w := newWire(9600)
	near, far := cable(b, w, w)
	process(b, "slave --points list.csv --port "+far)
	var busy time.Duration
	for b.Loop() {
		c := process(b, "master watch --for 10s --port "+near)
		must(b, c.Wait())
		busy += c.ProcessState.UserTime() + c.ProcessState.SystemTime()
	}
	b.ReportMetric(100*float64(busy)/float64(b.Elapsed()), "%-core")
}

// blockingEnd opens a port whose reads wait in the kernel, which is the quickest way.
func blockingEnd(b *testing.B, name string) *os.File {
	fd, err := syscall.Open(name, syscall.O_RDWR|syscall.O_NOCTTY, 0)
	must(b, err)
	end := os.NewFile(uintptr(fd), name)
	b.Cleanup(func() { _ = end.Close() })
	return end
}
