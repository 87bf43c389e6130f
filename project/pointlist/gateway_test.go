package pointlist

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

var (
	toStation = &FieldLine{Profile: asdu.Profile{COT: 1, CA: 1, IOA: 2}}
	toRelay   = &FieldLine{Format: point.RelayAddresses()}
)

func readMap(text string, field *FieldLine) (Result, error) {
	table, err := Read([]byte(text), "")
	if err != nil {
		return Result{}, err
	}
	return table.Parse(Options{Field: field})
}

func sideText(m Mapping) string {
	return fmt.Sprintf("row %d: %d from %d:%d type %d x%g%+g %t", m.Row, m.Upper.IOA, m.Field.CA, m.Field.IOA, m.Field.Type, m.Field.Scale, m.Field.Offset, m.Invert)
}

func TestAMapGivesEachPointItsOtherSide(t *testing.T) {
	for _, c := range []struct {
		field      *FieldLine
		text, want string
	}{
		{toStation, "ioa,type\n101,30", "row 2: 101 from 0:101 type 30 x0+0 false"},
		{toStation, "ioa,type,scale,field_ioa,field_type\n101,11,0.1,0,13", "row 2: 101 from 0:0 type 13 x0+0 false"},
		{toStation, "IOA;TI;Field CA;Field IOA;Field scale;Field offset\n101;13;3;7;0,5;-4", "row 2: 101 from 3:7 type 13 x0.5-4 false"},
		{toStation, "Address,Type,Source address (hex),Inverted\n101,31,1F,x", "row 2: 101 from 0:31 type 31 x0+0 true"},
		{toStation, "Source IOA,Source type,Target IOA,Target type\n7,1,101,30", "row 2: 101 from 0:7 type 1 x0+0 false"},
		{toRelay, "ioa,type,field_fun,field_inf\n101,30,160,68", "row 2: 101 from 0:160/68 type 2 x0+0 false"},
		{toRelay, "ioa,type,fun,inf\n101,46,160,16", "row 2: 101 from 0:160/16 type 20 x0+0 false"},
		{toRelay, "ioa,type,field_fun,field_inf,field_element\n101,13,160,144,1", "row 2: 101 from 0:160/144/1 type 3 x1+0 false"},
		{toRelay, "ioa,type,field_fun,field_inf\n101,36,128,73", "row 2: 101 from 0:128/73 type 4 x1+0 false"},
	} {
		result, err := readMap(c.text, c.field)
		if err != nil || len(result.Mappings) != 1 || sideText(result.Mappings[0]) != c.want {
			t.Errorf("%q: %+v, %v, %v", c.text, result.Mappings, result.Bad, err)
		}
	}
}

func TestABadCellOfAMapIsNamed(t *testing.T) {
	for _, c := range []struct {
		field        *FieldLine
		text, reason string
	}{
		{toStation, "ioa,type,field_ioa\n101,30,1EH!", `column "field_ioa"`},
		{toStation, "ioa,type,field_ioa\n101,30,70000", "too large for the field line"},
		{toStation, "ioa,type\n70000,30", "too large for the field line"},
		{toStation, "ioa,type,field_type\n101,30,45", "do not go the same way"},
		{toStation, "ioa,type,invert\n101,13,yes", "negative scale"},
		{toStation, "ioa,type,invert\n101,30,perhaps", "yes or no"},
		{toStation, "ioa,type,field_fun,field_inf\n101,30,160,68", "choose IEC 103"},
		{toRelay, "ioa,type\n101,30", "needs field_fun and field_inf"},
		{toRelay, "ioa,type,field_fun,field_inf\n101,13,160,148", "needs its position"},
	} {
		result, err := readMap(c.text, c.field)
		if err != nil || len(result.Bad) != 1 || !strings.Contains(result.Bad[0].String(), c.reason) {
			t.Errorf("%q: %v, %v", c.text, result.Bad, err)
		}
	}
}

func TestAMapAsksAboutACommonAddressThatStandsOnce(t *testing.T) {
	_, err := readMap("ioa,type,field_ca\n101,30,3\n102,30,", toStation)
	if q, isQuestion := errors.AsType[*Question](err); !isQuestion || !q.AboutEmpty {
		t.Error(err)
	}
}

