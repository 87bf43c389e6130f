package live

import (
	"context"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/transfer"
	"probe101/project/internal/line/masterrole"
	"probe101/project/internal/line/slaverole"
)

// As master:

// Stations lists the stations to which requests can be sent: none for a monitor
// or a slave, unless it works in the reverse direction too.
func (l *Live) Stations() []master.Station {
	return l.master.Stations()
}

// StationOf returns the station with a common address. An unknown one is sought behind the first link address.
func (l *Live) StationOf(ca asdu.CA) master.Station {
	return l.master.StationOf(ca)
}

// SetUnlocked opens or closes the lock on all that changes a station.
func (l *Live) SetUnlocked(unlocked bool) {
	l.master.SetUnlocked(unlocked)
}

// Start begins a request and returns at once.
func (l *Live) Start(s master.Station, r master.Request) *masterrole.Operation {
	return l.master.Start(s, r)
}

// Repeat makes a request now and at every interval, until the interval is set to 0.
func (l *Live) Repeat(s master.Station, r master.Request, every time.Duration) {
	l.master.Repeat(s, r, every)
}

// ReadDirectory lists a station's directory with its subdirectories.
func (l *Live) ReadDirectory(ctx context.Context, s master.Station) master.Report {
	return l.master.ReadDirectory(ctx, s)
}

// NewFiles returns the files of the directory that the project does not hold.
func (l *Live) NewFiles() []transfer.Entry {
	return l.master.NewFiles()
}

// Fetch downloads files one after the other, and stops at the first that fails.
func (l *Live) Fetch(ctx context.Context, entries []transfer.Entry) master.Report {
	return l.master.Fetch(ctx, entries)
}

// CancelTransfers ends all file transfers.
func (l *Live) CancelTransfers() {
	l.master.CancelTransfers()
}

// Download is the request that fetches a file into the project. got, if set, is given the whole file too.
func (l *Live) Download(e transfer.Entry, got func(transfer.File) error) master.Request {
	return l.master.Download(e, got)
}

// WithStore completes a request that downloads: the file goes into the project, and to a path unless that is empty.
func (l *Live) WithStore(r master.Request, path string) master.Request {
	return l.master.WithStore(r, path)
}

// As slave:

// Simulates reports whether a point's value is ours to set.
func (l *Live) Simulates(p point.Point) bool {
	return l.slave.Simulates(p)
}

// Set changes a simulated point.
func (l *Live) Set(k point.Key, state slave.State) error {
	return l.slave.Set(k, state)
}

// Step moves a simulated point to its next state, or its value up a little.
func (l *Live) Step(k point.Key) error {
	return l.slave.Step(k)
}

// Burst queues n numbered events of a simulated point.
func (l *Live) Burst(k point.Key, n int) error {
	return l.slave.Burst(k, n)
}

// Buffered returns the number of events that wait in the simulator, and that it lost to overflow.
func (l *Live) Buffered() (waiting, lost int) {
	return l.slave.Buffered()
}

// Emit has the simulated station send an ASDU as it stands.
func (l *Live) Emit(octets []byte) error {
	return l.slave.Emit(octets)
}

// Offer has the simulated station offer a file. With no common address, it is the first station's.
func (l *Live) Offer(f transfer.File, announce bool) error {
	return l.slave.Offer(f, announce)
}

// SetFaults turns faults on and off. They end with the connection.
func (l *Live) SetFaults(f slaverole.Faults) error {
	return l.slave.SetFaults(f)
}

// Restart has the simulated stations start afresh.
func (l *Live) Restart() error {
	return l.slave.Restart()
}

// Overflow has the simulated stations lose their waiting events and say so.
func (l *Live) Overflow() error {
	return l.slave.Overflow()
}
