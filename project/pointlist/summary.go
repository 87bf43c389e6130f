package pointlist

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// kindNames are in the order in which a station's points are counted.
var kindNames = []string{"status", "measurements", "counters", "commands", "set points", "other"}

func kindOf(t asdu.Type) string {
	if !t.IsStandard() {
		return "other"
	}
	switch t.Base() {
	case asdu.Normalized, asdu.Scaled, asdu.Float, asdu.BareNormalized:
		return "measurements"
	case asdu.Counter:
		return "counters"
	case asdu.SetNormalized, asdu.SetScaled, asdu.SetFloat:
		return "set points"
	}
	switch {
	case t.IsMonitor():
		return "status"
	case t.IsCommand():
		return "commands"
	}
	return "other"
}

func (p *parser) summarise() {
	p.summariseStations()
	if len(p.table.Sheets) > 1 {
		p.Summary = append(p.Summary, "Sheets taken: "+strings.Join(p.taken, ", ")+".")
	}
	if len(p.leftOut) > 0 {
		p.Summary = append(p.Summary, "Sheets left out: "+strings.Join(p.leftOut, ", ")+".")
	}
	p.summariseDefaults()
}

func (p *parser) summariseStations() {
	const mostStations = 20
	counts := map[asdu.CA]map[string]int{}
	for _, pt := range p.Points {
		ca := cmp.Or(pt.CA, p.options.defaultStation())
		if counts[ca] == nil {
			counts[ca] = map[string]int{}
		}
		counts[ca][kindOf(pt.Type)]++
	}

	for i, ca := range slices.Sorted(maps.Keys(counts)) {
		if i == mostStations {
			p.Summary = append(p.Summary, fmt.Sprintf("Further common addresses: %d.", len(counts)-i))
			return
		}
		var kinds []string
		for _, kind := range kindNames {
			if n := counts[ca][kind]; n > 0 {
				kinds = append(kinds, fmt.Sprintf("%s %d", kind, n))
			}
		}
		p.Summary = append(p.Summary, fmt.Sprintf("Common address %d: %s.", ca, strings.Join(kinds, ", ")))
	}
}

// fallback is what holds where a list is silent.
type fallback struct {
	text    string
	applies func(pt point.Point, stated ColumnSet) bool
}

func (p *parser) fallbacks() []fallback {
	station := p.options.defaultStation()
	return []fallback{
		{fmt.Sprintf("commands and set points without a common address go to %d", station), func(pt point.Point, _ ColumnSet) bool {
			return pt.CA == 0 && pt.Type.IsCommand()
		}},
		{fmt.Sprintf("other points without a common address belong to %d", station), func(pt point.Point, _ ColumnSet) bool {
			return pt.CA == 0 && !pt.Type.IsCommand()
		}},
		{"commands and set points that say nothing of select are executed directly", func(pt point.Point, stated ColumnSet) bool {
			return pt.Type.IsCommand() && !stated.Has(Select)
		}},
		{"commands without feedback are judged by the station's answers alone", func(pt point.Point, _ ColumnSet) bool {
			return kindOf(pt.Type) == "commands" && pt.Feedback == 0
		}},
		{"measurements and set points without a scale have the scale 1", func(pt point.Point, _ ColumnSet) bool {
			kind := kindOf(pt.Type)
			return pt.Scale == 0 && (kind == "measurements" || kind == "set points")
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
		switch {
		case count == 1:
			p.Summary = append(p.Summary, fmt.Sprintf("By default, %s (1 point).", f.text))
		case count > 1:
			p.Summary = append(p.Summary, fmt.Sprintf("By default, %s (%d points).", f.text, count))
		}
	}
}
