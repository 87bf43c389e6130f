package kit

import (
	"fmt"
	"time"

	"fyne.io/fyne/v2/widget"

	"probe101/engine/element"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/say"
)

// FreshFor is how long a change stands out.
const FreshFor = 1500 * time.Millisecond

// MarkOf returns the symbol of a value. It tells a state, and never whether that is an alarm.
func MarkOf(r project.Reading) grid.Mark {
	off, on, switching := r.Point.OffOn()
	switch {
	case r.Object.Quality&element.Invalid != 0:
		return grid.Invalid
	case r.Object.Transient:
		return grid.Moving
	case !switching:
		return grid.NoMark
	case r.Object.Value == on:
		return grid.On
	case r.Object.Value == off:
		return grid.Off
	}
	return grid.Moving
}

// QualityText is empty for a good value, so that a bad one stands out.
func QualityText(q element.Quality) string {
	if q == 0 {
		return ""
	}
	return say.Text(q.Message())
}

// Value is how a row's value is shown.
type Value struct {
	Text, Quality string
	Mark          grid.Mark
}

// ValueOf puts an old value in brackets.
func ValueOf(r project.Row) Value {
	quality := QualityText(r.Object.Quality)
	switch {
	case !r.Seen:
		return Value{}
	case r.Old():
		return Value{Text: "(" + say.Text(r.ValueMessage()) + ")", Quality: say.Text(message.JoinFilled(", ", r.OldMessage(), message.Literal(quality))), Mark: grid.Stale}
	}
	return Value{Text: say.Text(r.ValueMessage()), Quality: quality, Mark: MarkOf(r.Reading)}
}

// AsOfText says as of when the values of a stored session hold. It is empty for any other.
func AsOfText(s *project.Session) string {
	if s.AsOf().IsZero() {
		return ""
	}
	return say.Text("Stored session: values as of %s.", project.MomentMessage(s.AsOf())) + " "
}

// OutcomeMark returns the symbol of an operation's outcome.
func OutcomeMark(o master.Outcome) grid.Mark {
	switch {
	case o == master.Running:
		return grid.Running
	case o == master.Unknown:
		return grid.Invalid
	case o.Succeeded():
		return grid.Pass
	}
	return grid.Fail
}

// OutcomeImportance makes all but success stand out.
func OutcomeImportance(o master.Outcome) widget.Importance {
	if o == master.Running || o.Succeeded() {
		return Plain
	}
	return widget.DangerImportance
}

// ShowLast shows the latest operation of some kind in one line, behind a prefix.
func ShowLast(l *widget.Label, prefix string, s *project.Session, wanted func(master.Report) bool) {
	r, found := s.LastOperation(wanted)
	if found {
		prefix += r.Started.Format("15:04:05 ") + say.Or(r.TitleMessage, r.Title) + ". " + say.Text(r.ResultMessage())
	}
	SetText(l, prefix, OutcomeImportance(r.Outcome))
}

// NameOf is a point's name. One from the standard is in the window's language.
func NameOf(p point.Point) string {
	if p.Name == "" {
		return ""
	}
	return say.Text(p.TitleMessage())
}

// EventColumns are those of EventRow.
func EventColumns() []grid.Column {
	return []grid.Column{
		{Title: say.Text("Device time"), Width: 13},
		{Title: "CA", Width: 2.8, Right: true},
		{Title: say.Text("Address"), Width: 5.5, Right: true},
		{Title: say.Text("Name"), Width: 18},
		{Title: say.Text("Value"), Width: 9, Marked: true, Digits: true},
		{Title: say.Text("Quality"), Width: 5},
	}
}

// EventRow shows an event.
func EventRow(s *project.Session, r project.Reading) grid.Row {
	p := r.Point
	row := grid.Row{
		Cells: []string{say.Text(r.DeviceTimeMessage(s.Zone(p.CA))), fmt.Sprint(p.CA), s.Points().Address(p.IOA), NameOf(p), say.Text(r.ValueMessage()), QualityText(r.Object.Quality)},
		Mark:  MarkOf(r),
	}
	switch {
	case time.Since(r.Arrival) < FreshFor:
		row.Tone = grid.Fresh
	case r.Object.Quality != 0:
		row.Tone = grid.Bad
	}
	return row
}

// ParseValue reads a point's value as it was typed in the window's language.
func ParseValue(p point.Point, text string) (wire float64, err error) {
	if err := say.CheckNumber(text); err != nil {
		return 0, err
	}
	return p.ParseValue(text)
}
