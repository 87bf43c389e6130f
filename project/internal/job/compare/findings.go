package compare

import (
	"maps"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/message"
	"probe101/project/internal/traffic"
)

// mastersFaults are the findings about how a request was made or recorded, which say nothing of the station.
var mastersFaults = []string{"execute-without-select", "command-time", "negative-request", "computer-paused"}

// findings compares by rule. Notes are left out, since they follow from what the technician did.
func (c *comparer) findings() {
	before := byCode(c.before.session.Findings())
	after := byCode(c.after.session.Findings())
	all := maps.Clone(before)
	maps.Copy(all, after)

	for _, code := range slices.Sorted(maps.Keys(all)) {
		_, was := before[code]
		_, is := after[code]
		switch {
		case was && is:
		case was && c.before.mayLackFrames(before[code]), is && c.after.mayLackFrames(after[code]):
			c.note("The finding %s is in one session only. A recording that lacks a frame raises it too.", code)
			c.Inconclusive = true
		case was && !c.after.couldShow(c.before, before[code]), is && !c.before.couldShow(c.after, after[code]):
			c.note("The finding %s is in one session only, and the other did not try what raises it.", code)
		default:
			c.Differences = append(c.Differences, Difference{Change: Finding, NameMessage: message.Literal(code), BeforeMessage: before[code].Message, AfterMessage: after[code].Message})
		}
	}
}

// byCode returns each rule's first finding.
func byCode(findings []diagnose.Finding) map[string]diagnose.Finding {
	first := map[string]diagnose.Finding{}
	for _, f := range findings {
		_, known := first[f.Code]
		if !known && f.Severity != diagnose.Note && !slices.Contains(mastersFaults, f.Code) {
			first[f.Code] = f
		}
	}
	return first
}

func (s side) mayLackFrames(f diagnose.Finding) bool { return s.isHeard && traffic.IsSignOfGap(f) }

// couldShow reports whether this session had the kind of traffic in which the other raised a finding.
func (s side) couldShow(other side, f diagnose.Finding) bool {
	if other.ofEvents[f.Code] {
		return s.hasEvents
	}

	holdsIt := func(x traffic.Exchange) bool { return len(f.Frames) > 0 && slices.Contains(x.Frames, f.Frames[0]) }
	i := slices.IndexFunc(other.exchanges, holdsIt)
	return i < 0 || s.tried(other.exchanges[i].Type)
}

func (s side) tried(t asdu.Type) bool {
	return slices.ContainsFunc(s.exchanges, func(x traffic.Exchange) bool { return x.Type.Base() == t.Base() })
}
