package diagnose

import (
	"probe101/engine/ft12"
	"probe101/engine/internal/findings/asdurules"
	"probe101/engine/message"
)

// Profile is the interoperability list of clause 8, as far as traffic has shown it.
type Profile struct {
	Balanced         bool
	SingleACK        bool
	LongestFrame     int
	Functions        []string
	FunctionMessages []message.Text
	// Weekday says that time tags hold the day of the week.
	Weekday bool

	usage asdurules.Usage
}

// TypeUse is a type and the causes with which it was seen.
type TypeUse = asdurules.TypeUse

// Profile returns what has been observed so far.
func (a *Analyzer) Profile() Profile {
	p := a.profile
	p.usage = a.auditor.Usage()
	p.FunctionMessages = p.usage.Functions()
	p.Functions = message.Strings(p.FunctionMessages)
	p.Weekday = p.usage.HasWeekday()
	return p
}

// Types lists the types seen, in numerical order.
func (p *Profile) Types() []TypeUse { return p.usage.Types() }

func (p *Profile) seeFrame(f ft12.Frame, balanced bool) {
	p.Balanced = balanced
	p.SingleACK = p.SingleACK || f.Kind == ft12.Single
	p.LongestFrame = max(p.LongestFrame, len(f.Raw))
}
