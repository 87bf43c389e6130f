package export

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/sheet"
)

const readingTitles = "time session frame_number ca ioa name type cause value unit text wire_value quality device_time remark"

// The positions of readingTitles.
const (
	readingTime = iota
	readingSession
	readingFrame
	readingCA
	readingIOA
	readingName
	readingType
	readingCause
	readingValue
	readingUnit
	readingText
	readingWireValue
	readingQuality
	readingDeviceTime
	readingRemark
	readingColumns
)

// reading writes a value. further cells follow the remark, except in a log.
func (j *job) reading(more []byte, r project.Reading, remark string, further ...sheet.Cell) {
	cells := j.readingCells(r, remark)
	if j.ext != extLog {
		cells = append(cells, further...)
		j.row(more, cells...)
		return
	}

	// The columns that a person reads.
	j.row(nil,
		cells[readingTime],
		text(fmt.Sprint("CA ", r.Point.CA)),
		cells[readingIOA],
		cells[readingName],
		cells[readingText],
		cells[readingQuality],
		cells[readingDeviceTime],
		cells[readingRemark],
	)
}

func (j *job) readingCells(r project.Reading, remark string) []sheet.Cell {
	s := j.session
	p := r.Point
	cells := make([]sheet.Cell, readingColumns)
	cells[readingTime] = timeCell(r.Arrival)
	cells[readingSession] = sheet.Whole(s.Info.ID)
	cells[readingCA] = sheet.Whole(p.CA)
	cells[readingIOA] = addressCell(s.Points(), p.IOA)
	cells[readingName] = text(p.Name)
	cells[readingType] = text(p.Type.Mnemonic())
	cells[readingUnit] = text(p.ShownUnit())
	cells[readingRemark] = text(remark)
	if r.Arrival.IsZero() { // listed, but never received
		return cells
	}

	cells[readingFrame] = sheet.Whole(r.Frame + 1)
	cells[readingCause] = sheet.Whole(uint8(r.WireCause()))
	cells[readingValue] = valueCell(r)
	cells[readingText] = text(r.Text())
	cells[readingWireValue] = sheet.Number(r.Object.Value)
	cells[readingQuality] = text(r.Object.Quality.String())
	cells[readingDeviceTime] = text(r.DeviceTime(s.Zone(p.CA)))
	return cells
}

func (j *job) events() error {
	visit := func(e *trace.Entry) {
		j.session.EachEvent(j.filter, e, func(i int, r project.Reading) { j.event(e, i, r) })
	}
	return j.session.Each(j.filter, true, visit, j.step)
}

// event writes object i of a frame.
func (j *job) event(e *trace.Entry, i int, r project.Reading) {
	var more []byte
	if j.ext == extJSONL {
		alone := *e.ASDU
		alone.Objects = alone.Objects[i : i+1]
		alone.SQ = false
		more = fmt.Appendf(nil, `,"direction":"%s","frame":"variable","asdu":`, e.Direction)
		more = alone.AppendJSON(more)
	}

	remark := r.FaultMessage().String()
	if e.Has(trace.Doubtful) {
		remark = strings.TrimPrefix(remark+", possible duplicate", ", ")
	}
	j.reading(more, r, remark)
}

func (j *job) values() error {
	err := j.replay()

	var rows []project.Row
	for i := range j.session.RowCount() {
		r := j.session.Row(i)
		if j.takesValue(r) {
			rows = append(rows, r)
		}
	}

	slices.SortFunc(rows, func(a, b project.Row) int { return a.Point.Key().Compare(b.Point.Key()) })
	for _, r := range rows {
		j.value(r)
	}
	return err
}

func (j *job) takesValue(r project.Row) bool {
	p := r.Point
	if !r.Seen && !p.Type.IsMonitor() {
		return false
	}
	if !j.filter.Concerns(p.CA, p.IOA, p.Type) {
		return false
	}
	address := j.session.Points().Address(p.IOA)
	return j.mentions(address, p.Name, p.Bay, r.Text(), r.Remark(), r.OldText())
}

// value writes a row with the time at which it held: the session's end, or when it became old.
func (j *job) value(r project.Row) {
	asOf := j.session.AsOf()
	remark := r.Remark()
	if r.Text() != r.Reading.Text() {
		remark = strings.TrimPrefix(remark+", last event", ", ")
	}
	switch {
	case !r.Seen:
		asOf = time.Time{}
	case r.Old():
		asOf = r.OldSince
		remark = strings.TrimPrefix(remark+", old since "+project.MomentText(r.OldSince), ", ")
	case j.ext == extLog:
		remark = strings.TrimPrefix(remark+", as of "+project.MomentText(asOf), ", ")
	}
	j.reading(nil, r.Reading, remark, timeCell(asOf), timeCell(r.OldSince))
}
