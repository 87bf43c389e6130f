package pointlist

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/htmlindex"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

func parse(data string, o Options) (Result, error) {
	t, err := Read([]byte(data), "")
	if err != nil {
		return Result{}, err
	}
	return t.Parse(o)
}

func load(t *testing.T, path string, o Options) []point.Point {
	t.Helper()
	table, err := Load(path, "")
	if err != nil {
		t.Fatal(err)
	}
	r, err := table.Parse(o)
	if err != nil || r.Bad != nil {
		t.Fatal(path, err, r.Bad)
	}
	return r.Points
}

func outline(points []point.Point) (text string) {
	for _, p := range points {
		text += fmt.Sprintf("%d:%d ", p.IOA, p.Type)
	}
	return text
}

func TestEverySampleGivesTheSameStation(t *testing.T) {
	const want = "1001:30 1002:30 3001:31 3501:32 4001:13 4002:11 4003:9 6001:46 6002:47 6101:50 7001:37 "
	for file, name := range map[string]string{"station.csv": "Oil temperature°C100", "semicolons-cp1252.csv": "Oil temperature°C100", "tabs-utf16.txt": "Oil temperature°C0", "chinese-gbk.csv": "油温0"} {
		points := load(t, "testdata/"+file, Options{})
		if got := fmt.Sprint(points[6].Name, points[6].Unit, points[6].Scale); outline(points) != want || got != name {
			t.Errorf("%s: %s%s", file, outline(points), got)
		}
	}
}

func TestOrdinaryFilesEqualACleanOne(t *testing.T) {
	want := []point.Point{{IOA: 257, Type: 13, Name: "a, b", Scale: 0.5}}
	for _, text := range []string{
		"ioa,type,name,scale\n257,13,\"a, b\",0.5",
		"\ufeffsep=|\r\nList of signals\r\n\r\n Signal | TI | Factor | InfAddr \r\n|||\r\nBay 1\r\n a, b | <13> |0,5| 257.0 \r\n",
		"Libellé;Adresse;Type;Facteur\ra, b;0x101;m_me_nc;0,5\rLibellé;Adresse;Type;Facteur\r",
		"Описание\tIOA2\tIOA1\tТип\tКоэффициент\tНаименование\nx\t1\t1\t13 float\t0,5\ta, b\n",
		"Address (hex), Tipo, Descripción, Escala\n101, 13, \"a, b\", 0.5\n# the end\n",
		"displayName,infoObjAddr,asduTypeId,scaleFactor\n\"a, b\",257,Float,0.5\n",
		"No.,Modbus address,Address,Priority,Type,Name,Scale\n1,40001,257,3,\"Measured value, short floating point number\",\"a, b\",0.5\n",
		"IOA (dec),IOA (hex),TI (hex),Name,Scale\n257,101,0D,\"a, b\",0.5\n",
		"Signal list\n\nObject address  Signal name   Scale  Unit  Type\n--------------  -----------   -----  ----  ----\n           257  a, b            0.5        13\n",
		"| ioa | type | name | scale |\n|---|---|---|---|\n| 257 | 32 bit float | a, b | 0.5 |\n",
		"ioa type scale name\n257 M_ME_NC_1 0.5 a, b\n",
	} {
		if r, err := parse(text, Options{}); err != nil || r.Bad != nil || !cmp.Equal(r.Points, want) {
			t.Errorf("%q: %+v, %v", text, r, err)
		}
	}
}

func TestEncodingsAreDetected(t *testing.T) {
	for name, encoding := range map[string]string{
		"Wyłącznik załączony": "windows-1250", "Vypínač přívodu": "windows-1250", "Выключатель включен": "windows-1251", "ВВОД Q1 ВКЛЮЧЕН": "windows-1251",
		"Leistungsschalter geöffnet, 5 m³": "windows-1252", "Disjoncteur arrivée à côté": "windows-1252", "Strøm på": "windows-1252",
		"断路器合位": "gbk", "Größe": "utf-16be",
	} {
		codec, _ := htmlindex.Get(encoding)
		text, _ := codec.NewEncoder().String("ioa;type;name\n1;1;" + name + "\n")
		if r, err := parse(text, Options{}); err != nil || r.Points[0].Name != name {
			t.Errorf("%s in %s: %+v, %v", name, encoding, r.Points, err)
		}
	}
}

