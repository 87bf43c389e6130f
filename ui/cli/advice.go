package cli

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/pointlist"
)

// withAdvice words an error's cause, and the flags that settle it.
func withAdvice(err error) string {
	if q, is := errors.AsType[*trace.Question](err); is {
		return fmt.Sprintf("%v. %s", err, logAdvice[q.SettledBy])
	}
	if q, is := errors.AsType[*pointlist.Question](err); is {
		return fmt.Sprintf("%v: %s", err, listAdvice(q))
	}
	if dotted, is := errors.AsType[*point.DottedError](err); is {
		return fmt.Sprintf("%v: set the address format, as in --ioa-format %s or --ioa-format %[2]s,low-first", err, dotted.Example())
	}

	switch {
	case errors.Is(err, project.ErrNoPort):
		return fmt.Sprintf("%v: give --port (probe101 ports lists them)", err)
	case errors.Is(err, project.ErrNoAllow):
		return fmt.Sprintf("%v: give --allow with their addresses or prefixes, or --allow any", err)
	case errors.Is(err, project.ErrGlobal):
		return fmt.Sprintf("%v: give the station's own with --ca", err)
	case errors.As(err, new(*project.AddressError)):
		return fmt.Sprintf("%v: give a larger --ioa-size", err)
	case errors.Is(err, project.ErrUnsoundFrame):
		return fmt.Sprintf("%v (--frame)", err)
	}
	return err.Error()
}

func listAdvice(q *pointlist.Question) string {
	switch {
	case q.AboutEmpty:
		return "settle it with --empty-cells above or --empty-cells default"
	case len(q.Labels) > 0:
		return "give each its common address, as in " + stationFlags(q.Labels)
	case len(q.Answers) > 0:
		return "settle it with " + answerFlags(q.Answers)
	case len(q.Titles) > 0:
		return "settle it with " + titleFlags(q)
	case len(q.Meanings) == 0:
		return "settle each once for all its rows, as in " + typeFlags(q.Forms)
	}

	advice := fmt.Sprintf(`name it with --column "TITLE=%s", or by letter as in --column B=%[1]s`, q.Meanings[0])
	if len(q.Forms) > 0 {
		advice += ". If each sheet has one type, give its number, as in " + typeFlags(q.Forms)
	}
	return advice
}

func stationFlags(labels []pointlist.StationLabel) string {
	var flags []string
	for _, label := range labels {
		number := "NUMBER"
		if label.CA != 0 {
			number = fmt.Sprint(label.CA)
		}
		flags = append(flags, fmt.Sprintf(`--ca-of "%s=%s"`, label.Text, number))
	}
	return strings.Join(flags, " ")
}

func answerFlags(answers []pointlist.Choices) string {
	var ways []string
	for _, choices := range answers {
		var flags []string
		for _, letter := range slices.Sorted(maps.Keys(choices)) {
			flags = append(flags, fmt.Sprintf("--column %s=%s", letter, choices[letter]))
		}
		ways = append(ways, strings.Join(flags, " "))
	}
	return strings.Join(ways, " or ")
}

func titleFlags(q *pointlist.Question) string {
	var flags []string
	for _, title := range q.Titles {
		for _, meaning := range q.Meanings {
			flags = append(flags, fmt.Sprintf(`--column "%s=%s"`, title, meaning))
		}
	}
	return strings.Join(flags, " or ")
}

func typeFlags(forms []pointlist.TypeForm) string {
	var flags []string
	for _, form := range forms {
		flags = append(flags, fmt.Sprintf(`--type "%s=%d"`, form.Text, form.Types[0]))
	}
	return strings.Join(flags, " ")
}

// problemText adds to a row's problem the flag that settles it.
func problemText(p pointlist.Problem) string {
	if p.TooSmall == "" {
		return p.String()
	}
	return fmt.Sprintf("%s (--%s-size)", p, p.TooSmall)
}

// logAdvice words, for the command line, what settles a note.
var logAdvice = map[trace.Option]string{
	trace.EncodingOption:  "If that is wrong, give --encoding.",
	trace.DateOrderOption: "Give --date-order dmy, mdy or ymd.",
	trace.DayOption:       "--date 2026-03-14 gives it its first day.",
	trace.EndpointOption:  "--endpoint chooses one of them.",
	trace.ProtocolOption:  "--protocol chooses it.",
}

func (con *console) sayNotes(notes []trace.Note) {
	for _, n := range notes {
		con.say("%s", strings.TrimSpace(n.Text+" "+logAdvice[n.SettledBy]))
	}
}
