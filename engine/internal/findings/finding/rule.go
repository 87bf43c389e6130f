// Package finding defines rules and keeps the findings that they raise. The
// rules themselves lie with the code that applies them.
package finding

import (
	"slices"

	"probe101/engine/message"
)

// Severity is how much a finding matters.
type Severity string

// The severities.
const (
	Error   Severity = "error"   // data or a function is lost
	Warning Severity = "warning" // it breaks the standard, but was understood
	Note    Severity = "note"    // worth knowing
)

var severityLabels = map[Severity]message.Text{
	Error:   "error",
	Warning: "warning",
	Note:    "note",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (s Severity) Message() message.Text { return message.Or(severityLabels[s], string(s)) }

// Rule is a kind of finding. Its Code never changes.
type Rule struct {
	Code     string   `json:"code"`
	Severity Severity `json:"severity"`
	Clause   string   `json:"clause"`
	Remedy   string   `json:"remedy"`
}

// TellVendor is the remedy for what only a device's maker can mend.
const TellVendor = "Tell the device's vendor. A stricter device may reject this."

var rules []*Rule

// Define adds a rule. It is for the initializers of package variables.
func Define(code string, s Severity, clause string, remedy message.Text) *Rule {
	r := &Rule{
		Code:     code,
		Severity: s,
		Clause:   clause,
		Remedy:   remedy.String(),
	}
	rules = append(rules, r)
	return r
}

// Rules lists all that have been defined.
func Rules() []*Rule { return slices.Clone(rules) }
