package trace

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/htmlindex"

	"probe101/engine/ft12"
)

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// traffic is random frames, a few of them with a wrong checksum, on a day that shows the order of a date.
func traffic(r *rand.Rand, n int) []Entry {
	entries := make([]Entry, n)
	at := time.Date(2026, 3, 14+r.IntN(10), r.IntN(24), r.IntN(60), 0, 0, time.Local)
	for i := range entries {
		at = at.Add(time.Duration(r.IntN(90_000)) * time.Millisecond)
		e := Entry{Time: at, Direction: Direction(1 + i%2)}
		asdu := make([]byte, pick(r, 0, 0, 6+r.IntN(40)))
		for j := range asdu {
			asdu[j] = pick(r, 0, byte(r.Uint32()), byte(r.Uint32()))
		}
		e.Frame = ft12.AddressSize(1).New(pick[ft12.Control](r, 0x7B, 0x5B, 0x53), 7, asdu)
		if e.Direction == RX {
			e.Frame = pick(r, ft12.ACK(), ft12.AddressSize(1).New(0x08, 7, asdu), ft12.AddressSize(1).New(0x09, 7, nil))
		}
		if raw := e.Frame.Raw; i > 3 && len(raw) > 1 && r.IntN(12) == 0 {
			raw[len(raw)-2] ^= 1
		}
		entries[i] = e
	}
	return entries
}

// style is one way of writing a log.
type style struct {
	encoding, newline       string
	date, clock, stamp      string
	directions              [2]string
	before, length, remark  string
	octet, gap, frame, text string
	directionFirst          bool
}

func randomStyle(r *rand.Rand) style {
	s := style{
		encoding: pick(r, "utf-8", "utf-8", "utf-16le", "own"),
		newline:  pick(r, "\n", "\r\n"),
		date:     pick(r, "2006-01-02 ", "2006/01/02 ", "02.01.2006 ", "02/01/2006 ", "01/02/2006 ", "1/2/2006 ", "02-01-2006 ", "2006-01-02T", "02 Jan 2006 ", "Jan 2 2006 ", "02.01.06 "),
		clock:    pick(r, "15:04:05.000", "15:04:05,000", "3:04:05.000 PM", "15:04:05.000000"),
		stamp:    pick(r, "%s ", "[%s] ", "%s\t", "%s; ", "%s | ", "(%s) "),
		directions: pick(r, [2]string{"TX", "RX"}, [2]string{"Tx:", "Rx:"}, [2]string{"Send", "Recv"}, [2]string{"->", "<-"}, [2]string{">>>", "<<<"},
			[2]string{"[out]", "[in]"}, [2]string{"Gesendet:", "Empfangen:"}, [2]string{"Émission", "Réception"}, [2]string{"Enviado", "Recibido"},
			[2]string{"Передача:", "Приём:"}, [2]string{"发送：", "接收："}, [2]string{"→", "←"}),
		before:         pick(r, "", "", "DEBUG ", "[INFO] COM3 ", "/dev/ttyUSB0 ", "ch 12 face ", "line2.dump - "),
		length:         pick(r, "", "", "(%d bytes) ", "len=%d ", "[%d] ", "%d bytes: "),
		remark:         pick(r, "", "", "   a bad feed", "  # 12 ab", " (decade 20)", "  // ok"),
		octet:          pick(r, "%02X", "%02x", "0x%02X", "%02Xh"),
		gap:            pick(r, " ", " ", ",", ", ", "-", ""),
		frame:          pick(r, "%s", "%s", "[%s]", "<%s>"),
		text:           pick(r, "Link is up", "Connected to COM3 at 9600 8E1", "added 10 dead beef cafes", "--- 16 devices, 68 points ---"),
		directionFirst: r.IntN(5) == 0,
	}
	if s.gap == "" {
		s.octet = "%02X"
	}
	if s.encoding == "own" {
		s.encoding = map[string]string{"Émission": "windows-1252", "Передача:": pick(r, "windows-1251", "ibm866"), "发送：": "gbk"}[s.directions[0]]
	}
	return s
}

func (s style) line(e Entry) string {
	var octets []string
	for _, b := range e.Frame.Raw {
		octets = append(octets, fmt.Sprintf(s.octet, b))
	}
	length := s.length
	if length != "" {
		length = fmt.Sprintf(length, len(octets))
	}

	stamp := fmt.Sprintf(s.stamp, e.Time.Format(s.date+s.clock))
	direction := s.directions[e.Direction-1] + " "
	head := stamp + s.before + direction
	if s.directionFirst {
		head = direction + stamp + s.before
	}
	return head + length + fmt.Sprintf(s.frame, strings.Join(octets, s.gap)) + s.remark + s.newline
}

func (s style) render(entries []Entry) []byte {
	var text strings.Builder
	for i, e := range entries {
		if i%7 == 0 {
			text.WriteString(s.text + s.newline)
		}
		text.WriteString(s.line(e))
	}
	codec, err := htmlindex.Get(s.encoding)
	if err != nil {
		return []byte(text.String())
	}
	encoded, _ := codec.NewEncoder().String(text.String())
	return []byte(encoded)
}

func logLines(entries []Entry) []string {
	var lines []string
	for _, e := range entries {
		lines = append(lines, string(AppendHex(e.AppendPrefix(nil), e.Frame.Raw)))
	}
	return lines
}

