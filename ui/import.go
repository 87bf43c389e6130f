package ui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/point"
	"probe101/project/pointlist"
	"probe101/project/sheet"
	"probe101/ui/grid"
)

var listFiles = []string{".xlsx", ".xlsm", ".csv", ".tsv", ".txt"}

const (
	detected  = "detect"
	allSheets = "all sheets"
)

func (w *Window) askList() { w.pickOpen("Import a point list", listFiles, w.importList) }

func (w *Window) importList(path string) {
	if data, err := sheet.ReadFile(path, pointlist.MaxFile); !w.fail(err) {
		w.previewList(data)
	}
}

func (w *Window) pasteList() {
	if text := w.app.Clipboard().Content(); strings.TrimSpace(text) == "" {
		w.inform("Nothing to paste", "Copy the rows in the spreadsheet first, with their header row.")
	} else {
		w.previewList([]byte(text))
	}
}

// listPreview shows how a point list is understood, and asks what is ambiguous.
type listPreview struct {
	*form
	data     []byte
	table    *pointlist.Table
	choices  pointlist.Choices
	types    pointlist.TypeChoices
	forms    *fyne.Container // a choice for each type that has several meanings
	result   pointlist.Result
	problems []string
	mapping  *fyne.Container
	rows     *grid.Grid

	encoding, sheet *widget.Select
	format          *widget.Entry
	skip, replace   *widget.Check
}

func (w *Window) previewList(data []byte) {
	p := &listPreview{form: w.newForm("Import a point list"), data: data, choices: pointlist.Choices{}, types: pointlist.TypeChoices{}, mapping: container.NewHBox(), forms: container.NewHBox()}
	w.work("Reading the list", func(context.Context, reporter) (err error) {
		p.table, err = pointlist.Read(data, "")
		return err
	}, p.start)
}

func (p *listPreview) start() {
	sheets := []string{allSheets}
	for _, s := range p.table.Sheets {
		if s.Name != "" {
			sheets = append(sheets, s.Name)
		}
	}
	p.encoding = widget.NewSelect(append([]string{detected}, pointlist.Encodings...), func(name string) {
		if table, err := pointlist.Read(p.data, strings.TrimPrefix(name, detected)); !p.w.fail(err) {
			p.table = table
			p.remap()
		}
	})
	p.sheet = widget.NewSelect(sheets, func(string) { p.remap() })
	p.format = entry("8.8.8", func(string) { p.changed() })
	p.encoding.Selected, p.sheet.Selected, p.format.Text = detected, allSheets, p.w.project.Settings().IOAFormat
	setEnabled(p.table.Encoding != "", p.encoding)
	setEnabled(len(sheets) > 2, p.sheet)
	p.skip, p.replace = widget.NewCheck("Leave bad rows out", func(bool) { p.changed() }), widget.NewCheck("Replace the whole list", nil)
	p.rows = grid.New([]grid.Column{{Title: "What was understood", Width: 60}}, func() int { return len(p.problems) + len(p.result.Points) }, p.row)
	p.rows.SortLimit, p.check = -1, p.parse
	options := container.NewHBox(widget.NewLabel("Encoding"), wide(10, p.encoding), widget.NewLabel("Sheet"), wide(10, p.sheet), widget.NewLabel("Bits per stage, for addresses like 1.15.161"), wide(9, p.format))
	columns := container.NewHScroll(p.mapping)
	p.remap()
	p.open(container.NewBorder(container.NewVBox(options, columns, container.NewHScroll(p.forms)), container.NewHBox(p.skip, p.replace), nil, nil, p.rows), fyne.NewSize(76, 44), "Import", p.submit)
}

func (p *listPreview) options() (pointlist.Options, error) {
	o := p.w.project.Settings().ListOptions()
	var err error
	o.Format, err = point.ParseAddressFormat(p.format.Text)
	o.Sheet, o.Choices = strings.TrimPrefix(p.sheet.Selected, allSheets), p.choices
	o.Types = p.types
	return o, err
}

