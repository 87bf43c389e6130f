package line

import (
	"context"
	"strings"
	"time"

	"probe101/engine/internal/iec104/watch104"
	"probe101/engine/message"
	"probe101/engine/trace"
)

// WatchScheme stands before the name of a network interface that is to be watched.
const WatchScheme = "capture://"

// Interfaces lists the network interfaces that can be watched, as ports.
func Interfaces() ([]PortInfo, error) {
	found, err := watch104.Interfaces()
	var ports []PortInfo
	for _, one := range found {
		ports = append(ports, PortInfo{Name: WatchScheme + one.Name, Description: one.Description})
	}
	return ports, err
}

// CheckEndpoint says why a text is not a station's address, its port, or both.
func CheckEndpoint(text string) error {
	_, err := watch104.ParseEndpoint(text)
	return err
}

// Watch is a network interface that is watched, and never sent on. Only one endpoint's packets are read.
type Watch struct{ watch *watch104.Watch }

// OpenWatch begins to take packets. patience is how long a healthy connection can be silent. The caller must then call Run or Close.
func OpenWatch(port, endpoint string, patience time.Duration) (Watch, error) {
	e, err := watch104.ParseEndpoint(endpoint)
	if err != nil {
		return Watch{}, err
	}
	w, err := watch104.Open(strings.TrimPrefix(port, WatchScheme), e, patience)
	return Watch{watch: w}, err
}

// Run watches until ctx ends.
func (w Watch) Run(ctx context.Context, sink interface {
	Add(trace.Entry) trace.Direction
	PortChanged(error)
}) {
	w.watch.Run(ctx, sink)
}

// Close closes a watch that was never run.
func (w Watch) Close() { w.watch.Close() }

// Pauses counts how often this computer has stood still.
func (w Watch) Pauses() int { return w.watch.Pauses() }

// Advice says what to check while no frame has been seen. It is empty if all is well, or if it is too early to tell.
func (w Watch) Advice() message.Text { return w.watch.Advice() }
