package points

import (
	"fmt"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/pointlist"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// firstRelayPoint is what the form for a new point starts from.
var firstRelayPoint = point.Point{Type: asdu.RelayEvent, IOA: asdu.RelayAddress(160, 16, 0)}

var factorOptions = append([]kit.Option[string]{{Value: "unknown", Name: "not known"}}, kit.WordOptions("1.2", "2.4")...)

func (f *pointForm) addRelayFields() {
	f.text(pointlist.Name, say.Text("empty: the standard's"))
	f.text(pointlist.Function, "")
	f.text(pointlist.Information, "")
	isPoint := func(t asdu.Type) bool { return t.IsMonitor() || t.IsCommand() }
	kind := kit.AddChoice(f.Form, labels[pointlist.Type], kit.RelayTypeOptions(isPoint), f.point.Type, "")
	f.readers[pointlist.Type] = func() (string, error) { return fmt.Sprintf("%d", kind.Value()), nil }
	f.text(pointlist.Element, say.Text("in its ASDU, from 1"))

	f.text(pointlist.CA, say.Text("empty: the station's"))
	f.text(pointlist.Bay, "")
	f.addStates()
	f.text(pointlist.Rated, say.Text("in the unit below, from the relay's settings"))
	f.choice(pointlist.Factor, factorOptions, say.Text("full scale = factor × rated value"))
	f.text(pointlist.Unit, "")
	f.text(pointlist.Value, say.Text("as slave"))
	f.readers[pointlist.Simulate] = ruleFields(f.Form, labels[pointlist.Simulate], f.point.Simulate)
}

// rescaleValue keeps a start value at its share of the full scale, when only the scaling has changed.
func (f *pointForm) rescaleValue(p *point.Point) {
	isRescaled := p.Rated != f.point.Rated || p.Factor != f.point.Factor
	if isRescaled && p.Value != nil && f.point.Value != nil && *p.Value == *f.point.Value {
		p.Value = new(p.Engineering(f.point.Unscale(*p.Value)))
	}
}
