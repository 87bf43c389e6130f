package runner

import (
	"context"
	"fmt"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/transfer"
	"probe101/project/internal/image"
	"probe101/project/internal/sequence"
	"probe101/project/internal/session"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic"
	"probe101/project/sheet"
)

// mostFrames is how many a result links to.
const mostFrames = 8

func (r *Runner) send(ctx context.Context, line *sequence.Line) outcome {
	if sequence.IsInterlocked(line.Step) {
		return r.interlocked(ctx, line)
	}

	report, _, o := r.request(ctx, line)
	switch {
	case o.stops != "":
	case line.Refused && report.Outcome.Succeeded():
		o.evidence = "The station did not refuse it. " + o.evidence
	case line.Refused && report.Outcome == master.Refused:
		o.answer = yes
		o.evidence += r.otherReasons(line)
	case !line.Refused && report.Outcome.Succeeded():
		o.answer = yes
	}
	return o
}

// request sends a step's request, and returns a failure with the evidence, for the caller to judge.
func (r *Runner) request(ctx context.Context, line *sequence.Line) (master.Report, []traffic.Exchange, outcome) {
	before := session.LastExchangeID(r.live.Session)
	report := r.live.Start(r.live.StationOf(line.Station), r.withStore(line)).Wait(ctx)

	isOther := func(x traffic.Exchange) bool {
		return x.Type != report.Type || x.IOA != report.IOA || !x.Has(master.Sent)
	}
	exchanges := slices.DeleteFunc(session.ExchangesAfter(r.live.Session, before), isOther)
	o := failed(report.Result(), r.framesOf(report, exchanges)...)

	switch report.Outcome {
	case master.Unknown:
		o.stops = Unknown
	case master.NotSent, master.Cancelled:
		o.stops = NoLink
		if h := r.guard.halted(); h != nil {
			o.stops = h.ending
		}
	}
	return report, exchanges, o
}

// framesOf returns those of an operation's exchanges. A transfer has none, and gets its first frame.
func (r *Runner) framesOf(report master.Report, exchanges []traffic.Exchange) []int {
	var frames []int
	for _, x := range exchanges {
		frames = append(frames, x.Frames...)
	}

	if frames == nil && report.Has(master.Sent) {
		frames = []int{r.live.FrameAt(report.Started)}
	}
	return shown(frames[:min(len(frames), mostFrames)])
}

// withStore has a download go into the project, and into the file that the step names.
func (r *Runner) withStore(line *sequence.Line) master.Request {
	download, isDownload := line.Resolved.(master.Download)
	switch {
	case !isDownload:
		return line.Resolved
	case line.Request.Output == "":
		return r.live.Download(download.File, nil)
	}
	return r.live.Download(download.File, func(f transfer.File) error { return sheet.WriteBytes(line.Request.Output, f.Data()) })
}

// otherReasons names what the step itself gives a station to refuse, so that nobody takes that for an interlock.
func (r *Runner) otherReasons(line *sequence.Line) string {
	c, isCommand := line.Resolved.(master.Command)
	if !isCommand {
		return ""
	}

	_, listed := r.live.Points().Find(c.Point.Key())
	switch {
	case !listed && len(r.live.Points().All()) > 0:
		return ". The address is not in the point list, so this shows no interlock"
	case c.Point.Select && c.Mode == master.Direct:
		return ". The point list demands a select and none was sent, so this shows no interlock"
	}
	return ""
}

// interlocked passes on a negative confirmation of a sound command, whose feedback then stays as it is.
func (r *Runner) interlocked(ctx context.Context, line *sequence.Line) outcome {
	c := line.Resolved.(master.Command) // the check of the sequence has seen to that
	before, hasFeedback := r.live.Feedback(c.Point)
	r.watch.lookFor(func(reading *traffic.Reading) bool {
		return reading.Counts() && reading.CA == c.Point.CA && reading.Object.IOA == c.Point.Feedback && hasLeft(before, reading)
	})
	defer r.watch.lookFor(nil)

	report, exchanges, o := r.request(ctx, line)
	isNegativeConfirmation := func(x traffic.Exchange) bool { return x.Refusal == asdu.Confirmation && !x.Has(master.Confirmed) }
	switch {
	case o.stops != "":
		return o
	case report.Outcome != master.Refused:
		o.evidence = "The station did not refuse it. " + o.evidence
		return o
	case !slices.ContainsFunc(exchanges, isNegativeConfirmation):
		o.evidence += ". An interlock would have answered with a negative confirmation, cause 7"
		return o
	case c.Point.Feedback == 0:
		o.answer = yes
		o.evidence += ". The point list names no feedback, so only the refusal was seen"
		return o
	}

	if !hasFeedback {
		before.Point = point.Point{IOA: c.Point.Feedback}
	}
	return r.feedbackStays(o, c, before, line)
}

// hasLeft takes an event for a move where the state before it is not known.
func hasLeft(before image.Row, reading *traffic.Reading) bool {
	switch {
	case reading.Type.IsMeasured():
		return reading.Cause == asdu.ReturnRemote
	case before.Seen:
		return reading.Object.Value != before.Object.Value || reading.Object.Transient
	}
	return reading.IsEvent
}

func (r *Runner) feedbackStays(o outcome, c master.Command, before image.Row, line *sequence.Line) outcome {
	var moves []traffic.Reading
	isFresh := func(m traffic.Reading) bool { return m.Standing != traffic.Buffered }
	r.await(line.Span, func() bool {
		moves = append(moves, r.watch.take()...)
		return slices.ContainsFunc(moves, isFresh)
	})
	if h := r.guard.halted(); h != nil {
		return h.outcome()
	}

	name := before.Point.Title()
	now, _ := r.live.Feedback(c.Point)
	commanded, isFixed := now.Point.StateAfter(c.Point, c.Value)
	i := slices.IndexFunc(moves, isFresh)

	o.answer = unproven
	switch {
	case i >= 0:
		o.answer = no
		o.stops = Unknown
		o.evidence += fmt.Sprintf(". But %s went to %s. It may have acted: look at the plant", name, r.stateText(moves[i]))
		o.frames = append(o.frames, moves[i].Frame+1)
	case len(moves) > 0:
		o.evidence += ". But " + r.doubtText(moves[0])
	case now.Old():
		o.evidence += fmt.Sprintf(". But %s is %s, so a move might not show", name, now.OldText())
	case now.Object.Quality&image.NotOfProcess != 0:
		o.evidence += fmt.Sprintf(". But %s is %s, so a move might not show", name, now.Object.Quality)
	case now.Seen && isFixed && now.Object.Value == commanded:
		o.evidence += fmt.Sprintf(". But %s is %s already, which is a reason of its own to refuse", name, now.Text())
	case now.Seen:
		o.answer = yes
		o.evidence += fmt.Sprintf(". %s stayed %s for %s", name, now.Text(), settings.SpanText(line.Span))
	default:
		o.answer = yes
		o.evidence += fmt.Sprintf(". No change of %s came in %s. Its state was not read", name, settings.SpanText(line.Span))
	}
	return o
}
