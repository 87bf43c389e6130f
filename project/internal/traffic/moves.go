package traffic

import (
	"math"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
)

// An event does not say which command it follows from. So it is surely a command's result
// only while no other command is still waiting for a result of that kind.

const (
	// slowestDrive is how long after a command its result may still come.
	slowestDrive = time.Minute
	// slowestUnterminated is that time for a command which has had neither its termination nor any change.
	slowestUnterminated = 5 * time.Minute
	// rivalSpan is how long a second fitting change puts the first in doubt.
	rivalSpan = 30 * time.Second
	// afterTermination is how long an event may be overtaken by its command's termination.
	afterTermination = 2 * time.Second
	mostDrives       = 64
	mostStates       = 1 << 18
	mostMoves        = 32 // that are kept of one command, in an avalanche
)

// drive is a command whose result is being looked for.
type drive struct {
	*Exchange
	command point.Point
	key     point.Key // of the command

	// stirred are the points that moved while it ran, but not to the commanded state.
	stirred       []point.Key
	isInterrupted bool // the link or the station has started anew since
	served        bool // it has had a result that was surely its own
	// rivals are, for each of its moves, the other commands that may have caused it.
	rivals [][]*drive
	// passedBy are the commands that were given a result while this one seemed to have none coming.
	passedBy []*drive
}

func (r *Reader) followCommand(x *Exchange, wasConfirmed bool) {
	isOfX := func(d *drive) bool { return d.Exchange == x }
	isNew := !wasConfirmed && x.Outcome == master.Running && !slices.ContainsFunc(r.drives, isOfX)

	switch {
	case x.Outcome == master.Refused && x.Has(master.Terminated) && !slices.ContainsFunc(r.drives, isOfX): // it may have acted after all
		r.addDrive(x)
	case x.Outcome == master.Refused && !x.Has(master.Terminated):
		r.drives = slices.DeleteFunc(r.drives, isOfX)
	case isNew:
		r.addDrive(x)
	}
}

func (r *Reader) addDrive(x *Exchange) {
	d := &drive{Exchange: x, command: r.points.Describe(x.Station.CA, x.IOA, x.Type.Base())}
	d.key = d.command.Key()
	r.drives = append(r.drives[max(0, len(r.drives)+1-mostDrives):], d)
}

func (d *drive) value() float64 { return d.Request.First().Value }

// isPrompt reports a time at which the command is running, or has only just been terminated.
func (d *drive) isPrompt(now time.Time) bool {
	ended, isTerminated := d.At(master.Terminated)
	return !isTerminated || now.Sub(ended) <= afterTermination
}

// attribute gives a reading to the commands that it may follow from.
func (r *Reader) attribute(reading *Reading) {
	r.drives = slices.DeleteFunc(r.drives, func(d *drive) bool { return d.isOver(reading) })
	if reading.Object.Transient || math.IsNaN(reading.Object.Value) {
		return
	}

	r.giveToListed(reading)
	if !reading.IsEvent && !r.showsUnreportedChange(reading) || reading.Cause == asdu.ReturnLocal { // that is the work of somebody at the plant
		return
	}

	claimants := r.claimants(reading)
	switch {
	case r.isUnchanged(reading):
		return
	case len(claimants) == 0:
		r.noteStirring(reading)
		r.noteFallingBack(reading)
		return
	}
	if r.mayHaveOtherCause(reading, claimants) || r.wasUnderWay(reading, claimants) || isDoubtful(reading, claimants) {
		for _, d := range claimants {
			d.add(reading, claimants, false)
		}
		return
	}

	isOld := reading.Standing == Buffered
	share(claimants, reading)
	if isOld { // or else the station's clock is wrong, and this is the result
		reading.Standing = Delayed
	}
}

// isOver also ends a command in a log without times, once it is terminated.
func (d *drive) isOver(reading *Reading) bool {
	if reading.Arrival.IsZero() {
		return d.Outcome != master.Running
	}
	age := reading.Arrival.Sub(d.Started)
	if age <= slowestDrive {
		return false
	}
	mayBeUnderWay := len(d.Moves) == 0 && !d.Type.IsSetPoint() && d.Has(master.Confirmed) && !d.Has(master.Terminated)
	return age > slowestUnterminated || !mayBeUnderWay
}

// giveToListed takes the list's word for it. Of several commands with one feedback point, the latest that fits has it.
func (r *Reader) giveToListed(reading *Reading) {
	if !reading.IsEvent && !reading.Type.IsMeasured() {
		return
	}

	for _, d := range slices.Backward(r.drives) {
		if d.command.Feedback != reading.Object.IOA || d.command.CA != reading.CA {
			continue
		}

		shown := r.points.Describe(reading.CA, reading.Object.IOA, reading.Type)
		if d.Feedback == nil && reading.Cause != asdu.ReturnLocal && d.isShownByListed(shown, reading) {
			d.Feedback = new(*reading)
		}
		return
	}
}

func (d *drive) isShownByListed(shown point.Point, reading *Reading) bool {
	if !shown.Shows(reading.Object, d.command, d.value()) {
		return false
	}
	if !d.Type.IsSetPoint() || reading.Cause == asdu.ReturnRemote {
		return true
	}

	return shown.Reaches(reading.Object.Value, d.command, d.value())
}

