package check

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/backlog"
	"probe101/engine/link"
	"probe101/engine/trace"
)

// session is the state that the cases share.
type session struct {
	*link.Manual
	cfg      Config
	deadline backlog.Deadline
	backlog  backlog.Meter
	silent   bool
	slowest  time.Duration

	from  int // where the present case's evidence starts in the transcript
	until int // and ends, if it lies in an earlier case

	heard []asdu.ASDU // the inbox, decoded
	open  []pending   // the present case's requests

	answers []asdu.ASDU // to the first station interrogation
	strays  []asdu.ASDU // values with other causes that came in the middle of it
	span    [2]int      // and its place in the transcript

	selection selection
	operated  bool
}

func newSession(script *link.Script, cfg Config) *session {
	const charTimeAt9600 = 11 * time.Second / 9600
	s := &session{
		Manual:  &link.Manual{Script: script, Config: cfg.Link, Address: cfg.Address},
		cfg:     cfg,
		backlog: backlog.Meter{Polled: !cfg.Link.Balanced, CharTime: cfg.CharTime},
	}
	s.Config.Repeats = 1
	s.deadline = s.within(max(budget, budget/charTimeAt9600*cfg.CharTime))
	return s
}

func (s *session) within(d time.Duration) backlog.Deadline { return s.backlog.Deadline(s.Now().Add(d)) }

func (s *session) outOfTime() bool { return s.deadline.Passed(s.Now()) }

// patience is how long the station's application may take over an answer.
func (s *session) patience() time.Duration { return max(5*time.Second, 4*s.Config.Timeout) }

// evidence gives the case's frames, without the empty polls of a long wait.
func (s *session) evidence() []string {
	const most, opening = 12, 4
	passages := s.Transcript[s.from:]
	if s.until > 0 {
		passages = s.Transcript[s.from:s.until]
	}

	var lines []string
	for i, p := range passages {
		if len(lines) == most || i >= opening && p.Frame.Kind != ft12.Variable {
			continue
		}
		direction := trace.RX
		if p.Sent {
			direction = trace.TX
		}
		lines = append(lines, direction.String()+" "+string(trace.AppendHex(nil, p.Frame.Raw)))
	}
	return lines
}

// cite makes an earlier frame, with the one before it, the case's evidence.
func (s *session) cite(index int) {
	s.from = max(0, index-1)
	s.until = index + 1
}

// endEvidence leaves what follows out of the case's evidence.
func (s *session) endEvidence() { s.until = len(s.Transcript) }

// request runs one link exchange, and notes how fast the reply began.
func (s *session) request(function ft12.Request, octets []byte) (ft12.Reply, bool) {
	f, ok := s.Request(function, octets)
	if ok {
		s.slowest = max(s.slowest, s.Took-time.Duration(len(f.Raw))*s.cfg.CharTime)
	}
	return function.Answer(f), ok
}

func (s *session) newASDU(t asdu.Type, cause asdu.Cause, o asdu.Object) asdu.ASDU {
	return asdu.New(t, cause, s.cfg.CA, o)
}

func (s *session) interrogation(qoi uint8) asdu.ASDU {
	return s.newASDU(asdu.Interrogation, asdu.Activation, asdu.Object{Qualifier: qoi})
}

func (s *session) encode(a asdu.ASDU) []byte {
	octets, _ := s.cfg.Profile.Encode(a) // addresses were checked with the settings
	return octets
}
