package audit

import (
	"slices"
	"time"

	"probe101/engine/asdu"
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
	if !a.cfg.IEC104 || !d.request.Type.IsCommand() || d.report.Has(master.FeedbackSeen) {
		return
	}
	a.ended = a.ended[max(0, len(a.ended)+1-mostEnded):]
	a.ended = append(a.ended, endedCommand{dialogue: d, at: a.message.Time})
}

func (a *Auditor) followLateFeedback(u *asdu.ASDU) {
	if len(a.ended) == 0 || !u.IsEvent() {
		return
	}
	a.ended = slices.DeleteFunc(a.ended, func(c endedCommand) bool { return a.log.Since(c.at) > feedbackSpan })
	i := slices.IndexFunc(a.ended, func(c endedCommand) bool { return a.showsResult(u, c.request) })
	if i < 0 {
		return
	}

	d := a.ended[i].dialogue
	a.ended = slices.Delete(a.ended, i, i+1)
	a.raiseAbout(d.request, d.request.First().IOA, lateFeedback, "was terminated before its new state was sent.")
	if a.feedsBack(u, d.request) {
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
