// Package findings is the Findings screen, with the line's statistics and the observed profile.
package findings

import (
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/diagnose"
	"probe101/engine/message"
	"probe101/project"
	"probe101/project/export"
	"probe101/ui/grid"
	"probe101/ui/internal/exporting"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/manual"
	"probe101/ui/internal/say"
)

type screen struct {
	host.Env
	findings []diagnose.Finding
	stations []diagnose.Statistics
	profile  [][]string
	updated  time.Time
	seen     int
	visits   int // each double-click goes on to a finding's next frame

	list, statistics, observed *grid.Grid
	remedy                     *widget.Label
	explain                    *widget.Button
}

// New returns the Findings screen.
func New(e host.Env) *host.Screen {
	s := &screen{Env: e, remedy: kit.Paragraph("")}
	s.makeList()
	s.makeTables()
	exportAll := container.NewCenter(widget.NewButton(say.Text("Export…"), func() { exporting.Export(e, export.Findings, "") }))
	s.explain = widget.NewButton(say.Text("Explain"), func() { e.ShowManual(s.subject()) })
	tabs := container.NewAppTabs(
		container.NewTabItem(say.Text("Findings"), kit.Framed(nil, s.list, kit.Toolbar(s.remedy, container.NewCenter(s.explain), exportAll))),
		container.NewTabItem(say.Text("Statistics"), s.statistics),
		container.NewTabItem(say.Text("Observed profile"), s.observed))
	return &host.Screen{
		ID:      host.Findings,
		Title:   say.Text("Findings"),
		Icon:    theme.WarningIcon(),
		Content: tabs,
		Attach:  s.attach,
		Refresh: s.refresh,
		News:    func() int { return max(0, len(e.Session().Findings())-s.seen) },
		Subject: s.subject,
		Main:    s.list,
		Help:    "window.md#findings",
	}
}

// subject is the manual's section on the selected finding, or empty.
func (s *screen) subject() manual.Topic {
	i, chosen := s.list.Current()
	if !chosen {
		return ""
	}
	return manual.FindingTopic(s.findings[i].Code)
}

func (s *screen) makeList() {
	columns := []grid.Column{
		{Title: say.Text("Severity"), Width: 6.5, Marked: true},
		{Title: say.Text("Count"), Width: 4.5, Right: true},
		{Title: say.Text("Finding"), Width: 40},
		{Title: say.Text("Clause"), Width: 5},
		{Title: say.Text("Code"), Width: 12, Minor: true},
	}
	s.list = s.NewGrid("findings", columns, func() int { return len(s.findings) }, s.findingRow)
	s.list.Empty = kit.Says(say.Text("No findings: nothing in this session's traffic departs from the standard."))
	s.list.Next = s.ConnectOr("", nil)
	s.list.OnActivate = func(i, _ int) {
		frames := s.findings[i].Frames
		if len(frames) > 0 {
			s.ShowFrame(frames[s.visits%len(frames)])
			s.visits++
		}
	}
}

func (s *screen) makeTables() {
	var columns []grid.Column
	for _, title := range []string{say.Text("Link"), say.Text("Requests"), say.Text("Repeats"), say.Text("No answer"), say.Text("Damaged"), say.Text("Fastest"), say.Text("Mean"), say.Text("Slowest"), say.Text("Line load")} {
		columns = append(columns, grid.Column{Title: title, Width: 7, Right: true})
	}
	s.statistics = s.NewGrid("statistics", append(columns, grid.Column{Width: 2}), func() int { return len(s.stations) }, s.statisticsRow)
	s.statistics.Empty = kit.Says(say.Text("No traffic yet."))

	columns = []grid.Column{{Title: say.Text("Item"), Width: 24}, {Title: say.Text("Observed"), Width: 40}}
	s.observed = s.NewGrid("profile", columns, func() int { return len(s.profile) }, func(i int) grid.Row { return grid.Row{Cells: s.profile[i]} })
	s.observed.Empty = kit.Says(say.Text("No traffic yet."))
}

func (s *screen) findingRow(i int) grid.Row {
	f := s.findings[i]
	row := grid.Row{Cells: []string{say.Text(f.Severity.Message()), fmt.Sprint(f.Count), say.Text(f.Message), say.Text(project.ClauseMessage(f.Clause)), f.Code}, Mark: grid.Invalid}
	switch f.Severity {
	case diagnose.Error:
		row.Mark = grid.Fail
		row.Tone = grid.Bad
	case diagnose.Note:
		row.Mark = grid.Skip
		row.Tone = grid.Faint
	}
	return row
}

func (s *screen) statisticsRow(i int) grid.Row {
	st := s.stations[i]
	ms := func(d time.Duration) string { return say.Text("%.1f ms", d.Seconds()*1000) }
	counts := strings.Fields(fmt.Sprint(st.Address, st.Requests, st.Repeats, st.NoAnswer, st.Errors))
	load := fmt.Sprintf("%.0f %%", 100*st.Load)
	if s.Session().Info.Settings.Descriptor().Network {
		counts[0] = say.Text("all")
		load = ""
	}
	return grid.Row{Cells: append(counts, ms(st.Fastest), ms(st.Mean()), ms(st.Slowest), load, "")}
}

func (s *screen) attach() {
	s.findings = nil
	s.seen = 0
	s.updated = time.Time{}
	s.list.Reset()
}

func (s *screen) refresh() {
	if time.Since(s.updated) > time.Second {
		s.updated = time.Now()
		s.findings = s.Session().Findings()
		s.stations = s.Session().Statistics()
		s.profile = profileRows(s.Session())
		s.seen = len(s.findings)
		s.list.Update()
		s.statistics.Update()
		s.observed.Update()
	}

	i, chosen := s.list.Current()
	kit.SetVisible(s.explain, chosen)
	if !chosen {
		kit.SetText(s.remedy, say.Text("Select a finding for its remedy; double-click it for its frames."), widget.LowImportance)
		return
	}
	kit.SetText(s.remedy, say.Text("%s %s", s.findings[i].Message, message.Known(s.findings[i].Remedy)), kit.Plain)
}

func profileRows(session *project.Session) [][]string {
	p := session.Profile()
	if p.LongestFrame == 0 {
		return nil
	}
	procedure := say.Text("unbalanced")
	if p.Balanced {
		procedure = say.Text("balanced")
	}
	single := say.Text("not seen")
	if p.SingleACK {
		single = say.Text("used")
	}

	rows := [][]string{
		{say.Text("Link procedure"), procedure},
		{say.Text("Field sizes"), say.Text(session.Info.Settings.SizesMessage())},
		{say.Text("Longest frame"), say.Text("%d octets", p.LongestFrame)},
		{say.Text("Single character"), single},
	}
	if protocol := session.Info.Settings.Descriptor(); protocol.Network {
		rows = [][]string{{say.Text("Protocol"), protocol.Name()}, rows[2]}
	}
	for _, function := range say.Each(p.FunctionMessages) {
		rows = append(rows, []string{say.Text("Function"), function})
	}
	for _, use := range p.Types() {
		var causes []string
		for _, c := range use.Causes {
			causes = append(causes, say.Text("%s (%d)", c, c))
		}
		rows = append(rows, []string{say.Text("Type %d, %s", use.Type, use.Type), strings.Join(causes, ", ")})
	}
	return rows
}
