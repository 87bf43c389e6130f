package project

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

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

var errOldValue = errors.New("a point cannot pass on an old value: connect, interrogate the station, and test it again")

// Decide saves the user's decision on a listed point, with the evidence at hand.
func (p *Project) Decide(pt point.Point, v Verdict, comment string, e Evidence) error {
	if v == Passed && e.Old {
		return errOldValue
	}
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
