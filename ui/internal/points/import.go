package points

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/project"
	"probe101/project/pointlist"
	"probe101/project/sheet"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// ListFiles are the extensions of point lists.
var ListFiles = []string{".xlsx", ".xlsm", ".csv", ".tsv", ".txt", ".scd", ".cid", ".icd", ".iid", ".sed", ".scl"}

const (
	detected  message.Text = "detect"
	allSheets message.Text = "all sheets"
)

// AskList asks for a point list, and previews it.
func AskList(e host.Env) {
	e.PickOpen(say.Text("Import a point list"), ListFiles, func(path string) { ImportList(e, path) })
}

// ImportList previews a point list.
func ImportList(e host.Env, path string) { Preview(e, path, forProject(e)) }

// Use is what a list is read for.
type Use struct {
	Title string
	// Settings are those of the line whose addresses it has. Options, if set, stands for their own.
	Settings project.Settings
	Options  func(project.Settings) pointlist.Options
	// Take is given the settings with the chosen address format. Without it, the list goes into the project.
	Take func(project.Settings, pointlist.Result) error
}

func forProject(e host.Env) Use {
	return Use{Title: say.Text("Import a point list"), Settings: e.Project().Settings()}
}

// Preview shows how a list is understood, and asks what it leaves open.
func Preview(e host.Env, path string, use Use) {
	data, err := sheet.ReadFile(path, pointlist.MaxFile)
	if !e.Fail(err) {
		previewList(e, data, use)
	}
}

func pasteList(e host.Env) {
	text := e.App.Clipboard().Content()
	if strings.TrimSpace(text) == "" {
		e.Inform(say.Text("Nothing to paste"), say.Text("Copy the rows in the spreadsheet first, with their header row."))
		return
	}
	previewList(e, []byte(text), forProject(e))
}

// listPreview shows how a point list is understood, and asks what is ambiguous.
type listPreview struct {
	*kit.Form
	env      host.Env
	use      Use
	data     []byte
	table    *pointlist.Table
	choices  pointlist.Choices
	types    pointlist.TypeChoices
	stations pointlist.StationChoices
	empty    pointlist.EmptyCells
	options  pointlist.Options
	result   pointlist.Result
	remarks  []grid.Row // that stand above the points

	mapping       *fyne.Container // a choice for each column
	forms         *fyne.Container // a choice for each other question
	rows          *grid.Grid
	sheet         *widget.Select
	format        func() string
	skip, replace *kit.FormCheck
}

func previewList(e host.Env, data []byte, use Use) {
	p := &listPreview{
		Form:     e.NewForm(use.Title),
		use:      use,
		env:      e,
		data:     data,
		choices:  pointlist.Choices{},
		types:    pointlist.TypeChoices{},
		stations: pointlist.StationChoices{},
		mapping:  container.NewHBox(),
		forms:    container.NewHBox(),
	}
	read := func(context.Context, kit.Reporter) (err error) {
		p.table, err = pointlist.Read(data, "")
		return err
	}
	e.Work(say.Text("Reading the list"), read, p.start)
}

func (p *listPreview) start() {
	p.skip = p.CheckBox(say.Text("Leave bad rows out"), false)
	p.replace = p.CheckBox(say.Text("Replace the whole list"), false)
	kit.SetVisible(p.replace, p.use.Take == nil)
	length := func() int { return len(p.remarks) + len(p.result.Points) }
	p.rows = grid.New([]grid.Column{{Title: say.Text("What was understood"), Width: 60}}, length, p.row)
	p.rows.SortLimit = -1
	p.Check = p.parse

	top := container.NewVBox(p.fileChoices(), container.NewHScroll(p.mapping), container.NewHScroll(p.forms))
	p.remap()
	p.Open(kit.Framed(top, p.rows, container.NewHBox(p.skip, p.replace)), fyne.NewSize(76, 44), say.Text("Import"), p.submit)
}

func (p *listPreview) fileChoices() fyne.CanvasObject {
	sheets := []string{say.Text(allSheets)}
	for _, s := range p.table.Sheets {
		if s.Name != "" {
			sheets = append(sheets, s.Name)
		}
	}
	p.sheet = kit.Select(sheets, func(string) { p.remap() })
	encoding := kit.Select(append([]string{say.Text(detected)}, pointlist.Encodings...), p.decodeAs)
	kit.SetEnabled(p.table.Encoding != "", encoding)
	kit.SetEnabled(len(sheets) > 2, p.sheet)

	var format *kit.FormSelect
	format, p.format = p.AddressFormat("Addresses", p.use.Settings.IOAFormat)
	return container.NewHBox(
		widget.NewLabel(say.Text("Encoding")), kit.Wide(10, encoding),
		widget.NewLabel(say.Text("Sheet")), kit.Wide(10, p.sheet),
		widget.NewLabel(say.Text("Addresses")), kit.Wide(15, format))
}

func (p *listPreview) decodeAs(name string) {
	table, err := pointlist.Read(p.data, strings.TrimPrefix(name, say.Text(detected)))
	if !p.env.Fail(err) {
		p.table = table
		p.remap()
	}
}

func (p *listPreview) settings() project.Settings {
	s := p.use.Settings
	s.IOAFormat = p.format()
	return s
}

func (p *listPreview) readOptions() {
	p.options = p.settings().ListOptions()
	if p.use.Options != nil {
		p.options = p.use.Options(p.settings())
	}
	p.options.Choices = p.choices
	p.options.Types = p.types
	p.options.Stations = p.stations
	p.options.Empty = p.empty
	if p.sheet.SelectedIndex() > 0 {
		p.options.Sheet = p.sheet.Selected
	}
}

