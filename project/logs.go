package project

import (
	"context"
	"io"

	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project/internal/job/importer"
)

// Progress is told how much of a long job is done. total is 0 if it is unknown.
type Progress = importer.Progress

// LogPreview is what the first part of a log or a capture shows.
type LogPreview = importer.Preview

// LogImport is a file to be stored as a session.
type LogImport = importer.Log

// PreviewLog looks at a hex log, a capture or raw octets, and finds the parameters of their traffic.
func PreviewLog(r io.Reader, o trace.Options) (LogPreview, error) { return importer.Look(r, o) }

// DetectLog finds the parameters of the traffic in a hex log, pcap or pcapng.
func DetectLog(r io.Reader) (diagnose.Detection, error) {
	preview, err := PreviewLog(r, trace.Options{})
	return preview.Detection, err
}

// StoreLog stores a hex log, a capture or raw octets as a session, wholly or not
// at all. The notes say what was left out or assumed. The error may wrap a *trace.Question.
func (p *Project) StoreLog(ctx context.Context, log LogImport) (SessionInfo, []trace.Note, error) {
	return importer.Store(ctx, p.workspace, log)
}

// ImportLog is StoreLog with no options.
func (p *Project) ImportLog(ctx context.Context, path string, settings Settings, progress Progress) (SessionInfo, error) {
	info, _, err := p.StoreLog(ctx, LogImport{Path: path, Settings: settings, Progress: progress})
	return info, err
}

// DetectSession finds the parameters of a stored session.
func (p *Project) DetectSession(info SessionInfo) (diagnose.Detection, error) {
	return importer.Detect(p.store, info.Session)
}

// DecodeAgain stores a session's octets as a new session with other field sizes.
func (p *Project) DecodeAgain(ctx context.Context, old SessionInfo, settings Settings, progress Progress) (SessionInfo, error) {
	return importer.DecodeAgain(ctx, p.workspace, old, settings, progress)
}
