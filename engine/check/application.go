package check

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

const wholeStation = uint8(asdu.Interrogated)

var applicationCases = []testCase{
	{"A01", "An interrogation is confirmed", "7.4.5", anyMode, interrogate},
	{"A02", "An interrogation is terminated", "7.4.5", anyMode, ofInterrogation(terminated)},
	{"A03", "Its values lie between confirmation and termination", "7.4.5", anyMode, ofInterrogation(inOrder)},
	{"A04", "Its values have cause 20", "7.4.5", anyMode, ofInterrogation(rightCause)},
	{"A05", "Its values have the types of Table 17", "7.4.5", anyMode, ofInterrogation(eachValue(func(a asdu.ASDU) bool { return a.Type.Permits(asdu.Interrogated) }))},
	{"A06", "It holds every listed point", "7.4.5", anyMode, ofInterrogation(complete)},
	{"A07", "It holds no point twice", "7.4.5", anyMode, ofInterrogation(distinct)},
	{"A08", "A second interrogation holds the same points", "7.4.5", anyMode, sameAgain},
	{"A09", "A group is answered with its own cause", "7.4.5", anyMode, group},
	{"A10", "The global address is answered under the station's own", "7.2.4", anyMode, global},
	{"A11", "An undefined qualifier is refused", "7.2.6.22", anyMode, refuses(0, func(s *session) asdu.ASDU { return s.interrogation(1) })},
	{"A12", "An unknown type is refused with cause 44", "7.2.3", anyMode, refuses(asdu.UnknownType, unknownType)},
	{"A13", "An unknown cause is refused with cause 45", "7.2.3", anyMode, refuses(asdu.UnknownCause, func(s *session) asdu.ASDU {
		return s.interrogation(wholeStation).Mirror(asdu.Spontaneous, false)
	})},
	{"A14", "An unknown common address is refused with cause 46", "7.2.3", anyMode, refuses(asdu.UnknownCA, unknownCA)},
	{"A15", "An unknown object address is refused with cause 47", "7.2.3", anyMode, refuses(asdu.UnknownIOA, unknownIOA)},
	{"A16", "A read is answered with the object and cause 5", "7.4.14", anyMode, read},
	{"A17", "A test command is mirrored", "7.4.10", anyMode, mirrorsTest},
	{"A18", "The originator address is returned", "7.2.3", anyMode, originator},
	{"A19", "A counter read is confirmed, answered with cause 37 and terminated", "7.4.8", anyMode, readCounters},
	{"A20", "The directory ends with a last entry", "7.4.11", anyMode, directory},
}

func interrogate(s *session) outcome {
	s.answers, s.strays = s.interrogateStation()
	s.span = [2]int{s.from, len(s.Transcript)}
	if o, refused := declined(s.answers...); refused {
		s.answers = nil
		return fail("%s", o.evidence)
	}
	if find(s.answers, asdu.Interrogation, asdu.Confirmation) < 0 {
		return fail("No confirmation came.")
	}
	return pass("It was confirmed, and %d points came.", len(keys(s.answers)))
}

