package stationcheck

import (
	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/transfer"
)

// changingCases change the station, so each runs only when the user has unlocked it.
var changingCases = []Case{
	{"C01", "A select is confirmed", "7.4.7", withCommand(true, selects)},
	{"C02", "A selection can be cancelled", "7.4.7", withCommand(true, cancels)},
	{"C03", "An execute without select is refused", "7.4.7", withCommand(true, demandsSelect)},
	{"C04", "A command is confirmed, fed back and terminated", "7.4.7", withCommand(false, executes)},
	{"C05", "A clock synchronization is confirmed", "7.4.6", setsClock},
	{"C06", "A counter freeze is confirmed and terminated", "7.4.8", freezes},
	{"C07", "A file arrives with right checksums", "7.4.11", downloads},
}

func setsClock(s *Session) Outcome {
	zone := s.cfg.Unlocked.Clock
	if zone == nil {
		return Skipped("Not unlocked: this case sets the clock.")
	}
	now := element.NewTime(s.link.Now().In(zone))
	return s.confirms(s.newASDU(asdu.ClockSync, asdu.Activation, asdu.Object{Time: now}), Any)
}

func freezes(s *Session) Outcome {
	const freezeAll = 0x45
	if !s.cfg.Unlocked.Freeze {
		return Skipped("Not unlocked: this case freezes the counters.")
	}
	s.sendOnce(s.newASDU(asdu.CounterCommand, asdu.Activation, asdu.Object{Qualifier: freezeAll}))
	return sequence(s.AnswersTo(EndsProcedure), asdu.CounterCommand, 0)
}

func downloads(s *Session) Outcome {
	name := s.cfg.Unlocked.File
	if name == nil {
		return Skipped("Not unlocked: this case downloads a file, which a relay may then delete.")
	}
	r := transfer.Receiver{File: transfer.File{Entry: transfer.Entry{Name: *name}}, Store: s.cfg.Unlocked.Store}
	next := []asdu.ASDU{name.ASDU(asdu.FileCall, asdu.Object{Qualifier: transfer.SelectFile})}
	for len(next) > 0 && !r.Done && r.Err == nil {
		next = s.askForFile(&r, next[0])
	}
	if len(next) > 0 { // the last word gets no answer
		s.link.SendASDU(s.Encode(next[0]))
	}

	switch {
	case r.Done:
		return Passed("%d octets came.", r.File.Length)
	case r.Err.Refused:
		return Skipped("The station refuses it: %s.", r.Err)
	}
	return Failed("The transfer failed: %s.", r.Err)
}

// askForFile sends one request of a download, and returns what the receiver says next.
func (s *Session) askForFile(r *transfer.Receiver, request asdu.ASDU) (next []asdu.ASDU) {
	s.ask(request, func(a asdu.ASDU) bool {
		if a.Type.IsFile() {
			next = r.Handle(a)
		}
		return next != nil || r.Err != nil
	})
	if next == nil && r.Err == nil {
		return r.AbortWith("it stalled")
	}
	return next
}
