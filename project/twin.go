package project

import (
	"context"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/job/compare"
	"probe101/project/internal/job/learn"
	"probe101/project/internal/job/replay"
)

type (
	// Lesson is a point list as traffic shows it.
	Lesson = learn.Lesson
	// Merged is the project's list after a lesson.
	Merged = learn.Merged
	// Recording is a stored session that a slave can play.
	Recording = replay.Recording
	// Pace says how it is played.
	Pace = replay.Pace
	// Comparison is all that differs between two sessions.
	Comparison = compare.Comparison
	// Difference is one thing that has changed.
	Difference = compare.Difference
	// Visit is one session of a project, to be compared.
	Visit = compare.Visit
	// CompareOptions are the user's choices for that.
	CompareOptions = compare.Options
)

// Learn returns the point list that some sessions show. Those of a detection are passed over, since their field sizes were on trial.
func (p *Project) Learn(ctx context.Context, sessions []SessionInfo, progress Progress) (Lesson, error) {
	station := learn.New()
	for _, info := range sessions {
		if info.Settings.Role == Detecting && len(sessions) > 1 {
			continue
		}
		_, err := station.Read(ctx, p.workspace.Source(), info, nil, progress)
		if err != nil {
			return Lesson{}, err
		}
	}

	lesson := station.Lesson(p.List(), learn.AtEnd)
	if slices.ContainsFunc(lesson.Points, func(pt point.Point) bool { return pt.IOA.IsOfRelay() != lesson.Points[0].IOA.IsOfRelay() }) {
		return Lesson{}, message.Errorf("these sessions are of relays and of other stations, which cannot share a list: choose the sessions of one kind")
	}
	if len(lesson.Points) == 0 {
		return lesson, message.Errorf("the traffic shows no point: record an interrogation, or decode the session again with the right field sizes")
	}
	return lesson, nil
}

// PreviewLesson returns what TakeLesson would make of the point list.
func (p *Project) PreviewLesson(l Lesson) Merged { return l.Into(p.Points(), asdu.CA(p.Settings().CA)) }

// TakeLesson merges a lesson into the point list. It overwrites nothing that a person typed.
func (p *Project) TakeLesson(l Lesson) (Merged, error) {
	merged := p.PreviewLesson(l)
	if err := p.workspace.SuitProtocol(l.Points, false); err != nil {
		return merged, err
	}
	return merged, p.afterChange(p.workspace.Points.Replace(merged.Points))
}

// ReadRecording prepares a session for a replay, which needs the project to stay open.
func (p *Project) ReadRecording(ctx context.Context, info SessionInfo, progress Progress) (*Recording, error) {
	return replay.Read(ctx, p.workspace.Source(), info, progress)
}

// Visit returns one of the project's sessions for a comparison.
func (p *Project) Visit(info SessionInfo) Visit {
	return Visit{From: p.workspace.Source(), Info: info, Project: p.Name()}
}

// Compare says what has changed in a station between two visits.
func Compare(ctx context.Context, before, after Visit, o CompareOptions) (Comparison, error) {
	return compare.Sessions(ctx, before, after, o)
}

// KeepComparison makes a comparison that of the project's report.
func (p *Project) KeepComparison(c Comparison) error { return compare.Keep(p.store, c) }

// KeptComparison returns the comparison of the project's report, or nil.
func (p *Project) KeptComparison() (*Comparison, error) { return compare.Kept(p.store) }
