package cli

import (
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"probe101/engine/element"
	"probe101/engine/ft12"
	"probe101/engine/trace"
)

const decodedFrames = 200_000

// everyType returns frames of all 58 types, with random causes and values, so that most raise a finding.
func everyType(t testing.TB, name string) (frames [][]byte) {
	text, err := os.ReadFile(filepath.Join("../../engine/trace/testdata/frames", name))
	must(t, err)
	for line := range strings.Lines(string(text)) {
		frame, err := hex.DecodeString(strings.Join(strings.Fields(line), ""))
		must(t, err)
		frames = append(frames, frame)
	}
	return frames
}

func captureTime(frame int) time.Time {
	return time.Date(2026, 3, 14, 0, 0, 0, 0, time.UTC).Add(time.Duration(frame) * 25 * time.Millisecond)
}

// writeCapture writes the entries that a function makes, 25 ms apart.
func writeCapture(t testing.TB, count int, write func(trace.CaptureWriter, *trace.Entry) error, entry func(i int) trace.Entry) {
	file, err := os.Create("line.pcapng")
	must(t, err)
	w, err := trace.NewCaptureWriter(file)
	must(t, err)

	for i := range count {
		e := entry(i)
		e.Time = captureTime(i)
		must(t, write(w, &e))
	}
	must(t, w.Flush())
	must(t, file.Close())
}

func serialCapture(t testing.TB, count int) {
	frames := everyType(t, "link1-cot1-ca1-ioa2.hex")
	workplace(t)
	writeCapture(t, count, trace.CaptureWriter.Write, func(i int) trace.Entry {
		return trace.Entry{Direction: trace.RX, Frame: ft12.Frame{Raw: frames[i%len(frames)]}}
	})
}

// polledCapture is a sound line, on which each poll brings an event.
func polledCapture(t testing.TB, count int) {
	workplace(t)
	capture(t, count, 1)
}

// networkCapture has the same types from a server, and an S frame after every eighth.
func networkCapture(t testing.TB, count int) {
	frames := everyType(t, "link2-cot2-ca2-ioa3.hex")
	workplace(t)
	var sent int
	writeCapture(t, count, trace.CaptureWriter.Write104, func(i int) trace.Entry {
		e := trace.Entry{Direction: trace.TX, Connection: 1}
		e.Frame.Raw = []byte{0x68, 4, 1, 0, byte(sent << 1), byte(sent >> 7)}
		if i%9 < 8 {
			asdu := ft12.AddressSize(2).Parse(frames[sent%len(frames)]).ASDU
			asdu = asdu[:min(len(asdu), 249)]
			e.Direction = trace.RX
			e.Frame.Raw = append([]byte{0x68, byte(4 + len(asdu)), byte(sent << 1), byte(sent >> 7), 0, 0}, asdu...)
			sent++
		}
		return e
	})
}

// eventCapture is a sound connection of time-tagged floats, with an S frame after every eighth.
func eventCapture(t testing.TB, count int) {
	workplace(t)
	var server flood
	writeCapture(t, count, trace.CaptureWriter.Write104, func(i int) trace.Entry {
		e := trace.Entry{Direction: trace.TX, Connection: 1}
		e.Frame.Raw = []byte{0x68, 4, 1, 0, byte(server.sent << 1), byte(server.sent >> 7)}
		if i%9 < 8 {
			e.Direction = trace.RX
			e.Frame.Raw = server.appendEvent(nil, element.NewTime(captureTime(i).Local()))
			server.sent++
		}
		return e
	})
}

const importedFrames = 225_000

func importCommand() string {
	return fmt.Sprintf("sessions import line.pcapng --project job%d.p101", time.Now().UnixNano())
}

func BenchmarkImportAgainstTshark(b *testing.B) {
	for name, prepare := range map[string]func(testing.TB, int){"all types": networkCapture, "events": eventCapture} {
		b.Run(name, func(b *testing.B) {
			prepare(b, importedFrames)
			raceTshark(b, importCommand)
		})
	}
	b.Run("ten times the events", func(b *testing.B) {
		eventCapture(b, 10*importedFrames)
		for b.Loop() {
			_, memory := measure(b, process(b, importCommand()))
			b.ReportMetric(memory, "MB")
		}
	})
}

// BenchmarkImport runs in this process, for profiles.
func BenchmarkImport(b *testing.B) {
	for name, prepare := range map[string]func(testing.TB, int){"all types": networkCapture, "events": eventCapture} {
		b.Run(name, func(b *testing.B) {
			prepare(b, importedFrames)
			for b.Loop() {
				if code := Run(strings.Fields(importCommand()), Environment{Context: b.Context(), Out: io.Discard, Err: io.Discard}); code != 0 {
					b.Fatal("exit", code)
				}
			}
		})
	}
}

func decodeCommand() string { return "decode line.pcapng" }

func BenchmarkDecodeAgainstTshark(b *testing.B) {
	b.Run("all types", func(b *testing.B) {
		serialCapture(b, decodedFrames)
		raceTshark(b, decodeCommand)
	})
	b.Run("polls", func(b *testing.B) {
		polledCapture(b, decodedFrames)
		raceTshark(b, decodeCommand)
	})
	b.Run("IEC 104", func(b *testing.B) {
		networkCapture(b, decodedFrames)
		raceTshark(b, decodeCommand)
	})
}

// raceTshark lets the two take turns, and compares their median times. What they print goes nowhere.
func raceTshark(b *testing.B, command func() string) {
	const turns = 5

	var ours, theirs []time.Duration
	var most float64
	for b.Loop() {
		for range turns {
			took, memory := measure(b, process(b, command()))
			ours = append(ours, took)
			most = max(most, memory)

			tshark := exec.Command("tshark", "-r", "line.pcapng", "-d", "rtacser.data,iec60870_101")
			must(b, tshark.Start())
			took, _ = measure(b, tshark)
			theirs = append(theirs, took)
		}
	}
	b.ReportMetric(median(ours).Seconds(), "s")
	b.ReportMetric(most, "MB")
	b.ReportMetric(float64(median(theirs))/float64(median(ours)), "x-tshark")
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

// BenchmarkDecode runs in this process, for profiles and to count allocations.
func BenchmarkDecode(b *testing.B) {
	for name, prepare := range map[string]func(testing.TB, int){"all types": serialCapture, "IEC 104": networkCapture, "polls": polledCapture} {
		b.Run(name, func(b *testing.B) {
			prepare(b, decodedFrames)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for b.Loop() {
				if code := Run([]string{"decode", "line.pcapng"}, Environment{Context: b.Context(), Out: io.Discard, Err: io.Discard}); code != 0 {
					b.Fatal("exit", code)
				}
			}
			runtime.ReadMemStats(&after)
			b.ReportMetric(float64(after.Mallocs-before.Mallocs)/float64(b.N*decodedFrames), "allocs/frame")
		})
	}
}
