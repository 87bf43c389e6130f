package pointlist

import (
	"regexp"
	"strings"

	"probe101/engine/message"
)

var (
	// thousands is a number whose comma or point may mark thousands or decimals.
	thousands    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	decimalComma = regexp.MustCompile(`^[-+]?[\d. ]*,\d+$`)
	decimalPoint = regexp.MustCompile(`^[-+]?[\d, ]*\.\d+$`)
)

// decimalMarks are those that a sheet is known to write.
type decimalMarks struct{ hasComma, hasPoint bool }

func (c Column) isNumber() bool {
	return c == Value || c == Scale || c == Offset || c == Rated || c == Factor
}

// decimalMarksOf goes by the numbers that leave no doubt. Semicolons speak for decimal commas too.
func (t *Table) decimalMarksOf(l Layout) decimalMarks {
	var marks decimalMarks
	for i, column := range l.Columns {
		if !column.ofPoint().isNumber() {
			continue
		}
		for _, row := range l.Data {
			if !row.isFraction(i) {
				marks.see(row.cell(i))
			}
		}
	}

	marks.hasComma = marks.hasComma || t.semicolons
	marks.hasPoint = marks.hasPoint || !marks.hasComma
	return marks
}

func (m *decimalMarks) see(text string) {
	if !strings.ContainsAny(text, ".,") || thousands.MatchString(text) {
		return
	}
	m.hasComma = m.hasComma || decimalComma.MatchString(text)
	m.hasPoint = m.hasPoint || decimalPoint.MatchString(text)
}

// settle gives a number such as 1,200 a decimal point, or refuses it if its mark may be for thousands.
func (m decimalMarks) settle(text string) (string, error) {
	hasComma := strings.Contains(text, ",")
	switch {
	case !thousands.MatchString(text):
		return text, nil
	case hasComma && m.hasPoint:
		return "", message.Errorf("the comma could mark thousands or decimals: write it without, or add a 0 to the decimals")
	case !hasComma && m.hasComma:
		return "", message.Errorf("the point could mark thousands or decimals: write it without, or add a 0 to the decimals")
	}
	return strings.Replace(text, ",", ".", 1), nil
}
