// Package request is what a master is asked to do, as a value with one text form, one parser and one validator.
package request

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"probe101/engine/message"
)

// MaxText is the size limit of a request's text, in octets.
const MaxText = 4096

// Verb is the first word of a request.
type Verb string

// The verbs.
const (
	Interrogate Verb = "interrogate"
	Command     Verb = "command"
	Clock       Verb = "clock"
	Counters    Verb = "counters"
	Delay       Verb = "delay"
	Read        Verb = "read"
	Test        Verb = "test"
	Parameter   Verb = "parameter"
	Reset       Verb = "reset"
	Send        Verb = "send"
	Private     Verb = "private"
	Files       Verb = "files"
	Get         Verb = "get"
	Put         Verb = "put"
	Delete      Verb = "delete"
	Identify    Verb = "identify"
)

// Request is the words of a master command. Resolve says what they mean on a line.
type Request struct {
	Verb Verb
	Args []string
	Options
}

// Options are the flags of a request. Each verb reads only its own.
type Options struct {
	Group uint8

	Select    bool
	Qualifier uint8
	TestBit   bool

	MeasureDelay, UTC, Local       bool
	Broadcast, Weekday, SummerTime bool
	Time                           string

	Kind    string // of a parameter
	AsFrame bool
	NOF     uint16
	Output  string
	Release bool
}

// New returns a request whose options have their defaults.
func New(verb Verb, args ...string) Request {
	r := Request{Verb: verb, Args: args}
	r.flags()
	return r
}

// flags binds the verb's flags to the options, which that sets to their defaults.
func (r *Request) flags() *pflag.FlagSet {
	set := pflag.NewFlagSet(string(r.Verb), pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	if form, err := formOf(r.Verb); err == nil {
		form.AddFlags(set, &r.Options)
	}
	return set
}

// Parse reads a request's text. A word with blanks stands in double quotes.
func Parse(text string) (Request, error) {
	words, err := Split(text)
	if err != nil {
		return Request{}, err
	}
	return FromWords(Texts(words), func(*pflag.FlagSet) {})
}

// FromWords is Parse for a text that has been split. more adds flags of the caller's own.
func FromWords(words []string, more func(*pflag.FlagSet)) (Request, error) {
	r := Request{Verb: Verb(words[0])}
	form, err := formOf(r.Verb)
	if err != nil {
		return Request{}, err
	}

	set := r.flags()
	more(set)
	err = set.Parse(ShieldNegatives(words[1:], set.Lookup))
	if err != nil {
		return Request{}, message.Errorf("%s: %w", r.Verb, err)
	}
	r.Args = set.Args()
	return r, form.checkCount(r.Args)
}

// String gives the text that Parse reads.
func (r Request) String() string {
	var args []string
	for _, arg := range r.Args {
		args = append(args, Quote(arg))
	}
	return Text(r, args)
}

// Text writes a request with its arguments as they are given, quotes and all.
func Text(r Request, args []string) string {

	verb := []string{string(r.Verb)}
	if slices.ContainsFunc(r.Args, looksLikeFlag) {
		return strings.Join(slices.Concat(verb, r.flagWords(), []string{"--"}, args), " ")
	}
	return strings.Join(slices.Concat(verb, args, r.flagWords()), " ")
}

func looksLikeFlag(word string) bool {
	return len(word) > 1 && word[0] == '-' && !negativeNumber.MatchString(word)
}

// flagWords writes the options that differ from their defaults.
func (r Request) flagWords() []string {
	var words []string

	bound := Request{Verb: r.Verb}
	set := bound.flags()
	bound.Options = r.Options
	set.VisitAll(func(f *pflag.Flag) {
		value := f.Value.String()
		switch {
		case value == f.DefValue:
		case f.NoOptDefVal != "":
			words = append(words, "--"+f.Name)
		default:
			words = append(words, "--"+f.Name, Quote(value))
		}
	})
	return words
}
