package trace

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"probe101/engine/internal/iec104/apci"
)

// dialogue104 is a start, and values with their acknowledgements.
func dialogue104(r *rand.Rand) []Entry {
	frame := func(d Direction, raw ...byte) Entry {
		e := Entry{Direction: d}
		e.Frame.Raw = raw
		return e
	}
	entries := []Entry{frame(TX, 0x68, 4, 0x07, 0, 0, 0), frame(RX, 0x68, 4, 0x0B, 0, 0, 0)}
	for n := range 3 + r.IntN(8) {
		values := floatFrame(n)
		values[len(values)-2] = pick[byte](r, 'A', 'b', '4') // which a text column shows as a hex digit
		entries = append(entries, frame(RX, values...), frame(TX, apci.Acknowledgement(apci.Number(n+1))...))
	}
	return entries
}

func hasNote(notes []Note, part string) bool {
	return slices.ContainsFunc(notes, func(n Note) bool { return strings.Contains(n.Text, part) })
}

func TestDirectionsByRolesAddressesAndArrows(t *testing.T) {
	for seed, leads := range [][2]string{
		{"master sent: ", "slave sent: "},
		{"Sent by the client ", "Sent by the server "},
		{"Slave received ", "Master received "},
		{"Master TX ", "Slave TX "},
		{"主站发送\n", "从站发送\n"},
		{"to slave: ", "from slave: "},
		{"10.0.0.1:50000 -> 10.0.0.2:2404: ", "10.0.0.2:2404 -> 10.0.0.1:50000: "},
		{"[2001:db8::9]:50000 > [2001:db8::2]:2404\n", "[2001:db8::2]:2404 > [2001:db8::9]:50000\n"},
		{"north --> east | ", "east --> north | "},
		{"-> tx=3 rx=4 data: ", "<- tx=4 rx=3 data: "},
		{"-> (Tx:3, Rx:4) frame ", "<- (Tx:4, Rx:3) frame "},
	} {
		entries := dialogue104(rand.New(rand.NewPCG(uint64(seed), 24)))
		var log string
		for _, e := range entries {
			log += fmt.Sprintf("%s% x\n", leads[e.Direction-1], e.Frame.Raw)
		}
		got, _ := chunkLines(t, []byte(log), Options{})
		if diff := cmp.Diff(logLines(entries), got); diff != "" {
			t.Errorf("%q: %s", leads, diff)
		}
	}
}

func TestDirectionsThatTheFramesRuleOutAreNotUsed(t *testing.T) {
	for _, log := range []string{
		"RX 10 7B 01 7C 16\nRX 10 09 01 0A 16\n",
		"TX 68 04 07 00 00 00\nTX 68 04 0B 00 00 00\n",
		"slave sent 68 04 07 00 00 00\nmaster sent 68 04 0B 00 00 00\n",
	} {
		got, notes := chunkLines(t, []byte(log), Options{})
		if strings.Contains(strings.Join(got, ""), "X") || !hasNote(notes, "disagree with its frames") {
			t.Errorf("%q: %v, %v", log, got, notes)
		}
	}
	if got, _ := chunkLines(t, []byte("RX 68 04 07 00 00 00\nTX 68 04 0B 00 00 00\n"), Options{}); got[0][:2] != "RX" {
		t.Errorf("a server's own log: %v", got)
	}
}

func TestNamedLinesAreKeptApart(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 25))
		names := pick(r, [2]string{"COM3", "COM4"}, [2]string{"Line 1", "Line 2"}, [2]string{"north", "east"}, [2]string{"10.0.0.2", "10.0.0.3"})
		form := pick(r, "[%s] %s % X\n", "INFO gateway.%s %s: % X\n", "%s\t%s\t% x\n")
		if names[0] == "10.0.0.2" {
			form = "[%s] %s % X\n"
		}
		lines := [2][]Entry{dialogue104(r), dialogue104(r)}

		var log string
		for i := range max(len(lines[0]), len(lines[1])) {
			for n, entries := range lines {
				if i < len(entries) {
					log += fmt.Sprintf(form, names[n], entries[i].Direction, entries[i].Frame.Raw)
				}
			}
		}

		first, notes := chunkLines(t, []byte(log), Options{})
		i := slices.IndexFunc(notes, func(n Note) bool { return n.SettledBy == EndpointOption })
		if i < 0 {
			t.Fatalf("seed %d: %v\n%s", seed, notes, log)
		}
		second, _ := chunkLines(t, []byte(log), Options{Endpoint: notes[i].Choices[0]})
		if diff := cmp.Diff([][]string{logLines(lines[0]), logLines(lines[1])}, [][]string{first, second}); diff != "" {
			t.Fatalf("seed %d: %s", seed, diff)
		}
	}
}

