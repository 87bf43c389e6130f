package gateway

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/project/internal/job/runner"
	"probe101/storage"
)

// saveInterval is how often the results so far go into the project.
const saveInterval = 20 * time.Second

// Choice says what a test takes.
type Choice struct {
	// Commands has the commands tested too, while the lock is open.
	Commands bool
	// Only, if set, are the positions of the rows to test. The other results are those of the project's latest test.
	Only []int
	// Within and LossWithin, if set, stand for those with which the lines were opened.
	Within, LossWithin time.Duration
}

// Progress is how far a job has got.
type Progress struct {
	Stage message.Text
	// Share is from 0 to 1. Left is an estimate, and 0 while there is none.
	Share float64
	Left  time.Duration
}

// Message implements message.Source.
func (p Progress) Message() message.Text {
	switch {
	case p.Left <= 0:
		return p.Stage
	case p.Left < time.Minute:
		return message.New("%s; less than a minute left", p.Stage)
	}
	minutes := int(p.Left.Round(time.Minute).Minutes())
	return message.Plural(minutes, "%[2]s; about %[1]d minute left", "%[2]s; about %[1]d minutes left", minutes, p.Stage)
}

// Job is a test, or the learning of a map. It runs once, and others may look at it meanwhile.
type Job struct {
	lines *Lines
	store *storage.Store

	mu       sync.Mutex
	result   Result
	progress Progress

	started time.Time
	saved   time.Time
}

// NewJob returns one that has not begun.
func NewJob(store *storage.Store, l *Lines) *Job { return &Job{lines: l, store: store} }

// Progress returns how far it has got.
func (j *Job) Progress() Progress {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.progress
}

// Result returns the results so far.
func (j *Job) Result() Result {
	j.mu.Lock()
	defer j.mu.Unlock()
	r := j.result
	r.Rows = slices.Clone(r.Rows)
	r.Cases = slices.Clone(r.Cases)
	return r
}

func (j *Job) change(f func(r *Result)) {
	j.mu.Lock()
	f(&j.result)
	j.mu.Unlock()
}

func (j *Job) tell(stage message.Text, left time.Duration) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.progress = Progress{Stage: stage, Left: left, Share: j.progress.Share}
	if spent := time.Since(j.started); left > 0 {
		j.progress.Share = float64(spent) / float64(spent+left)
	}
}

// follow returns what tells of the progress of two passes. after is the time for all that comes after them.
func (j *Job) follow(rows int, after time.Duration) func(quick, careful int) {
	const waitsOfCarefulTest = 6
	began := time.Now()
	return func(quick, careful int) {
		left := after + time.Duration(careful*waitsOfCarefulTest)*j.lines.setup.Within
		if quick == 0 && careful == 0 {
			j.tell("Waiting for late values", left)
			return
		}
		if quick == 0 {
			j.tell(message.Plural(careful, "Looking closer at %d row", "Looking closer at %d rows"), left)
			return
		}
		left += time.Since(began) * time.Duration(quick) / time.Duration(rows-quick)
		j.tell(message.New("Moving points: %d of %d", rows-quick, rows), left)
	}
}

// Test tests the gateway until ctx ends, and keeps the result in the project. An error is one of the project.
func (j *Job) Test(ctx context.Context, c Choice) (Result, error) {
	lines := *j.lines
	lines.setup.Within = cmp.Or(c.Within, lines.setup.Within)
	lines.setup.LossWithin = cmp.Or(c.LossWithin, lines.setup.LossWithin)
	j.lines = &lines

	s, err := newStand(ctx, j.lines)
	if err != nil {
		return Result{}, err
	}
	defer s.close()

	j.started = time.Now()
	monitored, commands, err := j.prepare(s, c)
	if err != nil {
		return Result{}, err
	}

	j.tell("Waiting for the gateway", 0)
	j.testPoints(s, monitored, j.timeFor(len(commands), c.Only == nil))
	tests := &commandTests{stand: s}
	j.testCommands(tests, commands, c.Only == nil)
	if c.Only == nil {
		j.testCases(s)
	}
	j.setCommands(tests.judgeLast())

	j.change(func(r *Result) { r.conclude(s) })
	result := j.Result()
	return result, result.save(j.store, j.lines.Upper.Info.ID)
}

