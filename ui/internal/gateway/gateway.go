// Package gateway is the screen that tests a gateway from both sides.
package gateway

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/exporting"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

type screen struct {
	host.Env
	setup   *setupPanel
	results *resultsPanel

	connect, run, again, save *widget.Button
	progress                  *kit.Meter
	warning                   *widget.Label
	top                       *fyne.Container

	// shown is the project whose setup and results are on screen.
	shown   *project.Project
	running *running
}

// running is a test or a learning that is under way.
type running struct {
	job    project.GatewayJob
	stop   context.CancelFunc
	isTest bool
}

// New returns the screen.
func New(e host.Env) *host.Screen {
	s := &screen{Env: e, progress: kit.NewMeter(), warning: kit.Paragraph("")}
	s.setup = newSetupPanel(e, s.setupChanged, s.learn)
	s.results = newResultsPanel(e, s.setup.askMap)

	s.connect = widget.NewButton(say.Text("Connect both lines"), func() { s.connected(s.setup.value, func() {}) })
	s.run = kit.Primary(say.Text("Run the test…"), s.runOrStop)
	s.again = widget.NewButton(say.Text("Test again…"), func() { s.ask(s.results.chosenRows()) })
	s.save = widget.NewButton(say.Text("Save…"), s.saveResults)
	report := widget.NewButton(say.Text("Report…"), func() { exporting.Report(e) })
	actions := container.NewBorder(nil, nil, container.NewHBox(s.connect, kit.Wide(9, s.run), s.again), container.NewHBox(s.save, report), s.progress)

	s.top = container.NewVBox(s.setup.content, actions, s.warning)
	return &host.Screen{
		ID:      host.Gateway,
		Title:   say.Text("Gateway"),
		Icon:    theme.ViewRefreshIcon(),
		Key:     fyne.KeyG,
		Content: kit.Framed(s.top, s.results.content, nil),
		Tall:    true,
		Attach:  s.attach,
		Refresh: s.refresh,
		Offered: func() bool { return e.Settings().Role == project.Master && !e.OfRelays() },
		Main:    s.results.grid,
		Help:    "gateway.md",
	}
}

// attach keeps what is on screen while only the session changes, as it does on the way to a row's frames.
func (s *screen) attach() {
	if s.shown == s.Project() {
		return
	}
	s.shown = s.Project()
	s.running = nil
	s.setup.load()
	last, _ := s.Project().LastGatewayTest() // an unreadable project shows in the banner
	s.results.show(s.setup.value, last)
}

// setupChanged closes the lines, whose station has the points of the old map.
func (s *screen) setupChanged(hasNewMap bool) {
	if s.Gateway() != nil {
		s.Disconnect()
	}
	if hasNewMap {
		s.results.show(s.setup.value, nil)
	}
}

func (s *screen) refresh() {
	isRunning := s.running != nil
	s.setup.refresh(isRunning)
	if isRunning && s.running.isTest {
		s.results.update(s.running.job.Result())
	}
	s.results.refresh()

	hasMap := len(s.setup.value.Map) > 0
	kit.SetEnabled(hasMap && s.Gateway() == nil, s.connect)
	kit.SetEnabled(hasMap || isRunning, s.run)
	kit.SetEnabled(!isRunning && len(s.results.chosenRows()) > 0, s.again)
	kit.SetEnabled(!isRunning && s.results.result != nil, s.save)
	if isRunning {
		kit.SetButton(s.run, say.Text("Stop"), widget.DangerImportance)
	} else {
		kit.SetButton(s.run, say.Text("Run the test…"), widget.HighImportance)
	}

	s.showProgress()
	s.showWarning()
}

func (s *screen) showProgress() {
	const steps = 1000
	switch r := s.results.result; {
	case s.running != nil:
		p := s.running.job.Progress()
		s.progress.Set(say.Text(p.Message()), int(steps*p.Share), steps)
	case r == nil:
		s.progress.Set(say.Text("Not run yet"), 0, 0)
	default:
		passed := s.results.count(check.Pass)
		failed := s.results.count(check.Fail)
		text := say.Text("%s: %d pass, %d fail, %d not tested", message.Capital(r.Ending.Message()), passed, failed, s.results.count(check.Skip))
		s.progress.Set(text, passed, passed+failed)
	}
}

func (s *screen) showWarning() {
	const mostUnlisted = 6
	var text message.Text
	importance := kit.Plain
	if r := s.results.result; r != nil {
		text = message.JoinFilled(" ", r.Warning, r.UnlistedMessage(mostUnlisted))
		if r.Warning != "" {
			importance = widget.DangerImportance
		}
	}

	hasChanged := s.warning.Text != say.Text(text)
	kit.SetText(s.warning, say.Text(text), importance)
	if kit.SetVisible(s.warning, text != "") || hasChanged {
		s.top.Refresh()
	}
}

func (s *screen) saveResults() {
	result := s.results.result
	s.PickSave(say.Text("Save the results as a table, or as JUnit XML"), "gateway.xlsx", []string{".xlsx", ".csv", ".xml"}, func(path string) {
		s.Work(say.Text("Saving"), func(context.Context, kit.Reporter) error { return result.Save(path) }, nil)
	})
}
