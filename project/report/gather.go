package report

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"image/png"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/chart"
	"probe101/project/export"
	"probe101/storage"
)

const (
	minute    = "2006-01-02 15:04"
	mostPlots = 20
)

// facts is all that a report draws on.
type facts struct {
	project    *project.Project
	sessions   []project.SessionInfo
	operations []master.Report
	findings   []diagnose.Finding
	functions  []string
	causes     map[asdu.Type][]asdu.Cause
	observed   *project.Settings // of the last session with sound ASDUs
	checks     []check.Result
	checked    project.SessionInfo
}

func gather(ctx context.Context, p *project.Project, without []Section, progress project.Progress) (*document, error) {
	f := &facts{project: p, causes: map[asdu.Type][]asdu.Cause{}}
	if err := f.read(ctx, progress); err != nil {
		return nil, err
	}
	s := p.Settings()
	d := &document{Title: "IEC 60870-5-101 test report", Running: cmp.Or(s.Site, p.Name()), Head: [][2]string{
		{"Site", s.Site}, {"Device", s.Device}, {"Technician", s.Technician}, {"Date", time.Now().Format(minute + " UTC-07:00")}, {"Project", p.Name()},
	}}
	if s.Simulated() || slices.ContainsFunc(f.sessions, func(i project.SessionInfo) bool { return i.Settings.Simulated() }) {
		d.Banner, d.Running = "SIMULATED: results come from the built-in demo substation, not from a real device.", "SIMULATED · "+d.Running
	}
	builders := map[Section]func() []block{
		Settings: f.settings, Summary: f.summary, Checkout: f.checkout, Check: f.stationCheck, Findings: f.findingsTable, Records: f.records, Profile: f.profile,
		Commands:   func() []block { return f.operationsTable(false, "No command was sent.") },
		Clock:      func() []block { return f.operationsTable(true, "No clock was set and no counter was frozen or read.") },
		Signatures: func() []block { return []block{{Signers: []string{"Tested by", "Witnessed by"}}} },
	}
	for _, section := range Sections {
		if !slices.Contains(without, section) {
			d.Parts = append(d.Parts, part{section.Title(), builders[section]()})
		}
	}
	return d, ctx.Err()
}

func (f *facts) read(ctx context.Context, progress project.Progress) (err error) {
	if f.checks, f.checked, err = f.project.LastCheck(); err == nil {
		f.sessions, err = f.project.Sessions()
	}
	done, total := 0, 0
	for _, info := range f.sessions {
		total += info.Frames()
	}
	for i := 0; err == nil && i < len(f.sessions); i++ {
		var s *project.Session
		if s, err = f.project.OpenSession(f.sessions[i]); err != nil {
			return err
		}
		err = s.Replay(ctx, func(*trace.Entry, []diagnose.Finding) error {
			if done++; done%storage.BlockSize == 0 && progress != nil {
				progress(done, total)
			}
			return nil
		})
		f.take(s)
	}
	return err
}

func (f *facts) take(s *project.Session) {
	role, profile := s.Info.Settings.Role, s.Profile()
	if role == project.Detecting {
		return
	}
	for _, use := range profile.Types() {
		// A check sends wrong types and causes on purpose.
		if causes := slices.DeleteFunc(use.Causes, func(c asdu.Cause) bool { return role == project.Checking && !use.Type.Permits(c) }); len(causes) > 0 {
			f.causes[use.Type], f.observed = union(f.causes[use.Type], causes), &s.Info.Settings
		}
	}
	if f.functions = union(f.functions, profile.Functions); role == project.Checking {
		return
	}
	f.operations = append(f.operations, s.Operations()...)
	for _, finding := range s.Findings() {
		if i := slices.IndexFunc(f.findings, func(old diagnose.Finding) bool { return old.Text == finding.Text }); i >= 0 {
			f.findings[i].Count += finding.Count
		} else {
			f.findings = append(f.findings, finding)
		}
	}
}

func union[T cmp.Ordered](a, b []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(append(a, b...))))
}

func linkMode(s project.Settings) string {
	return map[bool]string{true: "balanced", false: "unbalanced"}[s.Balanced]
}

