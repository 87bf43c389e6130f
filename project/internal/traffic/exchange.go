package traffic

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/trace"
)

// keptExchanges bounds what a running session holds in memory. Its frames have them all.
const keptExchanges = 4000

// Exchange is a request with its select, its answers, its feedback and its outcome.
type Exchange struct {
	master.Exchange
	// Feedback is the first event in which a command's listed feedback point showed the commanded state.
	Feedback *Reading
	// Moves are the changes that may be a command's result, whatever the list says.
	Moves []Move
	// IsReverse marks a request of the station's, in the reverse direction.
	IsReverse bool
}

// Move is a change that followed a command.
type Move struct {
	Reading
	// IsSure says that no other command can have caused it.
	IsSure bool
}

// IsExecute reports a command that is meant to act.
func (x *Exchange) IsExecute() bool { return x.Type.IsCommand() && !x.SelectOnly && !x.Test }

// IsAccepted reports a request that the station has confirmed, and not ended with a no.
func (x *Exchange) IsAccepted() bool { return x.Has(master.Confirmed) && x.Refusal == 0 }

// IsGeneral reports an interrogation of the whole station (7.2.6.22), or a reading of all counters (7.2.6.23).
func (x *Exchange) IsGeneral() bool {
	const readAllCounters = 5

	qualifier := x.Request.First().Qualifier
	switch x.Type {
	case asdu.Interrogation:
		return asdu.Cause(qualifier) == asdu.Interrogated
	case asdu.CounterCommand:
		return qualifier == readAllCounters
	}
	return false
}

// Results returns the points that moved with a command, or none if that is not sure. A station names them itself by cause 11.
func (x *Exchange) Results() []Reading {
	moves := slices.DeleteFunc(slices.Clone(x.Moves), func(m Move) bool { return m.Cause != asdu.ReturnRemote })
	if len(moves) == 0 {
		moves = x.Moves
	}

	var results []Reading
	for _, m := range moves {
		if !m.IsSure {
			return nil
		}
		results = append(results, m.Reading)
	}
	return results
}

// Result returns the one point that surely moved with a command.
func (x *Exchange) Result() (Reading, bool) {
	results := x.Results()
	if len(results) != 1 {
		return Reading{}, false
	}
	return results[0], true
}

// Vouches reports a reading that the station itself ties to a command: by cause 11, or by a termination that comes with or after it.
func (x *Exchange) Vouches(r Reading) bool {
	ended, isTerminated := x.At(master.Terminated)
	return r.Cause == asdu.ReturnRemote || (isTerminated && r.Arrival.Sub(ended) <= afterTermination)
}

// Delay is the time from the request to a reading.
func (x *Exchange) Delay(r Reading) time.Duration { return r.Arrival.Sub(x.Started) }

// Note takes the analyzer's word on an exchange, which is new or has gone a step further.
func (r *Reader) Note(seen master.Exchange) {
	i, known := r.search(seen.ID)
	if !known {
		r.exchanges = slices.Insert(r.exchanges, i, &Exchange{IsReverse: r.isReverse(seen.Station.CA)})
	}

	x := r.exchanges[i]
	wasConfirmed := x.Has(master.Confirmed)
	x.Exchange = seen
	r.followInterrogation(x)
	if x.IsExecute() {
		r.followCommand(x, wasConfirmed)
	}

	if r.cfg.Bounded && len(r.exchanges) > keptExchanges {
		r.exchanges = slices.Delete(r.exchanges, 0, keptExchanges/4)
	}
}

func (r *Reader) search(id int) (position int, found bool) {
	return slices.BinarySearchFunc(r.exchanges, id, func(x *Exchange, id int) int { return cmp.Compare(x.ID, id) })
}

// ExchangesAfter returns copies of those with a greater ID, oldest first. IDs begin at 1.
func (r *Reader) ExchangesAfter(id int) []Exchange {
	first, _ := r.search(id + 1)

	var all []Exchange
	for _, x := range r.exchanges[first:] {
		all = append(all, x.clone())
	}
	return all
}

// Find returns a copy of the first exchange that passes a test.
func (r *Reader) Find(wanted func(*Exchange) bool) (Exchange, bool) {
	i := slices.IndexFunc(r.exchanges, wanted)
	if i < 0 {
		return Exchange{}, false
	}
	return r.exchanges[i].clone(), true
}

// LastID is that of the latest exchange, or 0.
func (r *Reader) LastID() int {
	if len(r.exchanges) == 0 {
		return 0
	}
	return r.exchanges[len(r.exchanges)-1].ID
}

func (x *Exchange) clone() Exchange {
	copied := *x
	copied.Moves = slices.Clone(x.Moves)
	return copied
}

func (r *Reader) followInterrogation(x *Exchange) {
	if x.Type != asdu.Interrogation || !x.IsGeneral() {
		return
	}

	r.asking = slices.DeleteFunc(r.asking, func(other *Exchange) bool { return other == x })
	if x.Outcome == master.Running && x.Has(master.Confirmed) && !slices.Contains(x.Complete, x.Station.CA) {
		r.asking = append(r.asking, x)
	}
}

func (r *Reader) isAsking(e *trace.Entry) bool {
	return slices.ContainsFunc(r.asking, func(x *Exchange) bool {
		isAsked := x.Station.CA == e.ASDU.CA || x.Station.CA == r.cfg.Global
		isOnItsConnection := e.Connection == 0 || trace.ConnectionID(x.Station.Link) == e.Connection
		return isAsked && isOnItsConnection && !slices.Contains(x.Complete, e.ASDU.CA)
	})
}
