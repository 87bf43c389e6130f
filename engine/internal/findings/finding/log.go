package finding

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"time"

	"probe101/engine/internal/slab"
	"probe101/engine/message"
)

const (
	mostFindings = 2000 // beyond these, findings are folded by rule alone
	mostFrames   = 50   // links kept for one finding
)

// Finding is a deviation, with all its repeats folded into it.
type Finding struct {
	Rule
	Text   string    `json:"text"`
	Count  int       `json:"count,omitempty"`
	Frames []int     `json:"frames,omitempty"` // indexes of the first ones
	First  time.Time `json:"-"`
	Last   time.Time `json:"-"`

	// Message is Text as a message. Only All gives it, since a long log raises millions.
	Message message.Text `json:"-"`

	// These stand for Text until it is worded.
	format message.Text
	args   []any
}

// AppendText appends Text, or what it would be in a log that words later. It may be called from any goroutine.
func (f *Finding) AppendText(b []byte) []byte {
	switch {
	case f.format == "":
		return append(b, f.Text...)
	case len(f.args) == 0: // it may be a whole message, with a user's % in it
		return append(b, message.New(f.format).String()...)
	}
	return message.Appendf(b, f.format, f.args...)
}

// Log gathers the findings of one conversation, frame by frame. The zero value is ready.
type Log struct {
	// OfStandard is added to each clause that names no standard, where the reader would think of another.
	OfStandard string
	// Expected are the codes of rules that are not raised.
	Expected []string
	// WordsLater leaves the Text of a frame's findings empty, for AppendText.
	WordsLater bool
	// Unfolded keeps nothing for All.
	Unfolded bool

	all   []Finding
	byKey map[key]int

	scratch []byte
	texts   strings.Builder
	args    slab.Slab[any]

	// Of the present frame:
	index     int
	now       time.Time
	raised    []Finding
	faulty    bool
	isExcused bool
}

// key is what findings are folded by.
type key struct {
	rule    *Rule
	subject uint64
}

// anySubject stands for all subjects once there are too many findings.
const anySubject = 1 << 63

// Begin moves on to the next frame.
func (l *Log) Begin(index int, now time.Time) {
	l.index = index
	l.now = now
	l.raised = l.raised[:0]
	l.faulty = false
	l.isExcused = false
}

// Excuse keeps the present frame from raising anything, since this computer may be the cause.
func (l *Log) Excuse() { l.isExcused = true }

// IsExcused reports that Excuse was called for the present frame.
func (l *Log) IsExcused() bool { return l.isExcused }

// Raised returns the present frame's findings, which are valid until the next frame.
func (l *Log) Raised() []Finding { return l.raised }

// Faulty reports that the present frame is itself the cause of more than a note.
func (l *Log) Faulty() bool { return l.faulty }

// HasError reports that the present frame has raised an error.
func (l *Log) HasError() bool {
	return slices.ContainsFunc(l.raised, func(f Finding) bool { return f.Severity == Error })
}

// Since is the time from t to the present frame, or 0 in a conversation without times.
func (l *Log) Since(t time.Time) time.Duration {
	if t.IsZero() || l.now.IsZero() {
		return 0
	}
	return l.now.Sub(t)
}

// Raise notes a finding in the present frame. Those of one rule and one subject are folded.
func (l *Log) Raise(r *Rule, subject uint64, format message.Text, args ...any) {
	l.RaiseAt(l.index, r, subject, format, args...)
}

// RaiseAt is Raise for a finding whose cause is the frame with that index.
func (l *Log) RaiseAt(index int, r *Rule, subject uint64, format message.Text, args ...any) {
	if l.isExcused || slices.Contains(l.Expected, r.Code) {
		return
	}
	if index == l.index && l.HasRaised(r) {
		return // once a frame is enough
	}
	l.raised = append(l.raised, Finding{})
	raised := &l.raised[len(l.raised)-1] // it is filled in place, since it is large
	raised.Rule = *r
	raised.First = l.now
	raised.format = format
	raised.args = l.args.Clone(args)
	if !l.WordsLater || slices.ContainsFunc(args, mayChange) {
		l.word(raised)
	}
	if l.OfStandard != "" && r.Clause != "" && !strings.Contains(r.Clause, " of ") {
		raised.Clause += l.OfStandard
	}
	if r.Severity != Note && index == l.index {
		l.faulty = true
	}
	if l.Unfolded {
		return
	}

	f := l.fold(key{rule: r, subject: subject}, raised)
	if f.Message == "" {
		f.Message = message.New(format, args...)
	}
	f.Count++
	f.Last = l.now
	if len(f.Frames) < mostFrames {
		f.Frames = append(f.Frames, index)
	}
}

// Withdraw takes back what RaiseAt said of a frame, once later frames have shown otherwise.
func (l *Log) Withdraw(index int, r *Rule, subject uint64) {
	i, known := l.byKey[key{rule: r, subject: subject}]
	if !known {
		return
	}

	f := &l.all[i]
	f.Count--
	f.Frames = slices.DeleteFunc(slices.Clone(f.Frames), func(frame int) bool { return frame == index })
}

// fold returns the finding that is kept under a key, which is f if there was none.
func (l *Log) fold(k key, f *Finding) *Finding {
	i, known := l.byKey[k]
	if !known && len(l.all) >= mostFindings {
		k.subject = anySubject
		i, known = l.byKey[k]
	}
	if known {
		return &l.all[i]
	}

	if l.byKey == nil {
		l.byKey = map[key]int{}
	}
	l.byKey[k] = len(l.all)
	l.all = append(l.all, Finding{Rule: f.Rule, First: f.First, Text: string(f.AppendText(nil))})
	return &l.all[len(l.all)-1]
}

// HasRaised reports a rule that the present frame has raised, and so cannot raise again.
func (l *Log) HasRaised(r *Rule) bool {
	for i := range l.raised {
		if l.raised[i].Code == r.Code {
			return true
		}
	}
	return false
}

// mayChange reports an argument that cannot be worded later, since it only points to its value.
func mayChange(arg any) bool {
	switch reflect.ValueOf(arg).Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map:
		return true
	}
	return false
}

// word puts a finding's text into a block that many texts share.
func (l *Log) word(f *Finding) {
	const blockSize = 8 << 10

	l.scratch = f.AppendText(l.scratch[:0])
	if l.texts.Cap()-l.texts.Len() < len(l.scratch) {
		l.texts.Reset()
		l.texts.Grow(blockSize)
	}
	start := l.texts.Len()
	l.texts.Write(l.scratch)
	f.Text = l.texts.String()[start:]
	f.format = ""
	f.args = nil
}

var gravestFirst = []Severity{Error, Warning, Note}

// All returns the findings so far, the gravest first.
func (l *Log) All() []Finding {
	rank := func(f Finding) int { return slices.Index(gravestFirst, f.Severity) }
	all := slices.DeleteFunc(slices.Clone(l.all), func(f Finding) bool { return f.Count == 0 })
	slices.SortStableFunc(all, func(x, y Finding) int { return cmp.Compare(rank(x), rank(y)) })
	return all
}
