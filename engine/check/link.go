package check

import (
	"bytes"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/stationcheck"
	"probe101/engine/link"
)

var linkCases = []testCase{
	{"L01", "A request for link status is answered", "6.2.1", anyMode, answersStatus},
	{"L02", "The answer is a status of link", "6.2.1", anyMode, replies(ft12.RequestStatus, ft12.Status)},
	{"L03", "A reset of the link is acknowledged", "6.2.3", anyMode, replies(ft12.ResetLink, ft12.Ack)},
	{"B01", "The station starts its own direction", "6.2.1.2", balanced, startsItsDirection},
	{"U01", "A class 1 poll gets a permitted reply", "6.2.1.1", unbalanced, replies(ft12.RequestClass1, ft12.UserData, ft12.NoData)},
	{"U02", "A class 2 poll gets a permitted reply", "6.2.1.1", unbalanced, replies(ft12.RequestClass2, ft12.UserData, ft12.NoData)},
	{"U03", "A request for access demand is answered", "6.2.1.1", unbalanced, optional(ft12.AccessDemand, ft12.Status)},
	{"B02", "The test function is acknowledged", "6.2.1.2", balanced, optional(ft12.TestLink, ft12.Ack)},
	{"L04", "A fixed frame with a bad checksum gets no reply", "6.1", anyMode, ignoresFixed(badChecksum)},
	{"L05", "A variable frame with a bad checksum gets no reply", "6.1", anyMode, ignoresVariable(badChecksum)},
	{"L06", "A frame whose length octets differ gets no reply", "6.1", anyMode, ignoresVariable(badLength)},
	{"L07", "A frame with a bad second start octet gets no reply", "6.1", anyMode, ignoresVariable(badSecondStart)},
	{"L08", "A frame with a bad end octet gets no reply", "6.1", anyMode, ignoresFixed(badEnd)},
	{"L09", "A frame that is cut short gets no reply", "6.1", anyMode, ignoresVariable(cutShort)},
	{"L10", "A frame for another address gets no reply", "6.2.1", anyMode, ignoresOthers},
	{"U04", "A broadcast gets no reply", "6.2.1.1", unbalanced, ignoresBroadcast},
	{"L11", "The station recovers from noise", "6.1", anyMode, recovers},
	{"L12", "A reserved link function is answered as not implemented", "6.2.1", anyMode, unimplemented(5)},
	{"B03", "A poll is answered as not implemented", "6.2.1.2", balanced, unimplemented(ft12.RequestClass2)},
	{"L13", "User data is acknowledged", "6.2.1", anyMode, acknowledgesData},
	{"L14", "Repeated user data is acknowledged, and acted on once", "6.2.1", anyMode, actsOnce},
	{"U05", "A repeated poll gets the same data", "6.2.1.1", unbalanced, repeatsReply},
	{"U06", "ACD, and not E5, tells of waiting class 1 data", "6.2.1.1", unbalanced, announcesData},
	{"U07", "ACD clears when nothing waits", "7.4.2", unbalanced, clearsACD},
	{"B04", "An unacknowledged frame is repeated unchanged", "6.2.1.2", balanced, repeatsRequest},
}

func answersStatus(s *session) stationcheck.Outcome {
	for range 2 {
		if _, ok := s.request(ft12.RequestStatus, nil); ok {
			return stationcheck.Passed("It answered after %s.", max(0, s.Took).Round(time.Millisecond))
		}
	}
	s.GiveUp()
	return stationcheck.Failed("No answer from link address %d: check the wiring, rate, parity and link address.", s.Address)
}

func replies(request ft12.Request, wanted ...ft12.Reply) func(*session) stationcheck.Outcome {
	return func(s *session) stationcheck.Outcome {
		reply, ok := s.request(request, nil)
		if !ok {
			return stationcheck.Failed("No reply.")
		}
		return stationcheck.Judge(slices.Contains(wanted, reply), "The reply was %q.", reply)
	}
}

func optional(request ft12.Request, wanted ft12.Reply) func(*session) stationcheck.Outcome {
	return func(s *session) stationcheck.Outcome {
		reply, ok := s.request(request, nil)
		if reply != wanted || !ok {
			s.request(s.Config.ResetFunction(), nil) // the frame count is in doubt
		}
		switch {
		case !ok:
			return stationcheck.Failed("No reply.")
		case reply >= ft12.NotFunctioning:
			return stationcheck.Skipped("The reply was %q.", reply)
		}
		return stationcheck.Judge(reply == wanted, "The reply was %q.", reply)
	}
}

