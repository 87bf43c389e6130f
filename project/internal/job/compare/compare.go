// Package compare says what has changed in a station between two sessions.
package compare

import (
	"context"

	"probe101/engine/asdu"
	"probe101/engine/message"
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

var changeLabels = map[Change]message.Text{
	Missing: "missing",
	New:     "new",
	Type:    "type",
	Value:   "value",
	Quality: "quality",
	Command: "command",
	Finding: "finding",
	Profile: "profile",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (c Change) Message() message.Text { return message.Or(changeLabels[c], string(c)) }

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

	// These are the same texts as messages. They are empty in what an earlier release stored.
	NameMessage, BeforeMessage, AfterMessage message.Text `json:"-"`
}

// Place gives the addresses that it concerns, if any.
func (d Difference) Place() string { return d.PlaceMessage().String() }

// PlaceMessage is Place as a message.
func (d Difference) PlaceMessage() message.Text {
	if d.CA == 0 && d.Address == "" {
		return ""
	}
	return message.JoinFilled(", ", message.New("CA %d", d.CA), message.Literal(d.Address))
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

	// These are the same texts as messages. They are empty in what an earlier release stored.
	BeforeMessage, AfterMessage, ScopeMessage message.Text   `json:"-"`
	NoteMessages                              []message.Text `json:"-"`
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
	c.BeforeMessage = message.New("%s, %s", before.Project, before.Info.TitleMessage())
	c.AfterMessage = message.New("%s, %s", after.Project, after.Info.TitleMessage())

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
	c.ScopeMessage = message.New("Points that both sessions show: %d. Commands that both sent: %d.", c.comparedPoints, c.comparedCommands)
	if before.From.Store.Path() == after.From.Store.Path() && before.Info.ID == after.Info.ID {
		c.note("Both sides are one and the same session.")
	}
	c.setSentences()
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
		return s, message.Errorf("%s, %s, shows no point, so there is nothing to compare: choose a session with an interrogation", v.Project, v.Info.TitleMessage())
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
func (c *comparer) doubt(format message.Text, args ...any) {
	c.Inconclusive = true
	c.note(format, args...)
}

func (c *comparer) note(format message.Text, args ...any) {
	const mostNotes = 20
	if len(c.NoteMessages) < mostNotes {
		c.NoteMessages = append(c.NoteMessages, message.New(format, args...))
	}
}

// Summary counts the differences in a sentence.
func (c Comparison) Summary() string { return c.SummaryMessage().String() }

// SummaryMessage is Summary as a message.
func (c Comparison) SummaryMessage() message.Text {
	switch {
	case len(c.Differences) == 0 && c.Inconclusive:
		return "Cannot tell: too little could be compared."
	case len(c.Differences) == 0:
		return "No difference was found."
	}
	return message.Plural(len(c.Differences), "%d difference.", "%d differences.")
}

// Keep makes it the comparison of a project's report.
func Keep(store *storage.Store, c Comparison) error {
	return store.Put(document.NewWorded(0, storage.Comparison, 0, c, messagesOf))
}

// Kept returns the comparison of a project's report, or nil.
func Kept(store *storage.Store) (*Comparison, error) {
	stored, err := document.LoadWorded(store, 0, storage.Comparison, messagesOf)
	if len(stored) == 0 {
		return nil, err
	}
	return &stored[0].Value, err
}
