package compare

import (
	"context"
	"errors"
	"path/filepath"

	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// form asks for the two sides. The earlier may lie in another project.
type form struct {
	*kit.Form
	screen *Screen

	ours, theirs  []project.SessionInfo
	otherPath     string // empty for this project
	source        *widget.Label
	before, after *widget.Select
	moved         *widget.Check
	tolerance     *kit.ClosingEntry
}

// Ask asks which sessions to compare, at first the selected ones, or else the last two.
func (s *Screen) Ask(selected []project.SessionInfo) {
	sessions, err := s.in.Sessions()
	if err == nil && len(sessions) == 0 {
		err = message.Errorf("the project has no session yet: record one, or import a log")
	}
	if s.env.Fail(err) {
		return
	}

	after := len(sessions) - 1
	if len(selected) > 0 {
		after = kit.SessionIndex(sessions, selected[len(selected)-1].ID)
	}
	before := max(0, after-1)
	if len(selected) > 1 {
		before = kit.SessionIndex(sessions, selected[0].ID)
	}

	f := &form{Form: s.env.NewForm(say.Text("Compare two sessions")), screen: s, ours: sessions, theirs: sessions, source: kit.OneLine()}
	names := kit.SessionNames(sessions)
	f.source.SetText(say.Text("This project"))
	f.AddWide("Before, in", kit.Leading(widget.NewButton(say.Text("Another project…"), f.pickProject), f.source))
	f.before = f.Choice("Before", names, names[before], "")
	f.after = f.Choice("After", names, names[after], say.Text("in this project"))
	f.moved = f.Box("Measurements", false, say.Text("they and the counters differ too, if they moved"))
	f.tolerance = f.Text("By more than", "0", say.Text("in each one's own unit"))
	f.First = nil

	f.Check = func() (string, error) {
		_, err := f.options()
		return "", err
	}
	f.Show(say.Text("Compare"), f.submit)
}

func (f *form) pickProject() {
	e := f.screen.env
	e.PickOpen(say.Text("The earlier project"), []string{project.Extension}, func(path string) {
		var sessions []project.SessionInfo
		err := viewing(path, func(p *project.Project) (err error) {
			sessions, err = p.Sessions()
			return err
		})
		if err == nil && len(sessions) == 0 {
			err = message.Errorf("that project has no session")
		}
		if e.Fail(err) {
			return
		}

		f.otherPath = path
		f.theirs = sessions
		f.source.SetText(filepath.Base(path))
		f.before.Options = kit.SessionNames(sessions)
		f.before.SetSelectedIndex(len(sessions) - 1)
	})
}

func viewing(path string, work func(*project.Project) error) error {
	p, err := project.View(path)
	if err != nil {
		return err
	}
	err = work(p)
	return errors.Join(err, p.Close())
}

func (f *form) options() (o project.CompareOptions, err error) {
	kit.SetEnabled(f.moved.Checked, f.tolerance)
	tolerance, isNumber := point.ParseNumber(f.tolerance.Text)
	switch {
	case f.otherPath == "" && f.before.SelectedIndex() == f.after.SelectedIndex():
		return o, kit.At("Before", message.Errorf("choose another session, or another project"))
	case !f.moved.Checked:
		return o, nil
	case !isNumber || tolerance < 0:
		return o, kit.At("By more than", message.Errorf("type a number of 0 or more"))
	}
	o.Tolerance = &tolerance
	return o, nil
}

func (f *form) submit() error {
	options, err := f.options()
	if err != nil {
		return err
	}
	s := f.screen
	ours := s.in
	before := f.theirs[f.before.SelectedIndex()]
	after := ours.Visit(f.ours[f.after.SelectedIndex()])

	var c project.Comparison
	job := func(ctx context.Context, progress kit.Reporter) error {
		options.Progress = progress.Counts
		compareWith := func(p *project.Project) (err error) {
			c, err = project.Compare(ctx, p.Visit(before), after, options)
			return err
		}
		if f.otherPath == "" {
			return compareWith(ours)
		}
		return viewing(f.otherPath, compareWith)
	}
	f.Close()
	s.env.Work(say.Text("Comparing"), job, func() {
		s.show(&c, false)
		s.env.GoTo(host.Compare)
	})
	return nil
}
