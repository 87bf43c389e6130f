package check

import (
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
	s.sendOnce(s.newASDU(asdu.CounterCommand, asdu.Activation, asdu.Object{Qualifier: freezeAll}))
	return sequence(s.answersTo(endsProcedure), asdu.CounterCommand, 0)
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
