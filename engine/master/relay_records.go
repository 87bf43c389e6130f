package master

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/internal/iec103/disturbance"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
	"probe101/engine/transfer"
)

// selectionTime is how long a relay may take over a selection, since some convert the record first.
const selectionTime = 30 * time.Second

func (l List) runAtRelay(t *Task) (Outcome, message.Text) {
	if l.Of != (transfer.Entry{}) {
		return NotSent, "a relay has one list of records, and no subdirectories"
	}

	list, err := t.askForList()
	if err != nil {
		return t.outcome(err)
	}
	t.step(Answered)
	t.report.Entries = transfer.Entries(list.ASDU, transfer.Entry{})
	return Done, message.Plural(len(t.report.Entries), "%d record", "%d records")
}

// askForList interrogates a relay that does not answer the order for its list, which then comes with the interrogation.
func (t *Task) askForList() (answer, error) {
	t.accepts = func(a asdu.ASDU) bool { return a.Type == asdu.RecordList && t.fromStation(a) }
	order := disturbance.NewReceiver(t.report.Station.CA, t.relayFunction(), 0).Order(asdu103.RequestList)
	if err := t.sendToRelay(order, Sent, false); err != nil {
		return answer{}, err
	}

	list, err := t.await(t.within(t.m.cfg.Timeouts.Confirm / 2))
	if !errors.Is(err, errTimeout) {
		return list, err
	}
	if !t.m.occupied(t.report.Station, Interrogation{}) { // a second would drop the one that runs
		err = t.send(t.scanRequest(t.nextReference()), "")
	}
	if err != nil && !errors.Is(err, errTimeout) {
		return answer{}, err
	}
	return t.await(t.confirmBy())
}

// relayFunction is the FUN under which a relay keeps its records. Until the relay has named it, the commonest is tried.
func (t *Task) relayFunction() uint8 {
	return cmp.Or(t.m.relayAt(t.report.Station).function, asdu103.OvercurrentFunction)
}

// Release is a Download from a relay, which is then told that it may delete the record.
type Release struct{ Download Download }

// ChangesStation implements Request.
func (Release) ChangesStation() bool { return true }

func (r Release) describe() Report {
	report := r.Download.describe()
	report.TitleMessage = message.New("Upload the record of fault %d, and let the relay delete it", r.Download.File.NOF)
	return report
}

func (Release) run(t *Task) (Outcome, message.Text) { return noSuchRequest(t) }

func (r Release) runAtRelay(t *Task) (Outcome, message.Text) {
	u := upload{Download: r.Download, t: t, releases: true}
	return u.fetch()
}

func (d Download) runAtRelay(t *Task) (Outcome, message.Text) {
	u := upload{Download: d, t: t}
	return u.fetch()
}

// upload is a record on its way from a relay (103, 7.4.7).
type upload struct {
	Download
	t        *Task
	releases bool
	list     []asdu103.Listed
	receiver *disturbance.Receiver
}

func (u *upload) fetch() (Outcome, message.Text) {
	t := u.t
	if outcome, why := u.findInList(); outcome != Running {
		return outcome, why
	}

	u.receiver = disturbance.NewReceiver(t.report.Station.CA, t.relayFunction(), u.File.NOF)
	t.forgetAnswers()
	t.accepts = func(a asdu.ASDU) bool { return u.receiver.Concerns(asdu103.Of(&a)) }
	if u.isBeingSent() {
		u.abort()
	}
	if err := t.sendToRelay(u.receiver.Order(asdu103.SelectFault), "", false); err != nil {
		return u.brokenOff(err)
	}
	if err := u.receive(); err != nil {
		return u.brokenOff(err)
	}
	return u.finish()
}

// findInList reads the list, which alone has the record's date. A relay that gives none is still asked for the record.
func (u *upload) findInList() (Outcome, message.Text) {
	list, err := u.t.askForList()
	switch {
	case errors.Is(err, errTimeout):
		return Running, ""
	case err != nil:
		return u.t.transferEnd(nil, err)
	}

	u.list = asdu103.Of(&list.ASDU).Records
	i := u.position()
	switch {
	case i < 0 && len(u.list) < asdu103.MostRecords: // a full list may leave older records out
		return Refused, message.New("the relay has no record of fault %d. It lists: %s", u.File.NOF, faultNumbers(u.list))
	case i >= 0 && !u.File.Time.IsZero() && u.File.Time != u.list[i].Time:
		return Refused, message.New("the relay's record of fault %d is now another, of %s: read the list again", u.File.NOF, u.list[i].Time)
	}
	return Running, ""
}

func (u *upload) position() int {
	return slices.IndexFunc(u.list, func(l asdu103.Listed) bool { return l.Fault == u.File.NOF })
}

// isBeingSent may be left over from a master that broke off, or be a bit that the relay always sets.
func (u *upload) isBeingSent() bool {
	i := u.position()
	return i >= 0 && u.list[i].Status&asdu103.BeingSent != 0
}

func faultNumbers(list []asdu103.Listed) message.Text {
	var numbers []string
	for _, l := range list {
		numbers = append(numbers, strconv.Itoa(int(l.Fault)))
	}
	return cmp.Or(message.Literal(strings.Join(numbers, ", ")), "none")
}

