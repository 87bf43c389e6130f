package project

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/storage"
)

// keptOperations bounds the history that a live session holds in memory. The file has all.
const keptOperations = 2000

// Session is what is known from one session's traffic, live or stored. All of
// it is derived from the raw octets. It is safe for concurrent use.
type Session struct {
	Info    SessionInfo
	Format  trace.Format
	project *Project
	zone    func(asdu.CA) *time.Location
	end     atomic.Int64 // the index up to which frames are in the file
	hours   hours

	mu         sync.Mutex
	points     *point.List
	analyzer   *diagnose.Analyzer
	image      image
	operations []master.Report
	directory  []transfer.Entry
	notes      map[int]string
	complete   map[asdu.CA]bool
	witness    transfer.Witness
	onFile     func(transfer.File)
	replayed   int
	asOf       time.Time // of a stored session: the time of the last frame analysed
}

func (p *Project) newSession(info SessionInfo) *Session {
	current := p.Settings()
	reading := info.Settings
	reading.IOAFormat, reading.Types = current.IOAFormat, cmp.Or(current.Types, reading.Types)
	s := &Session{Info: info, Format: reading.Format(), project: p, zone: reading.zones(), notes: map[int]string{}, complete: map[asdu.CA]bool{}}
	s.witness = transfer.Witness{OnEntry: s.noteEntry, OnFile: func(f transfer.File) {
		if s.onFile != nil {
			s.onFile(f)
		}
	}}
	cfg := reading.Analysis()
	if info.Settings.Role != Master { // a master's own reports say more than its traffic does
		cfg.OnOperation = s.noteOperation
	}
	cfg.OnLoss = s.image.age
	if info.Settings.Role == Monitor {
		cfg.Silence = monitorSilence
	}
	s.analyzer = diagnose.New(cfg)
	s.end.Store(int64(info.End))
	s.SetPoints(reading.List(p.Points()))
	return s
}

// Analysis is how traffic under these settings is analysed.
func (s Settings) Analysis() diagnose.Config {
	return diagnose.Config{
		Format: s.Format(), Balanced: s.Balanced, CharTime: s.lineConfig().CharTime(), Timeout: s.linkConfig().Timeout,
		Patience: s.timeouts().Terminate, Zone: s.zones(), Repeats: s.Repeats,
	}
}

// Blank returns a session without traffic, which shows the point list alone.
func (p *Project) Blank() *Session { return p.newSession(SessionInfo{Settings: p.Settings()}) }

// OpenSession opens a stored session. Its frames can be viewed at once; its
// values and findings appear as Replay goes through them.
func (p *Project) OpenSession(info SessionInfo) (*Session, error) {
	s := p.newSession(info)
	s.asOf = info.Started
	notes, err := documents[string](p.store, info.ID, storage.Notes)
	for _, n := range notes {
		s.notes[int(n.number)] = n.value
	}
	operations, opErr := documents[master.Report](p.store, info.ID, storage.Operations)
	for _, o := range operations {
		if o.value.Outcome == master.Running {
			o.value.Outcome, o.value.Detail = master.Unknown, "the recording ends here"
		}
		s.operations = append(s.operations, o.value)
	}
	return s, cmp.Or(err, opErr)
}

type document[T any] struct {
	number int64
	value  T
}

// documents passes over any that cannot be read: the rest of the project still can.
func documents[T any](store *storage.Store, id storage.SessionID, kind storage.Kind) (all []document[T], err error) {
	stored, err := store.Documents(id, kind)
	for _, d := range stored {
		var v T
		if json.Unmarshal(d.JSON, &v) == nil {
			all = append(all, document[T]{d.Number, v})
		}
	}
	return all, err
}

// Replay derives values, operations and findings from a stored session, once.
// each, if set, sees every frame with the findings that it raises.
func (s *Session) Replay(ctx context.Context, each func(*trace.Entry, []diagnose.Finding) error) error {
	for e, err := range s.project.octets(s.Info) {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if !e.Has(trace.Noise) {
			e.Frame = s.Format.Link.Parse(e.Frame.Raw)
		}
		e.Marks &= trace.Echo
		if findings := s.see(e, false); each != nil {
			if err := each(e, findings); err != nil {
				return err
			}
		}
	}
	return nil
}

// Replayed is the number of frames that have been analysed.
func (s *Session) Replayed() int { return locked(s, func() int { return s.replayed }) }

func locked[T any](s *Session, read func() T) T {
	s.mu.Lock()
	defer s.mu.Unlock()
	return read()
}

