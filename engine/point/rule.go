package point

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"
)

// Rule makes a simulated point move. Values are in engineering units.
type Rule struct {
	kind      string
	low, high float64
	period    time.Duration
}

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
	bad := fmt.Errorf("%q is no simulation rule: write %s", text, RuleHelp)
	r, numbers := Rule{kind: words[0], high: 100, period: time.Second}, 2
	switch r.kind {
	case "toggle":
		numbers = 0
	case "count":
		numbers, r.low = 1, 1
	case "ramp", "sine":
		r.period = time.Minute
	case "random":
	default:
		return Rule{}, bad
	}
	words = words[1:]
	if n := len(words); n > 0 && words[n-1] != "0" {
		if period, err := time.ParseDuration(words[n-1]); err == nil {
			r.period, words = period, words[:n-1]
		}
	}
	if len(words) != 0 && len(words) != numbers || r.period < shortestPeriod {
		return Rule{}, bad
	}
	for i, word := range words {
		v, ok := ParseNumber(word)
		if !ok {
			return Rule{}, bad
		}
		*[]*float64{&r.low, &r.high}[i] = v
	}
	return r, nil
}

// Interval is the time between two steps, or 0 for the zero Rule.
func (r Rule) Interval() time.Duration {
	if r.kind == "ramp" || r.kind == "sine" {
		return max(shortestPeriod, min(time.Second, r.period/20))
	}
	return r.period
}

// Next gives p's value at a step, from its present one and the time since the start.
func (r Rule) Next(p Point, value float64, elapsed time.Duration, random *rand.Rand) float64 {
	phase := float64(elapsed%r.period) / float64(r.period)
	switch r.kind {
	case "toggle":
		off, on, ok := p.OffOn()
		if !ok {
			on = 1
		}
		if value == on {
			return off
		}
		return on
	case "count":
		return value + r.low
	case "sine":
		phase = (1 + math.Sin(2*math.Pi*phase)) / 2
	case "random":
		phase = random.Float64()
	}
	return r.low + (r.high-r.low)*phase
}
