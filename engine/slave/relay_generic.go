package slave

import (
	"slices"

	"probe101/engine/internal/iec103/asdu103"
)

// genericEntry is one that the simulator offers. The first of a group is its heading.
type genericEntry struct {
	description, unit string
	value             asdu103.Data
}

// genericGroups are the relay's identity and its measurands, as groups 1 and 2.
func (sec *sector) genericGroups() [][]genericEntry {
	const mostEntries = 256
	device := []genericEntry{
		{description: "Device"},
		{description: "Manufacturer", value: asdu103.TextData(manufacturer)},
		{description: "Software", value: asdu103.TextData(software)},
	}

	measurands := []genericEntry{{description: "Measurands"}}
	for _, c := range slices.Concat(sec.measurandGroups()...) {
		value := asdu103.FloatData(c.Engineering(c.object.Value))
		measurands = append(measurands, genericEntry{description: c.Title(), unit: c.ShownUnit(), value: value})
	}
	return [][]genericEntry{device, measurands[:min(len(measurands), mostEntries)]}
}

func (e genericEntry) as(gin asdu103.GIN, attribute asdu103.Attribute) asdu103.Entry {
	entry := asdu103.Entry{GIN: gin, Attribute: attribute}
	switch attribute {
	case asdu103.Value:
		entry.Data = e.value
	case asdu103.Description:
		entry.Data = asdu103.TextData(e.description)
	case asdu103.Unit:
		entry.Data = asdu103.TextData(e.unit)
	}
	return entry
}

// serveGeneric answers reads, and refuses each write (103, 7.4.8).
func (sec *sector) serveGeneric(request *asdu103.ASDU) {
	answer := asdu103.ASDU{
		Type:        asdu103.GenericData,
		Cause:       asdu103.GenericRead,
		Function:    asdu103.GenericFunction,
		Information: request.Information,
		Reference:   request.Reference,
	}

	entries := sec.genericEntries(request)
	switch {
	case request.IsWrite():
		answer.Cause = asdu103.WriteRefused
		entries = nil
	case request.Information == asdu103.GenericInterrogation:
		answer.Cause = asdu103.Terminated // no entry of ours is in it
	case len(entries) == 0:
		answer.Cause = asdu103.ReadRefused
		for _, asked := range request.Entries[:min(1, len(request.Entries))] {
			asked.Data = asdu103.ReplyData(asdu103.NoSuchEntry)
			entries = append(entries, asked)
		}
	}
	sec.sendEntries(answer, entries)
}

func (sec *sector) genericEntries(request *asdu103.ASDU) (entries []asdu103.Entry) {
	if !sec.cfg.GenericServices {
		return nil
	}

	for g, group := range sec.genericGroups() {
		for e, entry := range group {
			gin := asdu103.NewGIN(uint8(g+1), uint8(e))
			if attribute, isAsked := askedOf(request, gin); isAsked {
				entries = append(entries, entry.as(gin, attribute))
			}
		}
	}
	return entries
}

// askedOf says whether a request is for an entry, and for which of its attributes.
func askedOf(request *asdu103.ASDU, gin asdu103.GIN) (asdu103.Attribute, bool) {
	if request.Information == asdu103.ReadHeadings {
		return asdu103.Description, gin.Entry() == 0
	}

	for _, asked := range request.Entries {
		inGroup := request.Information == asdu103.ReadGroup && asked.GIN.Group() == gin.Group() && gin.Entry() != 0
		if inGroup || (request.Information == asdu103.ReadEntry && asked.GIN == gin) {
			return asked.Attribute, true
		}
	}
	return 0, false
}

// sendEntries uses as many ASDUs as they need.
func (sec *sector) sendEntries(answer asdu103.ASDU, entries []asdu103.Entry) {
	for _, e := range entries {
		longer := answer
		longer.Entries = append(slices.Clone(answer.Entries), e)
		if len(longer.Octets()) > sec.cfg.maxASDU() && len(answer.Entries) > 0 {
			answer.More = true
			sec.relayReply(serviceReplies, answer)
			answer.Entries = nil
			answer.Toggle = !answer.Toggle
		}
		answer.Entries = append(answer.Entries, e)
	}
	answer.More = false
	sec.relayReply(serviceReplies, answer)
}
