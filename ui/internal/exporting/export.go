// Package exporting holds the forms that many screens share: filter, export and report.
package exporting

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"

	"probe101/engine/message"
	"probe101/project"
	"probe101/project/export"
	"probe101/project/report"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// fileFormat is one way of writing an export or a report.
type fileFormat struct {
	name       message.Text
	extension  string
	semicolons bool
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

// formatChoice adds a choice of formats, and returns how it is read.
func formatChoice(f *kit.Form, formats []fileFormat) func() fileFormat {
	var names []string
	for _, format := range formats {
		names = append(names, say.Text("%s (%s)", format.name, format.extension))
	}
	choice := f.Choice("Format", names, names[0], "")
	return func() fileFormat { return formats[choice.SelectedIndex()] }
}

var kindNames = map[export.What]message.Text{
	export.Frames:   "frames",
	export.Events:   "events",
	export.Commands: "commands",
	export.Values:   "values",
	export.Findings: "findings",
	export.Checkout: "checkout",
}

// Export asks what to write, and where.
func Export(e host.Env, what export.What, filter string) {
	var kinds []kit.Option[export.What]
	for _, k := range export.Kinds {
		kinds = append(kinds, kit.Option[export.What]{Value: k, Name: kindNames[k]})
	}
	f := e.NewForm(say.Text("Export"))
	kind := kit.AddChoice(f, "What", kinds, what, "")
	scope := f.Choice("From ## which sessions", []string{say.Text("The session on screen"), say.Text("All sessions")}, say.Text("The session on screen"), "")
	format := formatChoice(f, exportFormats)
	terms := f.Entry("Only", filter)
	terms.PlaceHolder = say.Text("Everything")
	f.AddWide("Only", kit.Toolbar(terms, FilterButton(e, &terms.Entry)))
	f.First = nil

	f.Check = func() (string, error) {
		if !slices.Contains(kind.Value().Extensions(), format().extension) {
			return "", kit.At("Format", message.Errorf("only frames can be written as a capture"))
		}
		parsed, err := e.Session().ParseFilter(terms.Text)
		if parsed.HideIdle {
			return say.Text("“busy” leaves out idle polls, S frames and test frames."), err
		}
		return "", err
	}
	f.Show(say.Text("Export…"), func() error {
		r := export.Request{What: kind.Value(), Filter: terms.Text, FilterLanguage: say.Language(), Semicolons: format().semicolons}
		ext := format().extension
		all := scope.SelectedIndex() == 1
		f.Close()
		e.PickSave(say.Text("Export %s", kindNames[r.What]), string(r.What)+ext, []string{ext}, func(path string) { write(e, path, r, all) })
		return nil
	})
}

func write(e host.Env, path string, r export.Request, allSessions bool) {
	p := e.Project()
	shown := e.Session().Info.ID
	var rows int
	job := func(ctx context.Context, progress kit.Reporter) error {
		sessions, err := p.Sessions()
		if err != nil {
			return err
		}
		r.Sessions = slices.DeleteFunc(sessions, func(s project.SessionInfo) bool { return !allSessions && s.ID != shown })
		r.Progress = progress.Counts
		rows, err = export.Write(ctx, p, path, r)
		return err
	}
	e.Work(say.Text("Exporting"), job, func() {
		e.Inform(say.Text("Exported"), say.Text("Wrote %s to %s", message.Plural(rows, "%d row", "%d rows"), path))
	})
}

// Report asks what the test report is to hold, and where it goes.
func Report(e host.Env) {
	s := e.Project().Settings()
	f := e.NewForm(say.Text("Test report"))
	site := f.Text("Site", s.Site, "")
	device := f.Text("Device", s.Device, "")
	technician := f.Text("Technician", s.Technician, "")
	format := formatChoice(f, reportFormats)
	var languages []kit.Option[say.Tag]
	for _, t := range say.Tags() {
		languages = append(languages, kit.Option[say.Tag]{Value: t, Name: message.Literal(t.Name())})
	}
	last, _ := say.Match(e.Prefs.StringWithFallback("reportLanguage", string(say.InUse())))
	language := kit.AddChoice(f, "Language of the report", languages, last, "")
	boxes := map[report.Section]*kit.FormCheck{}
	columns := container.NewGridWithColumns(2)
	for _, section := range report.Sections {
		boxes[section] = f.CheckBox(say.Text(section.TitleMessage()), true)
		columns.Add(boxes[section])
	}
	f.AddWide("Sections", columns)

	f.Show(say.Text("Save…"), func() error {
		l, err := language.Value().Load()
		if err != nil {
			return err
		}
		if language.Value() != last {
			e.Prefs.SetString("reportLanguage", string(language.Value()))
		}

		s.Site = strings.TrimSpace(site.Text)
		s.Device = strings.TrimSpace(device.Text)
		s.Technician = strings.TrimSpace(technician.Text)
		e.Prefs.SetString("technician", s.Technician)
		e.Keep(s)

		without := slices.DeleteFunc(slices.Clone(report.Sections), func(section report.Section) bool { return boxes[section].Checked })
		ext := format().extension
		f.Close()
		e.PickSave(say.Text("Save the report"), strings.TrimSpace(l.Sprintf("%s report", s.Site))+ext, []string{ext}, func(path string) { writeReport(e, l, path, without) })
		return nil
	})
}

func writeReport(e host.Env, l *message.Language, path string, without []report.Section) {
	p := e.Project()
	var warning message.Text
	job := func(ctx context.Context, progress kit.Reporter) (err error) {
		warning, err = report.WriteIn(ctx, l, p, path, without, progress.Counts)
		return err
	}
	e.Work(say.Text("Writing the report"), job, func() {
		e.OfferFile(say.Text("The report is ready"), say.Text("Wrote %s. %s", path, warning), path)
	})
}
