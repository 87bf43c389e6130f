package point

import (
	"slices"
	"strings"

	"probe101/engine/element"
	"probe101/engine/message"
)

// Traits are some of the columns that traffic can show of a point. The values are part of the project file's format.
type Traits uint8

// The traits.
const (
	TypeTrait Traits = 1 << iota
	ValueTrait
	QualityTrait
	GroupTrait
	FeedbackTrait
	SelectTrait
	TransmitTrait
)

var traitNames = []message.Text{"type", "value", "start_quality", "group", "feedback", "select", "transmit"}

// Has reports whether any of some traits is in the set.
func (t Traits) Has(some Traits) bool { return t&some != 0 }

// String names the columns, with blanks between them.
func (t Traits) String() string { return strings.Join(message.Strings(t.Messages()), " ") }

// Messages names the columns, one by one.
func (t Traits) Messages() []message.Text {
	var names []message.Text
	for i, name := range traitNames {
		if t.Has(1 << i) {
			names = append(names, name)
		}
	}
	return names
}

// MarshalText implements encoding.TextMarshaler.
func (t Traits) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (t *Traits) UnmarshalText(text []byte) error {
	*t = 0
	for name := range strings.FieldsSeq(strings.ToLower(string(text))) {
		i := slices.Index(message.Strings(traitNames), name)
		if i < 0 {
			return message.Errorf("leave it empty, or write some of %s", strings.Join(message.Strings(traitNames), ", "))
		}
		*t |= 1 << i
	}
	return nil
}

// Differences returns the traits in which two points differ.
func (p Point) Differences(other Point) Traits {
	var t Traits
	note := func(trait Traits, differs bool) {
		if differs {
			t |= trait
		}
	}
	bothHaveValues := p.Value != nil && other.Value != nil
	note(TypeTrait, p.Type != other.Type)
	note(ValueTrait, bothHaveValues && *p.Value != *other.Value)
	note(ValueTrait, !bothHaveValues && p.Value != other.Value)
	note(QualityTrait, p.StartQuality != other.StartQuality)
	note(GroupTrait, p.Group != other.Group)
	note(FeedbackTrait, p.Feedback != other.Feedback)
	note(SelectTrait, p.Select != other.Select)
	note(TransmitTrait, p.Transmit != other.Transmit)
	return t
}

// StartQuality is the quality with which a simulated point starts.
type StartQuality element.Quality

// String gives the mnemonics, and nothing for good.
func (q StartQuality) String() string { return strings.Join(element.Quality(q).Mnemonics(), " ") }

// MarshalText implements encoding.TextMarshaler.
func (q StartQuality) MarshalText() ([]byte, error) { return []byte(q.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (q *StartQuality) UnmarshalText(text []byte) error {
	bits, err := element.ParseQuality(string(text))
	*q = StartQuality(bits)
	return err
}
