package project

import (
	"cmp"
	"context"
	"sync"

	"probe101/engine/line"
	"probe101/engine/link"
)

// runScript runs body on an open line until it returns, the port is lost or ctx ends.
func runScript(ctx context.Context, l *line.Line, r *recorder, body func(*link.Script)) error {
	running, stop := context.WithCancel(ctx)
	var trouble error
	var flusher sync.WaitGroup
	r.onPort = func(err error) { trouble = cmp.Or(trouble, err) }
	flusher.Go(func() { r.keepFlushed(running) })
	l.Run(running, link.NewScript(func(s *link.Script) {
		defer stop()
		body(s)
	}), r)
	stop()
	flusher.Wait()
	return cmp.Or(r.flush(), trouble, ctx.Err())
}
