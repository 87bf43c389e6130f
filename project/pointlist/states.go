package pointlist

import (
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// givesOnFirst reports a title such as "States (1/0)" or "States (ON/OFF)".
func (l Layout) givesOnFirst() bool {
	if !l.has(States) {
		return false
	}
	for _, part := range strings.FieldsFunc(l.Titles[l.index(States)], isBracket) {
		if note, _ := (point.Point{Type: asdu.SinglePoint, States: part}).StatesNote(); note != "" {
			return true
		}
	}
	return false
}

// numberOnFirst writes that order into a cell, unless the cell settles its own.
func numberOnFirst(text string) string {
	on, off, _ := strings.Cut(text, "/")
	if off == "" || strings.Contains(off, "/") || strings.ContainsAny(text, "=:") {
		return text
	}
	return "1=" + strings.TrimSpace(on) + "/0=" + strings.TrimSpace(off)
}
