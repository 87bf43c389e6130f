package pointlist

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

// kindNames are in the order in which a station's points are counted.
// kind is a group of types, by which points are counted.
type kind uint8

const (
	statusKind kind = iota
	measurementKind
	counterKind
	commandKind
	setPointKind
	otherKind
)

var kindNames = []message.Text{"status", "measurements", "counters", "commands", "set points", "other"}

func kindOf(t asdu.Type) kind {
	if !t.IsStandard() {
		return otherKind
	}
	switch t.Base() {
	case asdu.Normalized, asdu.Scaled, asdu.Float, asdu.BareNormalized:
		return measurementKind
	case asdu.Counter:
		return counterKind
	case asdu.SetNormalized, asdu.SetScaled, asdu.SetFloat:
		return setPointKind
	}
	switch {
	case t.IsMonitor():
		return statusKind
	case t.IsCommand():
		return commandKind
	}
	return otherKind
}

func (p *parser) summarise() {
	p.summariseStations()
	if len(p.table.Sheets) > 1 {
		p.Summary = append(p.Summary, message.New("Sheets taken: %s.", strings.Join(p.taken, ", ")))
	}
	if len(p.leftOut) > 0 {
		p.Summary = append(p.Summary, message.New("Sheets left out: %s.", message.Join(", ", p.leftOut...)))
	}
	p.summariseDefaults()
}

func (p *parser) summariseStations() {
	const mostStations = 20
	counts := map[asdu.CA]map[kind]int{}
	for _, pt := range p.Points {
		ca := cmp.Or(pt.CA, p.options.defaultStation())
		if counts[ca] == nil {
			counts[ca] = map[kind]int{}
		}
		counts[ca][kindOf(pt.Type)]++
	}

	for i, ca := range slices.Sorted(maps.Keys(counts)) {
		if i == mostStations {
			p.Summary = append(p.Summary, message.New("Further common addresses: %d.", len(counts)-i))
			return
		}
		var kinds []message.Text
		for k, name := range kindNames {
			if n := counts[ca][kind(k)]; n > 0 {
				kinds = append(kinds, message.New("%s %d", name, n))
			}
		}
		p.Summary = append(p.Summary, message.New("Common address %d: %s.", ca, message.Join(", ", kinds...)))
	}
}

// fallback is what holds where a list is silent.
type fallback struct {
	text    message.Text
	applies func(pt point.Point, stated ColumnSet) bool
}

func (p *parser) fallbacks() []fallback {
	station := p.options.defaultStation()
	return []fallback{
		{message.New("commands and set points without a common address go to %d", station), func(pt point.Point, _ ColumnSet) bool {
			return pt.CA == 0 && pt.Type.IsCommand()
		}},
		{message.New("other points without a common address belong to %d", station), func(pt point.Point, _ ColumnSet) bool {
			return pt.CA == 0 && !pt.Type.IsCommand()
		}},
		{"new commands and set points that say nothing of select are executed directly", func(pt point.Point, stated ColumnSet) bool {
			return pt.Type.IsCommand() && !stated.Has(Select) && !pt.Type.IsOfRelay()
		}},
		{"commands without feedback are judged by the station's answers alone", func(pt point.Point, _ ColumnSet) bool {
			return kindOf(pt.Type) == commandKind && pt.Feedback == 0 && !pt.Type.IsOfRelay()
		}},
		{"measurands without a rated value and a factor are shown in per cent of full scale", func(pt point.Point, _ ColumnSet) bool {
			return pt.IsUnscaled()
		}},
		{"measurements and set points without a scale have the scale 1", func(pt point.Point, _ ColumnSet) bool {
			kind := kindOf(pt.Type)
			return pt.Scale == 0 && !pt.Type.IsOfRelay() && (kind == measurementKind || kind == setPointKind)
		}},
	}
}

func (p *parser) summariseDefaults() {
	for _, f := range p.fallbacks() {
		count := 0
		for i, pt := range p.Points {
			if f.applies(pt, p.Stated[i]) {
				count++
			}
		}
		if count > 0 {
			p.Summary = append(p.Summary, message.Plural(count, "By default, %s (%d point).", "By default, %s (%d points).", f.text, count))
		}
	}
}
