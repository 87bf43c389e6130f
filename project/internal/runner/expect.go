package runner

import (
	"fmt"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/internal/image"
	"probe101/project/internal/sequence"
	"probe101/project/internal/settings"
)

func (r *Runner) expect(line *sequence.Line) outcome {
	if r.cfg.Program.Role == settings.Slave {
		return r.expectCommand(&line.Wanted, line.Span)
	}
	return r.expectValue(&line.Wanted, line.Span)
}

// await returns what look finds within a time, or nil.
func (r *Runner) await(within time.Duration, look func() *arrival) *arrival {
	limit := time.After(within)
	for {
		if got := look(); got != nil {
			return got
		}
		select {
		case <-r.traffic.news:
		case <-r.guard.ctx.Done():
			return nil
		case <-limit:
			return look()
		}
	}
}

func (r *Runner) expectValue(w *sequence.Wanted, within time.Duration) outcome {
	r.traffic.lookFor(w)
	defer r.traffic.lookFor(nil)

	row, found := r.latest(w)
	got := &arrival{frame: row.Frame, ca: row.Point.CA, typ: row.Point.Type, object: row.Object}
	if !found || row.Old() || !r.traffic.isOfThisRun(row.Frame) || !got.meets(w) {
		got = r.await(within, r.traffic.found)
	}

	if h := r.guard.halted(); h != nil {
		return h.outcome()
	}
	if got != nil {
		return passed("It is "+r.text(*got), got.frame+1)
	}
	return r.unmet(w, within)
}

// latest returns the point's row, if that has a value.
func (r *Runner) latest(w *sequence.Wanted) (image.Row, bool) {
	types := []asdu.Type{w.Point.Type}
	if w.Point.Type == 0 {
		types = asdu.Types()
	}
	for _, t := range types {
		row, found := r.live.Find(point.KeyOf(w.Point.CA, w.Point.IOA, t))
		if found && row.Seen && t.IsMonitor() {
			return row, true
		}
	}
	return image.Row{}, false
}

func (r *Runner) unmet(w *sequence.Wanted, within time.Duration) outcome {
	after := "After " + settings.SpanText(within)
	row, found := r.latest(w)
	if !found || !r.traffic.isOfThisRun(row.Frame) {
		return outcome{evidence: after + " no value has come in this run: interrogate or read it first"}
	}

	state := row.Text() + ", " + row.Object.Quality.String()
	o := outcome{evidence: fmt.Sprintf("%s it is %s; expected %s", after, state, w), frames: []int{row.Frame + 1}}
	if row.Old() {
		o.evidence = fmt.Sprintf("%s its value is %s. It was %s", after, row.OldText(), row.Text())
	}
	return o
}

func (r *Runner) text(got arrival) string {
	p := r.live.Points().Describe(got.ca, got.object.IOA, got.typ)
	if got.typ.IsCommand() {
		return p.Title() + ": " + p.Text(got.object.Value)
	}
	return image.Reading{Point: p, Object: got.object}.Text() + ", " + got.object.Quality.String()
}

func (r *Runner) expectCommand(w *sequence.Wanted, within time.Duration) outcome {
	got := r.await(within, func() *arrival { return r.traffic.takeCommand(w) })
	if got != nil {
		return passed("The master sent "+r.text(*got), got.frame+1)
	}
	if h := r.guard.halted(); h != nil {
		return h.outcome()
	}

	others := r.traffic.dropCommands()
	o := outcome{evidence: "No command came within " + settings.SpanText(within)}
	switch {
	case len(others) > 0:
		last := others[len(others)-1]
		o.evidence = fmt.Sprintf("It did not come within %s. The master last sent %s", settings.SpanText(within), r.text(last))
		o.frames = []int{last.frame + 1}
	case r.live.Status().LinksUp == 0:
		o.evidence += ", and no master has a link to us"
		o.stops = NoLink
	}
	return o
}
