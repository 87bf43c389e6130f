package export

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/sheet"
	"probe101/storage"
)

const readingTitles = "time session frame_number ca ioa name type cause value unit text wire_value quality device_time"

var kinds = map[What]struct {
	titles string
	write  func(*job) error
}{
	Frames:   {"time direction session frame_number frame link_address type cause ca ioa name value unit quality device_time text hex note", (*job).frames},
	Events:   {readingTitles + " remark", (*job).events},
	Values:   {readingTitles + " remark as_of old_since", (*job).values},
	Commands: {"time session ca ioa type text outcome detail steps", (*job).commands},
	Findings: {"time session severity code clause count text remedy frames last_time", (*job).findings},
	Checkout: {"ca ioa name type bay result time comment evidence session frames", (*job).checkout},
}

var text = sheet.Text

func timeCell(t time.Time) sheet.Cell {
	return text(trace.FormatTime(t.Local(), trace.ZoneTime))
}

func addressCell(list *point.List, ioa asdu.IOA) sheet.Cell {
	return sheet.Cell{Text: list.Address(ioa), IsNumber: !list.Format().IsStructured()}
}

// valueCell is the engineering value as a number, where the type has one.
func valueCell(r project.Reading) sheet.Cell {
	switch v := r.Object.Value; {
	case r.Point.Type.Range() == asdu.Range{}:
		return text(r.Object.FieldsText())
	case r.Point.IsAnalog():
		return sheet.Cell{Text: r.Point.Number(v), IsNumber: sheet.Number(r.Point.Engineering(v)).IsNumber}
	default:
		return sheet.Number(v)
	}
}

// FrameNumbers lists frames as the window counts them, from 1.
func FrameNumbers(indexes []int) string {
	numbers := make([]string, len(indexes))
	for i, index := range indexes {
		numbers[i] = fmt.Sprint(index + 1)
	}
	return strings.Join(numbers, " ")
}

func (j *job) frames() error {
	s := j.session
	if j.ext == ".log" {
		j.logHeader(s.Info)
	}
	if j.ext == ".jsonl" { // with its findings, as decode gives them
		return s.Replay(j.ctx, func(e *trace.Entry, findings []diagnose.Finding) error {
			if s.TakesFrame(j.filter, e) {
				b := fmt.Appendf(j.out.AvailableBuffer(), `{"session":%d,`, s.Info.ID)
				j.put(append(AppendFrameJSON(b, s.Format, e, s.Points(), findings, s.Note(e.Index)), "}\n"...))
			}
			return j.stepAt(e)
		})
	}
	return s.Each(j.filter, false, func(e *trace.Entry) {
		switch {
		case !s.TakesFrame(j.filter, e):
		case j.ext == ".pcapng":
			j.rows++
			j.err = cmp.Or(j.err, j.capture.Write(e))
		case j.ext == ".log":
			b := trace.AppendHex(e.AppendPrefix(j.out.AvailableBuffer()), e.Frame.Raw)
			if note := s.Note(e.Index); note != "" {
				b = append(b, " # "+oneLine(note)...)
			}
			j.put(append(b, '\n'))
		default:
			j.frameRow(e)
		}
	}, j.step)
}

func (j *job) logHeader(info project.SessionInfo) {
	settings := info.Settings
	summary := strings.ReplaceAll(settings.Summary(), " ·", ",")
	header := fmt.Sprintf("# %s; %s on %s, %s", oneLine(info.Title()), settings.Role, oneLine(settings.Port), summary)
	if trace.IsDated(info.Started) {
		header += "; times in UTC" + info.Started.Format("-07:00")
	}
	_, _ = fmt.Fprintf(j.out, "%s\n# sizes: %s\n", header, settings.SizesText()) // Flush reports it
}

func (j *job) stepAt(e *trace.Entry) error {
	if e.Index%storage.BlockSize != 0 {
		return nil
	}
	return j.step(e.Index)
}

