package runner

import (
	"context"
	"time"

	"probe101/engine/master"
	"probe101/engine/slave"
	"probe101/engine/transfer"
	"probe101/project/internal/sequence"
	"probe101/project/internal/settings"
	"probe101/project/sheet"
)

// outcome is what a step comes to.
type outcome struct {
	passed   bool
	evidence string
	frames   []int
	stops    Ending // set if the run cannot go on
}

func passed(evidence string, frames ...int) outcome {
	return outcome{passed: true, evidence: evidence, frames: frames}
}

func (h *halt) outcome() outcome { return outcome{evidence: h.why, stops: h.ending} }

// perform runs a step. Only ctx, which the operator ends, cancels a request: the master itself deals with a lost link or a closed lock.
func (r *Runner) perform(ctx context.Context, line *sequence.Line) (result Result, stops Ending) {
	result = resultOf(line)
	result.Started = time.Now()

	var o outcome
	switch line.Kind {
	case sequence.Send:
		o = r.send(ctx, line)
	case sequence.Expect:
		o = r.expect(line)
	case sequence.Set:
		o = r.set(line.Wanted)
	case sequence.Ask:
		o = r.ask(line.Question)
	default:
		o = r.wait(line.Span)
	}

	result.Verdict = Fail
	if o.passed {
		result.Verdict = Pass
	}
	result.Evidence = o.evidence
	result.Uncertain = o.stops == Unknown
	result.Frames = o.frames
	result.Seconds = time.Since(result.Started).Round(time.Millisecond).Seconds()
	return result, o.stops
}

func (r *Runner) send(ctx context.Context, line *sequence.Line) outcome {
	r.traffic.beginExchange(master.TypeOf(line.Resolved))
	report := r.live.Start(r.live.StationOf(line.Station), r.withStore(line)).Wait(ctx)
	o := outcome{evidence: report.Result(), frames: r.traffic.endExchange()}

	switch {
	case report.Outcome == master.Unknown:
		o.stops = Unknown
	case report.Outcome == master.NotSent, report.Outcome == master.Cancelled:
		o.stops = NoLink
		if h := r.guard.halted(); h != nil {
			o.stops = h.ending
		}
	case line.Refused && report.Outcome.Succeeded():
		o.evidence = "The station did not refuse it. " + o.evidence
	case line.Refused:
		o.passed = report.Outcome == master.Refused
	default:
		o.passed = report.Outcome.Succeeded()
	}
	return o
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

func (r *Runner) set(w sequence.Wanted) outcome {
	err := r.live.Set(w.Point.Key(), slave.State{Value: w.Wire, Quality: w.Quality})
	if err != nil {
		return outcome{evidence: "Not set: " + err.Error()}
	}
	return passed("Set to " + w.String())
}

// ask stops the run at a no, since what follows was not to happen without a yes.
func (r *Runner) ask(question string) outcome {
	yes := r.cfg.Ask(r.guard.ctx, question)
	if h := r.guard.halted(); h != nil {
		return h.outcome()
	}
	if !yes {
		return outcome{evidence: "The operator did not say yes", stops: Failed}
	}
	return passed("The operator said yes")
}

func (r *Runner) wait(span time.Duration) outcome {
	select {
	case <-r.guard.ctx.Done():
	case <-time.After(span):
	}
	if h := r.guard.halted(); h != nil {
		return h.outcome()
	}
	return passed("Waited " + settings.SpanText(span))
}