// interrogateStation also returns the values that came between confirmation
// and termination as if unasked: as events, or in the background.
func (s *session) interrogateStation() (answers, strays []asdu.ASDU) {
	from := s.position()
	answers = s.wholeAnswer(s.interrogation(wholeStation))

	heard := s.heard[from:s.position()]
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
func rightCause(s *session) outcome {
	asked := keys(s.answers)
	suspects := slices.DeleteFunc(keys(s.strays), func(k point.Key) bool { return holds(asked, k) })
	if len(suspects) > 0 {
		_, strays := s.interrogateStation()
		for _, a := range strays {
			if slices.ContainsFunc(keys([]asdu.ASDU{a}), func(k point.Key) bool { return holds(suspects, k) }) {
				return fail("In two interrogations it sent %s, and never with cause 20.", describe(a))
			}
		}
	}
	return eachValue(func(a asdu.ASDU) bool { return a.Cause == asdu.Interrogated })(s)
}

func ofInterrogation(examine func(*session) outcome) func(*session) outcome {
	return func(s *session) outcome {
		if len(s.answers) == 0 {
			return skip("The interrogation was not answered.")
		}
		s.from, s.until = s.span[0], s.span[1]
		return examine(s)
	}
}

func terminated(s *session) outcome {
	if find(s.answers, asdu.Interrogation, asdu.Termination) < 0 {
		return fail("No termination came.")
	}
	return pass("It was terminated.")
}

func inOrder(s *session) outcome {
	first, last := find(s.answers, asdu.Interrogation, asdu.Confirmation), find(s.answers, asdu.Interrogation, asdu.Termination)
	for i, a := range s.answers {
		if a.Cause.IsInterrogated() && (i < first || i > last && last >= 0) {
			return fail("Out of place: %s.", describe(a))
		}
	}
	return pass("All %d ASDUs came in order.", len(s.answers))
}

func eachValue(ok func(asdu.ASDU) bool) func(*session) outcome {
	return func(s *session) outcome {
		if len(keys(s.answers)) == 0 {
			return skip("No values came.")
		}
		for _, a := range s.answers {
			if a.HasValues() && !a.IsEvent() && !ok(a) {
				return fail("It sent %s (type %d, cause %d).", describe(a), a.Type, a.Cause)
			}
		}
		return pass("All %d points do.", len(keys(s.answers)))
	}
}

func complete(s *session) outcome {
	seen, listed := keys(s.answers), 0
	var missing []point.Point
	for _, p := range s.cfg.Points.All() {
		if p.CA == s.cfg.CA && p.Type.InInterrogation() {
			listed++
			if !holds(seen, p.Key()) {
				missing = append(missing, p)
			}
		}
	}
	switch {
	case listed == 0:
		return skip("There is no point list to compare with.")
	case len(missing) > 0:
		return fail("%d of %d are missing, first %s %s.", len(missing), listed, s.cfg.Points.Address(missing[0].IOA), missing[0].Name)
	}
	return pass("All %d came.", listed)
}

func distinct(s *session) outcome {
	all := keys(s.answers)
	doubled := len(all) - len(slices.Compact(all))
	return judge(doubled == 0, "Points that came twice: %d.", doubled)
}

func sameAgain(s *session) outcome {
	if len(s.answers) == 0 {
		return skip("The interrogation was not answered.")
	}
	first, second := keys(s.answers), keys(s.wholeAnswer(s.interrogation(wholeStation)))
	return judge(slices.Equal(first, second), "The first had %d points and the second %d.", len(first), len(second))
}

func group(s *session) outcome {
	return sequence(s.procedure(s.interrogation(wholeStation+1)), asdu.Interrogation, asdu.Interrogated+1)
}

func global(s *session) outcome {
	request := s.interrogation(wholeStation)
	request.CA = s.cfg.Profile.Global()
	answers := s.wholeAnswer(request)
	if slices.ContainsFunc(answers, func(a asdu.ASDU) bool { return a.CA == request.CA && !a.Refused() }) {
		return fail("It answered under the global address.")
	}
	return sequence(answers, asdu.Interrogation, asdu.Interrogated)
}

func unknownType(s *session) asdu.ASDU {
	const reserved = 99 // in monitor direction, so that no edition makes it a command
	return asdu.ASDU{Type: reserved, Cause: asdu.Activation, CA: s.cfg.CA, Count: 1, Rest: make([]byte, s.cfg.Profile.IOA+1)}
}

func unknownCA(s *session) asdu.ASDU {
	a := s.interrogation(wholeStation)
	for a.CA = s.cfg.Profile.Global() - 3; a.CA == s.cfg.CA || slices.Contains(s.cfg.OtherCAs, a.CA); {
		a.CA--
	}
	return a
}

func unknownIOA(s *session) asdu.ASDU {
	ioa := s.cfg.Profile.MaxIOA() - 3
	for seen := keys(s.answers); ioa > 1 && slices.ContainsFunc(seen, func(k point.Key) bool { return k.IOA == ioa }); {
		ioa--
	}
	return s.newASDU(asdu.Read, asdu.Requested, asdu.Object{IOA: ioa})
}

// refuses expects a negative mirror, with the given cause unless that is 0.
func refuses(cause asdu.Cause, build func(*session) asdu.ASDU) func(*session) outcome {
	return func(s *session) outcome {
		request := build(s)
		a, ok := s.mirror(request)
		switch {
		case !ok:
			return fail("No answer came.")
		case request.Type == asdu.Read && a.Cause == asdu.UnknownType:
			return skip("The station has no read procedure, with which this is tried.")
		case !a.Negative:
			return fail("The answer has cause %d and is not negative.", a.Cause)
		}
		return judge(cause == 0 || a.Cause == cause, "It was refused with cause %d.", a.Cause)
	}
}

func read(s *session) outcome {
	seen := keys(s.answers)
	if len(seen) == 0 {
		return skip("No point is known that could be read.")
	}
	answers := s.ask(s.newASDU(asdu.Read, asdu.Requested, asdu.Object{IOA: seen[0].IOA}), func(a asdu.ASDU) bool { return a.Refused() || a.HasValues() })
	if o, refused := declined(answers...); refused {
		return o
	}
	if len(answers) == 0 {
		return fail("Neither the object nor a refusal came.")
	}
	a := answers[0]
	return judge(a.HasValues() && a.Cause == asdu.Requested && a.First().IOA == seen[0].IOA, "It sent %s.", describe(a))
}

// confirms judges a request whose answer is one mirror.
func (s *session) confirms(request asdu.ASDU, ok func(asdu.ASDU) bool) outcome {
	a, answered := s.mirror(request)
	if o, refused := declined(a); refused {
		return o
	}
	if !answered {
		return fail("Neither a confirmation nor a refusal came.")
	}
	return judge(a.Cause == request.Cause+1 && ok(a), "It sent %s.", describe(a))
}

func mirrorsTest(s *session) outcome {
	return s.confirms(s.harmless(), func(a asdu.ASDU) bool { return a.First().Value == asdu.TestPattern })
}

func originator(s *session) outcome {
	if s.cfg.Profile.COT == 1 {
		return skip("A cause of one octet has no originator address.")
	}
	request := s.harmless()
	request.Originator = 77
	a, ok := s.mirror(request)
	if !ok {
		return skip("The test command is not answered.")
	}
	return judge(a.Originator == request.Originator, "Originator 77 came back as %d.", a.Originator)
}

func readCounters(s *session) outcome {
	const readAll = 5
	return sequence(s.procedure(s.newASDU(asdu.CounterCommand, asdu.Activation, asdu.Object{Qualifier: readAll})), asdu.CounterCommand, asdu.CounterRequested)
}

func directory(s *session) outcome {
	isLast := func(a asdu.ASDU) bool {
		n := len(a.Objects)
		return a.Refused() || a.Type == asdu.Directory && (n == 0 || transfer.Status(a.Objects[n-1].Qualifier)&transfer.LastEntry != 0)
	}
	answers := s.ask(s.newASDU(asdu.FileCall, asdu.Requested, asdu.Object{}), isLast)
	if o, refused := declined(answers...); refused {
		return o
	}
	if len(answers) == 0 {
		return fail("Neither a directory nor a refusal came.")
	}
	return judge(slices.ContainsFunc(answers, isLast), "ASDUs of the directory: %d.", len(answers))
}
