package diagnose

import "probe101/engine/internal/findings/finding"

type (
	// Severity is how much a finding matters.
	Severity = finding.Severity
	// Rule is a kind of finding. Its Code never changes.
	Rule = finding.Rule
	// Finding is a deviation, with all its repeats folded into it.
	Finding = finding.Finding
)

// The severities.
const (
	Error   = finding.Error   // data or a function is lost
	Warning = finding.Warning // it breaks the standard, but was understood
	Note    = finding.Note    // worth knowing
)
