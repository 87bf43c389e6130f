package stationcheck

import (
	"cmp"
	"fmt"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/internal/backlog"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/message"
)

// budget keeps the check within two minutes at 9600 bit/s, however faulty the
// station. The time that a backlog of its events takes comes on top.
const budget = 105 * time.Second

// Session is the state that the cases share.
type Session struct {
	link     Link
	cfg      Config
	deadline backlog.Deadline
	backlog  backlog.Meter
	silent   bool
	barred   message.Text // why no further case may send

	from  int // the passage at which the present case's evidence starts
	until int // and ends, unless that is 0

	heard []asdu.ASDU // what the link has received, decoded
	open  []pending   // the present case's requests

	answers []asdu.ASDU // to the first station interrogation
	strays  []asdu.ASDU // values with other causes that came in the middle of it
	span    [2]int      // and its place among the passages

	identification  *asdu103.ASDU // of a relay
	reference, scan uint8         // the last RII or scan number, and that of its first interrogation

	selection selection
	operated  bool
}

// NewSession starts the check's clock.
func NewSession(link Link, cfg Config) *Session {
	const charTimeAt9600 = 11 * time.Second / 9600
	s := &Session{
		link:    link,
		cfg:     cfg,
		backlog: backlog.Meter{Polled: cfg.Polled, CharTime: cfg.CharTime},
	}
	s.deadline = s.within(max(budget, budget/charTimeAt9600*cfg.CharTime) + cfg.Extra)
	return s
}

// GiveUp tells that the station does not answer at all, so all further cases are skipped.
func (s *Session) GiveUp() { s.silent = true }

// Bar skips all further cases that would send, for a reason.
func (s *Session) Bar(reason message.Text) { s.barred = reason }

func (s *Session) within(d time.Duration) backlog.Deadline {
	return s.backlog.Deadline(s.link.Now().Add(d))
}

func (s *Session) outOfTime() bool { return s.deadline.Passed(s.link.Now()) }

// Patience is how long the station's application may take over an answer.
func (s *Session) Patience() time.Duration { return max(5*time.Second, 4*s.cfg.Timeout) }

// evidence gives the case's frames as log lines, without the empty ones of a long wait.
func (s *Session) evidence() []string {
	const most = 12
	const opening = 4
	until := cmp.Or(s.until, s.link.Passages())

	var lines []string
	for i := s.from; i < until && len(lines) < most; i++ {
		p := s.link.Passage(i)
		if i >= s.from+opening && p.ASDU == nil {
			continue
		}
		direction := "RX"
		if p.Sent {
			direction = "TX"
		}
		lines = append(lines, fmt.Sprintf("%s % X", direction, p.Raw))
	}
	return lines
}

// Cite makes an earlier passage, with the one before it, the case's evidence.
func (s *Session) Cite(index int) {
	s.from = max(0, index-1)
	s.until = index + 1
}

// BeginEvidence leaves what has passed so far out of the case's evidence.
func (s *Session) BeginEvidence() { s.from = s.link.Passages() }

// EndEvidence leaves what follows out of the case's evidence.
func (s *Session) EndEvidence() { s.until = s.link.Passages() }

func (s *Session) newASDU(t asdu.Type, cause asdu.Cause, o asdu.Object) asdu.ASDU {
	if t.IsOnlyIn104() {
		o.Time = element.NewFlaggedTime(s.link.Now().In(cmp.Or(s.cfg.Zone, time.Local)))
	}
	return asdu.New(t, cause, s.cfg.CA, o)
}

// Interrogation returns a request with that qualifier.
func (s *Session) Interrogation(qoi uint8) asdu.ASDU {
	o := asdu.Object{Qualifier: qoi}
	if s.cfg.Protocol.Relays {
		o.Sequence = s.nextReference()
	}
	return s.newASDU(asdu.Interrogation, asdu.Activation, o)
}

// Encode returns a request's octets.
func (s *Session) Encode(a asdu.ASDU) []byte {
	octets, _ := s.cfg.Profile.Encode(a) // addresses were checked with the settings
	return octets
}

// Harmless is a request that any station answers, if only with a refusal.
func (s *Session) Harmless() asdu.ASDU {
	if s.cfg.Protocol.Relays {
		return s.Interrogation(WholeStation)
	}

	t := asdu.TestCommand
	if s.cfg.Protocol.Permits(asdu.TimedTestCommand) {
		t = asdu.TimedTestCommand
	}
	return s.newASDU(t, asdu.Activation, asdu.Object{Value: asdu.TestPattern})
}
