package check

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
	"probe101/engine/transfer"
)

// changingCases change the station, so each runs only when the user has unlocked it.
var changingCases = []testCase{
	{"C01", "A select is confirmed", "7.4.7", anyMode, withCommand(true, selects)},
	{"C02", "A selection can be cancelled", "7.4.7", anyMode, withCommand(true, cancels)},
	{"C03", "An execute without select is refused", "7.4.7", anyMode, withCommand(true, demandsSelect)},
	{"C04", "A command is confirmed, fed back and terminated", "7.4.7", anyMode, withCommand(false, executes)},
	{"C05", "A clock synchronization is confirmed", "7.4.6", anyMode, setsClock},
	{"C06", "A counter freeze is confirmed and terminated", "7.4.8", anyMode, freezes},
	{"C07", "A file arrives with right checksums", "7.4.11", anyMode, downloads},
}

func locked(what string) outcome { return skip("Not unlocked: this case %s.", what) }

func withCommand(needsSelect bool, run func(*session) outcome) func(*session) outcome {
	return func(s *session) outcome {
		switch p := s.cfg.Unlocked.Command; {
		case p == nil:
			return locked("sends a command")
		case needsSelect && !p.Select:
			return skip("The point is not listed as select before execute.")
		}
		return run(s)
	}
}

func (s *session) command(cause asdu.Cause, selecting bool) asdu.ASDU {
	u := s.cfg.Unlocked
	return s.newASDU(u.Command.Type, cause, asdu.Object{IOA: u.Command.IOA, Value: u.Value, Select: selecting})
}

func selects(s *session) outcome {
	return s.confirms(s.command(asdu.Activation, true), func(a asdu.ASDU) bool { return a.First().Select })
}

func cancels(s *session) outcome {
	return s.confirms(s.command(asdu.Deactivation, true), func(asdu.ASDU) bool { return true })
}

func demandsSelect(s *session) outcome {
	answers := s.procedure(s.command(asdu.Activation, false))
	if s.operated = len(answers) == 0 || !answers[0].Refused(); s.operated {
		return fail("It was not refused, so the point may have been operated.")
	}
	return pass("It was refused: %s.", answers[0].Refusal())
}

func executes(s *session) outcome {
	p := s.cfg.Unlocked.Command
	if s.operated {
		return skip("The point may have been operated already, and is not operated twice.")
	}
	if p.Select {
		if a, ok := s.mirror(s.command(asdu.Activation, true)); !ok || a.Refused() {
			return skip("The select was not confirmed, so no execute was sent.")
		}
	}
	from := len(s.Inbox)
	s.request(ft12.SendConfirm, s.encode(s.command(asdu.Activation, false)))
	answers := s.collect(from, 5*s.patience(), func(a asdu.ASDU) bool { return a.Type == p.Type && (a.Refused() || a.Cause == asdu.Termination) })
	fedBack := slices.ContainsFunc(s.Inbox[from:], func(octets []byte) bool {
		a, _ := s.cfg.Profile.Decode(octets)
		return a.IsEvent() && slices.ContainsFunc(a.Objects, func(o asdu.Object) bool { return o.IOA == p.Feedback })
	})
	if p.Type.IsSetPoint() && find(answers, p.Type, asdu.Confirmation) >= 0 {
		return pass("It was confirmed; a set point needs no termination.")
	}
	o := sequence(answers, p.Type, 0)
	if o.verdict == Pass && p.Feedback != 0 && !fedBack {
		return fail("Its feedback point %s did not report.", s.cfg.Points.Address(p.Feedback))
	}
	return o
}

func setsClock(s *session) outcome {
	zone := s.cfg.Unlocked.Clock
	if zone == nil {
		return locked("sets the clock")
	}
	return s.confirms(s.newASDU(asdu.ClockSync, asdu.Activation, asdu.Object{Time: element.NewTime(s.Now().In(zone))}), func(asdu.ASDU) bool { return true })
}

func freezes(s *session) outcome {
	const freezeAll = 0x45
	if !s.cfg.Unlocked.Freeze {
		return locked("freezes the counters")
	}
	return sequence(s.procedure(s.newASDU(asdu.CounterCommand, asdu.Activation, asdu.Object{Qualifier: freezeAll})), asdu.CounterCommand, 0)
}

func downloads(s *session) outcome {
	name := s.cfg.Unlocked.File
	if name == nil {
		return locked("downloads a file, which a relay may then delete")
	}
	r := transfer.Receiver{File: transfer.File{Entry: transfer.Entry{Name: *name}}, Store: s.cfg.Unlocked.Store}
	for next := []asdu.ASDU{name.ASDU(asdu.FileCall, asdu.Object{Qualifier: transfer.SelectFile})}; len(next) > 0; {
		request := next[0]
		if next = nil; r.Done || r.Err != nil {
			s.request(ft12.SendConfirm, s.encode(request))
			break
		}
		s.ask(request, func(a asdu.ASDU) bool {
			if a.Type.IsFile() {
				next = r.Handle(a)
			}
			return next != nil || r.Err != nil
		})
		if next == nil && r.Err == nil {
			next = r.Abort("it stalled")
		}
	}
	switch {
	case r.Done:
		return pass("%d octets came.", r.File.Length)
	case r.Err.Refused:
		return skip("The station refuses it: %s.", r.Err)
	}
	return fail("The transfer failed: %s.", r.Err)
}
