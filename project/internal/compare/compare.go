// Package compare says what has changed in a station between two sessions.
package compare

import (
	"context"
	"fmt"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/document"
	"probe101/project/internal/learn"
	"probe101/project/internal/session"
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
	if d.CA == 0 {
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
	session  *session.Session
	list     *point.List
	fullTags bool // it sent time tags with a date
}

// comparer gathers the differences.
type comparer struct {
	Comparison
	before, after side
	tolerance     *float64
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

	c.points()
	c.findings()
	c.profile()
	c.noteLimits()
	if before.From.Store.Path() == after.From.Store.Path() && before.Info.ID == after.Info.ID {
		c.note("Both sides are one and the same session.")
	}
	return c.Comparison, nil
}

func read(ctx context.Context, v Visit, progress func(done, total int)) (s side, err error) {
	s.Station = learn.New()
	s.list = v.From.Plan.List(v.From.Points)
	noteTags := func(e *trace.Entry) {
		s.fullTags = s.fullTags || learn.SentByStation(e, &v.Info.Settings) && e.ASDU.HasValues() && hasDate(e.ASDU.Type)
	}
	s.session, err = s.Read(ctx, v.From, v.Info, noteTags, progress)
	if err == nil && len(s.Addresses()) == 0 {
		err = fmt.Errorf("%s, %s, shows no point, so there is nothing to compare: choose a session with an interrogation", v.Project, v.Info.Title())
	}
	return s, err
}

func (c *comparer) noteLimits() {
	for _, ca := range c.before.Addresses() {
		if !c.after.Sector(ca).Interrogated {
			c.note("The later session has no complete interrogation of common address %d, so none of its points is called missing.", ca)
		}
	}
	for _, ca := range c.after.Addresses() {
		if !c.before.Sector(ca).Interrogated {
			c.note("The earlier session has no complete interrogation of common address %d, so none of its points is called new.", ca)
		}
	}
}

func (c *comparer) note(format string, args ...any) {
	const mostNotes = 20
	if len(c.Notes) < mostNotes {
		c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
	}
}

// Summary counts the differences in a sentence.
func (c Comparison) Summary() string {
	switch len(c.Differences) {
	case 0:
		return "No difference was found."
	case 1:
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
