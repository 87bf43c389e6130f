package export

import (
	"cmp"

	"probe101/engine/master"
	"probe101/project"
	"probe101/project/sheet"
)

// kinds holds the titles of each kind's columns, and what writes its rows.
var kinds = map[What]struct {
	titles string
	write  func(*job) error
}{
	Frames:   {frameTitles, (*job).frames},
	Events:   {readingTitles, (*job).events},
	Values:   {readingTitles + " as_of old_since", (*job).values},
	Commands: {"time session ca ioa type text outcome detail steps", (*job).commands},
	Findings: {"time session severity code clause count text remedy frames last_time", (*job).findings},
	Checkout: {"ca ioa name type bay result time comment evidence session frames", (*job).checkout},
}

func (j *job) commands() (err error) {
	s := j.session
	if s.Info.Settings.Role != project.Master {
		err = j.replay()
	}

	for _, r := range s.Operations() {
		if !j.takesCommand(r) {
			continue
		}
		outcome := cmp.Or(r.Outcome, master.Unknown)
		j.row(nil,
			timeCell(r.Started),
			sheet.Whole(s.Info.ID),
			sheet.Whole(r.Station.CA),
			addressCell(s.Points(), r.IOA),
			text(r.Type.Mnemonic()),
			text(r.Title),
			text(string(outcome)),
			text(r.Detail),
			text(Steps(r)),
		)
	}
	return err
}

func (j *job) takesCommand(r master.Report) bool {
	return j.filter.Spans(r.Started) && j.filter.Concerns(r.Station.CA, r.IOA, r.Type) && j.mentions(r.Title, r.Result())
}

func (j *job) findings() error {
	err := j.replay()
	for _, f := range j.session.Findings() {
		if !j.mentions(f.Code, f.Text, string(f.Severity)) {
			continue
		}
		j.row(nil,
			timeCell(f.First),
			sheet.Whole(j.session.Info.ID),
			text(string(f.Severity)),
			text(f.Code),
			text(f.Clause),
			sheet.Whole(f.Count),
			text(f.Text),
			text(f.Remedy),
			text(FrameNumbers(f.Frames)),
			timeCell(f.Last),
		)
	}
	return err
}

func (j *job) checkout() error {
	list := j.project.List()
	for _, p := range list.All() {
		r := j.project.Result(p)
		var session sheet.Cell
		if r.Session != 0 {
			session = sheet.Whole(r.Session)
		}

		j.row(nil,
			sheet.Whole(p.CA),
			addressCell(list, p.IOA),
			text(p.Name),
			text(p.Type.Mnemonic()),
			text(project.Section(p)),
			text(string(r.Verdict)),
			timeCell(r.Time),
			text(r.Comment),
			text(r.Evidence),
			session,
			text(FrameNumbers(r.Frames)),
		)
	}
	return cmp.Or(j.err, j.ctx.Err())
}