var errStuck = message.Errorf("the relay keeps offering a part that it does not send whole")

// receive runs until the relay has ended the record.
func (u *upload) receive() error {
	t := u.t
	t.patient = true
	t.class = protocol.Class2 // commands go between the orders
	limit := t.within(max(selectionTime, t.m.cfg.Timeouts.Terminate))
	for u.receiver.End == 0 {
		a, err := t.await(limit)
		if err != nil {
			return err
		}

		reply := u.receiver.Handle(asdu103.Of(&a.ASDU))
		if u.receiver.Record == nil {
			continue
		}
		t.patient = false
		t.stepOnce(Confirmed)
		t.progress(u.receiver.Record.Progress())
		if u.receiver.IsStuck() {
			return errStuck
		}
		if reply != nil {
			err = t.sendToRelay(reply, "", true)
		}
		if err != nil {
			return err
		}
		limit = t.terminateBy()
	}
	return nil
}

// abort leaves the relay ready for the next upload, and the record in it.
func (u *upload) abort() {
	t := u.t
	wasCancelled := t.cancelled
	t.cancelled = false
	t.engaged = false
	t.patient = false
	defer func() { t.cancelled = t.cancelled || wasCancelled }()
	if t.sendToRelay(u.receiver.Order(asdu103.AbortRecord), "", true) != nil {
		return
	}

	limit := t.within(t.m.cfg.Timeouts.Confirm / 2)
	for {
		a, err := t.await(limit)
		if err != nil || endsRecord(asdu103.Of(&a.ASDU)) {
			break
		}
	}
	_ = u.leaveInRelay() // without a link, the relay ends the upload by itself
}

func endsRecord(u *asdu103.ASDU) bool {
	return u.Type == asdu103.TransmissionEnd && u.Upload.Order >= asdu103.RecordSent && u.Upload.Order <= asdu103.RecordAborted
}

func (u *upload) leaveInRelay() error {
	u.t.cancelled = false // the last word is said in any case
	return u.t.sendToRelay(u.receiver.Acknowledgement(asdu103.RecordNotTaken), "", true)
}

func (u *upload) brokenOff(err error) (Outcome, message.Text) {
	if wasNotSent(err) && u.receiver.Record == nil && !errors.Is(err, errCancelled) {
		return NotSent, message.OfError(err)
	}

	u.t.step(CancelSent)
	u.abort()
	if errors.Is(err, errTimeout) && u.receiver.Record == nil {
		return Unknown, message.New("the relay did not answer the selection within %s", selectionTime)
	}
	return u.t.transferEnd(nil, err)
}

// finish checks and stores the record before the relay is told anything.
func (u *upload) finish() (Outcome, message.Text) {
	outcome, detail := u.store()
	if outcome == Done && u.releases {
		return u.release(detail)
	}

	_ = u.leaveInRelay() // without that word it stays there too
	if outcome == Done {
		u.t.step(Terminated)
		detail = sentences(detail, "It stays in the relay")
	}
	return outcome, detail
}

func (u *upload) store() (Outcome, message.Text) {
	record := u.receiver.Record
	switch {
	case record == nil:
		return Refused, message.New("the relay will not send the record of fault %d", u.File.NOF)
	case u.receiver.End != asdu103.RecordSent:
		return Failed, "the relay aborted the upload. Nothing was stored: try again"
	case record.Gap() != "":
		return Failed, message.New("%s. Nothing was stored, and the record stays in the relay: try again", record.Gap())
	}

	f := transfer.RecordFile(record.Sections(record.Find(u.list)))
	if err := u.Store(f); err != nil {
		return Failed, message.New("it could not be stored, and stays in the relay: %s", err)
	}

	detail := message.New("channels: %d; samples of each: %d", len(record.Channels), record.Parameters.Upload.Length)
	if record.LacksTags {
		detail = sentences(detail, "The relay did not send all of its tags")
	}
	for _, c := range record.Channels {
		if c.Parameters.Upload.Factor == 0 {
			detail = sentences(detail, message.New("There is no scaling for %s, so COMTRADE leaves it out", c.Parameters.Upload.Channel))
		}
	}
	if record.Find(u.list) == nil {
		detail = sentences(detail, "The relay's list does not tell its date, so that is a guess")
	}
	return Done, detail
}

// release tells the relay that it may delete the record, which is stored by now.
func (u *upload) release(stored message.Text) (Outcome, message.Text) {
	err := error(notSent{message.Errorf("its tags are not whole")})
	if !u.receiver.Record.LacksTags {
		err = u.t.sendToRelay(u.receiver.Acknowledgement(asdu103.RecordTaken), "", false)
	}

	switch {
	case wasNotSent(err) || errors.Is(err, errRejected):
		_ = u.leaveInRelay() // without that word it stays there too
		return Failed, message.New("the record is stored, but was not released: %s", err)
	case err != nil:
		return Unknown, message.New("the record is stored. The relay may or may not have been told to delete it: %s", err)
	}
	u.t.step(Terminated)
	return Done, sentences(stored, "It is released, so the relay may delete it")
}
