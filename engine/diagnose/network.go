package diagnose

import "probe101/engine/trace"

func (a *Analyzer) seeNetwork(e *trace.Entry) {
	a.observer.See(e)
	switch {
	case e.Has(trace.Notice):
		return
	case e.Direction == trace.TX:
		a.line.TX++
	default:
		a.line.RX++
	}

	if e.Has(trace.Noise) {
		a.line.Bad++
		return
	}
	a.profile.LongestFrame = max(a.profile.LongestFrame, len(e.Frame.Raw))
}

// networkStatistics counts I frames as requests, and their acknowledgements as replies.
func (a *Analyzer) networkStatistics() Statistics {
	d := a.observer.Delays()
	return Statistics{
		Requests: d.Frames,
		Replies:  d.Acknowledged,
		NoAnswer: d.Unacknowledged,
		Errors:   a.line.Bad,
		Fastest:  d.Fastest,
		Slowest:  d.Slowest,
		Latest:   d.Latest,
		Total:    d.Total,
	}
}
