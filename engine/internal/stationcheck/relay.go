package stationcheck

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/internal/iec103/disturbance"
	"probe101/engine/transfer"
)

// The cases of a protection relay. Their clauses are those of IEC 103.
var (
	relayCases = []Case{
		{"P01", "A reset is followed by the identification", "7.4.1", identifies},
		{"P02", "An interrogation ends with its scan number", "7.4.3", scans},
		{"P03", "Its values have cause 9 and the scan number", "7.4.3", ofInterrogation(numbered)},
		{"P04", "It holds every listed point", "7.4.3", ofInterrogation(complete)},
		{"P05", "It holds no point twice", "7.4.3", ofInterrogation(distinct)},
		{"P06", "A second interrogation holds the same points", "7.4.3", sameAgain},
		{"P07", "Measurands come with cause 2", "7.4.4", sendsMeasurands},
		{"P08", "The order for the list of records is answered", "7.4.7", listsRecords},
		{"P09", "A relay of level 3 gives the headings of its groups", "7.4.8", givesHeadings},
		{"C04", "A command is acknowledged with its RII, and fed back", "7.4.5", withCommand(false, commandsRelay)},
		{"C05", "A clock setting is answered with the new time", "7.4.2", setsRelayClock},
		{"C07", "A record arrives whole", "7.4.7", uploadsRecord},
	}
	relayClosingCases = []Case{
		{"T07", "Every ASDU fits its length", "7.3", eachASDU(fitsLength)},
		{"T08", "Every cause is permitted for its type", "7.3", eachOfRelay(hasPermittedCause)},
		{"T09", "Every structure is permitted for its type", "7.2.2", eachOfRelay((*asdu103.ASDU).HasRightVSQ)},
		{"T11", "Time tags are valid", "7.2.6", validTimes},
	}
)

// nextReference gives an RII or a scan number, which is never 0.
func (s *Session) nextReference() uint8 {
	const highest = 255
	s.reference = s.reference%highest + 1
	return s.reference
}

func eachOfRelay(ok func(*asdu103.ASDU) bool) func(*Session) Outcome {
	return eachASDU(func(a asdu.ASDU, err error) bool { return err != nil || a.Type.IsPrivate() || ok(asdu103.Of(&a)) })
}

func hasPermittedCause(u *asdu103.ASDU) bool { return u.HasRightCause() || u.HasPrivateCause() }

// firstHeard returns the relay's first ASDU that is wanted, from a position on. It waits for one, and gives nil if none comes.
func (s *Session) firstHeard(from int, wanted func(*asdu103.ASDU) bool) (found *asdu103.ASDU) {
	s.Watch(from, s.Patience(), func(a asdu.ASDU) (bool, bool) {
		if u := asdu103.Of(&a); u != nil && u.CA == s.cfg.CA && wanted(u) {
			found = u
		}
		return false, found != nil
	})
	return found
}

// askRelay sends an ASDU that only a relay has, and returns the first answer that is wanted.
func (s *Session) askRelay(request *asdu103.ASDU, wanted func(*asdu103.ASDU) bool) *asdu103.ASDU {
	from := s.Position()
	s.link.SendASDU(request.Octets())
	return s.firstHeard(from, wanted)
}

func identifies(s *Session) Outcome {
	from := s.Position()
	s.link.Recover()
	s.identification = s.firstHeard(from, func(u *asdu103.ASDU) bool { return u.Type == asdu103.Identification })
	if s.identification == nil {
		return Failed("No identification came from common address %d.", s.cfg.CA)
	}

	cause := s.identification.Cause
	return Judge(cause == asdu103.ResetFCB || cause == asdu103.ResetCU, "It sent %s.", s.identification.Description(nil)).Measuring()
}

func scans(s *Session) Outcome {
	request := s.Interrogation(WholeStation)
	s.scan = request.First().Sequence
	s.answers = s.procedure(request)
	s.span = [2]int{s.from, s.link.Passages()}

	end := find(s.answers, asdu.Interrogation, asdu.Termination)
	if end < 0 {
		return Failed("No end came with scan number %d.", s.scan)
	}
	return Passed("It ended with scan number %d, and %d points came.", s.scan, len(keys(s.answers)))
}

func numbered(s *Session) Outcome {
	for _, a := range s.heard {
		if a.Cause == asdu.ReturnLocal && a.First().Sequence == s.scan {
			return Failed("It sent %s.", describe(a))
		}
	}
	return eachValue(func(a asdu.ASDU) bool { return a.Cause == asdu.Interrogated && a.First().Sequence == s.scan })(s)
}

func sendsMeasurands(s *Session) Outcome {
	u := s.firstHeard(s.Position(), func(u *asdu103.ASDU) bool { return len(u.Measurands) > 0 })
	if u == nil {
		return Skipped("The relay sent no measurands.")
	}
	return Judge(u.HasRightCause(), "It sent %s.", u.Description(s.cfg.Points))
}

func (s *Session) receiverOf(fault uint16) *disturbance.Receiver {
	function := uint8(asdu103.OvercurrentFunction)
	if s.identification != nil {
		function = s.identification.Function
	}
	return disturbance.NewReceiver(s.cfg.CA, function, fault)
}

