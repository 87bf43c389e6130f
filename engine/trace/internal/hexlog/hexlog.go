// Package hexlog reads the text logs of other tools. It knows no layouts: it
// finds octets by the structure of FT1.2 frames, and reads what stands around them.
package hexlog

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding"

	"probe101/engine/internal/charset"
	"probe101/engine/message"
)

// MaxLine is the size limit of a line, in octets.
const MaxLine = 4 << 20

// Record is the octets of one line. They are valid until the next record.
type Record struct {
	Time      time.Time
	Direction Direction
	Octets    []byte
	IsCut     bool // in place of octets: the logger left out the rest of the last frame
}

// LineError is a line that holds a mistyped frame. Reading goes on after it.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return e.Message().String() }

// Message implements message.Source.
func (e *LineError) Message() message.Text { return message.New("line %d: %v", e.Line, e.Err) }

// Options settle what a log does not say by itself.
type Options struct {
	Encoding string
	Order    Order
	Day      time.Time // on which a log without dates begins
	Line     string    // the name of the one to read, where a log has several
	// Again returns the log from its start once more. It is nil for a pipe.
	Again func() io.Reader
}

// Summary is what was left out or assumed.
type Summary struct {
	Lines, TextLines int
	FirstText        int    // the number of the first text line
	Guess            string // the encoding, if it was guessed
	Timed, Dated     bool
	Doubt            string // a date whose order could not be told
	MisfitDates      bool
	Columns          bool // numbers beside the octets were taken for columns
	PromptOnly       bool
	Swapped          bool
	Cut              int      // frames that the logger cut short
	Contradicted     bool     // the frames rule out the directions that the log gives
	Line             string   // that was read, where it has several
	Others           []string // that were left out
}

// Log is a text log whose head has been surveyed.
type Log struct {
	options  Options
	head     []byte
	encoding string
	survey   survey
	summary  Summary
	calendar *calendar
	decoder  *encoding.Decoder // for lines that are not UTF-8
}

// New surveys the first lines of a log.
func New(head []byte, o Options) (*Log, error) {
	log := &Log{options: o, head: head, encoding: o.Encoding}
	if o.Encoding == "" {
		log.encoding = charset.Detect(head)
	}
	text, err := charset.Decode(head, log.encoding)
	if err != nil {
		return nil, err
	}
	log.survey = surveyOf(text)
	if o.Encoding == "" && charset.IsGuess(log.encoding) {
		log.preferReadable()
		log.summary.Guess = log.encoding
	}
	if log.survey.isOfPackets {
		return nil, message.Errorf("this is a dump of whole network packets: use the capture itself, or make one from the dump with Wireshark's text2pcap")
	}
	log.calendar = log.newCalendar()
	err = log.chooseLine()
	if err != nil {
		return nil, err
	}
	log.checkDirections()
	return log, nil
}

func (log *Log) chooseLine() error {
	names := log.survey.names
	chosen := log.options.Line
	switch {
	case chosen == AllLines || (names == nil && chosen == ""):
		return nil
	case names == nil:
		return message.Errorf("no line %q can be told apart in this log: copy its lines into a file of their own", chosen)
	case chosen == "":
		chosen = names[0]
	}

	i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, chosen) })
	if i < 0 {
		return message.Errorf("the log has no line %q, but %s", chosen, strings.Join(names, ", "))
	}
	log.summary.Line = names[i]
	log.summary.Others = slices.Delete(slices.Clone(names), i, i+1)
	return nil
}

func (log *Log) checkDirections() {
	lay := log.survey.layout
	o := order{framing: lay.framing}
	for _, s := range log.survey.sightings {
		if log.summary.Line == "" || s.fields[lay.nameAt] == log.summary.Line {
			o.take(s)
		}
	}
	log.summary.Contradicted = !lay.promptOnly && o.contradicts(lay.byRoles)
	log.survey.sightings = nil
}

// isOtherLine also notes a line that the head of the log did not have.
func (log *Log) isOtherLine(f *finder) bool {
	name := f.name()
	s := &log.summary
	if s.Line == "" || name == s.Line {
		return false
	}
	if name != "" && len(s.Others) < mostNames && !slices.Contains(s.Others, name) {
		s.Others = append(s.Others, strings.Clone(name))
	}
	return true
}

// preferReadable takes the code page in which most directions can be read: a log has too few other words to go by.
func (log *Log) preferReadable() {
	for _, name := range []string{charset.GBK, charset.Cyrillic, charset.DOS, charset.Western} {
		text, _ := charset.Decode(log.head, name)
		if s := surveyOf(text); s.signs > log.survey.signs {
			log.encoding = name
			log.survey = s
		}
	}
}

// HasFrames reports a sound frame in the head of the log.
func (log *Log) HasFrames() bool { return log.survey.frames > 0 }

// IsAPCI reports that those frames are a network's.
func (log *Log) IsAPCI() bool { return log.survey.layout.framing == apciFrames }

// IsWide reports a log in UTF-16.
func (log *Log) IsWide() bool { return charset.IsWide(log.encoding) }

// Summary is whole once all records have been read.
func (log *Log) Summary() Summary {
	s := log.summary
	s.Timed = log.calendar.timed
	s.Dated = log.calendar.day.year > Undated
	s.Doubt = log.calendar.doubt
	s.MisfitDates = log.calendar.misfits
	s.PromptOnly = log.survey.layout.promptOnly
	s.Swapped = log.survey.layout.swapped
	return s
}

