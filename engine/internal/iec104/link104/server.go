package link104

import (
	"net/netip"
	"slices"
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// MaxConnections is the limit of a server's connections.
const MaxConnections = 32

var (
	errAckWhileStopped = message.Errorf("an S frame came while data transfer was stopped")
	errDisplaced       = message.Errorf("another client of its redundancy group started data transfer")
	errCrowded         = message.Errorf("more than %d connections were open", MaxConnections)
	errNoGroup         = message.Errorf("all %d redundancy groups are in use", MaxGroups)
)

// ServerConfig sets a Server up.
type ServerConfig struct {
	Parameters
	// Link is how the user knows the first group. The others have the numbers behind it.
	Link protocol.LinkID
	// Groups names the clients that belong together. Any other address is a group by itself.
	Groups [][]netip.Prefix
}

// Server is the controlled station's end, for several clients.
type Server struct {
	// Faults may be changed at any time.
	Faults Faults

	cfg     ServerConfig
	network Network
	user    protocol.User
	callers []*caller // oldest first
	groups  []*group
}

// caller is a server's end of one connection.
type caller struct {
	connection
	address  netip.Addr
	group    *group // unless it is stopped
	frames   int    // I frames sent
	lastSent time.Time
}

// NewServer returns a server without connections.
func NewServer(cfg ServerConfig, n Network, user protocol.User) *Server {
	s := &Server{cfg: cfg, network: n, user: user}
	for _, members := range cfg.Groups {
		s.addGroup(members).named = true
	}
	return s
}

func (s *Server) find(id ID) *caller {
	for _, c := range s.callers {
		if c.id == id {
			return c
		}
	}
	return nil
}

// Opened implements Endpoint.
func (s *Server) Opened(id ID, from Origin, now time.Time) {
	c := &caller{connection: newConnection(id, s.cfg.Parameters, s.network, now), address: from.Client}
	s.callers = append(s.callers, c)
	if len(s.callers) > MaxConnections {
		s.close(s.leastUseful(), errCrowded, now)
	}
}

// leastUseful is the oldest connection that has never spoken, or else the oldest stopped one.
// So those that stall can neither keep a client out nor push a started one out.
func (s *Server) leastUseful() *caller {
	older := s.callers[:len(s.callers)-1]
	i := slices.IndexFunc(older, func(c *caller) bool { return !c.hasSpoke })
	if i < 0 {
		i = slices.IndexFunc(s.callers, func(c *caller) bool { return c.state == Stopped })
	}
	return s.callers[i]
}

// DialFailed implements Endpoint. A server never dials.
func (s *Server) DialFailed(Path, time.Time) {}

// Receive implements Endpoint.
func (s *Server) Receive(id ID, f apci.Frame, now time.Time) {
	c := s.find(id)
	if c == nil {
		return
	}
	c.withholds = s.Faults.WithholdAcks
	if err := s.receive(c, f, now); err != nil {
		s.close(c, err, now)
		return
	}

	if c.state == Stopping && len(c.outstanding) == 0 {
		c.send(apci.StopCon.Frame())
		s.leaveGroup(c, now)
	}
}

// receive returns the fault for which the connection must close, if there is one.
func (s *Server) receive(c *caller, f apci.Frame, now time.Time) error {
	if err := c.hear(f, now); err != nil {
		return err
	}
	switch {
	case f.Format == apci.U:
		return s.receiveFunction(c, f.Function, now)
	case f.Format == apci.S && c.state == Stopped:
		return errAckWhileStopped
	case f.Format == apci.S:
		return c.release(f.Receive, now)
	case c.state != Started:
		return errDataWhileStopped
	}

	if err := c.accept(f.Send, now); err != nil {
		return err
	}
	if err := c.release(f.Receive, now); err != nil {
		return err
	}
	s.user.Deliver(c.group.link, f.ASDU, now)
	return nil
}

// receiveFunction passes over what was not asked for, or is not a client's to send.
func (s *Server) receiveFunction(c *caller, f apci.Function, now time.Time) error {
	switch {
	case f == apci.TestAct && !s.Faults.IgnoreTests:
		c.send(apci.TestCon.Frame())
	case f == apci.TestCon:
		c.testSent = time.Time{}
	case f == apci.StartAct:
		return s.start(c, now)
	case f == apci.StopAct && c.state == Stopped:
		c.send(apci.StopCon.Frame())
	case f == apci.StopAct:
		c.acknowledge()
		c.state = Stopping
	}
	return nil
}

func (s *Server) start(c *caller, now time.Time) error {
	if c.state == Stopped {
		g := s.groupOf(c.address)
		if g == nil {
			return errNoGroup
		}
		if g.active != nil {
			s.close(g.active, errDisplaced, now)
		}
		g.active = c
		c.group = g
		s.user.Notify(g.link, protocol.Up, now)
	}
	c.state = Started
	c.send(apci.StartCon.Frame())
	return nil
}

// leaveGroup hands what was not acknowledged back to the user, for the group's next connection.
func (s *Server) leaveGroup(c *caller, now time.Time) {
	g := c.group
	c.state = Stopped
	c.group = nil
	if g == nil {
		return
	}
	c.abandon(now)
	g.active = nil
	g.used = now
	s.user.Notify(g.link, protocol.Down, now)
}

// Closed implements Endpoint.
func (s *Server) Closed(id ID, now time.Time) {
	c := s.find(id)
	if c == nil {
		return
	}
	s.callers = slices.DeleteFunc(s.callers, func(other *caller) bool { return other == c })
	s.leaveGroup(c, now)
}

func (s *Server) close(c *caller, why error, now time.Time) {
	s.network.Abort(c.id, why)
	s.Closed(c.id, now)
}

// State implements Endpoint.
func (s *Server) State(id ID) State {
	if c := s.find(id); c != nil {
		return c.state
	}
	return Stopped
}

// Finish implements Endpoint.
func (s *Server) Finish() {
	for _, c := range s.callers {
		c.acknowledge()
	}
}

// Tick implements Endpoint.
func (s *Server) Tick(now time.Time) time.Time {
	for _, c := range slices.Clone(s.callers) {
		if err := s.overdue(c, now); err != nil {
			s.close(c, err, now)
		}
	}

	var wake time.Time
	s.user.Tick(now)
	for _, c := range s.callers {
		c.withholds = s.Faults.WithholdAcks
		s.transmit(c, now)
		wake = protocol.Earliest(wake, c.keepUp(now))
		wake = protocol.Earliest(wake, s.Faults.dropTime(c))
	}
	return protocol.Earliest(wake, s.user.Tick(now))
}

func (s *Server) overdue(c *caller, now time.Time) error {
	drop := s.Faults.dropTime(c)
	if !drop.IsZero() && !now.Before(drop) {
		return errDropped
	}
	return c.overdue(now)
}

func (s *Server) transmit(c *caller, now time.Time) {
	for c.state == Started && c.windowIsOpen() && !s.Faults.hasSentEnough(c) {
		m := s.user.Take(c.group.link, protocol.Class2, now)
		if m == nil {
			return
		}
		c.frames++
		c.lastSent = now
		if c.frames == s.Faults.WrongNumber {
			c.count(sentFrame{at: now})
		}
		c.sendData(m, m.Done, now)
	}
}
