package runner

import (
	"slices"
	"time"

	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/project/internal/store/document"
	"probe101/storage"
)

// Verdict is what became of a step.
type Verdict string

// The verdicts.
const (
	Pass Verdict = "pass"
	Fail Verdict = "fail"
	Skip Verdict = "skip"
)

// Message implements message.Source, with the words of the station check.
func (v Verdict) Message() message.Text { return check.Verdict(v).Message() }

// Result is one step of a run.
type Result struct {
	Line     int     `json:"line"`
	Step     string  `json:"step"`
	Verdict  Verdict `json:"result"`
	Evidence string  `json:"evidence"`

	Title string `json:"title"`
	// Uncertain marks a failure in which it is not known what the station did.
	Uncertain bool `json:"uncertain,omitempty"`
	// CannotTell marks a failure for want of evidence: the traffic shows neither a yes nor a no.
	CannotTell bool      `json:"cannot_tell,omitempty"`
	Started    time.Time `json:"started,omitzero"`
	Seconds    float64   `json:"seconds,omitempty"`
	Frames     []int     `json:"frames,omitempty"` // numbered from 1, as they are shown

	// These are the same texts as messages. They are empty in what an earlier release stored.
	EvidenceMessage, TitleMessage message.Text `json:"-"`
}

func messagesOf(r *Result) []*message.Text {
	return []*message.Text{&r.TitleMessage, &r.EvidenceMessage}
}

func (r *Result) setEvidence(evidence message.Text) {
	r.Evidence = evidence.String()
	r.EvidenceMessage = evidence
}

// Word is the verdict, unless it is not known what the station did, or what state it is in.
func (r Result) Word() string { return r.WordMessage().String() }

// WordMessage is Word as a message.
func (r Result) WordMessage() message.Text {
	switch {
	case r.Uncertain:
		return "unknown"
	case r.CannotTell:
		return "cannot tell"
	}
	return r.Verdict.Message()
}

// Ending is how a run ended.
type Ending string

// The endings.
const (
	Unfinished Ending = "unfinished" // it runs, or its program was ended
	Passed     Ending = "passed"
	Failed     Ending = "failed"
	Stopped    Ending = "stopped" // by the operator, or by the lock
	NoLink     Ending = "no link"
	Unknown    Ending = "outcome unknown"
)

var endingLabels = map[Ending]message.Text{
	Unfinished: "unfinished",
	Passed:     "passed",
	Failed:     "failed ## a test",
	Stopped:    "stopped",
	NoLink:     "no link",
	Unknown:    "outcome unknown",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (e Ending) Message() message.Text { return message.Or(endingLabels[e], string(e)) }

// Run is one run of a sequence, which belongs to a session.
type Run struct {
	Session storage.SessionID `json:"-"`
	Number  int64             `json:"-"`
	Name    string            `json:"name"`
	Started time.Time         `json:"started"`
	Ending  Ending            `json:"ending"`
	Results []Result          `json:"-"`
}

// Count returns the number of results with a verdict.
func (r Run) Count(v Verdict) (n int) {
	for _, result := range r.Results {
		if result.Verdict == v {
			n++
		}
	}
	return n
}

// Summary gives the ending and the counts.
func (r Run) Summary() string { return r.SummaryMessage().String() }

// SummaryMessage is Summary as a message.
func (r Run) SummaryMessage() message.Text {

	unproven := slices.DeleteFunc(slices.Clone(r.Results), func(result Result) bool { return !result.CannotTell })
	if len(unproven) > 0 {
		return message.New("%s: %d pass, %d fail, %d cannot tell, %d skip", r.Ending, r.Count(Pass), r.Count(Fail)-len(unproven), len(unproven), r.Count(Skip))
	}
	return message.New("%s: %d pass, %d fail, %d skip", r.Ending, r.Count(Pass), r.Count(Fail), r.Count(Skip))
}

// positionBits hold a result's position in the number of its document, below the number of its run.
const positionBits = 20

func (r Run) document() storage.Document { return document.New(r.Session, storage.Runs, r.Number, r) }

func (r Run) resultDocument(position int) storage.Document {
	return document.NewWorded(r.Session, storage.Steps, r.Number<<positionBits|int64(position), r.Results[position], messagesOf)
}

// Load returns the runs of all sessions, oldest first.
func Load(store *storage.Store) ([]Run, error) {
	sessions, err := store.Sessions()
	if err != nil {
		return nil, err
	}
	var all []Run
	for _, s := range sessions {
		runs, err := load(store, s.ID)
		if err != nil {
			return nil, err
		}
		all = append(all, runs...)
	}
	return all, nil
}

func load(store *storage.Store, id storage.SessionID) ([]Run, error) {
	stored, err := document.Load[Run](store, id, storage.Runs)
	if err != nil || len(stored) == 0 {
		return nil, err
	}
	var runs []Run
	for _, d := range stored {
		d.Value.Session = id
		d.Value.Number = d.Number
		runs = append(runs, d.Value)
	}

	results, err := document.LoadWorded(store, id, storage.Steps, messagesOf)
	for _, d := range results {
		i := slices.IndexFunc(runs, func(r Run) bool { return r.Number == d.Number>>positionBits })
		if i >= 0 {
			runs[i].Results = append(runs[i].Results, d.Value)
		}
	}
	return runs, err
}
