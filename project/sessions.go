package project

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"probe101/engine/trace"
	"probe101/storage"
)

// SessionInfo describes a stored session.
type SessionInfo struct {
	storage.Session
	Settings Settings
}

// Frames is the number of frames in the session.
func (i SessionInfo) Frames() int { return i.End - i.First }

// Title names the session in one line.
func (i SessionInfo) Title() string {
	return cmp.Or(i.Name, fmt.Sprintf("Session %d", i.ID)) + ", " + i.StartText("2006-01-02 15:04")
}

// StartText is when the session began, in a layout, or says that its log had no dates.
func (i SessionInfo) StartText(layout string) string {
	if !trace.IsDated(i.Started) {
		return "no date"
	}
	return i.Started.Format(layout)
}

// Sessions lists the project's sessions, oldest first.
func (p *Project) Sessions() ([]SessionInfo, error) {
	stored, err := p.store.Sessions()
	all := make([]SessionInfo, len(stored))
	for i, s := range stored {
		// With damaged settings the octets are still worth having.
		settings, _ := decodeSettings(s.Settings)
		all[i] = SessionInfo{s, settings}
	}
	return all, err
}

// RenameSession gives a session a name.
func (p *Project) RenameSession(id storage.SessionID, name string) error {
	return p.store.RenameSession(id, name)
}

// DeleteSession removes a session for good and gives its space back.
func (p *Project) DeleteSession(id storage.SessionID) error {
	if live := p.Live(); live != nil && live.Info.ID == id {
		return errors.New("this session is being recorded: disconnect first")
	}
	return p.store.DeleteSession(id)
}

// Progress is told how much of a long job is done. total is 0 if it is unknown.
type Progress func(done, total int)

// DecodeAgain stores a session's octets as a new session with other field sizes.
func (p *Project) DecodeAgain(ctx context.Context, old SessionInfo, settings Settings, progress Progress) (SessionInfo, error) {
	at := 0
	chunks := func(yield func(trace.Chunk, error) bool) {
		for e, err := range p.octets(old) {
			if at = e.Index; !e.Has(trace.Echo) && !yield(trace.Chunk{Time: e.Time, Direction: e.Direction, Data: e.Frame.Raw}, err) {
				return
			}
		}
	}
	name := fmt.Sprintf("%s, decoded again", cmp.Or(old.Name, fmt.Sprintf("Session %d", old.ID)))
	return p.absorb(ctx, name, settings, chunks, func() { progress(at-old.First, old.Frames()) })
}

// octets yields a session's entries undecoded.
func (p *Project) octets(info SessionInfo) iter.Seq2[*trace.Entry, error] {
	return func(yield func(*trace.Entry, error) bool) {
		for from := info.First; from < info.End; from += storage.BlockSize {
			entries, err := p.store.Frames(info.ID, from, min(info.End, from+storage.BlockSize), 0)
			if err != nil {
				yield(&trace.Entry{}, err)
				return
			}
			for i := range entries {
				if !yield(&entries[i], nil) {
					return
				}
			}
		}
	}
}

func (p *Project) absorb(ctx context.Context, name string, settings Settings, chunks iter.Seq2[trace.Chunk, error], tick func()) (SessionInfo, error) {
	const batch = 16 * storage.BlockSize
	var r *recorder
	var err error
	a := trace.Assembler{Size: settings.Format().Link, Emit: func(e *trace.Entry) {
		if r == nil && err == nil {
			r, err = p.record(name, settings, e.Time, true)
		}
		if err != nil {
			return
		}
		if r.Record(*e); e.Index%batch == batch-1 {
			err = cmp.Or(r.flush(), ctx.Err())
			tick()
		}
	}}
	for c, readErr := range chunks {
		if err = cmp.Or(err, readErr); err != nil {
			break
		}
		a.Add(c)
	}
	if a.Close(); r == nil {
		return SessionInfo{}, cmp.Or(err, errors.New("it holds no octets"))
	}
	if err = cmp.Or(err, r.flush()); err != nil {
		return SessionInfo{}, errors.Join(err, p.store.DeleteSession(r.session.Info.ID))
	}
	info := r.session.Info
	info.End = r.next
	return info, nil
}
