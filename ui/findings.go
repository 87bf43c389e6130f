package ui

import (
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/diagnose"
	"probe101/project/export"
	"probe101/ui/grid"
)

func (w *Window) newFindings() *screen {
	var findings []diagnose.Finding
	var stations []diagnose.Statistics
	var profile [][]string
	var updated time.Time
	g := w.newGrid("findings", []grid.Column{{Title: "Severity", Width: 5.5}, {Title: "Count", Width: 4.5, Right: true}, {Title: "Finding", Width: 44}, {Title: "Clause", Width: 5}, {Title: "Code", Width: 14}},
		func() int { return len(findings) }, func(i int) grid.Row {
			f := findings[i]
			return grid.Row{Cells: []string{string(f.Severity), fmt.Sprint(f.Count), f.Text, f.Clause, f.Code}, Tone: map[diagnose.Severity]grid.Tone{diagnose.Error: grid.Bad, diagnose.Note: grid.Faint}[f.Severity]}
		}, says("No findings: nothing in this session's traffic departs from the standard."))
	next := 0
	g.OnActivate = func(i, _ int) { // each time, its next frame
		w.traffic.showFrame(findings[i].Frames[next%len(findings[i].Frames)])
		next++
	}
	var columns []grid.Column
	for _, title := range []string{"Link", "Requests", "Repeats", "No answer", "Damaged", "Fastest", "Mean", "Slowest", "Line load"} {
		columns = append(columns, grid.Column{Title: title, Width: 7, Right: true})
	}
	ms := func(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }
	statistics := w.newGrid("statistics", append(columns, grid.Column{Width: 2}), func() int { return len(stations) }, func(i int) grid.Row {
		s := stations[i]
		return grid.Row{Cells: append(strings.Fields(fmt.Sprint(s.Address, s.Requests, s.Repeats, s.NoAnswer, s.Errors)), ms(s.Fastest), ms(s.Mean()), ms(s.Slowest), fmt.Sprintf("%.0f %%", 100*s.Load), "")}
	}, says("No traffic yet."))
	observed := w.newGrid("profile", []grid.Column{{Title: "Item", Width: 24}, {Title: "Observed", Width: 50}}, func() int { return len(profile) }, func(i int) grid.Row { return grid.Row{Cells: profile[i]} }, says("No traffic yet."))
	remedy := paragraph("")
	tabs := container.NewAppTabs(
		container.NewTabItem("Findings", container.NewBorder(nil, toolbar(remedy, container.NewCenter(widget.NewButton("Export…", func() { w.export(export.Findings, "") }))), nil, nil, g)),
		container.NewTabItem("Statistics", statistics), container.NewTabItem("Observed profile", observed))
	return &screen{id: findingsID, name: "Findings", content: tabs, attach: func() { findings, updated = nil, time.Time{}; g.Reset() },
		refresh: func() {
			if time.Since(updated) > time.Second {
				findings, stations, profile, updated = w.session.Findings(), w.session.Statistics(), w.profileRows(), time.Now()
				g.Update()
				statistics.Update()
				observed.Update()
			}
			if i, ok := g.Current(); ok {
				setText(remedy, findings[i].Text+" "+findings[i].Remedy, plain)
			} else {
				setText(remedy, "Select a finding for its remedy; double-click it for its frames.", widget.LowImportance)
			}
		},
		help: "What the devices on the line did wrong, each with its clause of IEC 60870-5-101 and a likely remedy. Repeats are counted. Response times run from a request's last bit to the reply's first. " +
			"The observed profile is the interoperability list as far as this session shows it."}
}

func (w *Window) profileRows() (rows [][]string) {
	p := w.session.Profile()
	if p.LongestFrame == 0 {
		return nil
	}
	rows = [][]string{{"Link procedure", map[bool]string{true: "balanced", false: "unbalanced"}[p.Balanced]}, {"Field sizes", w.session.Info.Settings.SizesText()},
		{"Longest frame", fmt.Sprint(p.LongestFrame, " octets")}, {"Single character", map[bool]string{true: "used", false: "not seen"}[p.SingleACK]}}
	for _, function := range p.Functions {
		rows = append(rows, []string{"Function", function})
	}
	for _, use := range p.Types() {
		var causes []string
		for _, c := range use.Causes {
			causes = append(causes, fmt.Sprintf("%s (%d)", c, c))
		}
		rows = append(rows, []string{fmt.Sprintf("Type %d, %s", use.Type, use.Type), strings.Join(causes, ", ")})
	}
	return rows
}
