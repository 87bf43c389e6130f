package diagnose

import (
	"fmt"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
)

// Profile is the interoperability list of clause 8, as far as traffic has shown it.
type Profile struct {
	Balanced     bool
	SingleACK    bool
	LongestFrame int
	Functions    []string

	causes [256]uint64
}

// TypeUse is a type and the causes with which it was seen.
type TypeUse struct {
	Type   asdu.Type
	Causes []asdu.Cause
}

// Profile returns what has been observed so far.
func (a *Analyzer) Profile() Profile {
	p := a.profile
	p.Functions = slices.Sorted(slices.Values(p.Functions))
	return p
}

// Types lists the types seen, in numerical order.
func (p *Profile) Types() (all []TypeUse) {
	for t, set := range p.causes {
		use := TypeUse{Type: asdu.Type(t)}
		for c := range asdu.Cause(64) {
			if set&(1<<c) != 0 {
				use.Causes = append(use.Causes, c)
			}
		}
		if set != 0 {
			all = append(all, use)
		}
	}
	return all
}

func (p *Profile) seeFrame(f ft12.Frame, balanced bool) {
	p.Balanced, p.SingleACK, p.LongestFrame = balanced, p.SingleACK || f.Kind == ft12.Single, max(p.LongestFrame, len(f.Raw))
}

func (p *Profile) use(function string) {
	if function != "" && !slices.Contains(p.Functions, function) {
		p.Functions = append(p.Functions, function)
	}
}

var functionOfCause = [64]string{asdu.Cyclic: "Cyclic transmission", asdu.Background: "Background scan", asdu.Spontaneous: "Spontaneous transmission", asdu.Requested: "Read procedure"}

// seeASDU counts a function as seen only once the station has accepted it.
func (p *Profile) seeASDU(u *asdu.ASDU) {
	p.causes[u.Type] |= 1 << u.Cause
	o := u.First()
	if o.Time.Weekday() != 0 {
		p.use("Day of week in time tags")
	}
	if o.Time.Flags()&element.SummerTime != 0 {
		p.use("Summer-time bit")
	}
	switch {
	case u.Refused():
	case u.HasValues():
		p.use(functionOfCause[u.Cause])
	case u.Type == asdu.EndOfInit || u.Type == asdu.Directory:
		p.use(u.Title())
	case u.Type == asdu.Segment:
		p.use("File transfer")
	case u.Cause != asdu.Confirmation:
	case u.Type.IsCommand() && o.Select:
		p.use(u.Title() + " with select")
	case u.Type == asdu.Interrogation || u.Type == asdu.CounterCommand:
		_, qualifier, _ := strings.Cut(string(u.AppendDescription(nil, nil)), ": ")
		p.use(fmt.Sprintf("%s: %s", u.Title(), qualifier))
	default:
		p.use(u.Title())
	}
}
