package chart

import (
	"image/color"
	"slices"
	"strings"

	"probe101/engine/record"
)

// palette is the colours of one theme.
type palette struct {
	paper, grid, ink, faint, trigger, cursor color.RGBA
	traces                                   [8]color.RGBA // phases 1 to 3, neutral, then others
}

func rgb(v uint32) color.RGBA {
	return color.RGBA{
		R: uint8(v >> 16),
		G: uint8(v >> 8),
		B: uint8(v),
		A: 255,
	}
}

var light = palette{
	paper:   rgb(0xFFFFFF),
	grid:    rgb(0xE2E5E9),
	ink:     rgb(0x1B1F24),
	faint:   rgb(0x5A636E),
	trigger: rgb(0x1B1F24),
	cursor:  rgb(0x8A2BB8),
	traces: [8]color.RGBA{
		rgb(0xCF222E), rgb(0xB07D00), rgb(0x0B62D6), rgb(0x1A7F37),
		rgb(0x00838F), rgb(0xC2185B), rgb(0x6D4C41), rgb(0x546E7A),
	},
}

var dark = palette{
	paper:   rgb(0x16191D),
	grid:    rgb(0x30363D),
	ink:     rgb(0xE6EDF3),
	faint:   rgb(0x9BA5B0),
	trigger: rgb(0xE6EDF3),
	cursor:  rgb(0xD2A8FF),
	traces: [8]color.RGBA{
		rgb(0xFF6B6B), rgb(0xF2CC3C), rgb(0x58A6FF), rgb(0x56D364),
		rgb(0x4DD0E1), rgb(0xF48FB1), rgb(0xBCAAA4), rgb(0xB0BEC5),
	},
}

// statusTrace is the trace whose colour shows a status that is on.
const statusTrace = 4

// phaseMarks are the names that each phase goes by, in the order of the traces.
var phaseMarks = [][]string{
	{"A", "L1", "R", "1"},
	{"B", "L2", "S", "2"},
	{"C", "L3", "T", "3"},
	{"N", "G", "E", "0"},
}

// traceOrder is the order in which channels without a phase take the traces.
var traceOrder = []int{2, 0, 3, 1, 4, 5, 6, 7}

func (v View) palette() palette {
	if v.Dark {
		return dark
	}
	return light
}

// Colour is that of an analogue channel: by its phase, or else by its position.
func (v View) Colour(w *record.Waveform, channel int) color.RGBA {
	traces := v.palette().traces
	for phase, marks := range phaseMarks {
		if hasMark(w.Analog[channel], marks) {
			return traces[phase]
		}
	}
	return traces[traceOrder[channel%len(traceOrder)]]
}

// hasMark looks at a channel's phase, or without one at the end of its name, as in IL1.
func hasMark(c record.Channel, marks []string) bool {
	if c.Phase != "" {
		return slices.Contains(marks, strings.ToUpper(c.Phase))
	}

	name := strings.ToUpper(c.Name)
	for _, mark := range marks {
		if strings.HasSuffix(name, "I"+mark) || strings.HasSuffix(name, "V"+mark) || strings.HasSuffix(name, "U"+mark) {
			return true
		}
	}
	return false
}
