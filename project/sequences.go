package project

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project/internal/job/runner"
	"probe101/project/internal/job/sequence"
	"probe101/storage"
)

type (
	// Sequence is one that a project keeps.
	Sequence = sequence.Sequence
	// Step is the words of one line of a sequence.
	Step = sequence.Step
	// Program is a whole sequence, checked against its station.
	Program = sequence.Program
	// ProgramLine is one of its lines.
	ProgramLine = sequence.Line
	// PointNames names points so that a step finds them again.
	PointNames = sequence.Names
	// RunConfig says how a sequence is run.
	RunConfig = runner.Config
	// Runner is one run, before and while it runs.
	Runner = runner.Runner
	// Run is the results of one run.
	Run = runner.Run
	// StepResult is one of them.
	StepResult = runner.Result
)

// The kinds of step.
const (
	ExpectStep = sequence.Expect
	SetStep    = sequence.Set
	WaitStep   = sequence.Wait
	AskStep    = sequence.Ask
	RepeatStep = sequence.Repeat
	EndStep    = sequence.End
)

// What can become of a step, and of a run.
const (
	StepPassed  = runner.Pass
	StepFailed  = runner.Fail
	StepSkipped = runner.Skip

	RunPassed  = runner.Passed
	RunNoLink  = runner.NoLink
	RunUnknown = runner.Unknown
)

// The limits and defaults of steps.
const (
	DefaultWithin = sequence.DefaultWithin
	MaxRepeats    = sequence.MaxRepeats
)

// ReadSequence returns the text of a sequence's file.
func ReadSequence(path string) (string, error) { return sequence.ReadFile(path) }

// SequenceLines splits a sequence's text as Compile does.
func SequenceLines(text string) []string { return sequence.SplitLines(text) }

// Compile checks a sequence against the settings and the points with which it is to run. Nothing is sent.
func Compile(text string, s Settings, points *point.List) *Program {
	return sequence.Compile(text, s, points)
}

// Interlocked makes a command a step that only an interlock passes. Its feedback is watched for a time.
func Interlocked(command Step, watch time.Duration) Step { return sequence.Interlocked(command, watch) }

// IsInterlocked reports such a step.
func IsInterlocked(s Step) bool { return sequence.IsInterlocked(s) }

// NewPointNames indexes a list whose first station has a common address.
func NewPointNames(list *point.List, ca asdu.CA) *PointNames { return sequence.NewNames(list, ca) }

// StepsFromHistory writes the lines that do some of a session's operations again, and expect the feedback that was seen.
func (p *Project) StepsFromHistory(s *Session, operations []master.Report) []string {
	return sequence.FromHistory(s, operations, asdu.CA(p.Settings().CA))
}

// Sequences returns the project's sequences, oldest first.
func (p *Project) Sequences() ([]Sequence, error) { return sequence.List(p.store) }

// SaveSequence stores a sequence. One without an ID is added under a name that is free, or renews the copy of the same file.
func (p *Project) SaveSequence(s Sequence) (Sequence, error) {
	saved, err := sequence.Save(p.store, s)
	if err != nil {
		return saved, err
	}
	return saved, p.rememberSequences()
}

func (p *Project) rememberSequences() error {
	stored, err := p.store.Documents(0, storage.Sequences)
	if err == nil {
		p.sequences.Store(&stored)
	}
	return err
}

// DeleteSequence removes a sequence. Its runs stay.
func (p *Project) DeleteSequence(s Sequence) error {
	err := sequence.Delete(p.store, s)
	if err != nil {
		return err
	}
	return p.rememberSequences()
}

// NewRunner prepares a run that is kept in the project.
func (p *Project) NewRunner(cfg RunConfig) *Runner { return runner.New(p.store, cfg) }

// Runs returns the runs of all sessions, oldest first.
func (p *Project) Runs() ([]Run, error) { return runner.Load(p.store) }
