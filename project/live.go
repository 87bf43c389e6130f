package project

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/trace"
)

// Hooks let the command line follow a connection. They run on the line's goroutine, and may be nil.
type Hooks struct {
	// Plain keeps a master from doing anything that it was not told to.
	Plain   bool
	OnEntry func(*trace.Entry, []diagnose.Finding)
	OnNews  func(text string) // links and ports that come and go
}

// Live is a running connection and its session. It is safe for concurrent use.
type Live struct {
	*Session
	hooks     Hooks
	recorder  *recorder
	line      *line.Line
	stations  []station
	simulated []slave.Station
	ctx       context.Context
	cancel    context.CancelFunc
	running   sync.WaitGroup
	closing   sync.Once

	// These belong to the line's goroutine.
	master *master.Master
	slave  *slave.Slave
	faulty *link.Faulty

	announced chan master.Station
	statusMu  sync.Mutex
	status    Status
	up        map[ft12.Address]bool
	hint      hint
}

// Status is the state of a connection.
type Status struct {
	LinksUp, Links int
	Unlocked       bool
	Port           error // the port is lost, or cannot send
	Store          error // nothing can be recorded
	Waived         bool  // and the user chose to go on
	Faults         Faults
	Periodic       []asdu.Type // of the requests that are being repeated
}

// Live returns the running connection, or nil.
func (p *Project) Live() *Live {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.live
}

// takeLine reserves the line for one user.
func (p *Project) takeLine() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if err := p.store.ReadOnly(); err != nil {
		return fmt.Errorf("nothing can be recorded, since %w", err)
	}
	if p.busy {
		return errConnected
	}
	p.busy = true
	return nil
}

func (p *Project) releaseLine() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.live, p.busy = nil, false
}

// ErrNoPort is a connection that was asked for without a port.
// ErrNoPort is a connection without a port.
var ErrNoPort = errors.New("no port is chosen")

func (p *Project) openLine(s Settings, port string) (*line.Line, error) {
	cfg := s.lineConfig()
	switch cfg.Port = port; port {
	case "":
		return nil, ErrNoPort
	case DemoPort:
		cfg.Dial = p.startDemo(s).cable.End(0)
	}
	return line.Open(cfg, ft12.AddressSize(s.LinkSize))
}

