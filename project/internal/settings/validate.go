package settings

import (
	"slices"

	"probe101/engine/message"
)

// Validate names the first setting that is wrong, by itself or beside another.
func (s Settings) Validate() error {
	_, err := Parse(s)
	return err
}

func (p Plan) checkProtocol() error {
	if p.Descriptor().Network {
		return p.checkNetwork()
	}
	if p.Descriptor().Relays {
		return p.checkRelays()
	}

	transmits := p.Role != Imported && p.Role != Monitor
	behindAnotherLink := func(st Station) bool { return st.Link != p.stations[0].Link }
	switch {
	case p.LinkSize == 0 && !p.Balanced && transmits:
		return message.Errorf("only a balanced link can do without a link address: choose balanced, or a link address size of 1 or 2")
	case p.Balanced && slices.ContainsFunc(p.stations, behindAnotherLink):
		return message.Errorf("a balanced link has one station: give further common addresses the same link address")
	}
	return nil
}

func (p Plan) checkCombinations() error {
	switch {
	case p.Originator != 0 && p.sizes().COT == 1:
		return message.Errorf("an originator address needs a cause size of 2")
	case p.ReverseCA != 0 && (p.ReverseCA == p.CA || p.ReverseCA >= int(p.sizes().Global())):
		return message.Errorf("the reverse direction needs a common address of its own, below the global one")
	case p.MaxLength != 0 && p.MaxLength < p.leastLength():
		return message.Errorf("a frame of length %d cannot hold every type with these field sizes: give a maximum frame length of %d or more",
			p.MaxLength, p.leastLength())
	case p.OverflowIOA > int(p.sizes().MaxIOA()):
		return message.Errorf("the overflow point's address is too large for the object address size")
	}
	return nil
}

func (p Plan) checkStations() error {
	global := p.sizes().Global()
	for i, st := range p.stations {
		switch {
		case !p.linkFits(st):
			return message.Errorf("link address %d is too large for %d octet: use a smaller address, or a link address size of 2",
				max(int(st.Link), p.PeerAddr), p.LinkSize)
		case p.Descriptor().HasFixedSizes() && st.CA == global && p.Role == Slave:
			return message.Errorf("common address %d is that of all stations: give the slave one of its own", st.CA)
		case st.CA > global || st.CA == global && p.Role == Slave:
			return message.Errorf("common address %d is too large for %d octet: use a smaller address, or a common address size of 2", st.CA, p.CASize)
		case IndexOf(p.stations, st.CA) < i:
			return message.Errorf("common address %d is given twice: each station needs its own (7.1)", st.CA)
		}
	}
	return nil
}

// linkFits lets only a balanced link use the highest address, which is otherwise the broadcast.
func (p Plan) linkFits(st Station) bool {
	if p.linkSize() == 0 {
		return true
	}
	highest := p.linkSize().Broadcast()
	return p.PeerAddr <= int(highest) && (st.Link < highest || st.Link == highest && p.Balanced)
}
