// Package say words messages in the window's language. Each text of the window passes through it.
package say

import (
	"sync/atomic"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
)

var current atomic.Pointer[message.Language]

// Use sets the language of all that is worded from now on. nil is English.
func Use(l *message.Language) { current.Store(l) }

// Language is the one in use.
func Language() *message.Language { return current.Load() }

// Text words a message. With arguments, it is as fmt.Sprintf.
func Text(code message.Text, args ...any) string { return Language().Sprintf(code, args...) }

// Each words several.
func Each(texts []message.Text) []string {
	var all []string
	for _, t := range texts {
		all = append(all, Text(t))
	}
	return all
}

// Error words what an error says.
func Error(err error) string { return Text(message.OfError(err)) }

// Or words a stored message, or else gives the sentence that an earlier release stored in its place.
func Or(text message.Text, english string) string { return Text(message.Or(text, english)) }

// Frame describes one in plain words. points may be nil.
func Frame(f trace.Format, e *trace.Entry, points *point.List) string {
	f.Language = Language()
	return string(f.AppendDescription(nil, e, labels(points)))
}

// Fields lays a frame out as a tree.
func Fields(f trace.Format, e *trace.Entry, points *point.List) []asdu.Field {
	f.Language = Language()
	return f.Fields(e, labels(points))
}

// ASDU describes one in plain words.
func ASDU(a asdu.ASDU, points *point.List) string {
	return string(a.AppendDescriptionIn(Language(), nil, labels(points)))
}

func labels(points *point.List) asdu.Labels {
	if points == nil {
		return nil
	}
	return points.LabelsIn(Language())
}
