package fault

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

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

func span(seconds float64) string {
	if math.Abs(seconds) >= 10 {
		return fmt.Sprintf("%.1f s", seconds)
	}
	return strconv.Itoa(int(math.Round(1000*seconds))) + " ms"
}

func (a *Analysis) sinceTrigger(t float64) string { return span(t - a.Meter.w.TriggerAt()) }

func phaseList(phases []bay.Phase) string {
	var names []string
	for _, phase := range phases {
		names = append(names, phase.String())
	}
	if len(names) == len(bay.Phases) {
		return "L1, L2 and L3"
	}
	return strings.Join(names, " and ")
}

// kind names a fault's phases and earth.
func (e Event) kind() string {
	phases := phaseList(e.Phases)
	switch {
	case len(e.Phases) == 0 && e.Earth == ToEarth:
		return "An unknown phase to earth"
	case len(e.Phases) == 0:
		return "A fault in unknown phases"
	case e.Earth == ToEarth:
		return phases + " to earth"
	case e.Earth == EarthUnknown:
		return phases + ", perhaps to earth"
	case len(e.Phases) == 1:
		return phases + " to an unknown phase"
	case len(e.Phases) == 2:
		return fmt.Sprintf("%s to %s", e.Phases[0], e.Phases[1])
	}
	return "All three phases"
}

func (e Event) size() string {
	switch {
	case e.Current.Known() && (e.Clipped || e.saturated):
		return "over " + amount(e.Current.Value, "A")
	case e.Current.Known():
		return amount(e.Current.Value, "A")
	case e.Peak.Known():
		return amount(e.Peak.Value, "A") + " peak"
	}
	return "current unknown"
}

func (e Event) duration() string {
	if known(e.Start) && known(e.End) {
		return "for " + span(e.End-e.Start)
	}
	return "for at least " + span(e.Peak.Window.Length())
}

// Short is the verdict in a few words, for a list.
func (a *Analysis) Short() string {
	switch {
	case len(a.Faults) > 1:
		return fmt.Sprintf("%d faults, first %s", len(a.Faults), a.short())
	case a.trip != "":
		return a.short() + ", with a trip"
	}
	return a.short()
}

func (a *Analysis) short() string {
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
		return "Unclear: " + e.size()
	case Faulted:
		return e.short()
	}
	return "Cannot be told"
}

func (e Event) short() string { return e.kind() + ", " + e.size() + ", " + e.duration() }

// Caveat follows the Short form where the Limits are not shown. It is empty if there are none.
func (a *Analysis) Caveat() string {
	if len(a.doubts) == 0 {
		return ""
	}
	return " (see notes)"
}

// Headline is the Summary, after the name of the bay where the record has several.
func (a *Analysis) Headline() string {
	if len(a.Bays) > 1 {
		return a.Bay.Name + ": " + a.Summary()
	}
	return a.Summary()
}

// Summary is the verdict in a few sentences. A trip is always among them.
func (a *Analysis) Summary() string { return strings.TrimSpace(a.summary() + " " + a.trip) }

// observation is what a record shows in which no fault was found.
func (a *Analysis) observation() string {
	text, isClaim := strings.CutPrefix(a.summary(), "No fault: ")
	if !isClaim {
		return text
	}
	return capital(text)
}

func (a *Analysis) faultSummary() string {
	const mostTold = 3
	text := strings.TrimSpace(a.Event.short() + ". " + a.Event.course())
	for i, e := range a.Faults[1:min(len(a.Faults), mostTold)] {
		text += strings.TrimRight(fmt.Sprintf(" Fault %d, at %s: %s. %s", i+2, a.sinceTrigger(e.Start), e.short(), e.course()), " ")
	}
	if len(a.Faults) > mostTold {
		text += fmt.Sprintf(" Further faults: at least %d.", len(a.Faults)-mostTold)
	}
	return text
}

