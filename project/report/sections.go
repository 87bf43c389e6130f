package report

import (
	"maps"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/export"
)

// blocks gives a section's content, which is never empty.
func (f *facts) blocks(section Section) []block {
	switch section {
	case Settings:
		return f.settings()
	case Summary:
		return f.summary()
	case Checkout:
		return f.checkout()
	case Check:
		return f.stationCheck()
	case Sequences:
		return f.sequences()
	case Gateway:
		return f.gatewayTest()
	case Comparison:
		return f.beforeAndAfter()
	case Commands:
		return f.operationsTable(isCommand, "No command was sent.")
	case Clock:
		return f.operationsTable(isClockOrCounter, "No clock was set and no counter was frozen or read.")
	case Findings:
		return f.findingsTable()
	case Records:
		return f.records()
	case Profile:
		return f.profile()
	default: // Signatures
		return []block{{Signers: []message.Text{"Tested by", "Witnessed by"}}}
	}
}

func (f *facts) settings() []block {
	if len(f.sessions) == 0 {
		s := f.project.Settings()
		return only(message.New("No session was recorded. The project is set to %s; sizes: %s.", s.SummaryMessage(), s.SizesMessage()))
	}

	t := newTable([]column{
		{"Session", 0.2},
		{"Role", 0.09},
		{"Port", 0.17},
		{"Line", 0.24},
		{"Field sizes", 0.2},
		{"Frames", 0.1},
	})
	for _, info := range f.sessions {
		s := info.Settings
		sizes := message.New("link %d, cause %d, CA %d, IOA %d", s.LinkSize, s.COTSize, s.CASize, s.IOASize)
		if d := s.Descriptor(); d.Relays {
			sizes = s.SizesMessage()
		} else if d.HasFixedSizes() {
			sizes = message.New("cause %d, CA %d, IOA %d", d.FixedSizes.COT, d.FixedSizes.CA, d.FixedSizes.IOA)
		}
		t.add(info.TitleMessage(), s.Role.Message(), message.Literal(s.Port), info.LineMessage(), sizes, message.Number(info.Frames()))
	}
	return []block{{Table: t}}
}

func (f *facts) checkout() []block {
	points := f.checkedPoints()
	if len(points.Rows) == 0 {
		return only("The project has no point list.")
	}
	return []block{{Table: f.tallies()}, {Table: points}}
}

func (f *facts) tallies() *table {
	t := newTable([]column{
		{"Bay or group", 0.4},
		{"Passed", 0.15},
		{"Failed", 0.15},
		{"Skipped", 0.15},
		{"Untested", 0.15},
	})
	_, bays := f.project.Tallies()
	for _, bay := range bays {
		t.addResult(bay.Failed > 0, bay.NameMessage, message.Number(bay.Passed), message.Number(bay.Failed), message.Number(bay.Skipped), message.Number(bay.Untested()))
	}
	return t
}

func (f *facts) checkedPoints() *table {
	t := newTable([]column{
		{"CA", 0.06},
		{"Address", 0.1},
		{"Name", 0.27},
		{"Result", 0.1},
		{"Time", 0.16},
		{"Evidence and comment", 0.31},
	})
	list := f.project.List()
	for _, p := range list.All() {
		r := f.project.Result(p)
		var when string
		if r.Verdict != project.Untested {
			when = r.Time.Local().Format(minute)
		}
		failed := r.Verdict == project.Failed
		t.addResult(failed, message.Number(p.CA), message.Literal(list.Address(p.IOA)), message.Literal(p.Name), r.Verdict.Message(), message.Literal(when), pointEvidence(r))
	}
	return t
}

func pointEvidence(r project.Result) message.Text {
	var frames message.Text
	if len(r.Frames) > 0 {
		frames = message.New("(session %d, frame %s)", r.Session, export.FrameNumbers(r.Frames))
	}
	return message.JoinFilled(" ", message.Or(r.EvidenceMessage, r.Evidence), message.Literal(r.Comment), frames)
}

