package runner

import (
	"slices"
	"time"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project/internal/job/sequence"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/session"
)

// expectCommand is a slave's expect. It takes the first execute that we carried out, which uses up those before it.
func (r *Runner) expectCommand(w *sequence.Wanted, within time.Duration) outcome {
	isWanted := func(x traffic.Exchange) bool {
		return w.Concerns(x.Station.CA, x.IOA, x.Type) && w.IsMetBy(x.Type, x.Request.First())
	}
	wasCarriedOut := func(x traffic.Exchange) bool { return isWanted(x) && x.IsAccepted() && !x.Test }

	var executes []traffic.Exchange
	found := -1
	r.await(within, func() bool {
		executes = r.newExecutes()
		found = slices.IndexFunc(executes, wasCarriedOut)
		return found >= 0
	})

	if found >= 0 {
		x := executes[found]
		r.lastTaken = x.ID
		return passed(message.New("The master sent %s", r.commandText(x)), shown(x.Frames)...)
	}
	if h := r.guard.halted(); h != nil {
		return h.outcome()
	}
	if len(executes) == 0 {
		return r.noCommand(within)
	}

	last := executes[len(executes)-1]
	r.lastTaken = last.ID
	if i := slices.IndexFunc(executes, isWanted); i >= 0 {
		return r.notCarriedOut(executes[i])
	}
	return failed(message.New("It did not come within %s. The master last sent %s", settings.SpanText(within), r.commandText(last)), shown(last.Frames)...)
}

// newExecutes returns those that the master has sent since the last expect.
func (r *Runner) newExecutes() []traffic.Exchange {
	return slices.DeleteFunc(session.ExchangesAfter(r.live.Session, r.lastTaken), func(x traffic.Exchange) bool {
		return !x.Type.IsCommand() || x.SelectOnly || x.IsReverse || !x.Has(master.Sent)
	})
}

func (r *Runner) noCommand(within time.Duration) outcome {
	o := failed(message.New("No command came within %s", settings.SpanText(within)))
	if r.live.Status().LinksUp == 0 {
		o.evidence = message.New("%s, and no master has a link to us", o.evidence)
		o.stops = NoLink
	}
	return o
}

func (r *Runner) notCarriedOut(x traffic.Exchange) outcome {
	sent := message.New("The master sent %s", r.commandText(x))
	switch {
	case x.Test:
		return failed(message.New("%s, but with the test bit", sent), shown(x.Frames)...)
	case x.Refusal != 0:
		return failed(message.New("%s, but we refused it: %s", sent, message.Or(x.DetailMessage, x.Detail)), shown(x.Frames)...)
	case x.Type.IsTimedCommand():
		return failed(message.New("%s, but we did not confirm it. One whose time tag is too far from our clock is dropped", sent), shown(x.Frames)...)
	}
	return cannotTell(message.New("%s, but no confirmation of ours has left", sent), shown(x.Frames)...)
}

func (r *Runner) commandText(x traffic.Exchange) message.Text {
	p := r.live.Points().Describe(x.Station.CA, x.IOA, x.Type)
	return message.New("%s: %s", p.TitleMessage(), p.ValueMessage(x.Request.First().Value))
}
