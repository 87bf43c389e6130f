// Package check is the station check: our own cases, drawn from
// IEC 60870-5-101, that are run against an outstation.
package check

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/engine/transfer"
)

// Verdict is a case's result.
type Verdict string

// The verdicts.
const (
	Pass Verdict = "pass"
	Fail Verdict = "fail"
	Skip Verdict = "skip"
)

// Result is one case that has run.
type Result struct {
	ID      string  `json:"id"`
	Title   string  `json:"title"`
	Clause  string  `json:"clause"`
	Verdict Verdict `json:"result"`
	// Evidence says what was seen, and Frames holds the frames as log lines.
	Evidence string   `json:"evidence"`
	Frames   []string `json:"frames,omitempty"`
}

// Unlocked names what the check may change. The zero value is nothing.
type Unlocked struct {
	Command *point.Point // operated at most once, to Value
	Value   float64
	Clock   *time.Location // the clock is set to the time in this zone
	Freeze  bool
	File    *transfer.Name // downloaded, and given to Store
	Store   func(transfer.File) error
}

// Config describes the station.
type Config struct {
	Link     link.Config
	Address  ft12.Address
	Profile  asdu.Profile
	CA       asdu.CA
	CharTime time.Duration
	Points   *point.List
	// Others are the addresses of further stations, which the check must not use as foreign ones.
	OtherLinks []ft12.Address
	OtherCAs   []asdu.CA
	Unlocked   Unlocked
	OnResult   func(r Result, done, total int)
}

type mode uint8

const (
	anyMode mode = iota
	unbalanced
	balanced
)

type testCase struct {
	id, title, clause string
	mode              mode
	run               func(*session) outcome
}

type outcome struct {
	verdict  Verdict
	evidence string
}

func pass(format string, args ...any) outcome { return outcome{Pass, fmt.Sprintf(format, args...)} }
func fail(format string, args ...any) outcome { return outcome{Fail, fmt.Sprintf(format, args...)} }
func skip(format string, args ...any) outcome { return outcome{Skip, fmt.Sprintf(format, args...)} }

// judge passes or fails with the same evidence.
func judge(ok bool, format string, args ...any) outcome {
	if ok {
		return pass(format, args...)
	}
	return fail(format, args...)
}

// session is the state that the cases share.
type session struct {
	*link.Manual
	cfg      Config
	deadline time.Time
	from     int // where the present case's evidence starts in the transcript
	until    int // and ends, if it lies in an earlier case
	silent   bool
	slowest  time.Duration
	answers  []asdu.ASDU // to the first station interrogation
	span     [2]int      // and its place in the transcript
	operated bool
}

// budget keeps the check within two minutes at 9600 bit/s, however faulty the station.
const budget = 105 * time.Second

// Run is the body of a link.Script. It returns false if the station never answered.
func Run(script *link.Script, cfg Config) bool {
	s := &session{Manual: &link.Manual{Script: script, Config: cfg.Link, Address: cfg.Address}, cfg: cfg}
	s.Config.Repeats = 1
	s.deadline = s.Now().Add(max(budget, budget/(11*time.Second/9600)*cfg.CharTime))
	cases := slices.DeleteFunc(slices.Concat(linkCases, applicationCases, changingCases, closingCases), func(c testCase) bool {
		return c.mode != anyMode && (c.mode == balanced) != cfg.Link.Balanced
	})
	for i, c := range cases {
		s.from, s.until = len(s.Transcript), 0
		var o outcome
		switch {
		case s.silent:
			o = skip("The station does not answer.")
		case s.Now().After(s.deadline) && i < len(cases)-len(closingCases):
			o = skip("The time for the check ran out.")
		default:
			o = c.run(s)
		}
		if s.Stopped() {
			break
		}
		cfg.OnResult(Result{c.id, c.title, c.clause, o.verdict, o.evidence, s.evidence()}, i+1, len(cases))
		if o.verdict == Fail && !s.silent { // its frame count may be out of step, which would fail every later case
			s.Request(ft12.ResetLink, nil)
		}
	}
	return !s.silent
}

