package say

import (
	"regexp"
	"strings"

	"golang.org/x/text/language"
	printing "golang.org/x/text/message"

	"probe101/engine/message"
)

// thousandsOrDecimals is a number such as 1.500 or 1,500, perhaps before a unit.
var thousandsOrDecimals = regexp.MustCompile(`^\s*([-+−]?[1-9]\d{0,2})[.,](\d{3})(\D*)$`)

// CheckNumber refuses a value with two meanings, where the window's language marks thousands with a point.
func CheckNumber(text string) error {
	parts := thousandsOrDecimals.FindStringSubmatch(text)
	if parts == nil || !marksThousandsWithPoint(InUse()) {
		return nil
	}

	whole := parts[1]
	fraction := parts[2]
	decimal := strings.TrimSuffix(whole+","+strings.TrimRight(fraction, "0"), ",")
	if !strings.HasSuffix(fraction, "0") {
		decimal += "0" // a fourth digit leaves one meaning
	}
	return message.Errorf("%q has two meanings: write %s or %s", text, whole+fraction, decimal)
}

func marksThousandsWithPoint(t Tag) bool {
	const million = 1_000_000
	return strings.Contains(printing.NewPrinter(language.Make(string(t))).Sprint(million), ".")
}
