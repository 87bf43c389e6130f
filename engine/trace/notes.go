package trace

import (
	"slices"
	"strings"
	"time"

	"probe101/engine/message"
	"probe101/engine/trace/internal/capture"
	"probe101/engine/trace/internal/hexlog"
)

// DateOrder is the order of day, month and year in a log's dates.
type DateOrder string

// The orders. With none, the log's own dates decide.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

func (o DateOrder) order() hexlog.Order {
	switch o {
	case DayFirst:
		return hexlog.DayFirst
	case MonthFirst:
		return hexlog.MonthFirst
	case YearFirst:
		return hexlog.YearFirst
	}
	return 0
}

// Options settle what a log or a capture leaves open.
type Options struct {
	Encoding  string
	DateOrder DateOrder
	Day       time.Time // on which a log without dates begins
	Endpoint  string    // chooses among several lines: by its name in a log, and by an address, a port or both in a capture
	Protocol  Protocol  // empty leaves it to the content
}

// Option names one of the Options.
type Option uint8

// The options.
const (
	NoOption Option = iota
	EncodingOption
	DateOrderOption
	DayOption
	EndpointOption
	ProtocolOption
)

// Note is something that was left out or assumed.
type Note struct {
	Text string
	// SettledBy is the option that changes it. Choices are its values, where the file offers some.
	SettledBy Option
	Choices   []string

	// Message is Text as a message.
	Message message.Text
}

// Notes are whole once all chunks have been read.
func (s *Source) Notes() []Note { return inEnglish(s.notes()) }

func inEnglish(notes []Note) []Note {
	for i := range notes {
		notes[i].Text = notes[i].Message.String()
	}
	return notes
}

func (s *Source) notes() []Note {
	switch {
	case s.log != nil:
		summary := s.log.Summary()
		return append(lineNotes(summary), timeNotes(summary)...)
	case s.isCutShort:
		return append(captureNotes(s.capture.Summary()), Note{Message: "The capture ends in the middle of a packet. The whole packets before it were read."})
	case s.capture != nil:
		return captureNotes(s.capture.Summary())
	}
	return []Note{{Message: "The file holds raw octets, so it has no times, and directions are inferred."}}
}

func lineNotes(s hexlog.Summary) []Note {
	var notes []Note
	if s.TextLines > 0 {
		notes = append(notes, Note{Message: message.Plural(s.TextLines, "%d line was text, and was passed over: line %d.",
			"%d lines were text, and were passed over; the first is line %d.", s.TextLines, s.FirstText)})
	}
	if s.Guess != "" {
		notes = append(notes, Note{Message: message.New("The text was read as %s.", s.Guess), SettledBy: EncodingOption})
	}
	if s.Columns {
		notes = append(notes, Note{Message: "Numbers beside the octets were taken for columns, such as a length or a line number."})
	}
	if s.PromptOnly {
		notes = append(notes, Note{Message: "The log's arrows are the same for both ends, so directions are inferred."})
	}
	if s.Contradicted {
		notes = append(notes, Note{Message: "The log's directions disagree with its frames, or it mixes connections or lacks lines. Directions are inferred, and nothing that depends on them is judged."})
	}
	if s.Line != "" {
		notes = append(notes, Note{
			Message:   message.New("The log has several lines. %s was read, and these were left out: %s.", s.Line, strings.Join(s.Others, ", ")),
			SettledBy: EndpointOption,
			Choices:   append(slices.Clone(s.Others), hexlog.AllLines),
		})
	}
	if s.Cut > 0 {
		notes = append(notes, Note{Message: message.New("Frames that the log has cut short: %d. Their values are missing, which is no fault of the station.", s.Cut)})
	}
	if s.Swapped {
		notes = append(notes, Note{Message: "The dump shows words with the low octet last, so each pair was turned round."})
	}
	return notes
}

