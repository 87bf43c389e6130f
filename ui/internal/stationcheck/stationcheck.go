// Package stationcheck is the screen that runs the station check.
package stationcheck

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/connection"
	"probe101/ui/internal/exporting"
	"probe101/ui/internal/files"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

const checkWarning message.Text = "The check resets the link, sends damaged frames and takes the station's waiting events. " +
	"Those are recorded here, but the control centre will never get them. Do not run it on a station in service."

const networkWarning message.Text = "The check starts data transfer, which can disconnect the control centre, and takes the station's waiting events. " +
	"It sends wrong numbers and lets timers run out, for about a minute. Do not run it on a station in service."

func (s *screen) warning() string {
	settings := s.Settings()
	switch {
	case !settings.Descriptor().Network:
		return say.Text(checkWarning)
	case s.Project().Settings().NoStart:
		return say.Text("The settings say not to start data transfer, so only the cases of a stopped connection will run. " +
			"For all of them, untick that under Settings > Master.")
	}
	return say.Text(networkWarning)
}

type screen struct {
	host.Env
	grid     *grid.Grid
	detail   *widget.Label
	progress *kit.Meter
	results  []check.Result
}

// New returns the screen of the station check.
func New(e host.Env) *host.Screen {
	s := &screen{Env: e, detail: kit.Paragraph("")}
	columns := []grid.Column{
		{Title: say.Text("Case"), Width: 3.6},
		{Title: say.Text("Result"), Width: 5.5, Marked: true},
		{Title: say.Text("What is checked"), Width: 30},
		{Title: say.Text("Clause"), Width: 5},
		{Title: say.Text("Evidence"), Width: 30},
	}
	s.grid = e.NewGrid("check", columns, func() int { return len(s.results) }, s.row)
	s.grid.Empty = kit.Says(say.Text("The check runs fifty to sixty cases against the outstation, in under two minutes on a network or at 9600 bit/s. " +
		"It operates nothing, but is not for a station in service."))
	s.grid.Next = host.Step(say.Text("Run the check…"), s.ask)
	s.grid.OnSelect = s.selected
	s.progress = kit.NewMeter()

	buttons := container.NewHBox(kit.Primary(say.Text("Run the check…"), s.ask), widget.NewButton(say.Text("With unlocked cases…"), s.unlock))
	top := container.NewBorder(nil, nil, buttons, widget.NewButton(say.Text("Report…"), func() { exporting.Report(e) }), s.progress)
	return &host.Screen{
		ID:      host.Check,
		Title:   say.Text("Station check"),
		Icon:    theme.SearchIcon(),
		Content: kit.Framed(top, e.Split("check", 0.78, container.NewVSplit(s.grid, container.NewVScroll(s.detail))), nil),
		Tall:    true,
		Attach:  s.load,
		Refresh: s.grid.Update,
		Offered: func() bool { return e.Settings().Role == project.Master },
		Main:    s.grid,
		Help:    "checkout.md#station-check",
	}
}

func titleOf(r check.Result) string { return say.Text(message.Known(r.Title)) }

func (s *screen) row(i int) grid.Row {
	r := s.results[i]
	row := grid.Row{Cells: []string{r.ID, say.Text(r.Verdict.Message()), titleOf(r), say.Text(project.ClauseMessage(r.Clause)), say.Or(r.EvidenceMessage, r.Evidence)}, Mark: grid.Pass}
	switch r.Verdict {
	case check.Fail:
		row.Mark = grid.Fail
		row.Tone = grid.Bad
	case check.Skip:
		row.Mark = grid.Skip
		row.Tone = grid.Faint
	}
	return row
}

func (s *screen) selected() {
	i, chosen := s.grid.Current()
	if !chosen {
		s.detail.SetText(say.Text("Select a case to see its frames."))
		return
	}
	r := s.results[i]
	s.detail.SetText(titleOf(r) + ". " + say.Or(r.EvidenceMessage, r.Evidence) + "\n" + strings.Join(r.Frames, "\n"))
}

// load shows the last check. Its bar is the share that passed, of the cases that ran.
func (s *screen) load() {
	results, info, _ := s.Project().LastCheck() // an unreadable project shows in the banner
	verdicts := map[check.Verdict]int{}
	for _, r := range results {
		verdicts[r.Verdict]++
	}
	s.results = results
	summary := say.Text("Not run yet")
	if len(results) > 0 {
		summary = say.Text("%s: %d pass, %d fail, %d skip",
			info.Started.Format("2006-01-02 15:04"), verdicts[check.Pass], verdicts[check.Fail], verdicts[check.Skip])
		if unrun := results[len(results)-1].Remaining; unrun > 0 {
			summary += ". " + say.Text("INCOMPLETE: %d not run", unrun)
		}
	}
	s.progress.Set(summary, verdicts[check.Pass], verdicts[check.Pass]+verdicts[check.Fail])
	s.grid.Reset()
}

