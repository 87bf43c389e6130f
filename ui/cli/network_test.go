package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project"
)

func listen(t testing.TB) net.Listener {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = l.Close() })
	return l
}

// slave104 starts our slave in a process of its own, and returns a master's flags for it.
func slave104(t testing.TB, flags string) string {
	l := listen(t)
	address := l.Addr().String()
	must(t, l.Close())
	process(t, "slave --protocol 104 --port listen://"+address+" "+flags)
	for t.Context().Err() == nil {
		if conn, err := net.Dial("tcp", address); err == nil {
			must(t, conn.Close())
			break
		}
		time.Sleep(20 * time.Millisecond)
	}
	return " --protocol 104 --port tcp://" + address
}

const networkList = "ioa,type,name,feedback,select\n100001,31,Breaker,,\n100002,46,Control,100001,yes\n7001,15,Energy,,\n"

func TestMasterAndSlaveOver104(t *testing.T) {
	workplace(t, "list.csv", networkList, "file.bin", strings.Repeat("x", 5000))
	line := slave104(t, "--points list.csv --file 30000=file.bin") + " --project job.p101"

	expect(t, "master interrogate --json"+line, 0, `"frame":"I","apci":{"send":0,"receive":0},"connection":"127.0.0.1:`)
	expect(t, "master command 46 100002 on --yes"+line, 1, "Refused")
	expect(t, "master command 59 100002 on --select --yes"+line, 0, "Double command with time, termination")
	expect(t, "master command 46 100002 off --select --timed-commands --yes"+line, 0, "Double command with time, termination")
	expect(t, "master command 59 100002 on --select --yes --zone +13:30 --confirm-timeout 1s"+line, 3, "looks too old")
	expect(t, "master clock --yes"+line, 0, "Done")
	expect(t, "master counters freeze --yes"+line, 0, "Done")
	expect(t, "master test"+line, 0, "Test command with time")
	expect(t, "master get 30000 -o got.bin"+line, 0, "5000 octets")
	expect(t, "master test link --no-start"+line, 0, "Done")
	expect(t, "master interrogate --no-start"+line, 3, "data transfer is stopped")

	for _, name := range []string{"all.pcapng", "all.log"} {
		expect(t, "export job.p101 -o "+name, 0, "Wrote")
		decoded := expect(t, "decode "+name, 0, "Double command with time, termination")
		if strings.Contains(decoded, "Noise") || strings.Contains(decoded, "-number") {
			t.Error(decoded)
		}
	}
	expect(t, "sessions import all.pcapng --project seen.p101", 0, "IEC 104")
	seen, err := project.View("seen.p101")
	must(t, err)
	defer func() { must(t, seen.Close()) }()
	if files, _ := seen.Files(); len(files) != 1 || files[0].Length != 5000 {
		t.Errorf("recovered: %+v", files)
	}
	expect(t, "report job.p101 -o job.html", 0, "")
}

func TestWrongUseOf104IsNamed(t *testing.T) {
	workplace(t, "list.csv", networkList)
	closed := listen(t)
	must(t, closed.Close())

	const on = " --protocol 104 --port "
	expect(t, "slave --points list.csv"+on+"listen://0.0.0.0:2404", 2, "--allow")
	expect(t, "slave --points list.csv --for 1ms --drop 3"+on+"listen://127.0.0.1:0", 2, "no fault in which")
	expect(t, "master interrogate"+on+"COM3", 2, "tcp://host:2404")
	expect(t, "master interrogate --ioa-size 2"+on+"tcp://127.0.0.1", 2, "fixed field sizes")
	expect(t, "master interrogate --tls-cert a.pem"+on+"tcp://127.0.0.1", 2, "TLS needs our certificate")
	expect(t, "master delay --yes"+on+"tcp://127.0.0.1", 2, "no delay acquisition")
	expect(t, "listen"+on+"tcp://127.0.0.1", 2, "capture://eth0")
	expect(t, "master command 58 1 on --yes --port COM3", 2, "only IEC 104")
	expect(t, "master interrogate --t1 7"+on+"tcp://"+closed.Addr().String(), 3, "t2 must lie below t1")
}

func TestFilesAreRecoveredFromThePublicCaptures(t *testing.T) {
	paths, _ := filepath.Glob("../../../shared/captures/file-*")
	if len(paths) == 0 {
		t.Skip("the public captures are not here")
	}
	for _, path := range paths {
		target := filepath.Join(t.TempDir(), "seen.p101")
		expect(t, "sessions import "+path+" --project "+target, 0, "IEC 104")
		p, err := project.View(target)
		must(t, err)
		if files, _ := p.Files(); len(files) == 0 {
			t.Errorf("%s gave no file", path)
		}
		must(t, p.Close())
	}
}