func timeNotes(s hexlog.Summary) []Note {
	switch {
	case s.Doubt != "":
		return []Note{{
			Message:   message.New("The log's dates, such as %s, leave open which is the day and which the month.", s.Doubt),
			SettledBy: DateOrderOption,
		}}
	case s.MisfitDates:
		return []Note{{
			Message:   "Some dates do not exist in the order of day and month that was used; their lines keep the date before.",
			SettledBy: DateOrderOption,
		}}
	case !s.Timed:
		return []Note{{Message: "The log has no dates and no times."}}
	case !s.Dated:
		return []Note{{Message: "The log has no dates, only times of day.", SettledBy: DayOption}}
	}
	return nil
}

func captureNotes(s capture.Summary) []Note {
	var notes []Note
	if s.Line != "" {
		notes = append(notes, Note{Message: message.New("The line runs between %s; the first was taken for the master.", s.Line)})
	}
	if s.Line != "" && len(s.Others) > 0 {
		notes = append(notes, Note{
			Message:   message.New("Other lines in the capture were left out: %s.", strings.Join(s.Others, ", ")),
			SettledBy: EndpointOption,
			Choices:   s.Others,
		})
	}
	if len(s.Servers) > 1 {
		notes = append(notes, Note{
			Message:   message.New("The capture has several servers, whose values are mixed where they share a common address: %s.", strings.Join(s.Servers, ", ")),
			SettledBy: EndpointOption,
			Choices:   s.Servers,
		})
	}
	if s.Line != "" && s.HasNetwork {
		notes = append(notes, otherProtocolNote(firstOn(onNetwork)))
	}
	if len(s.Servers) > 0 && s.HasSerial {
		notes = append(notes, otherProtocolNote(firstOn(onSerialLine)))
	}
	if s.Line != "" && s.Foreign > 0 {
		notes = append(notes, Note{Message: message.New("Connections that carry no FT1.2 frames were left out: %d.", s.Foreign)})
	}
	if len(s.Servers) > 0 && s.Foreign > 0 {
		notes = append(notes, Note{Message: message.New("Connections that carry no plain IEC 104 were left out: %d.", s.Foreign)})
	}
	return append(notes, lossNotes(s)...)
}

// lossNotes say what a capture lacks.
func lossNotes(s capture.Summary) []Note {
	var notes []Note
	if s.OneWay > 0 {
		text := message.New("Connections of which the capture has one direction only: %d.", s.OneWay)
		notes = append(notes, Note{Message: message.New("%s Their numbers and answers are not judged. Mirror both directions of the port.", text)})
	}
	if s.Cut > 0 {
		text := message.New("Packets that the capture has cut short: %d.", s.Cut)
		notes = append(notes, Note{Message: message.New("%s What is missing there is no fault of the station: %s.", text, message.Text(capture.CaptureWhole))})
	}
	for _, attempts := range s.Attempts {
		notes = append(notes, Note{Message: message.New("%s.", attempts)})
	}
	if s.Gaps > 0 {
		text := message.New("Places where the capture missed packets of the line: %d.", s.Gaps)
		notes = append(notes, Note{Message: message.New("%s Frames that are missing or cut there are no fault of the station.", text)})
	}
	return notes
}

func otherProtocolNote(p Protocol) Note {
	return Note{
		Message:   message.New("The capture also holds IEC %s, which was left out.", p),
		SettledBy: ProtocolOption,
		Choices:   []string{string(p)},
	}
}

// Question is a note that must be settled before a source is stored.
type Question struct{ Note }

func (q *Question) Error() string {
	return strings.ToLower(q.Text[:1]) + strings.TrimSuffix(q.Text[1:], ".")
}

// Question returns a *Question once a date has been read whose day and month are in doubt, or else nil.
func (s *Source) Question() error {
	if s.log == nil || !s.log.InDoubt() {
		return nil
	}
	return &Question{Note: inEnglish(timeNotes(s.log.Summary()))[0]}
}
