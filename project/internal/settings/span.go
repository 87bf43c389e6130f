package settings

import (
	"regexp"
	"strings"
	"time"

	"probe101/engine/message"
)

// SpanText writes a duration as short as it can: 100ms, 5s, 2m.
func SpanText(d time.Duration) string {
	text := d.String()
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	return strings.Replace(text, "h0m", "h", 1)
}

var thousandsOrDecimals = regexp.MustCompile(`^\s*[1-9]\d{0,2},\d{3}\D`)

// ParseSpan reads a duration such as 100ms, 1,5 s or 2m.
func ParseSpan(text string, least, most time.Duration) (time.Duration, error) {
	if thousandsOrDecimals.MatchString(text) {
		return 0, message.Errorf("%q has two meanings, since a comma can mark thousands or decimals: write it without, or with a decimal point", text)
	}

	d, err := time.ParseDuration(strings.NewReplacer(" ", "", ",", ".", "min", "m").Replace(text))
	if err != nil || d < least || d > most {
		example := min(max(2*time.Second, least), most)
		return 0, message.Errorf("%q is not a time from %s to %s: write it with its unit, as in %s", text, SpanText(least), SpanText(most), SpanText(example))
	}
	return d, nil
}
