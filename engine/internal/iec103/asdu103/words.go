package asdu103

import (
	"fmt"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/point"
)

// Description implements asdu.Original: it is one line in plain words. Without labels, points have the standard's names.
func (u *ASDU) Description(labels asdu.Labels) message.Text {
	if labels == nil {
		labels = (*point.List)(nil)
	}
	heading := message.Join(", ", u.Type.Message(), u.causeWords(), message.New("CA %d", u.CA))
	return message.JoinFilled(": ", heading, u.content(labels))
}

func (u *ASDU) causeWords() message.Text {
	switch {
	case u.Cause == CommandRefused || u.Cause == WriteRefused || u.Cause == ReadRefused:
		return message.Join(": ", "REFUSED", message.New("%s (cause %d)", u.Cause, u.Cause))
	case u.Cause == Command && u.Type != asdu.GeneralCommand:
		return "command accepted"
	}
	return u.Cause.Message()
}

func (u *ASDU) content(labels asdu.Labels) message.Text {
	switch {
	case !u.IsKnown() || u.Rest != nil:
		return message.JoinFilled(", ", message.Literal(fmt.Sprint(u.Point())), message.Literal(fmt.Sprintf("% X", u.Rest)))
	case u.Type.IsMonitor() || u.Type.IsCommand():
		return u.valueWords(labels)
	case u.Type == Identification:
		return u.Identity.Message()
	case u.Type == Clock:
		return timeText(u.Time)
	case u.Type == Interrogation || u.Type == InterrogationEnd:
		return message.New("scan %d", u.Reference)
	case u.Type.IsFile():
		return u.uploadWords()
	}
	return u.genericWords()
}

// firstFew joins the start of a list, and counts the rest.
func firstFew(all []message.Text) message.Text {
	const shown = 4
	if len(all) > shown {
		all = append(all[:shown], message.New("and %d more", len(all)-shown))
	}
	return message.Join("; ", all...)
}

func (u *ASDU) valueWords(labels asdu.Labels) message.Text {
	var all []message.Text
	for i, o := range u.values() {

		remarks := message.JoinFilled(", ", u.timeRemarks(), u.referenceWords())
		if u.counts() {
			remarks = u.Measurands[i].flags()
		}
		all = append(all, message.JoinFilled(", ", u.stateWords(labels, &o), remarks))
	}
	return firstFew(all)
}

// stateWords keeps the standard's words as messages where it can, since a request's title is stored and worded later.
func (u *ASDU) stateWords(labels asdu.Labels, o *asdu.Object) message.Text {
	list, isList := labels.(*point.List)
	if !isList || !u.Type.IsCommand() {
		name, value := labels.Label(u.CA, u.Type, o)
		return message.Literal(name + " = " + value)
	}

	p := list.Describe(u.CA, o.IOA, u.Type)
	name := message.JoinFilled(" ", message.Literal(list.Address(o.IOA)), when(p.Name != "", p.TitleMessage()))
	return message.Join(" = ", name, p.ValueMessage(o.Value))
}

func (u *ASDU) timeRemarks() message.Text {
	at := when(!u.Time.IsZero(), message.New("at %s", timeText(u.Time)))
	if !u.hasFaultNumber() || u.Cause == Interrogated {
		return at
	}
	return message.Join(", ", at, message.New("%s into fault %d", u.Relative, u.Fault))
}

func (u *ASDU) hasFaultNumber() bool {
	return u.Type == asdu.FaultEvent || u.Type == asdu.FaultLocation
}

// referenceWords has nothing to say where SIN means nothing.
func (u *ASDU) referenceWords() message.Text {
	switch {
	case u.Lacks:
		return ""
	case u.Cause == Command || u.Cause == CommandRefused:
		return message.New("RII %d", u.Reference)
	case u.Cause == Interrogated:
		return message.New("scan %d", u.Reference)
	}
	return ""
}

func timeText(t element.Time) message.Text {
	return message.Literal(strings.Join(append([]string{t.String()}, t.Flags().Mnemonics()...), " "))
}

// Message implements message.Source.
func (id Identity) Message() message.Text {
	const withGenericServices = 3
	name := readable(id.Manufacturer[:])
	software := textOrHex(id.Software[:])
	if id.Level == withGenericServices {
		return message.New("%s, software %s, with generic services (level %d)", name, software, id.Level)
	}
	return message.New("%s, software %s, without generic services (level %d)", name, software, id.Level)
}

