package pointlist

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

func addresses(points []point.Point) (text string) {
	for _, p := range points {
		text += fmt.Sprintf("%d/%d:%d ", p.CA, p.IOA, p.Type)
	}
	return text
}

func questionOf(t *testing.T, data string, o Options) *Question {
	t.Helper()
	r, err := parse(data, o)
	q, isQuestion := errors.AsType[*Question](err)
	if !isQuestion {
		t.Fatalf("%.200q: no question, but %s%v, %v", data, addresses(r.Points), r.Bad, err)
	}
	return q
}

func expectPoints(t *testing.T, data string, o Options, want string) Result {
	t.Helper()
	r, err := parse(data, o)
	if err != nil || r.Bad != nil || addresses(r.Points) != want {
		t.Errorf("%.200q: got %s%v, %v; want %s", data, addresses(r.Points), r.Bad, err, want)
	}
	return r
}

// sheets makes a workbook from names, each followed by its cells as CSV. A name that starts with ! is hidden.
func sheets(namesAndCells ...string) string {
	book := excelize.NewFile()
	for pair := range slices.Chunk(namesAndCells, 2) {
		name, isHidden := strings.CutPrefix(pair[0], "!")
		_, _ = book.NewSheet(name)
		for i, line := range strings.Split(pair[1], "\n") {
			_ = book.SetSheetRow(name, fmt.Sprint("A", i+1), new(strings.Split(line, ",")))
		}
		_ = book.SetSheetVisible(name, !isHidden)
	}
	data, _ := book.WriteToBuffer()
	return data.String()
}

func TestATypeIsReadWholeOrNotAtAll(t *testing.T) {
	for cell, want := range map[string]asdu.Type{
		"1EH": 30, "2eh": 46, "09H": 9, "30H": 48, "0x24": 36, "1EH (30)": 30, "1/30": 30, "M_SP_NA_1 / M_SP_TB_1": 30,
		"30_M_SP_TB_1": 30, "13短浮点": 13, "7 Bit string": 7, "13 float 32 bit": 13, "46 double point": 46, "36 IEC 104": 36,
		"1E": 0, "45x": 0, "1O": 0, "45/46": 0, "45 or 46": 0, "1-3": 0, "1,3": 0, "30 M_DP_TB_1": 0, "M_SP_NA_1 (3)": 0,
		"M_SP_NA_12": 0, "31 single point": 0, "45 double command": 0, "45/46 single command": 0,
	} {
		r, err := parse("ioa;type\n1;"+cell, Options{})
		isBad := len(r.Bad) == 1 && len(r.Points) == 0
		if err != nil || (want == 0) != isBad || !isBad && r.Points[0].Type != want {
			t.Errorf("%q: %s%v, %v", cell, addresses(r.Points), r.Bad, err)
		}
	}
}

func TestNoColumnTakesPartOfACell(t *testing.T) {
	for _, column := range []Column{CA, IOA, Value, Scale, Offset, Group, Feedback, Select, Simulate, Transmit, StartQuality, Inferred} {
		for _, cell := range []string{"1x", "1 2", "1/2", "1;2", "1-2", "yes?", "IV maybe"} {
			if p := (point.Point{Type: asdu.Float}); Set(&p, column, cell, point.AddressFormat{}) == nil {
				t.Errorf("%s takes %q", column, cell)
			}
		}
	}
}

func TestUnmarkedHexadecimalIsNotReadInPart(t *testing.T) {
	_, err := parse("ioa,type\n4009,13\n400A,13\n400B,13", Options{})
	if err == nil || !strings.Contains(err.Error(), "add (hex)") {
		t.Error(err)
	}
	expectPoints(t, "ioa (hex),type\n4009,13\n400A,13", Options{}, "0/16393:13 0/16394:13 ")
}

