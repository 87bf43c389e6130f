package watch104

import (
	"context"
	"encoding/hex"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"probe101/engine/trace"
)

func TestABadEndpointIsRefused(t *testing.T) {
	for _, text := range []string{"station", "10.0.0.5:0", "70000", "10.0.0.5:http", "010.0.0.5"} {
		if _, err := ParseEndpoint(text); err == nil {
			t.Error(text)
		}
	}
}

// record is what a watch has seen, with each entry as a word.
type record struct {
	mu    sync.Mutex
	words []string
}

func (r *record) Add(e trace.Entry) trace.Direction {
	word := hex.EncodeToString(e.Frame.Raw)
	if change, _ := e.Change(); change != "" {
		word = string(change)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.words = append(r.words, e.Direction.String()+" "+word)
	return e.Direction
}

func (r *record) PortChanged(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.words = append(r.words, fmt.Sprint(err))
}

func (r *record) await(t *testing.T, part string) string {
	for limit := time.Now().Add(20 * time.Second); ; time.Sleep(5 * time.Millisecond) {
		r.mu.Lock()
		seen := strings.Join(r.words, ", ")
		r.mu.Unlock()
		if strings.Contains(seen, part) {
			return seen
		}
		if time.Now().After(limit) {
			t.Fatalf("no %q in %.300s", part, seen)
		}
	}
}

func listen(t *testing.T) net.Listener {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = l.Close() })
	return l
}

func connect(t *testing.T, l net.Listener) (client, server net.Conn) {
	client, err := net.Dial("tcp", l.Addr().String())
	if err == nil {
		server, err = l.Accept()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = client.Close(), server.Close() })
	return client, server
}

func pass(t *testing.T, from, to net.Conn, frame string) {
	octets, _ := hex.DecodeString(frame)
	_, writeErr := from.Write(octets)
	_, readErr := to.Read(octets)
	if writeErr != nil || readErr != nil {
		t.Fatal(writeErr, readErr)
	}
}

func loopback(t *testing.T) string {
	all, _ := net.Interfaces()
	i := slices.IndexFunc(all, func(one net.Interface) bool { return one.Flags&net.FlagLoopback != 0 })
	if i < 0 {
		t.Skip("there is no loopback interface")
	}
	return all[i].Name
}

// open watches a listener of our own on loopback.
func open(t *testing.T, l net.Listener) *Watch {
	e, _ := ParseEndpoint(l.Addr().String())
	w, err := Open(loopback(t), e, time.Minute)
	if err != nil {
		t.Skip(err)
	}
	return w
}

func run(t *testing.T, w *Watch) *record {
	seen := &record{}
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { w.Run(ctx, seen) })
	t.Cleanup(func() {
		cancel()
		running.Wait()
	})
	return seen
}

const start, started, test = "680407000000", "68040b000000", "680443000000"

func TestOnlyTheWatchedPortIsSeenOnLoopback(t *testing.T) {
	ours := listen(t)
	seen := run(t, open(t, ours))
	otherClient, otherServer := connect(t, listen(t))
	pass(t, otherClient, otherServer, test)

	client, server := connect(t, ours)
	pass(t, client, server, start)
	pass(t, server, client, started)
	_ = client.Close()
	if got := seen.await(t, "closed"); got != "TX opened, TX "+start+", RX "+started+", TX closed" {
		t.Error(got)
	}
}

func TestAConnectionThatIsOpenAlreadyHasItsServerAtThePort(t *testing.T) {
	ours := listen(t)
	client, server := connect(t, ours)
	seen := run(t, open(t, ours))
	pass(t, server, client, test)
	pass(t, server, client, test)
	seen.await(t, "TX joined, RX "+test)
}

func TestTrafficThatStopsIsTold(t *testing.T) {
	ours := listen(t)
	w := open(t, ours)
	w.patience = time.Millisecond
	seen := run(t, w)
	client, server := connect(t, ours)
	pass(t, client, server, start)
	seen.await(t, "has shown no packet")
	pass(t, server, client, started)
	seen.await(t, "<nil>, RX "+started)
}

func TestSilenceAndOtherOctetsHaveTheirAdvice(t *testing.T) {
	ours := listen(t)
	w := open(t, ours)
	w.opened = w.opened.Add(-time.Minute)
	if advice := w.Advice().String(); !strings.Contains(advice, "mirror port") {
		t.Error(advice)
	}

	run(t, w)
	client, server := connect(t, ours)
	pass(t, client, server, "160303000501020304")
	for limit := time.Now().Add(20 * time.Second); !strings.Contains(w.Advice().String(), "TLS"); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatal(w.Advice())
		}
	}
}