// timeFor estimates the time for some commands, and for the cases.
func (j *Job) timeFor(commands int, withCases bool) time.Duration {
	left := time.Duration(2*commands) * j.lines.setup.Within
	if withCases {
		left += 8*j.lines.setup.Within + j.lines.setup.LossWithin/2
	}
	return left
}

const notReached message.Text = "The test has not come to this."

// prepare gives each row its result until it is tested, and returns those that are to be.
func (j *Job) prepare(s *stand, c Choice) (monitored, commands []*row, err error) {
	result, err := j.startingResult(s, c)
	if err != nil {
		return nil, nil, err
	}

	for _, r := range s.rows {
		if c.Only != nil && !slices.Contains(c.Only, r.index) {
			continue
		}
		item := s.newItem(r)
		item.Evidence = notReached
		switch why := whyUntestable(r.Mapping); {
		case why != "":
			item.Evidence = why
		case r.Upper.Type.IsMonitor():
			monitored = append(monitored, r)
		case c.Commands:
			commands = append(commands, r)
		default:
			item.Evidence = "Commands were not asked for."
		}
		result.Rows[r.index] = item
	}

	j.change(func(r *Result) { *r = result })
	return monitored, commands, nil
}

func (j *Job) startingResult(s *stand, c Choice) (Result, error) {
	result := Result{Started: j.started, Source: s.setup.Source, Fingerprint: s.setup.fingerprint(), Ending: runner.Unfinished, Rows: make([]Item, len(s.rows))}
	if c.Only == nil {
		for _, whole := range cases {
			result.Cases = append(result.Cases, s.newCase(whole))
		}
		return result, nil
	}

	last, err := Last(j.store)
	if err != nil {
		return result, err
	}
	if last == nil || !s.setup.IsMapOf(*last) {
		return result, message.Errorf("the map has changed since the last test: test all of it")
	}
	result.Rows = last.Rows
	result.Cases = last.Cases
	return result, nil
}

func (j *Job) setRow(r *row, item Item) {
	j.change(func(result *Result) { result.Rows[r.index] = item })
	if time.Since(j.saved) >= saveInterval {
		j.saved = time.Now()
		_ = j.Result().save(j.store, j.lines.Upper.Info.ID) // a project that cannot be written halts the test
	}
}

func (j *Job) testPoints(s *stand, rows []*row, after time.Duration) {
	first := s.begin()
	if len(rows) == 0 || s.halt != nil {
		return
	}

	start := s.watch.mark()
	for _, r := range s.probe(rows, first) {
		item := s.newItem(r)
		item.add(Missing, s.halt.why)
		item.Upper.set(nil, start.upperFrame)
		item.Field.set(s.watch.fetchedSince(r.Field.Key(), start), start.fieldFrame)
		j.setRow(r, item)
	}

	p := passes{stand: s, onProgress: j.follow(len(rows), after)}
	p.conclude = func(a *attempt, others []follower) { j.setRow(a.row, s.judge(a, others)) }
	p.run(rows)
}

// conclude passes a test only if something has passed, and nothing has failed.
func (r *Result) conclude(s *stand) {
	r.Unlisted = s.unlisted()
	items := r.Items()
	switch {
	case s.halt != nil && r.Ending != runner.Unknown:
		r.Ending = s.halt.ending
	case r.Ending != runner.Unfinished:
	case count(items, check.Fail) > 0:
		r.Ending = runner.Failed
	case count(items, check.Pass) == 0:
		r.Ending = runner.Failed
		r.Warning = "No row could be tested."
	case slices.ContainsFunc(items, func(i Item) bool { return i.Evidence == notReached }):
		r.Ending = runner.Unfinished // the test before this one was stopped
	case slices.ContainsFunc(items, func(i Item) bool { return i.Evidence == stoodStill }):
		r.Ending = runner.Stopped
		r.Warning = "This computer stood still, so not all was tested. Keep it awake, and test the rest again."
	default:
		r.Ending = runner.Passed
	}
	if s.halt != nil {
		r.Warning = message.JoinFilled(" ", r.Warning, s.halt.why)
	}
}
