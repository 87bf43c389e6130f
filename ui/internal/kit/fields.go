package kit

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/ui/internal/say"
)

var (
	unitNames = []message.Text{"ms", "s", "min", "h"}
	units     = []time.Duration{time.Millisecond, time.Second, time.Minute, time.Hour}
)

// PartOf identifies one of several inputs in a row. It is not shown.
func PartOf(row message.Text, part string) message.Text {
	return message.Join(" ", row, message.Literal(part))
}

// Whole adds a field for a whole number, and returns how it is read.
func (f *Form) Whole(label message.Text, value, least, most int, help string) func() (int, error) {
	e := f.Text(label, strconv.Itoa(value), help)
	return func() (int, error) { return ReadWhole(label, e.Text, least, most) }
}

// ReadWhole reads a field's text as a whole number.
func ReadWhole(label message.Text, text string, least, most int) (int, error) {
	n, isNumber := point.ParseWhole(text)
	if !isNumber || int(n) < least || int(n) > most {
		return 0, At(label, message.Errorf("type a whole number from %d to %d", least, most))
	}
	return int(n), nil
}

// Span adds a number with a unit of time, and returns how it is read.
func (f *Form) Span(label message.Text, value time.Duration, help string) func() (time.Duration, error) {
	unit := 1
	for i, u := range units {
		if value > 0 && (i == 0 || value%u == 0) {
			unit = i
		}
	}
	amount := f.Entry(label, strconv.FormatFloat(float64(value)/float64(units[unit]), 'f', -1, 64))
	choice := f.Chooser(PartOf(label, "unit"), say.Each(unitNames), say.Text(unitNames[unit]))
	f.Add(label, Toolbar(amount, Wide(5.5, choice)), help)

	return func() (time.Duration, error) {
		const most = 1e6
		n, isNumber := point.ParseNumber(amount.Text)
		if !isNumber || n < 0 || n > most {
			return 0, At(label, message.Errorf("type a number, such as 1.5"))
		}
		return time.Duration(math.Round(n * float64(units[choice.SelectedIndex()]))), nil
	}
}

// Moment is a day from a calendar, and a time of day in three numbers.
type Moment struct {
	Content *fyne.Container
	label   message.Text
	day     *widget.DateEntry
	clock   [3]*ClosingEntry
}

// Moment returns an input that has no row yet. With the zero time, it is empty.
func (f *Form) Moment(label message.Text, t time.Time) *Moment {
	m := &Moment{label: label, day: widget.NewDateEntry()}
	m.Content = container.NewHBox(Wide(11.5, m.day))
	values := [...]int{t.Hour(), t.Minute(), t.Second()}
	for i, name := range [...]string{"hour", "minute", "second"} {
		e := f.Entry(PartOf(label, name), "")
		e.PlaceHolder = say.Text([...]message.Text{"hh", "mm", "ss"}[i])
		if !t.IsZero() {
			e.Text = fmt.Sprintf("%02d", values[i])
			e.preset = e.Text
		}
		m.clock[i] = e
		m.Content.Add(Wide(3, e))
	}

	if !t.IsZero() {
		m.day.SetDate(&t)
	}
	m.day.OnChanged = func(*time.Time) { f.Changed() }
	f.Inputs[label] = m.day
	return m
}

// IsEmpty reports that nothing was entered.
func (m *Moment) IsEmpty() bool { return m.day.Text == "" && !m.HasClock() }

// HasClock reports that a time of day was entered.
func (m *Moment) HasClock() bool { return m.clock[0].Text+m.clock[1].Text+m.clock[2].Text != "" }

// Read returns the moment on the local clock. Without a day, it lies on the one given.
func (m *Moment) Read(otherwise time.Time) (time.Time, error) {
	day := otherwise
	if m.day.Text != "" {
		if m.day.Date == nil || m.day.Validate() != nil {
			return time.Time{}, At(m.label, message.Errorf("pick the day from the calendar"))
		}
		day = *m.day.Date
	}

	var parts [3]int
	for i, most := range [...]int{23, 59, 59} {
		var err error
		parts[i], err = ReadWhole(m.label, cmp.Or(m.clock[i].Text, "0"), 0, most)
		if err != nil {
			return time.Time{}, err
		}
	}
	return time.Date(day.Year(), day.Month(), day.Day(), parts[0], parts[1], parts[2], 0, time.Local), nil
}

// addressFormats are the usual ways of writing an object address: a name, and the setting's text.
var addressFormats = []struct {
	name    message.Text
	setting string
}{
	{"One number", ""},
	{"Three octets, high first", "8.8.8"},
	{"Three octets, low first", "8.8.8,low-first"},
	{"Two octets, high first", "8.8"},
	{"Two octets, low first", "8.8,low-first"},
	{"8 and 16 bits", "8.16"},
	{"16 and 8 bits", "16.8"},
	{"12 and 12 bits", "12.12"},
}

// AddressFormat returns a choice of address formats that has no row yet, and how it is read. One that a flag has set stays on offer.
func (f *Form) AddressFormat(label message.Text, current string) (*FormSelect, func() string) {
	var names []string
	for _, format := range addressFormats {
		names = append(names, say.Text(format.name))
		if format.setting == current {
			current = say.Text(format.name)
		}
	}
	s := f.Chooser(label, names, current)
	return s, func() string {
		if i := s.SelectedIndex(); i < len(addressFormats) {
			return addressFormats[i].setting
		}
		return s.Selected
	}
}