// remap offers a meaning for each column of the chosen sheet, or of the one with most rows.
func (p *listPreview) remap() {
	p.readOptions()
	var shown pointlist.Sheet
	for _, s := range p.table.Sheets {
		if s.Name == p.options.Sheet || p.options.Sheet == "" && len(s.Rows) > len(shown.Rows) {
			shown = s
		}
	}

	l := shown.LayoutWith(p.options)
	p.mapping.RemoveAll()
	for i := range l.Titles {
		p.mapping.Add(kit.Wide(11.5, p.columnChoice(l, i)))
	}
	p.Changed()
}

func (p *listPreview) columnChoice(l pointlist.Layout, i int) fyne.CanvasObject {
	columns := pointlist.Columns
	if p.options.Field != nil {
		columns = slices.Concat(columns, pointlist.MapColumns)
	}
	var meanings []string
	for _, column := range columns {
		meanings = append(meanings, meaningOf(column))
	}
	title := kit.OneLine()
	title.Text = l.Titles[i]
	title.TextStyle.Bold = true
	current := meaningOf(l.Columns[i])
	if l.Columns[i] == pointlist.Ambiguous {
		title.Importance = widget.DangerImportance
		current = ""
	}

	meaning := p.Select(message.Literal(l.Titles[i]), meanings, current)
	meaning.OnChanged = func(string) {
		p.choices[l.NameOf(i)] = columns[meaning.SelectedIndex()]
		p.remap()
	}
	sample := kit.OneLine()
	if len(l.Data) > 0 && i < len(l.Data[0].Cells) {
		kit.SetText(sample, l.Data[0].Cells[i], widget.LowImportance)
	}
	return container.NewVBox(title, meaning, sample)
}

var otherMeanings = map[pointlist.Column]message.Text{pointlist.Ignore: "Ignore", pointlist.Inferred: "Inferred", "invert": "Inverted"}

// meaningOf names a column in the words of the point form.
func meaningOf(c pointlist.Column) string {
	if label := labels[c]; label != "" {
		return say.Text(label)
	}
	if ofPoint, is := strings.CutPrefix(string(c), "field_"); is {
		return say.Text("Station: %s", labels[pointlist.Column(ofPoint)])
	}
	if octet, is := strings.CutPrefix(string(c), "ioa"); is {
		return say.Text("Address octet %s", octet)
	}
	if octet, is := strings.CutPrefix(string(c), "ca"); is {
		return say.Text("CA octet %s", octet)
	}
	return say.Text(otherMeanings[c])
}

func (p *listPreview) parse() (string, error) {
	p.readOptions()
	var err error
	p.result, err = p.table.Parse(p.options)
	p.remarks = remarksOn(p.result)
	p.rows.Reset()

	bad := len(p.result.Bad)
	switch {
	case err != nil:
		return "", p.withAdvice(err)
	case bad > 0 && (!p.skip.Checked || len(p.result.Points) == 0):
		return "", message.Errorf("bad rows: %d. Correct the file, or leave them out", bad)
	}
	return say.Text("%s. %s", message.Plural(len(p.result.Points), "%d point", "%d points"), message.Join(" ", p.result.NoteMessages...)), nil
}

func remarksOn(result pointlist.Result) []grid.Row {
	var rows []grid.Row
	for _, problem := range result.Bad {
		rows = append(rows, grid.Row{Cells: []string{say.Text("Error: %s", problem)}, Tone: grid.Bad})
	}
	for _, problem := range result.Warnings {
		rows = append(rows, grid.Row{Cells: []string{say.Text("Warning: %s", problem)}, Tone: grid.Fresh})
	}
	for _, line := range result.Summary {
		rows = append(rows, grid.Row{Cells: []string{say.Text(line)}, Tone: grid.Heading})
	}
	return rows
}

func (p *listPreview) row(i int) grid.Row {
	if i < len(p.remarks) {
		return p.remarks[i]
	}

	pt := p.result.Points[i-len(p.remarks)]
	parts := []string{p.options.Format.Text(pt.IOA), say.Text(pt.Type.Message()), pt.Name}
	shown := []pointlist.Column{pointlist.CA, pointlist.Unit, pointlist.Scale, pointlist.Offset, pointlist.States, pointlist.Feedback, pointlist.Select, pointlist.Rated, pointlist.Factor}
	for _, column := range shown {
		if text := pointlist.Get(pt, column, p.options.Format); text != "" {
			parts = append(parts, meaningOf(column)+" "+text)
		}
	}
	if p.options.Field != nil {
		parts = append(parts, p.fieldSideText(p.result.Mappings[i-len(p.remarks)]))
	}
	return grid.Row{Cells: []string{strings.Join(parts, "  ·  ")}}
}

func (p *listPreview) fieldSideText(m pointlist.Mapping) string {
	address := p.options.Field.Format.Text(m.Field.IOA)
	if m.Invert {
		return say.Text("at the station %s, %s, inverted", address, m.Field.Type)
	}
	return say.Text("at the station %s, %s", address, m.Field.Type)
}

func (p *listPreview) submit() error {
	if p.use.Take != nil {
		return p.use.Take(p.settings(), p.result)
	}

	target := p.env.Project()
	err := target.SetSettings(p.settings())
	if err != nil {
		return err
	}
	if p.replace.Checked {
		err = target.Replace(p.result)
	} else {
		err = target.Merge(p.result)
	}
	if err != nil {
		return err
	}
	listChanged(p.env, nil)
	p.env.GoTo(host.Points)
	return nil
}
