package check

import (
	"bytes"
	"errors"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
)

// closingCases send nothing. They look back over all that the station sent.
var closingCases = []testCase{
	{"T01", "Replies begin within the reaction time", "6.2.2", anyMode, respondsInTime},
	{"T02", "Every frame is well formed", "6.1", anyMode, eachFrame(func(_ *session, f ft12.Frame) bool { return f.Kind != ft12.Noise })},
	{"T03", "The single character A2 is not used", "6.2.1.1", anyMode, eachFrame(func(_ *session, f ft12.Frame) bool { return !f.IsA2() })},
	{"T04", "Every frame has the right link address", "6.2.1", anyMode, eachFrame(rightAddress)},
	{"T05", "The DIR or RES bit is right", "6.2.1", anyMode, eachFrame(func(s *session, f ft12.Frame) bool {
		return !f.HasControl() || f.Control.Has(ft12.DIR) == (s.Config.Balanced && !s.Config.DIR)
	})},
	{"T06", "DFC stays clear under this light load", "6.2.1", anyMode, eachFrame(func(_ *session, f ft12.Frame) bool { return f.IsPrimary() || !f.Control.Has(ft12.DFC) })},
	{"U08", "The station starts no exchange", "6.2.1.1", unbalanced, eachFrame(func(_ *session, f ft12.Frame) bool { return !f.IsPrimary() })},
	{"B05", "The station toggles FCB with each new frame", "6.2.1.2", balanced, togglesFCB},
	{"T07", "Every ASDU fits its length", "7.1", anyMode, eachASDU(func(_ asdu.ASDU, err error) bool { return err == nil || errors.Is(err, asdu.ErrUnknownType) })},
	{"T08", "Every cause is permitted for its type", "7.3", anyMode, eachASDU(func(a asdu.ASDU, _ error) bool {
		return !a.Type.IsStandard() || a.Refused() || a.Type.Permits(a.Cause)
	})},
	{"T09", "Every structure is permitted for its type", "7.3", anyMode, eachASDU(func(a asdu.ASDU, _ error) bool {
		return !a.Type.IsStandard() || a.Type.PermitsStructure(a.SQ, a.Count)
	})},
	{"T10", "Reserved bits are clear", "7.2.6", anyMode, eachASDU(eachObject(func(o asdu.Object) bool { return !o.Reserved }))},
	{"T11", "Time tags are valid", "7.2.6.18", anyMode, validTimes},
}

func respondsInTime(s *session) outcome {
	limit := s.Config.Timeout - ft12.MaxFrame*s.cfg.CharTime
	if limit <= 0 { // a time-out set by hand
		limit = s.Config.Timeout
	}
	return judge(s.slowest <= limit, "The slowest began after %s; the time-out leaves %s.", s.slowest.Round(time.Millisecond), limit.Round(time.Millisecond))
}

func rightAddress(s *session, f ft12.Frame) bool {
	return !f.HasControl() || s.Config.Size == 0 || f.Address == s.Address || s.Config.Peer != nil && f.Address == *s.Config.Peer
}

func eachFrame(ok func(*session, ft12.Frame) bool) func(*session) outcome {
	return func(s *session) outcome {
		n := 0
		for i, p := range s.Transcript {
			if p.Sent {
				continue
			}
			if n++; !ok(s, p.Frame) {
				s.cite(i)
				return fail("It sent % .20X.", p.Frame.Raw)
			}
		}
		return pass("True of all %d frames.", n)
	}
}

func eachASDU(ok func(asdu.ASDU, error) bool) func(*session) outcome {
	return eachFrame(func(s *session, f ft12.Frame) bool {
		return f.Kind != ft12.Variable || ok(s.cfg.Profile.Decode(f.ASDU))
	})
}

func eachObject(ok func(asdu.Object) bool) func(asdu.ASDU, error) bool {
	return func(a asdu.ASDU, _ error) bool {
		for _, o := range a.Objects {
			if !ok(o) {
				return false
			}
		}
		return true
	}
}

func validTimes(s *session) outcome {
	tags := 0
	o := eachASDU(eachObject(func(o asdu.Object) bool {
		if o.Time.IsZero() {
			return true
		}
		tags++
		return o.Time.Possible() && o.Time.Flags()&element.TimeInvalid == 0
	}))(s)
	if tags == 0 {
		return skip("The station sent no time tag.")
	}
	return o
}

func togglesFCB(s *session) outcome {
	var last ft12.Frame
	return eachFrame(func(_ *session, f ft12.Frame) bool {
		switch previous := last; {
		case !f.IsPrimary():
		case f.Control.Request() == ft12.ResetLink:
			last = ft12.Frame{}
		case f.Control.Request().Counted():
			last = f
			return previous.Raw == nil || bytes.Equal(previous.Raw, f.Raw) || previous.Control.Has(ft12.FCB) != f.Control.Has(ft12.FCB)
		}
		return true
	})(s)
}
