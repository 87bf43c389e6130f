package asdu

// Profile holds what both ends must agree on: the field sizes in octets, and
// any private types.
type Profile struct {
	COT, CA, IOA int
	Private      *Private
	// Codec, if set, takes the place of all else.
	Codec Codec
}

// Global is the common address of all stations (7.2.4).
func (p Profile) Global() CA { return CA(1<<(8*p.CA) - 1) }

// MaxIOA is the largest object address.
func (p Profile) MaxIOA() IOA {
	if p.Codec != nil {
		return 2*relayPoint - 1
	}
	return IOA(1<<(8*p.IOA) - 1)
}

// HeaderSize is the length of the data unit identifier.
func (p Profile) HeaderSize() int { return p.caAt() + p.CA }

// caAt is the offset of the common address.
func (p Profile) caAt() int { return causeAt + p.COT }

func (p Profile) hasOriginator() bool { return p.COT == 2 }

// Capacity is the number of objects of type t that fit an ASDU of limit octets.
func (p Profile) Capacity(t Type, sq bool, limit int) int {
	s := p.spec(t)
	room := limit - p.HeaderSize()
	switch {
	case s.form == one:
		return 1
	case sq:
		return min(maxObjects, (room-p.IOA)/s.size())
	}
	return min(maxObjects, room/(p.IOA+s.size()))
}

func (p Profile) spec(t Type) *spec {
	if s := p.Private.spec(t); s != nil {
		return s
	}
	return t.spec()
}
