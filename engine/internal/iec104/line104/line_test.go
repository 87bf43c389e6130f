package line104

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/iec104/link104"
	"probe101/engine/internal/protocol"
	"probe101/engine/trace"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// witness is a line's tap, and a user with nothing to send.
type witness struct {
	mu                        sync.Mutex
	recorded, stored, commits int // I frames that came
	full                      bool
	early                     bool // an N(R) left ahead of its commit
	news                      []string
}

func (w *witness) Record(e trace.Entry) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if e.Direction == trace.RX && e.APCI.Format == apci.I {
		w.recorded++
	}
	w.early = w.early || e.Direction == trace.TX && int(e.APCI.Receive) > w.stored
}

func (w *witness) Commit() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.full {
		return errors.New("the disk is full")
	}
	if w.stored < w.recorded {
		w.commits++
	}
	w.stored = w.recorded
	return nil
}

func (w *witness) PortChanged(err error) {
	if err != nil {
		w.tell(err.Error())
	}
}

func (w *witness) tell(text string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.news = append(w.news, text)
}

func (w *witness) setFull(full bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.full = full
}

// await fails if the line never says a text.
func (w *witness) await(t *testing.T, text string) {
	t.Helper()
	var said string
	for range 2000 {
		w.mu.Lock()
		said = strings.Join(w.news, "\n")
		w.mu.Unlock()
		if strings.Contains(said, text) {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Fatalf("no %q in:\n%s", text, said)
}

func (*witness) Tick(time.Time) time.Time                                          { return time.Time{} }
func (*witness) Demand(protocol.LinkID) protocol.Demand                            { return 0 }
func (*witness) Take(protocol.LinkID, protocol.Class, time.Time) *protocol.Message { return nil }
func (*witness) Deliver(protocol.LinkID, []byte, time.Time)                        {}
func (*witness) Notify(protocol.LinkID, protocol.Event, time.Time)                 {}

// start runs a client or a server until the test ends.
func start(t *testing.T, cfg Config) (*Line, *witness) {
	w := &witness{}
	cfg.OnNews = w.tell
	cfg.Timeout = 10 * time.Second
	l, err := Open(cfg)
	must(t, err)

	var endpoint link104.Endpoint = link104.NewServer(link104.ServerConfig{Parameters: link104.Defaults()}, l, w)
	if l.isClient() {
		endpoint = link104.NewClient(link104.ClientConfig{Parameters: link104.Defaults()}, l, w)
	}
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { l.Run(ctx, endpoint, w) })
	t.Cleanup(func() {
		stop()
		running.Wait()
	})
	return l, w
}

func expectFrame(t *testing.T, conn net.Conn, want []byte) {
	t.Helper()
	got := make([]byte, len(want))
	if _, err := io.ReadFull(conn, got); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("got % X, want % X: %v", got, want, err)
	}
}

func send(t *testing.T, conn net.Conn, octets []byte) {
	t.Helper()
	_, err := conn.Write(octets)
	must(t, err)
}

func acceptStarted(t *testing.T, station net.Listener) net.Conn {
	conn, err := station.Accept()
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	expectFrame(t, conn, apci.StartAct.Frame())
	send(t, conn, apci.StartCon.Frame())
	return conn
}

func events(n int) (octets []byte) {
	for i := range apci.Number(n) {
		octets = append(octets, apci.Data(i, 0, []byte{1, 1, 3, 0, 1, 0, 1, 0, 0, 1})...)
	}
	return octets
}

func TestOneCommitGoesAheadOfAnAcknowledgement(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		network := &Virtual{}
		station := network.listen()
		_, w := start(t, Config{Servers: []string{"station"}, Virtual: network})
		conn := acceptStarted(t, station)

		send(t, conn, events(12))
		expectFrame(t, conn, apci.Acknowledgement(12))
		synctest.Wait()
		if w.early || w.commits != 1 {
			t.Errorf("%d commits; acknowledged early: %t", w.commits, w.early)
		}
	})
}

