// Package diagnose says what is wrong on a line: findings and statistics from
// traffic, live or stored, and the detection of a line's parameters.
package diagnose

import (
	"cmp"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/findings/asdurules"
	"probe101/engine/internal/findings/finding"
	"probe101/engine/internal/iec103/findings103"
	"probe101/engine/internal/iec104/findings104"
	"probe101/engine/internal/iec104/link104"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
)

// Config says what an Analyzer knows of the line.
type Config struct {
	Format   trace.Format
	Balanced bool
	CharTime time.Duration
	Timeout  time.Duration // of a reply
	Patience time.Duration // for a confirmation or termination
	Points   *point.List
	Zone     func(asdu.CA) *time.Location // nil is local time
	// OnOperation, if set, sees the requests on the line and what became of them.
	OnOperation func(master.Report)
	// OnLoss, if set, is told that the values which a station has sent so far may no longer be true.
	OnLoss func(ca asdu.CA, since time.Time)
	// OnExchange, if set, sees each request with its answers, whenever there is more to say of it.
	OnExchange func(master.Exchange)
	// OnConnectionLoss is OnLoss with the connection of IEC 104 on which the values came.
	OnConnectionLoss func(ca asdu.CA, c trace.ConnectionID, since time.Time)
	// OwnEnd says that TX is our own master or slave, so that no frame of the line can have passed unseen.
	OwnEnd bool
	// Repeats is how often a frame goes again before its link counts as lost.
	Repeats int
	// Silence, if set, is how long an unbalanced station may go unheard before its link does.
	Silence time.Duration
	// Network holds IEC 104's parameters. The zero value stands for the standard's.
	Network link104.Parameters
	// Expected are the codes of findings that are caused on purpose, and so are not raised.
	Expected []string
	// WordsLater leaves the Text of what See returns empty, so that another goroutine can word it with AppendText.
	WordsLater bool
	// Unfolded keeps nothing for Findings, for a caller that takes each frame's from See.
	Unfolded bool
}

// Analyzer reads a conversation frame by frame.
// It judges FT1.2's frames and link procedures itself, leaves IEC 104's to an Observer, and hands each ASDU to an Auditor.
type Analyzer struct {
	cfg      Config
	tracker  trace.Tracker
	log      finding.Log
	auditor  *asdurules.Auditor
	observer *findings104.Observer // nil on a serial line
	relays   *findings103.Observer // nil unless the stations are relays

	links    map[ft12.Address]*linkState
	lastLink *linkState // most frames are of the link of the one before
	line     lineState
	profile  Profile
	excuse   excuse
	dropped  int // packets, by this computer
}

// New returns an Analyzer.
func New(cfg Config) *Analyzer {
	a := &Analyzer{
		cfg:     cfg,
		tracker: trace.Tracker{Format: cfg.Format, Balanced: cfg.Balanced},
		links:   map[ft12.Address]*linkState{},
	}
	a.auditor = asdurules.New(&a.log, asdurules.Config{
		Profile:     cfg.Format.ASDU,
		Protocol:    cfg.Format.Protocol.Descriptor(),
		CharTime:    cfg.CharTime,
		Patience:    cfg.Patience,
		Points:      cfg.Points,
		Zone:        cfg.Zone,
		OnOperation: cfg.OnOperation,
		OnExchange:  cfg.OnExchange,
		OnLoss:      cfg.tellLoss,
	})
	a.log.Expected = cfg.Expected
	a.log.WordsLater = cfg.WordsLater
	a.log.Unfolded = cfg.Unfolded
	if cfg.Format.Protocol.Descriptor().Network {
		a.observer = findings104.New(&a.log, a.auditor, cmp.Or(cfg.Network, link104.Defaults()))
		a.observer.OwnEnd = cfg.OwnEnd
	}
	if cfg.Format.Protocol.Descriptor().Relays {
		a.relays = findings103.New(&a.log)
		a.log.OfStandard = " of 101"
	}
	return a
}

func (cfg Config) tellLoss(ca asdu.CA, connection uint32, since time.Time) {
	if cfg.OnLoss != nil {
		cfg.OnLoss(ca, since)
	}
	if cfg.OnConnectionLoss != nil {
		cfg.OnConnectionLoss(ca, trace.ConnectionID(connection), since)
	}
}

