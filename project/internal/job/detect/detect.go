// Package detect finds the parameters of the line on a port.
package detect

import (
	"context"
	"errors"
	"time"

	"probe101/engine/diagnose"
	"probe101/engine/message"
	"probe101/project/internal/job/importer"
	"probe101/project/internal/line/advice"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic/recorder"
	"probe101/project/internal/workspace"
)

// run is one search of a port.
type run struct {
	Search
	workspace *workspace.Workspace
	line      workspace.Line
	base      settings.Plan
	plans     []settings.Plan
	recorder  *recorder.Recorder // from the first line that opens
	found     diagnose.Detection
}

// Run records all that it collects. It stops transmitting if another master is heard.
func Run(ctx context.Context, at *workspace.Workspace, search Search) (diagnose.Detection, error) {
	line, err := at.TakeLine(at.Plan().As(settings.Detecting))
	if err != nil {
		return diagnose.Detection{}, err
	}
	defer line.Release()

	r := run{Search: search, workspace: at, line: line, base: line.Plan}
	r.plans = search.attempts(r.base)
	for i := range r.plans {
		err = r.try(ctx, i)
		if err != nil {
			return r.found, err
		}
		if len(r.found.Candidates) > 0 {
			return r.found, r.reread(ctx)
		}
	}
	return r.found, advice.NewNoAnswer(message.New("No station was found on %s. Check the cable (TX and RX crossed, A and B on RS-485) and the station's power. If its link address is above 10, give it, or scan all addresses.", r.base.Port))
}

func (r *run) try(ctx context.Context, i int) error {
	plan := r.plans[i]
	l, err := r.line.OpenSerial(plan)
	if err != nil && i > 0 {
		return nil // a rate that this port cannot do
	}
	if err != nil {
		return err
	}
	if r.recorder == nil {
		r.recorder, err = r.workspace.Record("Detection", r.base.Settings, time.Now())
	}
	if err != nil {
		l.Close()
		return err
	}

	probe := r.probe(plan, i == 0 || plan.Baud != r.plans[i-1].Baud)
	probe.OnStep = func(text message.Text) {
		r.tell(message.New("%s, %d-octet link address: %s", plan.LineConfig().Character(), plan.LinkSize, text), i, len(r.plans))
	}
	probe.OnStep("listening")
	err = l.RunScript(ctx, r.recorder, probe.Run)
	r.conclude(probe, plan)
	return err
}

func (r *run) tell(step message.Text, done, total int) {
	if r.Progress != nil {
		r.Progress(step.String(), done, total)
	}
	if r.OnStep != nil {
		r.OnStep(step, done, total)
	}
}

func (r *run) conclude(probe *diagnose.Probe, plan settings.Plan) {
	r.found = probe.Found
	if probe.Occupied || r.Listen && probe.Heard.Frames() > 1 {
		r.found = probe.Heard.Detect()
	}
	for i := range r.found.Candidates {
		c := &r.found.Candidates[i]
		c.Baud = plan.Baud
		c.Parity = string(plan.Parity)
	}
}

// reread replaces the recording by one decoded with the sizes that were found.
func (r *run) reread(ctx context.Context) error {
	info := r.recorder.Recorded()
	found := r.base.With(r.found.Candidates[0])
	if found.SizesText() == info.Settings.SizesText() || found.Validate() != nil {
		return nil
	}
	again, err := importer.DecodeAgain(ctx, r.workspace, info, found, nil)
	if err != nil {
		return err
	}
	return errors.Join(r.workspace.Store.RenameSession(again.ID, info.Name), r.workspace.Store.DeleteSession(info.ID))
}