// evidence gives the case's frames, without the empty polls of a long wait.
func (s *session) evidence() (lines []string) {
	const most = 12
	passages := s.Transcript[s.from:]
	if s.until > 0 {
		passages = s.Transcript[s.from:s.until]
	}
	for i, p := range passages {
		if len(lines) < most && (i < 4 || p.Frame.Kind == ft12.Variable) {
			direction := trace.RX
			if p.Sent {
				direction = trace.TX
			}
			lines = append(lines, string(trace.AppendHex([]byte(direction.String()+" "), p.Frame.Raw)))
		}
	}
	return lines
}

// cite makes an earlier frame, with the one before it, the case's evidence.
func (s *session) cite(index int) { s.from, s.until = max(0, index-1), index+1 }

func (s *session) request(function ft12.Request, octets []byte) (ft12.Reply, bool) {
	f, ok := s.Request(function, octets)
	if ok {
		s.slowest = max(s.slowest, s.Took-time.Duration(len(f.Raw))*s.cfg.CharTime)
	}
	return function.Answer(f), ok
}

func (s *session) patience() time.Duration { return max(2*time.Second, 4*s.Config.Timeout) }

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

// ask sends a request and returns all that is not unsolicited, until last accepts one.
func (s *session) ask(request asdu.ASDU, last func(asdu.ASDU) bool) []asdu.ASDU {
	from := len(s.Inbox)
	s.request(ft12.SendConfirm, s.encode(request))
	return s.collect(from, s.patience(), last)
}

func (s *session) collect(from int, patience time.Duration, last func(asdu.ASDU) bool) (answers []asdu.ASDU) {
	for heard := s.Now(); ; {
		for ; from < len(s.Inbox); from++ {
			a, _ := s.cfg.Profile.Decode(s.Inbox[from])
			if a.Type == asdu.EndOfInit || a.Cause == asdu.Cyclic || a.Cause == asdu.Background || a.Cause == asdu.Spontaneous {
				continue
			}
			if answers, heard = append(answers, a), s.Now(); last(a) {
				return answers
			}
		}
		if s.Now().Sub(heard) > patience || s.Now().After(s.deadline) || !s.Fetch() {
			return answers
		}
	}
}

// drain fetches what a case has left behind.
func (s *session) drain() []asdu.ASDU {
	return s.collect(len(s.Inbox), s.Config.Timeout/2, func(asdu.ASDU) bool { return false })
}

// mirror sends a request that one ASDU of its type answers.
func (s *session) mirror(request asdu.ASDU) (asdu.ASDU, bool) {
	answers := s.ask(request, func(a asdu.ASDU) bool { return a.Type == request.Type })
	if n := len(answers); n > 0 && answers[n-1].Type == request.Type {
		return answers[n-1], true
	}
	return asdu.ASDU{}, false
}

// procedure sends a request that ends with a termination or a refusal.
func (s *session) procedure(request asdu.ASDU) []asdu.ASDU {
	return s.ask(request, func(a asdu.ASDU) bool { return a.Type == request.Type && (a.Refused() || a.Cause == asdu.Termination) })
}

// find returns the position of the first positive ASDU of that type and cause, or -1.
func find(answers []asdu.ASDU, t asdu.Type, cause asdu.Cause) int {
	return slices.IndexFunc(answers, func(a asdu.ASDU) bool { return a.Type == t && a.Cause == cause && !a.Negative })
}

// declined gives the skip for an optional function that was properly refused.
func declined(answers ...asdu.ASDU) (outcome, bool) {
	if i := slices.IndexFunc(answers, asdu.ASDU.Refused); i >= 0 {
		return skip("The station refuses it: %s.", answers[i].Refusal()), true
	}
	return outcome{}, false
}

func keys(answers []asdu.ASDU) (all []point.Key) {
	for _, a := range answers {
		for _, o := range a.Objects {
			if a.HasValues() && a.Cause != asdu.ReturnRemote && a.Cause != asdu.ReturnLocal {
				all = append(all, point.KeyOf(a.CA, o.IOA, a.Type))
			}
		}
	}
	slices.SortFunc(all, point.Key.Compare)
	return all
}

func describe(a asdu.ASDU) string {
	text, _, _ := strings.Cut(string(a.AppendDescription(nil, nil)), ";")
	return text
}
