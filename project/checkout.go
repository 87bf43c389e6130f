package project

import (
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/job/checkout"
)

// Verdict is the user's decision on a point.
type Verdict = checkout.Verdict

// Result is the checkout of one point.
type Result = checkout.Result

// Criteria are what evidence is held against.
type Criteria = checkout.Criteria

// Evidence is what a session has shown of a point. It only proposes.
type Evidence = checkout.Evidence

// Tally counts the verdicts of one bay or group.
type Tally = checkout.Tally

// The verdicts.
const (
	Untested = checkout.Untested
	Passed   = checkout.Passed
	Failed   = checkout.Failed
	Skipped  = checkout.Skipped
)

// Result returns the checkout of a listed point. One whose definition has changed since is untested.
func (p *Project) Result(pt point.Point) Result { return p.results.Result(pt) }

// Decide saves the user's decision on a listed point, with the evidence at hand.
func (p *Project) Decide(pt point.Point, v Verdict, comment string, e Evidence) error {
	return p.results.Decide(pt, v, comment, e)
}

// Tallies counts the verdicts of all points, and of each bay or group.
func (p *Project) Tallies() (all Tally, sections []Tally) { return p.results.Tallies(p.List()) }

// Section names the bay of a point, or else its group.
func Section(p point.Point) string { return SectionMessage(p).String() }

// SectionMessage is Section as a message.
func SectionMessage(p point.Point) message.Text { return checkout.Section(p) }
