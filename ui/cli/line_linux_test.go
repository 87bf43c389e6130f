package cli

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/trace"
)

var soak = flag.Bool("soak", false, "run the long form of the endurance tests")

func TestAMasterWorksAStationOverPseudoTerminals(t *testing.T) {
	for _, mode := range []string{"", " --balanced"} {
		t.Run(mode, func(t *testing.T) {
			content := strings.Repeat("record ", 300)
			workplace(t, "list.csv", stationList, "offer.txt", content)
			var sent tape
			a, b := cable(t, &sent, io.Discard)
			process(t, "slave --points list.csv --file 30000=offer.txt --project slave.p101 --port "+b+mode)
			on := " --project job.p101 --port " + a + mode
			if expect(t, "master command 46 6001 on --select"+on, 2, "--yes"); len(sent.played()) > 0 {
				t.Fatal("something was sent without --yes")
			}
			for _, step := range []struct {
				line   string
				status int
				output string
			}{
				{"interrogate --repeats 20", 0, "-20.5"},
				{"command 46 6001 on --yes", 1, "Refused"},
				{"command 46 6001 on --select --yes", 0, "Done"},
				{"command 45 9 on --yes", 1, "Refused"},
				{"command 49 6002 40000 --yes", 2, "32767"},
				{"command 50 6002 -1.5 --yes", 0, "-1.5"},
				{"read 3001 --json", 0, `"ioa":3001`},
				{"clock --yes", 0, "Done"},
				{"counters freeze --yes", 0, "Done"},
				{"counters read", 0, "1234"},
				{"test", 0, "Done"},
				{"files", 0, "30000"},
				{"get 30000 -o got.txt", 0, ""},
				{"put 30001 offer.txt --yes", 0, "Done"},
			} {
				expect(t, "master "+step.line+on, step.status, step.output)
			}
			if got, _ := os.ReadFile("got.txt"); string(got) != content {
				t.Errorf("downloaded %d octets", len(got))
			}
			expect(t, "export job.p101 -o job.log", 0, "")
			expect(t, "decode job.log"+mode, 0, "6001")
		})
	}
}

func TestStationsThatDoNotAnswer(t *testing.T) {
	workplace(t)
	_, deaf := terminal(t) // it never reads, either
	expect(t, "master interrogate --port "+deaf, 3, "parity")

	far, babbler := terminal(t)
	go func() {
		for t.Context().Err() == nil {
			_, _ = far.Write(bytes.Repeat([]byte{0x68, 0xFF, 0x55}, 10))
			time.Sleep(time.Millisecond)
		}
	}()
	expect(t, "master interrogate --port "+babbler, 3, "")
	expect(t, "master interrogate --port /dev/no-such-port", 3, "no-such-port")
}

func TestTheMonitorWritesNoOctet(t *testing.T) {
	workplace(t)
	far, port := terminal(t)
	var written tape
	go func() { _, _ = io.Copy(&written, far) }()
	go func() {
		for t.Context().Err() == nil {
			_, _ = far.Write([]byte{0x10, 0x49, 0x01, 0x4A, 0x16}) // it asks for an answer
			time.Sleep(20 * time.Millisecond)
		}
	}()
	if expect(t, "listen --for 1s --port "+port, 0, "status"); len(written.played()) > 0 {
		t.Errorf("wrote % X", written.played())
	}
}

// The station is played here, octet by octet. A poll with a new FCB confirms the last event.
func TestAKilledMasterHasStoredAllThatItConfirmed(t *testing.T) {
	killWhileEventsCome(t, "101", func(n byte) []byte { return []byte{0x01, 0x01, 0x03, 0x01, n, 0x00, 0x01} })
}

func TestAKilledMasterHasStoredAllThatItConfirmedToARelay(t *testing.T) {
	killWhileEventsCome(t, "103", func(n byte) []byte {
		return []byte{0x01, 0x81, 0x01, 0x01, 0x20, n, 0x02, 0x10, 0x27, 0x1E, 0x0C, 0x00}
	})
}

func killWhileEventsCome(t *testing.T, protocol string, eventOf func(n byte) []byte) {
	workplace(t)
	far, port := terminal(t)
	master := process(t, "master watch --project job.p101 --protocol "+protocol+" --port "+port)
	event, lastControl := 0, byte(0)
	for request := make([]byte, 5); ; {
		_, err := io.ReadFull(far, request)
		must(t, err)
		reply := []byte{0xE5}
		switch control := request[1]; control & 0x0F {
		case 9:
			reply = []byte{0x10, 0x0B, 0x01, 0x0C, 0x16}
		case 10, 11:
			if control&0x20 != lastControl&0x20 {
				event++
			}
			body := append([]byte{0x28, 0x01}, eventOf(byte(event))...)
			length := byte(len(body))
			lastControl = control
			reply = slices.Concat([]byte{0x68, length, length, 0x68}, body, []byte{ft12.Checksum(body), 0x16})
		}
		if event > 50 {
			break
		}
		_, _ = far.Write(reply)
	}
	_, _ = master.Process.Kill(), master.Wait()
	expect(t, "export job.p101 -o job.log", 0, "")
	log, _ := os.ReadFile("job.log")
	for n := range 50 {
		if want := trace.AppendHex(nil, eventOf(byte(n+1))); !bytes.Contains(log, want) {
			t.Errorf("event %d is lost", n+1)
		}
	}
}

func TestSoakOfConnections(t *testing.T) {
	cycles := map[bool]int{false: 5, true: 200}[*soak]
	workplace(t, "list.csv", stationList)
	a, b := cable(t, io.Discard, io.Discard)
	process(t, "slave --points list.csv --port "+b)
	used := func() (files, goroutines int) {
		expect(t, fmt.Sprint("master interrogate --repeats 20 --project job.p101 --port ", a), 0, "-20.5")
		open, _ := os.ReadDir("/proc/self/fd")
		return len(open), runtime.NumGoroutine()
	}
	files, goroutines := used()
	for range cycles {
		if f, g := used(); f > files+2 || g > goroutines+4 {
			t.Fatalf("%d files and %d goroutines, then %d and %d", files, goroutines, f, g)
		}
	}
}
