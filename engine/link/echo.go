package link

import (
	"bytes"
	"slices"
	"time"

	"probe101/engine/ft12"
)

// Echo recognises our own frames as two-wire adapters return them. The zero
// value is ready for use.
type Echo struct {
	expected []expectedEcho
	trust    int // above 0 while the line is known to echo
}

type expectedEcho struct {
	raw   []byte
	until time.Time
}

const (
	echoDelay = 500 * time.Millisecond
	echoTrust = 3 // frames without an echo before we stop expecting one
)

// Sent notes a frame whose last bit leaves at end.
func (e *Echo) Sent(raw []byte, end time.Time) {
	const mostExpected = 8
	if len(e.expected) == mostExpected {
		e.miss()
	}
	e.expected = append(e.expected, expectedEcho{raw: raw, until: end.Add(echoDelay)})
}

func (e *Echo) miss() {
	if len(e.expected[0].raw) > 1 {
		e.trust = max(0, e.trust-1)
	}
	e.expected = e.expected[1:]
}

// Is reports whether a received frame is the echo of one of ours. An E5 could
// be anyone's, so it is one only on a line that has echoed longer frames.
func (e *Echo) Is(f ft12.Frame, now time.Time) bool {
	for len(e.expected) > 0 && now.After(e.expected[0].until) {
		e.miss()
	}
	i := slices.IndexFunc(e.expected, func(x expectedEcho) bool { return bytes.Equal(x.raw, f.Raw) })
	if i < 0 || !f.HasControl() && e.trust == 0 {
		return false
	}
	if f.HasControl() {
		e.trust = echoTrust
	}
	e.expected = slices.Delete(e.expected, i, i+1)
	return true
}