func TestWhatIsAmbiguousIsAskedAndCanBeSettled(t *testing.T) {
	dotted, _ := point.ParseAddressFormat("8.8.8")
	for text, c := range map[string]struct {
		cause   string
		options Options
	}{
		"ioa,ASDU\n66537,13":                      {"the type or the common address", Options{Choices: Choices{"asdu": Type}}},
		"ioa,type\n1.3.233,13":                    {"3 stages", Options{Format: dotted}},
		"66537,13":                                {"recognised as ioa", Options{Choices: Choices{"A": IOA, "2": Type}}},
		"Wat,Hoe\n66537,13":                       {"recognised as ioa", Options{Choices: Choices{"Wat": IOA, "Hoe": Type}}},
		"IOA,IOA,type\n5,66537,13":                {"could each be the object address", Options{Choices: Choices{"B": IOA}}},
		"Address,SCADA address,type\n5,66537,13":  {"could each be the object address", Options{Choices: Choices{"SCADA address": IOA}}},
		"CA,Station address,ioa,ti\n1,2,66537,13": {"could each be the common address", Options{Choices: Choices{"CA": CA}}},
		"RTU,ioa,type\n12,66537,13":               {"could be the common address", Options{Choices: Choices{"RTU": CA}}},
		"Gdzie,ioa,type\n12,66537,13":             {"could be the common address", Options{Choices: Choices{"Gdzie": Ignore}}},
		"ioa,type\n66537,Measured value":          {"may be 9, 11, 13, 34, 35, 36", Options{Types: TypeChoices{"measured value": 13}}},
	} {
		_, err := parse(text, Options{})
		r, _ := parse(text, c.options)
		if err == nil || !strings.Contains(err.Error(), c.cause) || outline(r.Points) != "66537:13 " || r.Bad != nil {
			t.Errorf("%q: %v, then %+v", text, err, r)
		}
	}
}

func TestProblemsNameRowColumnAndValue(t *testing.T) {
	r, _ := parse("Title\n\nIOA,Type,Value\n1,1\nx,1\n2,22\n1,1\n1,30\n1,13\n70000,1\n3,9,14.45\n4,13,\"1,234\"\n", Options{Profile: asdu.Profile{CA: 1, IOA: 2}})
	var got []string
	for _, p := range append(r.Bad, r.Warnings...) {
		got = append(got, fmt.Sprintf("%d %s %s %.14s", p.Row, p.Column, p.Value, p.Reason))
	}
	want := []string{`5 IOA x "x" is no obje`, "6 Type 22 write a type o", "7 IOA 1 it is a duplic", "11 Value 14.45 14.45 is outsi", "12 Value 1,234 the comma coul",
		"8 IOA 1 row 4 lists th", "9 IOA 1 row 4 has this", "10 IOA 70000 the address 70"}
	if !cmp.Equal(got, want) || outline(r.Points) != "1:30 1:13 70000:1 " {
		t.Error(cmp.Diff(want, got), outline(r.Points))
	}
	if _, err := parse("ioa,type,name\n1,1,\"open\n2,1,b\n3,1,c\n", Options{}); err == nil || !strings.Contains(err.Error(), "row 2") {
		t.Error("an open quote swallowed rows:", err)
	}
}

func TestSeveralSheets(t *testing.T) {
	book := excelize.NewFile()
	_ = book.SetCellValue("Sheet1", "A1", "Cover page")
	for i, name := range []string{"Status", "Commands"} {
		_, _ = book.NewSheet(name)
		_ = book.SetSheetRow(name, "B3", &[]string{"IOA", "TI"})
		_ = book.SetSheetRow(name, "B4", &[]float64{float64(i + 1), float64(1 + 44*i)})
	}
	data, _ := book.WriteToBuffer()
	for name, want := range map[string]string{"": "1:1 2:45 ", "commands": "2:45 "} {
		if r, err := parse(data.String(), Options{Sheet: name}); outline(r.Points) != want {
			t.Error(r, err)
		}
	}
}

