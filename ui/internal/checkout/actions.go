package checkout

import (
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

func (s *screen) jump() {
	if i := slices.IndexFunc(s.list.All(), func(p point.Point) bool { return p.Key() == s.move.Key }); i >= 0 {
		s.grid.Select(i)
	}
}

func (s *screen) key(r rune) {
	switch latinKeys.Replace(strings.ToLower(string(r))) {
	case "p":
		s.decide(project.Passed)
	case "f":
		s.decide(project.Failed)
	case "s":
		s.decide(project.Skipped)
	case "u":
		s.decide(project.Untested)
	case "c":
		s.Focus(s.comment)
	case "v":
		s.Focus(s.injected)
	case "j":
		s.jump()
	case " ":
		s.exercise()
	}
}

// activated accepts the proposal on Enter, and shows the frames on a double click.
func (s *screen) activated(i, column int) {
	if column >= 0 {
		s.showFrames()
		return
	}
	if e := s.gather(s.list.All()[i], true); e.Proposal != project.Untested {
		s.decide(e.Proposal)
	}
}

func (s *screen) decide(v project.Verdict) {
	p, chosen := s.current()
	if !chosen || s.Fail(s.Project().Decide(p, v, s.comment.Text, s.gather(p, true))) {
		return
	}
	s.count()
	s.grid.Step(1)
	s.Focus(s.grid)
}

// exercise moves a simulated point, or offers a command's controls.
func (s *screen) exercise() {
	p, _ := s.current()
	command, operable := project.CommandFor(s.list, p)
	switch {
	case s.Live() != nil && s.Live().Simulates(p):
		s.Fail(s.Live().Step(p.Key()))
	case operable:
		s.openControls(command)
	default:
		s.Inform(say.Text("This point cannot be moved from here"),
			say.Text("Have it operated in the plant. A point can be stepped only as slave, and operated only if the list has a command for it."))
	}
}

func (s *screen) openControls(command point.Point) {
	if s.NotMaster() == nil && !s.Live().Status().Unlocked { // the dialog would bar the way to the lock
		s.Inform(say.Text("Commands are locked"), say.Text("To operate this point, first click “Locked” at the top right, or press Ctrl+U."))
		return
	}

	f := s.NewForm(say.Text(command.TitleMessage()))
	controls := operate.NewControls(s.Env, command)
	f.Open(controls.Content, fyne.NewSize(30, 31), "", nil)

	var keepFresh func()
	keepFresh = func() {
		if f.IsOpen() && s.Project() != nil {
			controls.Refresh()
			time.AfterFunc(kit.TickInterval, func() { s.Post(keepFresh) })
		}
	}
	keepFresh()
}

// showFrames opens the session of a point's evidence, if need be, at its first frame.
func (s *screen) showFrames() {
	p, _ := s.current()
	r := s.Project().Result(p)
	if r.Verdict == project.Untested || r.Session == 0 {
		e := s.gather(p, true)
		r.Session = e.Session
		r.Frames = e.Frames
	}

	sessions, _ := s.Project().Sessions() // then it is not found
	i := slices.IndexFunc(sessions, func(info project.SessionInfo) bool { return info.ID == r.Session })
	if i < 0 || len(r.Frames) == 0 {
		s.Inform(say.Text("There are no frames"), say.Text("Nothing was seen on the line for this, or its session was deleted."))
		return
	}
	if s.Session().Info.ID != r.Session {
		s.ShowStored(sessions[i])
	}
	s.ShowFrame(r.Frames[0])
}

// latinKeys gives the letters that share these keys of a Russian keyboard.
var latinKeys = strings.NewReplacer("з", "p", "а", "f", "ы", "s", "г", "u", "с", "c", "м", "v", "о", "j")