// InDoubt reports that a date so far could be read in two ways.
func (log *Log) InDoubt() bool { return log.calendar.doubt != "" }

// Records reads the whole log, its head included. A *LineError is followed by more records; any other error is the end.
func (log *Log) Records(r io.Reader) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		f := finder{layout: log.survey.layout}
		lines := log.lines(r)
		for lines.Scan() {
			log.summary.Lines++
			if !log.readLine(log.decode(lines.Bytes()), &f, yield) {
				return
			}
		}
		err := lines.Err()
		if errors.Is(err, bufio.ErrTooLong) {
			err = message.Errorf("line %d is longer than %d MiB: this is no hex log, or it needs line breaks", log.summary.Lines+1, MaxLine>>20)
		}
		if err != nil {
			yield(Record{}, err)
		}
	}
}

func (log *Log) readLine(text string, f *finder, yield func(Record, error) bool) bool {
	pieces, isText, err := f.find(text)
	if err != nil {
		return yield(Record{}, &LineError{Line: log.summary.Lines, Err: err})
	}
	if isText {
		log.noteText()
	}
	if isText && !f.line.datesWhatFollows() {
		return true
	}

	t := log.calendar.see(f.line.stamp)
	if len(pieces) > 0 && log.isOtherLine(f) {
		return true
	}
	for _, p := range pieces {
		r := Record{Time: t, Direction: p.sign.direction, Octets: f.line.octetsOf(p.span)}
		if f.layout.swapped {
			swapPairs(r.Octets)
		}
		if log.summary.Contradicted {
			r.Direction = Unknown
		}
		log.summary.Columns = log.summary.Columns || p.span != p.run

		if !yield(r, nil) {
			return false
		}
		if p.cut && !log.endCut(r, yield) {
			return false
		}
	}
	return true
}

func (log *Log) endCut(r Record, yield func(Record, error) bool) bool {
	log.summary.Cut++
	r.Octets = nil
	r.IsCut = true
	return yield(r, nil)
}

// datesWhatFollows tells a line of text that is stamped, or is a date, from one that mentions a date.
func (l *line) datesWhatFollows() bool {
	const mostWords = 3
	if !l.stamp.hasClock {
		return l.stamp.hasDate && len(l.tokens) <= mostWords
	}
	return l.is(0, moment) || l.is(1, moment) || l.is(2, moment) || l.is(3, moment)
}

func (log *Log) noteText() {
	if log.summary.TextLines == 0 {
		log.summary.FirstText = log.summary.Lines
	}
	log.summary.TextLines++
}

func (log *Log) newCalendar() *calendar {
	c := &calendar{orders: anyOrder, lookAhead: log.lookAhead}
	if log.options.Order != 0 {
		c.orders = log.options.Order
	}
	if day := log.options.Day; !day.IsZero() {
		c.day = date{year: day.Year(), month: int(day.Month()), day: day.Day()}
	}
	c.begin(log.survey.first)
	return c
}

// lookAhead narrows the orders by the dates of the whole log, or for a pipe of its head, until a date is settled.
func (log *Log) lookAhead(orders Order, d date) Order {
	var r io.Reader = bytes.NewReader(log.head)
	if log.options.Again != nil {
		r = log.options.Again()
	}

	c := calendar{orders: orders}
	var l line
	for lines := log.lines(r); lines.Scan(); {
		l.split(log.decode(lines.Bytes()))
		l.dropComment()
		if !l.stamp.hasDate || !l.datesWhatFollows() && len(l.octets) < 4 {
			continue
		}
		c.narrow(l.stamp.date)
		if _, settled := d.settled(c.orders); settled {
			break
		}
	}
	return c.orders
}

func (log *Log) lines(r io.Reader) *bufio.Scanner {
	if log.IsWide() {
		e, _ := charset.Find(log.encoding) // New has found it
		r = e.NewDecoder().Reader(r)
	}
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, 64<<10), MaxLine)
	lines.Split(scanAnyLines)
	return lines
}

// decode returns a line as text. A log whose head was plain ASCII may still go on in a code page.
func (log *Log) decode(b []byte) string {
	isCodePage := charset.IsGuess(log.encoding)
	if isASCII(b) || !isCodePage && utf8.Valid(b) {
		return string(b)
	}
	if !isCodePage && log.options.Encoding == "" && !log.IsWide() && charset.IsGuess(charset.Detect(b)) {
		log.encoding = charset.Detect(b)
		log.summary.Guess = log.encoding
	}
	if log.IsWide() || !charset.IsGuess(log.encoding) {
		return string(b)
	}

	if log.decoder == nil {
		e, _ := charset.Find(log.encoding) // New has found it, or it was detected
		log.decoder = e.NewDecoder()
	}
	text, _ := log.decoder.Bytes(b) // what has no character is replaced
	return string(text)
}

func isASCII(b []byte) bool {
	for _, octet := range b {
		if octet >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// scanAnyLines splits at LF, CR LF and CR.
func scanAnyLines(data []byte, atEOF bool) (int, []byte, error) {
	i := bytes.IndexAny(data, "\r\n")
	switch {
	case i < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case i < 0, data[i] == '\r' && i+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[i:], []byte("\r\n")):
		return i + 2, data[:i], nil
	}
	return i + 1, data[:i], nil
}