func TestTwoConnectionsToOneStationAreKeptApart(t *testing.T) {
	for _, form := range [][2]string{{"10.0.0.%d:5000 -> 10.0.0.9:2404 % X\n", "10.0.0.9:2404 -> 10.0.0.%d:5000 % X\n"}, {"TX % [2]X (channel %[1]d)\n", "RX % [2]X (channel %[1]d)\n"}} {
		entries := dialogue104(rand.New(rand.NewPCG(1, 29)))
		var log string
		for _, e := range entries {
			log += fmt.Sprintf(form[e.Direction-1], 1, e.Frame.Raw) + fmt.Sprintf(form[e.Direction-1], 2, e.Frame.Raw)
		}
		if got, notes := chunkLines(t, []byte(log), Options{}); !slices.Equal(got, logLines(entries)) || !hasNote(notes, "several lines") {
			t.Errorf("%q: %v, %v", form, got, notes)
		}
	}
}

func TestStationsOfOneLineAndItsTwoTapsAreNoLines(t *testing.T) {
	for _, log := range []string{
		"north TX 10 7B 01 7C 16\neast TX 10 7B 02 7D 16\neast RX 10 09 02 0B 16\nnorth TX 10 7B 01 7C 16\nnorth RX 10 09 01 0A 16\n",
		"COM3 10 7B 01 7C 16\nCOM4 10 09 01 0A 16\nCOM3 10 5B 01 5C 16\nCOM4 10 09 01 0A 16\n",
	} {
		if got, _ := chunkLines(t, []byte(log), Options{}); len(got) != strings.Count(log, "\n") {
			t.Errorf("%q: %v", log, got)
		}
	}
}

func TestATextColumnIsNeverOctets(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 26))
		garbled := r.IntN(2) == 0
		var log, want string
		var offsets [3]int
		for _, e := range dialogue104(r) {
			for row := range slices.Chunk(e.Frame.Raw, 16) {
				text := string(printable(row))
				if garbled {
					text = (pick(r, "A", "be", "12.34", "..A. 1f") + strings.Repeat(".", 16))[:len(row)]
				} else if len(text) > 8 {
					text = text[:8] + " " + text[8:]
				}
				digits := fmt.Sprintf("% x  % x", row[:min(8, len(row))], row[min(8, len(row)):])
				log += fmt.Sprintf("%s%08X  %-48s  %s\n", strings.Repeat("\t", int(e.Direction-1)), offsets[e.Direction], digits, text)
				want += fmt.Sprintf("%s % X\n", e.Direction, row)
				offsets[e.Direction] += len(row)
			}
		}
		got, _ := chunkLines(t, []byte(log), Options{})
		if diff := cmp.Diff(want, strings.Join(got, "\n")+"\n"); diff != "" {
			t.Fatalf("seed %d: %s\n%s", seed, diff, log)
		}
	}
}

func TestAFrameThatTheLoggerCutIsKnownAsSuch(t *testing.T) {
	for _, mark := range []string{" ...", "…", " (truncated)", " [+4 bytes]", " (+12 more)", " ... (20 bytes)", " ... 00 00", ""} {
		log := "TX 68 04 07 00 00 00\nRX 68 04 0B 00 00 00\n"
		for n := range 3 {
			log += fmt.Sprintf("RX % X%s\n", floatFrame(n)[:16], mark)
		}
		entries, notes := read104(t, []byte(log+"TX 68 04 01 00 06 00\n"), Options{})
		if kinds(entries) != "0TX:U 0RX:U 0RX:I 0RX:I 0RX:I 0TX:S" || !entries[3].Has(Cut) || entries[3].Has(Faulty) || !hasNote(notes, "cut short: 3") {
			t.Errorf("%q: %s, %v", mark, kinds(entries), notes)
		}
	}
}
