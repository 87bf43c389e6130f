package points

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// ruleKind is one of the forms of point.RuleHelp.
type ruleKind struct {
	title   message.Text
	word    string
	numbers []string // their defaults
	period  time.Duration
}

var ruleKinds = []ruleKind{
	{title: "Stays as it is", period: time.Second},
	{title: "Toggles", word: "toggle", period: time.Second},
	{title: "Counts", word: "count", numbers: []string{"1"}, period: time.Second},
	{title: "Rises in a ramp", word: "ramp", numbers: []string{"0", "100"}, period: time.Minute},
	{title: "Swings in a sine", word: "sine", numbers: []string{"0", "100"}, period: time.Minute},
	{title: "Jumps at random", word: "random", numbers: []string{"0", "100"}, period: time.Second},
}

// takeApart returns a rule's kind with the numbers and the period that it has.
func takeApart(rule string) ruleKind {
	words := strings.Fields(strings.ToLower(rule))
	i := slices.IndexFunc(ruleKinds, func(k ruleKind) bool { return len(words) > 0 && k.word == words[0] })
	if i < 0 {
		return ruleKinds[0]
	}
	k := ruleKinds[i]
	if len(words) > len(k.numbers) {
		k.numbers = words[1 : 1+len(k.numbers)]
	}
	if period, err := time.ParseDuration(words[len(words)-1]); err == nil && period > 0 {
		k.period = period
	}
	return k
}

// ruleFields adds a simulation rule as a choice and numbers, and returns how its text is read.
func ruleFields(f *kit.Form, label message.Text, rule string) func() (string, error) {
	const from, to, step, every message.Text = "From", "To", "Step size", "Every"
	old := takeApart(rule)
	var titles []string
	for _, k := range ruleKinds {
		titles = append(titles, say.Text(k.title))
	}
	span := []string{"0", "100"}
	stride := "1"
	switch len(old.numbers) {
	case 1:
		stride = old.numbers[0]
	case 2:
		span = old.numbers
	}

	kind := f.Choice(label, titles, say.Text(old.title), say.Text("as slave"))
	inputs := map[message.Text]*kit.ClosingEntry{
		from: f.Text(from, span[0], say.Text("in the point's unit")),
		to:   f.Text(to, span[1], ""),
		step: f.Text(step, stride, ""),
	}
	readPeriod := f.Span(every, old.period, "")
	labelsByCount := [][]message.Text{nil, {step}, {from, to}}

	return func() (string, error) {
		k := ruleKinds[kind.SelectedIndex()]
		used := labelsByCount[len(k.numbers)]
		for name := range inputs {
			f.Reveal(name, slices.Contains(used, name))
		}
		f.Reveal(every, k.word != "")
		if k.word == "" {
			return "", nil
		}

		words := []string{k.word}
		for _, name := range used {
			n, isNumber := point.ParseNumber(inputs[name].Text)
			if !isNumber {
				return "", kit.At(name, message.Errorf("type a number"))
			}
			words = append(words, strconv.FormatFloat(n, 'f', -1, 64))
		}
		period, err := readPeriod()
		if err == nil && period < time.Millisecond {
			err = kit.At(every, message.Errorf("type 1 ms or more"))
		}
		return strings.Join(append(words, project.SpanText(period)), " "), err
	}
}
