// Package compare is the screen that shows what has changed between two sessions.
package compare

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/project"
	"probe101/project/export"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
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
		{Title: "Change", Width: 6},
		{Title: "Address", Width: 8},
		{Title: "Name", Width: 20},
		{Title: "Before", Width: 20},
		{Title: "After", Width: 20},
	}
	s.grid = e.NewGrid("comparison", columns, s.length, s.row)
	s.grid.Empty = s.summary
	s.grid.OnSelect = s.showDetail

	s.keep = widget.NewButton("Put in the report", s.putInReport)
	again := kit.Primary("Compare…", func() { s.Ask(nil) })
	buttons := container.NewCenter(container.NewHBox(again, widget.NewButton("Export…", s.export), s.keep))
	s.Screen = &host.Screen{
		ID:      host.Compare,
		Title:   "Comparison",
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
	return s.comparison.Summary()
}

func (s *Screen) length() int {
	if s.comparison == nil {
		return 0
	}
	return len(s.comparison.Differences)
}

func (s *Screen) row(i int) grid.Row {
	d := s.comparison.Differences[i]
	return grid.Row{Cells: []string{string(d.Change), d.Place(), d.Name, cmp.Or(d.Before, "—"), cmp.Or(d.After, "—")}}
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
	s.sides.SetText("Before: " + c.Before + "\nAfter: " + c.After)
	s.showDetail()
	s.showKept(inReport)
}

func (s *Screen) showKept(inReport bool) {
	text := "Put in the report"
	if inReport {
		text = "It is in the report"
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
	text := c.Summary() + " " + c.Scope + " " + strings.Join(c.Notes, " ")
	if i, chosen := s.grid.Current(); chosen {
		d := c.Differences[i]
		text = "Before: " + cmp.Or(d.Before, "none") + "\nAfter: " + cmp.Or(d.After, "none") + "\n" + text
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
	s.env.PickSave("Export the comparison, as .xlsx or .csv", "comparison.xlsx", []string{".xlsx", ".csv"}, func(path string) {
		s.env.Fail(export.Comparison(path, c))
	})
}
