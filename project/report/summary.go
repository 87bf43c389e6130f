package report

import (
	"fmt"
	"strings"

	"probe101/engine/check"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/project"
)

func (f *facts) summary() []block {
	totals := newTable([]column{
		{"Part", 0.3},
		{"Result", 0.7},
	})
	totals.add(Checkout.Title(), f.checkoutTotal())
	totals.add(Check.Title(), f.checkTotal())
	totals.add(Sequences.Title(), f.runTotal())
	totals.add("Requests that change the station", f.commandTotal())
	totals.add(Findings.Title(), f.findingTotal())

	return []block{
		f.failures().or("Nothing that was tested has failed."),
		{Table: totals},
	}
}

func (f *facts) failures() *table {
	t := newTable([]column{
		{"Where", 0.16},
		{"What failed", 0.38},
		{"Why", 0.46},
	})

	list := f.project.List()
	for _, p := range list.All() {
		r := f.project.Result(p)
		if r.Verdict == project.Failed {
			t.addFailure("Checkout", list.Address(p.IOA)+" "+p.Name, strings.TrimSpace(r.Comment+" "+r.Evidence))
		}
	}
	for _, r := range f.checks {
		if r.Verdict == check.Fail {
			t.addFailure("Station check", r.ID+" "+r.Title, r.Evidence)
		}
	}
	f.addFailedSteps(t)
	for _, r := range f.operations {
		if r.Changes && hasFailed(r) && !f.wasToBeRefused(r) {
			t.addFailure("Command", r.Title, r.Result())
		}
	}
	for _, finding := range f.findings {
		if finding.Severity == diagnose.Error {
			t.addFailure("Finding", finding.Code, finding.Text)
		}
	}
	return t
}

// hasFailed reports a request that was sent and did not succeed.
func hasFailed(r master.Report) bool { return r.Outcome != master.NotSent && !r.Outcome.Succeeded() }

func (f *facts) checkoutTotal() string {
	all, _ := f.project.Tallies()
	return fmt.Sprintf("%d passed, %d failed, %d skipped, %d untested", all.Passed, all.Failed, all.Skipped, all.Untested())
}

func (f *facts) checkTotal() string {
	if len(f.checks) == 0 {
		return "not run"
	}
	count := map[check.Verdict]int{}
	for _, r := range f.checks {
		count[r.Verdict]++
	}
	if unrun := f.checks[len(f.checks)-1].Remaining; unrun > 0 {
		return fmt.Sprintf("INCOMPLETE: %d passed, %d failed, %d skipped, %d not run", count[check.Pass], count[check.Fail], count[check.Skip], unrun)
	}
	return fmt.Sprintf("%d passed, %d failed, %d skipped", count[check.Pass], count[check.Fail], count[check.Skip])
}

func (f *facts) commandTotal() string {
	var accepted, failed int
	for _, r := range f.operations {
		if !r.Changes {
			continue
		}
		switch {
		case hasFailed(r):
			failed++
		case r.Outcome.Succeeded():
			accepted++
		}
	}
	return fmt.Sprintf("%d accepted, %d not", accepted, failed)
}

func (f *facts) findingTotal() string {
	count := map[diagnose.Severity]int{}
	for _, finding := range f.findings {
		count[finding.Severity]++
	}
	return strings.Join([]string{
		project.Counted(count[diagnose.Error], "error"),
		project.Counted(count[diagnose.Warning], "warning"),
		project.Counted(count[diagnose.Note], "note"),
	}, ", ")
}