func TestAnAddressThatStandsOnceForEachBlockIsAskedAbout(t *testing.T) {
	for list, answers := range map[string][2]string{
		"ca,ioa,type\n11,1,1\n,2,45\n12,3,1\n,4,45":       {"11/1:1 11/2:45 12/3:1 12/4:45 ", "11/1:1 0/2:45 12/3:1 0/4:45 "},
		"ca,ioa,type,name\n11,,,North\n,2,45,Fan":         {"11/2:45 ", "0/2:45 "},
		"ioa2,ioa1,type\n1,1,1\n,2,45":                    {"0/257:1 0/258:45 ", "0/257:1 0/2:45 "},
		"casdu1,casdu2,ioa,type\n1,1,1,1\n1,,2,45\n,,3,1": {"257/1:1 257/2:45 257/3:1 ", "257/1:1 1/2:45 0/3:1 "},
	} {
		if !questionOf(t, list, Options{}).AboutEmpty {
			t.Errorf("%q: another question", list)
		}
		expectPoints(t, list, Options{Empty: AsAbove}, answers[0])
		expectPoints(t, list, Options{Empty: AsDefault}, answers[1])
	}
	expectPoints(t, "ca,ioa,type\n11,1,1\n,2,45", Options{CA: 11}, "11/1:1 0/2:45 ")
	expectPoints(t, "ca,ioa,type\n,1,1\n11,2,45", Options{}, "0/1:1 11/2:45 ")
}

func TestALabelGivesTheCommonAddressOrIsAskedAbout(t *testing.T) {
	const one, two = "ioa,type\n1,1", "ioa,type\n2,45"
	expectPoints(t, sheets("North (CA 11)", one, "CASDU_12 South", two), Options{}, "11/1:1 12/2:45 ")
	expectPoints(t, sheets("Issue 2", one, "Station 110 kV", two), Options{}, "0/1:1 0/2:45 ")
	expectPoints(t, "ioa,type\nNorth: common address 11\n1,1\nSouth: common address 12\n2,45", Options{}, "11/1:1 12/2:45 ")

	for _, list := range []string{sheets("RTU 11", one, "RTU12", two), sheets("11", one, "12", two), "ioa,type\nStation 11\n1,1\nStation 12\n2,45"} {
		labels := questionOf(t, list, Options{}).Labels
		half := StationChoices{labels[0].Text: labels[0].CA}
		if left := questionOf(t, list, Options{Stations: half}).Labels; len(left) != 1 || left[0] != labels[1] {
			t.Errorf("after one answer: %v", left)
		}
		half[labels[1].Text] = labels[1].CA
		expectPoints(t, list, Options{Stations: half}, "11/1:1 12/2:45 ")
	}
}

func TestAHeadingThatSpeaksOfTheStationIsNeverPassedOver(t *testing.T) {
	const first = "ioa,type,name\nCommon address: 12\n1,45,a\n"
	for _, heading := range []string{"Common address (hex): 0D", "South,Common address,13", "CA 13 (110 kV)"} {
		expectPoints(t, first+heading+"\n2,45,b", Options{}, "12/1:45 13/2:45 ")
	}
	for _, heading := range []string{"CASDU: 0.13", "South (ASDU 13)", "Common address of station 2: 13", "CA: 13/14"} {
		_ = questionOf(t, first+heading+"\n2,45,b", Options{})
		expectPoints(t, first+heading+"\n2,45,b", Options{Stations: StationChoices{heading: 13}}, "12/1:45 13/2:45 ")
	}

	expectPoints(t, "Common address,Link address\n12,3\nioa,type,name\n1,45,a", Options{}, "12/1:45 ")
	expectPoints(t, "ioa,type,,Common address:,12\n1,45", Options{}, "12/1:45 ")
	_ = questionOf(t, "Common address: 1.12\nioa,type\n1,45", Options{})
}

func TestTheSizeOfTheCommonAddressIsNone(t *testing.T) {
	for _, row := range []string{"Length of common address,2", "Länge der ASDU-Adresse,2", "Common address,2 octets"} {
		expectPoints(t, "Common address of ASDU,12\n"+row+"\nioa,type,name\n1,45,a", Options{}, "12/1:45 ")
	}
}

