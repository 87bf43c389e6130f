package link104

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
	"testing"
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/protocol"
)

// rig plays a script against an endpoint, on virtual time. It is the endpoint's network and its user.
//
// These lines are done:
//
//	open ID PATH|ADDRESS, refuse PATH, lose ID, ID< OCTETS, wait SPAN, queue OCTETS, and those of rig.more
//
// Any other line must be the next that the endpoint has brought about, and nothing may be left over:
//
//	dial PATH, ID> OCTETS, close ID REASON, up LINK, down LINK, stopped LINK, got OCTETS, done OCTETS, lost OCTETS
type rig struct {
	t        *testing.T
	endpoint Endpoint
	now      time.Time
	wake     time.Time
	seen     []string
	queue    []*protocol.Message
	more     map[string]func()
}

var names = strings.NewReplacer(
	"STARTACT", "68 04 07 00 00 00", "STARTCON", "68 04 0B 00 00 00",
	"STOPACT", "68 04 13 00 00 00", "STOPCON", "68 04 23 00 00 00",
	"TESTACT", "68 04 43 00 00 00", "TESTCON", "68 04 83 00 00 00")

func newRig(t *testing.T) *rig {
	return &rig{t: t, now: time.Date(2026, 3, 14, 9, 0, 0, 0, time.UTC)}
}

func (r *rig) note(format string, args ...any) { r.seen = append(r.seen, fmt.Sprintf(format, args...)) }

func (r *rig) Dial(p Path)                              { r.note("dial %d", p) }
func (r *rig) Send(id ID, build func(time.Time) []byte) { r.note("%d> % X", id, build(r.now)) }
func (r *rig) Abort(id ID, why error)                   { r.note("close %d %v", id, why) }

func (r *rig) Tick(time.Time) time.Time                         { return time.Time{} }
func (r *rig) Demand(protocol.LinkID) protocol.Demand           { return 0 }
func (r *rig) Deliver(_ protocol.LinkID, a []byte, _ time.Time) { r.note("got % X", a) }

func (r *rig) Take(protocol.LinkID, protocol.Class, time.Time) *protocol.Message {
	if len(r.queue) == 0 {
		return nil
	}
	m := r.queue[0]
	r.queue = r.queue[1:]
	return m
}

func (r *rig) Notify(link protocol.LinkID, e protocol.Event, _ time.Time) {
	words := map[protocol.Event]string{protocol.Up: "up", protocol.Down: "down", protocol.Stopped: "stopped"}
	r.note("%s %d", words[e], link)
}

func (r *rig) enqueue(asdu []byte) {
	m := &protocol.Message{ASDU: asdu}
	m.Done = func(result protocol.Result, _ time.Time) {
		word := "done"
		if result == protocol.Lost {
			word = "lost"
		}
		r.seen = append(r.seen, strings.TrimSpace(fmt.Sprintf("%s % X", word, asdu)))
	}
	r.queue = append(r.queue, m)
}

func octets(text string) []byte {
	b, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if len(b) == 0 {
		return nil
	}
	return b
}

func (r *rig) play(script string) {
	r.t.Helper()
	r.wake = r.endpoint.Tick(r.now)
	for line := range strings.FieldsFuncSeq(names.Replace(script), func(c rune) bool { return c == '\n' || c == ';' }) {
		line = strings.TrimSpace(line)
		action := r.actionOf(line)
		switch {
		case line == "":
		case action != nil && len(r.seen) == 0:
			action()
			r.wake = r.endpoint.Tick(r.now)
		case action == nil && len(r.seen) > 0 && strings.HasPrefix(r.seen[0], line):
			r.seen = r.seen[1:]
		default:
			r.t.Fatalf("at %q, the endpoint has brought about %q", line, r.seen)
		}
	}
	if len(r.seen) > 0 {
		r.t.Fatalf("left over: %q", r.seen)
	}
}

func (r *rig) actionOf(line string) func() {
	verb, rest, _ := strings.Cut(line, " ")
	first, second, _ := strings.Cut(rest, " ")
	number, _ := strconv.Atoi(first)
	switch verb {
	case "open":
		path, _ := strconv.Atoi(second)
		client, _ := netip.ParseAddr(second)
		return func() { r.endpoint.Opened(ID(number), Origin{Path: Path(path), Client: client}, r.now) }
	case "refuse":
		return func() { r.endpoint.DialFailed(Path(number), r.now) }
	case "lose":
		return func() { r.endpoint.Closed(ID(number), r.now) }
	case "queue":
		return func() { r.enqueue(octets(rest)) }
	case "wait":
		span, _ := time.ParseDuration(rest)
		return func() { r.wait(span) }
	}
	if id, err := strconv.Atoi(strings.TrimSuffix(verb, "<")); err == nil {
		return func() { r.endpoint.Receive(ID(id), apci.Parse(octets(rest)), r.now) }
	}
	return r.more[line]
}

// wait calls the endpoint only when it asked for that, and fails if something happens before the time is up.
func (r *rig) wait(span time.Duration) {
	end := r.now.Add(span)
	for !r.wake.IsZero() && r.wake.Before(end) {
		r.now = r.wake
		r.wake = r.endpoint.Tick(r.now)
		if len(r.seen) > 0 {
			r.t.Fatalf("%s early: %q", end.Sub(r.now), r.seen)
		}
	}
	r.now = end
	if r.wake.Equal(end) {
		return
	}
	r.endpoint.Tick(end)
	if len(r.seen) > 0 {
		r.t.Fatalf("it did not ask to be woken for %q", r.seen)
	}
}
