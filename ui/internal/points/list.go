package points

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/point"
	"probe101/project"
	"probe101/project/export"
	"probe101/project/pointlist"
	"probe101/ui/internal/exporting"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// ListItems returns what can be done with the whole list. filter is that of an export of the values.
func ListItems(e host.Env, filter string) []*fyne.MenuItem {
	return []*fyne.MenuItem{
		fyne.NewMenuItem(say.Text("Add points…"), func() { editPoint(e, nil) }),
		fyne.NewMenuItem(say.Text("Add the points seen on the line"), func() { addSeen(e) }),
		fyne.NewMenuItem(say.Text("Learn from all sessions…"), func() { learnFromAll(e) }),
		fyne.NewMenuItem(say.Text("Paste from a spreadsheet…"), func() { pasteList(e) }),
		fyne.NewMenuItem(say.Text("Undo the last change"), func() { listChanged(e, e.Project().Undo()) }),
		fyne.NewMenuItemSeparator(),
		fyne.NewMenuItem(say.Text("Export the list…"), func() { exportList(e) }),
		fyne.NewMenuItem(say.Text("Export the values…"), func() { exporting.Export(e, export.Values, filter) }),
	}
}

// listChanged brings a stored session up to date with the point list. A live one follows by itself.
func listChanged(e host.Env, err error) {
	if e.Fail(err) || e.OnScreen() != nil {
		return
	}
	list := e.Project().List()
	if info := e.Session().Info; info.ID != 0 && info.Settings.Descriptor().Relays != list.Format().IsOfRelay() {
		list = info.Settings.List(nil)
	}
	e.Session().SetPoints(list)
}

// replace saves an edit, and returns its error for a form to show.
func replace(e host.Env, old []point.Key, added ...point.Point) error {
	err := e.Project().Edit(old, added...)
	if err == nil {
		listChanged(e, nil)
	}
	return err
}

func addSeen(e host.Env) {
	seen := e.Session().Unlisted()
	if len(seen) == 0 {
		e.Inform(say.Text("Nothing to add"), say.Text("Every point that was seen on the line is in the list."))
		return
	}
	listChanged(e, e.Project().Import(seen, false))
}

func exportList(e host.Env) {
	e.PickSave(say.Text("Export the point list, as .xlsx or .csv"), "points.xlsx", []string{".xlsx", ".csv"}, func(path string) {
		e.Fail(pointlist.Save(path, e.Project().Points(), e.Project().List().Format()))
	})
}

// definition is the row's point as the list has it, or as it was seen.
func definition(r project.Row) point.Point {
	if r.Listed {
		r.Point.Type = r.ListedType
	}
	return r.Point
}

// typedInPlace holds the columns whose text can be edited in the grid.
var typedInPlace = map[int]pointlist.Column{columnCA: pointlist.CA, columnAddress: pointlist.IOA, columnName: pointlist.Name}

// editCell edits a cell in place. As slave, that includes the value.
func (s *screen) editCell(i, column int) {
	r, isPoint := s.rowAt(i)
	if !isPoint {
		return
	}
	p := definition(r)
	format := s.Project().List().Format()
	field, editable := typedInPlace[column]
	simulated := s.OnScreen() != nil && s.Live().Simulates(p)
	byKeyboard := column < 0

	switch {
	case editable:
		s.inPlace(column, pointlist.Get(p, field, format), func(text string) error {
			err := pointlist.Set(&p, field, text, format)
			if err != nil {
				return err
			}
			return replace(s.Env, []point.Key{r.Point.Key()}, p)
		})
	case simulated && (column == columnValue || byKeyboard):
		s.inPlace(columnValue, say.Text(r.ValueMessage()), func(text string) error { return setValue(s.Live(), r, text) })
	default:
		editPoint(s.Env, &r)
	}
}

func (s *screen) inPlace(column int, text string, take func(string) error) {
	entry := kit.NewClosingEntry(nil)
	popup := widget.NewPopUp(entry, s.Window.Canvas())
	entry.OnClose = func() {
		popup.Hide()
		s.Focus(s.grid)
	}
	entry.OnSubmitted = func(text string) {
		if !s.Fail(take(text)) {
			entry.OnClose()
		}
	}
	entry.SetText(text)

	at, size := s.grid.CellBox(column)
	popup.Resize(fyne.NewSize(max(size.Width, 10*theme.TextSize()), 0))
	popup.ShowAtPosition(at.SubtractXY(3, 6))
	s.Focus(entry)
	entry.TypedShortcut(&fyne.ShortcutSelectAll{})
}