// AppendFrameJSON appends the keys and values of a frame's JSON line, without the braces.
func AppendFrameJSON(b []byte, f trace.Format, e *trace.Entry, labels asdu.Labels, findings []diagnose.Finding, note string) []byte {
	b = f.AppendJSON(b, e, labels)
	if len(findings) > 0 {
		list, _ := json.Marshal(findings) // strings and times always marshal
		b = append(append(b, `,"findings":`...), list...)
	}
	if note != "" {
		quoted, _ := json.Marshal(note)
		b = append(append(b, `,"note":`...), quoted...)
	}
	return b
}

func (j *job) frameRow(e *trace.Entry) {
	s, list := j.session, j.session.Points()
	var scratch [512]byte
	cells := [18]sheet.Cell{timeCell(e.Time), text(e.Direction.String()), sheet.Whole(s.Info.ID), sheet.Whole(e.Index + 1), text(e.Frame.Kind.String())}
	if e.Frame.HasControl() && s.Format.Link > 0 {
		cells[5] = sheet.Whole(e.Frame.Address)
	}
	if a := e.ASDU; a != nil {
		cells[6], cells[7], cells[8] = text(a.Mnemonic()), sheet.Whole(a.Cause), sheet.Whole(a.CA)
	}
	if a := e.ASDU; a != nil && len(a.Objects) == 1 { // several objects are in the text, and each in the events
		r := s.Reading(e, 0)
		cells[9], cells[10], cells[11], cells[12] = addressCell(list, r.Object.IOA), text(r.Point.Name), valueCell(r), text(r.Point.Unit)
		if cells[14] = text(r.DeviceTime(s.Zone(a.CA))); a.HasValues() {
			cells[13] = text(r.Object.Quality.String())
		}
	}
	cells[15] = text(string(s.Format.AppendDescription(scratch[:0], e, list)))
	cells[16], cells[17] = text(string(trace.AppendHex(scratch[:0], e.Frame.Raw))), text(s.Note(e.Index))
	j.row(nil, cells[:]...)
}

// reading writes a value. further cells follow the remark, except in a log.
func (j *job) reading(more []byte, r project.Reading, deviceTime, remark string, further ...sheet.Cell) {
	s, p := j.session, r.Point
	cells := []sheet.Cell{timeCell(r.Arrival), sheet.Whole(s.Info.ID), {}, sheet.Whole(p.CA), addressCell(s.Points(), p.IOA), text(p.Name), text(p.Type.Mnemonic()),
		{}, {}, text(p.Unit), {}, {}, {}, {}, text(remark)}
	if !r.Arrival.IsZero() {
		cells[2], cells[7], cells[8], cells[10] = sheet.Whole(r.Frame+1), sheet.Whole(r.Cause), valueCell(r), text(r.Text())
		cells[11], cells[12], cells[13] = sheet.Number(r.Object.Value), text(r.Object.Quality.String()), text(deviceTime)
	}
	cells = append(cells, further...)
	if j.ext == ".log" { // the columns that a person reads
		cells = []sheet.Cell{cells[0], text(fmt.Sprint("CA ", p.CA)), cells[4], cells[5], cells[10], cells[12], cells[13], cells[14]}
	}
	j.row(more, cells...)
}

func (j *job) events() error {
	return j.session.Each(j.filter, true, func(e *trace.Entry) {
		j.session.EachEvent(j.filter, e, func(i int, r project.Reading) {
			var more []byte
			var remark string
			if j.ext == ".jsonl" {
				alone := *e.ASDU
				alone.Objects, alone.SQ = alone.Objects[i:i+1], false
				more = alone.AppendJSON(fmt.Appendf(nil, `,"direction":"%s","frame":"variable","asdu":`, e.Direction))
			}
			if e.Has(trace.Doubtful) {
				remark = "possible duplicate"
			}
			j.reading(more, r, r.DeviceTime(j.session.Zone(r.Point.CA)), remark)
		})
	}, j.step)
}

