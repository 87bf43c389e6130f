package report

import (
	"probe101/engine/check"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project"
)

func (f *facts) summary() []block {
	totals := newTable([]column{
		{"Part", 0.3},
		{"Result", 0.7},
	})
	totals.add(Checkout.TitleMessage(), f.checkoutTotal())
	totals.add(Check.TitleMessage(), f.checkTotal())
	totals.add(Sequences.TitleMessage(), f.runTotal())
	totals.add(Gateway.TitleMessage(), f.gatewayTotal())
	totals.add("Requests that change the station", f.commandTotal())
	totals.add(Findings.TitleMessage(), f.findingTotal())

	blocks := []block{f.failures().or("Nothing that was tested has failed.")}
	if uncertain := f.uncertainCommands(); len(uncertain.Rows) > 0 {
		blocks = append(blocks, block{Table: uncertain})
	}
	return append(blocks, block{Table: totals})
}

// uncertainCommands stand apart from the failures, since each may have acted.
func (f *facts) uncertainCommands() *table {
	t := newTable([]column{
		{"Sent, and may have acted", 0.54},
		{"What is known", 0.46},
	})
	for _, r := range f.operations {
		if r.Changes && isUncertain(r) {
			t.addFailure(message.Or(r.TitleMessage, r.Title), r.ResultMessage())
		}
	}
	return t
}

func (f *facts) failures() *table {
	t := newTable([]column{
		{"Where", 0.16},
		{"What did not pass", 0.38},
		{"Why", 0.46},
	})

	list := f.project.List()
	for _, p := range list.All() {
		r := f.project.Result(p)
		if r.Verdict == project.Failed {
			t.addFailure("Checkout", message.Literal(list.Address(p.IOA)+" "+p.Name), message.JoinFilled(" ", message.Literal(r.Comment), message.Or(r.EvidenceMessage, r.Evidence)))
		}
	}
	for _, r := range f.checks {
		if r.Verdict == check.Fail {
			t.addFailure("Station check", message.New("%s %s", r.ID, message.Known(r.Title)), message.Or(r.EvidenceMessage, r.Evidence))
		}
	}
	f.addFailedSteps(t)
	f.addFailedRows(t)
	for _, r := range f.operations {
		if r.Changes && hasFailed(r) && !isUncertain(r) && !f.wasToBeRefused(r) {
			t.addFailure("Command", message.Or(r.TitleMessage, r.Title), r.ResultMessage())
		}
	}
	for _, finding := range f.findings {
		if finding.Severity == diagnose.Error {
			t.addFailure("Finding", message.Literal(finding.Code), finding.Message)
		}
	}
	return t
}

// hasFailed reports a request that was sent and did not succeed.
func hasFailed(r master.Report) bool { return r.Outcome != master.NotSent && !r.Outcome.Succeeded() }

func isUncertain(r master.Report) bool {
	return r.Outcome == master.Unknown || r.Outcome == master.Running
}

func (f *facts) checkoutTotal() message.Text {
	all, _ := f.project.Tallies()
	return message.New("%d passed, %d failed, %d skipped, %d untested", all.Passed, all.Failed, all.Skipped, all.Untested())
}

func (f *facts) checkTotal() message.Text {
	if len(f.checks) == 0 {
		return "not run"
	}
	count := map[check.Verdict]int{}
	for _, r := range f.checks {
		count[r.Verdict]++
	}
	if unrun := f.checks[len(f.checks)-1].Remaining; unrun > 0 {
		return message.New("INCOMPLETE: %d passed, %d failed, %d skipped, %d not run", count[check.Pass], count[check.Fail], count[check.Skip], unrun)
	}
	return message.New("%d passed, %d failed, %d skipped", count[check.Pass], count[check.Fail], count[check.Skip])
}

func (f *facts) commandTotal() message.Text {
	var accepted, failed, unknown int
	for _, r := range f.operations {
		if !r.Changes {
			continue
		}
		switch {
		case isUncertain(r):
			unknown++
		case hasFailed(r):
			failed++
		case r.Outcome.Succeeded():
			accepted++
		}
	}
	if unknown > 0 {
		return message.New("%d accepted, %d not, %d with an unknown outcome", accepted, failed, unknown)
	}
	return message.New("%d accepted, %d not", accepted, failed)
}

func (f *facts) findingTotal() message.Text {
	count := map[diagnose.Severity]int{}
	for _, finding := range f.findings {
		count[finding.Severity]++
	}
	return message.Join(", ",
		message.Plural(count[diagnose.Error], "%d error", "%d errors"),
		message.Plural(count[diagnose.Warning], "%d warning", "%d warnings"),
		message.Plural(count[diagnose.Note], "%d note", "%d notes"),
	)
}
