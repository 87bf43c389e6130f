package fault

import (
	"cmp"
	"fmt"
	"math"

	"probe101/engine/message"
	"probe101/project/internal/fault/bay"
)

// amount writes a value to two or three digits, in kilo where that is shorter: "3.1 kA", "198 A".
func amount(v float64, unit string) string {
	switch {
	case v >= 99_950:
		return fmt.Sprintf("%.0f k%s", v/1000, unit)
	case v >= 999.5:
		return fmt.Sprintf("%.1f k%s", v/1000, unit)
	case v >= 9.95:
		return fmt.Sprintf("%.0f %s", v, unit)
	case v >= 0.995:
		return fmt.Sprintf("%.1f %s", v, unit)
	}
	return fmt.Sprintf("%.2f %s", v, unit)
}

func span(seconds float64) message.Text {
	if math.Abs(seconds) >= 10 {
		return message.New("%.1f s", seconds)
	}
	return message.New("%d ms", int(math.Round(1000*seconds)))
}

func (a *Analysis) sinceTrigger(t float64) message.Text { return span(t - a.Meter.w.TriggerAt()) }

func phaseList(phases []bay.Phase) message.Text {
	var names []message.Text
	for _, phase := range phases {
		names = append(names, message.Literal(phase.String()))
	}
	if len(names) == len(bay.Phases) {
		return "L1, L2 and L3"
	}
	return message.Join(" and ", names...)
}

// kind names a fault's phases and earth.
func (e Event) kind() message.Text {
	phases := phaseList(e.Phases)
	switch {
	case len(e.Phases) == 0 && e.Earth == ToEarth:
		return "An unknown phase to earth"
	case len(e.Phases) == 0:
		return "A fault in unknown phases"
	case e.Earth == ToEarth:
		return message.New("%s to earth", phases)
	case e.Earth == EarthUnknown:
		return message.New("%s, perhaps to earth", phases)
	case len(e.Phases) == 1:
		return message.New("%s to an unknown phase", phases)
	case len(e.Phases) == 2:
		return message.New("%s to %s ## a fault between two phases", e.Phases[0], e.Phases[1])
	}
	return "All three phases"
}

func (e Event) size() message.Text {
	switch {
	case e.Current.Known() && (e.Clipped || e.saturated):
		return message.New("over %s", amount(e.Current.Value, "A"))
	case e.Current.Known():
		return message.Literal(amount(e.Current.Value, "A"))
	case e.Peak.Known():
		return message.New("%s peak", amount(e.Peak.Value, "A"))
	}
	return "current unknown"
}

func (e Event) duration() message.Text {
	if known(e.Start) && known(e.End) {
		return message.New("for %s", span(e.End-e.Start))
	}
	return message.New("for at least %s", span(e.Peak.Window.Length()))
}

// Short is the verdict in a few words, for a list.
func (a *Analysis) Short() string { return a.ShortMessage().String() }

// ShortMessage is Short as a message.
func (a *Analysis) ShortMessage() message.Text {
	switch {
	case len(a.Faults) > 1:
		return message.New("%d faults, first %s", len(a.Faults), a.short())
	case a.trip != "":
		return message.New("%s, with a trip", a.short())
	}
	return a.short()
}

func (a *Analysis) short() message.Text {
	e := a.Event
	switch a.Verdict {
	case Steady:
		if !a.Load.Known() {
			return "No change"
		}
		return "No fault: load"
	case Switching:
		return "No fault: switching"
	case Dip:
		return "Voltage dip"
	case Inrush:
		return "No fault: inrush"
	case Swing:
		return "Power swing"
	case Unclear:
		if a.reason != "" {
			return "Unclear"
		}
		return message.New("Unclear: %s", e.size())
	case Faulted:
		return e.short()
	}
	return "Cannot be told"
}

func (e Event) short() message.Text {
	return message.New("%s, %s, %s", e.kind(), e.size(), e.duration())
}

// Caveat follows the Short form where the Limits are not shown. It is empty if there are none.
func (a *Analysis) Caveat() string { return a.CaveatMessage().String() }

// CaveatMessage is Caveat as a message.
func (a *Analysis) CaveatMessage() message.Text {
	if len(a.doubts) == 0 {
		return ""
	}
	return message.New(" %s", message.Text("(see notes)"))
}

// Headline is the Summary, after the name of the bay where the record has several.
func (a *Analysis) Headline() string { return a.HeadlineMessage().String() }

// HeadlineMessage is Headline as a message.
func (a *Analysis) HeadlineMessage() message.Text {
	if len(a.Bays) > 1 {
		return message.New("%s: %s", a.Bay.Name, a.SummaryMessage())
	}
	return a.SummaryMessage()
}

// Summary is the verdict in a few sentences. A trip is always among them.
func (a *Analysis) Summary() string { return a.SummaryMessage().String() }

// SummaryMessage is Summary as a message.
func (a *Analysis) SummaryMessage() message.Text { return message.JoinFilled(" ", a.summary(), a.trip) }

// observation is what a record shows in which no fault was found.
func (a *Analysis) observation() message.Text {
	if seen := a.faultless(); seen != "" {
		return message.Capital(seen)
	}
	return a.summary()
}

