package findings104

import (
	"net/netip"

	"probe101/engine/internal/findings/asdurules"
	"probe101/engine/trace"
)

// streams gives each connection that carries data a stream of its own. A client's next connection goes on with that of its last.
type streams struct {
	inUse map[trace.ConnectionID]asdurules.Stream
	free  map[netip.Addr][]asdurules.Stream
	count int
}

func clientOf(e *trace.Entry) netip.Addr {
	if e.Ends == nil {
		return netip.Addr{}
	}
	return e.Ends.Client.Addr()
}

func (s *streams) of(e *trace.Entry) asdurules.Stream {
	if stream, known := s.inUse[e.Connection]; known {
		return stream
	}
	if s.inUse == nil {
		s.inUse = map[trace.ConnectionID]asdurules.Stream{}
		s.free = map[netip.Addr][]asdurules.Stream{}
	}

	stream := s.take(clientOf(e))
	s.inUse[e.Connection] = stream
	return stream
}

func (s *streams) take(client netip.Addr) asdurules.Stream {
	free := s.free[client]
	if len(free) == 0 {
		s.count++
		return asdurules.Stream(s.count % mostConnections)
	}

	last := len(free) - 1
	s.free[client] = free[:last]
	return free[last]
}

func (s *streams) release(e *trace.Entry) {
	stream, known := s.inUse[e.Connection]
	if !known {
		return
	}

	delete(s.inUse, e.Connection)
	if len(s.free) < mostConnections {
		s.free[clientOf(e)] = append(s.free[clientOf(e)], stream)
	}
}
