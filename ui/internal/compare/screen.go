// Package compare is the screen that shows what has changed between two sessions.
package compare

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/project"
	"probe101/project/export"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// Screen is the Before and after screen. It is offered once there is a comparison.
type Screen struct {
	*host.Screen
	env host.Env

	in            *project.Project
	comparison    *project.Comparison
	grid          *grid.Grid
	sides, detail *widget.Label
	keep          *widget.Button
}

// New returns the screen.
func New(e host.Env) *Screen {
	s := &Screen{env: e, sides: kit.OneLine(), detail: kit.Paragraph("")}
	columns := []grid.Column{
		{Title: say.Text("Change"), Width: 6},
		{Title: say.Text("Address"), Width: 8},
		{Title: say.Text("Name"), Width: 20},
		{Title: say.Text("Before"), Width: 20},
		{Title: say.Text("After"), Width: 20},
	}
	s.grid = e.NewGrid("comparison", columns, s.length, s.row)
	s.grid.Empty = s.summary
	s.grid.OnSelect = s.showDetail

	s.keep = widget.NewButton(say.Text("Put in the report"), s.putInReport)
	again := kit.Primary(say.Text("Compare…"), func() { s.Ask(nil) })
	buttons := container.NewCenter(container.NewHBox(again, widget.NewButton(say.Text("Export…"), s.export), s.keep))
	s.Screen = &host.Screen{
		ID:      host.Compare,
		Title:   say.Text("Comparison"),
		Icon:    theme.ContentCopyIcon(),
		Content: kit.Framed(kit.Toolbar(s.sides, buttons), s.grid, s.detail),
		Tall:    true,
		Attach:  s.attach,
		Refresh: s.grid.Update,
		Offered: func() bool { return s.comparison != nil },
		Main:    s.grid,
		Help:    "twin.md#comparison",
	}
	return s
}

func (s *Screen) summary() string {
	if s.comparison == nil {
		return ""
	}
	return say.Text(s.comparison.SummaryMessage())
}

func (s *Screen) length() int {
	if s.comparison == nil {
		return 0
	}
	return len(s.comparison.Differences)
}

func (s *Screen) row(i int) grid.Row {
	d := s.comparison.Differences[i]
	return grid.Row{Cells: []string{say.Text(d.Change.Message()), say.Text(d.PlaceMessage()), say.Or(d.NameMessage, d.Name), cmp.Or(say.Or(d.BeforeMessage, d.Before), "—"), cmp.Or(say.Or(d.AfterMessage, d.After), "—")}}
}

// attach shows the report's comparison when another project is opened.
func (s *Screen) attach() {
	if s.in != s.env.Project() {
		s.in = s.env.Project()
		kept, _ := s.in.KeptComparison() // an unreadable project shows in the banner
		s.show(kept, true)
	}
}

func (s *Screen) show(c *project.Comparison, inReport bool) {
	s.comparison = c
	s.grid.Reset()
	if c == nil {
		return
	}
	s.sides.SetText(say.Text("Before: %s\nAfter: %s", message.Or(c.BeforeMessage, c.Before), message.Or(c.AfterMessage, c.After)))
	s.showDetail()
	s.showKept(inReport)
}

func (s *Screen) showKept(inReport bool) {
	text := say.Text("Put in the report")
	if inReport {
		text = say.Text("It is in the report")
	}
	s.keep.SetText(text)
	kit.SetEnabled(!inReport, s.keep)
}

// showDetail gives the selected row whole, since its cells may be cut.
func (s *Screen) showDetail() {
	c := s.comparison
	if c == nil {
		return
	}
	text := say.Text(c.SummaryMessage()) + " " + say.Or(c.ScopeMessage, c.Scope) + " " + strings.Join(say.Each(c.NoteMessages), " ")
	if i, chosen := s.grid.Current(); chosen {
		d := c.Differences[i]
		text = say.Text("Before: %s\nAfter: %s\n%s", cmp.Or(say.Or(d.BeforeMessage, d.Before), say.Text("none")), cmp.Or(say.Or(d.AfterMessage, d.After), say.Text("none")), text)
	}
	s.detail.SetText(text)
	s.Content.Refresh()
}

func (s *Screen) putInReport() {
	failed := s.env.Fail(s.in.KeepComparison(*s.comparison))
	s.showKept(!failed)
}

func (s *Screen) export() {
	c := *s.comparison
	s.env.PickSave(say.Text("Export the comparison, as .xlsx or .csv"), "comparison.xlsx", []string{".xlsx", ".csv"}, func(path string) {
		s.env.Fail(export.Comparison(path, c))
	})
}
