package master

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

// Request is something to be done at a station. The types of this package implement it.
type Request interface {
	// ChangesStation reports whether the lock must be open for it.
	ChangesStation() bool
	describe() Report
	run(t *Task) (Outcome, message.Text)
}

// Title says in plain words what a request does.
func Title(r Request) string { return TitleMessage(r).String() }

// TitleMessage is Title as a message.
func TitleMessage(r Request) message.Text { return r.describe().TitleMessage }

// TypeOf returns the type of ASDU with which a request begins.
func TypeOf(r Request) asdu.Type { return r.describe().Type }

// Outcome is how an operation ended.
type Outcome string

// The outcomes.
const (
	Running      Outcome = ""
	Done         Outcome = "done"
	Unterminated Outcome = "confirmed without termination"
	Refused      Outcome = "refused"
	NotSent      Outcome = "not sent"
	Unknown      Outcome = "outcome unknown"
	Cancelled    Outcome = "cancelled"
	Failed       Outcome = "failed" // a file transfer broke off
)

var outcomeLabels = map[Outcome]message.Text{
	Done:         "done",
	Unterminated: "confirmed without termination",
	Refused:      "refused",
	NotSent:      "not sent",
	Unknown:      "outcome unknown",
	Cancelled:    "cancelled",
	Failed:       "failed",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (o Outcome) Message() message.Text { return message.Or(outcomeLabels[o], string(o)) }

// Succeeded reports that the station accepted the request.
func (o Outcome) Succeeded() bool { return o == Done || o == Unterminated }

// Stage names a step of an operation.
type Stage string

// The steps.
const (
	SelectSent      Stage = "select sent"
	Selected        Stage = "select confirmed"
	Sent            Stage = "sent"
	Confirmed       Stage = "confirmed"
	FeedbackSeen    Stage = "feedback seen"
	Terminated      Stage = "terminated"
	Answered        Stage = "answered"
	CancelSent      Stage = "cancel sent"
	CancelConfirmed Stage = "cancel confirmed"
	DelayLoaded     Stage = "delay loaded"
	HeldUp          Stage = "waiting behind a backlog"
	EndedNegatively Stage = "negative termination seen"
)

var stageLabels = map[Stage]message.Text{
	SelectSent:      "select sent",
	Selected:        "select confirmed",
	Sent:            "sent",
	Confirmed:       "confirmed",
	FeedbackSeen:    "feedback seen",
	Terminated:      "terminated",
	Answered:        "answered",
	CancelSent:      "cancel sent",
	CancelConfirmed: "cancel confirmed",
	DelayLoaded:     "delay loaded",
	HeldUp:          "waiting behind a backlog",
	EndedNegatively: "negative termination seen",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (s Stage) Message() message.Text { return message.Or(stageLabels[s], string(s)) }

// Step is a stage and when it was reached.
type Step struct {
	Stage Stage     `json:"step"`
	Time  time.Time `json:"time"`
}

// Report is the state of an operation. It is a copy, safe to keep.
type Report struct {
	ID      int       `json:"id"`
	Station Station   `json:"station"`
	Type    asdu.Type `json:"type"`
	IOA     asdu.IOA  `json:"ioa,omitempty"`
	Title   string    `json:"title"`
	Changes bool      `json:"changes,omitempty"`
	Test    bool      `json:"test,omitempty"`
	// Value is that of a command, on the wire.
	Value *float64 `json:"value,omitempty"`
	// SelectOnly is a select or a cancel that was seen on the line as a request of its own.
	SelectOnly bool      `json:"select_only,omitempty"`
	Started    time.Time `json:"started"`
	Steps      []Step    `json:"steps,omitempty"`
	Outcome    Outcome   `json:"outcome"`
	// Detail is the reason of a failure, or the result in words.
	Detail string `json:"detail,omitempty"`

	Summaries []Summary      `json:"summaries,omitempty"`
	Offset    *time.Duration `json:"offset,omitempty"` // of the station's clock before it was set
	Delay     *time.Duration `json:"delay,omitempty"`

	ExecuteBy time.Time        `json:"-"` // while a selection waits for the user
	Entries   []transfer.Entry `json:"-"`
	Generic   []GenericEntry   `json:"-"` // that a relay was asked for
	Moved     int              `json:"-"` // octets of a file so far
	Size      int              `json:"-"` // and in all; 0 is unknown

	// These are the same texts as messages. They are empty in what an earlier release stored.
	TitleMessage, DetailMessage message.Text `json:"-"`
}

// Summary is what one common address answered to an interrogation.
type Summary struct {
	CA       asdu.CA     `json:"ca"`
	Points   int         `json:"points"`
	Missing  []point.Key `json:"missing,omitempty"`
	Unlisted []point.Key `json:"unlisted,omitempty"`
}

// At returns when the operation first reached a stage.
func (r Report) At(stage Stage) (time.Time, bool) {
	i := slices.IndexFunc(r.Steps, func(s Step) bool { return s.Stage == stage })
	if i >= 0 {
		return r.Steps[i].Time, true
	}
	return time.Time{}, false
}

// Has reports whether the operation reached a stage.
func (r Report) Has(stage Stage) bool {
	_, ok := r.At(stage)
	return ok
}

// Result gives the outcome and its detail as one sentence.
func (r Report) Result() string { return r.ResultMessage().String() }

// ResultMessage is Result as a message.
func (r Report) ResultMessage() message.Text {
	if r.Outcome == Running {
		return "Running"
	}
	return message.JoinFilled(": ", message.Capital(r.Outcome.Message()), message.Or(r.DetailMessage, r.Detail))
}

// SetDetail sets Detail and DetailMessage.
func (r *Report) SetDetail(detail message.Text) {
	r.Detail = detail.String()
	r.DetailMessage = detail
}
