package master

import (
	"errors"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
	"probe101/engine/transfer"
)

// maxEntries is the size limit of a directory.
const maxEntries = 65536

// List reads the directory, or the subdirectory that Of names (7.4.11.1.2).
type List struct{ Of transfer.Entry }

// ChangesStation implements Request.
func (List) ChangesStation() bool { return false }

func (l List) describe() Report {
	if l.Of.IOA != 0 {
		return Report{Type: asdu.Directory, IOA: l.Of.IOA, TitleMessage: message.New("Read subdirectory %d", l.Of.IOA)}
	}
	return Report{Type: asdu.Directory, TitleMessage: "Read the directory"}
}

func (l List) run(t *Task) (Outcome, message.Text) {
	request := t.newASDU(asdu.FileCall, asdu.Requested, asdu.Object{IOA: l.Of.IOA, NOF: l.Of.NOF})
	t.accepts = func(a asdu.ASDU) bool {
		if a.Type == asdu.Directory && a.Cause == asdu.Requested {
			return t.fromStation(a)
		}
		return t.fromStation(a) && a.First().IOA == l.Of.IOA && transfer.Refusal(a) != nil
	}
	if err := t.ask(request, Sent); err != nil {
		return t.outcome(err)
	}

	for len(t.report.Entries) < maxEntries {
		a, err := t.await(t.confirmBy())
		switch {
		case errors.Is(err, errTimeout) && len(t.report.Entries) > 0 && t.interrupted:
			return Unknown, "incomplete: the link was reset in the middle of the answer"
		case errors.Is(err, errTimeout) && len(t.report.Entries) > 0:
			return Unterminated, message.New("%s, none marked as the last", entriesText(len(t.report.Entries)))
		case err != nil:
			return t.outcome(err)
		case transfer.Refusal(a.ASDU) != nil:
			return Refused, transfer.Refusal(a.ASDU).Message()
		}

		t.stepOnce(Answered)
		entries := transfer.Entries(a.ASDU, l.Of)
		t.report.Entries = append(t.report.Entries, entries...)
		if len(entries) == 0 || entries[len(entries)-1].Status&transfer.LastEntry != 0 {
			return Done, entriesText(len(t.report.Entries))
		}
	}
	return Failed, message.New("the directory has more than %d entries", maxEntries)
}

// CancelTransfers cancels every operation on files.
func (m *Master) CancelTransfers(now time.Time) {
	for _, t := range slices.Clone(m.tasks) {
		if t.report.Type.IsFile() {
			t.Cancel(now)
		}
	}
}

func describeFile(verb message.Text, n transfer.Name) Report {
	return Report{Type: asdu.FileCall, IOA: n.IOA, TitleMessage: message.New("%s file %d, name %d", verb, n.IOA, n.NOF)}
}

func (t *Task) acceptFile(name transfer.Name) {
	t.accepts = func(a asdu.ASDU) bool {
		return a.Type.IsFile() && a.Type != asdu.Directory && t.fromStation(a) && a.First().IOA == name.IOA
	}
}

// Download fetches a file. Store gets it, verified, before the final acknowledgement.
type Download struct {
	File  transfer.Entry
	Store func(transfer.File) error
}

// ChangesStation implements Request.
func (Download) ChangesStation() bool { return false }

func (d Download) describe() Report {
	r := describeFile("Download", d.File.Name)
	if d.File.Kind == transfer.FaultRecord {
		r.TitleMessage = message.New("Upload the record of fault %d", d.File.NOF)
	}
	return r
}

func (d Download) run(t *Task) (Outcome, message.Text) {
	d.File.CA = t.report.Station.CA
	r := transfer.Receiver{File: transfer.File{Entry: d.File}, Store: d.Store}
	t.acceptFile(d.File.Name)
	if err := t.ask(d.File.ASDU(asdu.FileCall, asdu.Object{Qualifier: transfer.SelectFile}), Sent); err != nil {
		return t.transferEnd(nil, err)
	}

	deadline := t.within(t.m.cfg.Timeouts.FileReady)
	for !r.Done && r.Err == nil {
		untilPrompt := min(deadline.Time().Sub(t.m.now), t.m.cfg.Timeouts.Confirm/2)
		a, err := t.await(t.within(untilPrompt))
		var replies []asdu.ASDU
		switch {
		case err == nil && (t.report.Has(Confirmed) || a.Type == asdu.FileReady || transfer.Refusal(a.ASDU) != nil):
			t.stepOnce(Confirmed)
			replies = r.Handle(a.ASDU)
			deadline = t.terminateBy()
			t.patient = false
			t.progress(r.Progress(), r.File.Length)
		case err == nil: // the tail of an earlier transfer
		case errors.Is(err, errTimeout) && !deadline.Passed(t.m.now):
			replies = r.Prompt()
			t.patient = !t.report.Has(Confirmed)
		default:
			return t.transferEnd(r.AbortWith(""), err)
		}

		if r.Done || r.Err != nil {
			t.cancelled = false // the last word is said in any case
		}
		for _, reply := range replies {
			if err := t.send(reply, ""); err != nil && !r.Done {
				return t.transferEnd(r.AbortWith(""), err)
			}
		}
	}

	if r.Err != nil {
		return t.transferEnd(nil, r.Err)
	}
	t.step(Terminated)
	return Done, message.New("%d octets; sections: %d", r.File.Length, len(r.File.Sections))
}