// remap offers a meaning for each column of the chosen sheet, or of the one with most rows.
func (p *listPreview) remap() {
	var shown pointlist.Sheet
	for _, s := range p.table.Sheets {
		if s.Name == p.sheet.Selected || p.sheet.Selected == allSheets && len(s.Rows) > len(shown.Rows) {
			shown = s
		}
	}
	o, _ := p.options() // parse reports it
	l := shown.LayoutWith(o)
	p.mapping.Objects = nil
	var meanings []string
	for _, column := range pointlist.Columns {
		meanings = append(meanings, meaningOf(column))
	}
	for i, title := range l.Titles {
		meaning := widget.NewSelect(meanings, func(chosen string) {
			p.choices[l.NameOf(i)] = pointlist.Columns[slices.Index(meanings, chosen)]
			p.remap()
		})
		label, sample := oneLine(), oneLine()
		if meaning.PlaceHolder, label.TextStyle.Bold = "choose…", true; l.Columns[i] == pointlist.Ambiguous {
			setText(label, title, widget.DangerImportance)
		} else {
			meaning.Selected, label.Text = meaningOf(l.Columns[i]), title
		}
		if len(l.Data) > 0 && i < len(l.Data[0].Cells) {
			setText(sample, l.Data[0].Cells[i], widget.LowImportance)
		}
		p.inputs[title] = meaning
		p.mapping.Add(wide(11.5, container.NewVBox(label, meaning, sample)))
	}
	p.changed()
}

func (p *listPreview) parse() (string, error) {
	o, err := p.options()
	if p.result, p.problems = (pointlist.Result{}), nil; err == nil {
		p.result, err = p.table.Parse(o)
	}
	for _, problem := range slices.Concat(p.result.Bad, p.result.Warnings) {
		p.problems = append(p.problems, problem.String())
	}
	p.rows.Reset()
	question, isQuestion := errors.AsType[*pointlist.Question](err)
	switch bad := len(p.result.Bad); {
	case errors.As(err, new(*point.DottedError)):
		return "", errors.New("the addresses have dots: type the bit widths of their stages above, as 8.8.8, or 8.8.8,low-first if the left stage is the lowest")
	case isQuestion && len(question.Forms) > 0:
		p.offerTypes(question.Forms)
		return "", errors.New("some types have several meanings: choose one for each above, and it holds for all its rows")
	case isQuestion:
		return "", fmt.Errorf("%w: choose what the columns mean above", err)
	case err != nil:
		return "", err
	case bad > 0 && (!p.skip.Checked || len(p.result.Points) == 0):
		return "", fmt.Errorf("bad rows: %d. Correct the file, or leave them out", bad)
	}
	return fmt.Sprintf("%d points. %s", len(p.result.Points), strings.Join(p.result.Notes, " ")), nil
}

func (p *listPreview) offerTypes(forms []pointlist.TypeForm) {
	for _, form := range forms {
		label := form.Text + " means"
		if p.inputs[label] != nil {
			continue
		}
		var names []string
		for _, t := range form.Types {
			names = append(names, t.String())
		}
		meaning := widget.NewSelect(names, func(name string) {
			p.types[form.Text] = form.Types[slices.Index(names, name)]
			p.changed()
		})
		meaning.PlaceHolder = "choose…"
		p.inputs[label] = meaning
		p.forms.Add(widget.NewLabel(label))
		p.forms.Add(wide(16, meaning))
	}
}

func (p *listPreview) row(i int) grid.Row {
	switch {
	case i < len(p.result.Bad):
		return grid.Row{Cells: []string{"Bad " + p.problems[i]}, Tone: grid.Bad}
	case i < len(p.problems):
		return grid.Row{Cells: []string{"Warning: " + p.problems[i]}, Tone: grid.Fresh}
	}
	pt := p.result.Points[i-len(p.problems)]
	o, _ := p.options()
	parts := []string{o.Format.Text(pt.IOA), pt.Type.String(), pt.Name}
	for _, column := range []pointlist.Column{pointlist.CA, pointlist.Unit, pointlist.Scale, pointlist.Offset, pointlist.States, pointlist.Feedback} {
		if text := pointlist.Get(pt, column, o.Format); text != "" {
			parts = append(parts, strings.ToLower(meaningOf(column))+" "+text)
		}
	}
	return grid.Row{Cells: []string{strings.Join(parts, "  ·  ")}}
}

// meaningOf names a column in the words of the point form.
func meaningOf(c pointlist.Column) string {
	if label, own := pointLabels[c]; own {
		return label[0]
	}
	return capital(strings.NewReplacer("ioa", "address octet ", "ca", "CA octet ").Replace(string(c)))
}

func (p *listPreview) submit() error {
	s := p.w.project.Settings()
	s.IOAFormat = p.format.Text
	err := p.w.project.SetSettings(s)
	switch {
	case err != nil:
	case p.replace.Checked:
		err = p.w.project.Import(p.result.Points, true)
	default:
		err = p.w.project.Merge(p.result)
	}
	if err == nil {
		p.w.listChanged(nil)
		p.w.goTo(pointsID)
	}
	return err
}
