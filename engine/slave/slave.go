// Package slave is a simulated controlled station: the application functions
// of 7.4, a file each. A Slave is a link.User, and all its methods belong to
// the goroutine that owns the line.
package slave

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

// Station is a link address and the common addresses behind it.
type Station struct {
	Link ft12.Address
	CAs  []asdu.CA
	Zone *time.Location // of its time tags; nil is local time
}

// Config sets a Slave up. Zero values stand for the defaults in brackets.
type Config struct {
	Profile  asdu.Profile
	LinkSize ft12.AddressSize
	CharTime time.Duration
	Stations []Station

	MaxLength       int           // the largest length octet L that is sent [255]
	Buffer          int           // events per station [10,000]
	OverflowIOA     asdu.IOA      // the single point that signals overflow [the highest address]
	SelectTimeout   time.Duration // [30 s]
	CyclicEvery     time.Duration // [5 s]
	BackgroundEvery time.Duration // [60 s]
	CounterMode     CounterMode   // [C]
	FreezeEvery     time.Duration // in modes A and B [60 s]
	DeleteFetched   bool          // forget a file once it is downloaded, as relays do
	NoEndOfInit     bool

	// Options of 8.6.
	UnterminatedSetPoints bool // C_SE ACTTERM is not used
	Weekday               bool // time tags hold the day of the week
	SummerTime            bool // and SU in summer
	AnnounceHour          bool // each new hour is sent ahead of its first event (7.3.4.4)

	// The hooks may be nil.
	OnChange func(p point.Point, o asdu.Object) // a point took a value
	OnLink   func(s ft12.Address, up bool)
	OnUpload func(transfer.File) error               // without it, uploads are refused
	Permit   func(p point.Point, value float64) bool // an interlock on commands
}

// maxASDU is the longest ASDU that may be sent.
func (c Config) maxASDU() int { return c.LinkSize.MaxASDUWithin(c.MaxLength) }

// Faults are the application's faults on demand.
type Faults struct {
	HoldDFC, RefuseCommands, NoConfirmation, NoTermination bool
}

// Slave simulates the stations of one line.
type Slave struct {
	// Faults may be changed at any time.
	Faults Faults

	cfg      Config
	stations []*station
	now      time.Time
	started  time.Time
	moving   []*cell // the points that have a rule
	nextStep time.Time
	random   *rand.Rand
}

// New returns stations that hold the given points and have just started.
func New(cfg Config, points *point.List, now time.Time) *Slave {
	cfg.Buffer = cmp.Or(cfg.Buffer, 10000)
	cfg.OverflowIOA = cmp.Or(cfg.OverflowIOA, cfg.Profile.MaxIOA())
	cfg.SelectTimeout = cmp.Or(cfg.SelectTimeout, 30*time.Second)
	cfg.CyclicEvery = cmp.Or(cfg.CyclicEvery, 5*time.Second)
	cfg.BackgroundEvery = cmp.Or(cfg.BackgroundEvery, time.Minute)
	cfg.FreezeEvery = cmp.Or(cfg.FreezeEvery, time.Minute)
	cfg.CounterMode = cmp.Or(cfg.CounterMode, ModeC)
	s := &Slave{cfg: cfg, now: now, started: now, random: rand.New(rand.NewPCG(101, uint64(now.UnixNano())))}
	for _, c := range cfg.Stations {
		st := &station{Slave: s, link: c.Link, zone: cmp.Or(c.Zone, time.Local)}
		for _, ca := range c.CAs {
			st.sectors = append(st.sectors, &sector{station: st, ca: ca})
		}
		st.timers = []timer{{cfg.CyclicEvery, now, st.cyclic}, {cfg.BackgroundEvery, now, st.background}}
		if cfg.CounterMode == ModeA || cfg.CounterMode == ModeB {
			st.timers = append(st.timers, timer{cfg.FreezeEvery, now, st.localFreeze})
		}
		st.initialize(powerOn)
		s.stations = append(s.stations, st)
	}
	s.SetPoints(points, now)
	return s
}

func (s *Slave) station(address ft12.Address) *station {
	return s.stations[slices.IndexFunc(s.stations, func(st *station) bool { return st.link == address })]
}

func (s *Slave) sector(ca asdu.CA) *sector {
	for _, st := range s.stations {
		if sec := st.find(ca); sec != nil {
			return sec
		}
	}
	return nil
}

// Tick implements link.User.
func (s *Slave) Tick(now time.Time) time.Time {
	s.now = now
	wake := s.simulate()
	for _, st := range s.stations {
		for i := range st.timers {
			wake = link.Earliest(wake, st.timers[i].tick(now))
		}
		wake = link.Earliest(wake, st.files.tick(now))
	}
	return wake
}