func (j *job) replay() error {
	return j.session.Replay(j.ctx, func(e *trace.Entry, _ []diagnose.Finding) error { return j.stepAt(e) })
}

func (j *job) mentions(words ...string) bool {
	return j.filter.Mentions(func() []byte { return []byte(strings.Join(words, " ")) })
}

func (j *job) values() error {
	err := j.replay()
	var rows []project.Row
	for i, n := 0, j.session.RowCount(); i < n; i++ {
		r := j.session.Row(i)
		if p := r.Point; (r.Seen || p.Type.IsMonitor()) && j.filter.Concerns(p.CA, p.IOA, p.Type) && j.mentions(j.session.Points().Address(p.IOA), p.Name, p.Bay, r.Text(), r.Remark(), r.OldText()) {
			rows = append(rows, r)
		}
	}
	slices.SortFunc(rows, func(a, b project.Row) int { return a.Point.Key().Compare(b.Point.Key()) })
	for _, r := range rows {
		j.value(r)
	}
	return err
}

// value writes a row with the time at which it held: the session's end, or when it became old.
func (j *job) value(r project.Row) {
	asOf := j.session.AsOf()
	remark := r.Remark()
	switch {
	case !r.Seen:
		asOf = time.Time{}
	case r.Old():
		asOf = r.OldSince
		remark = strings.TrimPrefix(remark+", old since "+project.MomentText(r.OldSince), ", ")
	case j.ext == ".log":
		remark = strings.TrimPrefix(remark+", as of "+project.MomentText(asOf), ", ")
	}
	j.reading(nil, r.Reading, r.DeviceTime(j.session.Zone(r.Point.CA)), remark, timeCell(asOf), timeCell(r.OldSince))
}

// Steps gives an operation's steps with the time of each from the first.
func Steps(r master.Report) string {
	var steps []string
	for _, s := range r.Steps {
		steps = append(steps, fmt.Sprintf("%s %d ms", s.Stage, s.Time.Sub(r.Steps[0].Time).Milliseconds()))
	}
	return strings.Join(steps, ", ")
}

func (j *job) commands() (err error) {
	s := j.session
	if s.Info.Settings.Role != project.Master {
		err = j.replay()
	}
	for _, r := range s.Operations() {
		if j.filter.Spans(r.Started) && j.filter.Concerns(r.Station.CA, r.IOA, r.Type) && j.mentions(r.Title, r.Result()) {
			j.row(nil, timeCell(r.Started), sheet.Whole(s.Info.ID), sheet.Whole(r.Station.CA), addressCell(s.Points(), r.IOA), text(r.Type.Mnemonic()),
				text(r.Title), text(string(cmp.Or(r.Outcome, master.Unknown))), text(r.Detail), text(Steps(r)))
		}
	}
	return err
}

func (j *job) findings() error {
	err := j.replay()
	for _, f := range j.session.Findings() {
		if j.mentions(f.Code, f.Text, string(f.Severity)) {
			j.row(nil, timeCell(f.First), sheet.Whole(j.session.Info.ID), text(string(f.Severity)), text(f.Code), text(f.Clause), sheet.Whole(f.Count),
				text(f.Text), text(f.Remedy), text(FrameNumbers(f.Frames)), timeCell(f.Last))
		}
	}
	return err
}

func (j *job) checkout() error {
	list := j.project.List()
	for _, p := range list.All() {
		r, session := j.project.Result(p), sheet.Cell{}
		if r.Session != 0 {
			session = sheet.Whole(r.Session)
		}
		j.row(nil, sheet.Whole(p.CA), addressCell(list, p.IOA), text(p.Name), text(p.Type.Mnemonic()), text(project.Section(p)),
			text(string(r.Verdict)), timeCell(r.Time), text(r.Comment), text(r.Evidence), session, text(FrameNumbers(r.Frames)))
	}
	return cmp.Or(j.err, j.ctx.Err())
}
