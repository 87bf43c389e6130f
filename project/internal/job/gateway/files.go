package gateway

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/project/internal/job/junit"
	"probe101/project/sheet"
)

// Save writes a table where the name ends in .xlsx or .csv, and JUnit XML where it ends in .xml.
func (r Result) Save(path string) error {
	switch ext := strings.ToLower(filepath.Ext(path)); ext {
	case ".xml":
		return r.SaveJUnit(path)
	case ".xlsx":
		return sheet.WriteFile(path, func(out io.Writer) error { return r.writeTable(sheet.NewXLSX(out, "Gateway")) })
	case ".csv":
		return sheet.WriteFile(path, func(out io.Writer) error { return r.writeTable(sheet.NewCSV(out, false)) })
	default:
		return message.Errorf("the results cannot be written as %q: end the name in .xlsx, .csv or .xml", ext)
	}
}

// SaveJUnit writes JUnit XML. A test that ended early has one more case, which says why.
func (r Result) SaveJUnit(path string) error {
	var cases []junit.Case
	for _, i := range r.Items() {
		cases = append(cases, i.junitCase())
	}
	if r.Warning != "" {
		cases = append(cases, junit.Case{Name: "the whole test", Result: junit.Unknown, Evidence: r.Warning.String()})
	}
	return junit.Save(path, "Gateway "+r.Source, r.Started, cases)
}

func (i Item) junitCase() junit.Case {
	c := junit.Case{Name: i.Case, Evidence: message.JoinFilled(": ", i.ProblemsMessage(), i.Evidence).String()}
	if i.Case == "" {
		c.Name = fmt.Sprintf("%s: %d/%s %s", rowText(i.Mapping), i.Mapping.Upper.CA, i.UpperAddress, i.Mapping.Upper.Name)
	}
	if i.Delay != nil {
		c.Seconds = i.Delay.Seconds()
	}

	switch {
	case i.IsUnknown:
		c.Result = junit.Unknown
	case i.Verdict == check.Fail:
		c.Result = junit.Failed
	case i.Verdict == check.Skip:
		c.Result = junit.Skipped
	}
	return c
}

func (r Result) writeTable(w sheet.Writer) error {
	err := sheet.Header(w, "row", "ca", "ioa", "type", "name", "field_ca", "field_ioa", "field_type", "result", "problems", "delay_ms", "evidence")
	for _, i := range r.Items() {
		err = errors.Join(err, w.Row(i.cells()...))
	}

	none := sheet.Cell{}
	for _, p := range r.Unlisted {
		err = errors.Join(err, w.Row(none, sheet.Whole(p.CA), sheet.Text(p.Name), sheet.Whole(p.Type), none, none, none, none, sheet.Text("in no row")))
	}
	for _, remark := range []message.Text{r.Summary(), r.Warning} {
		if remark != "" {
			err = errors.Join(err, w.Row(sheet.Text(remark.String())))
		}
	}
	return errors.Join(err, w.Close())
}

func (i Item) cells() []sheet.Cell {
	const nameColumn, placeColumns = 4, 8
	m := i.Mapping
	cells := []sheet.Cell{
		sheet.Whole(m.Row),
		sheet.Whole(m.Upper.CA),
		sheet.Text(i.UpperAddress),
		sheet.Whole(uint8(m.Upper.Type)),
		sheet.Text(m.Upper.Name),
		sheet.Whole(m.Field.CA),
		sheet.Text(i.FieldAddress),
		sheet.Whole(uint8(m.Field.Type)),
	}
	if i.Case != "" {
		cells = make([]sheet.Cell, placeColumns)
		cells[nameColumn] = sheet.Text(i.Title.String())
	}

	var delay sheet.Cell
	if i.Delay != nil {
		delay = sheet.Whole(i.Delay.Milliseconds())
	}
	return append(cells, sheet.Text(string(i.Verdict)), sheet.Text(i.ProblemsMessage().String()), delay, sheet.Text(i.Evidence.String()))
}