func (f *facts) settings() []block {
	t := newTable("Session|Role|Port|Line|Field sizes|Frames", 0.2, 0.09, 0.17, 0.24, 0.2, 0.1)
	for _, info := range f.sessions {
		s := info.Settings
		t.add(false, info.Title(), string(s.Role), s.Port, s.Summary(), fmt.Sprintf("link %d, cause %d, CA %d, IOA %d", s.LinkSize, s.COTSize, s.CASize, s.IOASize), fmt.Sprint(info.Frames()))
	}
	s := f.project.Settings()
	return []block{t.or(fmt.Sprintf("No session was recorded. The project is set to %s; sizes: %s.", s.Summary(), s.SizesText()))}
}

func isClockOrCounter(r master.Report) bool {
	return r.Type == asdu.ClockSync || r.Type == asdu.DelayAcquisition || r.Type == asdu.CounterCommand
}

func (f *facts) summary() []block {
	failures := newTable("Where|What failed|Why", 0.16, 0.38, 0.46)
	list := f.project.List()
	for _, p := range list.All() {
		if r := f.project.Result(p); r.Verdict == project.Failed {
			failures.add(true, "Checkout", list.Address(p.IOA)+" "+p.Name, strings.TrimSpace(r.Comment+" "+r.Evidence))
		}
	}
	verdicts, outcomes, severities := map[check.Verdict]int{}, map[bool]int{}, map[diagnose.Severity]int{}
	for _, r := range f.checks {
		if verdicts[r.Verdict]++; r.Verdict == check.Fail {
			failures.add(true, "Station check", r.ID+" "+r.Title, r.Evidence)
		}
	}
	for _, r := range f.operations {
		if r.Changes && r.Outcome != master.NotSent {
			if outcomes[r.Outcome.Succeeded()]++; !r.Outcome.Succeeded() {
				failures.add(true, "Command", r.Title, r.Result())
			}
		}
	}
	for _, finding := range f.findings {
		if severities[finding.Severity]++; finding.Severity == diagnose.Error {
			failures.add(true, "Finding", finding.Code, finding.Text)
		}
	}
	all, _ := f.project.Tallies()
	totals := newTable("Part|Result", 0.3, 0.7)
	totals.add(false, Checkout.Title(), fmt.Sprintf("%d passed, %d failed, %d skipped, %d untested", all.Passed, all.Failed, all.Skipped, all.Untested()))
	if len(f.checks) == 0 {
		totals.add(false, Check.Title(), "not run")
	} else {
		totals.add(false, Check.Title(), fmt.Sprintf("%d passed, %d failed, %d skipped", verdicts[check.Pass], verdicts[check.Fail], verdicts[check.Skip]))
	}
	totals.add(false, "Requests that change the station", fmt.Sprintf("%d accepted, %d not", outcomes[true], outcomes[false]))
	totals.add(false, Findings.Title(), fmt.Sprintf("errors %d, warnings %d, notes %d", severities[diagnose.Error], severities[diagnose.Warning], severities[diagnose.Note]))
	return []block{failures.or("Nothing that was tested has failed."), {Table: totals}}
}

func (f *facts) checkout() []block {
	list := f.project.List()
	_, tallies := f.project.Tallies()
	sections, points := newTable("Bay or group|Passed|Failed|Skipped|Untested", 0.4, 0.15, 0.15, 0.15, 0.15), newTable("CA|Address|Name|Result|Time|Evidence and comment", 0.06, 0.1, 0.27, 0.1, 0.16, 0.31)
	for _, t := range tallies {
		sections.add(t.Failed > 0, t.Name, fmt.Sprint(t.Passed), fmt.Sprint(t.Failed), fmt.Sprint(t.Skipped), fmt.Sprint(t.Untested()))
	}
	for _, p := range list.All() {
		r, when := f.project.Result(p), ""
		if r.Verdict != project.Untested {
			when = r.Time.Local().Format(minute)
		}
		text := r.Evidence + " " + r.Comment
		if len(r.Frames) > 0 {
			text += fmt.Sprintf(" (session %d, frame %s)", r.Session, export.FrameNumbers(r.Frames))
		}
		points.add(r.Verdict == project.Failed, fmt.Sprint(p.CA), list.Address(p.IOA), p.Name, string(r.Verdict), when, strings.TrimSpace(text))
	}
	if len(points.Rows) == 0 {
		return []block{{Text: "The project has no point list."}}
	}
	return []block{{Table: sections}, {Table: points}}
}

