// Package sequence is the language of sequences: their steps, their text, and the check before a run.
package sequence

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/internal/line/request"
	"probe101/project/internal/settings"
)

// Kind is the first word of a step, or Send for any request.
type Kind string

// The kinds. A line with only a comment has none.
const (
	Send   Kind = "send"
	Watch  Kind = "watch"
	Expect Kind = "expect"
	Set    Kind = "set"
	Wait   Kind = "wait"
	Ask    Kind = "ask"
	Repeat Kind = "repeat"
	End    Kind = "end"
)

// DefaultWithin is how long an expectation waits, unless it says.
const DefaultWithin = 5 * time.Second

// Step is the words of one line. Each kind uses only its own fields.
type Step struct {
	Kind Kind
	CA   asdu.CA // 0 is that of the named point, or else the first station's

	Request request.Request
	Refused bool // the station is to refuse the request

	Point, Value, Quality string
	Tolerance             float64

	Span     time.Duration // of a wait, a watch or an expectation
	Question string
	Times    int

	// interlocked is a Refused that only an interlock passes.
	interlocked bool
	// quotedName says that its point stands in quotes that it would not need, which makes "52" a name.
	quotedName bool
	// namesStationZero tells --ca 0 from no --ca.
	namesStationZero bool
}

// String gives the line that ParseStep reads.
func (s Step) String() string {
	words := []string{string(s.Kind)}
	switch s.Kind {
	case Send:
		return s.requestText()
	case Watch:
		words = append(words, "--for", spanText(s.Span))
	case Expect, Set:
		words = append(words, s.valueWords()...)
	case Wait:
		words = append(words, spanText(s.Span))
	case Ask:
		words = append(words, request.Quote(s.Question))
	case Repeat:
		words = append(words, strconv.Itoa(s.Times))
	}
	return strings.Join(words, " ")
}

func (s Step) requestText() string {
	at, _ := pointArgument(s.Request, point.AddressFormat{})
	var args []string
	for i, arg := range s.Request.Args {
		if i == at {
			args = append(args, s.quotePoint(arg))
		} else {
			args = append(args, request.Quote(arg))
		}
	}

	text := request.Text(s.Request, args)
	if s.interlocked && s.Span != DefaultWithin {
		text = withFlag(text, "--within "+spanText(s.Span))
	}
	if s.namesStation() {
		text = withFlag(text, fmt.Sprint("--ca ", s.CA))
	}

	switch {
	case s.interlocked:
		return interlockedWord + " " + text
	case s.Refused:
		return refusedWord + " " + text
	}
	return text
}

// withFlag adds a flag to a request's text, ahead of the words that are shielded from being taken for flags.
func withFlag(text, flag string) string {
	before, after, shielded := strings.Cut(text, " -- ")
	if shielded {
		return before + " " + flag + " -- " + after
	}
	return text + " " + flag
}

// IsInterlocked reports a command that an interlock is to refuse.
func IsInterlocked(s Step) bool { return s.interlocked }

// Interlocked makes a command such a step, whose feedback is watched for a time.
func Interlocked(s Step, watch time.Duration) Step {
	s.Refused = true
	s.interlocked = true
	s.Span = watch
	return s
}

func (s Step) valueWords() []string {
	var flags []string
	if s.Kind == Expect && s.Span != DefaultWithin {
		flags = append(flags, "--within", spanText(s.Span))
	}
	if s.Tolerance != 0 {
		flags = append(flags, "--tolerance", strconv.FormatFloat(s.Tolerance, 'g', -1, 64))
	}
	if s.Quality != "" {
		flags = append(flags, "--quality", request.Quote(s.Quality))
	}
	if s.namesStation() {
		flags = append(flags, "--ca", fmt.Sprint(s.CA))
	}

	args := []string{s.quotePoint(s.Point), request.Quote(s.Value)}
	if strings.HasPrefix(s.Point, "-") || strings.HasPrefix(s.Value, "-") && !isNumber(s.Value) { // as in -Q0
		return append(append(flags, "--"), args...)
	}
	return append(args, flags...)
}

func spanText(d time.Duration) string { return strings.ReplaceAll(settings.SpanText(d), " ", "") }

func (s Step) namesStation() bool { return s.CA != 0 || s.namesStationZero }

func (s Step) quotePoint(word string) string {
	if s.quotedName {
		return `"` + word + `"`
	}
	return request.Quote(word)
}

// notePoint takes the word that stands for the step's point.
func (s *Step) notePoint(word request.Word) {
	s.quotedName = word.Quoted && request.Quote(word.Text) == word.Text
}

// pointWord returns that word again.
func (s Step) pointWord(text string) request.Word {
	return request.Word{Text: text, Quoted: s.quotedName || request.Quote(text) != text}
}
