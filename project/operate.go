package project

import (
	"context"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/point"
)

func (l *Live) newMaster(s Settings, stations []station) link.User {
	cfg := master.Config{
		Profile: l.Format.ASDU, LinkSize: l.Format.Link, Balanced: s.Balanced, CharTime: s.lineConfig().CharTime(),
		MaxLength: s.MaxLength, Originator: uint8(s.Originator), Timeouts: s.timeouts(), OnLink: l.linkChanged,
	}
	for _, st := range stations {
		cfg.Stations = append(cfg.Stations, master.Station{Link: st.link, CA: st.ca})
	}
	if s.Role == Master {
		cfg.OnReport = l.reported
	}
	if s.Role == Master && !l.hooks.Plain {
		cfg.Interrogate, cfg.InterrogateEvery = s.Interrogate, s.InterrogateEvery
		cfg.OnDirectory = func(from master.Station, _ asdu.ASDU) {
			select {
			case l.announced <- from:
			default: // enough are waiting to read every directory anyway
			}
		}
		l.running.Go(l.followAnnouncements)
	}
	l.master = master.New(cfg)
	l.master.SetPoints(l.Points())
	return l.master
}

func (l *Live) reported(r master.Report) {
	if l.recorder.operation(r); r.Changes && r.Outcome != master.Running {
		Log.WithField("ca", r.Station.CA).Infof("%s: %s", r.Title, r.Result())
	}
}

// Stations lists the stations to which requests can be sent: none for a monitor
// or a slave, unless it works in the reverse direction too.
func (l *Live) Stations() (all []master.Station) {
	s := l.Info.Settings
	if s.Role == Slave && s.ReverseCA != 0 {
		return []master.Station{{Link: l.stations[0].link, CA: asdu.CA(s.ReverseCA)}}
	}
	for i := 0; s.Role == Master && i < len(l.stations); i++ {
		all = append(all, master.Station{Link: l.stations[i].link, CA: l.stations[i].ca})
	}
	return all
}

// StationOf returns the station with a common address. An unknown one is sought behind the first link address.
func (l *Live) StationOf(ca asdu.CA) master.Station {
	i := slices.IndexFunc(l.stations, func(st station) bool { return st.ca == ca })
	return master.Station{Link: l.stations[max(0, i)].link, CA: ca}
}

func (l *Live) withMaster(f func(m *master.Master, now time.Time)) bool {
	return l.master != nil && l.line.Do(func(now time.Time) { f(l.master, now) })
}

// SetUnlocked opens or closes the lock on all that changes a station.
func (l *Live) SetUnlocked(unlocked bool) {
	l.withMaster(func(m *master.Master, now time.Time) {
		m.SetLocked(!unlocked, now)
		l.change(func(s *Status) { s.Unlocked, s.Periodic = unlocked, m.Repeating() })
	})
}

// Repeat makes a request now and at every interval, until the interval is set to 0.
func (l *Live) Repeat(s master.Station, r master.Request, every time.Duration) {
	l.withMaster(func(m *master.Master, now time.Time) {
		m.Repeat(s, r, every, now)
		l.change(func(s *Status) { s.Periodic = m.Repeating() })
	})
}

// Operation is a request that was started.
type Operation struct {
	live   *Live
	task   *master.Task
	report master.Report // under the session's lock
	done   chan struct{}
}

// Start begins a request and returns at once.
func (l *Live) Start(s master.Station, r master.Request) *Operation {
	o := &Operation{live: l, done: make(chan struct{})}
	observe := func(r master.Report) {
		l.mu.Lock()
		defer l.mu.Unlock()
		if o.report = r; r.Outcome != master.Running {
			close(o.done)
		}
	}
	if !l.withMaster(func(m *master.Master, now time.Time) { o.task = m.Start(s, r, now, observe) }) {
		observe(master.Report{Title: master.Title(r), Outcome: master.NotSent, Detail: "there is no connection as master"})
	}
	return o
}

// Report is the operation's present state.
func (o *Operation) Report() master.Report {
	return locked(o.live.Session, func() master.Report { return o.report })
}

// Done is closed when the operation has its outcome.
func (o *Operation) Done() <-chan struct{} { return o.done }

// Cancel ends the operation as early as its procedure allows.
func (o *Operation) Cancel() {
	o.live.withMaster(func(_ *master.Master, now time.Time) { o.task.Cancel(now) })
}

// Execute lets a step-by-step command go on from its selection.
func (o *Operation) Execute() {
	o.live.withMaster(func(_ *master.Master, now time.Time) { o.task.Execute(now) })
}

// Wait returns the outcome. If ctx ends first, the operation is cancelled.
func (o *Operation) Wait(ctx context.Context) master.Report {
	select {
	case <-o.done:
	case <-ctx.Done():
		o.Cancel()
		<-o.done
	}
	return o.Report()
}

// Busy reports a command or a transfer that disconnecting would cut off.
func (l *Live) Busy() bool {
	return slices.ContainsFunc(l.Operations(), func(r master.Report) bool { return r.Outcome == master.Running && (r.Changes || r.Type.IsFile()) })
}

// Settle gives the last ASDU time to be confirmed, so that the station does not send it again next time.
func (l *Live) Settle() {
	seen := l.Totals()
	for limit := time.Now().Add(l.Info.Settings.linkConfig().Timeout + min(time.Second, l.Info.Settings.PollInterval)); time.Now().Before(limit); time.Sleep(2 * time.Millisecond) {
		if t := l.Totals(); l.Status().LinksUp == 0 || t.RX > seen.RX || l.Info.Settings.Balanced && time.Until(limit) < l.Info.Settings.linkConfig().Timeout {
			return
		}
	}
}

// CommandFor returns the listed command that has the point as its feedback, or the point itself if it is one.
func CommandFor(list *point.List, p point.Point) (point.Point, bool) {
	if p.Type.IsCommand() {
		return p, true
	}
	i := slices.IndexFunc(list.All(), func(c point.Point) bool {
		return c.CA == p.CA && c.Feedback == p.IOA && c.Feedback != 0 && c.Type.IsCommand()
	})
	if i < 0 {
		return point.Point{}, false
	}
	return list.All()[i], true
}
