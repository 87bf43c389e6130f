package sequence

import (
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/line/request"
	"probe101/project/internal/settings"
)

const (
	refusedWord     = "refused"
	interlockedWord = "interlocked"
	longestSpan     = 7 * 24 * time.Hour
)

// ownKinds are those with a word of their own.
var ownKinds = []Kind{Watch, Expect, Set, Wait, Ask, Repeat, End}

// ParseStep reads a line that has no comment.
func ParseStep(text string) (Step, error) {
	words, err := request.Split(text)
	if err != nil {
		return Step{}, err
	}

	first := strings.ToLower(words[0].Text)
	rest := request.Texts(words[1:])
	switch Kind(first) {
	case Watch:
		return parseWatch(rest)
	case Expect, Set:
		return parseValue(Kind(first), words[1:])
	case Wait:
		span, err := parseSpan(strings.Join(rest, " "))
		return Step{Kind: Wait, Span: span}, err
	case Ask:
		return parseAsk(rest)
	case Repeat:
		return parseRepeat(rest)
	case End:
		return Step{Kind: End}, checkCount(rest, 0, message.Literal(string(End)))
	case refusedWord:
		return parseRefused(words[1:])
	case interlockedWord:
		return parseInterlocked(words[1:])
	}

	if !slices.Contains(verbs(), first) {
		return Step{}, notOneOf(words[0].Text, "step", firstWords())
	}
	return parseRequest(first, words[1:], noFlags)
}

func verbs() []string {
	var all []string
	for _, form := range request.Forms {
		all = append(all, string(form.Verb))
	}
	return all
}

func firstWords() []string {
	all := append(verbs(), refusedWord, interlockedWord)
	for _, kind := range ownKinds {
		all = append(all, string(kind))
	}
	return all
}

func checkCount(args []string, wanted int, usage message.Text) error {
	if len(args) != wanted {
		return message.Errorf("wrong number of words: write %s", usage)
	}
	return nil
}

func parseRefused(words []request.Word) (Step, error) {
	if len(words) == 0 {
		return Step{}, message.Errorf("write the request that is to be refused, as in: refused command 46 6005 on")
	}
	verb := strings.ToLower(words[0].Text)
	if !slices.Contains(verbs(), verb) {
		return Step{}, notOneOf(words[0].Text, "request", verbs())
	}

	s, err := parseRequest(verb, words[1:], noFlags)
	s.Refused = true
	return s, err
}

func parseInterlocked(words []request.Word) (Step, error) {
	if len(words) == 0 || !strings.EqualFold(words[0].Text, string(request.Command)) {
		return Step{}, message.Errorf("write the command that is to be interlocked, as in: interlocked command 46 6005 on --select")
	}

	within := DefaultWithin.String()
	addWithin := func(set *pflag.FlagSet) { set.StringVar(&within, "within", within, "") }
	s, err := parseRequest(string(request.Command), words[1:], addWithin)
	if err != nil {
		return s, err
	}

	watch, err := parseSpan(within)
	return Interlocked(s, watch), err
}

func noFlags(*pflag.FlagSet) {}

func parseRequest(verb string, rest []request.Word, addFlags func(*pflag.FlagSet)) (Step, error) {
	s := Step{Kind: Send}
	var set *pflag.FlagSet
	more := func(flags *pflag.FlagSet) {
		set = flags
		addFlags(set)
		s.addStation(set)
		set.Bool("yes", false, "") // a line may be pasted from a shell, but only the run's own yes counts
	}

	var err error
	s.Request, err = request.FromWords(append([]string{verb}, request.Texts(rest)...), more)
	if err != nil {
		return s, withNearestFlag(err, set)
	}

	s.noteStation(set)
	args := request.Arguments(rest, set.Lookup)
	if at, _ := pointArgument(s.Request, point.AddressFormat{}); at >= 0 && at < len(args) {
		s.notePoint(args[at])
	}
	return s, nil
}

func (s *Step) addStation(set *pflag.FlagSet) { request.WholeVar(set, &s.CA, "ca", 0, "") }

func (s *Step) noteStation(set *pflag.FlagSet) { s.namesStationZero = set.Changed("ca") && s.CA == 0 }

func newFlags() *pflag.FlagSet {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	return set
}

func parseFlags(set *pflag.FlagSet, words []string) error {
	return withNearestFlag(set.Parse(request.ShieldNegatives(words, set.Lookup)), set)
}

func parseWatch(words []string) (Step, error) {
	set := newFlags()
	span := set.String("for", "", "")
	if err := parseFlags(set, words); err != nil {
		return Step{}, err
	}
	if *span == "" || set.NArg() > 0 {
		return Step{}, message.Errorf("in a sequence a watch must end: write watch --for 10s")
	}

	d, err := parseSpan(*span)
	return Step{Kind: Watch, Span: d}, err
}

func parseValue(kind Kind, words []request.Word) (Step, error) {
	s := Step{Kind: kind}
	set := newFlags()
	s.addStation(set)
	set.StringVar(&s.Quality, "quality", "", "")
	within := DefaultWithin.String()
	tolerance := "0"
	if kind == Expect {
		set.StringVar(&within, "within", within, "")
		set.StringVar(&tolerance, "tolerance", tolerance, "")
	}

	err := parseFlags(set, request.Texts(words))
	if err == nil {
		err = checkCount(set.Args(), 2, message.New("%s POINT VALUE, and put a name with blanks in quotes", string(kind)))
	}
	if err != nil {
		return s, err
	}
	s.noteStation(set)
	if args := request.Arguments(words, set.Lookup); len(args) > 0 {
		s.notePoint(args[0])
	}
	s.Point = request.Unshielded(set.Arg(0))
	s.Value = request.Unshielded(set.Arg(1))
	if kind == Set {
		return s, nil
	}

	var valid bool
	s.Tolerance, valid = point.ParseNumber(tolerance)
	if !valid || s.Tolerance < 0 {
		return s, message.Errorf("%q is no tolerance: write a number of 0 or more, in the point's unit", tolerance)
	}
	s.Span, err = parseSpan(within)
	return s, err
}

func isNumber(text string) bool {
	_, is := point.ParseNumber(text)
	return is
}

func parseSpan(text string) (time.Duration, error) {
	if text == "" {
		return 0, message.Errorf("say for how long, as in 5s")
	}
	return settings.ParseSpan(text, 0, longestSpan)
}

func parseAsk(words []string) (Step, error) {
	question := strings.TrimSpace(strings.Join(words, " "))
	if question == "" {
		return Step{}, message.Errorf(`write the question, as in: ask "Is the bay clear?"`)
	}
	return Step{Kind: Ask, Question: question}, nil
}

func parseRepeat(words []string) (Step, error) {
	s := Step{Kind: Repeat, Times: 1} // so that its end is no second error
	times, isWhole := point.ParseWhole(strings.Join(words, " "))
	if !isWhole || times < 1 || times > MaxRepeats {
		return s, message.Errorf("write how often, from 1 to %d, as in: repeat 3", MaxRepeats)
	}
	s.Times = int(times)
	return s, nil
}
