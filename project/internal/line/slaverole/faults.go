package slaverole

import (
	"time"

	"probe101/engine/link"
	"probe101/engine/message"
	"probe101/engine/slave"
	"probe101/project/internal/settings"
)

// Faults are what a simulated station does wrong on demand.
type Faults struct {
	Link        link.Faults
	Application slave.Faults
	Network     link.ServerFaults
}

// String lists the active faults in words; it is empty if there are none.
func (f Faults) String() string { return f.Message().String() }

// Message implements message.Source.
func (f Faults) Message() message.Text {
	var active []message.Text
	add := func(on bool, text message.Text) {
		if on {
			active = append(active, text)
		}
	}
	add(f.Link.Drop > 0, message.New("drops 1 frame in %d", f.Link.Drop))
	add(f.Link.Damage > 0, message.New("damages 1 frame in %d", f.Link.Damage))
	add(f.Link.Repeat > 0, message.New("doubles 1 frame in %d", f.Link.Repeat))
	add(f.Link.Delay > 0, message.New("delays frames by %s", settings.SpanText(f.Link.Delay)))
	add(f.Network.WithholdAcks, "withholds acknowledgements")
	add(f.Network.IgnoreTests, "ignores test frames")
	add(f.Network.WrongNumber > 0, message.New("misnumbers frame %d of each connection", f.Network.WrongNumber))
	add(f.Network.DropAfter > 0, message.New("drops each connection after frame %d", f.Network.DropAfter))
	add(f.Application.HoldDFC, "holds DFC")
	add(f.Application.RefuseCommands, "refuses commands")
	add(f.Application.RefuseExecutes, "refuses executes")
	add(f.Application.NoConfirmation, "leaves out confirmations")
	add(f.Application.NoTermination, "leaves out terminations")
	add(f.Application.LoseSamples, "leaves samples out of a record")
	add(f.Application.AbortUploads, "aborts uploads")
	return message.Join(", ", active...)
}

// SetFaults turns faults on and off. They end with the connection.
func (s *Slave) SetFaults(f Faults) error {
	if err := f.fit(s.cfg.Plan); err != nil {
		return err
	}
	return s.always(func(time.Time) {
		s.engine.Faults = f.Application
		s.cfg.Line.SetFaults(f.Link, f.Network)
		s.mu.Lock()
		defer s.mu.Unlock()
		s.faults = f
	})
}

// Faults returns those that are on.
func (s *Slave) Faults() Faults {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.faults
}

// fit refuses the other protocol's faults, which would do nothing.
func (f Faults) fit(plan settings.Plan) error {
	foreign := Faults{Network: f.Network}
	if plan.Descriptor().Network {
		foreign = Faults{Link: f.Link}
		foreign.Application.HoldDFC = f.Application.HoldDFC
	}
	if !plan.Descriptor().Relays {
		foreign.Application.LoseSamples = f.Application.LoseSamples
		foreign.Application.AbortUploads = f.Application.AbortUploads
	}
	if foreign != (Faults{}) {
		return message.Errorf("this protocol has no fault in which the station %s", foreign)
	}
	return nil
}
