package gateway

import (
	"slices"
	"sync"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/traffic"
)

// mostRepeats is how many events that change nothing are kept in a row. A gateway may send them without end.
const mostRepeats = 4

// arrival is a value from the gateway that may be the result of a stimulus.
type arrival struct {
	traffic.Reading
	key      point.Key
	position int // in the log
	isChange bool
	// isClaimed says that a stimulus accounts for it, and isMisfit that its row did not follow rightly, so that it may be another's.
	// Only the test's goroutine uses them.
	isClaimed, isMisfit bool
}

// address is what has come at one.
type address struct {
	latest   traffic.Reading
	asked    traffic.Reading // the latest answer to an interrogation
	event    traffic.Reading // the latest, whether or not it changed anything
	arrivals []*arrival
	repeats  int
}

// fetch is a state of the station's that the gateway has taken.
type fetch struct {
	object asdu.Object
	frame  int
	at     time.Time
}

// command is one that has reached the station.
type command struct {
	asdu.Object
	ca    asdu.CA
	typ   asdu.Type
	frame int
	at    time.Time
}

// watch follows both lines. It is safe for concurrent use.
type watch struct {
	news chan struct{}
	// targets finds a row's key by that key, and by its address alone. It never changes.
	targets map[point.Key]point.Key

	mu         sync.Mutex
	log        []*arrival
	addresses  map[point.Key]*address
	tested     map[point.Key]time.Time // when a value last came with the test bit
	confirmed  map[point.Key]time.Time // when an execute was last confirmed
	upperFrame int
	ofCommands []int // the upper line's frames with a command or its answer

	fetches      map[point.Key][]fetch
	lastFetch    time.Time
	lastAnswer   time.Time // of the station, to an interrogation
	commands     []command
	otherStation asdu.CA // that the gateway asked for, and that we are not
	fieldFrame   int
}

func newWatch(rows []*row) *watch {
	w := &watch{
		news:      make(chan struct{}, 1),
		targets:   map[point.Key]point.Key{},
		addresses: map[point.Key]*address{},
		tested:    map[point.Key]time.Time{},
		confirmed: map[point.Key]time.Time{},
		fetches:   map[point.Key][]fetch{},
	}
	for _, r := range rows {
		if r.Upper.Type.IsMonitor() {
			w.targets[r.target()] = r.target()
			w.targets[point.Key{CA: r.Upper.CA, IOA: r.Upper.IOA}] = r.target()
		}
	}
	return w
}

func (w *watch) tell() {
	select {
	case w.news <- struct{}{}:
	default:
	}
}

// keyOf takes a value of another type at a row's address for that row's.
func (w *watch) keyOf(r *traffic.Reading) point.Key {
	for _, key := range []point.Key{r.Key(), {CA: r.CA, IOA: r.Object.IOA}} {
		if target, isListed := w.targets[key]; isListed {
			return target
		}
	}
	return r.Key()
}

func (w *watch) seeUpper(f traffic.Frame) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.upperFrame = f.Index
	if f.Sound() && f.ASDU.Type.IsCommand() {
		w.ofCommands = append(w.ofCommands, f.Index)
		if a := f.ASDU; a.Cause == asdu.Confirmation && !a.Negative && !a.First().Select {
			w.confirmed[point.Key{CA: a.CA, IOA: a.First().IOA}] = f.Time
		}
	}
	for i := range f.Readings {
		r := &f.Readings[i]
		if r.Standing == traffic.Tested {
			w.tested[w.keyOf(r)] = r.Arrival
		}
		if r.Counts() && r.Type.IsMonitor() {
			w.take(r)
			w.tell()
		}
	}
}

func (w *watch) take(r *traffic.Reading) {
	key := w.keyOf(r)
	a, isKnown := w.addresses[key]
	if !isKnown {
		a = &address{}
		w.addresses[key] = a
	}

	isChange := r.Object.Value != a.latest.Object.Value || r.Object.Quality != a.latest.Object.Quality
	if !isKnown {
		isChange = r.IsEvent
	}
	a.latest = *r
	if r.Cause.IsInterrogated() {
		a.asked = *r
	}
	if r.IsEvent {
		a.event = *r
	}

	switch {
	case isChange || !isKnown:
		a.repeats = 0
	case r.IsEvent && a.repeats < mostRepeats:
		a.repeats++
	default:
		return
	}
	logged := &arrival{Reading: *r, key: key, position: len(w.log), isChange: isChange}
	w.log = append(w.log, logged)
	a.arrivals = append(a.arrivals, logged)
}

