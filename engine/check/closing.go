package check

import (
	"bytes"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/stationcheck"
)

// closingCases send nothing. They look back over all that the station sent.
var closingCases = []testCase{
	{"T01", "Replies begin within the reaction time", "6.2.2", anyMode, respondsInTime},
	{"T02", "Every frame is well formed", "6.1", anyMode, eachFrame(wellFormed)},
	{"T03", "The single character A2 is not used", "6.2.1.1", anyMode, eachFrame(notA2)},
	{"T04", "Every frame has the right link address", "6.2.1", anyMode, eachFrame(rightAddress)},
	{"T05", "The DIR or RES bit is right", "6.2.1", anyMode, eachFrame(rightDIR)},
	{"T06", "DFC stays clear under this light load", "6.2.1", anyMode, eachFrame(clearDFC)},
	{"U08", "The station starts no exchange", "6.2.1.1", unbalanced, eachFrame(notPrimary)},
	{"B05", "The station toggles FCB with each new frame", "6.2.1.2", balanced, togglesFCB},
}

func respondsInTime(s *session) stationcheck.Outcome {
	limit := s.Config.Timeout - ft12.MaxFrame*s.charTime
	if limit <= 0 { // a time-out set by hand
		limit = s.Config.Timeout
	}
	return stationcheck.Judge(s.slowest <= limit, "The slowest began after %s; the time-out leaves %s.",
		s.slowest.Round(time.Millisecond), limit.Round(time.Millisecond))
}

func eachFrame(ok func(*session, ft12.Frame) bool) func(*session) stationcheck.Outcome {
	return func(s *session) stationcheck.Outcome {
		return s.EachReceived(func(i int) bool { return ok(s, s.Transcript[i].Frame) })
	}
}

func wellFormed(_ *session, f ft12.Frame) bool { return f.Kind != ft12.Noise }

func notA2(_ *session, f ft12.Frame) bool { return !f.IsA2() }

func notPrimary(_ *session, f ft12.Frame) bool { return !f.IsPrimary() }

func clearDFC(_ *session, f ft12.Frame) bool { return f.IsPrimary() || !f.Control.Has(ft12.DFC) }

func rightDIR(s *session, f ft12.Frame) bool {
	wanted := s.Config.Balanced && !s.Config.DIR
	return !f.HasControl() || f.Control.Has(ft12.DIR) == wanted
}

func rightAddress(s *session, f ft12.Frame) bool {
	if !f.HasControl() || s.Config.Size == 0 {
		return true
	}
	return f.Address == s.Address || s.Config.Peer != nil && f.Address == *s.Config.Peer
}

func togglesFCB(s *session) stationcheck.Outcome {
	var last ft12.Frame
	return eachFrame(func(_ *session, f ft12.Frame) bool {
		previous := last
		switch {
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
