package files

import (
	"context"
	"path/filepath"
	"strings"

	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/project/export"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

var recordFormats = []struct {
	name    message.Text
	ext     string
	edition record.Edition
}{
	{name: "COMTRADE 1999, ASCII", ext: ".cfg"},
	{name: "COMTRADE 1999, binary", ext: ".cfg", edition: record.Edition{Binary: true}},
	{name: "COMTRADE 2013, ASCII", ext: ".cfg", edition: record.Edition{Year2013: true}},
	{name: "COMTRADE 2013, binary", ext: ".cfg", edition: record.Edition{Year2013: true, Binary: true}},
	{name: "COMTRADE 2013, one CFF file", ext: ".cff"},
	{name: "CSV table", ext: ".csv"},
	{name: "PNG picture, as shown", ext: ".png"},
}

func (view *waveView) export() {
	e := view.viewer.env
	var names []string
	for _, format := range recordFormats {
		names = append(names, say.Text(format.name))
	}
	f := e.NewForm(say.Text("Export the record"))
	choice := f.Choice("Format", names, names[0], "")
	f.Check = func() (string, error) {
		format := recordFormats[choice.SelectedIndex()]
		if format.ext != ".cfg" {
			return "", nil
		}
		return say.Text(format.edition.LosesMessage(view.w)), nil
	}
	f.Show(say.Text("Export…"), func() error {
		format := recordFormats[choice.SelectedIndex()]
		f.Close()
		e.PickSave(say.Text("Export the record"), view.viewer.name+format.ext, []string{format.ext}, func(path string) { view.write(path, format.edition) })
		return nil
	})
}

func (view *waveView) write(path string, edition record.Edition) {
	e := view.viewer.env
	shown := view.plot.View
	text := say.Text("Wrote %s.", path)
	if strings.EqualFold(filepath.Ext(path), ".cfg") {
		text = say.Text("Wrote %s, and its DAT file beside it.", path)
	}
	w := view.w
	if strings.EqualFold(filepath.Ext(path), ".png") {
		w = view.plot.Waveform // its RMS curves, if they are shown
	}
	job := func(context.Context, kit.Reporter) error { return export.Record(path, w, edition, shown) }
	e.Work(say.Text("Exporting"), job, func() { e.Inform(say.Text("Exported"), text) })
}
