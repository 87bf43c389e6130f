package trace

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket/layers"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec104/apci"
)

var format104 = Format{ASDU: asdu.Profile104, Protocol: IEC104}

// read104 fails unless the file is taken for IEC 104 by its content.
func read104(t *testing.T, file []byte, o Options) ([]Entry, []Note) {
	t.Helper()
	source, err := Open(bytes.NewReader(file), o)
	if err != nil || source.Protocol() != IEC104 {
		t.Fatalf("not taken for IEC 104: %v", err)
	}

	var entries []Entry
	tracker := Tracker{Format: format104}
	assembler := format104.Assembler(func(e *Entry) {
		tracker.Track(e)
		entries = append(entries, *e)
	})
	for c, err := range source.Chunks() {
		if err != nil {
			t.Fatal(err)
		}
		assembler.Add(c)
	}
	assembler.Close()
	return entries, source.Notes()
}

func kinds(entries []Entry) string {
	var words []string
	for _, e := range entries {
		change, _ := e.Change()
		words = append(words, fmt.Sprintf("%d%s:%s%s", e.Connection, e.Direction, strings.TrimPrefix(e.Kind(), "connection"), change))
	}
	return strings.Join(words, " ")
}

func floatFrame(n int) []byte {
	octets, _ := asdu.Profile104.Encode(asdu.New(asdu.Float, asdu.Spontaneous, 1, asdu.Object{IOA: 0x0468, Value: float64(n)}))
	return apci.Data(apci.Number(n), 0, octets)
}

func TestAPDUsSplitRepeatedAndOutOfOrderOnAnyPort(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 104))
		w := newWire(t)
		w.vlan = r.IntN(2) == 0
		w.ip6 = r.IntN(4) == 0
		c := w.connect(pick[layers.TCPPort](r, 50000, 1025), pick[layers.TCPPort](r, 80, 502, 2404, 60000))

		var sent [][]byte
		for n := range 60 {
			sent = append(sent, floatFrame(9000+n))
		}
		stream := slices.Concat(sent...)[7:] // it begins in the middle of a frame
		for i, piece := range slices.Collect(slices.Chunk(stream, 2*(15+r.IntN(100)))) {
			first := c.segment(second(i), RX, piece[:len(piece)/2])
			last := c.segment(second(i), RX, piece[len(piece)/2:])
			if i > 0 && r.IntN(3) == 0 {
				last()
			}
			first()
			last()
			pick(r, first, last)()
		}

		entries, _ := read104(t, w.file.Bytes(), Options{})
		var got [][]byte
		for _, e := range entries {
			if e.IsAPDU() && e.FromServer() {
				got = append(got, e.Frame.Raw)
			}
		}
		if diff := cmp.Diff(sent[1:], got); diff != "" {
			t.Fatalf("seed %d: %s", seed, diff)
		}
	}
}

func TestAGapIsTheCapturesAndTheNextFrameIsFound(t *testing.T) {
	w := newWire(t)
	c := w.connect(50000, 2404)
	c.send(second(0), RX, slices.Concat(floatFrame(0), floatFrame(1)[:9]))
	c.segment(second(1), RX, slices.Concat(floatFrame(1)[9:], floatFrame(2)[:3]))
	c.send(second(2), RX, slices.Concat(floatFrame(2)[3:], floatFrame(3)))
	c.send(second(3), TX, apci.Acknowledgement(4))

	entries, notes := read104(t, w.file.Bytes(), Options{})
	const want = "1TX:joined 1RX:I 1RX:I 1RX:gap 1RX:noise 1RX:I 1TX:S"
	if kinds(entries) != want || len(notes) != 1 || !strings.Contains(notes[0].Text, "missed packets") {
		t.Errorf("%s, %v", kinds(entries), notes)
	}
}

func TestConnectionsKeepTheirOwnStreamsAndOneCanBeChosen(t *testing.T) {
	w := newWire(t)
	a := w.connect(50000, 2404)
	b := w.connect(50001, 2405)
	a.send(second(0), RX, slices.Concat(floatFrame(0), floatFrame(1)[:9]))
	b.send(second(1), RX, floatFrame(7))
	a.send(second(2), RX, floatFrame(1)[9:])

	all, notes := read104(t, w.file.Bytes(), Options{})
	one, _ := read104(t, w.file.Bytes(), Options{Endpoint: notes[0].Choices[1]})
	if kinds(all) != "1TX:joined 1RX:I 2TX:joined 2RX:I 1RX:I" || kinds(one) != "1TX:joined 1RX:I" || one[1].APCI.Send != 7 {
		t.Errorf("%s; %s", kinds(all), kinds(one))
	}
}

func TestASerialLineGoesFirstInACaptureOfBoth(t *testing.T) {
	w := newWire(t)
	w.connect(50000, 2404).send(second(0), RX, floatFrame(0))
	w.connect(50001, 4001).send(second(1), TX, pollOctets)

	lines, notes := chunkLines(t, w.file.Bytes(), Options{})
	entries, _ := read104(t, w.file.Bytes(), Options{Protocol: IEC104})
	if len(lines) != 1 || !strings.Contains(fmt.Sprint(notes), "also holds IEC 104") || kinds(entries) != "1TX:joined 1RX:I" {
		t.Errorf("%q, %v, %s", lines, notes, kinds(entries))
	}
}