func TestDecodeTells104ByItself(t *testing.T) {
	_, out := runWith(t.Context(), "68 04 07 00 00 00\n68 04 01 00 1A 00\n", "decode --json")
	for i, want := range []string{`"frame":"U","apci":{"function":"STARTDT act"}`, `"frame":"S","apci":{"receive":13}`} {
		line := strings.Split(out, "\n")[i]
		if !strings.Contains(line, want) || !json.Valid([]byte(line)) {
			t.Error(line)
		}
	}
}

// burster is a station in literal octets: it sends numbered events, one to a frame, with k = 12.
type burster struct {
	conn         net.Conn
	sent         int
	acknowledged int
}

func acceptMaster(t testing.TB, l net.Listener) *burster {
	conn, err := l.Accept()
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	_, err = io.ReadFull(conn, make([]byte, 6))
	must(t, err)
	_, err = conn.Write([]byte{0x68, 4, 0x0B, 0, 0, 0})
	must(t, err)
	return &burster{conn: conn}
}

// round fills the window, up to a total, and waits for an acknowledgement.
func (b *burster) round(total int) error {
	const k, modulus = 12, 32768
	var frames []byte
	for ; b.sent < min(total, b.acknowledged+k); b.sent++ {
		n := b.sent
		frames = append(frames, 0x68, 18, byte(n<<1), byte(n%modulus>>7), 0, 0, 7, 1, 3, 0, 1, 0, 1, 0, 0, byte(n), byte(n>>8), byte(n>>16), 0, 0)
	}
	_, _ = b.conn.Write(frames) // the read tells of the end

	var s [6]byte
	if _, err := io.ReadFull(b.conn, s[:]); err != nil {
		return err
	}
	if !bytes.HasPrefix(s[:], []byte{0x68, 4, 1, 0}) {
		return fmt.Errorf("% X is no S frame", s)
	}
	receive := int(s[4])>>1 | int(s[5])<<7
	b.acknowledged += (receive - b.acknowledged%modulus + modulus) % modulus
	return nil
}

func TestAMasterKilledInABurstHasAllThatItAcknowledged(t *testing.T) {
	const events = 100_000
	const killAt = 40_000 // past the wrap of the numbers
	workplace(t)
	l := listen(t)
	master := process(t, "master watch --project job.p101 --protocol 104 --port tcp://"+l.Addr().String())
	station := acceptMaster(t, l)
	for station.acknowledged < killAt {
		must(t, station.round(events))
	}

	go func() { _ = master.Process.Kill() }()
	for err := error(nil); err == nil; {
		err = station.round(events)
	}
	_ = master.Wait() // it was killed

	if stored := storedInOrder(t, "job.p101"); stored < station.acknowledged || station.acknowledged == events {
		t.Errorf("%d events were acknowledged, and %d stored", station.acknowledged, stored)
	}
}

func storedInOrder(t *testing.T, path string) (stored int) {
	p, err := project.Open(path)
	must(t, err)
	defer func() { must(t, p.Close()) }()
	sessions, err := p.Sessions()
	must(t, err)
	s, err := p.OpenSession(sessions[0])
	must(t, err)

	must(t, s.Replay(t.Context(), func(e *trace.Entry, _ []diagnose.Finding) error {
		if e.ASDU != nil && e.ASDU.Type == asdu.Bitstring && int(e.ASDU.First().Value) == stored {
			stored++
		}
		return nil
	}))
	return stored
}

func TestTheRouteOfACommandFollowsASwitch(t *testing.T) {
	workplace(t, "list.csv", networkList)
	s := project.DefaultSettings()
	s.Protocol = trace.IEC104
	s.Port = strings.Fields(slave104(t, "--points list.csv"))[3]
	s.Port2 = strings.Fields(slave104(t, "--points list.csv"))[3]
	_, live := connect(t, "job.p101", s)
	await(t, live)

	first := live.Route()
	for live.Switch() != nil { // until the standby is connected
		time.Sleep(10 * time.Millisecond)
	}
	for live.Route() == first || strings.Contains(live.Route(), " or ") {
		time.Sleep(10 * time.Millisecond)
	}
	if both := first + live.Route(); both != s.Port+s.Port2 && both != s.Port2+s.Port {
		t.Error(both)
	}
}
