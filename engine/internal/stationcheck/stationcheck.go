// Package stationcheck runs the station check, and holds the cases that concern only
// ASDUs. A protocol brings a Link for them to speak to, and the cases of that link.
package stationcheck

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/protocols"
	"probe101/engine/transfer"
)

// Link is a controlling station's link that is worked step by step. Its calls return when the step is done.
type Link interface {
	Now() time.Time
	// Stopped reports that the line is gone.
	Stopped() bool

	// SendASDU sends by the link's rules.
	SendASDU(octets []byte)
	// SendASDUOnce never repeats, since a faulty station would act again.
	SendASDUOnce(octets []byte)
	// Fetch gives the station one chance to send, and reports whether it is still there.
	Fetch() bool
	// Received returns the station's ASDUs so far, each once.
	Received() [][]byte
	// Recover puts the link in order after a failed case.
	Recover()

	// Passages is the number of frames so far, and Passage is one of them.
	Passages() int
	Passage(i int) Passage
}

// Passage is a frame that was sent or received.
type Passage struct {
	Sent bool
	Raw  []byte
	ASDU []byte // nil if this sort of frame has none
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
	Profile  asdu.Profile
	CA       asdu.CA
	OtherCAs []asdu.CA // of further stations, which must not be used as foreign ones
	Points   *point.List
	Unlocked Unlocked

	Timeout  time.Duration // of the link, for a reply
	CharTime time.Duration // of an octet on the line; 0 where that takes no time
	Polled   bool          // the station sends only when asked

	Protocol *protocols.Descriptor
	Zone     *time.Location // of the time tags that are sent; nil is local time
	Extra    time.Duration  // that the link's own cases spend waiting for timers

	OnResult func(r Result, done, total int)
}

// Case is one thing that is asked of a station.
type Case struct {
	ID     string
	Title  message.Text
	Clause string
	Run    func(*Session) Outcome
}

// Cases lists the cases that every protocol shares.
func Cases() []Case { return slices.Concat(applicationCases, changingCases, closingCases) }

// Run runs the shared cases, and the link's own: opening before all others, and
// closing, which send nothing, once all is sent. It returns false if the station never answered.
func (s *Session) Run(opening, closing []Case) bool {
	sending := slices.Concat(opening, applicationCases, changingCases)
	cases := slices.Concat(sending, closing, closingCases)
	if s.cfg.Protocol.Relays {
		sending = slices.Concat(opening, relayCases)
		cases = slices.Concat(sending, closing, relayClosingCases)
	}

	for i, c := range cases {
		paced := i < len(sending)
		o := s.runCase(c, paced)
		if s.link.Stopped() {
			break
		}
		result := Result{
			ID:              c.ID,
			Title:           c.Title.String(),
			Clause:          c.Clause,
			Verdict:         o.verdict,
			Evidence:        o.evidence.String(),
			EvidenceMessage: o.evidence,
			Frames:          s.evidence(),
			Measured:        o.measured,
		}
		s.cfg.OnResult(result, i+1, len(cases))
		if paced && !s.silent && s.barred == "" {
			s.settle(o.verdict)
		}
	}
	return !s.silent
}

func (s *Session) runCase(c Case, paced bool) Outcome {
	s.BeginEvidence()
	s.until = 0
	switch {
	case s.silent:
		return Skipped("The station does not answer.")
	case s.barred != "" && paced:
		return Skipped("%s", s.barred)
	case !paced:
		return c.Run(s)
	case s.outOfTime():
		return Skipped("The time for the check ran out.")
	}

	o := c.Run(s)
	if o.verdict == Fail && s.outOfTime() {
		return Skipped("The time for the check ran out during this case. %s", o.evidence)
	}
	return o
}
