// Package asdurules judges the ASDUs of a conversation, whichever protocol carried
// them: their form, their values and times, and the dialogues that they make up.
package asdurules

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/internal/findings/finding"
	"probe101/engine/internal/protocol"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/protocols"
)

// Config says what an Auditor knows of the stations.
type Config struct {
	Profile  asdu.Profile
	Protocol *protocols.Descriptor
	CharTime time.Duration // of an octet on the line; 0 where that takes no time
	Patience time.Duration // for a confirmation or termination
	Points   *point.List
	Zone     func(asdu.CA) *time.Location // nil is local time
	// OnOperation, if set, sees the requests and what became of them.
	OnOperation func(master.Report)
	// OnExchange, if set, sees the same with their frames, and also the answers whose request was not seen.
	OnExchange func(master.Exchange)
	// OnLoss, if set, is told that the values which a station has sent so far on a connection may no longer be true.
	OnLoss func(ca asdu.CA, connection uint32, since time.Time)
}

// Side tells the two ends of a link apart.
type Side uint8

// Stream numbers the receivers of a station's events. Each gets every event once, and in order.
// A serial line has one, and an IEC 104 server one for each client that it serves at a time.
type Stream uint16

// Message is an ASDU from either end, with what its link knows of it. A repeat is no Message.
type Message struct {
	Link       protocol.LinkID
	Connection uint32 // of IEC 104
	Stream     Stream
	Side       Side // that sent it
	Index      int  // of its frame
	Time       time.Time
	Dated      bool // Time has a date

	Octets []byte
	// ASDU and Err are what decoding the octets gave. ASDU is nil if not even its header was there.
	ASDU *asdu.ASDU
	Err  error
	// Announced is the time that its station last sent unasked, if it has (7.3.4.4).
	Announced element.Time

	AfterGap  bool // the capture lacks frames before it, so it may lack its answers too
	Doubtful  bool // it may be the rightful repeat of events that an earlier connection left unacknowledged
	Broadcast bool // it went to all stations, so none need confirm it
	Polled    bool // its station sends only when asked, and Link.Drained tells when it has nothing
	Prompt    bool // the link cannot have kept it waiting
}

// Auditor reads a conversation ASDU by ASDU.
type Auditor struct {
	cfg       Config
	global    asdu.CA // the address of all stations
	log       *finding.Log
	message   Message // the present one
	hasPaused bool    // this computer has stood still

	links       map[protocol.LinkID]*Link
	lastLink    *Link // most frames are of the link of the one before
	stations    map[stationKey]*stationState
	current     []*stationState // the stations whose values are not yet old
	pending     []*dialogue
	lapsed      []*dialogue    // the latest whose time ran out
	ended       []endedCommand // the latest that were terminated without feedback
	refusedNow  *dialogue      // the last command that was refused
	lastGeneral *dialogue      // the general command that a relay has answered last
	nextExpiry  time.Time      // no dialogue's time is up before it
	lastID      int
	sawStart    bool
	sawRequest  bool
	misfits     int
	usage       Usage
}

// New returns an Auditor. Its caller begins each frame in the log, and raises the link's findings there.
func New(log *finding.Log, cfg Config) *Auditor {
	return &Auditor{
		cfg:      cfg,
		global:   cfg.Profile.Global(),
		log:      log,
		links:    map[protocol.LinkID]*Link{},
		stations: map[stationKey]*stationState{},
	}
}

// SetPoints changes the list with which ASDUs are compared from now on.
func (a *Auditor) SetPoints(points *point.List) { a.cfg.Points = points }

// Misfits counts the ASDUs that did not fit the field sizes since the last values that did.
func (a *Auditor) Misfits() int { return a.misfits }

// See takes the ASDU of the present frame.
func (a *Auditor) See(m Message) {
	a.message = m
	if m.Err != nil {
		a.seeUnreadable()
		a.Damaged(m.Link)
		return
	}

	u := m.ASDU
	if u.Type.IsSecurity() {
		a.usage.see(u)
		return
	}
	if u.HasValues() {
		a.misfits = 0
	}
	a.usage.see(u)
	if u.Original == nil { // another layout has rules of its own
		a.seeHeader(u)
	}

	s := a.station(u.CA)
	a.seeContact(u, s)
	a.seeTagSize(u, s)
	for i := range u.Objects {
		a.seeObject(u, &u.Objects[i], s)
	}
	s.lastASDU = m.Time
	a.follow(u)
}

func (a *Auditor) zone(ca asdu.CA) *time.Location {
	if a.cfg.Zone == nil {
		return time.Local
	}
	return a.cfg.Zone(ca)
}
