package pointlist

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"probe101/engine/asdu"
)

func TestALabelSuggestsNoNumberThatIsSurelyWrong(t *testing.T) {
	for title, want := range map[string]asdu.CA{"CA 12 (2)": 12, "CASDU1;12\nCASDU2;1": 0, "Common address: tbd": 0} {
		_, err := parse(title+"\nIOA;Type;Name\n6001;46;Q0\n", Options{})
		q, asks := errors.AsType[*Question](err)
		if !asks || len(q.Labels) != 1 || q.Labels[0].CA != want {
			t.Errorf("%q: %v", title, err)
		}
	}
}

func TestABlockWithoutANumberDoesNotInheritTheStationAbove(t *testing.T) {
	_, err := parse("IOA;Type;Name\nCommon address: 11;;\n6001;46;Q0\nCommon address: tbd;;\n6002;46;Q1\n", Options{})
	if !errors.As(err, new(*Question)) {
		t.Error(err)
	}
}

func TestAFeedbackIsWrittenAsTheAddressesAre(t *testing.T) {
	r, err := parse("IOA (hex);Type;Feedback\n1001;31;\n2001;46;1001\n", Options{})
	if err != nil || r.Points[1].Feedback != 0x1001 {
		t.Error(r.Points, err)
	}
}

func TestAFeedbackThatTheListLacksIsNamed(t *testing.T) {
	r, _ := parse("ioa,type,feedback\n3001,31,\n6001,46,3010\n", Options{})
	if notes := strings.Join(r.Notes, " "); !strings.Contains(notes, "no point of this list: 1, the first is 3010") {
		t.Error(notes)
	}
}

func TestACommandWithATimeTagHasItsOwnType(t *testing.T) {
	for text, want := range map[string]string{"Double command with time tag": "[59]", "Set point float with time tag": "[63]", "Doppelbefehl Impulszeit": "[46]"} {
		if got := fmt.Sprintf("%d", typesOf(text)); got != want {
			t.Errorf("%s is %s", text, got)
		}
	}
}

func TestQuotationMarksThatSwallowRowsAreRefused(t *testing.T) {
	_, err := parse("IOA;Type;Name;Bay\n6002;46;Q1;\"\n6003;46;Q2;\"\n6004;46;Q9;E02\n", Options{})
	if !strings.Contains(fmt.Sprint(err), "row 2 has a quotation mark") {
		t.Error(err)
	}

	r, err := parse("ioa,type,name\n6002,46,\"Breaker\nnorth, old, red\"\n6003,46,Q2\n", Options{})
	if err != nil || len(r.Points) != 2 {
		t.Error(r.Points, err)
	}
}

func TestAPointThatMayMarkThousandsIsNamed(t *testing.T) {
	_, err := parse("IOA;Typ\n3.001;31\n", Options{})
	if !strings.Contains(fmt.Sprint(err), "marks thousands") {
		t.Error(err)
	}
}

func TestAHeadingInASheetOfOneTypeChangesTheType(t *testing.T) {
	var s Sheet
	s.Name = "Single commands"
	for i, cells := range [][]string{{"IOA", "Name"}, {"6001", "Reset"}, {"Double commands"}, {"6002", "Q0"}} {
		_ = s.add(i+1, cells)
	}
	r, err := (&Table{Sheets: []Sheet{s}}).Parse(Options{})
	if err != nil || r.Points[0].Type != 45 || r.Points[1].Type != 46 {
		t.Error(r.Points, err)
	}
}

func TestATitleThatChangesEveryAddressIsObeyedOrRefused(t *testing.T) {
	r, err := parse("IOA;Type;Name\n(hex);;\n0010;45;A\n", Options{})
	if err != nil || r.Points[0].IOA != 16 {
		t.Error(r.Points, err)
	}

	for title, want := range map[string]string{"All addresses are hexadecimal": "add (hex) or (dec)", "IOA offset: 1000": "gives an offset"} {
		_, err := parse(title+"\nIOA;Type;Name\n0010;45;A\n", Options{})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: %v", title, err)
		}
	}
}

func TestTheNameComesFromTheTableOfTheChosenAddress(t *testing.T) {
	r, err := parse("IOA;Type;Name;;IOA;Type;Name\n1;1;Position;;100;45;Earthing\n", Options{Choices: Choices{"E": IOA}})
	if err != nil || r.Points[0].Name != "Earthing" || r.Points[0].Type != 45 {
		t.Error(r.Points, err)
	}
}

func TestAboutTwentyIsNoCommonAddress(t *testing.T) {
	r, err := parse("CA 11\nIOA;Type;Name\nReserve (ca. 20 Meldungen);;\n6001;46;Q0\n", Options{})
	if err != nil || r.Points[0].CA != 11 {
		t.Error(r.Points, err)
	}
}

func TestACommonAddressThatIsBlankFailedOrOneOfSeveralIsAskedAbout(t *testing.T) {
	for _, list := range []string{
		"Common address: 11\nIOA;Type;Name\n1;45;Q0\nCommon address:;\n2;45;Q1\n",
		"Common address;#REF!\nIOA;Type;Name\n1;45;Q0\n",
		"North;Common address: 11\nSouth;Common address: 12\nIOA;Type;Name\n1;45;Q0\n",
	} {
		if _, err := parse(list, Options{}); !errors.As(err, new(*Question)) {
			t.Errorf("%q: %v", list, err)
		}
	}
}

func TestASheetWithoutACommonAddressBesideOneWithIsAskedAbout(t *testing.T) {
	north := Sheet{Name: "North", Rows: []Row{{Number: 1, Cells: []string{"CA", "IOA", "Type"}}, {Number: 2, Cells: []string{"11", "1", "45"}}}}
	south := Sheet{Name: "South", Rows: []Row{{Number: 1, Cells: []string{"IOA", "Type"}}, {Number: 2, Cells: []string{"2", "45"}}}}
	table := &Table{Sheets: []Sheet{north, south}}

	if _, err := table.Parse(Options{}); !errors.As(err, new(*Question)) {
		t.Error(err)
	}
	r, err := table.Parse(Options{Stations: StationChoices{"South": 12}})
	if err != nil || r.Points[1].CA != 12 {
		t.Error(r.Points, err)
	}
}

func TestATableAboveTheHeaderIsNotLostInSilence(t *testing.T) {
	const second = "\nIOA,Type,Name,Feedback\n501,46,Q0 cmd,102\n"
	for _, first := range []string{"IOA,Type,Name\n101,30,Alarm\n", "Name,Type,IOA\nAlarm,30,101\n", "Status\n101,30,Alarm\n"} {
		_, err := parse(first+second, Options{})
		if err == nil || !strings.Contains(err.Error(), "row 2 looks like a point") {
			t.Errorf("%q: %v", first, err)
		}
	}
}

func TestASecondHeaderThatSaysSomethingElseIsRefused(t *testing.T) {
	for _, titles := range [][2]string{
		{"ioa,type,states", "IOA (hex),type,states"},
		{"IOA hex,type,states", "ioa,type,states"},
		{"ioa,type,States (0/1)", "ioa,type,States (1/0)"},
		{"ioa,type,states", "ioa,type,name"},
	} {
		_, err := parse(titles[0]+"\n1,1,Up/Down\n\n"+titles[1]+"\n1771,45,Lift/Drop\n", Options{})
		if err == nil || !strings.Contains(err.Error(), "row 4 is a header") {
			t.Errorf("%q: %v", titles, err)
		}
	}
}
