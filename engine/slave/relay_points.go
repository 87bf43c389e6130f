package slave

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/internal/protocol"
	"probe101/engine/point"
)

// scanRelay sends each signal that is in the interrogation, then the end, and then the list of records (103, 7.4.3).
func (sec *sector) scanRelay(number uint8) {
	sec.relay.scan++
	scan := sec.relay.scan
	signals := slices.DeleteFunc(slices.Clone(sec.cells), func(c *cell) bool { return !c.InInterrogation() })

	next := func() ([]byte, bool) {
		if sec.relay.scan != scan {
			return nil, true
		}
		if len(signals) == 0 {
			return sec.endScan(number), true
		}

		c := signals[0]
		signals = signals[1:]
		o := c.object
		o.Sequence = number
		o.Time = sec.tag()
		return sec.encode(asdu.New(c.Type, asdu.Interrogated, sec.ca, o)), false
	}
	sec.enqueue(interrogationReplies, job{ca: sec.ca, next: next})
}

func (sec *sector) endScan(number uint8) []byte {
	sec.announceRecords()
	if sec.Faults.NoTermination {
		return nil
	}

	end := asdu103.ASDU{Type: asdu103.InterrogationEnd, Cause: asdu103.Terminated, CA: sec.ca, Function: asdu103.GlobalFunction, Reference: number}
	return end.Octets()
}

// generalCommand answers with the command's RII, and then reports the new state (103, 7.4.5).
func (sec *sector) generalCommand(u *asdu103.ASDU) {
	value := float64(u.State)
	answer := *u
	answer.Type = asdu.RelayEvent
	answer.Cause = asdu103.CommandRefused
	answer.Time = sec.tag()

	var signal *cell
	var result asdu.Object
	c := sec.cell(point.KeyOf(sec.ca, u.Point(), u.Type))
	if c != nil && !sec.Faults.RefuseExecutes {
		var isPossible bool
		signal, result, isPossible = sec.effect(c, value)
		if isPossible && sec.permits(c, value) && (u.State == asdu103.On || !c.TakesOnlyOn()) {
			answer.Cause = asdu103.Command
		}
	}

	if answer.Cause == asdu103.CommandRefused || !sec.Faults.NoConfirmation {
		j := ready(sec.ca, answer.Octets())
		j.lasting = true
		sec.enqueue(commandReplies, j)
	}
	if answer.Cause == asdu103.Command && signal != nil {
		sec.leaveOtherSettingGroups(signal)
		signal.update(result, asdu.ReturnRemote, true)
	}
}

func isSettingGroup(c *cell) bool {
	return c.Type.IsMonitor() && c.TakesOnlyOn() && c.InInterrogation()
}

// leaveOtherSettingGroups keeps one of them active.
func (sec *sector) leaveOtherSettingGroups(chosen *cell) {
	for _, c := range sec.cells {
		if c != chosen && isSettingGroup(c) && isSettingGroup(chosen) {
			o := c.object
			o.Value = float64(asdu103.Off)
			c.update(o, asdu.ReturnRemote, false)
		}
	}
}

// numberFault gives an event its fault number and relative time. A fault begins when a signal comes while no other stands.
func (c *cell) numberFault(o *asdu.Object) {
	if c.Type != asdu.FaultEvent && c.Type != asdu.FaultLocation {
		return
	}

	sec := c.sector
	stands := func(other *cell) bool {
		return other.Type == asdu.FaultEvent && other.object.Value == float64(asdu103.On)
	}
	comes := c.Type == asdu.FaultEvent && o.Value == float64(asdu103.On)
	if sec.relay.faultStart.IsZero() || (comes && !slices.ContainsFunc(sec.cells, stands)) {
		sec.relay.fault++
		sec.relay.faultStart = sec.now
	}

	since := sec.now.Sub(sec.relay.faultStart).Milliseconds()
	o.NOF = sec.relay.fault
	o.Elapsed = uint16(max(0, min(since, int64(asdu103.LongestRelative))))
}

// measurandGroups returns the relay's measurands, as they go into ASDUs.
func (u *unit) measurandGroups() (groups [][]*cell) {
	var last asdu.IOA
	for _, c := range u.cells {
		if c.Type != asdu.MeasurandsI && c.Type != asdu.MeasurandsII {
			continue
		}

		function, information, _ := c.IOA.RelayParts()
		if group := asdu.RelayAddress(function, information, 0); group != last {
			groups = append(groups, nil)
			last = group
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], c)
	}
	return groups
}

// takeMeasurands sends the groups in turn.
func (st *station) takeMeasurands() *protocol.Message {
	var groups [][]*cell
	for _, sec := range st.sectors {
		groups = append(groups, sec.measurandGroups()...)
	}
	if len(groups) == 0 {
		return nil
	}

	r := &st.sectors[0].relay
	group := groups[r.nextGroup%len(groups)]
	r.nextGroup++
	return &protocol.Message{ASDU: measurandsOf(group).Octets()}
}

// measurandsOf marks a position that the list leaves out as invalid.
func measurandsOf(group []*cell) asdu103.ASDU {
	u := asdu103.ASDU{Type: group[0].Type, Cause: asdu103.Cyclic, CA: group[0].sector.ca}
	for _, c := range group {
		var position uint8
		u.Function, u.Information, position = c.IOA.RelayParts()
		for len(u.Measurands)+1 < int(position) {
			u.Measurands = append(u.Measurands, asdu103.NewMeasurand(0, element.Invalid))
		}
		u.Measurands = append(u.Measurands, asdu103.NewMeasurand(c.object.Value, c.object.Quality))
	}
	return u
}
