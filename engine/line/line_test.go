package line

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"go.bug.st/serial"
	"go.uber.org/goleak"

	"probe101/engine/ft12"
	"probe101/engine/internal/bench"
	"probe101/engine/link"
	"probe101/engine/trace"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// journal is a Tap that notes what happens, in order.
type journal struct {
	mu     sync.Mutex
	lines  []string
	refuse bool
}

func (j *journal) note(format string, args ...any) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.lines = append(j.lines, fmt.Sprintf(format, args...))
}

func (j *journal) text() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return strings.Join(j.lines, "|")
}

func (j *journal) Record(e trace.Entry) {
	j.note("%s %s% X", e.Direction, map[bool]string{true: "echo "}[e.Has(trace.Echo)], e.Frame.Raw)
}

func (j *journal) Commit() error {
	if j.refuse {
		return errors.New("disk full")
	}
	return nil
}

func (j *journal) PortChanged(err error) { j.note("port ok: %t", err == nil) }

// quiet is a user with nothing to say.
type quiet struct{}

func (quiet) Tick(time.Time) time.Time                               { return time.Time{} }
func (quiet) Demand(ft12.Address) link.Demand                        { return 0 }
func (quiet) Take(ft12.Address, link.Class, time.Time) *link.Message { return nil }
func (quiet) Deliver(ft12.Address, []byte, time.Time)                {}
func (quiet) Notify(ft12.Address, link.Event, time.Time)             {}

var plain = Config{Baud: 9600, Parity: Even, StopBits: 1}

// poll runs a master on the port until the test ends.
func poll(t *testing.T, cfg Config, j *journal) *Line {
	t.Helper()
	l, err := Open(cfg, 1)
	if err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	ctx, cancel := context.WithCancel(context.Background())
	running.Go(func() { l.Run(ctx, link.NewControlling(bench.Link, []ft12.Address{1}, quiet{}), j) })
	t.Cleanup(func() { cancel(); running.Wait() })
	return l
}

func onCable(t *testing.T, cfg Config, j *journal) (*Line, io.ReadWriteCloser) {
	cable := NewCable(bench.CharTime)
	far, _ := cable.End(1)()
	cfg.Dial = cable.End(0)
	return poll(t, cfg, j), far
}

func expect(t *testing.T, r io.Reader, want string) {
	t.Helper()
	got := make([]byte, len(bench.Hex(want)))
	if _, err := io.ReadFull(r, got); bench.Text(got) != want {
		t.Fatalf("got % X (%v), want %s", got, err, want)
	}
}

func say(w io.Writer, text string) { _, _ = w.Write(bench.Hex(text)) }

func TestPiecesEchoAndGlitch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		j := &journal{}
		_, far := onCable(t, plain, j)
		expect(t, far, "10 49 01 4A 16")
		for _, piece := range []string{"10 49 01 4A 16 10", "0B", "01 0C", "16"} {
			say(far, piece)
			time.Sleep(33 * time.Millisecond)
		}
		expect(t, far, "10 40 01 41 16")
		say(far, "00 E5")
		expect(t, far, "10 7B 01 7C 16")
		if want := "TX 10 49 01 4A 16|RX echo 10 49 01 4A 16|RX 10 0B 01 0C 16|TX 10 40 01 41 16|RX 00|RX E5|TX 10 7B 01 7C 16"; j.text() != want {
			t.Error(j.text())
		}
	})
}

func TestNothingIsSentWhileNothingCanBeStored(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		j := &journal{}
		l, far := onCable(t, plain, j)
		expect(t, far, "10 49 01 4A 16")
		l.Do(func(time.Time) { j.refuse = true })
		say(far, "10 0B 01 0C 16")
		if time.Sleep(time.Minute); strings.Count(j.text(), "TX") != 1 {
			t.Error(j.text())
		}
		l.Do(func(time.Time) { j.refuse = false })
		expect(t, far, "10 49 01 4A 16")
	})
}

func TestABabblingPeerDoesNotSilenceUs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		j := &journal{}
		_, far := onCable(t, plain, j)
		for range 500 {
			say(far, "68 10 68 10")
			time.Sleep(10 * time.Millisecond)
		}
		if strings.Count(j.text(), "TX") < 3 {
			t.Error(j.text())
		}
	})
}

// radio is a port with modem lines that notes when things happen.
type radio struct {
	io.ReadWriteCloser
	*journal
	start, cts time.Time
}

func (r radio) at(what string) { r.note("%s at %d", what, time.Since(r.start).Milliseconds()) }
func (r radio) Drain() error   { return nil }

func (r radio) SetRTS(on bool) error {
	r.at(fmt.Sprint("RTS ", on))
	return nil
}

func (r radio) GetModemStatusBits() (*serial.ModemStatusBits, error) {
	return &serial.ModemStatusBits{CTS: !time.Now().Before(r.cts)}, nil
}

func (r radio) Write(p []byte) (int, error) {
	r.at("write")
	return len(p), nil
}

