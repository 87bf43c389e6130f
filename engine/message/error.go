package message

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// wordedError is an error that can be worded again.
type wordedError struct {
	english error
	code    Text
	args    []any
}

// Errorf is fmt.Errorf for an error that a person reads.
func Errorf(code Text, args ...any) error {
	if !code.isConstant() {
		return &wordedError{english: errors.New(code.String()), code: code}
	}
	printable := slices.Clone(args)
	for i, arg := range args {
		if hasOnlyMessage(arg) {
			printable[i] = printableSource{arg.(Source)}
		}
	}
	return &wordedError{english: fmt.Errorf(string(code), printable...), code: code, args: args}
}

// printableSource lends package fmt the words of a Source.
type printableSource struct{ Source }

// Format implements fmt.Formatter.
func (p printableSource) Format(f fmt.State, verb rune) {
	_, _ = io.WriteString(f, New(Text(fmt.FormatString(f, verb)), p.Source).String())
}

func (e *wordedError) Error() string { return e.english.Error() }
func (e *wordedError) Unwrap() error { return e.english }
func (e *wordedError) Message() Text { return New(e.code, e.args...) }

// OfError returns what an error says. That of the system or of a library stays in its own words.
func OfError(err error) Text {
	if source, is := err.(Source); is {
		return source.Message()
	}

	several, isSeveral := err.(interface{ Unwrap() []error })
	if !isSeveral || errors.Join(several.Unwrap()...).Error() != err.Error() {
		return Literal(err.Error())
	}
	var lines []Text
	for _, one := range several.Unwrap() {
		lines = append(lines, OfError(one))
	}
	return Join("\n", lines...)
}