func (t *Task) progress(moved, size int) {
	t.report.Moved = moved
	t.report.Size = size
	t.publish()
}

// transferEnd sends the farewell, which leaves the station ready for the next transfer.
func (t *Task) transferEnd(farewell []asdu.ASDU, err error) (Outcome, message.Text) {
	t.cancelled = false
	for _, a := range farewell {
		_ = t.send(a, CancelSent) // without a link, the station ends the transfer by itself
	}
	failure, _ := errors.AsType[*transfer.Failure](err)
	switch {
	case errors.Is(err, errCancelled):
		return Cancelled, ""
	case !t.report.Has(Sent):
		return NotSent, message.OfError(err)
	case failure != nil && failure.Refused:
		return Refused, failure.Message()
	case errors.Is(err, errTimeout) && !t.report.Has(Confirmed):
		return Unknown, "the station did not answer: it may not support file transfer"
	case errors.Is(err, errTimeout):
		return Failed, message.New("the transfer stalled: nothing came for %s", t.m.cfg.Timeouts.Terminate.Round(time.Second))
	}
	return Failed, message.OfError(err)
}

// Upload sends a file to the station.
type Upload struct{ File transfer.File }

// ChangesStation implements Request.
func (Upload) ChangesStation() bool { return true }

func (u Upload) describe() Report { return describeFile("Upload", u.File.Name) }

func (u Upload) run(t *Task) (Outcome, message.Text) {
	u.File.CA = t.report.Station.CA
	size := u.File.Size()
	if size == 0 || size > transfer.MaxFile {
		return NotSent, message.New("a file must have 1 to %d octets", transfer.MaxFile)
	}

	s := transfer.NewSender(u.File, t.m.cfg.Profile, t.m.cfg.maxASDU())
	t.acceptFile(u.File.Name)
	if err := t.ask(s.Next(), Sent); err != nil {
		return t.transferEnd(nil, err)
	}

	t.class = protocol.Class2 // events and commands go between the segments
	for !s.Done && s.Err == nil {
		err := t.advanceUpload(s, size)
		if err != nil && s.Complete() && !wasNotSent(err) {
			return Unknown, message.New("the whole file was sent but not acknowledged (%s). The station may have stored it", err)
		}
		if err != nil {
			s.AbortWith("")
			return t.transferEnd([]asdu.ASDU{s.Next()}, err)
		}
	}

	switch {
	case s.Err != nil && s.Pending():
		return t.transferEnd([]asdu.ASDU{s.Next()}, s.Err)
	case s.Err != nil:
		return t.transferEnd(nil, s.Err)
	}
	t.progress(size, size)
	t.step(Terminated)
	return Done, message.New("%d octets", size)
}

// advanceUpload sends the next ASDU of a file, unless an answer waits or is due.
func (t *Task) advanceUpload(s *transfer.Sender, size int) error {
	if s.Pending() && len(t.inbox) == 0 {
		err := t.send(s.Next(), "")
		t.progress(s.Progress(), size)
		return err
	}

	a, err := t.await(t.terminateBy())
	if err != nil {
		return err
	}
	t.stepOnce(Confirmed)
	s.Handle(a.ASDU)
	return nil
}

// Delete removes a file from the station.
type Delete struct{ File transfer.Name }

// ChangesStation implements Request.
func (Delete) ChangesStation() bool { return true }

func (d Delete) describe() Report { return describeFile("Delete", d.File) }

func (d Delete) run(t *Task) (Outcome, message.Text) {
	d.File.CA = t.report.Station.CA
	t.acceptFile(d.File)
	aboutFile := t.accepts
	t.accepts = func(a asdu.ASDU) bool { return aboutFile(a) && transfer.AnswersDeletion(a) }
	if err := t.ask(d.File.ASDU(asdu.FileCall, asdu.Object{Qualifier: transfer.DeleteFile}), Sent); err != nil {
		return t.outcome(err)
	}

	a, err := t.await(t.confirmBy())
	if err != nil {
		return t.outcome(err)
	}
	if a.Type == asdu.FileReady && a.First().Qualifier&transfer.NotReady != 0 {
		return Refused, "the station does not have the file, or will not delete it"
	}
	if failure := transfer.Refusal(a.ASDU); failure != nil {
		return Refused, failure.Message()
	}
	t.step(Confirmed)
	return Done, ""
}

func entriesText(n int) message.Text { return message.Plural(n, "%d entry", "%d entries") }