func (f *facts) stationCheck() []block {
	if len(f.checks) == 0 {
		return []block{{Text: "No station check was run."}}
	}
	t := newTable("Case|Title|Clause|Result|Evidence", 0.07, 0.38, 0.09, 0.08, 0.38)
	for _, r := range f.checks {
		evidence := r.Evidence
		if r.Verdict == check.Fail {
			evidence = strings.Join(append([]string{evidence}, r.Frames[:min(len(r.Frames), 4)]...), "\n")
		}
		t.add(r.Verdict == check.Fail, r.ID, r.Title, r.Clause, string(r.Verdict), evidence)
	}
	return []block{{Text: "Run on " + f.checked.Started.Format(minute) + ". These are Probe101's own cases, drawn from IEC 60870-5-101. They are not a conformance test to IEC 60870-5-601."}, {Table: t}}
}

func (f *facts) operationsTable(clockAndCounters bool, none string) []block {
	t := newTable("Time|CA|Request|Outcome|Steps", 0.18, 0.05, 0.26, 0.26, 0.25)
	for _, r := range f.operations {
		if isClockOrCounter(r) == clockAndCounters && (r.Changes || clockAndCounters) {
			t.add(!r.Outcome.Succeeded() && r.Outcome != master.NotSent, trace.FormatTime(r.Started.Local(), time.DateTime), fmt.Sprint(r.Station.CA), r.Title, r.Result(), export.Steps(r))
		}
	}
	return []block{t.or(none)}
}

func (f *facts) findingsTable() []block {
	t := newTable("Severity|Code|Clause|Count|Finding and remedy", 0.1, 0.2, 0.09, 0.08, 0.53)
	for _, severity := range []diagnose.Severity{diagnose.Error, diagnose.Warning, diagnose.Note} {
		for _, finding := range f.findings {
			if finding.Severity == severity {
				t.add(severity == diagnose.Error, string(severity), finding.Code, finding.Clause, fmt.Sprint(finding.Count), finding.Text+" "+finding.Remedy)
			}
		}
	}
	return []block{t.or("The recorded traffic raised no finding.")}
}

func (f *facts) records() (blocks []block) {
	files, _ := f.project.Files() // the sessions were readable, and a report without plots is still one
	plots := 0
	for _, info := range slices.Backward(files) {
		content, _ := f.project.Decode(info, f.project.Settings().RecordOptions())
		for _, w := range content.Waveforms {
			if w.Frequency == 0 {
				continue
			}
			if plots++; plots > mostPlots {
				return append(blocks, block{Text: fmt.Sprintf("Only the latest %d records are shown.", mostPlots)})
			}
			var picture bytes.Buffer
			view := chart.Whole(w)
			view.Scale = 1.8
			_ = png.Encode(&picture, chart.Draw(w, view, 1600, 800)) // into memory
			caption := fmt.Sprintf("File %d: %s, trigger at %s, primary values. %s", info.IOA, w.Device, w.Trigger.Format(trace.LogTime), strings.Join(w.Notes, " "))
			blocks = append(blocks, block{Text: caption, PNG: picture.Bytes()})
		}
	}
	if blocks == nil {
		return []block{{Text: "No disturbance record was downloaded."}}
	}
	return blocks
}

func (f *facts) profile() []block {
	if f.observed == nil {
		return []block{{Text: "No ASDU was recorded."}}
	}
	general, types := newTable("Item of clause 8|Observed", 0.3, 0.7), newTable("Type|Name|Causes seen", 0.18, 0.3, 0.52)
	general.add(false, "Link procedure", linkMode(*f.observed))
	general.add(false, "Field sizes in octets", f.observed.SizesText())
	general.add(false, "Functions", strings.Join(f.functions, "; "))
	for t := range 256 {
		var causes []string
		for _, c := range f.causes[asdu.Type(t)] {
			causes = append(causes, fmt.Sprintf("%d %s", c, c))
		}
		if causes != nil {
			types.add(false, fmt.Sprint(t, " ", asdu.Type(t).Mnemonic()), asdu.Type(t).String(), strings.Join(causes, ", "))
		}
	}
	return []block{{Text: "What is not listed was not seen. That does not show that the device lacks it."}, {Table: general}, {Table: types}}
}
