package stationcheck104

import (
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/stationcheck"
)

// closingTime is how soon a fault must end the connection.
const closingTime = 3 * time.Second

func connects(s *session) stationcheck.Outcome {
	began := s.Now()
	if !s.Connect() {
		s.GiveUp()
		return stationcheck.Failed("No connection: check the address and the port, and that the station lets this computer in.")
	}
	return stationcheck.Passed("It opened after %s.", rounded(s.Now().Sub(began)))
}

func whileStopped(run func(*session) stationcheck.Outcome) func(*session) stationcheck.Outcome {
	return func(s *session) stationcheck.Outcome {
		isUsable := s.Connected() && !s.started && s.next == 0 && s.expected == 0
		if !isUsable && !s.reconnect() {
			return stationcheck.Skipped("No new connection opened.")
		}
		return run(s)
	}
}

func whileStarted(run func(*session) stationcheck.Outcome) func(*session) stationcheck.Outcome {
	return func(s *session) stationcheck.Outcome {
		if !s.start() {
			return stationcheck.Skipped("Data transfer could not be started.")
		}
		s.Drain()
		s.BeginEvidence()
		return run(s)
	}
}

func confirms(act apci.Function) func(*session) stationcheck.Outcome {
	return func(s *session) stationcheck.Outcome {
		took, confirmed := s.ask(act)
		switch {
		case confirmed:
			return stationcheck.Passed("%s came after %s.", act.Confirmation(), rounded(took))
		case !s.Connected():
			return stationcheck.Failed("The station closed the connection.")
		}
		return stationcheck.Failed("No %s came within t1, %s.", act.Confirmation(), s.T1)
	}
}

func isSilent(s *session) stationcheck.Outcome {
	s.await(quiet, isData)
	if len(s.inbox) > 0 {
		return stationcheck.Failed("An I frame came before any STARTDT.")
	}
	return stationcheck.Passed("None came in %s.", quiet)
}

func testsAfterSilence(s *session) stationcheck.Outcome {
	s.ask(apci.TestAct) // from which the station's t3 runs
	took, tested := s.await(patienceFor(s.T3), is(apci.TestAct))
	switch {
	case tested:
		return stationcheck.Passed("Its t3 is about %s.", rounded(took)).Measuring()
	case !s.Connected():
		return stationcheck.Failed("The station closed the connection after %s, without a test.", rounded(took))
	}
	return stationcheck.Skipped("No test frame came in %s, so its t3 is longer, or off.", rounded(took))
}

func refusesData(s *session) stationcheck.Outcome {
	s.sendData(s.Encode(s.Harmless()))
	_, answered := s.await(closingTime, isData)
	switch {
	case answered:
		return stationcheck.Failed("The station answered it.")
	case s.Connected():
		return stationcheck.Failed("The connection stayed open, as edition 1 allows.")
	}
	return stationcheck.Passed("It was closed.")
}

func refusesAcknowledgement(s *session) stationcheck.Outcome {
	s.send(apci.Acknowledgement(0))
	if !s.awaitClosing(closingTime) {
		return stationcheck.Skipped("The connection stayed open. Stacks differ on this, so it is not judged.")
	}
	return stationcheck.Passed("It was closed.")
}

func starts(s *session) stationcheck.Outcome {
	const barred = "Data transfer is not to be started."
	if s.noStart {
		s.Bar(barred)
		return stationcheck.Skipped(barred)
	}
	if !s.reconnect() || !s.start() {
		s.Bar("Data transfer could not be started.")
		return stationcheck.Failed("No STARTDT con came.")
	}
	return stationcheck.Passed("STARTDT con came.")
}

func stops(s *session) stationcheck.Outcome {
	s.holding = true
	defer s.reconnect()
	s.sendData(s.Encode(s.Harmless()))
	s.await(quiet, isData)
	waiting := s.unacknowledged()

	s.send(apci.StopAct.Frame())
	_, confirmed := s.await(quiet/2, is(apci.StopCon))
	if confirmed && waiting > 0 {
		return stationcheck.Failed("STOPDT con came while %d of its frames were unacknowledged.", waiting)
	}
	if !confirmed {
		s.holding = false
		s.acknowledge()
		_, confirmed = s.await(s.T1, is(apci.StopCon))
	}
	if !confirmed {
		return stationcheck.Failed("No STOPDT con came.")
	}

	s.started = false
	if _, goesOn := s.await(quiet, isData); goesOn {
		return stationcheck.Failed("An I frame came after STOPDT con.")
	}
	return stationcheck.Passed("STOPDT con came, and nothing after it.")
}

func closesOnWrongSend(s *session) stationcheck.Outcome {
	const skipped = 5
	s.send(apci.Data(s.next.Plus(skipped), s.told, s.Encode(s.Harmless())))
	return s.judgeClosing()
}

func closesOnWrongReceive(s *session) stationcheck.Outcome {
	const ahead = 10_000
	s.send(apci.Acknowledgement(s.expected.Plus(ahead)))
	return s.judgeClosing()
}

func (s *session) judgeClosing() stationcheck.Outcome {
	closed := s.awaitClosing(closingTime)
	s.EndEvidence()
	s.startAnew()
	if !closed {
		return stationcheck.Failed("The connection stayed open for %s.", closingTime)
	}
	return stationcheck.Passed("It was closed.")
}

// startAnew takes what the station sends again, so that the next case does not.
func (s *session) startAnew() {
	if s.reconnect() && s.start() {
		s.Drain()
	}
}
