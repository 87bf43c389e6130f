package export

import (
	"errors"
	"io"
	"path/filepath"
	"strings"

	"probe101/engine/message"
	"probe101/project"
	"probe101/project/sheet"
)

// Comparison writes the differences as CSV or XLSX, by the extension. What could not be compared follows them as notes.
func Comparison(path string, c project.Comparison) error {
	ext := strings.ToLower(filepath.Ext(path))
	if ext != extCSV && ext != extXLSX {
		return message.Errorf("a comparison cannot be written as %q: end the name in .csv or .xlsx", ext)
	}

	return sheet.WriteFile(path, func(out io.Writer) error {
		var table sheet.Writer
		if ext == extXLSX {
			table = sheet.NewXLSX(out, "Comparison")
		} else {
			table = sheet.NewCSV(out, false)
		}
		err := writeDifferences(table, c)
		return errors.Join(err, table.Close())
	})
}

func writeDifferences(table sheet.Writer, c project.Comparison) error {
	var none sheet.Cell
	var rows [][]sheet.Cell
	for _, d := range c.Differences {
		ca := none
		if d.Place() != "" {
			ca = sheet.Whole(d.CA)
		}
		rows = append(rows, []sheet.Cell{text(string(d.Change)), ca, text(d.Address), text(d.Name), text(d.Before), text(d.After)})
	}

	notes := c.Notes
	if c.Inconclusive && len(c.Differences) == 0 {
		notes = append([]string{c.Summary()}, notes...)
	}
	for _, note := range notes {
		rows = append(rows, []sheet.Cell{text("note"), none, none, text(note), none, none})
	}

	err := sheet.Header(table, "change", "ca", "ioa", "name", "before", "after")
	for i := 0; err == nil && i < len(rows); i++ {
		err = table.Row(rows[i]...)
	}
	return err
}
