package slave

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/protocol"
	"probe101/engine/point"
)

// station is what lies behind one link.
type station struct {
	*Slave
	link    protocol.LinkID
	up      bool
	zone    *time.Location
	sectors []*sector
	queues  [priorities][]job
	events  eventBuffer
	// unconfirmed is what the event buffer gave for frames that were lost with the link. It goes first, unchanged.
	unconfirmed []job
	timers      []timer
	files       fileServer
}

// unit is one common address: a logical remote unit (7.4.1).
type unit struct {
	ca       asdu.CA
	cells    []*cell // in address order
	offset   time.Duration
	delay    time.Duration
	hour     time.Time // that it announced last
	audience []*sector // one for each redundancy group
	relay    relay
}

// sector is a unit as one link sees it.
type sector struct {
	*station
	*unit
	selected selection
	walks    map[asdu.Cause]*walk // interrogations under way
}

func (st *station) serve(u *unit) {
	sec := &sector{station: st, unit: u}
	st.sectors = append(st.sectors, sec)
	u.audience = append(u.audience, sec)
}

func (st *station) powerUp() {
	if !st.cfg.Protocol.Relays { // a relay's measurands answer each poll
		st.every(st.cfg.CyclicEvery, st.cyclic)
		st.every(st.cfg.BackgroundEvery, st.background)
	}
	st.initialize(powerOn)
}

type timer struct {
	every time.Duration
	last  time.Time
	fire  func()
}

func (st *station) every(interval time.Duration, fire func()) {
	st.timers = append(st.timers, timer{every: interval, last: st.now, fire: fire})
}

func (t *timer) tick(now time.Time) time.Time {
	if !now.Before(t.last.Add(t.every)) {
		t.last = now
		t.fire()
	}
	return t.last.Add(t.every)
}

func (st *station) find(ca asdu.CA) *sector {
	for _, sec := range st.sectors {
		if sec.ca == ca {
			return sec
		}
	}
	return nil
}

// forgetRequests ends the dialogues with the controlling station when the link
// is reset or lost, since an answer to an old request could pass for that to a
// new one. Events stay, and so does the word that something was carried out.
func (st *station) forgetRequests() {
	st.dropAnswers(func(j job) bool { return !j.lasting })
	st.files.abandon()
	for _, sec := range st.sectors {
		sec.endDialogues()
	}
}

// forgetOwnRequests ends all dialogues of one common address, and leaves its neighbours' alone.
func (sec *sector) forgetOwnRequests() {
	sec.dropAnswers(func(j job) bool { return j.ca == sec.ca })
	sec.files.abandonAt(sec.ca)
	sec.endDialogues()
}

func (sec *sector) endDialogues() {
	sec.selected = selection{}
	sec.walks = nil
	sec.relay.sender = nil
}

func (sec *sector) cell(k point.Key) *cell {
	i, found := slices.BinarySearchFunc(sec.cells, k, func(c *cell, k point.Key) int { return c.key.Compare(k) })
	if !found {
		return nil
	}
	return sec.cells[i]
}

// monitored returns the monitored point at an address, of whichever family.
func (sec *sector) monitored(ioa asdu.IOA) *cell {
	i, found := slices.BinarySearchFunc(sec.cells, ioa, func(c *cell, ioa asdu.IOA) int { return int(c.IOA) - int(ioa) })
	if !found || !sec.cells[i].Type.IsMonitor() {
		return nil
	}
	return sec.cells[i]
}
