package ui

import (
	"context"
	"fmt"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/check"
	"probe101/project"
	"probe101/ui/grid"
)

type checkScreen struct {
	w       *Window
	grid    *grid.Grid
	results []check.Result
	summary *widget.Label
}

func (w *Window) newCheck() *screen {
	s, detail := &checkScreen{w: w, summary: oneLine()}, paragraph("")
	s.grid = w.newGrid("check", []grid.Column{{Title: "Case", Width: 4}, {Title: "Result", Width: 4.7}, {Title: "What is checked", Width: 31}, {Title: "Clause", Width: 5}, {Title: "Evidence", Width: 34}},
		func() int { return len(s.results) }, func(i int) grid.Row {
			r := s.results[i]
			return grid.Row{Cells: []string{r.ID, string(r.Verdict), r.Title, r.Clause, r.Evidence}, Tone: map[check.Verdict]grid.Tone{check.Fail: grid.Bad, check.Skip: grid.Faint}[r.Verdict]}
		}, says("The check runs some fifty cases against the outstation, in under two minutes at 9600 bit/s. It operates nothing, but is not for a station in service."))
	s.grid.OnSelect = func() {
		if i, ok := s.grid.Current(); ok {
			detail.SetText(strings.Join(append([]string{s.results[i].Title + ". " + s.results[i].Evidence}, s.results[i].Frames...), "\n"))
		} else {
			detail.SetText("Select a case to see its frames.")
		}
	}
	top := container.NewBorder(nil, nil, container.NewHBox(primary("Run the check…", s.ask), widget.NewButton("With unlocked cases…", s.unlock)), widget.NewButton("Report…", w.report), s.summary)
	return &screen{id: checkID, name: "Station check", tall: true, content: under(top, w.newSplit("check", false, 0.72, s.grid, container.NewVScroll(detail))), attach: s.load, refresh: s.grid.Update,
		help: "Tests how the outstation keeps to IEC 60870-5-101, with Probe101's own cases; this is no conformance test. An optional function that is properly refused is a skip. " +
			"Commands, the clock, counter freeze and downloads are tried only if you unlock them. The check is a session of its own, and events that it collects are recorded there."}
}

func (s *checkScreen) load() {
	results, info, _ := s.w.project.LastCheck()
	verdicts, text := map[check.Verdict]int{}, ""
	for _, r := range results {
		verdicts[r.Verdict]++
		text = fmt.Sprintf("%s: %d pass, %d fail, %d skip", info.Started.Format("2006-01-02 15:04"), verdicts[check.Pass], verdicts[check.Fail], verdicts[check.Skip])
	}
	s.results = results
	s.summary.SetText(text)
	s.grid.Reset()
}

const checkWarning = "The check resets the link, sends damaged frames and takes the station's waiting events. " +
	"Those are recorded here, but the control centre will never get them. Do not run it on a station in service."

func (s *checkScreen) ask() {
	s.w.confirm("Run the station check?", checkWarning, "Run", func() { s.run(check.Unlocked{}) })
}

func (s *checkScreen) unlock() {
	w, f := s.w, s.w.newForm("Unlock cases that change the station")
	command, file := f.text("Operate", "", "a listed command, once: 6001=on"), f.text("Download", "", "a file's address; a relay may delete it")
	clock, freeze := f.box("Clock", false, "set it"), f.box("Counters", false, "freeze them")
	resolve := func() (check.Unlocked, []string, error) {
		return project.Unlock{Command: command.Text, File: file.Text, Clock: clock.Checked, Freeze: freeze.Checked}.Resolve(w.project.Settings(), w.project.List())
	}
	f.check = func() (string, error) { _, _, err := resolve(); return "", err }
	f.show("Run…", func() error {
		unlocked, actions, _ := resolve()
		if f.close(); actions == nil {
			s.ask()
		} else if !w.fail(w.notMaster()) {
			w.approve(w.chosenCA(0), "The check will "+strings.Join(actions, ", ")+".\n\n"+checkWarning, func(*project.Live) { s.run(unlocked) })
		}
		return nil
	})
}

func (s *checkScreen) run(unlocked check.Unlocked) {
	w, p := s.w, s.w.project
	if settings := w.bar.settings(); settings.Role != project.Master {
		w.inform("The check acts as master", "Choose the role Master first. It transmits, so no other master may be on the line.")
		return
	}
	w.unlessBusy("Disconnect", func() {
		connected := w.live != nil
		if w.disconnect(); w.fail(p.SetSettings(w.bar.settings())) {
			return
		}
		s.results = nil
		s.grid.Reset()
		w.work("Checking the station", func(ctx context.Context, report reporter) error {
			defer w.post(s.load)
			return p.Check(ctx, unlocked, func(r check.Result, done, total int) {
				report(r.ID+" "+r.Title, done, total)
				w.post(func() { s.results = append(s.results, r) })
			})
		}, func() {
			if connected {
				w.connect()
			}
		})
	})
}
