package report

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/storage"
)

// minute is the layout of a time to the minute.
const minute = "2006-01-02 15:04"

// facts is all that a report draws on.
type facts struct {
	language   *message.Language // of the plots
	project    *project.Project
	sessions   []project.SessionInfo
	operations []master.Report
	findings   []diagnose.Finding
	functions  []message.Text
	causes     map[asdu.Type][]asdu.Cause
	observed   *project.Settings // of the last session with sound ASDUs
	checks     []check.Result
	checked    project.SessionInfo
	runs       []project.Run
	comparison *project.Comparison
	gateway    *project.GatewayResult
}

func gather(ctx context.Context, l *message.Language, p *project.Project, without []Section, progress project.Progress) (*document, error) {
	f := &facts{language: l, project: p, causes: map[asdu.Type][]asdu.Cause{}}
	if err := f.read(ctx, progress); err != nil {
		return nil, err
	}

	d := f.front()
	for _, section := range Sections {
		if !slices.Contains(without, section) {
			d.Parts = append(d.Parts, part{Heading: section.TitleMessage(), Blocks: f.blocks(section)})
		}
	}
	return d, ctx.Err()
}

// front is the document without its sections.
func (f *facts) front() *document {
	s := f.project.Settings()
	d := &document{
		language: f.language,
		Title:    f.title(),
		Running:  cmp.Or(message.Literal(s.Site), f.project.NameMessage()),
		Head: [][2]message.Text{
			{"Site", message.Literal(s.Site)},
			{"Device", message.Literal(s.Device)},
			{"Technician", message.Literal(s.Technician)},
			{"Date", message.Literal(time.Now().Format(minute + " UTC-07:00"))},
			{"Project", f.project.NameMessage()},
		},
	}

	if s.Simulated() || f.hasSimulatedSession() {
		d.Banner = "SIMULATED: results come from the built-in demo substation, not from a real device."
		d.Running = message.New("SIMULATED · %s", d.Running)
	}
	return d
}

// title goes by what was recorded, since a log may be of another protocol than the project's settings.
func (f *facts) title() message.Text {
	var protocols []string
	for _, session := range f.sessions {
		protocols = append(protocols, protocolOf(session.Settings))
	}
	if protocols == nil {
		protocols = []string{protocolOf(f.project.Settings())}
	}
	slices.Sort(protocols)
	var parts []message.Text
	for _, number := range slices.Compact(protocols) {
		parts = append(parts, message.Literal("-"+number))
	}
	return message.New("IEC 60870-5%s test report", message.Join(" and ", parts...))
}

func protocolOf(s project.Settings) string { return s.Descriptor().Number }

func (f *facts) hasSimulatedSession() bool {
	return slices.ContainsFunc(f.sessions, func(info project.SessionInfo) bool { return info.Settings.Simulated() })
}

func (f *facts) read(ctx context.Context, progress project.Progress) (err error) {
	f.checks, f.checked, err = f.project.LastCheck()
	if err != nil {
		return err
	}
	f.runs, err = f.project.Runs()
	if err != nil {
		return err
	}
	f.comparison, err = f.project.KeptComparison()
	if err != nil {
		return err
	}
	f.gateway, err = f.project.LastGatewayTest()
	if err != nil {
		return err
	}
	f.sessions, err = f.project.Sessions()
	if err != nil {
		return err
	}

	var done, total int
	for _, info := range f.sessions {
		total += info.Frames()
	}
	countFrame := func(*trace.Entry, []diagnose.Finding) error {
		done++
		if progress != nil && done%storage.BlockSize == 0 {
			progress(done, total)
		}
		return nil
	}

	for _, info := range f.sessions {
		s, err := f.project.OpenSession(info)
		if err != nil {
			return err
		}
		if err := s.Replay(ctx, countFrame); err != nil {
			return err
		}
		f.take(s)
	}
	return nil
}

// take adds what a replayed session has shown.
func (f *facts) take(s *project.Session) {
	role := s.Info.Settings.Role
	if role == project.Detecting {
		return
	}
	f.takeProfile(s)
	isOfGateway := s.Info.Settings.InGatewayTest
	for _, r := range s.Operations() {
		isOfTest := role == project.Checking || isOfGateway // both have requests refused on purpose
		mayHaveActed := r.Type.IsCommand() && !r.SelectOnly && !r.Test && isUncertain(r) && role != project.Slave
		if !isOfTest || mayHaveActed {
			f.operations = append(f.operations, r)
		}
	}
	for _, finding := range s.Findings() {
		isOfComputer := strings.HasPrefix(finding.Code, "computer-")
		if role != project.Checking || isOfComputer { // a check causes the others on purpose
			f.takeFinding(finding)
		}
	}
}

func (f *facts) takeProfile(s *project.Session) {
	profile := s.Profile()
	for _, use := range profile.Types() {
		causes := use.Causes
		if s.Info.Settings.Role == project.Checking { // a check sends wrong types and causes on purpose
			causes = slices.DeleteFunc(causes, func(c asdu.Cause) bool { return !use.Type.Permits(c) })
		}
		if len(causes) == 0 {
			continue
		}
		f.causes[use.Type] = union(f.causes[use.Type], causes)
		f.observed = &s.Info.Settings
	}
	f.functions = union(f.functions, profile.FunctionMessages)
	slices.SortFunc(f.functions, func(a, b message.Text) int { return cmp.Compare(a.String(), b.String()) })
}

// takeFinding counts findings with the same text as one.
func (f *facts) takeFinding(finding diagnose.Finding) {
	for i := range f.findings {
		if f.findings[i].Text == finding.Text {
			f.findings[i].Count += finding.Count
			return
		}
	}
	f.findings = append(f.findings, finding)
}

func union[T cmp.Ordered](a, b []T) []T {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}
