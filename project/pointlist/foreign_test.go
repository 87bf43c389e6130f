package pointlist

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"probe101/engine/asdu"
)

func TestTypesInWordsAndShortForms(t *testing.T) {
	for text, want := range map[string][]asdu.Type{
		"Double point": {3},
		"Double-point information with time tag CP56Time2a": {31},
		"Single-point information with time tag":            {30, 2},
		"Single point with time":                            {30},
		"SP without time":                                   {1},
		"Measured value, scaled value":                      {11},
		"Set-point command, short floating point number":    {50},
		"Double point command":                              {46},
		"Doppelmeldung":                                     {3},
		"单点遥信":                                              {1},
		"Integrated totals":                                 {15},
		"DPI":                                               {3},
		"dc":                                                {46},
		"DI":                                                {1, 3, 30, 31},
		"ТУ":                                                {45, 46, 47},
		"16 bit scaled":                                     {11},
		"frog":                                              nil,
		"":                                                  nil,
	} {
		if got := typesOf(text); !slices.Equal(got, want) {
			t.Errorf("%q: %d, want %d", text, got, want)
		}
	}
}

func TestEveryColumnThatIsLeftOutIsNamed(t *testing.T) {
	r, err := parse("ioa,type,Terminal,name,description,\n1,1,X1:4,a,b,c\n", Options{})
	want := []string{`These columns were left out: "Terminal", "description", "F".`}
	if err != nil || !slices.Equal(r.Notes, want) {
		t.Error(r.Notes, err)
	}
}

func TestARowMayStateTheCommonAddress(t *testing.T) {
	r, err := parse("Common address:,12\nioa,type\n1,1\nCommon address 13\n1,1\n", Options{})
	if err != nil || len(r.Points) != 2 || r.Points[0].CA != 12 || r.Points[1].CA != 13 || len(r.Notes) != 2 {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestAnAddressThatBecameADateInCSVIsRefused(t *testing.T) {
	for _, date := range []string{"01.02.2003", "1/2/2003", "2003-02-01 00:00:00", "01-Feb", "Feb-03", "01. Feb"} {
		r, err := parse("ioa;type\n"+date+";1\n", Options{})
		if err != nil || len(r.Bad) != 1 || r.Bad[0].Reason != errDate.Error() {
			t.Errorf("%s: %+v, %v", date, r, err)
		}
	}
}

// workbook packs one sheet, given as the XML within its root, and shared texts.
func workbook(sheet, shared string) string {
	var file bytes.Buffer
	z := zip.NewWriter(&file)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheet name="A" r:id="1"/></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>`,
		"xl/s.xml":                   "<worksheet>" + sheet + "</worksheet>",
		"xl/sharedStrings.xml":       "<sst>" + shared + "</sst>",
		"xl/styles.xml":              `<numFmts><numFmt numFmtId="164" formatCode="h.mm.ss"/><numFmt numFmtId="165" formatCode="0&quot; days&quot;"/></numFmts><cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs>`,
	} {
		w, _ := z.Create(name)
		_, _ = w.Write([]byte(content))
	}
	_ = z.Close()
	return file.String()
}

func xmlRow(cells ...string) string {
	return "<row><c><v>" + strings.Join(cells, "</v></c><c><v>") + "</v></c></row>"
}

func TestAPointOverTwoRowsIsOnePoint(t *testing.T) {
	sheet := xmlRow("ioa", "type", "state") + xmlRow("1", "3", "open") + xmlRow("", "", "closed") + xmlRow("2", "3") + xmlRow("", "46")
	r, err := parse(workbook(sheet+`<mergeCell ref="A2:A3"/><mergeCell ref="B2:B3"/><mergeCell ref="A4:A1048576"/>`, ""), Options{})
	if err != nil || r.Bad != nil || outline(r.Points) != "1:3 2:3 2:46 " {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestOnlyADateFormatMakesANumberADate(t *testing.T) {
	sheet := xmlRow("ioa", "type") + `<row><c s="1"><v>1</v></c><c><v>1</v></c></row><row><c s="2"><v>2</v></c><c><v>1</v></c></row>`
	r, err := parse(workbook(sheet, ""), Options{})
	if err != nil || len(r.Bad) != 1 || r.Bad[0].Row != 2 || outline(r.Points) != "2:1 " {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestWideAndRepetitiveInputIsRefusedByALimit(t *testing.T) {
	for name, file := range map[string]string{
		"one long row":  "ioa,type\n" + strings.Repeat(",", 2*maxRowSize),
		"one long cell": workbook(xmlRow(strings.Repeat("x", 2<<20)), ""),
		"a long text in many cells": workbook(strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 1000),
			"<si><t>"+strings.Repeat("x", 500_000)+"</t></si>"),
	} {
		if _, err := parse(file, Options{}); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzWorkbook(f *testing.F) {
	f.Add(xmlRow("ioa", "type")+`<row r="2"><c r="A2" s="1"><v>1</v></c><c t="s"><v>0</v></c></row><mergeCell ref="A1:B9"/>`, "<si><r><t>_x0031_</t></r></si>")
	f.Fuzz(func(t *testing.T, sheet, shared string) {
		r, _ := parse(workbook(sheet, shared), Options{})
		if len(r.Stated) != len(r.Points) {
			t.Fatalf("%+v", r)
		}
	})
}

func FuzzAlignedList(f *testing.F) {
	f.Add("ADDR  TYPE  NAME\n----\n3001    DP  \"断路器 1\"\n2\t1\n")
	f.Fuzz(func(t *testing.T, text string) {
		r, _ := parse(text, Options{})
		for _, p := range r.Points {
			if p.Type == 0 {
				t.Fatalf("%+v was accepted", p)
			}
		}
	})
}

func BenchmarkReadList(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		sheet := []string{xmlRow("ioa", "type", "name")}
		columns := []string{"ioa      type  name\n"}
		for i := range n {
			sheet = append(sheet, xmlRow(fmt.Sprint(i+1), "1", fmt.Sprint("Point ", i)))
			columns = append(columns, fmt.Sprintf("%-8d 1     Point %[1]d\n", i+1))
		}
		files := map[string]string{"csv": rows(n), "xlsx": workbook(strings.Join(sheet, ""), ""), "aligned": strings.Join(columns, "")}
		for kind, file := range files {
			b.Run(fmt.Sprint(kind, "/", n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if r, err := parse(file, Options{}); len(r.Points) != n {
						b.Fatal(len(r.Points), err)
					}
				}
			})
		}
	}
}