// Connect opens the port and starts recording, in the role of the settings. Commands are locked.
func (p *Project) Connect(hooks Hooks) (*Live, error) {
	if err := p.takeLine(); err != nil {
		return nil, err
	}
	l := &Live{hooks: hooks, up: map[ft12.Address]bool{}, announced: make(chan master.Station, 16)}
	l.ctx, l.cancel = context.WithCancel(context.Background())
	if err := l.start(p, p.Settings()); err != nil {
		l.cancel()
		l.running.Wait()
		p.releaseLine()
		Log.WithError(err).Warn("not connected")
		return nil, err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.live = l
	return l, nil
}

func (l *Live) start(p *Project, s Settings) (err error) {
	var lines []*line.Line
	defer func() {
		for i := 0; err != nil && i < len(lines); i++ {
			lines[i].Close()
		}
	}()
	for i, port := range []string{s.Port, s.Port2} {
		if i == 0 || s.Role == Monitor && port != "" && !s.Simulated() {
			opened, err := p.openLine(s, port)
			if err != nil {
				return err
			}
			lines = append(lines, opened)
		}
	}
	if l.recorder, err = p.record("", s, time.Now(), s.Role == Monitor); err != nil {
		return err
	}
	l.Session, l.line = l.recorder.session, lines[0]
	l.stations = s.stationsWith(l.Points())
	l.recorder.onEntry, l.recorder.onPort = l.hooks.OnEntry, l.portChanged
	Log.WithField("port", s.Port).WithField("role", s.Role).Info("connected, ", s.Summary())
	if s.Role == Monitor {
		l.listen(lines)
	} else {
		endpoint := l.assemble(s)
		l.running.Go(func() { l.line.Run(l.ctx, endpoint, l.recorder) })
	}
	l.running.Go(func() { l.recorder.keepFlushed(l.ctx) })
	if s.Role == Slave {
		l.offerStored()
	}
	return nil
}

// assemble builds the applications and the link of a master or a slave.
func (l *Live) assemble(s Settings) link.Endpoint {
	standard, reverse := l.stations, []station{{l.stations[0].link, asdu.CA(s.ReverseCA), time.Local}}
	build, buildReverse := l.newMaster, l.newSlave
	if s.Role == Slave {
		build, buildReverse = l.newSlave, l.newMaster
	}
	user := build(s, standard)
	var links []ft12.Address
	for _, st := range standard {
		if !slices.Contains(links, st.link) {
			links = append(links, st.link)
		}
	}
	if l.status.Links = len(links); s.ReverseCA != 0 {
		user = link.Dual{Standard: user, Reverse: buildReverse(s, reverse), Station: links[0], IsReverse: func(octets []byte) bool {
			a, _ := l.Format.ASDU.Decode(octets)
			return int(a.CA) == s.ReverseCA
		}}
	}
	if s.Role != Slave {
		return link.NewControlling(s.linkConfig(), links, user)
	}
	l.faulty = &link.Faulty{Endpoint: link.NewControlled(s.linkConfig(), links, user)}
	return l.faulty
}

func (l *Live) news(format string, args ...any) {
	if Log.Infof(format, args...); l.hooks.OnNews != nil {
		l.hooks.OnNews(fmt.Sprintf(format, args...))
	}
}

func (l *Live) change(f func(*Status)) {
	l.statusMu.Lock()
	defer l.statusMu.Unlock()
	f(&l.status)
}

func (l *Live) linkChanged(address ft12.Address, up bool) {
	changed := false
	l.change(func(s *Status) {
		if changed = l.up[address] != up; changed && up {
			s.LinksUp++
		} else if changed {
			s.LinksUp--
		}
		l.up[address] = up
	})
	if changed && !up {
		l.loseLink(address)
	}
	if changed && l.ctx.Err() == nil {
		l.news("Link %d is %s.", address, map[bool]string{true: "up", false: "down"}[up])
	}
}

func (l *Live) portChanged(err error) {
	l.change(func(s *Status) { s.Port = err })
	if err != nil {
		l.loseLine()
		l.news("%v.", err)
	} else {
		l.news("The port works again.")
	}
}

// Status returns the connection's state.
func (l *Live) Status() Status {
	l.statusMu.Lock()
	s := l.status
	l.statusMu.Unlock()
	l.recorder.mu.Lock()
	defer l.recorder.mu.Unlock()
	s.Store, s.Waived = l.recorder.trouble, l.recorder.waived
	return s
}

// GoOnUnrecorded lets the line run though the project cannot be written, so
// that events may be confirmed and lost. It lasts until recording works again.
func (l *Live) GoOnUnrecorded() {
	l.recorder.mu.Lock()
	defer l.recorder.mu.Unlock()
	l.recorder.waived = l.recorder.trouble != nil
}

func (l *Live) setPoints(list *point.List) {
	l.SetPoints(list)
	l.line.Do(func(now time.Time) {
		if l.master != nil {
			l.master.SetPoints(list)
		}
		if l.slave != nil {
			l.slave.SetPoints(list, now)
		}
	})
}

// Close disconnects. Its error says that the last frames could not be stored.
func (l *Live) Close() (err error) {
	l.closing.Do(func() {
		l.cancel()
		l.running.Wait()
		l.disconnected()
		err = l.recorder.flush()
		l.change(func(s *Status) { *s = Status{} })
		l.project.releaseLine()
		Log.Info("disconnected")
	})
	return err
}

// NoAnswer is a station that stays silent. Its text says what to check.
type NoAnswer struct{ Advice string }

func (e *NoAnswer) Error() string { return e.Advice }

// AwaitLink waits until the link to the first station is up, or for a few time-outs.
func (l *Live) AwaitLink(ctx context.Context) error {
	s := l.Info.Settings
	ctx, cancel := context.WithTimeout(ctx, max(5*time.Second, 4*s.linkConfig().Timeout))
	defer cancel()
	for ticker := time.NewTicker(2 * time.Millisecond); ; {
		up := false
		if l.change(func(*Status) { up = l.up[l.stations[0].link] }); up {
			return nil
		}
		select {
		case <-ticker.C:
		case <-ctx.Done():
			status := l.Status()
			return cmp.Or(status.Store, status.Port, error(&NoAnswer{silenceAdvice(s, l.Totals())}))
		}
	}
}
