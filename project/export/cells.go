package export

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/sheet"
)

var text = sheet.Text

func timeCell(t time.Time) sheet.Cell {
	return text(trace.FormatTime(t.Local(), trace.ZoneTime))
}

func addressCell(list *point.List, ioa asdu.IOA) sheet.Cell {
	return sheet.Cell{Text: list.Address(ioa), IsNumber: !list.Format().IsStructured() && !ioa.IsOfRelay()}
}

// valueCell is the engineering value as a number, where the type has one.
func valueCell(r project.Reading) sheet.Cell {
	v := r.Object.Value
	switch {
	case r.Point.Type.Range() == asdu.Range{}:
		return text(r.Object.FieldsText())
	case r.Point.IsAnalog():
		cell := sheet.Number(r.Point.Engineering(v))
		cell.Text = r.Point.Number(v) // with only the digits that the wire resolves
		return cell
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

// Steps gives an operation's steps with the time of each from the first.
func Steps(r master.Report) string { return StepsMessage(r).String() }

// StepsMessage is Steps as a message.
func StepsMessage(r master.Report) message.Text {
	var steps []message.Text
	for _, s := range r.Steps {
		elapsed := s.Time.Sub(r.Steps[0].Time)
		steps = append(steps, message.New("%s %d ms", s.Stage, elapsed.Milliseconds()))
	}
	return message.Join(", ", steps...)
}

// put writes one line.
func (j *job) put(line []byte) {
	j.rows++
	if j.err == nil {
		_, j.err = j.out.Write(line)
	}
}

// row writes cells in the job's format. In JSON, more is added to the object.
func (j *job) row(more []byte, cells ...sheet.Cell) {
	switch j.ext {
	case extLog:
		j.logRow(cells)
	case extJSONL:
		j.jsonRow(cells, more)
	default:
		j.tableRow(cells)
	}
}

func (j *job) tableRow(cells []sheet.Cell) {
	j.rows++
	if j.err == nil {
		j.err = j.table.Row(cells...)
	}
}

func (j *job) logRow(cells []sheet.Cell) {
	b := j.out.AvailableBuffer()
	separator := ""
	for _, c := range cells {
		if c.Text == "" {
			continue
		}
		b = append(b, separator...)
		b = append(b, oneLine(c.Text)...)
		separator = "  "
	}
	j.put(append(b, '\n'))
}

func (j *job) jsonRow(cells []sheet.Cell, more []byte) {
	b := j.out.AvailableBuffer()
	separator := '{'
	for i, c := range cells {
		if c.Text == "" {
			continue
		}
		b = fmt.Appendf(b, `%c"%s":`, separator, j.titles[i])
		b = appendJSONCell(b, c)
		separator = ','
	}
	b = append(b, more...)
	j.put(append(b, "}\n"...))
}

func appendJSONCell(b []byte, c sheet.Cell) []byte {
	if c.IsNumber {
		return append(b, c.Text...)
	}
	return appendJSON(b, c.Text)
}

func appendJSON(b []byte, v any) []byte {
	encoded, _ := json.Marshal(v) // strings and times always marshal
	return append(b, encoded...)
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
