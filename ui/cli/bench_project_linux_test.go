package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"testing"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/trace"
	"probe101/project"
)

// capture writes polls and their replies, of which one in so many is an event.
func capture(t testing.TB, frames, eventEvery int) {
	const link = ft12.AddressSize(1)

	writeCapture(t, frames, trace.CaptureWriter.Write, func(frame int) trace.Entry {
		poll := frame / 2
		switch {
		case frame%2 == 0:
			return trace.Entry{Direction: trace.TX, Frame: link.New(ft12.RequestClass1.Control(poll%2 == 0), 1, nil)}
		case poll%eventEvery != 0:
			return trace.Entry{Direction: trace.RX, Frame: ft12.ACK()}
		}

		const userDataAndMore = 0x28
		float := []byte{13, 0x01, 0x03, 0x01, byte(poll / eventEvery), 0x10, byte(poll), byte(poll >> 8), 0xA4, 0x41, 0x00}
		return trace.Entry{Direction: trace.RX, Frame: link.New(userDataAndMore, 1, float)}
	})
}

var peakMemory = regexp.MustCompile(`VmHWM:\s*(\d+)`)

// megabytesOf is the most memory that a process has held, or 0 once it has ended.
// The kernel's own count at its end would start from the size of this process.
func megabytesOf(c *exec.Cmd) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", c.Process.Pid))
	match := peakMemory.FindSubmatch(status)
	if match == nil {
		return 0
	}
	kilobytes, _ := strconv.ParseFloat(string(match[1]), 64)
	return kilobytes / 1024
}

// measure runs a command to its end, and returns its time and peak memory.
func measure(b *testing.B, c *exec.Cmd) (took time.Duration, megabytes float64) {
	start := time.Now()
	ended := make(chan error)
	go func() { ended <- c.Wait() }()
	for {
		select {
		case err := <-ended:
			must(b, err)
			return time.Since(start), megabytes
		case <-time.After(20 * time.Millisecond):
			megabytes = max(megabytes, megabytesOf(c))
		}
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
			capture(b, frames, 50)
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