func (a *Analysis) summary() string {
	e := a.Event
	switch a.Verdict {
	case Steady:
		if !a.Load.Known() {
			return "The record shows no change."
		}
		if a.Load.Value < 0.005 {
			return "No fault: the record shows no current."
		}
		return "No fault: the record shows a load of " + amount(a.Load.Value, "A") + "."
	case Switching:
		return "No fault: a switching at " + a.sinceTrigger(e.Start) + a.step() + "."
	case Dip:
		return a.dipSummary()
	case Inrush:
		return fmt.Sprintf("No fault: the current of %s from %s looks like a transformer's inrush.", e.size(), a.sinceTrigger(e.Start))
	case Swing:
		return "The current keeps rising and falling in all phases, as in a power swing. A fault within it cannot be told."
	case Unclear:
		return cmp.Or(a.reason, fmt.Sprintf("The current rose to %s at %s. The record does not tell whether that is a fault.", e.size(), a.sinceTrigger(e.Start)))
	case Faulted:
		return a.faultSummary()
	}
	return "The record cannot be analysed: " + a.obstacle + "."
}

func (a *Analysis) step() string {
	if !a.Load.Known() || !a.Event.Current.Known() {
		return ""
	}
	return fmt.Sprintf(" took the current from %s to %s", amount(a.Load.Value, "A"), amount(a.Event.Current.Value, "A"))
}

func (a *Analysis) dipSummary() string {
	e := a.Event
	text := "The voltage dipped"
	if e.Voltage.Known() {
		text += " to " + a.voltageShare()
	}
	text += " at " + a.sinceTrigger(e.Start) + ", " + e.duration() + "."
	if len(a.Bay.Currents.Missing()) == 0 && a.trip == "" {
		text += " No fault current flowed in this bay: the cause lies elsewhere, or this end feeds none."
	}
	return text
}

func (a *Analysis) voltageShare() string {
	return fmt.Sprintf("%.0f %%", 100*a.Event.Voltage.Value/a.Voltage.Value)
}

// course is the sentence on what protection and breaker did, or empty.
func (e Event) course() string {
	clearing := e.clearing()
	reclosing := e.reclosing()
	switch {
	case clearing != "" && reclosing != "":
		return clearing + "; " + reclosing + "."
	case clearing != "":
		return clearing + "."
	case reclosing != "":
		return capital(reclosing) + "."
	}
	return ""
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func (e Event) clearing() string {
	trip := e.Signals[bay.Trip]
	start := e.Signals[bay.Start]
	switch {
	case !known(trip) && e.tripped:
		return "Protection tripped, at a time that cannot be told"
	case !known(trip) && known(start-e.Start):
		return "Protection started after " + span(max(0, start-e.Start)) + ", and no trip is recorded"
	case !known(trip):
		return ""
	}

	text := "Protection tripped"
	if known(e.Start) {
		text += " after " + span(max(0, trip-e.Start))
	}
	switch {
	case !known(e.End):
		return text + ", and the current still flows where the record ends"
	case e.End < trip:
		return text + ", when the current had already stopped"
	}
	return text + ", and the current stopped " + span(e.End-trip) + " later"
}

func (e Event) reclosing() string {
	signal := e.Signals[bay.Reclose]
	switch {
	case known(e.Reclosed) && known(e.Returned):
		return "the breaker reclosed after " + span(e.Reclosed-e.End) + ", and the fault came back"
	case known(e.Reclosed) && e.mayHaveReturned:
		return "the breaker reclosed after " + span(e.Reclosed-e.End) + ", and the fault may have come back"
	case known(e.Reclosed):
		return "the breaker reclosed after " + span(e.Reclosed-e.End) + ", and the fault did not come back"
	case known(e.Returned):
		return "the fault came back after " + span(e.Returned-e.End)
	case signal > e.End:
		return "a reclosure was signalled after " + span(signal-e.End) + ", but no current shows it"
	}
	return ""
}
