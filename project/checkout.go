package project

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/storage"
)

// Verdict is the user's decision on a point.
type Verdict string

// The verdicts.
const (
	Untested Verdict = "untested"
	Passed   Verdict = "passed"
	Failed   Verdict = "failed"
	Skipped  Verdict = "skipped"
)

// Result is the checkout of one point.
type Result struct {
	Verdict  Verdict           `json:"verdict"`
	Comment  string            `json:"comment,omitempty"`
	Time     time.Time         `json:"time"`
	Evidence string            `json:"evidence,omitempty"`
	Session  storage.SessionID `json:"session,omitempty"`
	Frames   []int             `json:"frames,omitempty"`
	// Point is the definition that was tested.
	Point point.Point `json:"point"`
}

// definition leaves out what only the simulator or the sorting of screens uses.
func definition(p point.Point) point.Point {
	p.Value, p.Simulate, p.Transmit, p.Bay, p.Scale = nil, "", "", "", cmp.Or(p.Scale, 1)
	return p
}

func (p *Project) loadResults() error {
	stored, err := documents[Result](p.store, 0, storage.Checkouts)
	p.results = make(map[point.Key]Result, len(stored))
	for _, d := range stored {
		p.results[d.value.Point.Key()] = d.value
	}
	return err
}

func (r Result) document() storage.Document {
	k := r.Point.Key()
	return storage.Document{Kind: storage.Checkouts, Number: int64(k.CA)<<32 | int64(k.IOA)<<8 | int64(k.Family), JSON: mustJSON(r)}
}

func (p *Project) storeResults() error {
	var all []storage.Document
	p.mu.Lock()
	for _, r := range p.results {
		all = append(all, r.document())
	}
	p.mu.Unlock()
	return p.store.Put(all...)
}

// Result returns the checkout of a listed point. One whose definition has changed since is untested.
func (p *Project) Result(pt point.Point) Result {
	p.mu.Lock()
	defer p.mu.Unlock()
	r, tested := p.results[pt.Key()]
	switch {
	case !tested:
		return Result{Verdict: Untested}
	case r.Point != definition(pt) && r.Verdict != Untested:
		return Result{Verdict: Untested, Comment: r.Comment, Evidence: fmt.Sprintf("Had %s before its definition changed.", r.Verdict)}
	}
	return r
}

// Decide saves the user's decision on a listed point, with the evidence at hand.
func (p *Project) Decide(pt point.Point, v Verdict, comment string, e Evidence) error {
	r, k := Result{v, comment, time.Now(), e.Text, e.Session, e.Frames, definition(pt)}, pt.Key()
	err := p.store.Put(r.document())
	if err == nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.results[k] = r
	}
	return err
}

// Tally counts the verdicts of one bay or group.
type Tally struct {
	Name                           string
	Passed, Failed, Skipped, Total int
}

// Untested is the number of points without a verdict.
func (t Tally) Untested() int { return t.Total - t.Passed - t.Failed - t.Skipped }

func (t *Tally) add(v Verdict) {
	t.Total++
	switch v {
	case Passed:
		t.Passed++
	case Failed:
		t.Failed++
	case Skipped:
		t.Skipped++
	}
}

// Section names the bay of a point, or else its group.
func Section(p point.Point) string {
	if p.Bay == "" && p.Group != 0 {
		return fmt.Sprintf("Group %d", p.Group)
	}
	return cmp.Or(p.Bay, "Other")
}

// Tallies counts the verdicts of all points, and of each bay or group.
func (p *Project) Tallies() (all Tally, sections []Tally) {
	position := map[string]int{}
	for _, pt := range p.List().All() {
		name, v := Section(pt), p.Result(pt).Verdict
		if _, known := position[name]; !known {
			position[name], sections = len(sections), append(sections, Tally{Name: name})
		}
		sections[position[name]].add(v)
		all.add(v)
	}
	slices.SortFunc(sections, func(a, b Tally) int { return cmp.Compare(a.Name, b.Name) })
	return all, sections
}

// Criteria are what evidence is held against.
type Criteria struct {
	Injected      *float64      // the value that the colleague applies, in engineering units
	Tolerance     float64       // in percent of it; of 1 if it is 0
	FeedbackLimit time.Duration // from a command to its feedback
}

