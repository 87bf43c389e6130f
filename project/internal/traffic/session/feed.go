package session

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project/internal/store/operationlog"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/image"
)

// Feed is the writing side of a session that is being recorded.
type Feed struct{ Session *Session }

// OnFile has the session hand over each whole file that passes on the line.
func (f Feed) OnFile(take func(transfer.File)) {
	s := f.Session
	s.mu.Lock()
	defer s.mu.Unlock()
	s.witness.OnFile = take
}

// See analyses the next frame. A simulator's values are not taken from the frames that it sends.
func (f Feed) See(e *trace.Entry, simulating bool) traffic.Frame {
	return f.Session.see(e, !simulating || e.Direction == trace.RX)
}

// Stored tells that the frames below an index are in the file.
func (f Feed) Stored(end int) { f.Session.end.Store(int64(end)) }

// Simulated tells the value of a point that we simulate.
func (f Feed) Simulated(p point.Point, o asdu.Object) {
	r := traffic.Reading{
		CA:      p.CA,
		Type:    p.Type,
		Object:  o,
		Arrival: time.Now(),
		Frame:   image.Simulated,
	}
	f.Session.image.Update([]traffic.Reading{r})
}

// Operations is where a master's reports go.
func (f Feed) Operations() *operationlog.Operations { return &f.Session.operations }

// Directory is where listings and offered files go.
func (f Feed) Directory() *operationlog.Directory { return &f.Session.directory }

// Tick lets time pass without a frame.
func (f Feed) Tick() {
	f.analyse(func(a *diagnose.Analyzer) { a.Tick(time.Now()) })
}

// LoseLink makes the values behind a station's link old.
func (f Feed) LoseLink(st master.Station) {
	f.analyse(func(a *diagnose.Analyzer) { a.LoseLink(st.Link) })
}

// LoseLine makes the values of all stations old.
func (f Feed) LoseLine() {
	f.analyse(func(a *diagnose.Analyzer) { a.LoseLine(time.Now()) })
}

// Disconnect makes every value old, the simulator's too.
func (f Feed) Disconnect() {
	f.LoseLine()
	f.Session.image.AgeAll(time.Now())
}

func (f Feed) analyse(step func(*diagnose.Analyzer)) {
	s := f.Session
	s.mu.Lock()
	defer s.mu.Unlock()
	step(s.analyzer)
}
