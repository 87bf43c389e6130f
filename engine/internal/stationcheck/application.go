package stationcheck

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

// WholeStation is the qualifier of a station interrogation.
const WholeStation = uint8(asdu.Interrogated)

var applicationCases = []Case{
	{"A01", "An interrogation is confirmed", "7.4.5", interrogate},
	{"A02", "An interrogation is terminated", "7.4.5", ofInterrogation(terminated)},
	{"A03", "Its values lie between confirmation and termination", "7.4.5", ofInterrogation(inOrder)},
	{"A04", "Its values have cause 20", "7.4.5", ofInterrogation(rightCause)},
	{"A05", "Its values have the types of Table 17", "7.4.5", ofInterrogation(eachValue(inTable17))},
	{"A06", "It holds every listed point", "7.4.5", ofInterrogation(complete)},
	{"A07", "It holds no point twice", "7.4.5", ofInterrogation(distinct)},
	{"A08", "A second interrogation holds the same points", "7.4.5", sameAgain},
	{"A09", "A group is answered with its own cause", "7.4.5", group},
	{"A10", "The global address is answered under the station's own", "7.2.4", global},
	{"A11", "An undefined qualifier is refused", "7.2.6.22", refuses(0, undefinedQualifier)},
	{"A12", "An unknown type is refused with cause 44", "7.2.3", refuses(asdu.UnknownType, unknownType)},
	{"A13", "An unknown cause is refused with cause 45", "7.2.3", refuses(asdu.UnknownCause, unknownCause)},
	{"A14", "An unknown common address is refused with cause 46", "7.2.3", refuses(asdu.UnknownCA, unknownCA)},
	{"A15", "An unknown object address is refused with cause 47", "7.2.3", refuses(asdu.UnknownIOA, unknownIOA)},
	{"A16", "A read is answered with the object and cause 5", "7.4.14", read},
	{"A17", "A test command is mirrored", "7.4.10", mirrorsTest},
	{"A18", "The originator address is returned", "7.2.3", originator},
	{"A19", "A counter read is confirmed, answered with cause 37 and terminated", "7.4.8", readCounters},
	{"A20", "The directory ends with a last entry", "7.4.11", directory},
}

func interrogate(s *Session) Outcome {
	s.answers, s.strays = s.interrogateStation()
	s.span = [2]int{s.from, s.link.Passages()}
	if o, refused := declined(s.answers...); refused {
		s.answers = nil
		return Failed("%s", o.evidence)
	}
	if find(s.answers, asdu.Interrogation, asdu.Confirmation) < 0 {
		return Failed("No confirmation came.")
	}
	return Passed("It was confirmed, and %d points came.", len(keys(s.answers)))
}

// interrogateStation also returns the values that came between confirmation
// and termination as if unasked: as events, or in the background.
func (s *Session) interrogateStation() (answers, strays []asdu.ASDU) {
	from := s.Position()
	answers = s.wholeAnswer(s.Interrogation(WholeStation))

	heard := s.heard[from:s.Position()]
	first := find(heard, asdu.Interrogation, asdu.Confirmation)
	last := find(heard, asdu.Interrogation, asdu.Termination)
	if last < first {
		last = len(heard)
	}
	for _, a := range heard[first+1 : max(first+1, last)] {
		if unsolicited(a) && a.Cause != asdu.Cyclic && a.Type.InInterrogation() && a.CA == s.cfg.CA {
			strays = append(strays, a)
		}
	}
	return answers, strays
}

// rightCause tells an answer with the wrong cause from an event that happened
// to pass: its points come that way in a second interrogation too, and no other.
func rightCause(s *Session) Outcome {
	asked := keys(s.answers)
	suspects := slices.DeleteFunc(keys(s.strays), func(k point.Key) bool { return holds(asked, k) })
	if len(suspects) > 0 {
		_, strays := s.interrogateStation()
		for _, a := range strays {
			if slices.ContainsFunc(keys([]asdu.ASDU{a}), func(k point.Key) bool { return holds(suspects, k) }) {
				return Failed("In two interrogations it sent %s, and never with cause 20.", describe(a))
			}
		}
	}
	return eachValue(func(a asdu.ASDU) bool { return a.Cause == asdu.Interrogated })(s)
}

