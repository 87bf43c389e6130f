package asdurules

import (
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
)

// Usage is the application's half of the interoperability list (clause 8), as far as ASDUs have shown it.
type Usage struct {
	functions []message.Text
	causes    [512]uint64 // by type as it was sent, a bit for each cause

	// These spare most frames a search of the functions.
	valueCauses           uint64
	hasWeekday, hasSummer bool
}

// TypeUse is a type and the causes with which it was seen.
type TypeUse struct {
	Type   asdu.Type
	Causes []asdu.Cause
}

// Usage returns what has been observed so far.
func (a *Auditor) Usage() Usage { return a.usage }

// Functions lists the application functions seen, in alphabetical order.
func (g *Usage) Functions() []message.Text {
	inEnglish := func(a, b message.Text) int { return strings.Compare(a.String(), b.String()) }
	return slices.SortedFunc(slices.Values(g.functions), inEnglish)
}

// HasWeekday reports a time tag with the day of the week.
func (g *Usage) HasWeekday() bool { return g.hasWeekday }

// Types lists the types seen, in numerical order.
func (g *Usage) Types() (all []TypeUse) {
	for t, set := range g.causes {
		use := TypeUse{Type: asdu.Type(t)}
		for c := range asdu.Cause(64) {
			if set&(1<<c) != 0 {
				use.Causes = append(use.Causes, causeOf(use.Type, c))
			}
		}
		if set != 0 {
			all = append(all, use)
		}
	}
	return all
}

func causeOf(t asdu.Type, number asdu.Cause) asdu.Cause {
	if t.IsOfRelay() {
		return asdu.RelayCause(uint8(number))
	}
	return number
}

func (g *Usage) use(function message.Text) {
	if function != "" && !slices.Contains(g.functions, function) {
		g.functions = append(g.functions, function)
	}
}

var functionOfCause = [64]message.Text{
	asdu.Cyclic:      "Cyclic transmission",
	asdu.Background:  "Background scan",
	asdu.Spontaneous: "Spontaneous transmission",
	asdu.Requested:   "Read procedure",
}

var noObject asdu.Object

func (g *Usage) seeTime(t element.Time) {
	if !g.hasWeekday && t.Weekday() != 0 {
		g.hasWeekday = true
		g.use("Day of week in time tags")
	}
	if !g.hasSummer && t.Flags()&element.SummerTime != 0 {
		g.hasSummer = true
		g.use("Summer-time bit")
	}
}

func (g *Usage) seeValues(cause asdu.Cause) {
	if g.valueCauses&(1<<cause) == 0 {
		g.valueCauses |= 1 << cause
		g.use(functionOfCause[cause])
	}
}

// see counts a function as seen only once the station has accepted it.
func (g *Usage) see(u *asdu.ASDU) {
	onWire, cause := u.OnWire()
	g.causes[onWire] |= 1 << uint8(cause)
	o := &noObject
	if len(u.Objects) > 0 {
		o = &u.Objects[0]
	}
	g.seeTime(o.Time)

	switch {
	case u.Refused():
	case u.HasValues():
		g.seeValues(u.Cause)
	case u.Type == asdu.EndOfInit || u.Type == asdu.Directory:
		g.use(u.TitleMessage())
	case u.Original != nil && u.Type != asdu.Interrogation && u.Cause != asdu.Activation && u.Cause != asdu.FileTransfer:
		g.use(u.TitleMessage())
	case u.Original != nil && u.Cause == asdu.Termination:
		g.use(u.Type.Message())
	case u.Original != nil && u.Cause == asdu.FileTransfer:
		g.use("Disturbance records")
	case u.Type == asdu.Segment:
		g.use("File transfer")
	case u.Cause != asdu.Confirmation:
	case u.Type.IsCommand() && o.Select:
		g.use(message.New("%s with select", u.TitleMessage()))
	case u.Type == asdu.Interrogation || u.Type == asdu.CounterCommand:
		_, qualifier, _ := strings.Cut(string(u.AppendDescription(nil, nil)), ": ")
		var parts []message.Text
		for part := range strings.SplitSeq(qualifier, ", ") {
			parts = append(parts, message.Known(part))
		}
		g.use(message.New("%s: %s", u.TitleMessage(), message.Join(", ", parts...)))
	default:
		g.use(u.TitleMessage())
	}
}
