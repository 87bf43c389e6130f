package kit

import (
	"math"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/ui/internal/say"
)

// Option is a value, and the name under which it is offered.
type Option[T comparable] struct {
	Value T
	Name  message.Text
}

// Choice is read as a value, and never by the text that it shows.
type Choice[T comparable] struct {
	*FormSelect
	options []Option[T]
}

// NewChoice returns one that has no row yet. If no option has the value, none is chosen.
func NewChoice[T comparable](f *Form, label message.Text, options []Option[T], value T) *Choice[T] {
	c := &Choice[T]{FormSelect: f.Chooser(label, nil, "")}
	c.Offer(options)
	c.Set(value)
	f.choices[label] = c
	return c
}

// AddChoice is NewChoice with a row.
func AddChoice[T comparable](f *Form, label message.Text, options []Option[T], value T, help string) *Choice[T] {
	c := NewChoice(f, label, options, value)
	f.Add(label, c.FormSelect, help)
	return c
}

// Offer replaces the options, and leaves none chosen.
func (c *Choice[T]) Offer(options []Option[T]) {
	c.options = options
	c.Selected = ""
	c.Options = nil
	for _, o := range options {
		c.Options = append(c.Options, say.Text(o.Name))
	}
}

// Set chooses a value, without telling the form.
func (c *Choice[T]) Set(value T) {
	i := slices.IndexFunc(c.options, func(o Option[T]) bool { return o.Value == value })
	if i >= 0 {
		c.Selected = c.Options[i]
	}
}

// Choose takes a value in an open form's choice, as the user would.
func Choose[T comparable](f *Form, label message.Text, value T) {
	if c, is := f.choices[label].(*Choice[T]); is {
		c.Set(value)
		c.Refresh()
		f.Changed()
	}
}

// IsChosen reports that there is a Value.
func (c *Choice[T]) IsChosen() bool { return c.SelectedIndex() >= 0 }

// Value is the zero value while none is chosen.
func (c *Choice[T]) Value() (value T) {
	if c.IsChosen() {
		value = c.options[c.SelectedIndex()].Value
	}
	return value
}

// TypeOptions offers types by number and in words.
func TypeOptions(wanted func(asdu.Type) bool) []Option[asdu.Type] {
	return optionsOfTypes(asdu.Types(), wanted)
}

// RelayTypeOptions is TypeOptions for the types of a relay.
func RelayTypeOptions(wanted func(asdu.Type) bool) []Option[asdu.Type] {
	var known []asdu.Type
	for number := range math.MaxUint8 {
		if t := asdu.RelayType(uint8(number)); t.IsStandard() {
			known = append(known, t)
		}
	}
	return optionsOfTypes(known, wanted)
}

func optionsOfTypes(types []asdu.Type, wanted func(asdu.Type) bool) []Option[asdu.Type] {
	var options []Option[asdu.Type]
	for _, t := range types {
		if wanted(t) {
			options = append(options, Option[asdu.Type]{Value: t, Name: message.New("%d %s", t, t)})
		}
	}
	return options
}

// StateOptions offers some wire values of a point.
func StateOptions(p point.Point, states ...float64) []Option[float64] {
	var options []Option[float64]
	for _, wire := range states {
		options = append(options, Option[float64]{Value: wire, Name: p.ValueMessage(wire)})
	}
	return options
}

// WordOptions offers words that are not translated, such as codes.
func WordOptions(words ...string) []Option[string] {
	var options []Option[string]
	for _, word := range words {
		options = append(options, Option[string]{Value: word, Name: message.Literal(word)})
	}
	return options
}