func (f *facts) stationCheck() []block {
	if len(f.checks) == 0 {
		return only("No station check was run.")
	}

	t := newTable([]column{
		{"Case", 0.07},
		{"Title", 0.38},
		{"Clause", 0.09},
		{"Result", 0.08},
		{"Evidence", 0.38},
	})
	for _, r := range f.checks {
		t.addResult(r.Verdict == check.Fail, message.Literal(r.ID), message.Known(r.Title), project.ClauseMessage(r.Clause), r.Verdict.Message(), caseEvidence(r))
	}

	protocol := f.checked.Settings.Descriptor()
	source := message.New("drawn from %s. They are not a conformance test to %s.", protocol.Standard(), protocol.ConformanceTest)
	if protocol.Network {
		source = message.New("for %s. They are not a conformance test to %s.", protocol.Standard(), protocol.ConformanceTest)
	}
	preface := message.New("Run on %s. These are Probe101's own cases, %s", f.checked.Started.Format(minute), source)
	if unrun := f.checks[len(f.checks)-1].Remaining; unrun > 0 {
		preface = message.New("%s The check was cut short. Cases that were not run: %d.", preface, unrun)
	}
	return []block{{Text: preface}, {Table: t}}
}

// caseEvidence adds the first frames of a case that failed.
func caseEvidence(r check.Result) message.Text {
	const mostFrames = 4

	lines := []message.Text{message.Or(r.EvidenceMessage, r.Evidence)}
	if r.Verdict == check.Fail {
		shown := min(len(r.Frames), mostFrames)
		for _, frame := range r.Frames[:shown] {
			lines = append(lines, message.Literal(frame))
		}
	}
	return message.Join("\n", lines...)
}

func isClockOrCounter(r master.Report) bool {
	return r.Type == asdu.ClockSync || r.Type == asdu.DelayAcquisition || r.Type == asdu.CounterCommand
}

func isCommand(r master.Report) bool { return r.Changes && !isClockOrCounter(r) }

func (f *facts) operationsTable(belongs func(master.Report) bool, none message.Text) []block {
	t := newTable([]column{
		{"Time", 0.18},
		{"CA", 0.05},
		{"Request", 0.26},
		{"Outcome", 0.26},
		{"Steps", 0.25},
	})
	for _, r := range f.operations {
		if !belongs(r) {
			continue
		}
		started := trace.FormatTime(r.Started.Local(), time.DateTime)
		t.addResult(hasFailed(r), message.Literal(started), message.Number(r.Station.CA), message.Or(r.TitleMessage, r.Title), r.ResultMessage(), export.StepsMessage(r))
	}
	return []block{t.or(none)}
}

var gravestFirst = []diagnose.Severity{diagnose.Error, diagnose.Warning, diagnose.Note}

func (f *facts) findingsTable() []block {
	t := newTable([]column{
		{"Severity", 0.1},
		{"Code", 0.2},
		{"Clause", 0.09},
		{"Count", 0.08},
		{"Finding and remedy", 0.53},
	})
	for _, severity := range gravestFirst {
		for _, finding := range f.findings {
			if finding.Severity != severity {
				continue
			}
			text := message.New("%s %s", finding.Message, message.Known(finding.Remedy))
			t.addResult(severity == diagnose.Error, severity.Message(), message.Literal(finding.Code), project.ClauseMessage(finding.Clause), message.Number(finding.Count), text)
		}
	}
	return []block{t.or("The recorded traffic raised no finding.")}
}

func (f *facts) profile() []block {
	if f.observed == nil {
		return only("No ASDU was recorded.")
	}

	general := newTable([]column{
		{"Item of clause 8", 0.3},
		{"Observed", 0.7},
	})
	general.add("Link procedure", linkMode(*f.observed))
	general.add("Field sizes in octets", f.observed.SizesMessage())
	general.add("Functions", message.Join("; ", f.functions...))

	return []block{
		{Text: "What is not listed was not seen. That does not show that the device lacks it."},
		{Table: general},
		{Table: f.typesSeen()},
	}
}

func linkMode(s project.Settings) message.Text {
	if s.Descriptor().AlwaysBalanced || s.Descriptor().Relays {
		return message.Literal(s.Descriptor().Standard())
	}
	if s.Balanced {
		return "balanced"
	}
	return "unbalanced"
}

func (f *facts) typesSeen() *table {
	t := newTable([]column{
		{"Type", 0.18},
		{"Name", 0.3},
		{"Causes seen", 0.52},
	})
	for _, typ := range slices.Sorted(maps.Keys(f.causes)) {
		var causes []message.Text
		for _, c := range f.causes[typ] {
			causes = append(causes, message.New("%d %s", c, c))
		}
		t.add(message.New("%d %s", typ, typ.Mnemonic()), typ.Message(), message.Join(", ", causes...))
	}
	return t
}
