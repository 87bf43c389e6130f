package files

import (
	"cmp"
	"strconv"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// askLine asks for what the distance to the fault is worked out from.
func (view *waveView) askLine() {
	old := view.choice.Line
	f := view.viewer.env.NewForm(say.Text("Distance to the fault"))
	reactance := decimal(f, "Reactance, Ω per km", old.Reactance, old.Reactance > 0, say.Text("Primary. Overhead about 0.4, cable 0.1."))
	factor := decimal(f, "Earth factor", old.EarthFactor, old.Reactance > 0, say.Text("(Z0 − Z1) / 3 Z1. Overhead about 0.7."))
	angle := decimal(f, "Its angle, degrees", old.EarthAngle, true, say.Text("Leave 0 if it is not known."))

	var line project.LineData
	f.Check = func() (string, error) {
		var errs [3]error
		line.Reactance, errs[0] = reactance()
		line.EarthFactor, errs[1] = factor()
		line.EarthAngle, errs[2] = angle()
		if err := cmp.Or(errs[0], errs[1], errs[2], line.Validate()); err != nil {
			return "", err
		}
		return view.estimate(line), nil
	}
	f.Show(say.Text("Keep"), func() error {
		view.choose(project.FaultChoice{Bay: view.choice.Bay, Line: line, Names: view.choice.Names})
		return nil
	})
}

func (view *waveView) estimate(line project.LineData) string {
	km, err := view.analysis.Distance(line)
	if err != nil {
		return say.Text("No distance can be given: %s.", err)
	}
	return say.Text("An estimate: about %.1f km. Fault resistance, infeed from the far end and parallel lines put it off.", km.Value)
}

// decimal adds a field for a number, which takes a point or a comma.
func decimal(f *kit.Form, label message.Text, value float64, given bool, help string) func() (float64, error) {
	var text string
	if given {
		text = strconv.FormatFloat(value, 'f', -1, 64)
	}
	field := f.Text(label, text, help)
	return func() (float64, error) {
		v, isNumber := point.ParseNumber(field.Text)
		if !isNumber {
			return 0, kit.At(label, message.Errorf("type a number"))
		}
		return v, nil
	}
}
