package stationcheck

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

// find returns the position of the first positive ASDU of that type and cause, or -1.
func find(answers []asdu.ASDU, t asdu.Type, cause asdu.Cause) int {
	return slices.IndexFunc(answers, func(a asdu.ASDU) bool { return a.Type == t && a.Cause == cause && !a.Negative })
}

// declined gives the skip for an optional function that was properly refused.
func declined(answers ...asdu.ASDU) (Outcome, bool) {
	i := slices.IndexFunc(answers, asdu.ASDU.Refused)
	if i < 0 {
		return Outcome{}, false
	}
	return Skipped("The station refuses it: %s.", answers[i].RefusalMessage()), true
}

// keys lists the points of some answers in order, each as often as it came.
func keys(answers []asdu.ASDU) []point.Key {
	var all []point.Key
	for _, a := range answers {
		if !a.HasValues() || a.Cause == asdu.ReturnRemote || a.Cause == asdu.ReturnLocal {
			continue
		}
		for _, o := range a.Objects {
			all = append(all, point.KeyOf(a.CA, o.IOA, a.Type))
		}
	}
	slices.SortFunc(all, point.Key.Compare)
	return all
}

func holds(sorted []point.Key, k point.Key) bool {
	_, found := slices.BinarySearchFunc(sorted, k, point.Key.Compare)
	return found
}

// describe gives the first object only.
func describe(a asdu.ASDU) message.Text {
	a.Objects = a.Objects[:min(1, len(a.Objects))]
	return a.DescriptionMessage(nil)
}

// sequence judges confirmation, values with the given cause, and termination.
func sequence(answers []asdu.ASDU, t asdu.Type, cause asdu.Cause) Outcome {
	if o, refused := declined(answers...); refused {
		return o
	}
	for _, a := range answers {
		if a.HasValues() && !a.IsEvent() && a.Cause != cause {
			return Failed("It sent %s (cause %d).", describe(a), a.Cause)
		}
	}
	switch {
	case find(answers, t, asdu.Confirmation) < 0:
		return Failed("Neither a confirmation nor a refusal came.")
	case find(answers, t, asdu.Termination) < 0:
		return Failed("No termination came.")
	}
	return Passed("It was confirmed and terminated, with %d points.", len(keys(answers)))
}

// Any accepts every answer.
func Any(asdu.ASDU) bool { return true }
