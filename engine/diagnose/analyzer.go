// Package diagnose says what is wrong on a line: findings and statistics from
// traffic, live or stored, and the detection of a line's parameters.
package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
)

const (
	mostFindings = 2000 // beyond these, findings are folded by rule alone
	mostFrames   = 50   // links kept for one finding
)

// Finding is a deviation, with all its repeats folded into it.
type Finding struct {
	Rule
	Text   string    `json:"text"`
	Count  int       `json:"count,omitempty"`
	Frames []int     `json:"frames,omitempty"` // indexes of the first ones
	First  time.Time `json:"-"`
	Last   time.Time `json:"-"`
}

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
	// Repeats is how often a frame goes again before its link counts as lost.
	Repeats int
	// Silence, if set, is how long an unbalanced station may go unheard before its link does.
	Silence time.Duration
}

// Analyzer reads a conversation frame by frame.
type Analyzer struct {
	cfg      Config
	tracker  trace.Tracker
	entry    *trace.Entry
	raised   []Finding
	findings []Finding
	byKey    map[findingKey]int

	links    map[ft12.Address]*linkState
	line     lineState
	stations map[asdu.CA]*stationState
	pending  []*dialogue
	lastID   int
	profile  Profile
}

type findingKey struct {
	rule    *Rule
	subject uint64
}

// New returns an Analyzer.
func New(cfg Config) *Analyzer {
	return &Analyzer{
		cfg: cfg, tracker: trace.Tracker{Format: cfg.Format, Balanced: cfg.Balanced},
		byKey: map[findingKey]int{}, links: map[ft12.Address]*linkState{}, stations: map[asdu.CA]*stationState{},
	}
}

// SetPoints changes the list with which traffic is compared from now on.
func (a *Analyzer) SetPoints(points *point.List) { a.cfg.Points = points }

// See decodes and marks an entry, and returns the findings that it raises,
// which are valid until the next call.
func (a *Analyzer) See(e *trace.Entry) []Finding {
	a.entry, a.raised = e, a.raised[:0]
	p := a.tracker.Track(e)
	if e.Has(trace.Echo) {
		a.raise(echoed, 0, "The adapter returns what is sent.")
		return a.raised
	}
	a.Tick(e.Time)
	a.seeLink(e, p)
	a.expire()
	if e.Frame.Kind == ft12.Variable && !e.Has(trace.Repeat) {
		a.seeASDU(e, p.Station)
	}
	return a.raised
}

func (a *Analyzer) raise(r *Rule, subject uint64, format string, args ...any) {
	a.raiseAt(a.entry.Index, r, subject, format, args...)
}

// raiseAt links the finding to the frame with that index.
func (a *Analyzer) raiseAt(index int, r *Rule, subject uint64, format string, args ...any) {
	if slices.ContainsFunc(a.raised, func(f Finding) bool { return f.Code == r.Code }) {
		return // once a frame is enough
	}
	now := Finding{Rule: *r, Text: fmt.Sprintf(format, args...), First: a.entry.Time}
	a.raised = append(a.raised, now)
	if r.Severity != Note && index == a.entry.Index {
		a.entry.Marks = a.entry.Marks&^trace.Idle | trace.Faulty
	}
	key := findingKey{r, subject}
	if _, known := a.byKey[key]; !known && len(a.findings) >= mostFindings {
		key.subject = 1 << 63
	}
	i, known := a.byKey[key]
	if !known {
		i, a.byKey[key], a.findings = len(a.findings), len(a.findings), append(a.findings, now)
	}
	f := &a.findings[i]
	if f.Count, f.Last = f.Count+1, a.entry.Time; len(f.Frames) < mostFrames {
		f.Frames = append(f.Frames, index)
	}
}

// Findings returns all so far, the gravest first.
func (a *Analyzer) Findings() []Finding {
	rank := func(f Finding) int { return slices.Index([]Severity{Error, Warning, Note}, f.Severity) }
	all := slices.Clone(a.findings)
	slices.SortStableFunc(all, func(x, y Finding) int { return cmp.Compare(rank(x), rank(y)) })
	return all
}

func (a *Analyzer) zone(ca asdu.CA) *time.Location {
	if a.cfg.Zone == nil {
		return time.Local
	}
	return a.cfg.Zone(ca)
}

// since is the time from t to the present entry, or 0 in a log without times.
func (a *Analyzer) since(t time.Time) time.Duration {
	if t.IsZero() || a.entry.Time.IsZero() {
		return 0
	}
	return a.entry.Time.Sub(t)
}
