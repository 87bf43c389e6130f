// Package session derives values, operations and findings from a session's raw frames.
package session

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/document"
	"probe101/project/internal/store/framestore"
	"probe101/project/internal/store/operationlog"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/image"
	"probe101/storage"
)

// monitorSilence is how long a polled station may go unheard by a monitor before its values are old.
const monitorSilence = 30 * time.Second

// These names keep the embedded fields unexported.
type (
	values = image.View
	frames = framestore.Store
)

// Session is what is known from one session's traffic, live or stored. All of
// it is derived from the raw octets. It is safe for concurrent use.
type Session struct {
	Info   Info
	Format trace.Format
	values
	*frames

	store         *storage.Store
	plan          settings.Plan
	image         *image.Image
	operations    operationlog.Operations
	hasOwnReports bool // of the requests that we sent
	directory     operationlog.Directory
	end           atomic.Int64 // the index up to which frames are in the file

	mu           sync.Mutex // it is taken before the locks of the parts above
	analyzer     *diagnose.Analyzer
	reader       *traffic.Reader
	witness      transfer.Witness
	interrogated map[asdu.CA]bool
	faults       image.Faults
	analysed     int
	asOf         time.Time // of a stored session: the time of the last frame analysed
}

// Source is the project in which a session lies.
type Source struct {
	Store  *storage.Store
	Plan   settings.Plan // as it is now, which may name things otherwise than the session did
	Points []point.Point
}

// Add puts a session without frames into a project's file.
func Add(to *storage.Store, name string, with settings.Settings, started time.Time) (Info, error) {
	info := Info{Settings: with}
	info.Session = storage.Session{Name: name, Started: started, Settings: document.JSON(with)}
	id, err := to.AddSession(info.Session)
	info.ID = id
	return info, err
}

// New returns a session without traffic.
func New(from Source, info Info) *Session {
	s := prepare(from, info)
	s.frames = framestore.New(s.framesConfig())
	return s
}

// Open opens a stored session. Its frames can be viewed at once; its
// values and findings appear as Replay goes through them.
func Open(from Source, info Info) (*Session, error) {
	s := prepare(from, info)
	s.asOf = info.Started

	var notesErr error
	s.frames, notesErr = framestore.Open(s.framesConfig())
	operationsErr := s.operations.Load(from.Store, info.ID)
	s.hasOwnReports = s.hasOwnReports || len(s.operations.All()) > 0
	return s, cmp.Or(notesErr, operationsErr)
}

func prepare(from Source, info Info) *Session {
	plan := settings.Assume(info.Settings).NamedAs(from.Plan)
	list := plan.List(from.Points)
	s := &Session{
		Info:         info,
		Format:       plan.Format(),
		store:        from.Store,
		plan:         plan,
		image:        image.New(list),
		interrogated: map[asdu.CA]bool{},
	}
	s.values = s.image.View()
	s.operations.Bounded = info.End == 0
	s.end.Store(int64(info.End))
	s.witness = transfer.Witness{OnEntry: s.directory.Note, OnList: s.directory.Replace, OnFile: func(transfer.File) {}}
	s.hasOwnReports = info.End == 0 || plan.Role == settings.Master
	s.reader = traffic.NewReader(s.readerConfig(), list)
	s.analyzer = diagnose.New(s.analysis())
	s.analyzer.SetPoints(list)
	return s
}

func (s *Session) analysis() diagnose.Config {
	cfg := analysisOf(s.plan)
	cfg.OnConnectionLoss = s.image.Age
	cfg.OnExchange = s.noteExchange
	return cfg
}

func analysisOf(plan settings.Plan) diagnose.Config {
	cfg := plan.Analysis()
	cfg.OwnEnd = plan.Role == settings.Master || plan.Role == settings.Slave
	if plan.Role == settings.Monitor {
		cfg.Silence = monitorSilence
	}
	return cfg
}

func (s *Session) readerConfig() traffic.Config {
	cfg := traffic.Config{
		ReverseCA: asdu.CA(s.plan.ReverseCA),
		Global:    s.Format.ASDU.Global(),
		CharTime:  s.plan.CharTime(),
		Zone:      s.plan.ZoneOf,
		Bounded:   s.Info.End == 0,
	}

	switch s.plan.Role {
	case settings.Master, settings.Checking:
		cfg.Station = trace.RX
	case settings.Slave:
		cfg.Station = trace.TX
	}
	return cfg
}

func (s *Session) noteExchange(x master.Exchange) {
	s.reader.Note(x)

	// Our own reports say more than the traffic does.
	isReverse := s.plan.ReverseCA != 0 && int(x.Station.CA) == s.plan.ReverseCA
	isOurs := s.plan.Role == settings.Master || (s.plan.Role == settings.Slave && isReverse)
	if x.Has(master.Sent) && (!isOurs || !s.hasOwnReports) {
		s.operations.Note(x.Report)
	}
}

func (s *Session) framesConfig() framestore.Config {
	return framestore.Config{
		Store:   s.store,
		Session: s.Info.Session,
		Format:  s.Format,
		Image:   s.image,
		End:     func() int { return int(s.end.Load()) },
	}
}

// Replay derives values, operations and findings from a stored session, once.
// each, if set, sees every frame with the findings that it raises.
func (s *Session) Replay(ctx context.Context, each func(*trace.Entry, []diagnose.Finding) error) error {
	return Walk(ctx, s, func(f traffic.Frame) error {
		if each == nil {
			return nil
		}
		return each(f.Entry, f.Findings)
	})
}

// Walk is Replay for a judge, which is shown each frame's readings too.
func Walk(ctx context.Context, s *Session, each func(traffic.Frame) error) error {
	for e, err := range framestore.Octets(s.store, s.Info.Session) {
		err = cmp.Or(err, ctx.Err())
		if err != nil {
			return err
		}
		s.Format.Parse(e)
		if e.Has(trace.Inferred) {
			e.Direction = trace.Unknown
		}
		e.Marks &= trace.Echo | trace.Notice | trace.Cut | trace.AfterGap // the rest are worked out again

		err = each(s.see(e, true))
		if err != nil {
			return err
		}
	}
	return nil
}

// see analyses the next frame, the same live and stored.
func (s *Session) see(e *trace.Entry, takeValues bool) traffic.Frame {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.analysed++
	if !s.asOf.IsZero() {
		s.asOf = e.Time
	}

	findings := s.analyzer.See(e)
	s.reader.SeeFindings(e, findings)
	readings := s.reader.See(e)
	s.faults.Take(readings)
	showTo(&s.witness, e)
	switch {
	case !e.Sound():
	case len(readings) > 0 && takeValues:
		s.image.Update(readings)
	case endsStationInterrogation(e.ASDU):
		s.interrogated[e.ASDU.CA] = true

	}
	return traffic.Frame{Entry: e, Findings: findings, Readings: readings}
}

func endsStationInterrogation(a *asdu.ASDU) bool {
	return a.Type == asdu.Interrogation && a.Cause == asdu.Termination && asdu.Cause(a.First().Qualifier) == asdu.Interrogated
}

// SetPoints changes the list by which the session names and scales its values.
func (s *Session) SetPoints(list *point.List) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.analyzer.SetPoints(list)
	s.reader.SetPoints(list)
	s.image.SetList(list)
}
