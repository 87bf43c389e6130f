package fault

import (
	"slices"

	"probe101/engine/message"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// Figure is one result in words, and where it was measured.
type Figure struct {
	Label, Value string
	Window       phasor.Window

	// These are Label and Value as messages.
	LabelMessage, ValueMessage message.Text
}

// Figures lists what could be told. Times are from the trigger.
func (a *Analysis) Figures(line Line) []Figure {
	figures := a.figures(line)
	for i, f := range figures {
		figures[i].Label = f.LabelMessage.String()
		figures[i].Value = f.ValueMessage.String()
	}
	return figures
}

func (a *Analysis) figures(line Line) []Figure {
	if a.Verdict == Unreadable {
		return nil
	}

	var figures []Figure
	value := func(label, text message.Text, m Measured) {
		if m.Known() {
			figures = append(figures, Figure{LabelMessage: label, ValueMessage: text, Window: m.Window})
		}
	}
	// moment measures from an earlier time, so that the cursors' difference is the delay.
	moment := func(label message.Text, t, since float64) {
		if !known(since) {
			since = t
		}
		value(label, a.sinceTrigger(t), Measured{Value: t, Window: phasor.Window{From: since, To: t}})
	}

	value("Load", message.Literal(amount(a.Load.Value, "A")), a.Load)
	if !a.hasEvent || a.Verdict == Swing {
		return figures
	}

	e := a.Event
	moment("Start ## of a fault", e.Start, e.Start)
	moment("End ## of a fault", e.End, e.Start)
	if e.Current.Known() {
		value("Current", e.size(), e.Current)
	} else {
		value("Current", e.size(), e.Peak)
	}
	if a.Verdict == Faulted || a.Verdict == Dip {
		value("Lowest voltage", message.Literal(a.lowestVoltageText()), e.Voltage)
	}
	if e.Direction != "" {
		value("Direction", message.New("%s (usual polarity)", e.Direction.Message()), e.Current)
	}
	for _, role := range bay.Roles {
		moment(role.Message(), e.Signals[role], e.Start)
		if role == bay.Trip && known(e.Signals[role]) {
			figures[len(figures)-1].ValueMessage = message.New("%s (%s)", figures[len(figures)-1].ValueMessage, e.TripSignal)
		}
	}
	moment("Reclosed", e.Reclosed, e.End)
	moment("Fault again", e.Returned, e.End)

	distance, _ := a.Distance(line) // Limits says why there is none
	value("Distance", distanceText(distance.Value), distance)
	return figures
}

func (a *Analysis) lowestVoltageText() string {
	text := amount(a.Event.Voltage.Value, "V")
	if a.Voltage.Value > a.Event.Voltage.Value {
		text += " (" + a.voltageShare() + ")"
	}
	return text
}

// Limits are sentences on what cannot be told.
func (a *Analysis) Limits(line Line) []string { return message.Strings(a.LimitMessages(line)) }

// LimitMessages is Limits as a message.
func (a *Analysis) LimitMessages(line Line) []message.Text {
	limits := slices.Clone(a.doubts)
	_, err := a.Distance(line)
	if err != nil && a.Verdict == Faulted && line.Reactance > 0 {
		limits = append(limits, message.New("No distance can be given: %s.", err))
	}
	return limits
}
