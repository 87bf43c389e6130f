package trace

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
)

func format(link, cot, ca, ioa int) Format {
	return Format{Link: ft12.AddressSize(link), ASDU: asdu.Profile{COT: cot, CA: ca, IOA: ioa}}
}

func readAll(f Format, input []byte) (entries []Entry, errs []error) {
	tracker := Tracker{Format: f}
	a := Assembler{Size: f.Link, Emit: func(e *Entry) {
		tracker.Track(e)
		entries = append(entries, *e)
	}}
	for c, err := range Read(bytes.NewReader(input)) {
		if err != nil {
			errs = append(errs, err)
			continue
		}
		a.Add(c)
	}
	a.Close()
	return entries, errs
}

func load(t *testing.T, name string) []byte {
	t.Helper()
	b, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestFramesOfAForeignEncoder(t *testing.T) {
	for _, f := range []Format{format(1, 1, 1, 2), format(0, 1, 2, 1), format(2, 2, 2, 3)} {
		name := fmt.Sprintf("frames/link%d-cot%d-ca%d-ioa%d", f.Link, f.ASDU.COT, f.ASDU.CA, f.ASDU.IOA)
		entries, errs := readAll(f, load(t, name+".hex"))
		expected := bytes.Split(bytes.TrimSpace(load(t, name+".jsonl")), []byte("\n"))
		if len(entries) != len(expected) || errs != nil {
			t.Fatalf("%s: %d frames, %v", name, len(entries), errs)
		}
		for i, e := range entries {
			var got, want struct{ Frame, Link, ASDU any }
			if err := json.Unmarshal(append(f.AppendJSON([]byte("{"), &e, nil), '}'), &got); err != nil {
				t.Fatal(err)
			}
			if err := json.Unmarshal(expected[i], &want); err != nil || !cmp.Equal(got, want) {
				t.Errorf("%s line %d: %v %s", name, i+1, err, cmp.Diff(want, got))
			}
			again, err := f.ASDU.Encode(*e.ASDU)
			if raw := f.Link.New(e.Frame.Control, e.Frame.Address, again).Raw; !bytes.Equal(raw, e.Frame.Raw) {
				t.Errorf("%s line %d encodes to % X, %v", name, i+1, raw, err)
			}
			next := 0
			for _, field := range f.Fields(&e, nil) {
				if field.Offset != next {
					t.Errorf("%s line %d: field %s at %d, want %d", name, i+1, field.Name, field.Offset, next)
				}
				next += field.Size
			}
		}
	}
}

func TestConversationsHaveNoNoiseAndTheirDirectionsCanBeInferred(t *testing.T) {
	for name, f := range map[string]Format{"unbalanced": format(1, 1, 1, 2), "file-transfer": format(1, 1, 1, 2), "balanced": format(2, 2, 2, 3)} {
		log := load(t, "conversations/"+name+".log")
		entries, errs := readAll(f, log)
		blind, _ := readAll(f, []byte(strings.NewReplacer(" TX ", " ", " RX ", " ").Replace(string(log))))
		if errs != nil || len(entries) < 50 {
			t.Fatalf("%s: %d frames, %v", name, len(entries), errs)
		}
		for i, e := range entries {
			// On a balanced line, the first frame and an E5 that could answer either side are undecidable.
			decidable := name != "balanced" || i > 0 && e.Frame.HasControl()
			if e.Has(Faulty|Repeat) || decidable && blind[i].Direction != e.Direction {
				t.Errorf("%s frame %d: marks %b, inferred %s", name, i, e.Marks, blind[i].Direction)
			}
		}
	}
}

func TestHexAsPeoplePasteIt(t *testing.T) {
	for text, prefix := range map[string]string{
		"10 49 01 4A 16": "", "1049014a16": "", "0x10, 0x49, 0x1, 0x4A, 0x16": "", "10H 49H 01H 04AH 16h": "", "10H49H01H4AH16H": "",
		`\x10\x49\x01\x4a\x16`: "", "10:49:01:4A:16": "", "10-49-01-4A-16 // status": "", "10 49\r01 4A\r\n16": "",
		"\ufeff10\u00a049 01 4A 16": "", "\xff\xfe1\x000\x004\x009\x000\x001\x004\x00A\x001\x006\x00": "",
		"TX: 10 49 01 4A 16": "TX ", "<- 10 49 01 4A 16": "RX ", "[09:26:53.12] Rx> 1049014A16": "09:26:53.120 RX ",
		"Send 14.03.2026 09:26:53,589 10 49 01 4A 16":     "2026-03-14 09:26:53.589 TX ",
		"2026-03-14T09:26:53Z RX 10 49 01 4A 16 # a note": "2026-03-14 09:26:53.000 RX ",
	} {
		entries, errs := readAll(format(1, 1, 1, 2), []byte(text))
		if len(entries) != 1 || errs != nil {
			t.Errorf("%q: %d entries, %v", text, len(entries), errs)
		} else if got := AppendHex(entries[0].AppendPrefix(nil), entries[0].Frame.Raw); string(got) != prefix+"10 49 01 4A 16" {
			t.Errorf("%q: got %s", text, got)
		}
	}
	entries, errs := readAll(format(1, 1, 1, 2), []byte("E5\n10 4G\nE5"))
	if len(entries) != 2 || len(errs) != 1 || !strings.HasPrefix(errs[0].Error(), `line 2: "4G" is not hex`) {
		t.Errorf("%d entries, %v", len(entries), errs)
	}
}

func TestRepeatsAndLateCopies(t *testing.T) {
	const event = "RX 68 09 09 68 08 01 01 01 03 01 E9 03 01 FC 16\n"
	entries, _ := readAll(format(1, 1, 1, 2), []byte(
		"TX 10 7B 01 7C 16\nTX 10 7B 01 7C 16\n"+event+ // answered late
			"TX 10 5B 01 5C 16\n"+event+"RX E5\n"+ // the second copy, then the true reply
			"TX 10 7B 01 7C 16\n"+event+ // the same change again
			"TX 10 40 01 41 16\nRX E5\nTX 10 7B 01 7C 16\n"+event))
	var got []Marks
	for _, e := range entries {
		got = append(got, e.Marks)
	}
	want := []Marks{Idle, Repeat, Event, Idle, Repeat, Idle | NoData, Idle, Event, 0, 0, Idle, Event | Doubtful}
	if !cmp.Equal(got, want) {
		t.Error(cmp.Diff(want, got))
	}
}

func TestCapturesAndLogsRoundTrip(t *testing.T) {
	r, f := rand.New(rand.NewPCG(7, 8)), format(1, 1, 1, 2)
	capture, log := AppendCaptureHeader(nil), []byte{}
	var want []string
	for i := range 300 {
		e := Entry{Time: time.UnixMilli(1.8e12 + int64(i)*37), Direction: Direction(1 + r.IntN(2)),
			Frame: f.Link.New(ft12.Control(r.Uint32()), 1, make([]byte, r.IntN(254)))}
		want = append(want, string(AppendHex(e.AppendPrefix(nil), e.Frame.Raw)))
		capture, log = e.AppendPacket(capture), append(append(log, want[i]...), '\n')
	}
	for _, input := range [][]byte{capture, log} {
		entries, errs := readAll(f, input)
		var got []string
		for _, e := range entries {
			got = append(got, string(AppendHex(e.AppendPrefix(nil), e.Frame.Raw)))
		}
		if errs != nil || !cmp.Equal(got, want) {
			t.Error(errs, cmp.Diff(want, got))
		}
	}
	if entries, errs := readAll(f, capture[:len(capture)-3]); len(entries) != 299 || len(errs) != 1 {
		t.Errorf("a cut capture gave %d frames, %v", len(entries), errs)
	}
}

func fuzzRead(f *testing.F, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		profile := format(1, 1, 1, 2)
		entries, _ := readAll(profile, input)
		for _, e := range entries {
			profile.Fields(&e, nil)
			if line := append(profile.AppendJSON([]byte("{"), &e, nil), '}'); !json.Valid(line) {
				t.Fatalf("bad JSON: %s", line)
			}
		}
	})
}

func FuzzHexLog(f *testing.F) {
	fuzzRead(f, []byte("2026-03-14 09:26:53.589 TX 10 7B 01 7C 16\n[23:59:59] <- 68 09 09 68 08 01 01 01 03 01 E9 03 01 FC 16\n0xE5"))
}

func FuzzCapture(f *testing.F) {
	e := Entry{Time: time.Unix(1.8e9, 0), Direction: TX, Frame: ft12.ACK()}
	pcap, _ := ParseHex("D4C3B2A1 02000400 00000000 00000000 FFFF0000 FA000000 01000000 00000000 0D000000 0D000000 000000010000000002000000 E5")
	fuzzRead(f, e.AppendPacket(AppendCaptureHeader(nil)), pcap)
}