func rows(n int) string {
	var b strings.Builder
	b.WriteString("ioa,type,name\n")
	for i := range n {
		fmt.Fprintf(&b, "%d,1,Point %[1]d\n", i+1)
	}
	return b.String()
}

func TestLimits(t *testing.T) {
	if _, err := parse(rows(MaxPoints+1), Options{}); err == nil || !strings.Contains(err.Error(), "200000") {
		t.Error(err)
	}
	var bomb bytes.Buffer
	z := zip.NewWriter(&bomb)
	_, _ = z.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", UncompressedSize64: 1 << 31})
	_ = z.Close()
	if _, err := parse(bomb.String(), Options{}); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Error(err)
	}
}

func TestExportComesBackUnchanged(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 5))
	names := []string{"=E01+Q0", "-Q1", "+K2", "@x", "'=y", "'s", `say "on"`, "a;b,c", "Ток 电流", "007", "<b>&"}
	var points []point.Point
	for i := range 300 {
		points = append(points, point.Point{CA: asdu.CA(r.IntN(3)), IOA: asdu.IOA(i*50000 + 1), Type: asdu.Float, Name: names[r.IntN(len(names))],
			Value: new(float64(r.IntN(2e6)-1e6) / 1e3), Unit: "°C", Scale: -float64(1+r.IntN(999)) / 1e4, Group: uint8(r.IntN(17)), Feedback: asdu.IOA(r.IntN(9)), Select: i%2 == 0,
			Bay: names[r.IntN(len(names))], States: "-/+", Simulate: "sine 1 2 3s", Transmit: point.Cyclic})
	}
	for i, name := range []string{"a.csv", "a.xlsx", "b.csv", "b.xlsx"} {
		format, _ := point.ParseAddressFormat([]string{"", "12.12"}[i/2])
		path := filepath.Join(t.TempDir(), name)
		if err := Save(path, points, format); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(points, load(t, path, Options{Format: format})); diff != "" {
			t.Errorf("%s: %.600s", name, diff)
		}
	}
}

func FuzzPointList(f *testing.F) {
	f.Add([]byte("sep=;\nCASDU1;IOA1;IOA2;TI;Wert;states\n1;2;3;<31>;ON;a/b\n"))
	f.Add([]byte("\xff\xfei\x00o\x00a\x00,\x00t\x00i\x00\n\x001\x00,\x009\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		r, _ := parse(string(data), Options{})
		for _, p := range r.Points {
			if _, err := Verify(p); err != nil || p.Type == 0 {
				t.Fatalf("%+v was accepted: %v", p, err)
			}
		}
	})
}

func TestAStrayOctetDoesNotGarbleUTF8(t *testing.T) {
	if text, _, _, _ := DecodeText([]byte("Выключатель \xE9"), ""); text != "Выключатель \uFFFD" {
		t.Error(text)
	}
}

func TestTransmitTakesOnlyWholeWords(t *testing.T) {
	for word, want := range map[string]bool{"": true, "Spontaneous": true, "cyclic": true, "spontaneouscyclic": false} {
		var format point.AddressFormat
		err := Set(&point.Point{}, Transmit, word, format)
		if (err == nil) != want {
			t.Errorf("%q: %v", word, err)
		}
	}
}

func TestNeitherOfTwoCommandsWithOneAddressIsKept(t *testing.T) {
	r, err := parse("ioa,type,name\n6001,46,Breaker\n6001,46,Earthing switch\n6002,46,Disconnector\n", Options{})
	if err != nil || len(r.Bad) != 1 || len(r.Points) != 1 || len(r.Stated) != 1 || r.Points[0].Name != "Disconnector" {
		t.Error(r.Points, r.Bad, err)
	}
}
