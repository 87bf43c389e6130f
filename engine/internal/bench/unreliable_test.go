package bench

import (
	"bytes"
	"math/rand/v2"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/slave"
)

// Octets of a command ASDU in the bench's field sizes.
const (
	causeOctet   = 2
	addressOctet = 4
	valueOctet   = 6
	negativeBit  = 0x40
	selectBit    = 0x80
)

// latest is how late each answer may be, after the one before it.
var latest = map[asdu.Cause]time.Duration{
	asdu.Confirmation: 12 * time.Second,
	asdu.Deactivated:  12 * time.Second,
	asdu.Termination:  17 * time.Second,
}

// deed is what a station really did with one execute.
type deed struct {
	at                 time.Time
	accepted, operated bool
	whileSelected      bool
}

// unreliable is a station that is slow, backlogged and restarting, and that
// answers commands late, twice or never. It keeps to three limits: the
// confirmations for a point keep their order, and so do its terminations; no
// answer is more than 29 s late; and a restart takes longer than a frame's repeats.
type unreliable struct {
	*Odd
	line   medium
	random *rand.Rand
	oneIn  int // of its answers is wrong in some way

	isRelay, demandsSelect, cannotCancel bool

	selected   map[byte]bool         // by the low octet of the object address
	lastDue    map[[2]byte]time.Time // by that and the cause
	silentTill time.Time
	restarting bool
	deeds      []deed
}

// medium is what lies between a master and the station.
type medium interface {
	Until(d time.Duration, done func() bool) bool
	now() time.Time
	// attach gives a station that has just started its link.
	attach(station link.User)
}

type serialMedium struct {
	*Line
	cfg link.Config
}

func (m serialMedium) now() time.Time { return m.Now }

func (m serialMedium) attach(station link.User) {
	m.Ends[1] = link.NewControlled(m.cfg, []ft12.Address{1}, station)
}

func newUnreliable(random *rand.Rand, balanced bool, controlling link.Endpoint) *unreliable {
	cfg := Link
	cfg.Balanced = balanced
	return newUnreliableOn(random, cfg, controlling)
}

func newUnreliableOn(random *rand.Rand, cfg link.Config, controlling link.Endpoint) *unreliable {
	line := New(1, controlling, nil)
	s := &unreliable{random: random, line: serialMedium{Line: line, cfg: cfg}, oneIn: 5, isRelay: cfg.Relays}
	s.boot()

	noisy := badLine(random, 200, false)
	line.Tamper = func(side int, raw []byte) []Flight {
		if line.Now.Before(s.silentTill) {
			return nil
		}
		return noisy(side, raw)
	}
	return s
}

// boot starts it with no memory.
func (s *unreliable) boot() {
	cfg := slave.Config{Profile: Profile, LinkSize: 1, Stations: []slave.Station{{Link: 1, CAs: []asdu.CA{1}}}}
	s.Odd = &Odd{User: slave.New(cfg, Points(), s.line.now()), Serve: s.serve}
	if s.isRelay {
		s.Odd = &Odd{User: withoutMeasurands{newRelay(s.line.now())}, Serve: s.serveAsRelay}
	}
	s.selected = map[byte]bool{}
	s.lastDue = map[[2]byte]time.Time{}
	s.line.attach(s.Odd)
}

// run lets time pass until done is true, with a restart where one is due.
func (s *unreliable) run(d time.Duration, done func() bool) {
	end := s.line.now().Add(d)
	for s.line.Until(end.Sub(s.line.now()), func() bool { return s.restarting || done() }) && s.restarting {
		s.restarting = false
		s.line.Until(s.upTo(200*time.Millisecond), never)
		s.silentTill = s.line.now().Add(3*time.Second + s.upTo(5*time.Second))
		s.line.Until(2*Link.Timeout, never) // for the frames that are still on the wire
		s.boot()
	}
}

func (s *unreliable) chance(oneIn int) bool { return s.random.IntN(oneIn) == 0 }

func (s *unreliable) upTo(d time.Duration) time.Duration {
	return time.Duration(s.random.Int64N(int64(d)))
}

func (s *unreliable) serve(request []byte) ([]Answer, bool) {
	if !asdu.Type(request[0]).IsCommand() {
		return nil, false
	}
	s.misbehave("1E 01 03 01 E903 01 08CF1A090E031A")

	switch {
	case asdu.Cause(request[causeOctet]) == asdu.Deactivation:
		return s.cancel(request), true
	case request[len(request)-1]&selectBit != 0:
		return s.selectPoint(request), true
	}
	return s.execute(request), true
}

// misbehave may restart, or put many copies of an event ahead of the next answer.
func (s *unreliable) misbehave(event string) {
	if s.chance(12 * s.oneIn) {
		s.restarting = true
	}
	if s.chance(12 * s.oneIn) {
		for range s.random.IntN(350) {
			s.Hold(Answer{Octets: Hex(event)})
		}
	}
}

func (s *unreliable) cancel(request []byte) []Answer {
	if !s.cannotCancel {
		s.selected[request[addressOctet]] = false
	}
	return s.answer(request, asdu.Deactivated, s.cannotCancel, 0)
}

func (s *unreliable) selectPoint(request []byte) []Answer {
	refuses := s.chance(4 * s.oneIn)
	s.selected[request[addressOctet]] = !refuses
	return s.answer(request, asdu.Confirmation, refuses, 0)
}

func (s *unreliable) execute(request []byte) []Answer {
	address := request[addressOctet]
	d := deed{at: s.line.now(), whileSelected: s.selected[address]}
	s.selected[address] = false
	ignores := s.chance(4 * s.oneIn)
	d.accepted = !ignores && !s.chance(8) && (d.whileSelected || !s.demandsSelect)
	d.operated = d.accepted && !s.chance(8)
	s.deeds = append(s.deeds, d)
	if ignores {
		return nil
	}

	answers := s.answer(request, asdu.Confirmation, !d.accepted, 0)
	if !d.accepted {
		return answers
	}
	confirmedAfter := s.lastDue[[2]byte{address, byte(asdu.Confirmation)}].Sub(s.line.now())
	end := s.answer(request, asdu.Termination, !d.operated, confirmedAfter)
	if d.operated && asdu.Type(request[0]) == asdu.DoubleCommand {
		feedback := append(Hex("03 01 0B 01 B90B"), request[valueOctet])
		answers = append(answers, Answer{Octets: feedback, After: confirmedAfter + s.upTo(time.Second)})
	}
	return append(answers, end...)
}

// answer mirrors a request.
func (s *unreliable) answer(request []byte, cause asdu.Cause, negative bool, notBefore time.Duration) []Answer {
	mirror := bytes.Clone(request)
	mirror[causeOctet] = byte(cause)
	if negative {
		mirror[causeOctet] |= negativeBit
	}
	return s.unreliably(mirror, cause, notBefore)
}

// unreliably gives an answer at once, late, twice or never.
func (s *unreliable) unreliably(mirror []byte, cause asdu.Cause, notBefore time.Duration) []Answer {

	after := notBefore
	if s.chance(2 * s.oneIn) {
		after += s.upTo(latest[cause])
	}
	order := [2]byte{mirror[addressOctet], byte(cause)}
	s.lastDue[order] = link.Latest(s.lastDue[order], s.line.now().Add(after))
	a := Answer{Octets: mirror, After: s.lastDue[order].Sub(s.line.now())}

	switch {
	case s.chance(4 * s.oneIn):
		return nil
	case s.chance(4 * s.oneIn):
		return []Answer{a, a}
	}
	return []Answer{a}
}
