package fault

import (
	"math"
	"math/cmplx"
	"slices"

	"probe101/engine/message"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// Direction is where a fault lies, if the currents have the usual polarity: positive from the busbar into the line.
type Direction string

// The directions. The empty one cannot be told.
const (
	Forward Direction = "forward"
	Reverse Direction = "reverse"
)

var directionLabels = map[Direction]message.Text{
	Forward: "forward",
	Reverse: "reverse",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (d Direction) Message() message.Text { return message.Or(directionLabels[d], string(d)) }

// takeBetween works out each phase's voltage against the star point from those between the phases. They hold no residual.
func (s *study) takeBetween() {
	var between traces
	for _, phase := range bay.Phases {
		if channel := s.Bay.Between[phase]; channel != bay.None {
			between[phase] = s.tracks.trace(channel)
		}
	}
	switch missing := between.missing(); {
	case len(missing) > 1:
		return
	case len(missing) == 1:
		others := between.live()
		between[missing[0]] = s.tracks.combine(term{others[0], -1}, term{others[1], -1})
	}

	for _, phase := range bay.Phases {
		s.voltages[phase] = s.tracks.combine(term{between[phase], 1.0 / 3}, term{between[(phase+2)%3], -1.0 / 3})
	}
	s.isStarless = true
}

func (s *study) voltageChange() phasor.Set {
	var change phasor.Set
	for _, phase := range bay.Phases {
		change[phase] = s.during.voltages[phase] - s.before.voltages[phase]
	}
	return change
}

// trustsVoltages reports three that were there before the event, and that it has changed.
func (s *study) trustsVoltages() bool {
	change := s.voltageChange()
	wasLive := 2*s.Voltage.Value > largest(s.during.voltages[:]...)
	return s.hasVoltage() && wasLive && change.Known() && largest(change[:]...) > slightDip*s.Voltage.Value
}

// kindByVoltages reads the fault from the voltages alone. Their change is that of the currents, across the source.
func (s *study) kindByVoltages() (e Event, isClear bool) {
	const (
		withEarth    = 0.15 // the residual, as a part of the greatest change
		withoutEarth = 0.05
	)
	if !s.trustsVoltages() || !(s.dip() > deepDip) {
		return Event{}, false
	}

	change := s.voltageChange()
	if s.Event.followsDeadTime { // the voltages before are too long ago for their angles to hold
		change = s.changeInSize()
	}
	residual := cmplx.Abs(s.during.voltages.Residual()) / largest(change[:]...)
	switch {
	case s.isStarless:
	case residual > withEarth:
		e.Earth = ToEarth
	case residual < withoutEarth:
		e.Earth = NoEarth
	}

	e.Phases, isClear = phasesOf(change)
	if len(e.Phases) == len(bay.Phases) {
		e.Earth = NoEarth
	}
	if len(e.Phases) == 1 && e.Earth != ToEarth && !s.isStarless {
		isClear = false
	}
	return e, isClear && len(e.Phases) > 0
}

// changeInSize turns the voltages before so that they agree best with those during the event.
func (s *study) changeInSize() phasor.Set {
	var agreement complex128
	for _, phase := range bay.Phases {
		agreement += s.during.voltages[phase] * cmplx.Conj(s.before.voltages[phase])
	}
	turn := cmplx.Rect(1, cmplx.Phase(agreement))

	var change phasor.Set
	for _, phase := range bay.Phases {
		change[phase] = s.during.voltages[phase] - turn*s.before.voltages[phase]
	}
	return change
}

// consultVoltages lets them settle what the currents leave in doubt.
func (s *study) consultVoltages(isCloseCall bool) {
	e := &s.Event
	byVoltages, isClear := s.kindByVoltages()
	agrees := slices.Equal(byVoltages.Phases, e.Phases)
	e.defiesVoltages = isClear && !agrees
	e.saturated = s.isSaturated()

	switch {
	case e.saturated && isClear:
		e.Phases = byVoltages.Phases
		e.Earth = byVoltages.Earth
		e.defiesVoltages = false
		s.doubt("A current transformer is saturated, so the current was greater than given. The phases are taken from the voltages.")
	case e.saturated && s.risenPhases() == 1:
		s.doubt("A current transformer is saturated, so the current was greater than given.")
	case e.saturated:
		e.Phases = nil
		e.Earth = EarthUnknown
		s.doubt("A current transformer is saturated, so the current was greater than given, and the phases and earth cannot be told.")
	case isClear && (isCloseCall || e.defiesVoltages && s.isWeakInfeed()):
		e.Phases = byVoltages.Phases
		s.takeEarth(byVoltages.Earth)
	case isCloseCall:
		s.doubt("Whether it is of one phase or of two is a close call: look at the curves.")
	case e.defiesVoltages:
		s.doubt(message.New("The voltages point to other phases: %s.", phaseList(byVoltages.Phases)))
	case agrees && len(e.Phases) == 2:
		s.takeEarth(byVoltages.Earth)
	}
}

// takeEarth believes a residual voltage, since an end without an earthed source feeds no earth current.
func (s *study) takeEarth(byVoltages Earth) {
	e := &s.Event
	switch {
	case byVoltages == ToEarth && e.Earth == NoEarth && !s.hintsAtEarth():
	case byVoltages == ToEarth, e.Earth == EarthUnknown, len(e.Phases) == len(bay.Phases):
		e.Earth = byVoltages
	case byVoltages == NoEarth && e.Earth == ToEarth && cmplx.Abs(s.change().Residual()) < unbalanced*s.largestChange():
		e.Earth = EarthUnknown
	}
}

// hintsAtEarth reports some residual current, or a healthy phase whose voltage rises as in an unearthed network.
func (s *study) hintsAtEarth() bool {
	const risen = 1.1
	return cmplx.Abs(s.change().Residual()) > surelyNone/2*s.largestChange() || largest(s.during.voltages[:]...) > risen*s.Voltage.Value
}

// isWeakInfeed reports an end whose current is too slight to tell the phases by.
func (s *study) isWeakInfeed() bool {
	change := s.change()
	zero := cmplx.Abs(change.Residual()) / 3
	return s.largestChange() < s.load() || zero > 2*cmplx.Abs(change.Components().Positive)
}

// findDirection uses the superimposed quantities: behind the relay lies a source, across which a forward fault's current drops the voltage.
func (s *study) findDirection() {
	const (
		usualAngle = 70 // degrees, of a source or a line
		within     = 60
	)
	currents := s.change()
	if !s.trustsVoltages() || !currents.Known() || s.Bay.GuessedVoltages || s.Event.followsDeadTime || !s.Event.Current.Known() {
		return
	}

	voltages := s.voltageChange()
	var power complex128
	for _, phase := range bay.Phases {
		next := (phase + 1) % 3
		power += (voltages[phase] - voltages[next]) * cmplx.Conj(currents[phase]-currents[next])
	}
	isSlight := cmplx.Abs(power) < 0.1*largest(voltages[:]...)*largest(currents[:]...)
	off := math.Abs(phasor.Degrees(power, cmplx.Rect(1, usualAngle*math.Pi/180)))
	switch {
	case isSlight:
	case off < within:
		s.Event.Direction = Reverse
	case off > 180-within:
		s.Event.Direction = Forward
	}
}