func startsItsDirection(s *session) stationcheck.Outcome {
	isReset := func(p link.Passage) bool {
		return !p.Sent && p.Frame.IsPrimary() && p.Frame.Control.Request() == ft12.ResetLink
	}
	started := func() bool { return slices.ContainsFunc(s.Transcript, isReset) }
	s.Gather(s.Patience(), s.Now().Add(s.Patience()), started)
	if started() {
		s.Cite(slices.IndexFunc(s.Transcript, isReset))
		return stationcheck.Passed("It reset the link in its own direction.")
	}
	if _, works := s.Mirror(s.Harmless()); works {
		return stationcheck.Skipped("Its direction was up already; restart the station to see its start-up.")
	}
	return stationcheck.Failed("It neither reset its direction nor sent in it.")
}

func (s *session) expectSilence(raw []byte) stationcheck.Outcome {
	f, answered := s.Exchange(raw)
	if !answered {
		return stationcheck.Passed("It stayed silent.")
	}
	s.EndEvidence()
	s.request(s.Config.ResetFunction(), nil)
	s.Drain()
	return stationcheck.Failed("It answered with % X.", f.Raw)
}

func badChecksum(frame []byte) []byte    { return spoilOctet(frame, len(frame)-2) }
func badLength(frame []byte) []byte      { return spoilOctet(frame, 2) }
func badSecondStart(frame []byte) []byte { return spoilOctet(frame, 3) }
func badEnd(frame []byte) []byte         { return spoilOctet(frame, len(frame)-1) }
func cutShort(frame []byte) []byte       { return frame[:len(frame)-3] }

func spoilOctet(frame []byte, at int) []byte {
	frame[at]++
	return frame
}

func ignoresFixed(spoil func([]byte) []byte) func(*session) stationcheck.Outcome {
	return func(s *session) stationcheck.Outcome {
		return s.expectSilence(spoil(s.Frame(ft12.RequestStatus, nil)))
	}
}

// ignoresVariable allows for the late answer of an application that was given the damaged frame.
func ignoresVariable(spoil func([]byte) []byte) func(*session) stationcheck.Outcome {
	return func(s *session) stationcheck.Outcome {
		request := s.Harmless()
		from := s.Position()
		o := s.expectSilence(spoil(s.Frame(ft12.SendConfirm, s.Encode(request))))
		if o.Verdict() == Fail {
			s.ExpectFrom(from, request)
		}
		return o
	}
}

func ignoresOthers(s *session) stationcheck.Outcome {
	if s.Config.Size == 0 {
		return stationcheck.Skipped("This link has no addresses.")
	}
	other := s.Config.Size.Broadcast() - 3 // unlikely on a party line
	for other == s.Address || slices.Contains(s.otherLinks, other) {
		other--
	}
	control := ft12.RequestStatus.Control(false).With(ft12.DIR, s.Config.Balanced && s.Config.DIR)
	return s.expectSilence(s.Config.Size.New(control, other, nil).Raw)
}

func ignoresBroadcast(s *session) stationcheck.Outcome {
	request := s.Harmless()
	s.Expect(request) // its application may answer all the same
	size := s.Config.Size
	return s.expectSilence(size.New(ft12.SendNoReply.Control(false), size.Broadcast(), s.Encode(request)).Raw)
}

func recovers(s *session) stationcheck.Outcome {
	s.Exchange([]byte{0x00, 0xFF, 0x68, 0x55, 0x10, 0xAA})
	_, ok := s.Exchange(s.Frame(ft12.RequestStatus, nil))
	if !ok {
		return stationcheck.Failed("The first frame after the noise got no reply.")
	}
	return stationcheck.Passed("The first frame after the noise was answered.")
}

func unimplemented(request ft12.Request) func(*session) stationcheck.Outcome {
	return func(s *session) stationcheck.Outcome {
		f, ok := s.Exchange(s.Frame(request, nil))
		s.EndEvidence()
		if request.Counted() {
			s.request(s.Config.ResetFunction(), nil)
			s.Drain()
		}
		if !ok {
			return stationcheck.Failed("No reply.")
		}
		return stationcheck.Judge(request.Answer(f) >= ft12.NotFunctioning, "The reply was %q.", request.Answer(f))
	}
}

