package report

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/project"
)

func (f *facts) gatewayTest() []block {
	const mostUnlisted = 200
	r := f.gateway
	if r == nil {
		return only("No gateway was tested.")
	}

	whole := newTable([]column{
		{"The whole gateway", 0.3},
		{"Result", 0.1},
		{"Evidence", 0.6},
	})
	rows := newTable([]column{
		{"Row", 0.06},
		{"Address", 0.1},
		{"Station's address", 0.1},
		{"Name", 0.2},
		{"Result", 0.1},
		{"Evidence", 0.44},
	})
	for _, item := range failedFirst(r.Items()) {
		failed := item.Verdict == check.Fail
		if item.Case != "" {
			whole.addResult(failed, item.Title, item.Word(), item.Evidence)
			continue
		}
		rows.addResult(failed, message.Number(item.Mapping.Row), placeOf(item.Mapping.Upper.CA, item.UpperAddress), placeOf(item.Mapping.Field.CA, item.FieldAddress),
			message.Literal(item.Mapping.Upper.Name), message.JoinFilled(": ", item.Word(), item.ProblemsMessage()), item.Evidence)
	}

	preface := message.New("The map %s was tested on %s. %s", r.Source, r.Started.Local().Format(minute), r.Summary())
	blocks := []block{{Text: message.JoinFilled(" ", preface, r.Warning)}, whole.or("The whole gateway was not tested."), {Table: rows}}
	if unlisted := r.UnlistedMessage(mostUnlisted); unlisted != "" {
		blocks = append(blocks, block{Text: unlisted})
	}
	return blocks
}

func placeOf(ca asdu.CA, address string) message.Text { return message.New("CA %d, %s", ca, address) }

func failedFirst(items []project.GatewayItem) []project.GatewayItem {
	hasFailed := func(item project.GatewayItem) bool { return item.Verdict == check.Fail }
	failed := slices.DeleteFunc(slices.Clone(items), func(item project.GatewayItem) bool { return !hasFailed(item) })
	return append(failed, slices.DeleteFunc(items, hasFailed)...)
}

func (f *facts) addFailedRows(t *table) {
	if f.gateway == nil {
		return
	}
	if f.gateway.Warning != "" {
		t.addFailure("Gateway", "The whole test", f.gateway.Warning)
	}
	for _, item := range f.gateway.Items() {
		if item.Verdict == check.Fail {
			t.addFailure("Gateway", message.JoinFilled(" ", message.Literal(item.UpperAddress), item.Title), item.Evidence)
		}
	}
}

func (f *facts) gatewayTotal() message.Text {
	if f.gateway == nil {
		return "not run"
	}
	return f.gateway.Summary()
}
