package asdu

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

var small = Profile{COT: 1, CA: 1, IOA: 2}

func octets(text string) []byte {
	b, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	return b
}

func TestDescriptions(t *testing.T) {
	for in, want := range map[string]string{
		"2E 01 06 01 7117 86":                "Double command, activation, CA 1: 6001 = ON, select, short pulse",
		"2E 01 6F 01 571B 05":                "Double command, REFUSED: unknown object address (cause 47), CA 1: 6999 = OFF, execute, short pulse",
		"1F 01 0B 01 B90B 82 B29F1E07140C1A": "Double point with time, after a remote command, CA 1: 3001 = ON, invalid, at 2026-12-20T07:30:40.882",
		"01 85 14 01 E903 0100000100":        "Single point, station interrogation, CA 1: 1001 = ON; 1002 = OFF; 1003 = OFF; 1004 = ON; and 1 more",
		"65 01 06 01 0000 45":                "Counter interrogation, activation, CA 1: freeze, all counters",
		"C8 01 03 01 0100 FF":                "Private type 200, spontaneous, CA 1: 01 00 FF",
	} {
		a, _ := small.Decode(octets(in))
		if got := string(a.AppendDescription(nil, nil)); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestEncodeNeverWraps(t *testing.T) {
	for name, a := range map[string]ASDU{
		"normalized": New(SetNormalized, Activation, 1, Object{Value: 14.45}),
		"scaled":     New(SetScaled, Activation, 1, Object{Value: 32768}),
		"fraction":   New(SetScaled, Activation, 1, Object{Value: 1.5}),
		"float":      New(SetFloat, Activation, 1, Object{Value: 1e39}),
		"state":      New(SingleCommand, Activation, 1, Object{Value: 2}),
		"pulse":      New(DoubleCommand, Activation, 1, Object{Value: 2, Qualifier: 32}),
		"IOA":        New(SingleCommand, Activation, 1, Object{IOA: 65536}),
		"CA":         New(SingleCommand, Activation, 256, Object{}),
	} {
		if b, err := small.Encode(a); err == nil {
			t.Errorf("%s: encoded as % X", name, b)
		}
	}
}

func TestParseType(t *testing.T) {
	for _, text := range []string{"13", "<13>", "M_ME_NC_1", " m_me_nc ", "13 measured value", "13.0", "TI13", "M_ME_NC_1 (13)"} {
		if got, ok := ParseType(text); !ok || got != Float {
			t.Errorf("%q gives %d, %v", text, got, ok)
		}
	}
	for _, text := range []string{"", "22", "13.5", "300", "M_ME"} {
		if got, ok := ParseType(text); ok {
			t.Errorf("%q gives %d", text, got)
		}
	}
}

func TestPrivateType(t *testing.T) {
	private, err := ParsePrivate("# level\r\n140 M_LV_NA_1 := CP16{OV:=BS1[1], ER:=BS1[2], Level:=F14[3..16]}, CP56Time2a\n")
	if err != nil {
		t.Fatal(err)
	}
	p := Profile{COT: 1, CA: 1, IOA: 2, Private: private}
	wire := octets("8C 01 03 01 0500 02C0 55D11A090E031A")
	a, _ := p.Decode(wire)
	want := `"objects":[{"ioa":5,"fields":{"OV":0,"ER":1,"Level":-0.5},"time":"2026-03-14T09:26:53.589","time_flags":[]}]`
	if got := string(a.AppendJSON(nil)); !strings.Contains(got, want) || !strings.Contains(got, "M_LV_NA_1") {
		t.Error(got)
	}
	o, _ := private.Object(140, 5, "ER=1, Level=-0.5", time.Date(2026, 3, 14, 9, 26, 53, 589e6, time.UTC))
	if got, err := p.Encode(New(140, Spontaneous, 1, o)); !bytes.Equal(got, wire) {
		t.Errorf("% X, %v", got, err)
	}
	if _, err := ParsePrivate("\n141 X := UI8, Nope"); err == nil || !strings.HasPrefix(err.Error(), "line 2, column 15:") {
		t.Error(err)
	}
}

// checkRoundTrip holds for any octets: what decodes encodes to the same length and meaning.
func checkRoundTrip(t *testing.T, p Profile, b []byte) {
	t.Helper()
	a, err := p.Decode(b)
	a.AppendDescription(nil, nil)
	tree := p.Fields(b, 0, nil)
	if errors.Is(err, ErrShort) {
		return
	}
	covered := 0
	for _, f := range tree.Children {
		covered += f.Size
	}
	if covered != len(b) || !json.Valid(a.AppendJSON(nil)) {
		t.Fatalf("% X: the tree covers %d octets, JSON %s", b, covered, a.AppendJSON(nil))
	}
	if err != nil {
		return
	}
	again, err := p.Encode(a)
	if c, _ := p.Decode(again); err != nil || len(again) != len(b) || !bytes.Equal(c.AppendJSON(nil), a.AppendJSON(nil)) {
		t.Fatalf("% X came back as % X, %v", b, again, err)
	}
}

// checkMessage demands the same English from both ways to describe an ASDU.
func checkMessage(t *testing.T, p Profile, b []byte) {
	a, _ := p.Decode(b)
	if line, kept := string(a.AppendDescription(nil, nil)), a.DescriptionMessage(nil).String(); line != kept {
		t.Fatalf("%q is kept as %q", line, kept)
	}
}

func TestEveryTypeInEveryProfile(t *testing.T) {
	if len(Types()) != 58+9 {
		t.Fatalf("%d types", len(Types()))
	}
	r := rand.New(rand.NewPCG(5, 6))
	for i := range 12 * 20 {
		p := Profile{COT: 1 + i%2, CA: 1 + i/2%2, IOA: 1 + i/4%3}
		for _, typ := range Types() {
			n, sq := 1+r.IntN(3), r.IntN(2)
			b := make([]byte, p.HeaderSize()+n*typ.spec().size()+p.IOA*(n-sq*(n-1)))
			for j := range b {
				b[j] = byte(r.Uint32())
			}
			b[0], b[1] = byte(typ), byte(n|sq<<7)
			if _, err := p.Decode(b); err != nil && typ != Segment {
				t.Fatalf("% X: %v", b, err)
			}
			checkRoundTrip(t, p, b)
			checkMessage(t, p, b)
			cut := b[:r.IntN(len(b))]
			if _, err := p.Decode(cut); err == nil {
				t.Fatalf("% X decoded though cut short", cut)
			}
			checkRoundTrip(t, p, cut)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(octets("7D 01 0D 01 3075 0100 01 02 AABB"), uint8(4))
	f.Add(octets("24 81 03 01 A10F 0000C07F 00 55D11A090E031A"), uint8(4))
	f.Fuzz(func(t *testing.T, b []byte, i uint8) {
		checkRoundTrip(t, Profile{COT: 1 + int(i%2), CA: 1 + int(i/2%2), IOA: 1 + int(i/4%3)}, b)
	})
}
