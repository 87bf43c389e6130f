package apci

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func octets(text string) []byte {
	b, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	return b
}

const interrogation = "64 01 06 00 0A 00 00 00 00 14"

func TestFramesInLiteralOctets(t *testing.T) {
	cases := []struct {
		hex     string
		built   []byte
		control Control
	}{
		{"68 04 07 00 00 00", StartAct.Frame(), Control{Format: U, Function: StartAct}},
		{"68 04 0B 00 00 00", StartAct.Confirmation().Frame(), Control{Format: U, Function: StartCon}},
		{"68 04 23 00 00 00", StopAct.Confirmation().Frame(), Control{Format: U, Function: StopCon}},
		{"68 04 83 00 00 00", TestAct.Confirmation().Frame(), Control{Format: U, Function: TestCon}},
		{"68 04 01 00 1A 00", Acknowledgement(13), Control{Format: S, Receive: 13}},
		{"68 0E 00 00 00 00" + interrogation, Data(0, 0, octets(interrogation)), Control{Format: I}},
		{"68 0E FE FF 00 01" + interrogation, Data(32767, 128, octets(interrogation)), Control{Format: I, Send: 32767, Receive: 128}},
	}
	for _, c := range cases {
		if !bytes.Equal(c.built, octets(c.hex)) {
			t.Errorf("built % X for %s", c.built, c.hex)
		}
		if got := Parse(octets(c.hex)).Control; got != c.control {
			t.Errorf("%s is %+v", c.hex, got)
		}
	}
}

func TestWhatIsNoFrameIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"69 04 07 00 00 00":    "no start octet",
		"68 03 07 00 00":       "length outside",
		"68 FE 00 00 00 00":    "length outside",
		"68 04 00 00 00 00":    "no ASDU",
		"68 05 01 00 00 00 00": "with data",
		"68 0E 00 00 00 00 64": "cut short",
	} {
		raw := octets(text)
		if Parse(raw).Format != Noise || !strings.Contains(Diagnose(raw).String(), want) {
			t.Errorf("%s is %s: %s", text, Parse(raw).Format, Diagnose(raw))
		}
	}
}

func TestNumbersWrap(t *testing.T) {
	if Number(32767).Plus(1) != 0 || Number(2).Plus(-4) != 32766 || Number(2).Since(32766) != 4 {
		t.Error("they do not count modulo 32768")
	}
}

func TestAfterAGapTheNextFrameIsFound(t *testing.T) {
	var s Splitter
	s.Lose()
	// The tail of a frame, whose value looks like the start of an S frame.
	frames := s.Feed(octets("00 68 04 01 00 02 00 55  68 04 43 00 00 00  68 04 01 00 1A 00"))
	var got []string
	for _, f := range frames {
		got = append(got, fmt.Sprint(f.Format, len(f.Raw)))
	}
	if !slices.Equal(got, []string{"noise 8", "U 6", "S 6"}) {
		t.Error(got)
	}
}

func TestFramesSurviveAnySplitting(t *testing.T) {
	r := rand.New(rand.NewPCG(10, 4))
	for range 300 {
		var sent [][]byte
		for range 1 + r.IntN(30) {
			asdu := make([]byte, 1+r.IntN(MaxASDU))
			for i := range asdu {
				asdu[i] = []byte{0x68, 4, byte(r.Uint32())}[r.IntN(3)]
			}
			number := Number(r.IntN(modulus))
			sent = append(sent, [][]byte{Data(number, number, asdu), Acknowledgement(number), TestAct.Frame()}[r.IntN(3)])
		}

		var s Splitter
		var got [][]byte
		for piece := range slices.Chunk(slices.Concat(sent...), 1+r.IntN(600)) {
			for _, f := range s.Feed(piece) {
				got = append(got, f.Raw)
			}
		}
		if !slices.EqualFunc(sent, got, bytes.Equal) || s.Busy() {
			t.Fatalf("sent % X, got % X", sent, got)
		}
	}
}

func FuzzSplitter(f *testing.F) {
	f.Add(octets("68 04 07 00 00 00 68 0E 00 00 00 00"+interrogation), uint8(3))
	f.Add(octets("00 68 68 04 04 68 FD 00"), uint8(0))
	f.Fuzz(func(t *testing.T, stream []byte, step uint8) {
		var s Splitter
		var frames []Frame
		for piece := range slices.Chunk(stream, 1+int(step)) {
			frames = append(frames, s.Feed(piece)...)
			if len(s.held) >= MaxFrame {
				t.Fatalf("%d octets are held", len(s.held))
			}
		}

		var all []byte
		for _, frame := range append(frames, s.Flush()...) {
			all = append(all, frame.Raw...)
			frame.Sender()
			SoundLength(frame.Raw)
			if frame.Format == Noise && Diagnose(frame.Raw) == "" || len(frame.Raw) > MaxFrame {
				t.Fatalf("% X", frame.Raw)
			}
		}
		if !bytes.Equal(all, stream) {
			t.Fatalf("% X came out as % X", stream, all)
		}
	})
}