func (w *watch) seeField(f traffic.Frame) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.fieldFrame = f.Index
	if !f.Sound() {
		return
	}

	a := f.ASDU
	switch {
	case f.Direction == trace.RX && a.Type.IsCommand() && a.Cause == asdu.Activation && !a.Test:
		w.commands = append(w.commands, command{Object: a.First(), ca: a.CA, typ: a.Type, frame: f.Index, at: f.Time})
	case f.Direction == trace.RX:
		return
	case a.Cause == asdu.UnknownCA:
		w.otherStation = a.CA
	case a.Cause.IsInterrogated():
		w.lastAnswer = f.Time
	}
	for i := range f.Readings {
		w.noteFetch(&f.Readings[i])
	}
	w.tell()
}

func (w *watch) noteFetch(r *traffic.Reading) {
	earlier := w.fetches[r.Key()]
	isNew := len(earlier) > 0 && earlier[len(earlier)-1].object.Value != r.Object.Value
	if isNew || r.IsEvent {
		w.lastFetch = r.Arrival
	}
	if isNew || r.IsEvent || len(earlier) == 0 {
		w.fetches[r.Key()] = append(earlier, fetch{object: r.Object, frame: r.Frame, at: r.Arrival})
	}
}

// mark is a moment on both lines.
type mark struct {
	at                     time.Time
	position, commands     int
	upperFrame, fieldFrame int
}

func (w *watch) mark() mark {
	w.mu.Lock()
	defer w.mu.Unlock()
	return mark{at: time.Now(), position: len(w.log), commands: len(w.commands), upperFrame: w.upperFrame, fieldFrame: w.fieldFrame}
}

// since returns all that has arrived after a mark.
func (w *watch) since(m mark) []*arrival {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.log[m.position:len(w.log):len(w.log)]
}

// at returns what has arrived at one address after a mark.
func (w *watch) at(key point.Key, m mark) []*arrival {
	w.mu.Lock()
	defer w.mu.Unlock()
	a := w.addresses[key]
	if a == nil {
		return nil
	}
	first, _ := slices.BinarySearchFunc(a.arrivals, m.position, func(one *arrival, position int) int { return one.position - position })
	return slices.Clip(a.arrivals[first:])
}

// state returns what is known of an address, and whether anything is.
func (w *watch) state(key point.Key) (address, bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if a := w.addresses[key]; a != nil {
		return *a, true
	}
	return address{}, false
}

// hasTested reports a value with the test bit that has come at an address after a mark.
func (w *watch) hasTested(key point.Key, m mark) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.tested[key].After(m.at)
}

// unlisted returns the latest value of each address that is in no row.
func (w *watch) unlisted() []traffic.Reading {
	w.mu.Lock()
	defer w.mu.Unlock()
	var all []traffic.Reading
	for key, a := range w.addresses {
		if _, isListed := w.targets[key]; !isListed {
			all = append(all, a.latest)
		}
	}
	slices.SortFunc(all, func(a, b traffic.Reading) int { return a.Key().Compare(b.Key()) })
	return all
}

// fetchedSince returns the frames in which the gateway took the states of a point.
func (w *watch) fetchedSince(key point.Key, m mark) (frames []int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, f := range w.fetches[key] {
		if f.frame > m.fieldFrame {
			frames = append(frames, f.frame)
		}
	}
	return frames
}

func (w *watch) commandFrames(since mark) []int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return keep(w.ofCommands, func(frame int) bool { return frame > since.upperFrame })
}

func (w *watch) lastConfirmed(p point.Point) time.Time {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.confirmed[point.Key{CA: p.CA, IOA: p.IOA}]
}

func (w *watch) commandsSince(m mark) []command {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.commands[m.commands:])
}

// fieldState says when the gateway last took a change and an answer to an interrogation, and which unknown station it has asked for.
func (w *watch) fieldState() (lastFetch, lastAnswer time.Time, otherStation asdu.CA) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.lastFetch, w.lastAnswer, w.otherStation
}