// chunkLines writes a file's chunks as logLines writes entries.
func chunkLines(t *testing.T, file []byte, o Options) ([]string, []Note) {
	t.Helper()
	source, err := Open(bytes.NewReader(file), o)
	if err != nil {
		t.Fatal(err)
	}
	var entries []Entry
	for c, err := range source.Chunks() {
		if err != nil {
			t.Error(err)
		}
		entries = append(entries, Entry{Time: c.Time, Direction: c.Direction, Frame: ft12.Frame{Raw: bytes.Clone(c.Data)}})
	}
	return logLines(entries), source.Notes()
}

func TestTheSameFramesInGeneratedLayouts(t *testing.T) {
	failures := 0
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 13))
		entries := traffic(r, 20)
		s := randomStyle(r)

		got, notes := chunkLines(t, s.render(entries), Options{})
		if diff := cmp.Diff(logLines(entries), got); diff != "" || !strings.HasPrefix(notes[0].Text, "3 lines were text") {
			t.Errorf("seed %d, as in %q: %v\n%.900s", seed, s.line(entries[0]), notes, diff)
			failures++
		}
		if failures == 5 {
			return
		}
	}
}

func dump(r *rand.Rand, octets []byte) string {
	offset := pick(r, "%04X  ", "%08x: ", "%06X ", "0x%04x:  ", "%08x  ", "%04X | ")
	width := pick(r, 8, 16, 16, 32)
	group := pick(r, 1, 1, 2, 4)
	gutter := pick(r, "", "  |%s|", "  %s", " ; %s")

	var text strings.Builder
	for at := 0; at < len(octets); at += width {
		row := octets[at:min(len(octets), at+width)]
		var digits string
		for i, b := range row {
			if i > 0 && i%group == 0 {
				digits += " "
			}
			digits += fmt.Sprintf("%02x", b)
		}
		fmt.Fprintf(&text, offset+"%-*s", at, 2*width+width/group-1, digits)
		if gutter != "" {
			fmt.Fprintf(&text, gutter, printable(row))
		}
		text.WriteString("\n")
	}
	return text.String()
}

func printable(octets []byte) []byte {
	shown := bytes.Clone(octets)
	for i, b := range shown {
		if b < ' ' || b > '~' {
			shown[i] = '.'
		}
	}
	return shown
}

func TestTheSameOctetsInGeneratedDumpsAndRaw(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 14))
		var octets []byte
		for _, e := range traffic(r, 4+r.IntN(12)) {
			octets = append(octets, e.Frame.Raw...)
		}
		for _, file := range []string{dump(r, octets), string(octets)} {
			lines, _ := chunkLines(t, []byte(file), Options{})
			if got := strings.Join(lines, " "); got != string(AppendHex(nil, octets)) {
				t.Fatalf("seed %d:\n%s\ngave %s", seed, file, got)
			}
		}
	}
}

func TestATimeInACommentIsNotTheLogs(t *testing.T) {
	got, _ := chunkLines(t, []byte("# written 2026-03-14 09:00:00\n10 49 01 4A 16 # seen 10:00:00\n"), Options{})
	if diff := cmp.Diff([]string{"10 49 01 4A 16"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestADateFarDownSettlesThoseAbove(t *testing.T) {
	log := strings.Repeat("03/04/2026 09:00:00 TX 10 49 01 4A 16\n", 10_000) + "03/13/2026 09:00:00 RX E5\n"
	got, notes := chunkLines(t, []byte(log), Options{})
	if got[0] != "2026-03-04 09:00:00.000 TX 10 49 01 4A 16" || notes != nil {
		t.Error(got[0], notes)
	}
}

func TestOtherFilesAreRefusedWithTheirCause(t *testing.T) {
	for file, cause := range map[string]string{
		"PK\x03\x04\x14\x00":                       "zip archive",
		"\x1F\x8B\x08\x00":                         "gzip",
		strings.Repeat("\x01\xF8\x80\x02\x7E", 40): "rate or parity",
		strings.Repeat("text ", MaxLine/4):         "longer than 4 MiB",
	} {
		_, errs := readAll(format(1, 1, 1, 2), []byte(file))
		if len(errs) != 1 || !strings.Contains(errs[0].Error(), cause) {
			t.Errorf("%.20q: %v", file, errs)
		}
	}
}

// benchmarkRead reads a file of the usual size, and one of ten times that.
func benchmarkRead(b *testing.B, render func([]Entry) []byte) {
	for _, frames := range []int{20_000, 200_000} {
		file := render(traffic(rand.New(rand.NewPCG(1, 2)), frames))
		b.Run(fmt.Sprint(frames), func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			for b.Loop() {
				for _, err := range Read(struct{ io.Reader }{bytes.NewReader(file)}) {
					if err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}

func BenchmarkReadLog(b *testing.B) {
	benchmarkRead(b, func(entries []Entry) []byte { return []byte(strings.Join(logLines(entries), "\n")) })
}

func BenchmarkReadSerialServerCapture(b *testing.B) {
	benchmarkRead(b, func(entries []Entry) []byte {
		w := newWire(b)
		c := w.connect(50000, 4001)
		for _, e := range entries {
			c.send(e.Time, e.Direction, e.Frame.Raw)
		}
		return w.file.Bytes()
	})
}
