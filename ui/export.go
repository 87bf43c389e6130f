package ui

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/project"
	"probe101/project/export"
	"probe101/project/report"
)

// fileFormat is one way of writing an export or a report.
type fileFormat struct {
	name, extension string
	semicolons      bool
}

var (
	exportFormats = []fileFormat{
		{name: "Excel workbook", extension: ".xlsx"},
		{name: "CSV", extension: ".csv"},
		{name: "CSV with semicolons", extension: ".csv", semicolons: true},
		{name: "Text log", extension: ".log"},
		{name: "JSON Lines", extension: ".jsonl"},
		{name: "Wireshark capture", extension: ".pcapng"},
	}
	reportFormats = []fileFormat{{name: "PDF", extension: ".pdf"}, {name: "Web page", extension: ".html"}}
)

// format adds a choice of formats, and returns how it is read.
func (f *form) format(formats []fileFormat) func() fileFormat {
	var names []string
	for _, format := range formats {
		names = append(names, fmt.Sprintf("%s (%s)", format.name, format.extension))
	}
	choice := f.choice("Format", names, names[0], "")
	return func() fileFormat { return formats[choice.SelectedIndex()] }
}

func (w *Window) export(what export.What, filter string) {
	scopes := []string{"The session on screen", "All sessions"}
	f, p := w.newForm("Export"), w.project
	kind, scope := f.choice("What", names(export.Kinds), string(what), ""), f.choice("From", scopes, scopes[0], "")
	terms, format := f.text("Only", filter, ""), f.format(exportFormats)
	terms.PlaceHolder, f.first = "Everything; or a filter, as in from:yesterday to:yesterday", nil
	f.check = func() (string, error) {
		if what = export.What(kind.Selected); !slices.Contains(what.Extensions(), format().extension) {
			return "", fmt.Errorf("only frames can be written as a capture")
		}
		_, err := w.session.ParseFilter(terms.Text)
		return map[bool]string{true: "“busy” leaves idle polls out."}[strings.Contains(terms.Text, "busy")], err
	}
	f.show("Export…", func() error {
		ext, shown := format().extension, w.session.Info.ID
		r := export.Request{What: what, Filter: terms.Text, Semicolons: format().semicolons}
		all, rows := scope.SelectedIndex() == 1, 0
		f.close()
		w.pickSave("Export "+string(what), string(what)+ext, []string{ext}, func(path string) {
			w.work("Exporting", func(ctx context.Context, report reporter) (err error) {
				if r.Sessions, err = p.Sessions(); err == nil {
					r.Sessions, r.Progress = slices.DeleteFunc(r.Sessions, func(s project.SessionInfo) bool { return !all && s.ID != shown }), report.counts
					rows, err = export.Write(ctx, p, path, r)
				}
				return err
			}, func() { w.inform("Exported", fmt.Sprintf("Wrote %d rows to %s", rows, path)) })
		})
		return nil
	})
}

func (w *Window) report() {
	f, p := w.newForm("Test report"), w.project
	f.terse = true
	read := f.settingsReader(p.Settings(), func(field project.Field) bool { return field.Page == project.ReportPage })
	format := f.format(reportFormats)
	boxes := container.NewGridWithColumns(2)
	for _, section := range report.Sections {
		boxes.Add(&widget.Check{Text: section.Title(), Checked: true})
	}
	f.add("Sections", boxes, "")
	f.show("Save…", func() error {
		s, err := read()
		if err != nil {
			return err
		}
		if w.prefs.SetString("technician", s.Technician); p.SetSettings(s) != nil { // a project for viewing only
			p.Override(s, nil)
		}
		var without []report.Section
		for i, box := range boxes.Objects {
			if !box.(*widget.Check).Checked {
				without = append(without, report.Sections[i])
			}
		}
		ext, warning := format().extension, ""
		f.close()
		w.pickSave("Save the report", strings.TrimSpace(s.Site+" report")+ext, []string{ext}, func(path string) {
			w.work("Writing the report", func(ctx context.Context, progress reporter) (err error) {
				warning, err = report.Write(ctx, p, path, without, progress.counts)
				return err
			}, func() { w.offerFile("The report is ready", "Wrote "+path+". "+warning, path) })
		})
		return nil
	})
}
