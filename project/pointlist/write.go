package pointlist

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"probe101/engine/point"
	"probe101/project/sheet"
)

// Save writes points in the project's own columns, as CSV or XLSX by the extension.
func Save(path string, points []point.Point, format point.AddressFormat) error {
	ext := strings.ToLower(filepath.Ext(path))
	if ext != ".csv" && ext != ".xlsx" {
		return fmt.Errorf("a point list cannot be written as %q: end the name in .csv or .xlsx", ext)
	}
	return sheet.WriteFile(path, func(out io.Writer) error {
		w := sheet.NewCSV(out, false)
		if ext == ".xlsx" {
			w = sheet.NewXLSX(out, "Points")
		}
		numeric := []Column{CA, Value, Scale, Offset, Group}
		if !format.IsStructured() {
			numeric = append(numeric, IOA, Feedback)
		}
		row := func(text func(Column) string, numbers bool) error {
			cells := make([]sheet.Cell, len(Own))
			for i, column := range Own {
				cells[i] = sheet.Cell{Text: text(column), IsNumber: numbers && slices.Contains(numeric, column)}
			}
			return w.Row(cells...)
		}
		err := row(func(c Column) string { return string(c) }, false)
		for i := 0; err == nil && i < len(points); i++ {
			err = row(func(c Column) string { return Get(points[i], c, format) }, true)
		}
		return errors.Join(err, w.Close())
	})
}
