// Package importer stores logs and captures as sessions, and old sessions again with other field sizes.
package importer

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"slices"

	"probe101/engine/diagnose"
	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/framestore"
	"probe101/project/internal/traffic/session"
	"probe101/project/internal/workspace"
	"probe101/project/sheet"
)

// Progress is told how much of a long job is done. total is 0 if it is unknown.
type Progress func(done, total int)

// Log is a file to be stored as a session.
type Log struct {
	Path     string
	Options  trace.Options
	Settings settings.Settings
	Progress Progress // may be nil
}

// Store stores a log wholly or not at all. The notes say what was left out or assumed.
func Store(ctx context.Context, at *workspace.Workspace, log Log) (session.Info, []trace.Note, error) {
	f, err := sheet.Open(log.Path)
	if err != nil {
		return session.Info{}, nil, err
	}
	defer func() { _ = f.Close() }()
	stat, err := f.Stat()
	if err != nil {
		return session.Info{}, nil, err
	}

	j := job{workspace: at, name: filepath.Base(log.Path), settings: log.Settings, progress: log.Progress}
	j.settings.Role = settings.Imported
	j.settings.Port = j.name
	j.position = func() (done, total int) {
		offset, _ := f.Seek(0, io.SeekCurrent) // it is only shown
		return int(offset), int(stat.Size())
	}

	source, err := trace.Open(f, log.Options)
	if err != nil {
		return session.Info{}, nil, message.Errorf("%s was not imported: %w", j.name, err)
	}
	j.settings.Protocol = source.Protocol()
	info, err := j.absorb(ctx, storable(source))
	if err != nil {
		return info, nil, message.Errorf("%s was not imported: %w", j.name, err)
	}
	return info, append(source.Notes(), findingNotes(j.marker.Findings())...), nil
}

// findingNotes counts the warnings, which a session's count of errors leaves out.
func findingNotes(findings []diagnose.Finding) []trace.Note {
	warnings := slices.DeleteFunc(findings, func(f diagnose.Finding) bool { return f.Severity != diagnose.Warning })
	if len(warnings) == 0 {
		return nil
	}
	note := message.Plural(len(warnings), "The traffic has %d warning among its findings.", "The traffic has %d warnings among its findings.")
	return []trace.Note{{Text: note.String(), Message: note}}
}

// storable ends at a date that is in doubt, and marks chunks that have no time.
func storable(source *trace.Source) iter.Seq2[trace.Chunk, error] {
	return func(yield func(trace.Chunk, error) bool) {
		for c, err := range source.Chunks() {
			if c.Time.IsZero() {
				c.Time = trace.Untimed
			}
			if !yield(c, cmp.Or(err, source.Question())) {
				return
			}
		}
	}
}

// DecodeAgain stores a session's octets as a new session with other field sizes.
func DecodeAgain(ctx context.Context, at *workspace.Workspace, old session.Info, with settings.Settings, progress Progress) (session.Info, error) {
	index := old.First
	chunks := func(yield func(trace.Chunk, error) bool) {
		for e, err := range framestore.Octets(at.Store, old.Session) {
			index = e.Index
			if !e.Has(trace.Echo) && !yield(e.Chunk(), err) {
				return
			}
		}
	}

	if with.Descriptor().Network || old.Settings.Descriptor().Network { // only the serial protocols share their frames
		with.Protocol = old.Settings.Protocol
	}
	j := job{
		workspace: at,
		name:      cmp.Or(old.Name, fmt.Sprintf("Session %d", old.ID)) + ", decoded again",
		settings:  with,
		progress:  progress,
		position:  func() (done, total int) { return index - old.First, old.Frames() },
	}
	return j.absorb(ctx, chunks)
}
