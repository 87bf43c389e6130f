// Package runner runs a checked sequence on a connection, and keeps its results.
package runner

import (
	"cmp"
	"context"
	"errors"
	"time"

	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project/internal/job/sequence"
	"probe101/project/internal/line/live"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic/session"
	"probe101/storage"
)

// Config says how a sequence is run.
type Config struct {
	Name    string
	Program *sequence.Program
	// KeepGoing goes on after a failure whose outcome is known.
	KeepGoing bool
	// Ask puts a question to the operator. It returns when ctx ends.
	Ask func(ctx context.Context, question string) (yes bool)
	// Before, if set, is called ahead of each step, and may hold the run until ctx ends.
	Before func(ctx context.Context, next *sequence.Line)
	// OnResult, if set, sees each result once it is stored.
	OnResult func(Result)
}

// Runner is one run.
type Runner struct {
	cfg   Config
	store *storage.Store
	live  *live.Live
	guard *guard
	watch *watch
	// Only what comes from this frame on is of the run, and only commands after this exchange.
	firstFrame, lastTaken int
	fromStart             bool // of the connection
	run                   Run
}

// New prepares a run that is kept in a project.
func New(store *storage.Store, cfg Config) *Runner {
	return &Runner{cfg: cfg, store: store, watch: newWatch()}
}

// Feed makes the run begin with its connection, so that what comes before Run counts too.
// The function that it returns does nothing: the run takes its readings from the session.
func (r *Runner) Feed() func(*trace.Entry) {
	r.fromStart = true
	return func(*trace.Entry) {}
}

// Run returns when the sequence has ended. The end of ctx stops it, and cancels a standing selection.
// The lock is the caller's to open. An error says that it could not start, or that its results could not be stored.
func (r *Runner) Run(ctx context.Context, l *live.Live) (Run, error) {
	r.live = l
	err := r.check()
	if err != nil {
		return Run{}, err
	}
	stop, taken := live.Control{Live: l}.Follow(r.watch.see)
	if !taken {
		return Run{}, message.Errorf("another sequence is running: stop it first")
	}
	defer stop()

	if !r.fromStart {
		r.firstFrame = l.Replayed()
		r.lastTaken = session.LastExchangeID(l.Session)
	}
	err = r.begin()
	if err != nil {
		return Run{}, err
	}

	r.guard = startGuard(ctx, l, r.cfg.Program)
	defer r.guard.end()
	err = r.steps(ctx)
	return r.run, err
}

func (r *Runner) check() error {
	switch {
	case r.cfg.Program.Role != r.live.Info.Settings.Role:
		return message.Errorf("the sequence was checked for another role than that of the connection")
	case r.cfg.Program.Role == settings.Monitor:
		return message.Errorf("a monitor runs no sequence: connect as master or as slave")
	}
	return r.cfg.Program.Err()
}

func (r *Runner) begin() error {
	earlier, err := r.store.Documents(r.live.Info.ID, storage.Runs)
	if err != nil {
		return err
	}
	r.run = Run{
		Session: r.live.Info.ID,
		Number:  int64(len(earlier) + 1),
		Name:    r.cfg.Name,
		Started: time.Now(),
		Ending:  Unfinished,
	}
	return r.store.Put(r.run.document())
}

func (r *Runner) steps(ctx context.Context) error {
	steps := r.cfg.Program.Steps()
	ending := Passed
	for i, line := range steps {
		if r.cfg.Before != nil {
			r.cfg.Before(r.guard.ctx, line)
		}
		if h := r.guard.halted(); h != nil {
			return r.finish(h.ending, steps[i:], h.why)
		}

		result, stops := r.perform(ctx, line)
		if err := r.keep(result); err != nil {
			return errors.Join(err, r.finish(Stopped, steps[i+1:], "The project cannot be written"))
		}
		if result.Verdict == Fail {
			ending = Failed
		}
		if stops != "" || result.Verdict == Fail && !r.cfg.KeepGoing {
			return r.finish(cmp.Or(stops, Failed), steps[i+1:], "The run ended at an earlier step")
		}
	}
	return r.finish(ending, nil, "")
}

func resultOf(line *sequence.Line) Result {
	return Result{Line: line.Number, Step: line.Text, Title: line.Title, TitleMessage: line.TitleMessage}
}

func (r *Runner) keep(result Result) error {
	r.run.Results = append(r.run.Results, result)
	err := r.store.Put(r.run.resultDocument(len(r.run.Results) - 1))
	r.tell(result)
	return err
}

func (r *Runner) tell(result Result) {
	if r.cfg.OnResult != nil {
		r.cfg.OnResult(result)
	}
}

// finish skips the steps that are left.
func (r *Runner) finish(ending Ending, left []*sequence.Line, why message.Text) error {
	r.run.Ending = ending
	documents := []storage.Document{r.run.document()}
	for _, line := range left {
		result := resultOf(line)
		result.Verdict = Skip
		result.setEvidence(why)
		r.run.Results = append(r.run.Results, result)
		documents = append(documents, r.run.resultDocument(len(r.run.Results)-1))
	}

	err := r.store.Put(documents...)
	for _, result := range r.run.Results[len(r.run.Results)-len(left):] {
		r.tell(result)
	}
	return err
}