// see analyses the next frame. With simulating, our own values come from the simulator instead.
func (s *Session) see(e *trace.Entry, simulating bool) []diagnose.Finding {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.replayed++
	if !s.asOf.IsZero() {
		s.asOf = e.Time
	}
	findings := s.analyzer.See(e)
	switch {
	case !e.Sound():
	case e.ASDU.HasValues() && (!simulating || e.Direction == trace.RX):
		for i := range e.ASDU.Objects {
			s.image.update(s.points, e, &e.ASDU.Objects[i])
		}
	case e.ASDU.Type == asdu.Interrogation && e.ASDU.Cause == asdu.Termination && asdu.Cause(e.ASDU.First().Qualifier) == asdu.Interrogated:
		s.complete[e.ASDU.CA] = true
	case e.ASDU.Type.IsFile():
		s.witness.See(*e.ASDU)
	}
	return findings
}

// SetPoints changes the list by which the session names and scales its values.
func (s *Session) SetPoints(list *point.List) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.points = list
	s.analyzer.SetPoints(list)
	s.image.relist(list)
}

// Points is the list by which the session names and scales its values.
func (s *Session) Points() *point.List { return locked(s, func() *point.List { return s.points }) }

// Zone is the time zone in which a station's time tags are read.
func (s *Session) Zone(ca asdu.CA) *time.Location { return s.zone(ca) }

// Findings returns what is wrong so far, the gravest first.
func (s *Session) Findings() []diagnose.Finding { return locked(s, s.analyzer.Findings) }

// Statistics returns the figures of each link address.
func (s *Session) Statistics() []diagnose.Statistics { return locked(s, s.analyzer.Statistics) }

// Totals returns the line's figures.
func (s *Session) Totals() diagnose.Totals { return locked(s, s.analyzer.Totals) }

// Profile returns the interoperability profile as far as it was observed.
func (s *Session) Profile() diagnose.Profile { return locked(s, s.analyzer.Profile) }

// Operations returns the requests and what became of them, oldest first.
func (s *Session) Operations() []master.Report {
	return locked(s, func() []master.Report { return slices.Clone(s.operations) })
}

// LastOperation returns the latest operation that passes a test.
func (s *Session) LastOperation(wanted func(master.Report) bool) (master.Report, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, r := range slices.Backward(s.operations) {
		if wanted(r) {
			return r, true
		}
	}
	return master.Report{}, false
}

// Interrogated reports whether a station interrogation of that common address has been terminated.
func (s *Session) Interrogated(ca asdu.CA) bool {
	return locked(s, func() bool { return s.complete[ca] })
}

// noteOperation needs the lock.
func (s *Session) noteOperation(r master.Report) {
	for i := len(s.operations) - 1; i >= 0 && s.operations[i].ID >= r.ID; i-- {
		if s.operations[i].ID == r.ID {
			s.operations[i] = r
			return
		}
	}
	if s.operations = append(s.operations, r); len(s.operations) > keptOperations && s.Info.End == 0 {
		s.operations = slices.Delete(s.operations, 0, keptOperations/4)
	}
}

// Directory returns the station's files as last listed, each subdirectory before its entries.
func (s *Session) Directory() []transfer.Entry {
	all := locked(s, func() []transfer.Entry { return slices.Clone(s.directory) })
	slices.SortStableFunc(all, func(a, b transfer.Entry) int {
		return cmp.Or(cmp.Compare(a.CA, b.CA), cmp.Compare(cmp.Or(a.Parent, a.IOA), cmp.Or(b.Parent, b.IOA)), cmp.Compare(a.Parent, b.Parent), cmp.Compare(a.IOA, b.IOA))
	})
	return all
}

// noteEntry needs the lock. A spontaneous entry does not say which subdirectory it is in.
func (s *Session) noteEntry(e transfer.Entry) {
	const mostEntries = 10000
	switch i := slices.IndexFunc(s.directory, func(old transfer.Entry) bool { return old.CA == e.CA && old.IOA == e.IOA }); {
	case i < 0 && len(s.directory) < mostEntries:
		s.directory = append(s.directory, e)
	case i >= 0 && e.Parent == 0 && s.directory[i].Parent != 0:
		e.Parent, e.Kind = s.directory[i].Parent, s.directory[i].Kind
		fallthrough
	case i >= 0:
		s.directory[i] = e
	}
}

// Note returns the user's note at a frame.
func (s *Session) Note(frame int) string { return locked(s, func() string { return s.notes[frame] }) }

// SetNote saves a note at a frame. The empty text removes it.
func (s *Session) SetNote(frame int, text string) error {
	err := s.project.store.Put(storage.Document{Session: s.Info.ID, Kind: storage.Notes, Number: int64(frame), JSON: mustJSON(text)})
	if err == nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.notes[frame] = text
	}
	return err
}
