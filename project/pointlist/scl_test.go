package pointlist

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"probe101/engine/point"
)

func mapped(attribute, address string) string {
	return fmt.Sprintf(`<DAI name=%q><Private type="IEC_60870_5_104"><x:Address %s/></Private></DAI>`, attribute, address)
}

func station(objects string) string {
	return `<?xml version="1.0" encoding="ISO-8859-1"?><s:SCL xmlns:s="a" xmlns:x="b"><IED name="E01"><LDevice inst="Q0">` +
		`<LN lnClass="CSWI" inst="1">` + objects + "</LN></LDevice></IED></s:SCL>"
}

var breaker = "<DOI name=\"Pos\" desc=\"R\xfcckmeldung\">\n<SDI name=\"Oper\">" + mapped("ctlVal", `casdu="7" ioa="6001" ti="59"`) + "</SDI>\n" +
	mapped("stVal", `casdu="7" ioa="3001" ti="31"`) + `<DAI name="ctlModel"><Val>sbo-with-enhanced-security</Val></DAI></DOI>`

func TestSCLGivesNamesBayFeedbackAndSelect(t *testing.T) {
	inverse := `<DOI name="Blk"><SDI name="Oper">` + mapped("ctlVal", `casdu="7" ioa="6002" ti="45"`) + "</SDI>" +
		mapped("stVal", `casdu="7" ioa="1001" ti="30" inverted="true"`) + "</DOI>"
	foreign := `<Private type="IEC_60870_5_104"><Address casdu="1" ioa="1" ti="1"/></Private><Address><P type="IP">192.0.2.1</P></Address>`

	r, err := parse(station(breaker+inverse+foreign), Options{})
	want := []point.Point{
		{CA: 7, IOA: 6001, Type: 59, Name: "E01 Q0 CSWI1 Rückmeldung (Oper.ctlVal)", Bay: "E01", Feedback: 3001, Select: true},
		{CA: 7, IOA: 3001, Type: 31, Name: "E01 Q0 CSWI1 Rückmeldung", Bay: "E01"},
		{CA: 7, IOA: 6002, Type: 45, Name: "E01 Q0/CSWI1.Blk.Oper.ctlVal", Bay: "E01"},
		{CA: 7, IOA: 1001, Type: 30, Name: "E01 Q0/CSWI1.Blk.stVal inverted", Bay: "E01"},
	}
	if diff := cmp.Diff(want, r.Points); err != nil || diff != "" {
		t.Error(err, diff)
	}
	if notes := strings.Join(r.Notes, " "); !strings.Contains(notes, "left out: 1, the first in line 3") {
		t.Error(notes)
	}
}

func TestSCLReportsRepeatedAndMissingAddresses(t *testing.T) {
	r, err := parse(station(breaker+breaker+mapped("stVal", `ioa="1" ti="30"`)+mapped("stVal", "")), Options{})
	if err != nil || len(r.Bad) != 4 || r.Bad[0].String() != `row 4, column "ioa", value "6001": it is a duplicate of row 2: remove one of them` {
		t.Error(r.Bad, err)
	}
}

func TestSCLThatCannotBeUsedIsRefused(t *testing.T) {
	whole := station(breaker)
	for data, cause := range map[string]string{
		station(""):                          "has no addresses",
		whole[:len(whole)-20]:                "cannot be read",
		station(strings.Repeat("<SDI>", 99)): "limit of 64",
	} {
		if _, err := parse(data, Options{}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.80q: %v", data, err)
		}
	}
}

func FuzzSCL(f *testing.F) {
	f.Add(breaker)
	f.Add(mapped("stVal", `casdu="1" ioa="2" ti="30" expectedValue="1"`))
	f.Fuzz(func(t *testing.T, objects string) {
		r, _ := parse(station(objects), Options{})
		if found := len(r.Points) + len(r.Bad); found > strings.Count(objects, "Address") {
			t.Errorf("%d points from fewer addresses", found)
		}
	})
}

// BenchmarkLargeSCL reports all the memory that the process has taken for a file of 50 MB. Run it by itself.
func BenchmarkLargeSCL(b *testing.B) {
	const size = 50 << 20
	unmapped := strings.Repeat(`<DOI name="Beh" desc="Behaviour"><DAI name="stVal"><Val>on</Val></DAI></DOI>`+"\n", 8)
	data := append(make([]byte, 0, size+1<<12), "<SCL><IED>"...)
	for ioa := 1; len(data) < size; ioa++ {
		data = fmt.Appendf(data, `<DOI name="Ind">%s</DOI>%s`, mapped("stVal", fmt.Sprintf(`casdu="1" ioa="%d" ti="30"`, ioa)), unmapped)
	}
	data = append(data, "</IED></SCL>"...)

	for b.Loop() {
		table, err := Read(data, "")
		if err != nil {
			b.Fatal(err)
		}
		r, err := table.Parse(Options{})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(len(r.Points)), "points")
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "MB")
}
