// Package compare says what has changed in a station between two sessions.
package compare

import (
	"context"
	"fmt"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/internal/job/learn"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/document"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/session"
	"probe101/storage"
)

// Change is a kind of difference.
type Change string

// The kinds.
const (
	Missing Change = "missing"
	New     Change = "new"
	Type    Change = "type"
	Value   Change = "value"
	Quality Change = "quality"
	Command Change = "command"
	Finding Change = "finding"
	Profile Change = "profile"
)

// Difference is one thing that has changed. A side that lacks it is empty.
type Difference struct {
	Change Change   `json:"change"`
	CA     asdu.CA  `json:"ca,omitempty"`
	IOA    asdu.IOA `json:"ioa,omitempty"`
	// Address is the IOA as the point list writes it, and Name the point, the finding or the item of the profile.
	Address string `json:"address,omitempty"`
	Name    string `json:"name,omitempty"`
	Before  string `json:"before"`
	After   string `json:"after"`
}

// Place gives the addresses that it concerns, if any.
func (d Difference) Place() string {
	if d.CA == 0 && d.Address == "" {
		return ""
	}
	return strings.TrimSuffix(fmt.Sprintf("CA %d, %s", d.CA, d.Address), ", ")
}

// Comparison is all that differs between two sessions.
type Comparison struct {
	Before      string       `json:"before"`
	After       string       `json:"after"`
	Differences []Difference `json:"differences"`
	// Notes say what could not be compared.
	Notes []string `json:"notes,omitempty"`
	// Inconclusive says that so much could not be compared that a difference may have been missed.
	Inconclusive bool `json:"inconclusive,omitempty"`
	// Scope says how much was compared.
	Scope string `json:"scope,omitempty"`
}

// Visit is one session of a project.
type Visit struct {
	From    session.Source
	Info    session.Info
	Project string
}

// Options are the user's choices.
type Options struct {
	// Tolerance, if set, makes measurements and counters differ that moved by more, in engineering units.
	Tolerance *float64
	Progress  func(done, total int)
}

// side is what one session has shown.
type side struct {
	*learn.Station
	session   *session.Session
	list      *point.List
	exchanges []traffic.Exchange
	isHeard   bool // a monitor or another tool recorded it, so it may lack frames
	fullTags  bool // it sent time tags with a date
	hasEvents bool
	ofEvents  map[string]bool // by code: the finding was first raised by an event

	histories         map[point.Key]*history
	lastInterrogation map[asdu.CA]int // the first frame of the last that was complete
}

// comparer gathers the differences.
type comparer struct {
	Comparison
	before, after side
	tolerance     *float64

	comparedPoints, comparedCommands int
}

// Sessions compares two visits.
func Sessions(ctx context.Context, before, after Visit, o Options) (Comparison, error) {
	c := comparer{tolerance: o.Tolerance}
	c.Before = before.Project + ", " + before.Info.Title()
	c.After = after.Project + ", " + after.Info.Title()

	var err error
	c.before, err = read(ctx, before, o.Progress)
	if err != nil {
		return Comparison{}, err
	}
	c.after, err = read(ctx, after, o.Progress)
	if err != nil {
		return Comparison{}, err
	}

	c.noteLimits()
	c.points()
	c.commands()
	c.requests()
	c.findings()
	c.profile()
	c.aftermath()
	c.Scope = fmt.Sprintf("Points that both sessions show: %d. Commands that both sent: %d.", c.comparedPoints, c.comparedCommands)
	if before.From.Store.Path() == after.From.Store.Path() && before.Info.ID == after.Info.ID {
		c.note("Both sides are one and the same session.")
	}
	return c.Comparison, nil
}

func read(ctx context.Context, v Visit, progress func(done, total int)) (s side, err error) {
	s.Station = learn.New()
	s.isHeard = v.Info.Settings.Role == settings.Imported || v.Info.Settings.Role == settings.Monitor
	s.list = v.From.Plan.List(v.From.Points)
	s.ofEvents = map[string]bool{}
	s.histories = map[point.Key]*history{}

	s.session, err = s.Read(ctx, v.From, v.Info, s.see, progress)
	if err != nil {
		return s, err
	}
	if len(s.Addresses()) == 0 {
		return s, fmt.Errorf("%s, %s, shows no point, so there is nothing to compare: choose a session with an interrogation", v.Project, v.Info.Title())
	}

	s.exchanges = session.ExchangesAfter(s.session, 0)
	s.lastInterrogation = lastInterrogations(s.exchanges)
	return s, nil
}

func (s *side) see(f traffic.Frame) {
	var isEvent bool
	if len(f.Readings) > 0 && learn.IsOfStation(&f.Readings[0]) {
		isEvent = f.Readings[0].IsEvent
		s.fullTags = s.fullTags || hasDate(f.Readings[0].Type)
		s.hasEvents = s.hasEvents || isEvent
	}

	for i := range f.Readings {
		s.follow(&f.Readings[i])
	}
	for _, raised := range f.Findings {
		if _, known := s.ofEvents[raised.Code]; !known {
			s.ofEvents[raised.Code] = isEvent
		}
	}
}

func (s *side) follow(r *traffic.Reading) {
	if !learn.IsOfStation(r) || s.Find(r.Key()) == nil {
		return
	}
	if s.histories[r.Key()] == nil {
		s.histories[r.Key()] = &history{}
	}
	s.histories[r.Key()].take(r)
}

func (c *comparer) noteLimits() {
	for _, ca := range c.before.Addresses() {
		if !c.after.Sector(ca).Interrogated {
			c.doubt("The later session has no complete interrogation of common address %d, so none of its points is called missing.", ca)
		}
	}
	for _, ca := range c.after.Addresses() {
		if !c.before.Sector(ca).Interrogated {
			c.doubt("The earlier session has no complete interrogation of common address %d, so none of its points is called new.", ca)
		}
	}
}

// doubt is a note on something without which "no difference" cannot be said.
func (c *comparer) doubt(format string, args ...any) {
	c.Inconclusive = true
	c.note(format, args...)
}

func (c *comparer) note(format string, args ...any) {
	const mostNotes = 20
	if len(c.Notes) < mostNotes {
		c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
	}
}

// Summary counts the differences in a sentence.
func (c Comparison) Summary() string {
	switch {
	case len(c.Differences) == 0 && c.Inconclusive:
		return "Cannot tell: too little could be compared."
	case len(c.Differences) == 0:
		return "No difference was found."
	case len(c.Differences) == 1:
		return "1 difference."
	}
	return fmt.Sprintf("%d differences.", len(c.Differences))
}

// Keep makes it the comparison of a project's report.
func Keep(store *storage.Store, c Comparison) error {
	return store.Put(document.New(0, storage.Comparison, 0, c))
}

// Kept returns the comparison of a project's report, or nil.
func Kept(store *storage.Store) (*Comparison, error) {
	stored, err := document.Load[Comparison](store, 0, storage.Comparison)
	if len(stored) == 0 {
		return nil, err
	}
	return &stored[0].Value, err
}
