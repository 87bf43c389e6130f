package check

import (
	"bytes"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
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
	{"L04", "A fixed frame with a bad checksum gets no reply", "6.1", anyMode, ignores(false, func(b []byte) []byte { b[len(b)-2]++; return b })},
	{"L05", "A variable frame with a bad checksum gets no reply", "6.1", anyMode, ignores(true, func(b []byte) []byte { b[len(b)-2]++; return b })},
	{"L06", "A frame whose length octets differ gets no reply", "6.1", anyMode, ignores(true, func(b []byte) []byte { b[2]++; return b })},
	{"L07", "A frame with a bad second start octet gets no reply", "6.1", anyMode, ignores(true, func(b []byte) []byte { b[3]++; return b })},
	{"L08", "A frame with a bad end octet gets no reply", "6.1", anyMode, ignores(false, func(b []byte) []byte { b[len(b)-1]++; return b })},
	{"L09", "A frame that is cut short gets no reply", "6.1", anyMode, ignores(true, func(b []byte) []byte { return b[:len(b)-3] })},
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

func answersStatus(s *session) outcome {
	for range 2 {
		if _, ok := s.request(ft12.RequestStatus, nil); ok {
			return pass("It answered after %s.", max(0, s.Took).Round(time.Millisecond))
		}
	}
	s.silent = true
	return fail("No answer from link address %d: check the wiring, rate, parity and link address.", s.Address)
}

func replies(request ft12.Request, wanted ...ft12.Reply) func(*session) outcome {
	return func(s *session) outcome {
		reply, ok := s.request(request, nil)
		if !ok {
			return fail("No reply.")
		}
		return judge(slices.Contains(wanted, reply), "The reply was %q.", reply)
	}
}

func optional(request ft12.Request, wanted ft12.Reply) func(*session) outcome {
	return func(s *session) outcome {
		reply, ok := s.request(request, nil)
		if reply != wanted || !ok {
			s.request(ft12.ResetLink, nil) // the frame count is in doubt
		}
		switch {
		case !ok:
			return fail("No reply.")
		case reply >= ft12.NotFunctioning:
			return skip("The reply was %q.", reply)
		}
		return judge(reply == wanted, "The reply was %q.", reply)
	}
}

func startsItsDirection(s *session) outcome {
	isReset := func(p link.Passage) bool {
		return !p.Sent && p.Frame.IsPrimary() && p.Frame.Control.Request() == ft12.ResetLink
	}
	started := func() bool { return slices.ContainsFunc(s.Transcript, isReset) }
	s.Gather(s.patience(), s.Now().Add(s.patience()), started)
	if started() {
		s.cite(slices.IndexFunc(s.Transcript, isReset))
		return pass("It reset the link in its own direction.")
	}
	if _, works := s.mirror(s.harmless()); works {
		return skip("Its direction was up already; restart the station to see its start-up.")
	}
	return fail("It neither reset its direction nor sent in it.")
}

// harmless is a request that any station answers, if only with a refusal.
func (s *session) harmless() asdu.ASDU {
	return s.newASDU(asdu.TestCommand, asdu.Activation, asdu.Object{Value: asdu.TestPattern})
}

func (s *session) expectSilence(raw []byte) outcome {
	f, answered := s.Exchange(raw)
	if !answered {
		return pass("It stayed silent.")
	}
	s.endEvidence()
	s.request(ft12.ResetLink, nil)
	s.drain()
	return fail("It answered with % X.", f.Raw)
}

func ignores(variable bool, spoil func([]byte) []byte) func(*session) outcome {
	return func(s *session) outcome {
		if variable {
			return s.ignoresData(spoil)
		}
		return s.expectSilence(spoil(s.Frame(ft12.RequestStatus, nil)))
	}
}

// ignoresData allows for the late answer of an application that was given the damaged frame.
func (s *session) ignoresData(spoil func([]byte) []byte) outcome {
	request := s.harmless()
	p := pending{request: request, from: s.position()}
	o := s.expectSilence(spoil(s.Frame(ft12.SendConfirm, s.encode(request))))
	if o.verdict == Fail {
		s.open = append(s.open, p)
	}
	return o
}

func ignoresOthers(s *session) outcome {
	if s.Config.Size == 0 {
		return skip("This link has no addresses.")
	}
	other := s.Config.Size.Broadcast() - 3 // unlikely on a party line
	for other == s.Address || slices.Contains(s.cfg.OtherLinks, other) {
		other--
	}
	return s.expectSilence(s.Config.Size.New(ft12.RequestStatus.Control(false).With(ft12.DIR, s.Config.Balanced && s.Config.DIR), other, nil).Raw)
}

func ignoresBroadcast(s *session) outcome {
	request := s.harmless()
	s.expect(request) // its application may answer all the same
	size := s.Config.Size
	return s.expectSilence(size.New(ft12.SendNoReply.Control(false), size.Broadcast(), s.encode(request)).Raw)
}

func recovers(s *session) outcome {
	s.Exchange([]byte{0x00, 0xFF, 0x68, 0x55, 0x10, 0xAA})
	_, ok := s.Exchange(s.Frame(ft12.RequestStatus, nil))
	if !ok {
		return fail("The first frame after the noise got no reply.")
	}
	return pass("The first frame after the noise was answered.")
}

func unimplemented(request ft12.Request) func(*session) outcome {
	return func(s *session) outcome {
		f, ok := s.Exchange(s.Frame(request, nil))
		if s.until = len(s.Transcript); request.Counted() {
			s.request(ft12.ResetLink, nil)
			s.drain()
		}
		if !ok {
			return fail("No reply.")
		}
		return judge(request.Answer(f) >= ft12.NotFunctioning, "The reply was %q.", request.Answer(f))
	}
}

func acknowledgesData(s *session) outcome {
	reply, ok := s.send(s.harmless())
	if !ok {
		return fail("No reply.")
	}
	return judge(reply == ft12.Ack, "The reply was %q.", reply)
}

func actsOnce(s *session) outcome {
	request := s.harmless()
	s.expect(request)
	s.Exchange(s.Frame(ft12.SendConfirm, s.encode(request)))
	reply, ok := s.request(ft12.SendConfirm, s.encode(request)) // the same frame count
	if !ok || reply != ft12.Ack {
		return fail("The repeat was not acknowledged.")
	}

	began := s.Now()
	if len(s.answersTo(func(asdu.ASDU) bool { return true })) == 0 {
		return skip("The test command is not answered, so its repeat shows nothing.")
	}
	// A second answer would take about as long as the first.
	mirrors := 0
	s.watch(s.open[0].from, s.Now().Sub(began)+time.Second, func(a asdu.ASDU) (bool, bool) {
		if s.belongsTo(request, a) {
			mirrors++
		}
		return false, mirrors > 1
	})
	return judge(mirrors == 1, "Answers to the request: %d.", mirrors)
}

func repeatsReply(s *session) outcome {
	s.send(s.interrogation(wholeStation))
	defer s.answersTo(endsProcedure)
	for limit := s.Now().Add(s.patience()); s.Now().Before(limit) && !s.Stopped(); {
		poll := ft12.RequestClass2
		if s.from = len(s.Transcript); s.ACD {
			poll = ft12.RequestClass1
		}
		first, _ := s.Exchange(s.Frame(poll, nil))
		second, _ := s.Request(poll, nil)
		if s.until = len(s.Transcript); bytes.Equal(first.ASDU, second.ASDU) && first.ASDU != nil {
			return pass("Both replies held the same ASDU.")
		} else if first.ASDU != nil {
			return fail("The repeat got another reply, so a lost frame loses data.")
		}
	}
	return skip("No data came that could be asked for twice.")
}

func announcesData(s *session) outcome {
	s.send(s.harmless())
	for limit := s.Now().Add(s.patience()); !s.ACD && s.Now().Before(limit) && !s.Stopped(); {
		s.Listen(s.Now().Add(s.Config.Timeout / 4))
		s.request(ft12.RequestStatus, nil)
	}
	if s.ACD {
		return pass("ACD was set while an answer waited.")
	}
	if reply, ok := s.request(ft12.RequestClass1, nil); ok && reply == ft12.UserData {
		return fail("Class 1 data waited, and ACD was clear.")
	}
	return skip("The station had no class 1 data.")
}

func clearsACD(s *session) outcome {
	hollow := 0
	for limit := s.Now().Add(s.patience()); hollow < 3 && s.Now().Before(limit) && !s.Stopped(); {
		reply, ok := s.request(ft12.RequestClass1, nil)
		if ok && !s.ACD {
			return pass("ACD was clear once the data had been fetched.")
		}
		if reply != ft12.UserData {
			hollow++
		}
	}
	if hollow < 3 {
		return skip("The station never ran out of class 1 data.")
	}
	return fail("ACD stays set though class 1 polls bring nothing.")
}

func repeatsRequest(s *session) outcome {
	s.drain()
	s.from, s.Deaf = len(s.Transcript), true
	defer func() { s.Deaf = false }()
	s.send(s.harmless())
	var copies [][]byte
	for seen, limit := s.from, s.Now().Add(2*s.patience()); len(copies) < 2 && s.Now().Before(limit) && !s.Stopped(); s.Listen(link.Earliest(limit, s.Now().Add(s.Config.Timeout/8))) {
		for ; seen < len(s.Transcript); seen++ {
			if p := s.Transcript[seen]; !p.Sent && p.Frame.IsPrimary() {
				copies = append(copies, p.Frame.Raw)
			}
		}
	}
	switch s.until = len(s.Transcript); len(copies) {
	case 0:
		return skip("The station sent nothing that could be left unacknowledged.")
	case 1:
		return fail("The frame was not repeated.")
	}
	return judge(bytes.Equal(copies[0], copies[1]), "The frames were % X and % X.", copies[0], copies[1])
}
