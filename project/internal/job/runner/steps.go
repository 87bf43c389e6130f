package runner

import (
	"context"
	"time"

	"probe101/engine/message"
	"probe101/engine/slave"
	"probe101/project/internal/job/sequence"
	"probe101/project/internal/settings"
)

// answer is a judge's word on a step.
type answer uint8

const (
	no answer = iota
	yes
	unproven // the traffic shows neither
)

// outcome is what a step comes to.
type outcome struct {
	answer   answer
	evidence message.Text
	frames   []int  // numbered from 1
	stops    Ending // set if the run cannot go on
}

func passed(evidence message.Text, frames ...int) outcome {
	return outcome{answer: yes, evidence: evidence, frames: frames}
}

func failed(evidence message.Text, frames ...int) outcome {
	return outcome{answer: no, evidence: evidence, frames: frames}
}

func cannotTell(evidence message.Text, frames ...int) outcome {
	return outcome{answer: unproven, evidence: evidence, frames: frames}
}

// shown turns the indexes of frames into their numbers.
func shown(indexes []int) []int {
	var numbers []int
	for _, i := range indexes {
		numbers = append(numbers, i+1)
	}
	return numbers
}

func (h *halt) outcome() outcome {
	o := outcome{evidence: h.why, stops: h.ending}
	if h.isPause {
		o.answer = unproven
	}
	return o
}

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
	if o.answer == yes {
		result.Verdict = Pass
	}
	result.setEvidence(o.evidence)
	result.Uncertain = o.stops == Unknown
	result.CannotTell = o.answer == unproven
	result.Frames = o.frames
	result.Seconds = time.Since(result.Started).Round(time.Millisecond).Seconds()
	return result, o.stops
}

func (r *Runner) set(w sequence.Wanted) outcome {
	err := r.live.Set(w.Point.Key(), slave.State{Value: w.Wire, Quality: w.Quality})
	if err != nil {
		return outcome{evidence: message.New("Not set: %s", err)}
	}
	return passed(message.New("Set to %s", w))
}

// ask stops the run at a no, since what follows was not to happen without a yes.
func (r *Runner) ask(question string) outcome {
	agreed := r.cfg.Ask(r.guard.ctx, question)
	if h := r.guard.halted(); h != nil {
		return h.outcome()
	}
	if !agreed {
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
	return passed(message.New("Waited %s", settings.SpanText(span)))
}
