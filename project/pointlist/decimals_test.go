package pointlist

import (
	"strings"
	"testing"
)

func TestANumberWithThreeDecimalsGoesByTheSheetsMark(t *testing.T) {
	const bad = 0
	header := xmlRow("ioa", "type", "scale")
	textRow := func(cells ...string) string { return strings.ReplaceAll(xmlRow(cells...), "<c>", `<c t="str">`) }
	for list, want := range map[string]float64{
		"ioa;type;scale\n1;13;20.000":                                               bad,
		"ioa;type;scale\n1;13;20.000\n2;13;2.400,5":                                 bad,
		"ioa\ttype\tscale\n1\t13\t1.200\n2\t13\t0,5":                                bad,
		"ioa;type;scale\n1;13;1,200\n2;13;0.01":                                     bad,
		"ioa\ttype\tscale\n1\t13\t1,200":                                            bad,
		"ioa;type;scale\n1;13;1,200":                                                1.2,
		"ioa;type;scale\n1;13;1.200\n2;13;0.01":                                     bad,
		"ioa;type;scale\n1;13;1.2000\n2;13;0,01":                                    1.2,
		"ioa;type;scale\n1;13;0.125":                                                0.125,
		workbook(header+xmlRow("1", "13", "1.125")+textRow("2", "13", "0,5"), ""):   1.125,
		workbook(header+textRow("1", "13", "20.000")+textRow("2", "13", "0,5"), ""): bad,
		"ioa,type,scale\n1,13,1.200":                                                1.2,
	} {
		r, err := parse(list, Options{})
		var got float64
		if len(r.Points) > 0 && r.Points[0].IOA == 1 {
			got = r.Points[0].Scale
		}
		if err != nil || got != want || (len(r.Bad) > 0) != (want == bad) {
			t.Errorf("%q: %v, scale %g, %v", list, err, got, r.Bad)
		}
	}
}
