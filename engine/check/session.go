package check

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/iec101"
	"probe101/engine/internal/stationcheck"
	"probe101/engine/link"
)

// session is what a link case works with: the link itself, and the dialogue above it.
type session struct {
	*manualLink
	*stationcheck.Session
	otherLinks []ft12.Address
}

func newSession(script *link.Script, cfg Config) *session {
	l := &manualLink{
		Manual:   &link.Manual{Script: script, Config: cfg.Link, Address: cfg.Address},
		charTime: cfg.CharTime,
	}
	l.Config.Repeats = 1

	shared := stationcheck.NewSession(l, stationcheck.Config{
		Protocol: cfg.protocol(iec101.Descriptor),
		Profile:  cfg.Profile,
		CA:       cfg.CA,
		OtherCAs: cfg.OtherCAs,
		Points:   cfg.Points,
		Unlocked: cfg.Unlocked,
		Timeout:  cfg.Link.Timeout,
		CharTime: cfg.CharTime,
		Polled:   !cfg.Link.Balanced,
		OnResult: cfg.OnResult,
	})
	return &session{manualLink: l, Session: shared, otherLinks: cfg.OtherLinks}
}

// send hands a request to the station's link, and returns that link's reply.
func (s *session) send(request asdu.ASDU) (ft12.Reply, bool) {
	s.Expect(request)
	return s.request(ft12.SendConfirm, s.Encode(request))
}

// before reports that the line is still there, and the limit still ahead.
func (s *session) before(limit time.Time) bool { return s.Now().Before(limit) && !s.Stopped() }

// manualLink is FT1.2's stationcheck.Link.
type manualLink struct {
	*link.Manual
	charTime time.Duration
	slowest  time.Duration
}

// request runs one link exchange, and notes how fast the reply began.
func (l *manualLink) request(function ft12.Request, octets []byte) (ft12.Reply, bool) {
	f, ok := l.Request(function, octets)
	if ok {
		l.slowest = max(l.slowest, l.Took-time.Duration(len(f.Raw))*l.charTime)
	}
	return function.Answer(f), ok
}

func (l *manualLink) SendASDU(octets []byte) { l.request(ft12.SendConfirm, octets) }

func (l *manualLink) SendASDUOnce(octets []byte) {
	repeats := l.Config.Repeats
	l.Config.Repeats = 0
	_, acknowledged := l.request(ft12.SendConfirm, octets)
	l.Config.Repeats = repeats
	if !acknowledged {
		l.request(l.Config.ResetFunction(), nil) // the frame count is in doubt
	}
}

func (l *manualLink) Received() [][]byte { return l.Inbox }

// Recover resets the link, since a frame count that is out of step would fail every later case.
func (l *manualLink) Recover() {
	l.Request(l.Config.ResetFunction(), nil)
	l.ACD = l.ACD || l.Config.Relays // a relay's identification waits
}

func (l *manualLink) Passages() int { return len(l.Transcript) }

func (l *manualLink) Passage(i int) stationcheck.Passage {
	p := l.Transcript[i]
	return stationcheck.Passage{Sent: p.Sent, Raw: p.Frame.Raw, ASDU: p.Frame.ASDU}
}
