package points

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/project/pointlist"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// Learn shows the point list that some sessions' traffic shows, and offers to merge it or to save it.
func Learn(e host.Env, sessions []project.SessionInfo) {
	p := e.Project()
	var lesson project.Lesson
	job := func(ctx context.Context, progress kit.Reporter) (err error) {
		lesson, err = p.Learn(ctx, sessions, progress.Counts)
		return err
	}
	e.Work(say.Text("Reading the traffic"), job, func() { showLesson(e, lesson) })
}

func learnFromAll(e host.Env) {
	sessions, err := e.Project().Sessions()
	if !e.Fail(err) {
		Learn(e, sessions)
	}
}

func showLesson(e host.Env, lesson project.Lesson) {
	list := e.Project().List()
	columns := []grid.Column{
		{Title: "CA", Width: 3, Right: true},
		{Title: say.Text("Address"), Width: 5.5, Right: true},
		{Title: say.Text("Name"), Width: 17},
		{Title: say.Text("Type"), Width: 7},
		{Title: say.Text("Last value"), Width: 10},
		{Title: say.Text("Also seen"), Width: 17},
		{Title: say.Text("Inferred, not sure"), Width: 12},
	}
	g := e.NewGrid("lesson", columns, func() int { return len(lesson.Points) }, func(i int) grid.Row { return lessonRow(list, lesson.Points[i]) })
	g.Update()

	save := widget.NewButton(say.Text("Save as a list…"), func() {
		e.PickSave(say.Text("Save the learnt list, as .xlsx or .csv"), "learnt.xlsx", []string{".xlsx", ".csv"}, func(path string) {
			e.Fail(pointlist.Save(path, lesson.Points, list.Format()))
		})
	})
	f := e.NewForm(say.Text("What the traffic shows"))
	f.Open(kit.Framed(nil, g, kit.Paragraph(lessonText(lesson, e.Project().PreviewLesson(lesson)))), fyne.NewSize(80, 44), say.Text("Merge into the list"), func() error {
		_, err := e.Project().TakeLesson(lesson)
		if err == nil {
			listChanged(e, nil)
			e.GoTo(host.Points)
		}
		return err
	}, save)
}

func lessonText(lesson project.Lesson, merged project.Merged) string {
	const mostShown = 3
	lines := []string{say.Text("A merge adds %d points and fills in %d. It overwrites nothing that a person typed.", merged.Added, merged.Changed)}
	notes := slices.Concat(say.Each(lesson.NoteMessages), say.Each(merged.KeptMessages))
	lines = append(lines, notes[:min(len(notes), mostShown)]...)
	if len(notes) > mostShown {
		lines = append(lines, say.Text("There are %d more such notes.", len(notes)-mostShown))
	}
	return strings.Join(lines, "\n")
}

func lessonRow(list *point.List, p point.Point) grid.Row {
	var value string
	if p.Value != nil {
		value = say.Text(p.ValueMessage(p.Unscale(*p.Value)))
	}
	if p.StartQuality != 0 {
		value = strings.TrimSpace(value + " " + p.StartQuality.String())
	}

	var seen []string
	if p.Group != 0 {
		seen = append(seen, say.Text("group %d", p.Group))
	}
	if p.Transmit != "" {
		seen = append(seen, say.Text(message.Known(string(p.Transmit))))
	}
	if p.Select {
		seen = append(seen, say.Text("select"))
	}
	if p.Feedback != 0 {
		seen = append(seen, say.Text("fed back by %s", list.Address(p.Feedback)))
	}
	inferred := say.Text(traitsText(p.Inferred, ", "))
	return grid.Row{Cells: []string{fmt.Sprint(p.CA), list.Address(p.IOA), p.Name, p.Type.Mnemonic(), value, strings.Join(seen, ", "), inferred}}
}