func (u *ASDU) uploadWords() message.Text {
	up := &u.Upload
	fault := message.New("fault %d", u.Fault)
	switch u.Type {
	case asdu.RecordList:
		return u.listWords()
	case RecordReady:
		return message.Join(", ", fault, message.New("channels: %d; samples of each: %d, %d µs apart, from %s", up.Channels, up.Length, up.Interval, timeText(u.Time)))
	case ChannelReady:
		return message.Join(", ", fault, message.New("%s, ratio %g to %g, RFA %g", up.Channel, up.Primary, up.Secondary, up.Factor))
	case TagsReady:
		return fault
	case Tags:
		return message.Join(", ", fault, message.New("at sample %d: %s", up.Position, u.tagWords()))
	case Samples:
		last := int(up.Position) + len(up.Samples) - 1
		return message.Join(", ", fault, message.New("%s, samples %d to %d", up.Channel, up.Position, last))
	}
	return message.JoinFilled(", ", when(up.Order != RequestList, fault), when(up.Channel != 0, up.Channel.Message()), up.Order.Message())
}

func (u *ASDU) listWords() message.Text {
	if len(u.Records) == 0 {
		return "no records"
	}
	var all []message.Text
	for _, r := range u.Records {
		all = append(all, message.New("fault %d at %s, %s", r.Fault, timeText(r.Time), r.Status))
	}
	return firstFew(all)
}

func (u *ASDU) tagWords() message.Text {
	var all []message.Text
	for _, t := range u.Upload.Tags {
		address := message.Literal(fmt.Sprint(asdu.RelayAddress(t.Function, t.Information, 0)))
		all = append(all, message.Join(" = ", address, t.State.Message()))
	}
	return firstFew(all)
}

var genericServices = map[uint8]message.Text{
	ReadHeadings:         "headings of all groups",
	ReadGroup:            "one group",
	ReadEntryDirectory:   "directory of an entry",
	ReadEntry:            "one entry",
	GenericInterrogation: "generic interrogation",
	firstWrite:           "write",
	firstWrite + 1:       "write with confirmation",
	firstWrite + 2:       "write with execution",
	lastWrite:            "abort the write",
}

func (u *ASDU) genericWords() message.Text {
	var all []message.Text
	for _, e := range u.Entries {
		name := message.Join(" ", e.GIN.Message(), e.Attribute.Message())
		all = append(all, message.JoinFilled(" = ", name, e.Data.Message()))
	}
	return message.JoinFilled(", ", genericServices[u.Information], message.New("RII %d", u.Reference), firstFew(all), when(u.More, "more follows"))
}

// Fields implements asdu.Codec.
func (codec) Fields(l *message.Language, octets []byte, base int, labels asdu.Labels) asdu.Field {
	var body []asdu.Field
	leaf := func(name, value message.Text, offset, size int) asdu.Field {
		return asdu.Field{Name: l.Word(name), Value: l.Word(value), Offset: base + offset, Size: size}
	}
	note := func(name, value message.Text, offset, size int) { body = append(body, leaf(name, value, offset, size)) }

	u, err := read(&cursor{octets: octets, onField: note})
	if len(octets) < headerSize {
		return leaf("ASDU", message.OfError(err), 0, len(octets))
	}
	if len(u.Rest) > 0 {
		note("Undecoded", message.Literal(fmt.Sprintf("% X", u.Rest)), len(octets)-len(u.Rest), len(u.Rest))
	}

	root := leaf("ASDU", u.Description(labels), 0, len(octets))
	root.Children = append([]asdu.Field{
		leaf("Type", message.New("%s (%d)", u.Type, u.Type), 0, 1),
		leaf("Structure (VSQ)", message.Literal(fmt.Sprintf("%02X", u.VSQ)), 1, 1),
		leaf("Cause", message.New("%s (%d)", u.Cause, u.Cause), 2, 1),
		leaf("Common address", message.Number(u.CA), 3, 1),
		leaf("Function type (FUN)", message.Number(u.Function), 4, 1),
		leaf("Information number (INF)", message.Number(u.Information), 5, 1),
	}, body...)
	return root
}