// Demand implements link.User.
func (s *Slave) Demand(address ft12.Address) link.Demand {
	d := s.station(address).demand()
	if s.Faults.HoldDFC {
		d |= link.Full
	}
	return d
}

// Take implements link.User.
func (s *Slave) Take(address ft12.Address, class link.Class, now time.Time) *link.Message {
	s.now = now
	return s.station(address).take(class)
}

// Notify implements link.User.
func (s *Slave) Notify(address ft12.Address, e link.Event, now time.Time) {
	s.now = now
	switch st := s.station(address); e {
	case link.Reset, link.Down:
		st.forgetRequests()
	case link.ProcessReset:
		st.restart(remoteReset)
	}
	if s.cfg.OnLink != nil && (e == link.Up || e == link.Down) {
		s.cfg.OnLink(address, e == link.Up)
	}
}

// Deliver implements link.User. Refusals follow 7.2.3.
func (s *Slave) Deliver(address ft12.Address, octets []byte, now time.Time) {
	s.now = now
	a, err := s.cfg.Profile.Decode(octets)
	if errors.Is(err, asdu.ErrShort) {
		return
	}
	st, f := s.station(address), functionOf(a.Type)
	r := request{a, now.Add(-s.cfg.LinkSize.WireTime(len(octets), s.cfg.CharTime))}
	refuse := func(cause asdu.Cause) {
		mirror := slices.Clone(octets[:min(len(octets), s.cfg.maxASDU())])
		mirror[2] = mirror[2]&0x80 | 0x40 | byte(cause)
		st.enqueue(f.priority, ready(a.CA, mirror))
	}
	switch sec := st.find(a.CA); {
	case a.Refused() || a.Cause == asdu.Confirmation && f.serve == nil: // never answer an answer
	case f.serve == nil && (err != nil || !a.Type.IsPrivate()):
		refuse(asdu.UnknownType)
	case f.serve != nil && !slices.Contains(f.causes, a.Cause):
		refuse(asdu.UnknownCause)
	case sec == nil && (a.CA != s.cfg.Profile.Global() || !a.Type.TakesGlobalAddress()):
		refuse(asdu.UnknownCA)
	case f.serve == nil: // a private type that is defined
		if a.Cause == asdu.Activation {
			st.reply(serviceReplies, a.Mirror(asdu.Confirmation, false))
		}
	case err != nil || len(a.Objects) != 1:
		refuse(asdu.Confirmation)
	case f.wholeStation && a.First().IOA != 0:
		refuse(asdu.UnknownIOA)
	case sec != nil:
		f.serve(sec, r)
	default:
		for _, sec := range st.sectors { // each answers under its own address (7.2.4)
			r.CA = sec.ca
			f.serve(sec, r)
		}
	}
}

// request is an ASDU and the time of its frame's first bit.
type request struct {
	asdu.ASDU
	began time.Time
}

// function is how a type in control direction is served.
type function struct {
	serve        func(*sector, request)
	priority     priority
	causes       []asdu.Cause
	wholeStation bool // its object address is 0
}

func functionOf(t asdu.Type) function {
	activation, either := []asdu.Cause{asdu.Activation}, []asdu.Cause{asdu.Activation, asdu.Deactivation}
	switch {
	case t.IsCommand():
		return function{(*sector).command, commandReplies, either, false}
	case t.IsParameter():
		return function{(*sector).loadParameter, serviceReplies, activation, false}
	case t == asdu.ParameterActivate:
		return function{(*sector).activate, serviceReplies, either, false}
	case t == asdu.Interrogation:
		return function{(*sector).interrogate, serviceReplies, either, true}
	case t == asdu.CounterCommand:
		return function{(*sector).counters, serviceReplies, activation, true}
	case t == asdu.Read:
		return function{(*sector).read, serviceReplies, []asdu.Cause{asdu.Requested}, false}
	case t == asdu.ClockSync:
		return function{(*sector).synchronize, serviceReplies, activation, true}
	case t == asdu.DelayAcquisition:
		return function{(*sector).acquireDelay, serviceReplies, []asdu.Cause{asdu.Activation, asdu.Spontaneous}, true}
	case t == asdu.TestCommand:
		return function{(*sector).test, serviceReplies, activation, true}
	case t == asdu.ResetProcess:
		return function{(*sector).resetProcess, serviceReplies, activation, true}
	case t == asdu.FileCall:
		return function{(*sector).file, serviceReplies, []asdu.Cause{asdu.FileTransfer, asdu.Requested}, false}
	case t.IsFile() && t != asdu.Directory:
		return function{(*sector).file, serviceReplies, []asdu.Cause{asdu.FileTransfer}, false}
	}
	return function{priority: serviceReplies}
}
