package export

import (
	"errors"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/project/chart"
	"probe101/project/internal/store/filestore"
	"probe101/project/sheet"
)

// recordExtensions lists the formats of Record.
var recordExtensions = []string{".cfg", ".cff", ".csv", ".png"}

// Record writes a waveform in the format of the path's extension. A CFG gets
// its DAT beside it. The view gives the side of CSV and PNG, and what a PNG shows.
func Record(path string, w *record.Waveform, e record.Edition, view chart.View) error {
	ext := filepath.Ext(path)
	switch strings.ToLower(ext) {
	case ".cfg", ".cff":
		return filestore.WriteCOMTRADE(path, w, e)
	case ".csv":
		return writeSamples(path, w, view.Side)
	case ".png":
		return writePicture(path, w, view)
	}
	return message.Errorf("a record cannot be written as %q: end the name in one of %s", ext, strings.Join(recordExtensions, " "))
}

func writePicture(path string, w *record.Waveform, view chart.View) error {
	const (
		width  = 1600
		height = 900
		scale  = 1.25
	)

	view.Dark = false
	view.Scale = scale
	return sheet.WriteFile(path, func(out io.Writer) error {
		return png.Encode(out, chart.Draw(w, view, width, height))
	})
}

func writeSamples(path string, w *record.Waveform, side record.Side) error {
	return sheet.WriteFile(path, func(out io.Writer) error {
		table := sheet.NewCSV(out, false)
		err := sheet.Header(table, sampleTitles(w)...)
		for i := 0; err == nil && i < len(w.Times); i++ {
			err = table.Row(sampleCells(w, i, side)...)
		}
		return errors.Join(err, table.Close())
	})
}

func sampleTitles(w *record.Waveform) []string {
	titles := []string{"seconds from trigger"}
	if !w.HasTrigger() {
		titles[0] = "seconds from first sample"
	}
	for _, c := range w.Analog {
		title := c.Name + " [" + c.Unit + "]"
		titles = append(titles, strings.TrimSuffix(title, " []"))
	}
	for _, s := range w.Digital {
		titles = append(titles, s.Name)
	}
	return titles
}

func sampleCells(w *record.Waveform, i int, side record.Side) []sheet.Cell {
	nanoseconds := math.Round((w.Times[i] - w.TriggerAt()) * 1e9)
	cells := []sheet.Cell{sheet.Number(nanoseconds / 1e9)}
	for _, c := range w.Analog {
		cells = append(cells, analogCell(c.Value(i, side)))
	}
	for _, s := range w.Digital {
		cells = append(cells, stateCell(s.On[i]))
	}
	return cells
}

// analogCell is empty for a missing sample.
func analogCell(v float64) sheet.Cell {
	const digits = 10
	if math.IsNaN(v) {
		return sheet.Cell{}
	}
	return sheet.Cell{Text: strconv.FormatFloat(v, 'g', digits, 64), IsNumber: true}
}

func stateCell(on bool) sheet.Cell {
	if on {
		return sheet.Whole(1)
	}
	return sheet.Whole(0)
}