func (a *Analysis) faultSummary() message.Text {
	const mostTold = 3
	text := message.JoinFilled(" ", message.New("%s.", a.Event.short()), a.Event.course())
	for i, e := range a.Faults[1:min(len(a.Faults), mostTold)] {
		text = message.JoinFilled(" ", text, message.New("Fault %d, at %s: %s.", i+2, a.sinceTrigger(e.Start), e.short()), e.course())
	}
	if len(a.Faults) > mostTold {
		text = message.New("%s Further faults: at least %d.", text, len(a.Faults)-mostTold)
	}
	return text
}

// faultless is what the record shows in place of a fault, or empty if "no fault" cannot be said.
func (a *Analysis) faultless() message.Text {
	e := a.Event
	switch {
	case a.Verdict == Switching:
		return a.switchingText()
	case a.Verdict == Inrush:
		return message.New("the current of %s from %s looks like a transformer's inrush.", e.size(), a.sinceTrigger(e.Start))
	case a.Verdict != Steady || !a.Load.Known():
		return ""
	case a.Load.Value < 0.005:
		return "the record shows no current."
	}
	return message.New("the record shows a load of %s.", amount(a.Load.Value, "A"))
}

func (a *Analysis) summary() message.Text {
	if seen := a.faultless(); seen != "" {
		return message.New("No fault: %s", seen)
	}

	e := a.Event
	switch a.Verdict {
	case Steady:
		return "The record shows no change."
	case Dip:
		return a.dipSummary()
	case Swing:
		return "The current keeps rising and falling in all phases, as in a power swing. A fault within it cannot be told."
	case Unclear:
		return cmp.Or(a.reason, message.New("The current rose to %s at %s. The record does not tell whether that is a fault.", e.size(), a.sinceTrigger(e.Start)))
	case Faulted:
		return a.faultSummary()
	}
	return message.New("The record cannot be analysed: %s.", a.obstacle)
}

func (a *Analysis) switchingText() message.Text {
	at := a.sinceTrigger(a.Event.Start)
	if !a.Load.Known() || !a.Event.Current.Known() {
		return message.New("a switching at %s.", at)
	}
	return message.New("a switching at %s took the current from %s to %s.", at, amount(a.Load.Value, "A"), amount(a.Event.Current.Value, "A"))
}

func (a *Analysis) dipSummary() message.Text {
	e := a.Event
	text := message.New("The voltage dipped at %s, %s.", a.sinceTrigger(e.Start), e.duration())
	if e.Voltage.Known() {
		text = message.New("The voltage dipped to %s at %s, %s.", a.voltageShare(), a.sinceTrigger(e.Start), e.duration())
	}
	if len(a.Bay.Currents.Missing()) == 0 && a.trip == "" {
		text = message.New("%s No fault current flowed in this bay: the cause lies elsewhere, or this end feeds none.", text)
	}
	return text
}

func (a *Analysis) voltageShare() string {
	return fmt.Sprintf("%.0f %%", 100*a.Event.Voltage.Value/a.Voltage.Value)
}

// course is the sentence on what protection and breaker did, or empty.
func (e Event) course() message.Text {
	clearing := e.clearing()
	reclosing := e.reclosing()
	switch {
	case clearing != "" && reclosing != "":
		return message.New("%s; %s.", clearing, reclosing)
	case clearing != "":
		return message.New("%s.", clearing)
	case reclosing != "":
		return message.New("%s.", message.Capital(reclosing))
	}
	return ""
}

func (e Event) clearing() message.Text {
	trip := e.Signals[bay.Trip]
	start := e.Signals[bay.Start]
	switch {
	case !known(trip) && e.tripped:
		return "Protection tripped, at a time that cannot be told"
	case !known(trip) && known(start-e.Start):
		return message.New("Protection started after %s, and no trip is recorded", span(max(0, start-e.Start)))
	case !known(trip):
		return ""
	}

	text := message.Text("Protection tripped")
	if known(e.Start) {
		text = message.New("%s after %s", text, span(max(0, trip-e.Start)))
	}
	switch {
	case !known(e.End):
		return message.New("%s, and the current still flows where the record ends", text)
	case e.End < trip:
		return message.New("%s, when the current had already stopped", text)
	}
	return message.New("%s, and the current stopped %s later", text, span(e.End-trip))
}

func (e Event) reclosing() message.Text {
	signal := e.Signals[bay.Reclose]
	switch {
	case known(e.Reclosed) && known(e.Returned):
		return message.New("the breaker reclosed after %s, and the fault came back", span(e.Reclosed-e.End))
	case known(e.Reclosed) && e.mayHaveReturned:
		return message.New("the breaker reclosed after %s, and the fault may have come back", span(e.Reclosed-e.End))
	case known(e.Reclosed):
		return message.New("the breaker reclosed after %s, and the fault did not come back", span(e.Reclosed-e.End))
	case known(e.Returned):
		return message.New("the fault came back after %s", span(e.Returned-e.End))
	case signal > e.End:
		return message.New("a reclosure was signalled after %s, but no current shows it", span(signal-e.End))
	}
	return ""
}