func TestTheOrderInTheTitleOfTheStatesIsObeyed(t *testing.T) {
	for title, want := range map[string]string{"States (1/0)": "Auto", "States (ON/OFF)": "Auto", "Zustände [Ein/Aus]": "Auto", "States (0/1)": "Manual", "States": "Manual"} {
		r, err := parse("ioa,type,"+title+"\n1,46,Auto/Manual\n2,46,0=Auto/1=Manual", Options{})
		if err != nil || len(r.Points) != 2 || r.Points[0].Text(2) != want || r.Points[1].Text(2) != "Manual" {
			t.Errorf("%s: %+v, %v", title, r, err)
		}
	}
}

func TestASecondTableIsNotReadByTheFirstOnesColumns(t *testing.T) {
	if _, err := parse("ioa,type\n1,45\ntype,ioa\n46,45", Options{}); err == nil || !strings.Contains(err.Error(), "row 3 is a header") {
		t.Error(err)
	}
	expectPoints(t, "IOA,Type,IOA,Type\n1,31,2,46", Options{Choices: Choices{"C": IOA}}, "0/2:46 ")
	_ = questionOf(t, sheets("Double command feedback", "ioa,name\n1,a"), Options{})
}

func TestASheetsNameGivesTheType(t *testing.T) {
	const cells = "ioa,name\n1,a"
	expectPoints(t, sheets("1 Double commands", cells, "M_ME_TF_1", "ioa,name\n2,b"), Options{}, "0/1:46 0/2:36 ")
	for _, name := range []string{"DI", "Pumps", "45"} {
		if forms := questionOf(t, sheets(name, cells), Options{}).Forms; len(forms) != 1 || forms[0].Text != name {
			t.Errorf("%s: %v", name, forms)
		}
		expectPoints(t, sheets(name, cells), Options{Types: TypeChoices{name: 30}}, "0/1:30 ")
	}
}

func TestOctetsAreNeverTakenForTheWholeAddress(t *testing.T) {
	for _, list := range []string{
		"Type,IOA,,\n,high,middle,low\n1,1,2,3",
		"Typ,Objektadresse,,\n,niedrig,mittel,hoch\n1,3,2,1",
		"Type,Address,,\n,IOA1,IOA2,IOA3\n1,3,2,1",
		"Type,IOA H,IOA M,IOA L\n1,1,2,3",
		"Type,IOA1,IOA2,IOA3\n1,66051,0,",
	} {
		expectPoints(t, list, Options{}, "0/66051:1 ")
	}
	for _, list := range []string{"Type,IOA,,\n1,1,2,3", "Type,IOA,,\n,byte 1,byte 2,byte 3\n1,1,2,3"} {
		answers := questionOf(t, list, Options{}).Answers
		expectPoints(t, list, Options{Choices: answers[0]}, "0/66051:1 ")
		expectPoints(t, list, Options{Choices: answers[1]}, "0/197121:1 ")
	}
}

func TestErrorValuesAndFormulasWithoutResultsAreBadCells(t *testing.T) {
	for cell, reason := range map[string]error{
		`<c t="e"><f>X</f><v>#REF!</v></c>`: errFailed, `<c t="e"><v>#N/A</v></c>`: errFailed,
		`<c><f>A1</f></c>`: errNoResult, `<c><f>A1</f><v/></c>`: errNoResult, `<c t="str"><f>A1</f></c>`: errNoResult,
		`<c t="str"><f>""</f><v></v></c>`: nil, `<c><f>3+4</f><v>7</v></c>`: nil,
	} {
		for _, title := range []string{"ca", "name"} {
			r, err := parse(workbook(xmlRow("ioa", "type", title)+"<row><c><v>1</v></c><c><v>45</v></c>"+cell+"</row>", ""), Options{})
			if err != nil || (reason == nil) != (r.Bad == nil) || reason != nil && r.Bad[0].Reason != reason.Error() {
				t.Errorf("%s as %s: %v, %v", cell, title, r.Bad, err)
			}
		}
	}
	if r, _ := parse("ioa;type;name\n#NV;#NV;a\n1;1;#ЗНАЧ!\n2;1;#1 pump", Options{}); len(r.Bad) != 2 || len(r.Points) != 1 {
		t.Errorf("%+v", r)
	}
}

