package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project"
)

// wire holds octets back for as long as a line would take.
type wire struct {
	charTime time.Duration
	octets   atomic.Int64
	stampAge atomic.Int64 // of the last clock synchronization, as it reached the wire
}

func (w *wire) Write(b []byte) (int, error) {
	now := time.Now()
	if len(b) == 21 && b[6] == 103 && b[8] == 6 {
		sent := time.Duration(int(b[12])|int(b[13])<<8) * time.Millisecond
		w.stampAge.Store(int64(now.Sub(now.Truncate(time.Minute)) - sent))
	}
	end := now.Add(time.Duration(len(b)) * w.charTime)
	for time.Sleep(time.Until(end) - 2*time.Millisecond); time.Now().Before(end); { // sleep alone is too coarse
	}
	w.octets.Add(int64(len(b)))
	return len(b), nil
}

func pointList(singles, floats int) string {
	var list strings.Builder
	list.WriteString("ioa,type,name\n")
	for i := range singles + floats {
		fmt.Fprintf(&list, "%d,%d,Point %d\n", i+1, map[bool]int{true: 1, false: 13}[i < singles], i)
	}
	return list.String()
}

// pacedStation connects a recording master to our slave, in a process of its own.
func pacedStation(b *testing.B, baud int) (*project.Live, *wire) {
	workplace(b, "list.csv", pointList(1000, 1000), "file.bin", strings.Repeat("x", 64<<10))
	w, s := &wire{charTime: 11 * time.Second / time.Duration(baud)}, project.DefaultSettings()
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
	for b.Loop() {
		perform(b, live, live.Download(transfer.Unlisted(transfer.Name{CA: 1, IOA: 30000, NOF: 1}), nil))
	}
	b.ReportMetric(100*float64(b.N*64<<10)*float64(w.charTime)/float64(b.Elapsed()), "%-file-octets")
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
	w := &wire{charTime: 11 * time.Second / 9600}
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

// capture writes polls and their replies, of which one in so many is an event.
func capture(b *testing.B, name string, frames, eventEvery int) {
	octets, at := trace.AppendCaptureHeader(nil), time.Date(2026, 3, 14, 0, 0, 0, 0, time.UTC)
	for i := range frames / 2 {
		control := byte(0x5B | (i+1)%2<<5)
		reply := []byte{0xE5}
		if i%eventEvery == 0 {
			body := []byte{0x08, 0x01, 13, 0x01, 0x03, 0x01, byte(i / eventEvery), 0x10, byte(i), byte(i >> 8), 0xA4, 0x41, 0x00}
			reply = append(append([]byte{0x68, 13, 13, 0x68}, body...), ft12.Checksum(body), 0x16)
		}
		for side, raw := range [][]byte{{0x10, control, 0x01, control + 1, 0x16}, reply} {
			at = at.Add(25 * time.Millisecond)
			octets = (&trace.Entry{Time: at, Direction: []trace.Direction{trace.TX, trace.RX}[side], Frame: ft12.Frame{Raw: raw}}).AppendPacket(octets)
		}
	}
	must(b, os.WriteFile(name, octets, 0o600))
}

// measure runs a command to its end, and returns its time and peak memory.
// The kernel's own count would start from the size of this process.
func measure(b *testing.B, c *exec.Cmd) (took time.Duration, megabytes float64) {
	start, ended, peak := time.Now(), make(chan error), regexp.MustCompile(`VmHWM:\s*(\d+)`)
	go func() { ended <- c.Wait() }()
	for {
		select {
		case err := <-ended:
			must(b, err)
			return time.Since(start), megabytes
		case <-time.After(10 * time.Millisecond):
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", c.Process.Pid))
			if m := peak.FindSubmatch(status); m != nil {
				kilobytes, _ := strconv.ParseFloat(string(m[1]), 64)
				megabytes = kilobytes / 1024
			}
		}
	}
}

func BenchmarkDecodeAgainstTshark(b *testing.B) {
	workplace(b)
	capture(b, "line.pcapng", 200_000, 1)
	for b.Loop() {
		ours, memory := measure(b, process(b, "decode line.pcapng"))
		tshark := exec.Command("tshark", "-r", "line.pcapng", "-d", "rtacser.data,iec60870_101")
		must(b, tshark.Start())
		theirs, _ := measure(b, tshark)
		b.ReportMetric(ours.Seconds(), "s")
		b.ReportMetric(memory, "MB")
		b.ReportMetric(float64(theirs)/float64(ours), "x-tshark")
	}
}

func BenchmarkImportPoints(b *testing.B) {
	for _, points := range []int{5000, 50_000, 65_000} {
		b.Run(fmt.Sprint(points), func(b *testing.B) {
			workplace(b, "list.csv", pointList(points/2, points/2))
			for b.Loop() {
				_, memory := measure(b, process(b, "points import list.csv --replace --project job.p101"))
				b.ReportMetric(memory, "MB")
			}
		})
	}
}

func BenchmarkLargeProject(b *testing.B) {
	for _, frames := range []int{500_000, 1_000_000, 5_000_000} {
		b.Run(fmt.Sprint(frames), func(b *testing.B) {
			workplace(b)
			capture(b, "line.pcapng", frames, 50)
			measure(b, process(b, "sessions import line.pcapng --project job.p101"))
			file, err := os.Stat("job.p101")
			must(b, err)
			for b.Loop() {
				b.ReportMetric(float64(file.Size())/float64(frames), "octets/frame")
				browse(b, frames)
				took, memory := measure(b, process(b, "export job.p101 -o frames.csv"))
				b.ReportMetric(took.Seconds(), "s-export")
				b.ReportMetric(memory, "MB-export")
			}
			csv, _ := os.Open("frames.csv")
			defer func() { _ = csv.Close() }()
			var lines lineCounter
			if _, _ = io.Copy(&lines, csv); int(lines) != frames+1 {
				b.Errorf("exported %d lines", lines)
			}
		})
	}
}

type lineCounter int

func (c *lineCounter) Write(b []byte) (int, error) {
	*c += lineCounter(bytes.Count(b, []byte("\n")))
	return len(b), nil
}

// browse does what the Traffic pane does: open, scroll about, and filter.
func browse(b *testing.B, frames int) {
	const page = 40
	start := time.Now()
	lap := func() (ms float64) {
		ms, start = time.Since(start).Seconds()*1000, time.Now()
		return ms
	}
	p, err := project.Open("job.p101")
	must(b, err)
	defer func() { must(b, p.Close()) }()
	sessions, _ := p.Sessions()
	s, err := p.OpenSession(sessions[0])
	must(b, err)
	b.ReportMetric(lap(), "ms-open")
	all, slowest := s.Frames(project.Filter{}), 0.0
	for position := frames - page; position > 0; position -= frames / 37 {
		for row := range page {
			s.Format.AppendDescription(nil, all.Entry(position+row), s.Points())
		}
		slowest = max(slowest, lap())
	}
	b.ReportMetric(slowest, "ms-scroll")
	slowest = 0
	for _, text := range []string{"ioa:4200", "type:13", "type:45"} {
		filter, err := s.ParseFilter(text)
		must(b, err)
		for listing, more := s.Frames(filter), true; more && listing.Len() < page; must(b, err) {
			more, err = listing.Advance()
		}
		slowest = max(slowest, lap())
	}
	b.ReportMetric(slowest, "ms-filter")
}