// Evidence is what a session has shown of a point. It only proposes.
type Evidence struct {
	Text     string
	Proposal Verdict
	Session  storage.SessionID
	Frames   []int
}

// Evidence gathers what the session has shown of a listed point.
func (s *Session) Evidence(p point.Point, c Criteria) Evidence {
	e := Evidence{Proposal: Untested, Session: s.Info.ID}
	row, _ := s.Find(p.Key())
	off, on, switching := p.OffOn()
	switch {
	case p.Type.IsCommand() || p.Type.IsParameter():
		s.commandEvidence(&e, p, c)
	case !row.Seen:
		e.Text = "Not seen yet."
	case row.Frame < 0:
		e.Text = "Simulated as " + row.Text() + "."
	case switching:
		e.Proposal = Passed
		for _, state := range []float64{off, on} {
			if frame := row.states[int(state)]; frame > 0 {
				e.Text, e.Frames = e.Text+p.Text(state)+" seen. ", append(e.Frames, frame-1)
			} else {
				e.Text, e.Proposal = e.Text+p.Text(state)+" awaited. ", Untested
			}
		}
		if tag := row.Object.Time; e.Proposal == Untested && !tag.IsZero() && (!tag.Possible() || tag.Flags()&element.TimeInvalid != 0) {
			e.Text, e.Proposal, e.Frames = "Its time tag is not valid.", Failed, []int{row.Frame}
		}
	case p.Type.IsMeasured():
		measurementEvidence(&e, row, c)
	case p.Type.Base() == asdu.Counter && row.HasBefore && row.Object.Value > row.Before:
		e.Text, e.Proposal, e.Frames = fmt.Sprintf("Advanced from %s to %s.", p.Text(row.Before), row.Text()), Passed, []int{row.Frame}
	case p.Type.Base() == asdu.Counter:
		e.Text = "Reads " + row.Text() + ". Freeze and read again to see it advance."
	case row.moved > 0:
		e.Text, e.Proposal, e.Frames = "Changed to "+row.Text()+".", Passed, []int{row.moved - 1}
	default:
		e.Text = "Is " + row.Text() + ". A change is awaited."
	}
	return e
}

func measurementEvidence(e *Evidence, row Row, c Criteria) {
	if e.Text, e.Frames = "Reads "+row.Text()+".", []int{row.Frame}; c.Injected == nil {
		return
	}
	deviation := 100 * math.Abs(row.Point.Engineering(row.Object.Value)-*c.Injected) / cmp.Or(math.Abs(*c.Injected), 1)
	e.Text = fmt.Sprintf("Reads %s for %g injected: %.2f %% off, %g %% allowed.", row.Text(), *c.Injected, deviation, c.Tolerance)
	if e.Proposal = Failed; row.Object.Quality != 0 {
		e.Text += " Quality: " + row.Object.Quality.String() + "."
	} else if deviation <= c.Tolerance {
		e.Proposal = Passed
	}
}

func (s *Session) commandEvidence(e *Evidence, p point.Point, c Criteria) {
	r, seen := s.LastOperation(func(r master.Report) bool {
		return r.Type == p.Type && r.IOA == p.IOA && r.Station.CA == p.CA && !r.Test && !r.SelectOnly && r.Outcome != master.NotSent
	})
	if e.Text = "No command seen yet."; !seen {
		return
	}
	sent, _ := r.At(master.Sent)
	fedBack, hasFeedback := r.At(master.FeedbackSeen)
	e.Frames = []int{s.FrameAt(r.Started)}
	switch took := fedBack.Sub(sent).Round(time.Millisecond); {
	case r.Outcome == master.Running:
		e.Text = "Running."
	case !r.Outcome.Succeeded():
		e.Text, e.Proposal = r.Result()+".", Failed
	case hasFeedback && took <= c.FeedbackLimit:
		e.Text, e.Proposal = fmt.Sprintf("Confirmed, with feedback after %s.", took), Passed
	case hasFeedback:
		e.Text, e.Proposal = fmt.Sprintf("Confirmed, but its feedback took %s; %s allowed.", took, SpanText(c.FeedbackLimit)), Failed
	case p.Feedback != 0:
		e.Text, e.Proposal = "Confirmed, but its feedback point did not report.", Failed
	default:
		e.Text, e.Proposal = "Confirmed. It has no feedback point.", Passed
	}
}
