package compare

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project/internal/traffic"
)

// request is one that is no command, such as a counter interrogation, as far as two can be compared.
type request struct {
	ca        asdu.CA
	ioa       asdu.IOA
	kind      asdu.Type
	qualifier uint8
}

func requestOf(x *traffic.Exchange) request {
	return request{ca: x.Station.CA, ioa: x.IOA, kind: x.Type, qualifier: x.Request.First().Qualifier}
}

// requestsOf returns the tries of each request, and the requests in their order.
func requestsOf(exchanges []traffic.Exchange) (map[request]tries, []request) {
	all := map[request]tries{}
	var order []request
	for i := range exchanges {
		x := &exchanges[i]
		if x.Type.IsCommand() || x.Test || x.IsReverse || x.Request.Cause == asdu.Deactivation {
			continue
		}

		r := requestOf(x)
		if all[r] == nil {
			order = append(order, r)
		}
		all[r] = append(all[r], x)
	}
	return all, order
}

// isServed includes a read, which is answered by its value and not by a confirmation.
func isServed(x *traffic.Exchange) bool {
	return x.IsAccepted() || (x.Refusal == 0 && x.Outcome == master.Done)
}

func isRefused(x *traffic.Exchange) bool { return x.Refusal != 0 }

// requests finds those that the station serves in one session and not in the other.
func (c *comparer) requests() {
	before, order := requestsOf(c.before.exchanges)
	after, _ := requestsOf(c.after.exchanges)

	for _, r := range order {
		was := before[r]
		is := after[r]
		wasServed := slices.ContainsFunc(was, isServed)
		if is == nil || wasServed == slices.ContainsFunc(is, isServed) {
			continue
		}

		unserved := was
		if wasServed {
			unserved = is
		}
		refusals := unserved.where(isRefused)
		switch {
		case len(refusals) == 0:
			c.doubt("In one session, no answer to %q was seen.", message.Or(was[0].TitleMessage, was[0].Title))
		case refusals[0].Refusal != asdu.UnknownType: // the profile has that
			c.addRequest(was[0], refusals[0], wasServed)
		}
	}
}

func (c *comparer) addRequest(first, refused *traffic.Exchange, wasServed bool) {
	d := Difference{
		Change:        Command,
		CA:            first.Station.CA,
		IOA:           first.IOA,
		NameMessage:   message.Or(first.TitleMessage, first.Title),
		BeforeMessage: "is accepted",
		AfterMessage:  message.New("is refused (cause %d)", refused.Refusal),
	}
	if first.IOA != 0 {
		d.Address = c.after.list.Address(first.IOA)
	}
	if !wasServed {
		d.BeforeMessage, d.AfterMessage = d.AfterMessage, d.BeforeMessage
	}
	c.Differences = append(c.Differences, d)
}