func TestKeying(t *testing.T) {
	for ctsAfter, want := range map[time.Duration]string{
		7 * time.Millisecond: "RTS true at 0|write at 37|RTS false at 52", // 7 + 30, then 5.7 of wire + 10
		time.Hour:            "RTS true at 0|RTS false at 2001|port ok: false",
	} {
		synctest.Test(t, func(t *testing.T) {
			j, cfg := &journal{}, plain
			end, _ := NewCable(0).End(0)()
			cfg.Keying = Keying{On: true, Lead: 30 * time.Millisecond, Trail: 10 * time.Millisecond, WaitCTS: true}
			cfg.Dial = func() (io.ReadWriteCloser, error) { return radio{end, j, time.Now(), time.Now().Add(ctsAfter)}, nil }
			poll(t, cfg, j)
			time.Sleep(3 * time.Second)
			if got := strings.ReplaceAll(j.text(), "|TX 10 49 01 4A 16", ""); !strings.HasPrefix(got, want) {
				t.Error(got)
			}
		})
	}
}

func TestALostOrStuckPortIsReopened(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		j, cfg, fars := &journal{}, plain, make(chan net.Conn, 9)
		cfg.Dial = func() (io.ReadWriteCloser, error) {
			near, far := net.Pipe()
			fars <- far
			return near, nil
		}
		poll(t, cfg, j)
		first := <-fars
		expect(t, first, "10 49 01 4A 16")
		_ = first.Close() // unplugged
		<-fars            // never read
		expect(t, <-fars, "10 49 01 4A 16")
		if got := j.text(); strings.Count(got, "port ok: false") != 2 || strings.Count(got, "port ok: true") != 2 {
			t.Error(got)
		}
	})
}

func TestSerialServerAsClientAndListener(t *testing.T) {
	server, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	cfg := plain
	cfg.Port = "tcp://" + server.Addr().String()
	poll(t, cfg, &journal{})
	conn, _ := server.Accept()
	expect(t, conn, "10 49 01 4A 16")
	_, _ = conn.Close(), server.Close()

	cfg.Port = "listen://:0"
	var address net.Addr
	l := poll(t, cfg, &journal{})
	l.Do(func(time.Time) { address = l.port.device.(*listener).socket.Addr() })
	if !strings.HasPrefix(address.String(), "127.0.0.1:") {
		t.Fatalf("listening on %s", address)
	}
	for range 2 { // the second caller replaces the first
		conn, _ = net.Dial("tcp", address.String())
		defer func(c net.Conn) { _ = c.Close() }(conn)
		expect(t, conn, "10 49 01 4A 16")
	}
}

func TestUnusablePortsAreExplained(t *testing.T) {
	plainFile := filepath.Join(t.TempDir(), "file")
	_ = os.WriteFile(plainFile, nil, 0o600)
	for port, want := range map[string]string{plainFile + "x": "does not exist", plainFile: "is no serial port", "udp://x:1": "is no network address"} {
		cfg := plain
		cfg.Port = port
		if _, err := Open(cfg, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", port, err)
		}
	}
	if busy := explain(&serial.PortError{}, plain).String(); !strings.Contains(busy, "is busy") { // the zero code
		t.Error(busy)
	}
}

func TestPortsAreListedWithoutPlaceholders(t *testing.T) {
	root := t.TempDir()
	for name, content := range map[string]string{"ttyS0/device/x": "", "ttyS0/type": "4\n", "ttyS1/device/x": "", "ttyS1/type": "0\n", "tty1/x": ""} {
		_ = os.MkdirAll(filepath.Dir(filepath.Join(root, name)), 0o700)
		_ = os.WriteFile(filepath.Join(root, name), []byte(content), 0o600)
	}
	if got, err := sysfsPorts(root); !slices.Equal(got, []PortInfo{{Name: "/dev/ttyS0"}}) {
		t.Error(got, err)
	}
}

// stuckRadio is an adapter whose octets never leave.
type stuckRadio struct {
	radio
	released chan struct{}
}

func (r stuckRadio) Drain() error {
	<-r.released
	return nil
}

func TestAStuckAdapterDoesNotLeaveTheRadioKeyed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		j, cfg := &journal{}, plain
		released := make(chan struct{})
		defer close(released)
		end, _ := NewCable(0).End(0)()
		cfg.Keying = Keying{On: true}
		cfg.Dial = func() (io.ReadWriteCloser, error) {
			return stuckRadio{radio{end, j, time.Now(), time.Now()}, released}, nil
		}
		poll(t, cfg, j)
		time.Sleep(time.Second)
		if got := j.text(); got != "RTS true at 0|write at 0|TX 10 49 01 4A 16|RTS false at 505|port ok: false" {
			t.Error(got)
		}
	})
}

func TestOneAndAHalfStopBitsAreRefusedOnASerialPortOnly(t *testing.T) {
	cfg := Config{Port: "COM3", Baud: 9600, Parity: Even, StopBits: 1.5}
	if err := cfg.Validate(); err == nil || !strings.Contains(err.Error(), "use 1 or 2") {
		t.Errorf("on a serial port: %v", err)
	}
	cfg.Port = "tcp://127.0.0.1:4001" // there they only enter the time-outs
	if err := cfg.Validate(); err != nil {
		t.Error(err)
	}
}
