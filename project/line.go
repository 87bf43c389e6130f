package project

import (
	"context"
	"time"

	"probe101/engine/check"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project/internal/job/detect"
	"probe101/project/internal/job/stationcheck"
	"probe101/project/internal/line/advice"
	"probe101/project/internal/line/live"
	"probe101/project/internal/line/masterrole"
	"probe101/project/internal/line/slaverole"
	"probe101/project/internal/workspace"
)

// Live is a running connection and its session.
type Live = live.Live

// Hooks let the command line follow a connection.
type Hooks = live.Hooks

// Status is the state of a connection.
type Status = live.Status

// Operation is a request that was started.
type Operation = masterrole.Operation

// Faults are what a simulated station does wrong on demand.
type Faults = slaverole.Faults

// Hint is advice on a line that does not work.
type Hint = advice.Hint

// NoAnswer is a station that stays silent. Its text says what to check.
type NoAnswer = advice.NoAnswer

// Search says how a port is searched.
type Search = detect.Search

// Unlock names the cases of the station check that may change the station.
type Unlock = stationcheck.Unlock

// ErrNoPort is a connection that was asked for without a port.
var ErrNoPort = workspace.ErrNoPort

// Connect opens the port and starts recording, in the role of the settings. Commands are locked.
func (p *Project) Connect(hooks Hooks) (*Live, error) {
	open, err := p.connections.Connect(live.Line{Plan: p.workspace.Plan(), Hooks: hooks})
	if err != nil {
		return nil, err
	}
	return open[0], nil
}

// Live returns the running connection, or nil. Of a job's two, it is the first.
func (p *Project) Live() *Live { return p.connections.First() }

// Detect finds the parameters of the line on the project's port. All that it
// collects is recorded. It stops transmitting if another master is heard.
func (p *Project) Detect(ctx context.Context, how Search) (diagnose.Detection, error) {
	return detect.Run(ctx, p.workspace, how)
}

// Check runs the station check as a session of its own, and keeps its results.
// each sees them as they come, on the line's goroutine.
func (p *Project) Check(ctx context.Context, unlocked check.Unlocked, each func(r check.Result, done, total int)) error {
	return stationcheck.Run(ctx, p.workspace, unlocked, each)
}

// LastCheck returns the results of the latest station check, and its session.
func (p *Project) LastCheck() ([]check.Result, SessionInfo, error) { return stationcheck.Last(p.store) }

// TransferText gives a transfer's progress with its rate and the time left.
func TransferText(r master.Report, now time.Time) string { return TransferMessage(r, now).String() }

// TransferMessage is TransferText as a message.
func TransferMessage(r master.Report, now time.Time) message.Text {
	return masterrole.TransferText(r, now)
}