func TestAMapOffersTheStationsSideForADoubtfulColumn(t *testing.T) {
	var question *Question
	_, err := readMap("Name,IOA,Type,RTU IOA\nA,101,30,1\nQ,103,31,3", toStation)
	if !errors.As(err, &question) || !slices.Contains(question.Meanings, fieldIOA) {
		t.Errorf("one column: %v", err)
	}

	_, err = readMap("Name,IOA 101,IOA 104,Type\nA,1,101,30\nQ,3,103,31", toStation)
	if !errors.As(err, &question) || question.Answers[0]["B"] != fieldIOA || question.Answers[0]["C"] != IOA {
		t.Errorf("two rivals: %v", err)
	}
}

func TestAMapIsAlsoThePlainListOfItsControlCentre(t *testing.T) {
	result, err := readMap("ioa,type,field_ca,field_ioa,field_type\n101,30,3,7,1\n102,30,3,8,1", nil)
	if err != nil || len(result.Points) != 2 || result.Points[0].CA != 0 || result.Mappings != nil {
		t.Error(result, err)
	}
}

func TestARandomMapSurvivesItsFile(t *testing.T) {
	random := rand.New(rand.NewPCG(29, 1))
	var rows []Mapping
	for i := range 200 {
		m := Mapping{Row: i + 2}
		m.Upper = point.Point{CA: 7, IOA: asdu.IOA(1 + i), Type: 30, Name: fmt.Sprintf("=Q%d, \"a\"", i)}
		m.Field = point.Point{CA: asdu.CA(1 + random.IntN(9)), IOA: asdu.IOA(random.IntN(60000)), Type: 3, Name: m.Upper.Name}
		m.Invert = random.IntN(2) == 0
		if !m.Invert {
			m.Upper.Type = 13
			m.Field.Type = 11
			m.Field.Scale = float64(1+random.IntN(99999)) / 1000
			m.Field.Offset = float64(random.IntN(2000)-1000) / 8
		}
		rows = append(rows, m)
	}

	for _, name := range []string{"map.csv", "map.xlsx"} {
		path := filepath.Join(t.TempDir(), name)
		if err := SaveMap(path, rows, point.AddressFormat{}, point.AddressFormat{}); err != nil {
			t.Fatal(err)
		}
		table, err := Load(path, "")
		if err != nil {
			t.Fatal(err)
		}
		result, err := table.Parse(Options{Field: toStation})
		if err != nil || !reflect.DeepEqual(result.Mappings, rows) {
			t.Error(name, err, result.Bad)
		}
	}
}

func FuzzMap(f *testing.F) {
	f.Add("ioa,type,field_ca,field_ioa,field_type,field_scale,invert\n101,30,1,7,1,,yes\n102,13,1,8,11,0.1,", false)
	f.Add("ioa,type,field_fun,field_inf,field_element\n101,13,160,148,1\n102,46,160,16,", true)
	f.Fuzz(func(t *testing.T, text string, isOfRelay bool) {
		field := toStation
		if isOfRelay {
			field = toRelay
		}
		result, _ := readMap(text, field)
		if len(result.Mappings) != len(result.Points) {
			t.Errorf("%d rows for %d points", len(result.Mappings), len(result.Points))
		}
	})
}

func TestRowsThatShareAnAddressAreNeverHalfKept(t *testing.T) {
	const header = "ioa,type,name,field_ioa\n"
	for rows, want := range map[string]struct{ kept, bad int }{
		"201,46,Q0,11\n201,46,Q0,12":           {0, 1},
		"201,46,Q0,11\n201,59,Q0,12":           {0, 1},
		"201,46,Q0,11\n201,59,Q0,11":           {1, 0},
		"201,46,Q0,11\n201,46,Earth switch,zz": {0, 1},
		"201,46,Earth switch,zz\n201,46,Q0,11": {0, 1},
		"201,46,Q0,11\n201,4x,Earth switch,12": {0, 1},
		"201,46,Q0,11\n201,31,Q0 state,zz":     {1, 1},
		"201,46,Q0,11\n202,46,Earth switch,zz": {1, 1},
		"101,1,A,1\n101,30,A,2":                {1, 1},
		"101,1,A,1\n101,30,A,1":                {1, 0},
	} {
		r, err := readMap(header+rows, toStation)
		if err != nil || len(r.Mappings) != want.kept || len(r.Points) != want.kept || len(r.Bad) != want.bad {
			t.Errorf("%q: %v, %d kept, %v", rows, err, len(r.Mappings), r.Bad)
		}
	}
}