func ofInterrogation(examine func(*Session) Outcome) func(*Session) Outcome {
	return func(s *Session) Outcome {
		if len(s.answers) == 0 {
			return Skipped("The interrogation was not answered.")
		}
		s.from = s.span[0]
		s.until = s.span[1]
		return examine(s)
	}
}

func terminated(s *Session) Outcome {
	if find(s.answers, asdu.Interrogation, asdu.Termination) < 0 {
		return Failed("No termination came.")
	}
	return Passed("It was terminated.")
}

func inOrder(s *Session) Outcome {
	first := find(s.answers, asdu.Interrogation, asdu.Confirmation)
	last := find(s.answers, asdu.Interrogation, asdu.Termination)
	for i, a := range s.answers {
		if a.Cause.IsInterrogated() && (i < first || i > last && last >= 0) {
			return Failed("Out of place: %s.", describe(a))
		}
	}
	return Passed("All %d ASDUs came in order.", len(s.answers))
}

func eachValue(ok func(asdu.ASDU) bool) func(*Session) Outcome {
	return func(s *Session) Outcome {
		if len(keys(s.answers)) == 0 {
			return Skipped("No values came.")
		}
		for _, a := range s.answers {
			if a.HasValues() && !a.IsEvent() && !ok(a) {
				return Failed("It sent %s (type %d, cause %d).", describe(a), a.Type, a.Cause)
			}
		}
		return Passed("All %d points do.", len(keys(s.answers)))
	}
}

func inTable17(a asdu.ASDU) bool { return a.Type.Permits(asdu.Interrogated) }

func complete(s *Session) Outcome {
	seen := keys(s.answers)
	listed := 0
	var missing []point.Point
	for _, p := range s.cfg.Points.All() {
		if p.CA == s.cfg.CA && p.InInterrogation() {
			listed++
			if !holds(seen, p.Key()) {
				missing = append(missing, p)
			}
		}
	}
	switch {
	case listed == 0:
		return Skipped("There is no point list to compare with.")
	case len(missing) > 0:
		return Failed("%d of %d are missing, first %s %s.", len(missing), listed, s.cfg.Points.Address(missing[0].IOA), missing[0].Name)
	}
	return Passed("All %d came.", listed)
}

func distinct(s *Session) Outcome {
	all := keys(s.answers)
	doubled := len(all) - len(slices.Compact(all))
	return Judge(doubled == 0, "Points that came twice: %d.", doubled)
}

func sameAgain(s *Session) Outcome {
	if len(s.answers) == 0 {
		return Skipped("The interrogation was not answered.")
	}
	first := keys(s.answers)
	second := keys(s.wholeAnswer(s.Interrogation(WholeStation)))
	return Judge(slices.Equal(first, second), "The first had %d points and the second %d.", len(first), len(second))
}

func group(s *Session) Outcome {
	return sequence(s.procedure(s.Interrogation(WholeStation+1)), asdu.Interrogation, asdu.Interrogated+1)
}

func global(s *Session) Outcome {
	request := s.Interrogation(WholeStation)
	request.CA = s.cfg.Profile.Global()
	answers := s.wholeAnswer(request)
	if slices.ContainsFunc(answers, func(a asdu.ASDU) bool { return a.CA == request.CA && !a.Refused() }) {
		return Failed("It answered under the global address.")
	}
	return sequence(answers, asdu.Interrogation, asdu.Interrogated)
}

func undefinedQualifier(s *Session) asdu.ASDU { return s.Interrogation(1) }

func unknownCause(s *Session) asdu.ASDU {
	return s.Interrogation(WholeStation).Mirror(asdu.Spontaneous, false)
}

func unknownType(s *Session) asdu.ASDU {
	const reserved = 99 // in monitor direction, so that no edition makes it a command
	return asdu.ASDU{
		Type:  reserved,
		Cause: asdu.Activation,
		CA:    s.cfg.CA,
		Count: 1,
		Rest:  make([]byte, s.cfg.Profile.IOA+1),
	}
}

