package ft12

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func split(size AddressSize, stream []byte, chunk func() int) (frames []Frame) {
	s := Splitter{Size: size}
	for len(stream) > 0 {
		n := min(chunk(), len(stream))
		frames, stream = append(frames, s.Feed(stream[:n])...), stream[n:]
	}
	return append(frames, s.Flush()...)
}

func outline(frames []Frame) string {
	var parts []string
	for _, f := range frames {
		parts = append(parts, fmt.Sprintf("%s:%d", f.Kind, len(f.Raw)))
	}
	return strings.Join(parts, " ")
}

func TestSplitter(t *testing.T) {
	for name, c := range map[string][2]string{
		"two frames in a read":         {"1049014A16 E5", "fixed:5 single:1"},
		"checksum equals the end":      {"100B0B1616 E5", "fixed:5 single:1"},
		"noise like a start":           {"68 10 1049014A16", "noise:2 fixed:5"},
		"false header":                 {"68FFFF68 1049014A16", "noise:4 fixed:5"},
		"E5 in a damaged frame":        {"68040468 0801E5E5 0016 E5", "noise:10 single:1"},
		"E5 behind a damaged start":    {"00040468 0801E5E5 D316", "noise:10"},
		"E5 in a damaged fixed frame":  {"1000E50016", "noise:5"},
		"E5 ends a cut frame":          {"68090968 0801E5", "noise:7"},
		"ACK frame in a damaged frame": {"68080868 0801 1000010116 00 FF16", "noise:14"},
		"cut frame meets an end octet": {"68050568 0801 105B015C16", "noise:6 fixed:5"},
		"glitch before an ACK":         {"00 E5", "noise:1 single:1"},
		"A2":                           {"A2", "single:1"},
	} {
		stream, _ := hex.DecodeString(strings.ReplaceAll(c[0], " ", ""))
		for n := 1; n <= len(stream); n++ {
			if got := outline(split(1, stream, func() int { return n })); got != c[1] {
				t.Errorf("%s in chunks of %d: got %s, want %s", name, n, got, c[1])
			}
		}
	}
}

func TestNew(t *testing.T) {
	for want, f := range map[string]Frame{
		"10 49 49 16":                   AddressSize(0).New(RequestStatus.Control(true), 1, nil),
		"10 7B 01 7C 16":                AddressSize(1).New(RequestClass2.Control(true), 1, nil),
		"68 04 04 68 53 02 01 AA 00 16": AddressSize(2).New(SendConfirm.Control(false), 0x102, []byte{0xAA}),
	} {
		if got := fmt.Sprintf("% X", f.Raw); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFramesSurviveNoiseAndChunking(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		size := AddressSize(r.IntN(3))
		var stream []byte
		var want [][]byte
		for range 6 {
			for range r.IntN(4) {
				stream = append(stream, []byte{0x68, 0xE5, 0x16, 0, 0xFF}[r.IntN(5)])
			}
			payload := make([]byte, r.IntN(2)*r.IntN(size.MaxASDU()+1))
			for i := range payload {
				payload[i] = byte(r.Uint32())
			}
			f := size.New(Control(r.Uint32()), Address(r.Uint32()), payload)
			stream, want = append(append(stream, 0, 0), f.Raw...), append(want, f.Raw)
		}
		var got [][]byte
		for _, f := range split(size, stream, func() int { return 1 + r.IntN(40) }) {
			if f.HasControl() {
				got = append(got, f.Raw)
			}
		}
		if !slices.EqualFunc(got, want, bytes.Equal) {
			t.Fatalf("lost a frame in % X", stream)
		}
	}
}

func FuzzSplitter(f *testing.F) {
	f.Add([]byte{0x68, 3, 3, 0x68, 8, 1, 0xE5, 0xEE, 0x16, 0x10, 0xE5}, uint8(1), uint8(2))
	f.Fuzz(func(t *testing.T, stream []byte, size, chunk uint8) {
		s := AddressSize(size % 3)
		frames := split(s, stream, func() int { return int(chunk) + 1 })
		var joined []byte
		for _, f := range frames {
			joined = append(joined, f.Raw...)
			s.Diagnose(f.Raw)
		}
		if !bytes.Equal(joined, stream) {
			t.Fatalf("octets changed: % X", joined)
		}
		if once := split(s, stream, func() int { return len(stream) }); outline(once) != outline(frames) {
			t.Fatalf("chunking matters: %s against %s", outline(frames), outline(once))
		}
	})
}
