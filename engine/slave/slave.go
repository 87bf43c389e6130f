// Package slave is a simulated controlled station: the application functions
// of 7.4, a file each. A Slave is a protocol.User, and all its methods belong to
// the goroutine that owns the line.
package slave

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec104"
	"probe101/engine/internal/protocol"
	"probe101/engine/point"
	"probe101/engine/protocols"
	"probe101/engine/transfer"
)

// Station is a link and the common addresses behind it.
type Station struct {
	Link protocol.LinkID
	CAs  []asdu.CA
	Zone *time.Location // of its time tags; nil is local time
}

// Config sets a Slave up. Zero values stand for the defaults in brackets.
type Config struct {
	Profile  asdu.Profile
	CharTime time.Duration // of an octet on the line; 0 where that takes no time
	Stations []Station

	MaxASDU   int         // the longest ASDU that is sent [what LinkSize and MaxLength leave]
	LinkSize  addressSize // FT1.2: the size of the link address
	MaxLength int         // FT1.2: the largest length octet L that is sent [255]

	Buffer          int           // events per station [10,000]
	OverflowIOA     asdu.IOA      // the single point that signals overflow [the highest address]
	SelectTimeout   time.Duration // [30 s]
	CyclicEvery     time.Duration // [5 s]
	BackgroundEvery time.Duration // [60 s]
	CounterMode     CounterMode   // [C]
	FreezeEvery     time.Duration // in modes A and B [60 s]
	DeleteFetched   bool          // forget a file once it is downloaded, as relays do
	NoEndOfInit     bool

	// Protocol selects the types. With redundancy groups there is one Station, and any further link is another group of it.
	Protocol      *protocols.Descriptor // nil leaves it to the next field
	IEC104        bool                  // is the same as that protocol's descriptor
	MaxCommandAge time.Duration         // of a time-tagged command [no limit]

	// GenericServices has a relay offer its identity and its measurands as generic data too.
	GenericServices bool

	// Options of 8.6.
	UnterminatedSetPoints bool // C_SE ACTTERM is not used
	Weekday               bool // time tags hold the day of the week
	SummerTime            bool // and SU in summer
	AnnounceHour          bool // each new hour is sent ahead of its first event (7.3.4.4)

	// The hooks may be nil.
	OnChange func(p point.Point, o asdu.Object) // a point took a value
	OnLink   func(s protocol.LinkID, up bool)
	OnUpload func(transfer.File) error               // without it, uploads are refused
	Permit   func(p point.Point, value float64) bool // an interlock on commands
}

func (c Config) withDefaults() Config {
	c.Buffer = cmp.Or(c.Buffer, 10000)
	c.OverflowIOA = cmp.Or(c.OverflowIOA, c.Profile.MaxIOA())
	c.SelectTimeout = cmp.Or(c.SelectTimeout, 30*time.Second)
	c.CyclicEvery = cmp.Or(c.CyclicEvery, 5*time.Second)
	c.BackgroundEvery = cmp.Or(c.BackgroundEvery, time.Minute)
	c.FreezeEvery = cmp.Or(c.FreezeEvery, time.Minute)
	c.CounterMode = cmp.Or(c.CounterMode, ModeC)
	return c
}

// Faults are the application's faults on demand.
type Faults struct {
	HoldDFC, RefuseCommands, NoConfirmation, NoTermination bool
	// These are a relay's, in the upload of a record.
	LoseSamples, AbortUploads bool
	// RefuseExecutes confirms a select, as a station does whose interlock is only asked at the end.
	RefuseExecutes bool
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
	cfg.Protocol = cmp.Or(cfg.Protocol, iec104.OfSwitch(cfg.IEC104))
	s := &Slave{
		cfg:     cfg.withDefaults(),
		now:     now,
		started: now,
		random:  rand.New(rand.NewPCG(101, uint64(now.UnixNano()))),
	}
	for _, c := range cfg.Stations {
		s.stations = append(s.stations, s.newStation(c))
	}
	s.SetPoints(points, now)
	return s
}

func (s *Slave) newStation(c Station) *station {
	st := &station{Slave: s, link: c.Link, zone: cmp.Or(c.Zone, time.Local)}
	st.files.shelf = &shelf{}
	for _, ca := range c.CAs {
		st.serve(&unit{ca: ca})
	}

	st.powerUp()
	if s.cfg.CounterMode.freezesLocally() {
		st.every(s.cfg.FreezeEvery, st.localFreeze)
	}
	return st
}

// newGroup returns a further way to the first station: the same points, clock and files, with queues of its own.
func (s *Slave) newGroup(link protocol.LinkID) *station {
	first := s.stations[0]
	st := &station{Slave: s, link: link, zone: first.zone}
	st.files.shelf = first.files.shelf
	for _, sec := range first.sectors {
		st.serve(sec.unit)
	}

	st.powerUp()
	return st
}

func (s *Slave) station(address protocol.LinkID) *station {
	i := slices.IndexFunc(s.stations, func(st *station) bool { return st.link == address })
	if i < 0 {
		i = len(s.stations)
		s.stations = append(s.stations, s.newGroup(address))
	}
	return s.stations[i]
}

func (s *Slave) sector(ca asdu.CA) *sector {
	for _, st := range s.stations {
		if sec := st.find(ca); sec != nil {
			return sec
		}
	}
	return nil
}

// Tick implements protocol.User.
func (s *Slave) Tick(now time.Time) time.Time {
	s.now = now
	wake := s.simulate()
	for _, st := range s.stations {
		for i := range st.timers {
			wake = protocol.Earliest(wake, st.timers[i].tick(now))
		}
		wake = protocol.Earliest(wake, st.files.tick(now))
	}
	return wake
}

// Demand implements protocol.User.
func (s *Slave) Demand(address protocol.LinkID) protocol.Demand {
	d := s.station(address).demand()
	if s.Faults.HoldDFC {
		d |= protocol.Full
	}
	return d
}

// Take implements protocol.User.
func (s *Slave) Take(address protocol.LinkID, class protocol.Class, now time.Time) *protocol.Message {
	s.now = now
	if s.cfg.Protocol.Relays {
		return s.station(address).takeFromRelay(class)
	}
	return s.station(address).take(class)
}

// Notify implements protocol.User.
func (s *Slave) Notify(address protocol.LinkID, e protocol.Event, now time.Time) {
	s.now = now
	st := s.station(address)
	switch e {
	case protocol.Reset, protocol.Down:
		st.forgetRequests()
	case protocol.ProcessReset:
		st.restart(remoteReset)
	}
	if s.cfg.Protocol.Relays {
		st.notifyRelay(e)
	}
	if e != protocol.Up && e != protocol.Down {
		return
	}

	st.up = e == protocol.Up
	if s.cfg.OnLink != nil {
		s.cfg.OnLink(address, st.up)
	}
}
