package gateway

import (
	"slices"
	"time"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/settings"
)

func delayText(d time.Duration) message.Text { return message.New("%d ms", d.Milliseconds()) }

// plainValue leaves out the list's words for on and off, which an inverted row would muddle.
func plainValue(p point.Point, wire float64) message.Text {
	p.States = ""
	return p.ValueMessage(wire)
}

func stimulusText(p point.Point, st stimulus) message.Text {
	if st.isInvalid {
		return message.New("%s (invalid)", plainValue(p, st.value))
	}
	return plainValue(p, st.value)
}

// upperPlace gives an address of the upper line, with its common address where that is not the row's.
func (s *stand) upperPlace(key point.Key, of *row) message.Text {
	address := s.above.AddressFormat().Text(key.IOA)
	if key.CA != of.Upper.CA {
		return message.New("%s at common address %d", address, key.CA)
	}
	return message.Literal(address)
}

func (s *stand) fieldPlace(key point.Key, of *row) message.Text {
	address := s.below.AddressFormat().Text(key.IOA)
	if key.CA != of.Field.CA {
		return message.New("%s at common address %d", address, key.CA)
	}
	return message.Literal(address)
}

// ownerText says which row has an address.
func (s *stand) ownerText(place message.Text, has func(*row) bool) message.Text {
	i := slices.IndexFunc(s.rows, has)
	if i < 0 {
		return message.New("%s, which is in no row", place)
	}
	return message.New("%s, which belongs to %s", place, rowText(s.rows[i].Mapping))
}

func (j *judgement) targetText() message.Text { return j.upperPlace(j.a.target, j.a.row) }

func (j *judgement) sentText(st *step) message.Text {
	expected := j.a.Upper.Type.Range().Round(conversionOf(j.a.Mapping).exact(st.value))
	return message.New("The station sent %s at %s, and %s was expected at %s.",
		stimulusText(j.a.Field, st.stimulus), j.fieldPlace(j.a.Field.Key(), j.a.row), plainValue(j.a.Upper, expected), j.targetText())
}

func (j *judgement) arrivalText(one *arrival) message.Text {
	p := j.a.Upper
	p.Type = one.Type
	return plainValue(p, one.Object.Value)
}

func (j *judgement) stepText(st *step) message.Text {
	if st.answer == nil {
		return message.New("%s Nothing came within %s.", j.sentText(st), settings.SpanText(j.setup.Within))
	}
	return message.New("%s There came %s, after %s.", j.sentText(st), j.arrivalText(st.answer), delayText(st.answer.Arrival.Sub(st.at)))
}

func (j *judgement) silenceText() message.Text {
	first := j.a.steps[0]
	text := message.New("%s Nothing came within %s, there or at any other address.", j.sentText(first), settings.SpanText(j.setup.Within))
	if len(j.watch.fetchedSince(j.a.Field.Key(), first.mark)) == 0 {
		return message.Join(" ", text, "The gateway did not fetch it from the station.")
	}
	if isCounter(j.a.Upper) {
		return message.Join(" ", text, "The counters were read, and not frozen.")
	}
	return text
}

func (j *judgement) followersText(others []follower) message.Text {
	var places []message.Text
	for _, f := range others {
		first := f.first()
		delay := f.answers[first].Arrival.Sub(j.a.steps[first].at)
		j.item.noteDelay(delay)
		owner := j.ownerText(j.upperPlace(f.key, j.a.row), func(r *row) bool { return r.target() == f.key })
		places = append(places, message.New("%s, after %s", owner, delayText(delay)))
	}
	return message.Join("; ", places...)
}

func (j *judgement) passText() message.Text {
	var sent, came []message.Text
	for _, st := range j.answered {
		sent = append(sent, stimulusText(j.a.Field, st.stimulus))
		if st.isInvalid {
			came = append(came, message.New("%s (%s)", j.arrivalText(st.answer), st.answer.Object.Quality))
			continue
		}
		came = append(came, j.arrivalText(st.answer))
	}

	text := message.New("The station sent at %s: %s. There came at %s: %s. The longest delay was %s.",
		j.fieldPlace(j.a.Field.Key(), j.a.row), message.Join("; ", sent...), j.targetText(), message.Join("; ", came...), delayText(*j.item.Delay))
	switch {
	case !j.hasTimeTags():
		return text
	case slices.ContainsFunc(j.answered, func(st *step) bool { return len(j.tagged(st)) > 0 }):
		return message.Join(" ", text, "The time tags were kept.")
	}
	return message.Join(" ", text, "No value came as an event, so no time tag was seen.")
}
