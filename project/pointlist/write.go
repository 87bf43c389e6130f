package pointlist

import (
	"errors"
	"io"
	"path/filepath"
	"strings"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/sheet"
)

// Save writes points in the project's own columns, as CSV or XLSX by the extension.
func Save(path string, points []point.Point, format point.AddressFormat) error {
	ext := strings.ToLower(filepath.Ext(path))
	if ext != ".csv" && ext != ".xlsx" {
		return message.Errorf("a point list cannot be written as %q: end the name in .csv or .xlsx", ext)
	}

	if len(points) > 0 && points[0].IOA.IsOfRelay() {
		format = point.RelayAddresses()
	} else if len(points) > 0 && format.IsOfRelay() {
		format = point.AddressFormat{}
	}
	return sheet.WriteFile(path, func(out io.Writer) error {
		w := newSheet(out, ext)
		err := writeRows(w, points, format)
		return errors.Join(err, w.Close())
	})
}

func newSheet(out io.Writer, ext string) sheet.Writer {
	if ext == ".xlsx" {
		return sheet.NewXLSX(out, "Points")
	}
	return sheet.NewCSV(out, false)
}

func writeRows(w sheet.Writer, points []point.Point, format point.AddressFormat) error {
	header := make([]string, len(OwnFor(format)))
	for i, column := range OwnFor(format) {
		header[i] = string(column)
	}
	if err := sheet.Header(w, header...); err != nil {
		return err
	}

	for _, p := range points {
		if err := w.Row(cellsOf(p, format)...); err != nil {
			return err
		}
	}
	return nil
}

func cellsOf(p point.Point, format point.AddressFormat) []sheet.Cell {
	cells := make([]sheet.Cell, len(OwnFor(format)))
	for i, column := range OwnFor(format) {
		cells[i] = sheet.Cell{Text: Get(p, column, format), IsNumber: isSavedAsNumber(column, format)}
	}
	return cells
}

func isSavedAsNumber(column Column, format point.AddressFormat) bool {
	switch column {
	case CA, Value, Scale, Offset, Group, Function, Information, Element, Rated, Factor:
		return true
	case IOA, Feedback:
		return !format.IsStructured() && !format.IsOfRelay()
	}
	return false
}
