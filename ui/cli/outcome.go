package cli

import (
	"fmt"

	"probe101/engine/asdu"
	"probe101/engine/master"
)

// outcome is the last JSON line of a master command.
type outcome struct {
	Outcome  master.Outcome `json:"outcome"`
	Request  string         `json:"request,omitempty"`
	Detail   string         `json:"detail,omitempty"`
	Steps    []master.Step  `json:"steps,omitempty"`
	Points   int            `json:"points,omitempty"`
	Missing  []asdu.IOA     `json:"missing,omitempty"`
	Unlisted []asdu.IOA     `json:"unlisted,omitempty"`
	OffsetMS *int64         `json:"offset_ms,omitempty"`
	DelayMS  *int64         `json:"delay_ms,omitempty"`
	Entries  []genericLine  `json:"entries,omitempty"`
}

// genericLine is a relay's generic entry in JSON.
type genericLine struct {
	GIN         string `json:"gin"`
	Description string `json:"description,omitempty"`
	Value       string `json:"value,omitempty"`
	Unit        string `json:"unit,omitempty"`
}

func outcomeOf(r master.Report) outcome {
	o := outcome{
		Outcome: r.Outcome,
		Request: r.Title,
		Detail:  r.Detail,
		Steps:   r.Steps,
	}
	for _, s := range r.Summaries {
		o.Points += s.Points
		for _, k := range s.Missing {
			o.Missing = append(o.Missing, k.IOA)
		}
		for _, k := range s.Unlisted {
			o.Unlisted = append(o.Unlisted, k.IOA)
		}
	}

	for _, e := range r.Generic {
		o.Entries = append(o.Entries, genericLine{
			GIN:         fmt.Sprintf("%d.%d", e.Group, e.Entry),
			Description: e.Description.String(),
			Value:       e.Value.String(),
			Unit:        e.Unit.String(),
		})
	}
	if r.Offset != nil {
		o.OffsetMS = new(r.Offset.Milliseconds())
	}
	if r.Delay != nil {
		o.DelayMS = new(r.Delay.Milliseconds())
	}
	return o
}

// conclude tells a report's outcome, and turns it into the exit status.
func (con *console) conclude(r master.Report) error {
	if con.json || r.Outcome.Succeeded() {
		emit(con, outcomeOf(r), "%s. %s", r.Title, r.Result())
	}
	if r.Outcome.Succeeded() {
		return nil
	}

	con.say("%s. %s", r.Title, r.Result())
	if r.Outcome == master.Unknown || r.Outcome == master.NotSent {
		return &status{code: exitNoAnswer}
	}
	return &status{code: exitFailed}
}