func TestALogOf104IsToldByItsFrames(t *testing.T) {
	for _, log := range []string{
		"68 04 07 00 00 00\n68 04 0B 00 00 00\n68 0E 00 00 00 00 64 01 06 00 0A 00 00 00 00 14\n68 04 01 00 02 00",
		"09:00:01 Send (6): 68 04 07 00 00 00\r\n09:00:01 Recv (6): 68 04 0b 00 00 00\r\n" +
			"09:00:02 Send (16): 68 0e 00 00 00 00 64 01\r\n   06 00 0a 00 00 00 00 14\r\n09:00:03 Recv (6): 68 04 01 00 02 00\r\n",
		"\x68\x04\x07\x00\x00\x00\x68\x04\x0B\x00\x00\x00\x68\x0E\x00\x00\x00\x00\x64\x01\x06\x00\x0A\x00\x00\x00\x00\x14\x68\x04\x01\x00\x02\x00",
	} {
		if entries, _ := read104(t, []byte(log), Options{}); kinds(entries) != "0TX:U 0RX:U 0TX:I 0RX:S" {
			t.Errorf("%q: %s", log, kinds(entries))
		}
	}
}

// tshark gives the values of each field, in the order of the capture. It skips the test where there is no tshark.
func tshark(t *testing.T, path string, fields ...string) [][]string {
	if _, err := exec.LookPath("tshark"); err != nil {
		t.Skip(err)
	}
	args := []string{"-r", path, "-T", "fields"}
	for _, f := range fields {
		args = append(args, "-e", f)
	}
	out, err := exec.Command("tshark", args...).Output()
	if err != nil {
		t.Fatal(err)
	}

	columns := make([][]string, len(fields))
	for line := range strings.Lines(string(out)) {
		for i, cell := range strings.Split(strings.TrimRight(line, "\r\n"), "\t") {
			columns[i] = append(columns[i], strings.FieldsFunc(cell, func(r rune) bool { return r == ',' })...)
		}
	}
	return columns
}

func agreesWithTshark(t *testing.T, path string, entries []Entry) {
	t.Helper()
	theirs := tshark(t, path, "iec60870_104.tx", "iec60870_asdu.typeid", "iec60870_asdu.causetx", "iec60870_asdu.addr",
		"iec60870_asdu.numix", "iec60870_asdu.ioa", "iec60870_asdu.float")
	ours := make([][]string, len(theirs))
	for _, e := range entries {
		a := e.ASDU
		if a == nil {
			continue
		}
		for i, n := range []int{int(e.APCI.Send), int(a.Type), int(a.Cause), int(a.CA), a.Count} {
			ours[i] = append(ours[i], fmt.Sprint(n))
		}
		for _, o := range a.Objects {
			ours[5] = append(ours[5], fmt.Sprint(o.IOA))
			if a.Type.Base() == asdu.Float || a.Type.Base() == asdu.SetFloat {
				ours[6] = append(ours[6], fmt.Sprintf("%.6g", o.Value))
			}
		}
	}
	if diff := cmp.Diff(theirs, ours); diff != "" || len(ours[0]) == 0 {
		t.Errorf("%s: %s", path, diff)
	}
}

func TestPublicCapturesGiveTheASDUsOfTshark(t *testing.T) {
	paths, _ := filepath.Glob("../../../shared/captures/*.pcap*")
	if len(paths) == 0 {
		t.Skip("the public captures are not here")
	}
	for _, path := range paths {
		file, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		entries, _ := read104(t, file, Options{})
		agreesWithTshark(t, path, entries)
		if i := slices.IndexFunc(entries, func(e Entry) bool { return !IsDated(e.Time) }); i >= 0 {
			t.Errorf("%s: entry %d has no time", path, i)
		}
	}
}

func TestASessionIsWrittenAsTCPThatWiresharkAndWeRead(t *testing.T) {
	var session []Entry
	add := func(id ConnectionID, d Direction, change Change, raw []byte) {
		e := Entry{Time: second(len(session)), Direction: d, Connection: id}
		e.SetAPDU(apci.Parse(raw))
		if change != "" {
			e.SetNotice(change, string(raw))
		}
		session = append(session, e)
	}
	for id := ConnectionID(1); id <= 2; id++ { // a slave's session, whose client has a fixed port
		add(id, RX, Opened, []byte("[2001:db8::1]:1025 to [2001:db8::2]:24040"))
		add(id, RX, "", apci.StartAct.Frame())
		add(id, TX, "", floatFrame(0))
		add(id, RX, Closed, nil)
	}

	var file bytes.Buffer
	w, _ := NewCaptureWriter(&file) // a buffer takes all
	tracker := Tracker{Format: format104}
	for i := range session {
		tracker.Track(&session[i])
		if err := w.Write104(&session[i]); err != nil {
			t.Fatal(err)
		}
	}
	_ = w.Flush()

	entries, _ := read104(t, file.Bytes(), Options{})
	if kinds(entries) != "1TX:opened 1TX:U 1RX:I 1TX:closed 2TX:opened 2TX:U 2RX:I 2TX:closed" {
		t.Error(kinds(entries))
	}
	path := filepath.Join(t.TempDir(), "session.pcapng")
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	agreesWithTshark(t, path, entries)
}

func Fuzz104(f *testing.F) {
	w := newWire(f)
	c := w.connect(50000, 2404)
	c.send(second(0), TX, apci.StartAct.Frame())
	c.send(second(1), RX, slices.Concat(apci.StartCon.Frame(), floatFrame(0)))
	f.Add(w.file.Bytes())
	f.Add([]byte("TX 68 04 07 00 00 00"))

	f.Fuzz(func(_ *testing.T, file []byte) {
		source, err := Open(bytes.NewReader(file), Options{Protocol: IEC104})
		if err != nil {
			return
		}
		tracker := Tracker{Format: format104}
		assembler := format104.Assembler(func(e *Entry) {
			tracker.Track(e)
			format104.AppendJSON(nil, e, nil)
			format104.Fields(e, nil)
		})
		for c, err := range source.Chunks() {
			if err == nil {
				assembler.Add(c)
			}
		}
		assembler.Close()
	})
}
