package master

import "probe101/engine/asdu"

// objectAddress is a point of any type.
type objectAddress struct {
	ca  asdu.CA
	ioa asdu.IOA
}

// watchFeedback has the states of the list's feedback points kept, so that a command can tell whether one has moved.
func (m *Master) watchFeedback() {
	if m.cfg.Protocol.Relays {
		return
	}

	known := m.states
	m.states = map[objectAddress]*float64{}
	for _, p := range m.points.All() {
		if p.Type.IsCommand() && p.Feedback != 0 {
			feedback := objectAddress{ca: p.CA, ioa: p.Feedback}
			m.states[feedback] = known[feedback]
		}
	}
}

func (m *Master) noteStates(a asdu.ASDU) {
	if (len(m.states) == 0 && a.Type != asdu.RelayEvent) || !a.HasValues() || a.Test {
		return
	}

	for _, o := range a.Objects {
		address := objectAddress{ca: a.CA, ioa: o.IOA}
		_, watched := m.states[address]
		if watched || a.Type == asdu.RelayEvent { // a relay's signal is its command's feedback, listed or not
			m.states[address] = new(o.Value)
		}
	}
}
