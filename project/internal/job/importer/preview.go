package importer

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/framestore"
	"probe101/storage"
)

// enoughFrames ends a detection from a file or a session early.
const enoughFrames = 100_000

// previewChunks is how many lines or packets a preview keeps.
const previewChunks = 200

// Preview is what the first part of a log or a capture shows.
type Preview struct {
	Protocol  trace.Protocol
	Detection diagnose.Detection // of a serial line's protocol and parameters
	Notes     []trace.Note
	Partial   bool  // there is more than was looked at
	Unread    error // the first line or packet that could not be read
	chunks    []trace.Chunk
}

// Look looks at a hex log, a capture or raw octets, and finds the parameters of their traffic.
func Look(r io.Reader, o trace.Options) (Preview, error) {
	var preview Preview
	source, err := trace.Open(r, o)
	if err != nil {
		return preview, err
	}

	preview.Protocol = source.Protocol()
	var sample diagnose.Sample
	chunks := 0
	for c, err := range source.Chunks() {
		if errors.Is(err, trace.ErrCutShort) {
			break
		}
		if err != nil {
			preview.Unread = cmp.Or(preview.Unread, err)
			continue
		}
		chunks++
		if !preview.Protocol.Descriptor().Network {
			sample.Add(c)
		}
		if len(preview.chunks) < previewChunks {
			c.Data = bytes.Clone(c.Data)
			preview.chunks = append(preview.chunks, c)
		}
		if max(sample.Frames(), chunks/2) > enoughFrames {
			preview.Partial = true
			break
		}
	}

	preview.Notes = source.Notes()
	if preview.Protocol.Descriptor().Network && chunks > 0 {
		return preview, nil
	}
	if sample.Frames() == 0 {
		return preview, preview.Unread
	}
	preview.Detection = sample.Detect()
	if o.Protocol != "" && !o.Protocol.Descriptor().Relays {
		preview.Detection = sample.DetectSizes()
	}
	return preview, nil
}

// Entries returns the first frames as they read with some field sizes.
func (p Preview) Entries(s settings.Settings, most int) []trace.Entry {
	var entries []trace.Entry
	s.Protocol = p.Protocol
	format := s.Format()
	tracker := trace.Tracker{Format: format, Balanced: s.Balanced}
	assembler := format.Assembler(func(e *trace.Entry) {
		if len(entries) < most {
			tracker.Track(e)
			entries = append(entries, *e)
		}
	})
	for _, c := range p.chunks {
		assembler.Add(c)
	}
	assembler.Close()
	return entries
}

// Detect finds the parameters of a stored session.
func Detect(store *storage.Store, s storage.Session) (diagnose.Detection, error) {
	var sample diagnose.Sample
	s.End = min(s.End, s.First+enoughFrames)
	for e, err := range framestore.Octets(store, s) {
		if err != nil {
			return diagnose.Detection{}, err
		}
		sample.Add(e.Chunk())
	}
	return sample.Detect(), nil
}
