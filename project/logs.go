package project

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"path/filepath"

	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project/sheet"
)

// previewChunks is how many lines or packets a preview keeps.
const previewChunks = 200

// LogPreview is what the first part of a log or a capture shows.
type LogPreview struct {
	Detection diagnose.Detection
	Notes     []trace.Note
	Partial   bool  // there is more than was looked at
	Unread    error // the first line or packet that could not be read
	chunks    []trace.Chunk
}

// PreviewLog looks at a hex log, a capture or raw octets, and finds the parameters of their traffic.
func PreviewLog(r io.Reader, o trace.Options) (LogPreview, error) {
	var preview LogPreview
	source, err := trace.Open(r, o)
	if err != nil {
		return preview, err
	}

	var sample diagnose.Sample
	for c, err := range source.Chunks() {
		if err != nil {
			preview.Unread = cmp.Or(preview.Unread, err)
			continue
		}
		sample.Add(c)
		if len(preview.chunks) < previewChunks {
			c.Data = bytes.Clone(c.Data)
			preview.chunks = append(preview.chunks, c)
		}
		if sample.Frames() > enoughFrames {
			preview.Partial = true
			break
		}
	}

	preview.Notes = source.Notes()
	if sample.Frames() == 0 {
		return preview, preview.Unread
	}
	preview.Detection = sample.Detect()
	return preview, nil
}

// Entries returns the first frames as they read with some field sizes.
func (p LogPreview) Entries(s Settings, most int) []trace.Entry {
	var entries []trace.Entry
	tracker := trace.Tracker{Format: s.Format(), Balanced: s.Balanced}
	assembler := trace.Assembler{Size: s.Format().Link, Emit: func(e *trace.Entry) {
		if len(entries) < most {
			tracker.Track(e)
			entries = append(entries, *e)
		}
	}}
	for _, c := range p.chunks {
		assembler.Add(c)
	}
	assembler.Close()
	return entries
}

// DetectLog finds the parameters of the traffic in a hex log, pcap or pcapng.
func DetectLog(r io.Reader) (diagnose.Detection, error) {
	preview, err := PreviewLog(r, trace.Options{})
	return preview.Detection, err
}

// LogImport is a file to be stored as a session.
type LogImport struct {
	Path     string
	Options  trace.Options
	Settings Settings
	Progress Progress // may be nil
}

// StoreLog stores a hex log, a capture or raw octets as a session, wholly or not
// at all. The notes say what was left out or assumed. The error may wrap a *trace.Question.
func (p *Project) StoreLog(ctx context.Context, log LogImport) (SessionInfo, []trace.Note, error) {
	f, err := sheet.Open(log.Path)
	if err != nil {
		return SessionInfo{}, nil, err
	}
	defer func() { _ = f.Close() }()
	stat, err := f.Stat()
	if err != nil {
		return SessionInfo{}, nil, err
	}
	tick := func() {
		if log.Progress != nil {
			at, _ := f.Seek(0, io.SeekCurrent)
			log.Progress(int(at), int(stat.Size()))
		}
	}

	name := filepath.Base(log.Path)
	source, err := trace.Open(f, log.Options)
	if err != nil {
		return SessionInfo{}, nil, fmt.Errorf("%s was not imported: %w", name, err)
	}
	settings := log.Settings
	settings.Role = Imported
	settings.Port = name
	info, err := p.absorb(ctx, name, settings, storable(source), tick)
	if err != nil {
		return info, nil, fmt.Errorf("%s was not imported: %w", name, err)
	}
	return info, source.Notes(), nil
}

// ImportLog is StoreLog with no options.
func (p *Project) ImportLog(ctx context.Context, path string, settings Settings, progress Progress) (SessionInfo, error) {
	info, _, err := p.StoreLog(ctx, LogImport{Path: path, Settings: settings, Progress: progress})
	return info, err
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