func TestTheSummaryNamesStationsSheetsAndDefaults(t *testing.T) {
	book := sheets("New", "ca,ioa,type,select\n,1,46,\n,2,13,\n7,3,45,yes", "!Old", "ioa,type\n9,46", "Cover", "Our list")
	r := expectPoints(t, book, Options{CA: 5}, "0/1:46 0/2:13 7/3:45 ")
	want := []string{
		"Common address 5: measurements 1, commands 1.",
		"Common address 7: commands 1.",
		`Sheets taken: "New".`,
		`Sheets left out: "Old" (hidden), "Cover" (no addresses).`,
		"By default, commands and set points without a common address go to 5 (1 point).",
		"By default, other points without a common address belong to 5 (1 point).",
		"By default, new commands and set points that say nothing of select are executed directly (1 point).",
		"By default, commands without feedback are judged by the station's answers alone (2 points).",
		"By default, measurements and set points without a scale have the scale 1 (1 point).",
	}
	if diff := cmp.Diff(want, message.Strings(r.Summary)); diff != "" {
		t.Error(diff)
	}
	expectPoints(t, book, Options{Sheet: "Old"}, "0/9:46 ")
}

func TestOtherFormatsAreRefusedByName(t *testing.T) {
	for data, name := range map[string]string{
		`[{"ioa": 1, "type": 30}]`:                      "JSON",
		"{\"ioa\":1,\"type\":30}\n{\"ioa\":2}":          "JSON",
		"; points\n[P1]\nioa=1\ntype=30":                "INI",
		"<!DOCTYPE html><html><td>ioa,type</td></html>": "HTML",
		`<?xml version="1.0"?><Points ioa="1"/>`:        `XML file of the kind "Points"`,
		"\xD0\xCF\x11\xE0":                              "(XLS), or one with a password: open it in a spreadsheet program, and save it as XLSX",
	} {
		if _, err := parse(data, Options{}); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%q: %v", data, err)
		}
	}
	expectPoints(t, "<IOA>,<Type>\n1,<30>", Options{}, "0/1:30 ")
}

// TestAnyLayoutIsReadRightOrAsked writes one station in many ways.
func TestAnyLayoutIsReadRightOrAsked(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 24))
		stationWay := random.IntN(4)
		addressWay := random.IntN(4)
		typeForm := []string{"%d", "%02XH", "0x%02x", "<%d>"}[random.IntN(4)]
		header := "Name,Type," + []string{"IOA", "IOA (hex)", "IOA1", "IOA,,"}[addressWay]
		if stationWay < 2 {
			header += ",CA"
		}
		if addressWay == 3 {
			header += "\n,,high,middle,low"
		}

		var want string
		var blocks []string
		for ca := 11; ca < 14; ca++ {
			var lines []string
			for row := range 1 + random.IntN(3) {
				ioa := row<<20 + 256 + random.IntN(1<<19)
				kind := []int{1, 30, 31, 9, 45, 46}[random.IntN(6)]
				want += fmt.Sprintf("%d/%d:%d ", ca, ioa, kind)
				cell := []string{fmt.Sprint(ioa), fmt.Sprintf("%X", ioa), fmt.Sprint(ioa), fmt.Sprintf("%d,%d,%d", ioa>>16, ioa>>8&255, ioa&255)}[addressWay]
				line := "Point," + fmt.Sprintf(typeForm, kind) + "," + cell
				if stationWay == 0 || stationWay == 1 && row == 0 {
					line += fmt.Sprint(",", ca)
				}
				lines = append(lines, line)
			}
			blocks = append(blocks, strings.Join(lines, "\n"))
		}

		list := header + "\n" + strings.Join(blocks, "\n")
		switch stationWay {
		case 2:
			list = sheets("CA 11", header+"\n"+blocks[0], "!CA 9", header+"\n"+blocks[0], "CA 12", header+"\n"+blocks[1], "CA 13", header+"\n"+blocks[2])
		case 3:
			list = fmt.Sprintf("%s\nCA 11\n%s\nCA 12\n%s\nCA 13\n%s", header, blocks[0], blocks[1], blocks[2])
		}
		var o Options
		if _, err := parse(list, o); err != nil && questionOf(t, list, o).AboutEmpty {
			o.Empty = AsAbove
		}
		expectPoints(t, list, o, want)
	}
}
