// Package filestore keeps the files that stations send or offer, and reads such files from disk.
package filestore

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"time"

	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/engine/transfer"
	"probe101/storage"
)

// Store is the files in a project.
type Store struct{ Store *storage.Store }

// Holds reports whether a stored file is the one that a directory entry lists.
func Holds(stored storage.FileInfo, e transfer.Entry) bool {
	return stored.Name == e.Name && stored.Time == e.Time && (e.Length == 0 || e.Length == stored.Length)
}

// Keep stores a file, unless the project has this very one already.
func (c Store) Keep(f transfer.File, origin storage.Origin) error {
	stored, _ := c.Store.Files() // if they cannot be listed, storing is still worth a try
	f.Length = f.Size()
	for _, info := range stored {
		if Holds(info, f.Entry) && c.hasContent(info, f.Data()) {
			return nil
		}
	}
	return c.Store.AddFile(f, origin, time.Now())
}

func (c Store) hasContent(info storage.FileInfo, data []byte) bool {
	old, err := c.Store.File(info)
	return err == nil && bytes.Equal(old.Data(), data)
}

// Lacks returns the files of a directory that the project does not hold.
func (c Store) Lacks(directory []transfer.Entry) []transfer.Entry {
	stored, _ := c.Store.Files() // then all are new
	return slices.DeleteFunc(directory, func(e transfer.Entry) bool {
		return e.IsDirectory() || slices.ContainsFunc(stored, func(f storage.FileInfo) bool { return Holds(f, e) })
	})
}

// Decode reads a stored file. A COMTRADE CFG is joined with the DAT that was
// stored nearest to it. With an error, the content holds what came before it.
func (c Store) Decode(info storage.FileInfo, o record.Options) (record.Content, error) {
	f, err := c.Store.File(info)
	if err != nil {
		return record.Content{}, err
	}
	o.Day = info.Received
	content, err := record.Decode(f, o)
	if !errors.Is(err, record.ErrNoData) {
		return content, err
	}

	w := c.joinWithData(info, f.Data(), o)
	if w == nil {
		return content, err
	}
	content.Waveforms = []*record.Waveform{w}
	return content, nil
}

func (c Store) joinWithData(cfg storage.FileInfo, text []byte, o record.Options) *record.Waveform {
	const nearest = 4
	others, _ := c.Store.Files()
	others = slices.DeleteFunc(others, func(f storage.FileInfo) bool { return f.ID == cfg.ID || f.CA != cfg.CA })
	slices.SortFunc(others, func(a, b storage.FileInfo) int { return cmp.Compare(distance(cfg, a), distance(cfg, b)) })

	for _, info := range others[:min(len(others), nearest)] {
		f, _ := c.Store.File(info) // one that cannot be read is no DAT
		w, err := o.ReadCOMTRADE(text, f.Data())
		if err == nil && !w.Incomplete && record.IsData(f.Data()) {
			w.AddNote(message.New("The samples are those of file %d.", info.IOA))
			w.DataInDoubt = info.Time != cfg.Time
			return w
		}
	}
	return nil
}

// distance puts files with the CFG's time first, and of two neighbours the one stored after it.
func distance(cfg, f storage.FileInfo) int64 {
	const anotherTime = 1 << 32
	d := max(2*(cfg.ID-f.ID)+1, 2*(f.ID-cfg.ID))
	if f.Time != cfg.Time {
		d += anotherTime
	}
	return d
}
