package runner

import (
	"context"
	"slices"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project/internal/job/sequence"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/session"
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
		o.evidence = message.New("The station did not refuse it. %s", o.evidence)
	case line.Refused && report.Outcome == master.Refused:
		o.answer = yes
		o.evidence = message.JoinFilled(". ", o.evidence, r.otherReasons(line))
	case !line.Refused && report.Outcome.Succeeded():
		o.answer = yes
	}
	return o
}

// request sends a step's request, and returns a failure with the evidence, for the caller to judge.
func (r *Runner) request(ctx context.Context, line *sequence.Line) (master.Report, []traffic.Exchange, outcome) {
	before := session.LastExchangeID(r.live.Session)
	report := r.live.Start(r.live.StationOf(line.Station), r.live.WithStore(line.Resolved, line.Request.Output)).Wait(ctx)

	isOther := func(x traffic.Exchange) bool {
		return x.Type != report.Type || x.IOA != report.IOA || !x.Has(master.Sent)
	}
	exchanges := slices.DeleteFunc(session.ExchangesAfter(r.live.Session, before), isOther)
	o := failed(report.ResultMessage(), r.framesOf(report, exchanges)...)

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

// otherReasons names what the step itself gives a station to refuse, so that nobody takes that for an interlock.
func (r *Runner) otherReasons(line *sequence.Line) message.Text {
	c, isCommand := line.Resolved.(master.Command)
	if !isCommand {
		return ""
	}

	_, listed := r.live.Points().Find(c.Point.Key())
	switch {
	case !listed && len(r.live.Points().All()) > 0:
		return "The address is not in the point list, so this shows no interlock"
	case c.Point.Select && c.Mode == master.Direct:
		return "The point list demands a select and none was sent, so this shows no interlock"
	}
	return ""
}
