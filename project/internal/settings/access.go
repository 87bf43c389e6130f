package settings

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/message"
	"probe101/engine/point"
)

// TextForm is the small language of a setting's text, for which the window has choices instead.
type TextForm uint8

// The forms.
const (
	PlainForm TextForm = iota
	SpanForm
	PortForm
	ZoneForm
	AddressForm
	StationsForm
	ProtocolForm
	FileForm
	ClientsForm
	GroupsForm
)

func as(form TextForm, a access) access {
	a.Form = form
	return a
}

// access reads and writes one setting as text.
type access struct {
	// Choices are the values offered. With Open, others may be typed.
	Choices      []string
	Open, Switch bool
	Form         TextForm
	Get          func(Settings) string
	// Set checks the value by itself; Settings.Validate checks it beside the others.
	Set func(*Settings, string) error
}

// fails turns a parser into a check.
func fails[T any](parse func(string) (T, error)) func(string) error {
	return func(v string) error {
		_, err := parse(v)
		return err
	}
}

// typed is the access to a field that is written by format and read by parse.
func typed[T any](field func(*Settings) *T, format func(T) string, parse func(string) (T, error)) access {
	return access{
		Get: func(s Settings) string { return format(*field(&s)) },
		Set: func(s *Settings, text string) error {
			v, err := parse(strings.TrimSpace(text))
			if err == nil {
				*field(s) = v
			}
			return err
		},
	}
}

func text(field func(*Settings) *string, check func(string) error) access {
	return typed(field, strings.TrimSpace, func(v string) (string, error) {
		if check != nil {
			return v, check(v)
		}
		return v, nil
	})
}

func number(field func(*Settings) *int, least, most int) access {
	return typed(field, strconv.Itoa, func(v string) (int, error) {
		n, ok := point.ParseWhole(v)
		if !ok || int(n) < least || int(n) > most {
			return 0, message.Errorf("%q is not a whole number from %d to %d", v, least, most)
		}
		return int(n), nil
	})
}

func size(field func(*Settings) *int, least, most int) access {
	a := number(field, least, most)
	for n := least; n <= most; n++ {
		a.Choices = append(a.Choices, strconv.Itoa(n))
	}
	return a
}

func offer(a access, choices ...string) access {
	a.Choices = choices
	a.Open = true
	return a
}

func onOff(field func(*Settings) *bool) access {
	a := typed(field, strconv.FormatBool, func(v string) (bool, error) {
		on, err := strconv.ParseBool(v)
		if err != nil {
			err = message.Errorf("%q is neither true nor false", v)
		}
		return on, err
	})
	a.Switch = true
	return a
}

func oneOf[T ~string](field func(*Settings) *T, values ...T) access {
	var names []string
	for _, v := range values {
		names = append(names, string(v))
	}
	a := typed(field, func(v T) string { return string(v) }, func(v string) (T, error) {
		for i, name := range names {
			if strings.EqualFold(name, v) {
				return values[i], nil
			}
		}
		return "", message.Errorf("%q is none of %s", v, strings.Join(names, ", "))
	})
	a.Choices = names
	return a
}

// maxLength shows the 0 of settings that never named one as the default.
func maxLength() access {
	a := number(func(s *Settings) *int { return &s.MaxLength }, 1, ft12.MaxLength)
	a.Get = func(s Settings) string { return strconv.Itoa(cmp.Or(s.MaxLength, ft12.MaxLength)) }
	return a
}

// stopBits does not offer 1.5, but takes it: a serial server may be set to it, and a project may hold it.
func stopBits() access {
	field := func(s *Settings) *float64 { return &s.StopBits }
	format := func(bits float64) string { return fmt.Sprint(bits) }
	a := typed(field, format, func(v string) (float64, error) {
		bits, _ := point.ParseNumber(v)
		if bits != 1 && bits != 1.5 && bits != 2 {
			return 0, message.Errorf("%q is neither 1 nor 2", v)
		}
		return bits, nil
	})
	a.Choices = []string{"1", "2"}
	return a
}

func span(field func(*Settings) *time.Duration, least, most time.Duration) access {
	return as(SpanForm, typed(field, SpanText, func(v string) (time.Duration, error) { return ParseSpan(v, least, most) }))
}

func checkFurtherStations(text string) error {
	_, err := parseStations(Settings{Stations: text})
	return err
}
