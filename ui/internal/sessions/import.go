package sessions

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/sheet"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

const previewFrames = 50

var (
	// LogFiles are the extensions of logs and captures.
	LogFiles = []string{".log", ".hex", ".pcap", ".pcapng", ".cap", ".bin", ".raw", ".gz", ".etl", ".snoop"}

	dateOrders     = []trace.DateOrder{trace.DayFirst, trace.MonthFirst, trace.YearFirst}
	dateOrderNames = []message.Text{"Day first", "Month first", "Year first"}
)

// AskLog asks for a log, and previews it.
func AskLog(e host.Env) {
	e.PickOpen(say.Text("Import a log or capture"), append(LogFiles, ".txt", ".csv"), func(path string) { ImportLog(e, path) })
}

// ImportLog previews a log.
func ImportLog(e host.Env, path string) { previewLog(e, path, trace.Options{}) }

// logPreview shows a log's first frames before it is stored, and asks what it leaves open.
type logPreview struct {
	*kit.Form
	env       host.Env
	path      string
	options   trace.Options
	preview   project.LogPreview
	readSizes func() (project.Settings, error)
	sizesNote string
	day       *widget.DateEntry

	format  trace.Format
	entries []trace.Entry
	frames  *grid.Grid
}

func lookAtLog(path string, o trace.Options) (project.LogPreview, error) {
	f, err := sheet.Open(path)
	if err != nil {
		return project.LogPreview{}, err
	}
	defer func() { _ = f.Close() }()
	return project.PreviewLog(f, o)
}

// IsLog tells a log from a point list, where both are text.
func IsLog(path string) bool {
	preview, err := lookAtLog(path, trace.Options{})
	return err == nil && (len(preview.Detection.Candidates) > 0 || preview.Protocol.Descriptor().HasFixedSizes())
}

func previewLog(e host.Env, path string, o trace.Options) {
	p := &logPreview{env: e, Form: e.NewForm(say.Text("Import %s", filepath.Base(path))), path: path, options: o}
	look := func(context.Context, kit.Reporter) (err error) {
		p.preview, err = lookAtLog(path, o)
		return err
	}
	e.Work(say.Text("Looking at the traffic"), look, p.start)
}

func (p *logPreview) start() {
	s := p.env.Project().Settings()
	s.Role = project.Imported
	s.Protocol = p.preview.Protocol
	p.Terse = true
	p.readSizes, p.sizesNote = sizeFields(p.Form, s, p.preview.Detection)
	p.addChoices()

	columns := []grid.Column{{Title: say.Text("Time"), Width: 13}, {Title: say.Text("Dir."), Width: 3}, {Title: say.Text("The first frames"), Width: 32}}
	p.frames = p.env.NewGrid("log preview", columns, func() int { return len(p.entries) }, p.row)
	p.frames.SortLimit = -1
	p.Check = p.decode

	notes := kit.Paragraph(p.notesText())
	choices := container.NewVScroll(p.Rows)
	kit.SetVisible(choices, len(p.Rows.Objects) > 0)
	body := container.NewBorder(nil, notes, choices, nil, p.frames)
	p.Open(body, fyne.NewSize(88, 42), say.Text("Store as a session"), p.submit)
}

func (p *logPreview) noteOn(option trace.Option) (trace.Note, bool) {
	for _, n := range p.preview.Notes {
		if n.SettledBy == option {
			return n, true
		}
	}
	return trace.Note{}, false
}

// addChoices offers what settles the notes, and what was chosen before.
func (p *logPreview) addChoices() {
	o := p.options
	if _, open := p.noteOn(trace.DateOrderOption); open || o.DateOrder != "" {
		var chosen string
		if o.DateOrder != "" {
			chosen = say.Text(dateOrderNames[slices.Index(dateOrders, o.DateOrder)])
		}
		p.option("Dates", say.Each(dateOrderNames), chosen, func(name string) { o.DateOrder = dateOrders[slices.Index(say.Each(dateOrderNames), name)] }, &o)
	}
	if _, open := p.noteOn(trace.EncodingOption); open || o.Encoding != "" {
		p.option("Encoding", trace.Encodings, o.Encoding, func(name string) { o.Encoding = name }, &o)
	}
	if note, open := p.noteOn(trace.EndpointOption); open {
		p.option("Read instead", note.Choices, "", func(name string) { o.Endpoint = name }, &o)
	}
	if _, open := p.noteOn(trace.ProtocolOption); open {
		var numbers []string
		for _, protocol := range trace.Protocols() {
			numbers = append(numbers, string(protocol))
		}
		p.option("Protocol", numbers, string(p.preview.Protocol), func(name string) { o.Protocol = trace.Protocol(name) }, &o)
	}
	if _, open := p.noteOn(trace.DayOption); open {
		p.day = widget.NewDateEntry()
		p.Add("First day", p.day, "")
	}
}

// option adds a choice after which the log is looked at again.
func (p *logPreview) option(label message.Text, names []string, chosen string, set func(string), o *trace.Options) {
	s := p.Choice(label, names, chosen, "")
	s.OnChanged = func(name string) {
		set(name)
		p.Close()
		previewLog(p.env, p.path, *o)
	}
}

func (p *logPreview) notesText() string {
	text := notesText(p.preview.Notes)
	if p.preview.Partial {
		text += " " + say.Text("Only the first part was looked at.")
	}
	return strings.TrimSpace(text)
}

func notesText(notes []trace.Note) string {
	var texts []string
	for _, n := range notes {
		texts = append(texts, say.Text(n.Message))
	}
	return strings.Join(texts, " ")
}

func (p *logPreview) decode() (string, error) {
	s, err := p.readSizes()
	if err != nil {
		return "", err
	}
	p.format = s.Format()
	p.entries = p.preview.Entries(s, previewFrames)
	p.frames.Reset()

	_, inDoubt := p.noteOn(trace.DateOrderOption)
	switch {
	case p.preview.Unread != nil:
		return "", message.Errorf("it cannot be stored whole: %w", p.preview.Unread)
	case len(p.entries) == 0:
		return "", message.Errorf("the file holds no octets")
	case inDoubt && p.options.DateOrder == "":
		return "", message.Errorf("choose how the dates are written")
	}
	return p.sizesNote, nil
}

func (p *logPreview) row(i int) grid.Row {
	e := &p.entries[i]
	text := say.Frame(p.format, e, nil)
	row := grid.Row{Cells: []string{trace.FormatTime(e.Time, trace.LogTime), e.Direction.String(), text}}
	if e.Has(trace.Faulty) {
		row.Tone = grid.Bad
	}
	return row
}

func (p *logPreview) submit() error {
	s, err := p.readSizes()
	if err != nil {
		return err
	}
	log := project.LogImport{Path: p.path, Options: p.options, Settings: s}
	if p.day != nil && p.day.Text != "" {
		if p.day.Date == nil || p.day.Validate() != nil {
			return message.Errorf("the first day is no date: pick it from the calendar, or leave it empty")
		}
		log.Options.Day = *p.day.Date
	}

	target := p.env.Project()
	var info project.SessionInfo
	var notes []trace.Note
	store := func(ctx context.Context, progress kit.Reporter) (err error) {
		log.Progress = progress.Counts
		info, notes, err = target.StoreLog(ctx, log)
		return err
	}
	p.Close()
	p.env.Work(p.Title, store, func() {
		p.env.ShowStored(info)
		p.env.ShowFrame(info.First)
		if p.preview.Partial && len(notes) > 0 {
			p.env.Inform(say.Text("The log is stored"), notesText(notes))
		}
	})
	return nil
}