func (s *screen) ask() {
	s.Confirm(say.Text("Run the station check?"), s.warning(), say.Text("Run"), func() { s.run(check.Unlocked{}) })
}

func (s *screen) unlock() {
	f := s.NewForm(say.Text("Unlock cases that change the station"))
	fields := stationFields
	if s.OfRelays() {
		fields = relayFields
	}
	read := fields(s.Env, f)

	var unlocked check.Unlocked
	var actions []message.Text
	f.Check = func() (string, error) {
		choices, err := read()
		if err != nil {
			return "", err
		}
		unlocked, actions, err = choices.ResolveMessages(s.Project().Settings(), s.Project().List())
		return "", err
	}
	f.Show(say.Text("Run…"), func() error {
		f.Close()
		if actions == nil {
			s.ask()
		} else if !s.Fail(s.NotMaster()) {
			what := say.Text("The check will do this: %s.\n%s", message.Join(", ", actions...), s.warning())
			operate.Approve(s.Env, asdu.CA(s.Settings().CA), what, func(*project.Live) { s.run(unlocked) })
		}
		return nil
	})
}

func stationFields(e host.Env, f *kit.Form) func() (project.Unlock, error) {
	readCommand := commandFields(f, e.Project())
	clock := f.Box("Clock", false, say.Text("set it"))
	freeze := f.Box("Counters", false, say.Text("freeze them"))
	readFile := files.NameFields(f, "Download", say.Text("a file's address; a relay may delete it"))
	return func() (project.Unlock, error) {
		command, err := readCommand()
		return project.Unlock{Command: command, File: readFile(), Clock: clock.Checked, Freeze: freeze.Checked}, err
	}
}

func relayFields(e host.Env, f *kit.Form) func() (project.Unlock, error) {
	readCommand := operate.GeneralCommandFields(e, f, func() asdu.CA { return asdu.CA(e.Settings().CA) })
	clock := f.Box("Clock", false, say.Text("set it"))
	fault := f.Text("Fault number", "", say.Text("of a record to upload; it stays in the relay"))
	return func() (project.Unlock, error) {
		u := project.Unlock{File: strings.TrimSpace(fault.Text), Clock: clock.Checked}
		c, isChosen, err := readCommand()
		if isChosen {
			u.Command = fmt.Sprint(c.Point.IOA, "=", c.Point.Word(c.Value))
		}
		return u, err
	}
}

// commandFields adds a listed command and its state or value, and returns them as Unlock takes them.
func commandFields(f *kit.Form, in *project.Project) func() (string, error) {
	const label message.Text = "Operate once"
	ca := asdu.CA(in.Settings().CA)
	field := f.Point(label, "", in.List(), func(p point.Point) bool { return p.Type.IsCommand() && p.CA == ca })
	state := kit.AddChoice[float64](f, "State", nil, 0, "")
	value := f.Text("Value", "", "")

	var shown point.Key
	return func() (string, error) {
		p, listed, err := field.Read()
		off, on, switching := p.OffOn()
		kit.SetEnabled(listed && switching, state)
		kit.SetEnabled(listed && !switching, value)
		if p.Key() != shown {
			shown = p.Key()
			state.Offer(kit.StateOptions(p, off, on))
			state.Refresh()
		}

		switch {
		case field.IsEmpty():
			return "", nil
		case !listed:
			return "", kit.At(label, cmp.Or(err, message.Errorf("it is no command in the point list")))
		case !switching:
			return fmt.Sprint(p.IOA, "=", value.Text), nil
		case !state.IsChosen():
			return "", kit.At("State", message.Errorf("choose one"))
		}
		return fmt.Sprint(p.IOA, "=", p.Word(state.Value())), nil
	}
}

func (s *screen) run(unlocked check.Unlocked) {
	connection.WithKey(s.Env, func() { s.runWithKey(unlocked) })
}

func (s *screen) runWithKey(unlocked check.Unlocked) {
	p := s.Project()
	job := func(ctx context.Context, progress kit.Reporter) error {
		defer s.Post(s.load)
		return p.Check(ctx, unlocked, func(r check.Result, done, total int) {
			progress(r.ID+" "+titleOf(r), done, total)
			s.Post(func() { s.results = append(s.results, r) })
		})
	}
	s.UnlessBusy(say.Text("Disconnect"), func() {
		var reconnect func()
		if s.Live() != nil {
			reconnect = s.Connect
		}
		s.Disconnect()
		s.results = nil
		s.progress.Set(say.Text("Running…"), 0, 0)
		s.grid.Reset()
		s.Work(say.Text("Checking the station"), job, reconnect)
	})
}