func acknowledgesData(s *session) stationcheck.Outcome {
	reply, ok := s.send(s.Harmless())
	if !ok {
		return stationcheck.Failed("No reply.")
	}
	return stationcheck.Judge(reply == ft12.Ack, "The reply was %q.", reply)
}

func actsOnce(s *session) stationcheck.Outcome {
	request := s.Harmless()
	from := s.Position()
	s.Expect(request)
	s.Exchange(s.Frame(ft12.SendConfirm, s.Encode(request)))
	reply, ok := s.request(ft12.SendConfirm, s.Encode(request)) // the same frame count
	if !ok || reply != ft12.Ack {
		return stationcheck.Failed("The repeat was not acknowledged.")
	}

	began := s.Now()
	if len(s.AnswersTo(stationcheck.Any)) == 0 {
		return stationcheck.Skipped("The test command is not answered, so its repeat shows nothing.")
	}
	// A second answer would take about as long as the first.
	mirrors := 0
	s.Watch(from, s.Now().Sub(began)+time.Second, func(a asdu.ASDU) (bool, bool) {
		if s.BelongsTo(request, a) {
			mirrors++
		}
		return false, mirrors > 1
	})
	return stationcheck.Judge(mirrors == 1, "Answers to the request: %d.", mirrors)
}

func repeatsReply(s *session) stationcheck.Outcome {
	s.send(s.Interrogation(stationcheck.WholeStation))
	defer s.AnswersTo(stationcheck.EndsProcedure)

	limit := s.Now().Add(s.Patience())
	for s.before(limit) {
		s.BeginEvidence()
		poll := ft12.RequestClass2
		if s.ACD {
			poll = ft12.RequestClass1
		}
		first, _ := s.Exchange(s.Frame(poll, nil))
		second, _ := s.Request(poll, nil)
		s.EndEvidence()

		if first.ASDU == nil {
			continue
		}
		if !bytes.Equal(first.ASDU, second.ASDU) {
			return stationcheck.Failed("The repeat got another reply, so a lost frame loses data.")
		}
		return stationcheck.Passed("Both replies held the same ASDU.")
	}
	return stationcheck.Skipped("No data came that could be asked for twice.")
}

func announcesData(s *session) stationcheck.Outcome {
	s.send(s.Harmless())
	limit := s.Now().Add(s.Patience())
	for !s.ACD && s.before(limit) {
		s.Listen(s.Now().Add(s.Config.Timeout / 4))
		s.request(ft12.RequestStatus, nil)
	}
	if s.ACD {
		return stationcheck.Passed("ACD was set while an answer waited.")
	}
	reply, ok := s.request(ft12.RequestClass1, nil)
	if ok && reply == ft12.UserData {
		return stationcheck.Failed("Class 1 data waited, and ACD was clear.")
	}
	return stationcheck.Skipped("The station had no class 1 data.")
}

func clearsACD(s *session) stationcheck.Outcome {
	hollow := 0
	limit := s.Now().Add(s.Patience())
	for hollow < 3 && s.before(limit) {
		reply, ok := s.request(ft12.RequestClass1, nil)
		if ok && !s.ACD {
			return stationcheck.Passed("ACD was clear once the data had been fetched.")
		}
		if reply != ft12.UserData {
			hollow++
		}
	}
	if hollow < 3 {
		return stationcheck.Skipped("The station never ran out of class 1 data.")
	}
	return stationcheck.Failed("ACD stays set though class 1 polls bring nothing.")
}

func repeatsRequest(s *session) stationcheck.Outcome {
	s.Drain()
	s.BeginEvidence()
	seen := len(s.Transcript)
	s.Deaf = true
	defer func() { s.Deaf = false }()
	s.send(s.Harmless())

	var copies [][]byte
	limit := s.Now().Add(2 * s.Patience())
	for len(copies) < 2 && s.before(limit) {
		for _, p := range s.Transcript[seen:] {
			if !p.Sent && p.Frame.IsPrimary() {
				copies = append(copies, p.Frame.Raw)
			}
		}
		seen = len(s.Transcript)
		s.Listen(link.Earliest(limit, s.Now().Add(s.Config.Timeout/8)))
	}
	s.EndEvidence()

	switch len(copies) {
	case 0:
		return stationcheck.Skipped("The station sent nothing that could be left unacknowledged.")
	case 1:
		return stationcheck.Failed("The frame was not repeated.")
	}
	return stationcheck.Judge(bytes.Equal(copies[0], copies[1]), "The frames were % X and % X.", copies[0], copies[1])
}
