package session

import (
	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project/internal/settings"
)

// Marker does the part of the analysis that is stored: the marks of frames, and the files that pass.
// An import needs no more, since values and operations are derived when a session is opened.
type Marker struct {
	Format trace.Format

	analyzer *diagnose.Analyzer
	witness  transfer.Witness
}

// NewMarker returns one that hands over each whole file.
func NewMarker(from Source, with settings.Settings, onFile func(transfer.File)) *Marker {
	plan := settings.Assume(with).NamedAs(from.Plan)
	cfg := analysisOf(plan)
	cfg.Points = plan.List(from.Points)
	cfg.WordsLater = true
	witness := transfer.Witness{OnEntry: func(transfer.Entry) {}, OnFile: onFile}
	return &Marker{Format: plan.Format(), analyzer: diagnose.New(cfg), witness: witness}
}

// Mark takes the next frame.
func (m *Marker) Mark(e *trace.Entry) {
	m.analyzer.See(e)
	showTo(&m.witness, e)
	SettleDirection(e)
}

// Findings returns those of the frames so far.
func (m *Marker) Findings() []diagnose.Finding { return m.analyzer.Findings() }

// SettleDirection readies an analysed frame for the file. In IEC 101 the frame itself gives its direction. In IEC 104 that stays a guess.
func SettleDirection(e *trace.Entry) {
	if !e.IsAPDU() {
		e.Marks &^= trace.Inferred
	}
}

func showTo(w *transfer.Witness, e *trace.Entry) {
	if e.Has(trace.AfterGap | trace.Cut | trace.Noise) {
		w.Missed()
	}
	if e.Sound() && e.ASDU.Type.IsFile() {
		w.See(*e.ASDU)
	}
}
