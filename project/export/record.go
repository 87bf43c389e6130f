package export

import (
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"probe101/engine/record"
	"probe101/project/chart"
	"probe101/project/sheet"
)

// recordExtensions lists the formats of Record.
var recordExtensions = []string{".cfg", ".cff", ".csv", ".png"}

// Record writes a waveform in the format of the path's extension. A CFG gets
// its DAT beside it. The view gives the side of CSV and PNG, and what a PNG shows.
func Record(path string, w *record.Waveform, e record.Edition, view chart.View) error {
	switch ext := filepath.Ext(path); strings.ToLower(ext) {
	case ".cfg":
		datExt := ".dat"
		if ext == ".CFG" {
			datExt = ".DAT"
		}
		cfg, dat := w.COMTRADE(e)
		if err := sheet.CheckTarget(path); err != nil {
			return err
		}
		if err := sheet.WriteBytes(strings.TrimSuffix(path, ext)+datExt, dat); err != nil {
			return err
		}
		return sheet.WriteBytes(path, cfg)
	case ".cff":
		return sheet.WriteBytes(path, w.CFF(e.Binary))
	case ".csv":
		return sheet.WriteFile(path, func(out io.Writer) error { return samples(sheet.NewCSV(out, false), w, view.Side) })
	case ".png":
		view.Dark, view.Scale = false, 1.25
		return sheet.WriteFile(path, func(out io.Writer) error { return png.Encode(out, chart.Draw(w, view, 1600, 900)) })
	default:
		return fmt.Errorf("a record cannot be written as %q: end the name in one of %s", ext, strings.Join(recordExtensions, " "))
	}
}

func samples(out sheet.Writer, w *record.Waveform, side record.Side) error {
	titles := []string{"seconds from trigger"}
	if !w.HasTrigger() {
		titles[0] = "seconds from first sample"
	}
	for _, c := range w.Analog {
		titles = append(titles, strings.TrimSuffix(c.Name+" ["+c.Unit+"]", " []"))
	}
	for _, s := range w.Digital {
		titles = append(titles, s.Name)
	}
	err := sheet.Header(out, titles...)
	for i := 0; err == nil && i < len(w.Times); i++ {
		cells := []sheet.Cell{sheet.Number(math.Round((w.Times[i]-w.TriggerAt())*1e9) / 1e9)}
		for _, c := range w.Analog {
			if v := c.Value(i, side); math.IsNaN(v) {
				cells = append(cells, sheet.Cell{})
			} else {
				cells = append(cells, sheet.Cell{Text: strconv.FormatFloat(v, 'g', 10, 64), IsNumber: true})
			}
		}
		for _, s := range w.Digital {
			cells = append(cells, sheet.Cell{Text: map[bool]string{false: "0", true: "1"}[s.On[i]], IsNumber: true})
		}
		err = out.Row(cells...)
	}
	return errors.Join(err, out.Close())
}