func TestAFullDiskAcknowledgesNothingAndWaits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		network := &Virtual{}
		station := network.listen()
		_, w := start(t, Config{Servers: []string{"station"}, Virtual: network})
		conn := acceptStarted(t, station)

		w.setFull(true)
		send(t, conn, events(12))
		if rest, _ := io.ReadAll(conn); len(rest) > 0 {
			t.Errorf("it sent % X", rest)
		}

		began := time.Now()
		time.AfterFunc(time.Minute, func() { w.setFull(false) })
		acceptStarted(t, station)
		if time.Since(began) < time.Minute {
			t.Errorf("it connected again after %s", time.Since(began))
		}
	})
}

func TestT0EndsAConnectionThatDoesNotOpen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		network := &Virtual{}
		network.listen()
		l, w := start(t, Config{Servers: []string{"station"}, Virtual: network})
		time.Sleep(9 * time.Second)
		if l.Status().Unreachable {
			t.Error("it gave up early")
		}
		w.await(t, "station does not answer within t0")
	})
}

func dial(t *testing.T, l *Line) net.Conn {
	conn, err := net.Dial("tcp", l.listener.Addr().String())
	must(t, err)
	must(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func TestAClientThatIsNotAllowedIsClosedUnread(t *testing.T) {
	l, w := start(t, Config{Listen: "127.0.0.1:0", Allow: []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}})
	conn := dial(t, l)
	_, _ = conn.Write(apci.StartAct.Frame()) // it may be closed already
	if answer, _ := io.ReadAll(conn); len(answer) > 0 {
		t.Errorf("it answered % X", answer)
	}
	w.await(t, "127.0.0.1 was turned away, since it is not among the allowed clients")
}

func TestClientsThatStallOrBabbleCostAnotherNothing(t *testing.T) {
	l, _ := start(t, Config{Listen: "127.0.0.1:0"})
	good := dial(t, l)
	send(t, good, apci.StartAct.Frame())
	expectFrame(t, good, apci.StartCon.Frame())

	for i := range 3 * link104.MaxConnections {
		_, _ = dial(t, l).Write([][]byte{nil, {0x68, 0x20}, []byte("GET / HTTP/1.1\r\n")}[i%3])
	}
	for _, conn := range []net.Conn{good, dial(t, l)} {
		send(t, conn, apci.TestAct.Frame())
		expectFrame(t, conn, apci.TestCon.Frame())
	}
	if n := len(l.Status().Connections); n > link104.MaxConnections {
		t.Errorf("%d connections", n)
	}
}

func TestAPeerThatNeverReadsFillsOnlySoMuch(t *testing.T) {
	s := newSocket(nil)
	frames := 0
	for s.queue(make([]byte, apci.MaxFrame)) {
		frames++
	}
	if frames < 32767 || len(s.queued) > MaxQueued {
		t.Errorf("%d frames in %d octets", frames, len(s.queued))
	}
}

func TestAddresses(t *testing.T) {
	for text, want := range map[string]string{
		"tcp://rtu":         "rtu 2404",
		"tcp://10.0.0.1:99": "10.0.0.1 99",
		"tcp://[fe80::1]":   "fe80::1 2404",
		"tcp://[::1]:2405":  "::1 2405",
		"tcp://rtu:70000":   " ",
		"tcp://rtu/path":    " ",
		"listen://rtu:2404": " ",
		"COM3":              " ",
	} {
		host, port, err := ParseAddress(text, "tcp", false)
		if host+" "+port != want || (err != nil) != (want == " ") {
			t.Errorf("%s: %q %q, %v", text, host, port, err)
		}
	}
	if _, port, _ := ParseAddress("tcp://rtu", "tcp", true); port != "19998" {
		t.Errorf("with TLS the port is %s", port)
	}
}

func TestAllowedClients(t *testing.T) {
	cases := []struct {
		allow, client string
		want          bool
	}{
		{"", "127.0.0.2", true},
		{"", "10.0.0.1", false},
		{"10.0.0.1, 10.1.0.9/24", "10.1.0.200", true},
		{"10.0.0.1, 10.1.0.9/24", "127.0.0.1", false},
		{"ANY", "2001:db8::1", true},
	}
	for _, c := range cases {
		allow, err := ParseClients(c.allow)
		must(t, err)
		if (Config{Allow: allow}).allows(netip.MustParseAddr(c.client)) != c.want {
			t.Errorf("%q and %s", c.allow, c.client)
		}
	}
	if _, err := ParseClients("centre"); err == nil {
		t.Error("a name was taken for an address")
	}
}