// claimants returns the commands that a change fits, one for each command point.
func (r *Reader) claimants(reading *Reading) []*drive {
	var fitting, others []*drive
	for i, d := range r.drives {
		if d.command.CA != reading.CA || d.hasMoved(reading.Key()) {
			continue
		}

		isReplaced := slices.ContainsFunc(r.drives[i+1:], func(later *drive) bool { return later.key == d.key })
		switch {
		case isReplaced && (d.served || !d.isShownBy(reading)):
		case d.isShownBy(reading):
			fitting = append(fitting, d)
		case !d.served && d.isPrompt(reading.Arrival) && !d.isOfKind(reading):
			others = append(others, d)
		}
	}

	if len(fitting) == 0 && reading.Cause == asdu.ReturnRemote && !isBetweenStates(reading) {
		return others
	}
	return fitting
}

func isBetweenStates(reading *Reading) bool {
	off, on, switching := point.Point{Type: reading.Type}.OffOn()
	return switching && reading.Object.Value != off && reading.Object.Value != on
}

func (d *drive) hasMoved(k point.Key) bool {
	return slices.ContainsFunc(d.Moves, func(m Move) bool { return m.Key() == k })
}

// isOfKind reports a type in which such a command's result is shown.
func (d *drive) isOfKind(reading *Reading) bool {
	t := reading.Type
	switch d.command.Type {
	case asdu.StepCommand:
		return t.Base() == asdu.StepPosition
	case asdu.BitstringCommand:
		return t.Base() == asdu.Bitstring
	case asdu.SingleCommand, asdu.DoubleCommand:
		return isSwitch(t)
	}
	return t.IsMeasured()
}

// isShownBy reports a change that is of the command's kind, and has the value that it asked for.
func (d *drive) isShownBy(reading *Reading) bool {
	state, isFixed := point.Point{Type: reading.Type}.StateAfter(d.command, d.value())
	switch {
	case !d.isOfKind(reading):
		return false
	case d.command.Type == asdu.StepCommand:
		return true
	case isFixed:
		return reading.Object.Value == state
	}
	return reading.Object.Value == d.value() || (reading.Cause == asdu.ReturnRemote && reading.Type.IsMeasured())
}

// share gives a change to one command if that is sure, and else to all that may have caused it.
func share(claimants []*drive, reading *Reading) {
	waiting := slices.DeleteFunc(slices.Clone(claimants), func(d *drive) bool { return d.served })
	prompt := func(drives []*drive) []*drive {
		return slices.DeleteFunc(slices.Clone(drives), func(d *drive) bool { return !d.isPrompt(reading.Arrival) })
	}

	running := prompt(waiting)
	switch {
	case len(waiting) == 0: // a second result, which only the station's own word makes sure
		served := prompt(claimants)
		for _, d := range served {
			d.add(reading, nil, len(served) == 1 && reading.Cause == asdu.ReturnRemote && reading.Standing != Buffered)
		}
		for _, d := range claimants {
			if !d.isPrompt(reading.Arrival) && d.isRivalled(reading) {
				d.add(reading, nil, false)
			}
		}
	case len(waiting) == 1:
		waiting[0].take(reading)
	case len(running) == 1 && !running[0].Has(master.Terminated):
		running[0].overtake(waiting, reading)
	default:
		for _, d := range waiting {
			d.add(reading, waiting, false)
		}
	}
}

// isRivalled reports a later change that is as likely the command's result as the one that it was given.
func (d *drive) isRivalled(reading *Reading) bool {
	isReturned := func(m Move) bool { return m.Cause == asdu.ReturnRemote }
	return d.Delay(*reading) <= rivalSpan && !slices.ContainsFunc(d.Moves, isReturned)
}

func (d *drive) add(reading *Reading, claimants []*drive, isSure bool) {
	if len(d.Moves) == mostMoves {
		return
	}

	isSamePoint := func(other *drive) bool { return other.key == d.key }
	d.Moves = append(d.Moves, Move{Reading: *reading, IsSure: isSure})
	d.rivals = append(d.rivals, slices.DeleteFunc(slices.Clone(claimants), isSamePoint))
}

// take gives a change to the only command that waits for one.
func (d *drive) take(reading *Reading) {
	if len(d.passedBy) > 0 { // it is slow after all, so the result that the others got may have been its own
		for _, other := range d.passedBy {
			other.doubt()
		}
		d.add(reading, d.passedBy, false)
		return
	}

	// Where it has shared a change with others, this one may as well be theirs.
	isSure := len(d.Moves) == 0 && reading.Standing != Buffered
	d.add(reading, nil, isSure)
	d.served = isSure && !d.mayBeSideEffect(reading)
}

// mayBeSideEffect reports a single point after a double command, such as "motor running". The position may still come.
func (d *drive) mayBeSideEffect(reading *Reading) bool {
	return d.command.Type == asdu.DoubleCommand && reading.Type.Base() == asdu.SinglePoint && reading.Cause != asdu.ReturnRemote
}

// overtake gives a change to a running command, where all its rivals were terminated a while ago.
// A station that terminates after the result has then nothing more to report for those.
func (d *drive) overtake(waiting []*drive, reading *Reading) {
	if reading.Standing == Buffered {
		d.add(reading, waiting, false)
		return
	}

	d.Moves = nil
	d.rivals = nil
	d.add(reading, nil, true)
	d.served = true
	for _, other := range waiting {
		if other != d {
			other.losesRival(d)
		}
	}
}

// losesRival makes a change sure that the command had shared with one other, whose own result is now known.
func (d *drive) losesRival(rival *drive) {
	isSole := len(d.Moves) == 1 && len(d.rivals[0]) == 1 && d.rivals[0][0] == rival
	if isSole && d.Moves[0].Standing != Buffered {
		d.Moves[0].IsSure = true
		d.served = true
		return
	}
	d.passedBy = append(d.passedBy, rival)
}

func (d *drive) doubt() {
	for i := range d.Moves {
		d.Moves[i].IsSure = false
	}
}
