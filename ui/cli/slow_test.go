package cli

import (
	"bytes"
	"context"
	"io"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"probe101/engine/ft12"
	"probe101/engine/trace"
)

// playStation plays link address 1 on a pseudo-terminal, and returns its port. It starts the link by itself.
// answer gives the reply to any other frame, in hex: a control field and perhaps an ASDU, or nothing for silence.
func playStation(t *testing.T, answer func(ft12.Frame) string) string {
	far, port := terminal(t)
	reply := func(f ft12.Frame) string {
		switch f.Control.Request() {
		case ft12.RequestStatus:
			return "0B"
		case ft12.ResetLink:
			return "00"
		}
		return answer(f)
	}
	go func() {
		splitter := ft12.Splitter{Size: 1}
		buffer := make([]byte, 300)
		for {
			n, err := far.Read(buffer)
			if err != nil {
				return
			}
			for _, f := range splitter.Feed(buffer[:n]) {
				if body, _ := trace.ParseHex(reply(f)); len(body) > 0 {
					_, _ = far.Write(splitter.Size.New(ft12.Control(body[0]), 1, body[1:]).Raw)
				}
			}
		}
	}()
	return port
}

// answering gives the first reply to user data, and the others to the polls after it.
func answering(replies ...string) func(ft12.Frame) string {
	asked := false
	return func(f ft12.Frame) string {
		asked = asked || f.Kind == ft12.Variable
		if !asked || len(replies) == 0 {
			return "09"
		}
		next := replies[0]
		replies = replies[1:]
		return next
	}
}

func TestAConfirmationInsideTheLinkReplyIsTakenWithAFinding(t *testing.T) {
	workplace(t)
	for _, function := range []string{"28", "20"} {
		port := playStation(t, answering(function+" 2E 01 07 01 7117 02", "08 2E 01 0A 01 7117 02"))
		output := expect(t, "master command 46 6001 on --yes --port "+port, 0, "Done")
		if !strings.Contains(output, "data-in-acknowledgement") {
			t.Errorf("no finding:\n%s", output)
		}
	}
}

func TestARestartInAnInterrogationIsNoSuccessAndLeavesOldValues(t *testing.T) {
	workplace(t)
	port := playStation(t, answering("20", "28 64 01 07 01 0000 14", "28 03 01 14 01 B90B 01", "08 46 01 04 01 0000 00"))
	expect(t, "master interrogate --project job.p101 --port "+port, 3, "incomplete")
	expect(t, "export job.p101 --what values -o values.jsonl", 0, "1 row to")
	values, err := os.ReadFile("values.jsonl")
	must(t, err)
	if !bytes.Contains(values, []byte(`"old_since":`)) || !bytes.Contains(values, []byte(`"remark":"unlisted, old since`)) {
		t.Errorf("%s", values)
	}
}

func TestAnInterruptEndsTheRepeatsOfACommand(t *testing.T) {
	workplace(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var sends atomic.Int32
	port := playStation(t, func(f ft12.Frame) string {
		if f.Kind != ft12.Variable {
			return "09"
		}
		if sends.Add(1) == 2 {
			interrupt()
		}
		return ""
	})
	code, output := runWith(ctx, "", "master command 46 6001 on --yes --timeout 1s --port "+port)
	if code != 3 || sends.Load() != 2 || !strings.Contains(output, "Outcome unknown") {
		t.Errorf("exit %d after %d frames:\n%s", code, sends.Load(), output)
	}
}

// stalled is a console that takes nothing until it is released.
type stalled struct {
	tape
	released chan struct{}
}

func (s *stalled) Write(b []byte) (int, error) {
	<-s.released
	return s.tape.Write(b)
}

func TestTheLineGoesOnWhileNobodyReadsTheOutput(t *testing.T) {
	const events = 200
	workplace(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	console := &stalled{released: make(chan struct{})}
	polls := 0
	port := playStation(t, func(ft12.Frame) string {
		polls++
		if polls <= events {
			return "28 01 01 03 01 E903 01"
		}
		if polls == events+1 {
			close(console.released)
			interrupt()
		}
		return "09"
	})

	Run(strings.Fields("master watch --json --timeout 1m --port "+port), Environment{Context: ctx, Out: console, Err: io.Discard})
	if n := bytes.Count(console.played(), []byte(`"ioa":1001`)); n != events {
		t.Errorf("%d of %d events were printed", n, events)
	}
}

func TestTheMaximumLengthHoldsInBothRoles(t *testing.T) {
	workplace(t, "list.csv", stationList, "offer.txt", strings.Repeat("record ", 100))
	var fromMaster, fromSlave tape
	a, b := cable(t, &fromMaster, &fromSlave)
	process(t, "slave --points list.csv --file 30000=offer.txt --max-length 40 --port "+b)
	expect(t, "master get 30000 -o got.txt --repeats 20 --port "+a, 0, "700 octets")
	expect(t, "master put 30001 offer.txt --yes --max-length 30 --port "+a, 0, "700 octets")
	expect(t, "master test --max-length 10 --port "+a, 2, "21 or more")

	for want, sent := range map[int]*tape{30: &fromMaster, 40: &fromSlave} {
		longest := 0
		splitter := ft12.Splitter{Size: 1}
		for _, f := range splitter.Feed(sent.played()) {
			longest = max(longest, len(f.Raw)-6)
		}
		if longest != want {
			t.Errorf("the largest L was %d, not %d", longest, want)
		}
	}
}