func unknownCA(s *Session) asdu.ASDU {
	a := s.Interrogation(WholeStation)
	a.CA = s.cfg.Profile.Global() - 3
	for a.CA == s.cfg.CA || slices.Contains(s.cfg.OtherCAs, a.CA) {
		a.CA--
	}
	return a
}

func unknownIOA(s *Session) asdu.ASDU {
	ioa := s.cfg.Profile.MaxIOA() - 3
	seen := keys(s.answers)
	for ioa > 1 && slices.ContainsFunc(seen, func(k point.Key) bool { return k.IOA == ioa }) {
		ioa--
	}
	return s.newASDU(asdu.Read, asdu.Requested, asdu.Object{IOA: ioa})
}

// refuses expects a negative mirror, with the given cause unless that is 0.
func refuses(cause asdu.Cause, build func(*Session) asdu.ASDU) func(*Session) Outcome {
	return func(s *Session) Outcome {
		request := build(s)
		a, ok := s.Mirror(request)
		switch {
		case !ok:
			return Failed("No answer came.")
		case request.Type == asdu.Read && a.Cause == asdu.UnknownType:
			return Skipped("The station has no read procedure, with which this is tried.")
		case !a.Negative:
			return Failed("The answer has cause %d and is not negative.", a.Cause)
		}
		return Judge(cause == 0 || a.Cause == cause, "It was refused with cause %d.", a.Cause)
	}
}

func read(s *Session) Outcome {
	seen := keys(s.answers)
	if len(seen) == 0 {
		return Skipped("No point is known that could be read.")
	}

	request := s.newASDU(asdu.Read, asdu.Requested, asdu.Object{IOA: seen[0].IOA})
	answers := s.ask(request, func(a asdu.ASDU) bool { return a.Refused() || a.HasValues() })
	if o, refused := declined(answers...); refused {
		return o
	}
	if len(answers) == 0 {
		return Failed("Neither the object nor a refusal came.")
	}
	a := answers[0]
	return Judge(a.HasValues() && a.Cause == asdu.Requested && a.First().IOA == seen[0].IOA, "It sent %s.", describe(a))
}

// confirms judges a request whose answer is one mirror.
func (s *Session) confirms(request asdu.ASDU, ok func(asdu.ASDU) bool) Outcome {
	a, answered := s.Mirror(request)
	if o, refused := declined(a); refused {
		return o
	}
	if !answered {
		return Failed("Neither a confirmation nor a refusal came.")
	}
	return Judge(a.Cause == request.Cause+1 && ok(a), "It sent %s.", describe(a))
}

func mirrorsTest(s *Session) Outcome {
	return s.confirms(s.Harmless(), func(a asdu.ASDU) bool { return a.First().Value == asdu.TestPattern })
}

func originator(s *Session) Outcome {
	if s.cfg.Profile.COT == 1 {
		return Skipped("A cause of one octet has no originator address.")
	}
	request := s.Harmless()
	request.Originator = 77
	a, ok := s.Mirror(request)
	if !ok {
		return Skipped("The test command is not answered.")
	}
	return Judge(a.Originator == request.Originator, "Originator 77 came back as %d.", a.Originator)
}

func readCounters(s *Session) Outcome {
	const readAll = 5
	request := s.newASDU(asdu.CounterCommand, asdu.Activation, asdu.Object{Qualifier: readAll})
	return sequence(s.procedure(request), asdu.CounterCommand, asdu.CounterRequested)
}

func directory(s *Session) Outcome {
	isLast := func(a asdu.ASDU) bool {
		n := len(a.Objects)
		return a.Refused() || a.Type == asdu.Directory && (n == 0 || transfer.Status(a.Objects[n-1].Qualifier)&transfer.LastEntry != 0)
	}
	answers := s.ask(s.newASDU(asdu.FileCall, asdu.Requested, asdu.Object{}), isLast)
	if o, refused := declined(answers...); refused {
		return o
	}
	if len(answers) == 0 {
		return Failed("Neither a directory nor a refusal came.")
	}
	return Judge(slices.ContainsFunc(answers, isLast), "ASDUs of the directory: %d.", len(answers))
}
