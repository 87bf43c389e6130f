package cli

import (
	"errors"
	"fmt"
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
	var flags []string
	for _, form := range q.Forms {
		flags = append(flags, fmt.Sprintf(`--type "%s=%d"`, form.Text, form.Types[0]))
	}
	if len(flags) > 0 {
		return "settle each once for all its rows, as in " + strings.Join(flags, " ")
	}

	for _, title := range q.Titles {
		for _, meaning := range q.Meanings {
			flags = append(flags, fmt.Sprintf(`--column "%s=%s"`, title, meaning))
		}
	}
	if len(flags) > 0 {
		return "settle it with " + strings.Join(flags, " or ")
	}
	return fmt.Sprintf(`name it with --column "TITLE=%s", or by letter as in --column B=%[1]s`, q.Meanings[0])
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

func (a *app) sayNotes(notes []trace.Note) {
	for _, n := range notes {
		a.say("%s", strings.TrimSpace(n.Text+" "+logAdvice[n.SettledBy]))
	}
}
