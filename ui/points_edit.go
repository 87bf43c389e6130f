package ui

import (
	"cmp"
	"errors"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project"
	"probe101/project/pointlist"
)

// listChanged brings a stored session up to date with the point list. A live one follows by itself.
func (w *Window) listChanged(err error) {
	if !w.fail(err) && w.onScreen() == nil {
		w.session.SetPoints(w.project.List())
	}
}

func (w *Window) addSeen() {
	if seen := w.session.Unlisted(); len(seen) == 0 {
		w.inform("Nothing to add", "Every point that was seen on the line is in the list.")
	} else {
		w.listChanged(w.project.Import(seen, false))
	}
}

func (w *Window) exportList() {
	w.pickSave("Export the point list, as .xlsx or .csv", "points.xlsx", []string{".xlsx", ".csv"}, func(path string) {
		w.fail(pointlist.Save(path, w.project.Points(), w.project.List().Format()))
	})
}

// definition is the row's point as the list has it, or as it was seen.
func definition(r project.Row) point.Point {
	if r.Listed {
		r.Point.Type = r.ListedType
	}
	return r.Point
}

// editCell edits a cell in place. As slave, that includes the value.
func (s *pointsScreen) editCell(i, column int) {
	w, r := s.w, s.w.session.Row(i)
	p, format := definition(r), w.project.List().Format()
	field, editable := map[int]pointlist.Column{columnCA: pointlist.CA, columnAddress: pointlist.IOA, columnName: pointlist.Name, columnType: pointlist.Type}[column]
	simulated := w.onScreen() != nil && w.live.Simulates(p)
	switch {
	case editable:
		s.inPlace(column, pointlist.Get(p, field, format), func(text string) error {
			if err := pointlist.Set(&p, field, text, format); err != nil {
				return err
			}
			err := w.project.Edit([]point.Key{r.Point.Key()}, p)
			if err == nil {
				w.listChanged(nil)
			}
			return err
		})
	case simulated && (column == columnValue || column < 0):
		s.inPlace(columnValue, r.Text(), func(text string) error { return w.setValue(r, text) })
	case !simulated:
		w.editPoint(&r)
	}
}

func (s *pointsScreen) inPlace(column int, text string, take func(string) error) {
	e, c := newClosingEntry(nil), s.w.win.Canvas()
	popup := widget.NewPopUp(e, c)
	e.close = func() { popup.Hide(); c.Focus(s.grid) }
	e.OnSubmitted = func(text string) {
		if !s.w.fail(take(text)) {
			e.close()
		}
	}
	e.SetText(text)
	at, size := s.grid.CellBox(column)
	popup.Resize(fyne.NewSize(max(size.Width, 10*theme.TextSize()), 0))
	popup.ShowAtPosition(at.SubtractXY(3, 6))
	c.Focus(e)
	e.TypedShortcut(&fyne.ShortcutSelectAll{})
}

var pointLabels = map[pointlist.Column][2]string{
	pointlist.CA: {"Common address", "empty: the station's"}, pointlist.IOA: {"Object address"}, pointlist.Type: {"Type"}, pointlist.Name: {"Name"},
	pointlist.Value: {"Start value", "as slave"}, pointlist.Unit: {"Unit"}, pointlist.Scale: {"Scale", "1"}, pointlist.Offset: {"Offset", "0"},
	pointlist.States: {"State texts", "OPEN/CLOSED"}, pointlist.Group: {"Group", "1 to 16"}, pointlist.Feedback: {"Feedback address", "of a command"},
	pointlist.Select: {"Select first", "yes or no"}, pointlist.Bay: {"Bay"}, pointlist.Simulate: {"Simulate", "toggle 5s, sine 19 21 30s"},
	pointlist.Transmit: {"Transmit", "cyclic, background, double"},
}

func typeNames(wanted func(asdu.Type) bool) (all []string) {
	for _, t := range asdu.Types() {
		if wanted(t) {
			all = append(all, fmt.Sprintf("%d %s", t, t))
		}
	}
	return all
}

// editPoint edits a row's point, or with nil adds one or a range.
func (w *Window) editPoint(r *project.Row) {
	f, format := w.newForm("Add points"), w.project.List().Format()
	p, old := point.Point{Type: asdu.SinglePoint.WithFullTime(), IOA: 1}, []point.Key(nil)
	if r != nil {
		f.title, p, old = "Edit "+r.Point.Title(), definition(*r), []point.Key{r.Point.Key()}
	}
	left, right := f.rows, container.New(layout.NewFormLayout())
	texts := map[pointlist.Column]*string{}
	for i, column := range pointlist.Own {
		if i == len(pointlist.Own)/2+1 {
			f.rows = right
		}
		if label := pointLabels[column]; column == pointlist.Type {
			texts[column] = &f.choice(label[0], typeNames(func(t asdu.Type) bool { return t < asdu.EndOfInit || t.IsParameter() }), fmt.Sprintf("%d %s", p.Type, p.Type), "").Selected
		} else {
			e := f.text(label[0], pointlist.Get(p, column, format), "")
			e.PlaceHolder, texts[column] = label[1], &e.Text
		}
	}
	count := new("1")
	if r == nil {
		count = &f.text("How many", "1", "").Text
	}
	read := func() ([]point.Point, error) {
		for _, column := range pointlist.Own {
			if err := pointlist.Set(&p, column, *texts[column], format); err != nil {
				return nil, fmt.Errorf("%s: %w", pointLabels[column][0], err)
			}
		}
		n, ok := point.ParseWhole(*count)
		if !ok || n < 1 || n > pointlist.MaxPoints {
			return nil, errors.New("how many: write a number from 1 to 200000; the addresses count up")
		}
		points := make([]point.Point, n)
		for i := range points {
			if points[i] = p; n > 1 {
				points[i].IOA, points[i].Name = p.IOA+asdu.IOA(i), fmt.Sprint(cmp.Or(p.Name, "Point"), " ", i+1)
			}
		}
		_, err := pointlist.Verify(p)
		return points, err
	}
	f.check = func() (string, error) { _, err := read(); return "", err }
	f.open(container.NewGridWithColumns(2, left, right), fyne.NewSize(60, 0), "Save", func() error {
		points, _ := read()
		err := w.project.Edit(old, points...)
		if err == nil {
			w.listChanged(nil)
		}
		return err
	})
}