func (s *Session) askForList() *asdu103.ASDU {
	return s.askRelay(s.receiverOf(0).Order(asdu103.RequestList), func(u *asdu103.ASDU) bool { return u.Type == asdu.RecordList })
}

func listsRecords(s *Session) Outcome {
	list := s.askForList()
	hasListed := slices.ContainsFunc(s.heard, func(a asdu.ASDU) bool { return a.Type == asdu.RecordList })
	switch {
	case list != nil:
		return Passed("It sent %s.", list.Description(nil))
	case hasListed:
		return Failed("No list came, though the relay sent one by itself before.")
	}
	return Skipped("No list came. The relay may keep no records.")
}

func givesHeadings(s *Session) Outcome {
	const withGenericServices = 3
	if s.identification == nil || s.identification.Identity.Level != withGenericServices {
		return Skipped("The relay has not said that it has generic services.")
	}

	request := &asdu103.ASDU{
		Type:        asdu103.GenericCommand,
		Cause:       asdu103.GenericRead,
		CA:          s.cfg.CA,
		Function:    asdu103.GenericFunction,
		Information: asdu103.ReadHeadings,
		Reference:   s.nextReference(),
	}
	answer := s.askRelay(request, func(u *asdu103.ASDU) bool { return u.Type == asdu103.GenericData && u.Reference == request.Reference })
	s.Drain()
	if answer == nil {
		return Failed("No answer came.")
	}
	return Judge(answer.Cause == asdu103.GenericRead, "It sent %s.", answer.Description(nil))
}

func commandsRelay(s *Session) Outcome {
	before, isKnown := s.lastFeedback(s.heard)
	request := s.command(asdu.Activation, false)
	request.Objects[0].Sequence = s.nextReference()

	from := s.Position()
	s.operated = true
	s.sendOnce(request)
	answers := s.AnswersTo(Any)
	if o, isRefused := declined(answers...); isRefused {
		return o
	}
	if len(answers) == 0 {
		return Failed("No answer came with RII %d. The relay may have acted.", request.First().Sequence)
	}

	if command := s.cfg.Unlocked.Command; command.TakesOnlyOn() && !isKnown {
		return Passed("It was acknowledged. The interrogation has no signal that could show its result.")
	}
	return s.judgeFeedback(from, isKnown && s.isCommandedState(before))
}

func setsRelayClock(s *Session) Outcome {
	const tolerance = 10 * time.Second
	zone := s.cfg.Unlocked.Clock
	if zone == nil {
		return Skipped("Not unlocked: this case sets the clock.")
	}

	now := element.NewTime(s.link.Now().In(zone))
	return s.confirms(s.newASDU(asdu.ClockSync, asdu.Activation, asdu.Object{Time: now}), func(a asdu.ASDU) bool {
		tag := a.First().Time
		answered, isPossible := tag.Instant(zone, s.link.Now())
		return isPossible && tag.Flags()&element.TimeInvalid == 0 && answered.Sub(s.link.Now()).Abs() <= tolerance
	})
}

// uploadsRecord leaves the record in the relay.
func uploadsRecord(s *Session) Outcome {
	name := s.cfg.Unlocked.File
	if name == nil {
		return Skipped("Not unlocked: this case uploads a record.")
	}

	var list []asdu103.Listed
	if answer := s.askForList(); answer != nil {
		list = answer.Records
	}
	r := s.receiverOf(name.NOF)
	s.upload(r)
	if r.End == 0 {
		s.askRelay(r.Order(asdu103.AbortRecord), r.Concerns)
	}
	defer s.link.SendASDU(r.Acknowledgement(asdu103.RecordNotTaken).Octets())

	switch {
	case r.Record == nil && r.End != 0:
		return Skipped("The relay will not send the record of fault %d.", name.NOF)
	case r.End != asdu103.RecordSent:
		return Failed("The upload did not reach its end.")
	case r.Record.Gap() != "":
		return Failed("The record is not whole: %s.", r.Record.Gap())
	}
	return s.keepRecord(r.Record, list)
}

func (s *Session) upload(r *disturbance.Receiver) {
	const selectionTime = 30 * time.Second
	patience := selectionTime
	next := r.Order(asdu103.SelectFault)
	for next != nil && !r.IsStuck() {
		from := s.Position()
		s.link.SendASDU(next.Octets())
		next = nil
		s.Watch(from, patience, func(a asdu.ASDU) (bool, bool) {
			u := asdu103.Of(&a)
			if u == nil || !r.Concerns(u) {
				return false, false
			}
			next = r.Handle(u)
			return true, next != nil || r.End != 0
		})
		patience = s.Patience()
	}
}

func (s *Session) keepRecord(record *disturbance.Record, list []asdu103.Listed) Outcome {
	if err := s.cfg.Unlocked.Store(transfer.RecordFile(record.Sections(record.Find(list)))); err != nil {
		return Skipped("The record came whole, but could not be stored: %s.", err)
	}
	return Passed("Channels: %d; samples of each: %d.", len(record.Channels), record.Parameters.Upload.Length)
}
