package master

import (
	"cmp"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// Clock is a clock synchronization (7.4.6).
type Clock struct {
	Zone       *time.Location // of the time sent; nil is local time
	Time       time.Time      // if set, the time at the operation's start, in place of ours
	Weekday    bool
	SummerTime bool
	Broadcast  bool // to all stations on the line
	Delay      bool // measure and load the line's delay first

	shift time.Duration
}

// ChangesStation implements Request.
func (Clock) ChangesStation() bool { return true }

func (c Clock) describe() Report {
	whose := message.Text("the clock")
	if c.Broadcast {
		whose = "all clocks"
	}

	to := message.Text("local time")
	if !c.Time.IsZero() {
		to = message.Literal(c.Time.Format(time.DateTime))
	} else if c.Zone != nil && c.Zone != time.Local {
		to = message.Literal(c.Zone.String())
	}
	return Report{Type: asdu.ClockSync, TitleMessage: message.New("Set %s to %s", whose, to)}
}

func (c Clock) tag(at time.Time) element.Time {
	wall := at.Add(c.shift).In(cmp.Or(c.Zone, time.Local))
	tag := element.NewTime(wall)
	if c.Weekday {
		tag = tag.WithWeekday(wall.Weekday())
	}
	if c.SummerTime && wall.IsDST() {
		tag = tag.WithFlags(element.SummerTime)
	}
	return tag
}

func (c Clock) run(t *Task) (Outcome, message.Text) {
	const attempts = 3
	if !c.Time.IsZero() {
		c.shift = c.Time.Sub(t.m.now)
	}
	year := t.m.now.Add(c.shift).Year()
	if year < 2000 || year > 2099 {
		return NotSent, "a time tag holds the years 2000 to 2099"
	}

	var detail message.Text
	if c.Delay {
		if err := acquireDelay(t); err != nil {
			o, why := t.outcome(err)
			return o, message.New("the delay was not acquired, so the clock was not set: %s", why)
		}
		detail = delayText(t)
	}
	if c.Broadcast {
		t.report.Station.CA = t.m.cfg.Profile.Global()
	}

	// A repeated frame carries a stale time, so a fresh one follows it.
	for attempt := range attempts {
		result, err := c.synchronize(t)
		if err != nil && attempt > 0 {
			return Unknown, message.New("the clock was set by a repeated frame and may be behind. The fresh one failed: %s", err)
		}
		if err != nil {
			return t.outcome(err)
		}
		if !t.repeated {
			return Done, message.JoinFilled("; ", detail, result)
		}
	}
	return Unknown, "every frame had to be repeated, so the clock may be behind: mend the line and set it again"
}

func (c Clock) synchronize(t *Task) (message.Text, error) {
	var sent element.Time
	var sentAt time.Time
	err := askStamped(t, asdu.ClockSync, c.Broadcast, func(at time.Time) asdu.Object {
		sent = c.tag(at)
		sentAt = at.Add(c.shift)
		return asdu.Object{Time: sent}
	})
	if err != nil || c.Broadcast && !t.m.cfg.Balanced {
		return "broadcast, which no station acknowledges", err
	}
	a, err := t.confirmation()
	if err != nil {
		return "", err
	}

	// Some stations answer with their old time, and others with ours.
	old, ok := a.First().Time.Instant(cmp.Or(c.Zone, time.Local), sentAt)
	t.clockIsInvalid = !ok || a.First().Time.Flags()&element.TimeInvalid != 0
	if ok && a.First().Time.String() != sent.String() && t.report.Offset == nil {
		t.report.Offset = new(old.Sub(sentAt).Round(time.Millisecond))
	}
	return offsetText(t.report.Offset), nil
}

func offsetText(offset *time.Duration) message.Text {
	switch {
	case offset == nil:
		return "the reply has the time that we sent, so it shows no offset"
	case *offset == 0:
		return "the station's clock was right"
	case *offset < 0:
		return message.New("the station's clock was %s behind", -*offset)
	}
	return message.New("the station's clock was %s ahead", *offset)
}

// askStamped sends an activation whose object is made as its frame leaves.
func askStamped(t *Task, typ asdu.Type, broadcast bool, object func(at time.Time) asdu.Object) error {
	request := t.newASDU(typ, asdu.Activation, asdu.Object{})
	if _, err := t.encode(request); err != nil {
		return notSent{err}
	}

	t.forgetAnswers()
	t.accepts = func(a asdu.ASDU) bool { return t.confirms(request, a) }
	stamp := func(at time.Time) []byte {
		octets, _ := t.encode(t.newASDU(typ, asdu.Activation, object(at))) // checked above
		return octets
	}
	return t.transmit(&protocol.Message{Broadcast: broadcast, Stamp: stamp}, Sent, false)
}

// Delay measures the line's delay and loads it into the station (7.4.12).
type Delay struct{}

// ChangesStation implements Request.
func (Delay) ChangesStation() bool { return true }

func (Delay) describe() Report {
	return Report{Type: asdu.DelayAcquisition, TitleMessage: "Measure and load the line delay"}
}

func (Delay) run(t *Task) (Outcome, message.Text) {
	if err := acquireDelay(t); err != nil {
		return t.outcome(err)
	}
	return Done, delayText(t)
}

func delayText(t *Task) message.Text {
	return message.New("line delay %d ms", t.report.Delay.Milliseconds())
}

func acquireDelay(t *Task) error {
	const minute = 60000
	const attempts = 3
	if !t.m.cfg.Protocol.Permits(asdu.DelayAcquisition) {
		return notSent{message.Errorf("%s has no delay acquisition", t.m.cfg.Protocol.Name())}
	}

	millisecond := func(at time.Time) int64 { return at.UnixMilli() % minute }
	var a answer
	for try := 1; try == 1 || t.repeated; try++ { // a repeat would count as delay
		if try > attempts {
			return notSent{message.Errorf("each of %d measurements was spoiled by a repeated frame", attempts)}
		}
		err := askStamped(t, asdu.DelayAcquisition, false, func(at time.Time) asdu.Object {
			return asdu.Object{Value: float64(millisecond(at))}
		})
		if err == nil {
			a, err = t.confirmation()
		}
		if err != nil {
			return err
		}
	}

	roundTrip := (millisecond(a.began) - int64(a.First().Value) + 2*minute) % minute
	if roundTrip > minute/2 { // below zero: the port is faster than its nominal rate
		roundTrip = 0
	}
	t.report.Delay = new(time.Duration(roundTrip/2) * time.Millisecond)
	return t.send(t.newASDU(asdu.DelayAcquisition, asdu.Spontaneous, asdu.Object{Value: float64(roundTrip / 2)}), DelayLoaded)
}
