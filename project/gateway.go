package project

import (
	"context"
	"errors"
	"slices"

	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/demo"
	"probe101/project/internal/demo/bridge"
	"probe101/project/internal/job/gateway"
	"probe101/project/internal/job/runner"
	"probe101/project/pointlist"
)

type (
	// GatewaySetup is a gateway's map and its field line. The upper line is the project's own.
	GatewaySetup gateway.Setup
	// GatewayChoice says what a test takes.
	GatewayChoice gateway.Choice
	// GatewayItem is the result of one row of the map, or of one case for the whole gateway.
	GatewayItem gateway.Item
	// GatewayProgress is how far a test has got.
	GatewayProgress gateway.Progress
	// GatewayLesson is a map as the gateway has shown it.
	GatewayLesson gateway.Lesson
)

// NewGatewaySetup returns one without a map.
func NewGatewaySetup() GatewaySetup { return GatewaySetup(gateway.NewSetup()) }

// DemoGatewaySetup returns that of the built-in gateway, which has a few wrong rows.
func DemoGatewaySetup() GatewaySetup {
	s := NewGatewaySetup()
	s.Field.Port = DemoPort
	s.Map = bridge.DemoMap()
	s.Source = "demo-gateway.csv"
	s.Within /= 4
	return s
}

// CreateDemoGateway makes an unnamed project that is set up for the built-in gateway.
func CreateDemoGateway() (*Project, error) {
	all := trace.Protocols()
	s := demo.Settings()
	s.Protocol = all[slices.IndexFunc(all, func(p trace.Protocol) bool { return p.Descriptor().Network })]
	s.Device = "Built-in gateway"
	p, err := CreateUnnamed(ForDemo, s)
	if err != nil {
		return nil, err
	}
	if err := p.SetGatewaySetup(DemoGatewaySetup()); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// MapOptions are those with which a map is read, for some settings of the upper line.
func (s GatewaySetup) MapOptions(upper Settings) pointlist.Options {
	return gateway.MapOptions(upper, s.Field)
}

// ToLearn returns the setup for finding the map of a station's points.
func (s GatewaySetup) ToLearn(station []point.Point) GatewaySetup {
	s.Map = gateway.ToLearn(station)
	return s
}

// Check says why a test cannot begin with these settings for the upper line.
func (s GatewaySetup) Check(upper Settings) error { return gateway.Setup(s).Check(upper) }

// IsMapOf reports a result of this very map.
func (s GatewaySetup) IsMapOf(r GatewayResult) bool {
	return gateway.Setup(s).IsMapOf(gateway.Result(r))
}

// Preview returns the map's rows as they are before any test.
func (s GatewaySetup) Preview(upper Settings) []GatewayItem {
	return itemsOf(gateway.Setup(s).Preview(upper))
}

// GatewaySetup returns the project's, or a new one.
func (p *Project) GatewaySetup() (GatewaySetup, error) {
	s, err := gateway.LoadSetup(p.store)
	return GatewaySetup(s), err
}

// SetGatewaySetup stores it.
func (p *Project) SetGatewaySetup(s GatewaySetup) error { return gateway.Setup(s).Save(p.store) }

// Gateway is the two connections to one. The project shows the upper, and closing that closes both.
type Gateway struct {
	Upper, Field *Live

	project *Project
	lines   *gateway.Lines
}

// ConnectGateway opens both lines. Nothing is made up until a job runs. onNews may be nil.
func (p *Project) ConnectGateway(s GatewaySetup, onNews func(isField bool, text string)) (*Gateway, error) {
	l, err := gateway.Connect(&p.connections, p.Settings(), gateway.Setup(s), gateway.Options{OnNews: onNews})
	if err != nil {
		return nil, err
	}
	return &Gateway{Upper: l.Upper, Field: l.Field, project: p, lines: l}, nil
}

// GatewayJob is a test, or the learning of a map. It runs once, and others may look at it meanwhile.
type GatewayJob struct{ job *gateway.Job }

// NewJob returns one that has not begun.
func (g *Gateway) NewJob() GatewayJob {
	return GatewayJob{job: gateway.NewJob(g.project.store, g.lines)}
}

// Test tests the gateway until ctx ends, and keeps the result in the project.
func (j GatewayJob) Test(ctx context.Context, c GatewayChoice) (GatewayResult, error) {
	result, err := j.job.Test(ctx, gateway.Choice(c))
	return GatewayResult(result), err
}

// Learn moves each of the station's points, and finds where it arrives. It sends no command.
func (j GatewayJob) Learn(ctx context.Context) (GatewayLesson, error) {
	lesson, err := j.job.Learn(ctx)
	return GatewayLesson(lesson), err
}

// Progress returns how far it has got.
func (j GatewayJob) Progress() GatewayProgress { return GatewayProgress(j.job.Progress()) }

// Message gives the stage, and the time that is left.
func (p GatewayProgress) Message() message.Text { return gateway.Progress(p).Message() }

// Result returns a test's results so far.
func (j GatewayJob) Result() GatewayResult { return GatewayResult(j.job.Result()) }

// IsWhole reports that the learning ran to its end.
func (l GatewayLesson) IsWhole() bool { return l.Ending == runner.Passed }

// GatewayResult is a test of a gateway.
type GatewayResult gateway.Result

// LastGatewayTest returns the result of the project's latest, or nil.
func (p *Project) LastGatewayTest() (*GatewayResult, error) {
	r, err := gateway.Last(p.store)
	return (*GatewayResult)(r), err
}

// Items returns the rows in the order of the map, and then the cases.
func (r GatewayResult) Items() []GatewayItem { return itemsOf(gateway.Result(r).Items()) }

func itemsOf(items []gateway.Item) (all []GatewayItem) {
	for _, item := range items {
		all = append(all, GatewayItem(item))
	}
	return all
}

// Summary gives the ending and the counts.
func (r GatewayResult) Summary() message.Text { return gateway.Result(r).Summary() }

// UnlistedMessage names the points that arrived and are in no row, up to a number. It is empty without any.
func (r GatewayResult) UnlistedMessage(most int) message.Text {
	return gateway.Result(r).UnlistedMessage(most)
}

// Save writes a table where the name ends in .xlsx or .csv, and JUnit XML where it ends in .xml.
func (r GatewayResult) Save(path string) error { return gateway.Result(r).Save(path) }

// SaveJUnit writes JUnit XML, whatever the name.
func (r GatewayResult) SaveJUnit(path string) error { return gateway.Result(r).SaveJUnit(path) }

// ProblemsMessage lists the problems in words.
func (i GatewayItem) ProblemsMessage() message.Text { return gateway.Item(i).ProblemsMessage() }

// Word is the verdict, unless the item is a command that may have moved something real.
func (i GatewayItem) Word() message.Text {
	switch {
	case i.IsUnknown:
		return "unknown"
	case i.Verdict == check.Skip:
		return "not tested"
	}
	return i.Verdict.Message()
}
