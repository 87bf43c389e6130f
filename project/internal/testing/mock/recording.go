// Package mock is for tests: sessions of IEC 104 written from literal octets, and a station that does as a test says.
package mock

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"time"

	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/traffic/recorder"
	"probe101/project/internal/traffic/session"
)

// Start is when each recording begins.
var Start = time.Date(2026, 3, 14, 9, 0, 0, 0, time.UTC)

// Settings are those of a role over IEC 104, for a station whose clock keeps UTC.
func Settings(role settings.Role) settings.Settings {
	s := settings.Default()
	s.Protocol = trace.IEC104
	s.Role = role
	s.Zone = "UTC"
	s.Interrogate = false
	return s
}

// Recording is a stored session.
type Recording struct {
	From session.Source
	Info session.Info
}

// Open returns the session, analysed.
func (r Recording) Open(t testing.TB) *session.Session {
	t.Helper()
	s, err := session.Open(r.From, r.Info)
	fixture.Must(t, err)
	fixture.Must(t, s.Replay(t.Context(), nil))
	return s
}

type writer struct {
	t          testing.TB
	recorder   *recorder.Recorder
	now        time.Time
	connection trace.ConnectionID
	sent       map[trace.ConnectionID]*[3]uint16 // by direction
}

// Record stores a capture. Its script has steps with semicolons between them:
//
//	open     a new client connects, and starts data transfer
//	on N     the steps that follow are on connection N
//	C HEX    the client sends an ASDU, and S HEX the server. NOW in it is a time tag, and YESTERDAY an old one
//	close    the client closes
//	gap      the capture misses packets
//	skip     a frame of the server is missing, and nothing in the recording says so
//	+ SPAN   time passes
func Record(t testing.TB, script string, points ...point.Point) Recording {
	t.Helper()
	s := Settings(settings.Imported)
	from := session.Source{Store: fixture.Store(t), Plan: settings.Assume(s), Points: points}
	r, err := recorder.Start(from, "", s, Start)
	fixture.Must(t, err)

	w := &writer{t: t, recorder: r, now: Start, sent: map[trace.ConnectionID]*[3]uint16{}}
	for step := range strings.SplitSeq(script, ";") {
		verb, rest, _ := strings.Cut(strings.TrimSpace(step), " ")
		w.step(verb, rest)
	}

	fixture.Must(t, r.Flush())
	return Recording{From: from, Info: r.Recorded()}
}

func (w *writer) step(verb, rest string) {
	switch verb {
	case "":
	case "open":
		w.open()
	case "on":
		_, err := fmt.Sscan(rest, &w.connection)
		fixture.Must(w.t, err)
	case "close":
		w.notice(trace.Closed, "")
	case "skip":
		w.sent[w.connection][trace.RX]++
	case "gap":
		w.notice(trace.Gap, "")
	case "+":
		span, err := time.ParseDuration(rest)
		fixture.Must(w.t, err)
		w.now = w.now.Add(span)
	case "C":
		w.data(trace.TX, rest)
	case "S":
		w.data(trace.RX, rest)
	default:
		w.t.Fatalf("%q is no step", verb)
	}
}

func (w *writer) open() {
	w.connection = trace.ConnectionID(len(w.sent) + 1)
	w.sent[w.connection] = &[3]uint16{}
	w.notice(trace.Opened, fmt.Sprintf("192.0.2.%d:50000 to 192.0.2.100:2404", w.connection))
	w.frame(trace.TX, []byte{0x07, 0, 0, 0})
	w.frame(trace.RX, []byte{0x0B, 0, 0, 0})
}

func (w *writer) data(d trace.Direction, hex string) {
	sent := w.sent[w.connection]
	body := binary.LittleEndian.AppendUint16(nil, sent[d]<<1)
	body = binary.LittleEndian.AppendUint16(body, sent[d.Opposite()]<<1)
	w.frame(d, append(body, Octets(w.t, hex, w.now)...))

	sent[d]++
	w.frame(d.Opposite(), binary.LittleEndian.AppendUint16([]byte{1, 0}, sent[d]<<1))
}

func (w *writer) frame(d trace.Direction, body []byte) {
	e := trace.Entry{Direction: d}
	e.Frame.Raw = append([]byte{0x68, byte(len(body))}, body...)
	w.recorder.Session().Format.Parse(&e)
	w.add(e)
}

func (w *writer) notice(change trace.Change, detail string) {
	e := trace.Entry{Direction: trace.TX}
	e.SetNotice(change, detail)
	w.add(e)
}

func (w *writer) add(e trace.Entry) {
	e.Time = w.now
	e.Connection = w.connection
	w.recorder.Add(e)
}

// Octets reads an ASDU in hex, in which NOW is a time tag and YESTERDAY an old one.
func Octets(t testing.TB, hex string, now time.Time) []byte {
	t.Helper()
	tags := strings.NewReplacer("NOW", Tag(now), "YESTERDAY", Tag(now.Add(-24*time.Hour)))
	return fixture.Octets(t, tags.Replace(hex))
}

// Tag is a CP56Time2a in hex, in UTC.
func Tag(t time.Time) string {
	t = t.UTC()
	ms := t.Second()*1000 + t.Nanosecond()/1e6
	return fmt.Sprintf("%02X%02X%02X%02X%02X%02X%02X", ms&0xFF, ms>>8, t.Minute(), t.Hour(), t.Day(), int(t.Month()), t.Year()%100)
}