// SetPoints changes the list with which traffic is compared from now on.
func (a *Analyzer) SetPoints(points *point.List) { a.auditor.SetPoints(points) }

// See decodes and marks an entry, and returns the findings that it raises,
// which are valid until the next call.
func (a *Analyzer) See(e *trace.Entry) []Finding {
	a.log.Begin(e.Index, e.Time)
	p := a.tracker.Track(e)
	if e.Has(trace.Echo) {
		a.log.Raise(echoed, 0, "The adapter returns what is sent.")
		return a.log.Raised()
	}

	isOfComputer := e.IsOfComputer()
	if !isOfComputer && a.excuse.coversNextFrame() {
		a.log.Excuse()
	}
	switch {
	case isOfComputer:
		a.seeComputer(e)
	case a.observer != nil:
		a.seeNetwork(e)
	default:
		a.seeSerial(e, p)
	}

	if a.log.Faulty() && !a.log.HasError() && !e.Has(trace.Faulty) {
		e.Marks |= trace.Warned
	}
	if a.log.Faulty() {
		e.Marks &^= trace.Idle
		e.Marks |= trace.Faulty
	}
	return a.log.Raised()
}

func (a *Analyzer) seeSerial(e *trace.Entry, p trace.Pairing) {
	a.Tick(e.Time)
	if e.Has(trace.AfterGap | trace.Cut) {
		a.auditor.Missed(p.Station, e.Time)
	}
	a.seeLink(e, p)

	switch {
	case !e.CarriesASDU():
	case e.Has(trace.Repeat):
		a.auditor.Repeated(p.Station, asdurules.Side(e.Direction))
	default:
		a.seeASDU(e, a.link(p.Station))
	}
	if a.relays != nil {
		a.relays.See(e)
	}
	a.auditor.Expire(e.Time)
}

func (a *Analyzer) seeASDU(e *trace.Entry, l *linkState) {
	f := &e.Frame
	a.auditor.See(asdurules.Message{
		Link:      l.Address,
		Side:      asdurules.Side(e.Direction),
		Index:     e.Index,
		Time:      e.Time,
		Dated:     trace.IsDated(e.Time),
		Octets:    f.ASDU,
		ASDU:      e.ASDU,
		Err:       e.Err,
		Announced: e.Announced,
		AfterGap:  e.Has(trace.AfterGap),
		Broadcast: f.IsPrimary() && f.Control.Request() == ft12.SendNoReply,
		Polled:    !a.tracker.Balanced,
		Prompt:    a.isPrompt(l),
	})

	// Only a controlled station sends an end of initialization.
	if a.tracker.Balanced && f.Control.Has(ft12.DIR) && e.Err == nil && e.ASDU.Type == asdu.EndOfInit {
		a.log.Raise(wrongDIR, 0, "The controlled station sends DIR = 1.")
	}
}

// isPrompt reports that the link cannot have kept the present ASDU waiting:
// a poll has just found nothing, or a balanced link has long been up.
func (a *Analyzer) isPrompt(l *linkState) bool {
	switch {
	case l.quietAt.IsZero():
		return false
	case a.tracker.Balanced:
		return a.log.Since(l.quietAt) > 10*time.Second && l.silent == 0
	}
	return a.log.Since(l.quietAt) < time.Second
}

// Findings returns all so far, the gravest first.
func (a *Analyzer) Findings() []Finding { return a.log.All() }

// LoseLink tells that a link is down. Its stations' values are old since it was last heard.
func (a *Analyzer) LoseLink(address ft12.Address) {
	if a.observer != nil { // it has seen which connection ended
		return
	}
	if a.tracker.Balanced { // it has one link, whichever addresses its frames carry
		a.auditor.LoseEveryLink()
		return
	}
	a.auditor.LoseLink(address)
}

// LoseLine tells that nothing more can be heard of any station.
func (a *Analyzer) LoseLine(now time.Time) { a.auditor.LoseLine(now) }

// Tick lets time pass. Where we only listen, a line that falls silent shows in no frame.
func (a *Analyzer) Tick(now time.Time) {
	if a.cfg.Silence != 0 && !a.tracker.Balanced {
		a.auditor.LoseSilent(now, a.cfg.Silence)
	}
}
