package asdurules

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/echo"
	"probe101/engine/master"
)

const (
	// feedbackSpan is how long after a termination a change still counts as its command's.
	feedbackSpan = 2 * time.Second
	mostEnded    = 16
)

// endedCommand was terminated before its new state was seen.
type endedCommand struct {
	*dialogue
	at time.Time
}

func (a *Auditor) awaitFeedback(d *dialogue) {
	if !a.cfg.Protocol.AnswersOvertakeEvents || !d.isExecute() || d.Has(master.FeedbackSeen) {
		return
	}
	a.ended = a.ended[max(0, len(a.ended)+1-mostEnded):]
	a.ended = append(a.ended, endedCommand{dialogue: d, at: a.message.Time})
}

func (a *Auditor) followLateFeedback(u *asdu.ASDU) {
	if len(a.ended) == 0 || !u.IsEvent() || u.Test {
		return
	}
	a.ended = slices.DeleteFunc(a.ended, func(c endedCommand) bool { return a.log.Since(c.at) > feedbackSpan })
	i := slices.IndexFunc(a.ended, func(c endedCommand) bool { return a.isOnThisLink(c.dialogue) && a.showsResult(u, &c.Request) })
	if i < 0 {
		return
	}

	d := a.ended[i].dialogue
	a.ended = slices.Delete(a.ended, i, i+1)
	if d.Has(master.Terminated) {
		a.raiseAbout(&d.Request, d.IOA, lateFeedback, "Object %s was terminated before its new state was sent.")
	}
	if a.feedsBack(u, &d.Request) {
		a.step(d, master.FeedbackSeen)
	}
}

// showsResult also takes a change at the command's own address, where no list names its feedback.
func (a *Auditor) showsResult(event, request *asdu.ASDU) bool {
	if event.CA != request.CA {
		return false
	}
	command := request.First()
	isUnlisted := a.cfg.Points.Describe(request.CA, command.IOA, request.Type).Feedback == 0
	return a.feedsBack(event, request) || isUnlisted && event.First().IOA == command.IOA
}

func (a *Auditor) followFeedback(d *dialogue, event *asdu.ASDU) {
	a.noteMove(d, event)
	if a.feedsBack(event, &d.Request) {
		a.step(d, master.FeedbackSeen)
	}
}

// feedsBack reports an event that shows the result of a command.
func (a *Auditor) feedsBack(event, request *asdu.ASDU) bool {
	command := a.cfg.Points.Describe(request.CA, request.First().IOA, request.Type)
	return slices.ContainsFunc(event.Objects, func(o asdu.Object) bool {
		isFeedback := o.IOA == command.Feedback || (command.Feedback == 0 && event.Cause == asdu.ReturnRemote)
		return isFeedback && a.cfg.Points.Describe(event.CA, o.IOA, event.Type).Shows(o, command, request.First().Value)
	})
}

// feedbackState returns the last value of a command's listed feedback, if it has had one.
func (a *Auditor) feedbackState(request *asdu.ASDU) *float64 {
	feedback := a.cfg.Points.Describe(request.CA, request.First().IOA, request.Type).Feedback
	known := a.station(request.CA).points[feedback]
	if feedback == 0 || known == nil {
		return nil
	}
	return new(known.value)
}

// noteMove looks for a sign that a command has acted, which a refusal would then contradict.
func (a *Auditor) noteMove(d *dialogue, event *asdu.ASDU) {
	command := a.cfg.Points.Describe(d.Request.CA, d.IOA, d.Type)
	if command.Feedback == 0 {
		d.moved = d.moved || (event.Cause == asdu.ReturnRemote && d.Has(master.Confirmed))
		return
	}

	for _, o := range event.Objects {
		if o.IOA == command.Feedback && echo.Moved(*event, o, d.stateBefore) {
			d.moved = true
		}
	}
}
