// Package serial puts the roles onto IEC 60870-5-101: it opens the port, and builds the link under a master or a slave.
package serial

import (
	"cmp"
	"context"
	"io"
	"slices"
	"sync"

	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic/recorder"
)

// Dialer opens something in place of a port.
type Dialer = func() (io.ReadWriteCloser, error)

// Open opens a port, or with a dialer what that opens.
func Open(plan settings.Plan, port string, dial Dialer) (*line.Line, error) {
	cfg := plan.LineConfig()
	cfg.Port = port
	cfg.Dial = dial
	return line.Open(cfg, plan.Format().Link)
}

// Links returns the link addresses of some stations, each once.
func Links(stations []settings.Station) []ft12.Address {
	var links []ft12.Address
	for _, st := range stations {
		if !slices.Contains(links, st.Link) {
			links = append(links, st.Link)
		}
	}
	return links
}

// Controlling returns the master's end of the link.
func Controlling(plan settings.Plan, stations []settings.Station, user link.User) link.Endpoint {
	return link.NewControlling(plan.LinkConfig(), Links(stations), user)
}

// Controlled returns the slave's end of the link, which can be made to go wrong.
func Controlled(plan settings.Plan, stations []settings.Station, user link.User) *link.Faulty {
	return &link.Faulty{Endpoint: link.NewControlled(plan.LinkConfig(), Links(stations), user)}
}

// BothWays puts two applications on one link, and parts their ASDUs by the common address.
func BothWays(plan settings.Plan, standard, reverse link.User) link.User {
	profile := plan.Format().ASDU
	return link.Dual{
		Standard: standard,
		Reverse:  reverse,
		Station:  plan.First().Link,
		IsReverse: func(octets []byte) bool {
			a, _ := profile.Decode(octets) // its header is enough
			return int(a.CA) == plan.ReverseCA
		},
	}
}

// RunScript runs body on an open line until it returns, the port is lost or ctx ends.
func RunScript(ctx context.Context, l *line.Line, r *recorder.Recorder, body func(*link.Script)) error {
	running, stop := context.WithCancel(ctx)
	var trouble error
	r.OnPort = func(err error) { trouble = cmp.Or(trouble, err) }
	r.OnPause(func(err error) {
		trouble = cmp.Or(trouble, err)
		stop()
	})
	var flusher sync.WaitGroup
	flusher.Go(func() { r.KeepFlushed(running) })

	script := link.NewScript(func(s *link.Script) {
		defer stop()
		body(s)
	})
	l.Run(running, script, r)

	stop()
	flusher.Wait()
	return cmp.Or(r.Flush(), trouble, ctx.Err())
}
