package point

import (
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"probe101/engine/message"
)

// Rule makes a simulated point move. Values are in engineering units.
type Rule struct {
	kind      ruleKind
	low, high float64 // a count takes low as its step
	period    time.Duration
}

// ruleKind is the first word of a rule.
type ruleKind string

const (
	toggleRule ruleKind = "toggle"
	countRule  ruleKind = "count"
	rampRule   ruleKind = "ramp"
	sineRule   ruleKind = "sine"
	randomRule ruleKind = "random"
)

// RuleHelp lists the forms of a rule.
const RuleHelp = "toggle 5s, ramp 0 100 60s, sine 19 21 30s, random 1 2 1s or count 10 1s"

const shortestPeriod = time.Millisecond

// ParseRule reads one of the forms in RuleHelp. The numbers and the period may
// be left out. The empty text gives the zero Rule, which does nothing.
func ParseRule(text string) (Rule, error) {
	words := strings.Fields(strings.ToLower(text))
	if len(words) == 0 {
		return Rule{}, nil
	}

	r, ok := parseRule(words)
	if !ok {
		return Rule{}, message.Errorf("%q is no simulation rule: write %s", text, message.Text(RuleHelp))
	}
	return r, nil
}

func parseRule(words []string) (Rule, bool) {
	r := Rule{
		kind:   ruleKind(words[0]),
		high:   100,
		period: time.Second,
	}
	var numbers []*float64 // what the numbers stand for
	switch r.kind {
	case toggleRule:
	case countRule:
		r.low = 1
		numbers = []*float64{&r.low}
	case rampRule, sineRule:
		r.period = time.Minute
		numbers = []*float64{&r.low, &r.high}
	case randomRule:
		numbers = []*float64{&r.low, &r.high}
	default:
		return Rule{}, false
	}

	words = words[1:]
	if period, ok := lastAsPeriod(words); ok {
		r.period = period
		words = words[:len(words)-1]
	}
	if r.period < shortestPeriod {
		return Rule{}, false
	}

	if len(words) != 0 && len(words) != len(numbers) {
		return Rule{}, false
	}
	for i, word := range words {
		v, ok := ParseNumber(word)
		if !ok {
			return Rule{}, false
		}
		*numbers[i] = v
	}
	return r, true
}

func lastAsPeriod(words []string) (time.Duration, bool) {
	if len(words) == 0 {
		return 0, false
	}
	last := words[len(words)-1]
	if last == "0" { // a number, though it would pass for a duration
		return 0, false
	}
	period, err := time.ParseDuration(last)
	return period, err == nil
}

// Interval is the time between two steps, or 0 for the zero Rule.
func (r Rule) Interval() time.Duration {
	const stepsInCurve = 20
	if r.kind == rampRule || r.kind == sineRule {
		return max(shortestPeriod, min(time.Second, r.period/stepsInCurve))
	}
	return r.period
}

// Next gives p's value at a step, from its present one and the time since the start.
func (r Rule) Next(p Point, value float64, elapsed time.Duration, random *rand.Rand) float64 {
	phase := float64(elapsed%r.period) / float64(r.period)
	switch r.kind {
	case toggleRule:
		return p.toggled(value)
	case countRule:
		return value + r.low
	case sineRule:
		return r.between((1 + math.Sin(2*math.Pi*phase)) / 2)
	case randomRule:
		return r.between(random.Float64())
	}
	return r.between(phase)
}

// between is the value at a share of the way from low to high.
func (r Rule) between(share float64) float64 { return r.low + (r.high-r.low)*share }

// toggled is the other state. A type without states goes between 0 and 1.
func (p Point) toggled(value float64) float64 {
	off, on, switching := p.OffOn()
	if !switching {
		on = 1
	}
	if value == on {
		return off
	}
	return on
}
