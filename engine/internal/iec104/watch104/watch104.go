// Package watch104 watches IEC 104 on a network interface, as behind a mirror port or a tap. It never sends.
package watch104

import (
	"context"
	"errors"
	"strconv"
	"sync"
	"time"

	"probe101/engine/internal/pause"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
	"probe101/engine/trace"
)

const (
	lookInterval = 250 * time.Millisecond
	// mostWaiting is how many packets may wait for the project's file. Beyond that the system drops them, and counts them.
	mostWaiting = 50_000
)

// packet has octets of its own.
type packet struct {
	at    time.Time
	data  []byte
	isCut bool
}

// tap is an open interface, whose filter is in the system's kernel.
type tap interface {
	linkType() int
	// read waits for a packet. It may return errNoPacket.
	read() (packet, error)
	// dropped counts the packets that the system has had no room for.
	dropped() int
	close()
}

var errNoPacket = errors.New("no packet has come")

// Interface is one on which this computer can watch.
type Interface struct {
	Name, Description string
}

// Sink takes what is seen. All calls come from one goroutine.
type Sink interface {
	Add(trace.Entry) trace.Direction
	PortChanged(error)
}

// Watch is an interface that is being watched.
type Watch struct {
	name     string
	endpoint Endpoint
	// patience is how long a healthy connection can be silent.
	patience time.Duration
	isSilent bool
	tap      tap // nil while the interface is lost
	pauses   pause.Watch

	mu      sync.Mutex
	opened  time.Time
	heard   time.Time // when the last packet came
	packets int
	frames  int
	isOther bool
}

// Open begins to take packets. The caller must then call Run or Close.
func Open(name string, e Endpoint, patience time.Duration) (*Watch, error) {
	t, err := openTap(name, e)
	if err != nil {
		return nil, err
	}
	return &Watch{name: name, endpoint: e, patience: patience, tap: t, opened: time.Now()}, nil
}

// Close closes a watch that was never run.
func (w *Watch) Close() { w.tap.close() }

// Pauses counts how often this computer has stood still.
func (w *Watch) Pauses() int { return w.pauses.Pauses() }

// Advice says what to check while no frame has been seen. It is empty if all is well, or if it is too early to tell.
func (w *Watch) Advice() message.Text {
	const firstWord = 5 * time.Second
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case w.frames > 0 || time.Since(w.opened) < firstWord:
		return ""
	case w.isOther:
		return message.New("Packets of %s pass, but hold no frame of IEC 104. With TLS, they cannot be read from outside.", w.endpoint)
	case w.packets > 0:
		return message.New("Packets of %s pass, but carry nothing. The station may refuse the connection, or not answer.", w.endpoint)
	}
	return message.New("No packet of %s has passed on %s so far. An idle connection sends one within %s. "+
		"A switch shows the traffic of others only on a mirror port: set one up, or use a tap. Check the interface and the port too.", w.endpoint, w.name, w.patience)
}

// Run watches until ctx ends. An interface that is lost is opened again.
func (w *Watch) Run(ctx context.Context, sink Sink) {
	_, stopWatching := w.pauses.Start()
	defer stopWatching()
	packets := trace.NewPackets(w.endpoint.Port, func(e *trace.Entry) { w.emit(e, sink) })
	defer packets.Close()

	for w.tap != nil {
		err := w.follow(ctx, packets, sink)
		if ctx.Err() != nil {
			return
		}
		sink.PortChanged(protocol.NewPortError(w.name, message.New("can no longer be watched (%v): check its cable, and that it is switched on", err)))
		w.reopen(ctx)
		if w.tap != nil {
			sink.PortChanged(nil)
		}
	}
}

func (w *Watch) reopen(ctx context.Context) {
	for w.tap = nil; w.tap == nil; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Second):
			w.tap, _ = openTap(w.name, w.endpoint) // it is tried until it works
		}
	}
}

func (w *Watch) emit(e *trace.Entry, sink Sink) {
	if e.IsAPDU() {
		w.mu.Lock()
		w.frames++
		w.mu.Unlock()
	}
	sink.Add(*e)
}

// follow returns once the interface has failed, or ctx has ended. It closes the interface.
func (w *Watch) follow(ctx context.Context, packets *trace.Packets, sink Sink) error {
	waiting := make(chan packet, mostWaiting)
	var readErr error
	go func() {
		defer close(waiting)
		readErr = readAll(w.tap, waiting)
	}()

	look := time.NewTicker(lookInterval)
	defer look.Stop()
	link := w.tap.linkType()
	var dropped int
	for ended := ctx.Done(); ; {
		select {
		case p, isOpen := <-waiting:
			if !isOpen {
				w.tap.close()
				return readErr
			}
			w.setSilent(false, sink)
			packets.Add(link, p.at, p.data, p.isCut)
			w.count(packets)
		case <-look.C:
			dropped = w.tellOfComputer(sink, dropped)
			if len(waiting) == 0 {
				packets.Idle(time.Now())
				w.setSilent(w.frames > 0 && time.Since(w.heard) > w.patience, sink)
			}
		case <-ended:
			ended = nil
			look.Stop()
			w.tellOfComputer(sink, dropped)
			w.tap.close() // which ends the reader
		}
	}
}

// setSilent tells of traffic that has stopped, as when the mirror is taken away. Its values may then no longer be true.
func (w *Watch) setSilent(isSilent bool, sink Sink) {
	if isSilent == w.isSilent {
		return
	}
	w.isSilent = isSilent

	var err error
	if isSilent {
		err = protocol.NewPortError(w.name, message.New("has shown no packet of %s for %s: check the mirror port, and that the connection still stands", w.endpoint, w.patience))
	}
	sink.PortChanged(err)
}

func readAll(t tap, waiting chan<- packet) error {
	for {
		p, err := t.read()
		switch {
		case errors.Is(err, errNoPacket):
		case err != nil:
			return err
		default:
			waiting <- p
		}
	}
}

func (w *Watch) count(packets *trace.Packets) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.packets++
	w.heard = time.Now()
	w.isOther = w.frames == 0 && packets.HasOtherOctets()
}

// tellOfComputer records its pauses, and the packets that it has dropped since some count. It returns the new count.
func (w *Watch) tellOfComputer(sink Sink, before int) (dropped int) {
	for _, event := range w.pauses.Take() {
		for _, notice := range event.Notices() {
			sink.Add(notice)
		}
		if event.Pause != 0 { // the system has kept the true times of what piled up
			sink.Add(pause.Notice(trace.Resumed, "", time.Now()))
		}
	}

	dropped = max(before, w.tap.dropped())
	if dropped > before {
		sink.Add(pause.Notice(trace.Dropped, strconv.Itoa(dropped-before), time.Now()))
	}
	return dropped
}
