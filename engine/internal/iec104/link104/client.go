package link104

import (
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// headStart is how long the first address may take to answer before the second is started in its place.
const headStart = 2 * time.Second

// ClientConfig sets a Client up.
type ClientConfig struct {
	Parameters
	Link    protocol.LinkID // by which the user knows the station
	Standby bool            // there is a second address
	NoStart bool
}

// Client is the controlling station's end: a connection to each address, of which at most one is started (104, clause 10).
type Client struct {
	cfg     ClientConfig
	network Network
	user    protocol.User

	paths     []path
	preferred Path
	wantsData bool
	told      protocol.Event // the last that the user was told
}

// NewClient returns a client that dials at its first Tick.
func NewClient(cfg ClientConfig, n Network, user protocol.User) *Client {
	c := &Client{
		cfg:       cfg,
		network:   n,
		user:      user,
		paths:     make([]path, 1),
		wantsData: !cfg.NoStart,
		told:      protocol.Down,
	}
	if cfg.Standby {
		c.paths = make([]path, 2)
	}
	return c
}

// SetStarted starts or stops data transfer. The connections stay. A start also ends the pause before the next call.
func (c *Client) SetStarted(started bool) {
	c.wantsData = started
	if started {
		c.paths[c.preferred].retryAt = time.Time{}
	}
}

// Switch moves data transfer to the standby connection.
func (c *Client) Switch() error {
	if len(c.paths) == 1 {
		return message.Errorf("there is no second address: give one in the settings")
	}
	other := 1 - c.preferred
	if c.paths[other].channel == nil {
		return message.Errorf("the standby connection is not open, so nothing was switched")
	}
	c.preferred = other
	return nil
}

func (c *Client) find(id ID) *path {
	for i := range c.paths {
		p := &c.paths[i]
		if p.channel != nil && p.channel.id == id {
			return p
		}
	}
	return nil
}

// active returns the connection that is not stopped, or nil.
func (c *Client) active() *channel {
	for _, p := range c.paths {
		if p.channel != nil && p.channel.state != Stopped {
			return p.channel
		}
	}
	return nil
}

// Opened implements Endpoint.
func (c *Client) Opened(id ID, from Origin, now time.Time) {
	p := &c.paths[from.Path]
	p.dialing = false
	p.channel = &channel{connection: newConnection(id, c.cfg.Parameters, c.network, now)}
}

// DialFailed implements Endpoint.
func (c *Client) DialFailed(p Path, now time.Time) { c.paths[p].backOff(now) }

// Receive implements Endpoint.
func (c *Client) Receive(id ID, f apci.Frame, now time.Time) {
	p := c.find(id)
	if p == nil {
		return
	}
	if err := p.channel.receive(f, now); err != nil {
		c.close(p, err, now)
		return
	}

	c.inform(now)
	if f.Format == apci.I {
		c.user.Deliver(c.cfg.Link, f.ASDU, now)
	}
}

// Closed implements Endpoint.
func (c *Client) Closed(id ID, now time.Time) {
	if p := c.find(id); p != nil {
		p.lose(now)
		c.inform(now)
	}
}

func (c *Client) close(p *path, why error, now time.Time) {
	c.network.Abort(p.channel.id, why)
	c.Closed(p.channel.id, now)
}

// State implements Endpoint.
func (c *Client) State(id ID) State {
	if p := c.find(id); p != nil {
		return p.channel.state
	}
	return Stopped
}

// Finish implements Endpoint.
func (c *Client) Finish() {
	if active := c.active(); active != nil {
		active.acknowledge()
	}
}

// Tick implements Endpoint.
func (c *Client) Tick(now time.Time) time.Time {
	c.closeOverdue(now)
	c.dial(now)
	wake := c.steer(now)
	c.inform(now)

	c.user.Tick(now)
	c.transmit(now)
	wake = protocol.Earliest(wake, c.user.Tick(now))

	if active := c.active(); active != nil {
		answerIsDue := c.user.Demand(c.cfg.Link)&protocol.Awaits != 0
		wake = protocol.Earliest(wake, active.unstall(answerIsDue, now))
	}
	for _, p := range c.paths {
		switch {
		case p.channel != nil:
			wake = protocol.Earliest(wake, p.channel.keepUp(now))
		case p.isIdle():
			wake = protocol.Earliest(wake, p.retryAt)
		}
	}
	return wake
}

func (c *Client) closeOverdue(now time.Time) {
	for i := range c.paths {
		p := &c.paths[i]
		if p.channel == nil {
			continue
		}
		if err := p.channel.overdue(now); err != nil {
			c.close(p, err, now)
		}
	}
}

func (c *Client) dial(now time.Time) {
	for i := range c.paths {
		p := &c.paths[i]
		if p.isIdle() && !now.Before(p.retryAt) {
			p.dialing = true
			p.dialled = now
			c.network.Dial(Path(i))
		}
	}
}

// steer stops the connection that is no longer wanted, and only then starts the one that is.
func (c *Client) steer(now time.Time) (wake time.Time) {
	active := c.active()
	if active == nil {
		wake = c.fallBack(now)
	}

	wanted := c.paths[c.preferred].channel
	switch {
	case active == nil && wanted != nil && c.wantsData:
		wanted.start(now)
	case active == nil || active.state != Started:
	case !c.wantsData || wanted != nil && wanted != active:
		active.stop(now)
	}
	return wake
}

// fallBack turns to the other address while the preferred one has no connection.
func (c *Client) fallBack(now time.Time) (wake time.Time) {
	p := c.paths[c.preferred]
	other := 1 - c.preferred
	if p.channel != nil || len(c.paths) == 1 || c.paths[other].channel == nil {
		return time.Time{}
	}
	limit := p.dialled.Add(headStart)
	if p.dialing && p.pause == 0 && now.Before(limit) {
		return limit
	}
	c.preferred = other
	return time.Time{}
}

// level is the link as the user should see it.
func (c *Client) level() protocol.Event {
	active := c.active()
	switch {
	case active != nil && active.state != Starting:
		return protocol.Up
	case !c.wantsData && c.paths[c.preferred].channel != nil:
		return protocol.Stopped
	}
	return protocol.Down
}

// inform ends the user's operations whenever a started connection ends, even if another takes over.
func (c *Client) inform(now time.Time) {
	level := c.level()
	if level == c.told {
		return
	}
	if c.told == protocol.Up && level == protocol.Stopped {
		c.user.Notify(c.cfg.Link, protocol.Down, now)
	}
	c.told = level
	c.user.Notify(c.cfg.Link, level, now)
}

// transmit asks a user who was told Stopped too, since that has only link services to give.
func (c *Client) transmit(now time.Time) {
	carrier := c.active()
	if c.told == protocol.Stopped {
		carrier = c.paths[c.preferred].channel
	}
	if carrier == nil || carrier.state == Starting || carrier.state == Stopping {
		return
	}

	for carrier.windowIsOpen() {
		m := c.user.Take(c.cfg.Link, protocol.Class2, now)
		if m == nil {
			return
		}
		carrier.carry(m, now)
	}
}
