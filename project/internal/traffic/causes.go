package traffic

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
)

func isSwitch(t asdu.Type) bool { return t.Base() == asdu.SinglePoint || t.Base() == asdu.DoublePoint }

// lastState is the last reading of a single or double point.
type lastState struct {
	value float64
	frame int
	cause asdu.Cause
}

// isUnchanged reports an event that changes only a quality.
func (r *Reader) isUnchanged(reading *Reading) bool {
	before, known := r.states[reading.Key()]
	return known && before.value == reading.Object.Value && reading.Cause != asdu.ReturnRemote
}

// showsUnreportedChange reports an interrogated state that no event has announced.
func (r *Reader) showsUnreportedChange(reading *Reading) bool {
	if !isSwitch(reading.Type) {
		return false
	}
	before, known := r.states[reading.Key()]
	return known && before.value != reading.Object.Value
}

// wasUnderWay reports a drive that left its state before the commands, or by a local operation.
func (r *Reader) wasUnderWay(reading *Reading, claimants []*drive) bool {
	const intermediate = 0
	before, known := r.states[reading.Key()]
	if !known || reading.Type.Base() != asdu.DoublePoint || before.value != intermediate || before.cause.IsInterrogated() {
		return false
	}
	return before.cause == asdu.ReturnLocal || before.frame < claimants[0].Frames[0]
}

// isDoubtful reports a value that may not be the plant's answer to these commands.
func isDoubtful(reading *Reading, claimants []*drive) bool {
	const notOfProcess = element.Substituted | element.Blocked | element.Invalid
	isInterrupted := slices.ContainsFunc(claimants, func(d *drive) bool { return d.isInterrupted })
	stirredAnother := !slices.ContainsFunc(claimants, func(d *drive) bool { return len(d.stirred) == 0 || slices.Contains(d.stirred, reading.Key()) })
	if reading.IsEvent && reading.Cause == asdu.ReturnRemote {
		return false
	}
	return !reading.IsEvent || isInterrupted || stirredAnother || reading.Object.Quality&notOfProcess != 0
}

// noteStirring keeps a double point that may be a running command's own, and has stuck or gone the wrong way.
func (r *Reader) noteStirring(reading *Reading) {
	if reading.Type.Base() != asdu.DoublePoint {
		return
	}
	for _, d := range r.drives {
		if d.command.CA == reading.CA && d.isPrompt(reading.Arrival) && len(d.stirred) < mostMoves {
			d.stirred = append(d.stirred, reading.Key())
			d.doubtContacts()
		}
	}
}

// doubtContacts is for a command whose drive has begun to move: a single point that came before is not its position.
func (d *drive) doubtContacts() {
	for i := range d.Moves {
		if d.Moves[i].Type.Base() == asdu.SinglePoint && d.Moves[i].Cause != asdu.ReturnRemote {
			d.Moves[i].IsSure = false
		}
	}
}

// noteFallingBack doubts a point that took the commanded value and left it again unasked: "motor running", or a measurement that drifts.
func (r *Reader) noteFallingBack(reading *Reading) {
	if reading.Type.Base() != asdu.SinglePoint && !reading.Type.IsMeasured() {
		return
	}
	isItsRise := func(m Move) bool { return m.Key() == reading.Key() && m.Cause != asdu.ReturnRemote }
	for _, d := range r.drives {
		if slices.ContainsFunc(d.Moves, isItsRise) {
			d.doubt()
		}
	}
}

// mayHaveOtherCause reports a change that may follow from a command which the file lacks, or that is dated before the commands.
func (r *Reader) mayHaveOtherCause(reading *Reading, claimants []*drive) bool {
	const clocksDiffer = time.Second
	if r.missed != nil && reading.Arrival.Sub(*r.missed) <= slowestDrive {
		return true
	}

	// A clock that is far off says nothing.
	age, isDated := r.ageOf(reading)
	isBefore := isDated && age > claimants[0].Delay(*reading)+clocksDiffer
	return isBefore && reading.Standing == Current && reading.Cause != asdu.ReturnRemote
}
