package export

import (
	"cmp"
	"fmt"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/sheet"
)

const frameTitles = "time direction session frame_number frame link_address type cause ca ioa name value unit quality device_time text hex note"

// The positions of frameTitles.
const (
	frameTime = iota
	frameDirection
	frameSession
	frameNumber
	frameKind
	frameLinkAddress
	frameType
	frameCause
	frameCA
	frameIOA
	frameName
	frameValue
	frameUnit
	frameQuality
	frameDeviceTime
	frameText
	frameHex
	frameNote
	frameColumns
)

func (j *job) frames() error {
	switch j.ext {
	case extJSONL:
		return j.framesAsJSON()
	case extCapture:
		return j.eachFrame(j.captureFrame)
	case extLog:
		j.logHeader(j.session.Info)
		return j.eachFrame(j.logFrame)
	}
	return j.eachFrame(j.frameRow)
}

// eachFrame calls write with the frames that the filter takes.
func (j *job) eachFrame(write func(*trace.Entry)) error {
	visit := func(e *trace.Entry) {
		if j.session.TakesFrame(j.filter, e) {
			write(e)
		}
	}
	return j.session.Each(j.filter, false, visit, j.step)
}

// framesAsJSON replays the session, so that each frame has its findings, as decode gives them.
func (j *job) framesAsJSON() error {
	s := j.session
	return s.Replay(j.ctx, func(e *trace.Entry, findings []diagnose.Finding) error {
		if s.TakesFrame(j.filter, e) && !e.Has(trace.Notice) {
			b := fmt.Appendf(j.out.AvailableBuffer(), `{"session":%d,`, s.Info.ID)
			b = AppendFrameJSON(b, s.Format, e, s.Points(), findings, s.Note(e.Index))
			j.put(append(b, "}\n"...))
		}
		return j.stepAt(e)
	})
}

// AppendFrameJSON appends the keys and values of a frame's JSON line, without the braces.
func AppendFrameJSON(b []byte, f trace.Format, e *trace.Entry, labels asdu.Labels, findings []diagnose.Finding, note string) []byte {
	b = f.AppendJSON(b, e, labels)
	if len(findings) > 0 {
		b = append(b, `,"findings":`...)
		b = appendJSON(b, findings)
	}
	if note != "" {
		b = append(b, `,"note":`...)
		b = appendJSON(b, note)
	}
	return b
}

func (j *job) captureFrame(e *trace.Entry) {
	if e.IsOfComputer() { // a capture has no place for it
		return
	}
	j.rows++
	j.err = cmp.Or(j.err, j.capture.WriteAs(j.session.Info.Settings.Protocol, e))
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

func (j *job) logFrame(e *trace.Entry) {
	if e.Has(trace.Notice) {
		b := e.AppendPrefix(append(j.out.AvailableBuffer(), "# "...))
		b = j.session.Format.AppendDescription(b, e, nil)
		j.put(append(b, '\n'))
		return
	}

	b := e.AppendPrefix(j.out.AvailableBuffer())
	b = trace.AppendHex(b, e.Frame.Raw)
	if e.Has(trace.Cut) {
		b = append(b, " ..."...)
	}
	if note := j.session.Note(e.Index); note != "" {
		b = append(b, " # "+oneLine(note)...)
	}
	j.put(append(b, '\n'))
}

func (j *job) frameRow(e *trace.Entry) {
	s := j.session
	cells := make([]sheet.Cell, frameColumns)
	cells[frameTime] = timeCell(e.Time)
	cells[frameDirection] = text(e.Direction.String())
	cells[frameSession] = sheet.Whole(s.Info.ID)
	cells[frameNumber] = sheet.Whole(e.Index + 1)
	cells[frameKind] = text(e.Kind())
	if e.Frame.HasControl() && s.Format.Link > 0 {
		cells[frameLinkAddress] = sheet.Whole(e.Frame.Address)
	}
	if e.ASDU != nil {
		j.fillASDU(cells, e)
	}

	var scratch [512]byte
	description := s.Format.AppendDescription(scratch[:0], e, s.Points())
	cells[frameText] = text(string(description))
	octets := trace.AppendHex(scratch[:0], e.Octets())
	cells[frameHex] = text(string(octets))
	cells[frameNote] = text(s.Note(e.Index))
	j.row(nil, cells...)
}

func (j *job) fillASDU(cells []sheet.Cell, e *trace.Entry) {
	a := e.ASDU
	_, cause := a.OnWire()
	cells[frameType] = text(a.Mnemonic())
	cells[frameCause] = sheet.Whole(uint8(cause))
	cells[frameCA] = sheet.Whole(a.CA)
	if a.Original != nil && !a.First().IOA.IsOfRelay() { // it is about no point
		return
	}
	if len(a.Objects) != 1 { // several objects are in the text, and each in the events
		return
	}

	s := j.session
	r := s.Reading(e, 0)
	cells[frameIOA] = addressCell(s.Points(), r.Object.IOA)
	cells[frameName] = text(r.Point.Name)
	cells[frameValue] = valueCell(r)
	cells[frameUnit] = text(r.Point.ShownUnit())
	cells[frameDeviceTime] = text(r.DeviceTime(s.Zone(a.CA)))
	if a.HasValues() {
		cells[frameQuality] = text(r.Object.Quality.String())
	}
}
