package stationcheck

import (
	"errors"

	"probe101/engine/asdu"
	"probe101/engine/element"
)

// closingCases send nothing. They look back over all that the station sent.
var closingCases = []Case{
	{"T07", "Every ASDU fits its length", "7.1", eachASDU(fitsLength)},
	{"T08", "Every cause is permitted for its type", "7.3", eachASDU(permittedCause)},
	{"T09", "Every structure is permitted for its type", "7.3", eachASDU(permittedStructure)},
	{"T10", "Reserved bits are clear", "7.2.6", eachObject(func(o asdu.Object) bool { return !o.Reserved })},
	{"T11", "Time tags are valid", "7.2.6.18", validTimes},
}

// EachReceived passes if ok holds for the index of every passage that the station sent.
func (s *Session) EachReceived(ok func(i int) bool) Outcome {
	received := 0
	for i := range s.link.Passages() {
		p := s.link.Passage(i)
		if p.Sent {
			continue
		}
		received++
		if !ok(i) {
			s.Cite(i)
			return Failed("It sent % .20X.", p.Raw)
		}
	}
	return Passed("True of all %d frames.", received)
}

func eachASDU(ok func(asdu.ASDU, error) bool) func(*Session) Outcome {
	return func(s *Session) Outcome {
		return s.EachReceived(func(i int) bool {
			octets := s.link.Passage(i).ASDU
			return octets == nil || ok(s.cfg.Profile.Decode(octets))
		})
	}
}

func eachObject(ok func(asdu.Object) bool) func(*Session) Outcome {
	return eachASDU(func(a asdu.ASDU, _ error) bool {
		for _, o := range a.Objects {
			if !ok(o) {
				return false
			}
		}
		return true
	})
}

func fitsLength(_ asdu.ASDU, err error) bool {
	return err == nil || errors.Is(err, asdu.ErrUnknownType)
}

func permittedCause(a asdu.ASDU, _ error) bool {
	return !a.Type.IsStandard() || a.Refused() || a.Type.Permits(a.Cause)
}

func permittedStructure(a asdu.ASDU, _ error) bool {
	return !a.Type.IsStandard() || a.Type.PermitsStructure(a.SQ, a.Count)
}

func validTimes(s *Session) Outcome {
	tags := 0
	valid := func(o asdu.Object) bool {
		if o.Time.IsZero() {
			return true
		}
		tags++
		return o.Time.Possible() && o.Time.Flags()&element.TimeInvalid == 0
	}

	o := eachObject(valid)(s)
	if tags == 0 {
		return Skipped("The station sent no time tag.")
	}
	return o
}
