package element

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

func show(fields []Field) string {
	var parts []string
	for _, f := range fields {
		parts = append(parts, f.Name+"="+f.String())
	}
	return strings.Join(parts, ", ")
}

func TestLayouts(t *testing.T) {
	for _, c := range [][3]string{
		{"CP16{OV:=BS1[1], ER:=BS1[2], Level:=F14[3..16]}", "02c0", "OV=0, ER=1, Level=-0.5"},
		{"Energy:=UI24[1..24]<BCD>, QDS", "56341281", "Energy=123456, OV=1, BL=0, SB=0, NT=0, IV=1"},
		{"6UI4BCD", "563412", "Value=123456"},
		{"I21BCD", "452311", "Value=-12345"},
		{"I12Left, I12Right", "f0ff0008", "I12Left=-1, I12Right=-2048"},
		{"F12Left", "0040", "F12Left=0.5"},
		{"A:=UF8, B:=UF8.1, C:=F8.1", "c0c080", "A=0.75, B=1.5, C=-2"},
		{"R32IEEESTD754, Half:=R16.10", "0000a44100be", "R32IEEESTD754=20.5, Half=-1.5"},
		{"Tag:=OS24<ASCII>, Raw:=OS16", "513000dead", "Tag=Q0, Raw=dead"},
		{"SQ8{Low:=UI3[1..3], Error = ER := I5[1..5]}", "fd", "Low=5, ER=-1"},
		{"N:=2UI4", "21", "N[1]=1, N[2]=2"},
		{"UI8_1of8Code", "10", "UI8_1of8Code=5"},
		{"Big:=UI64", "ffffffffffffffff", "Big=18446744073709551615"},
		{"CP24BCDCountRead1", "3412a3", "Reading=1234, SQ=3, CY=1, CA=0, IV=1"},
		{"T:=CP48Time1BCD", "4d3265923007", "T.Milliseconds=589, T.Seconds=53, T.Minutes=26, T.Hours=9, T.Days=73"},
		{"CP40Time1", "e803000080", "Milliseconds=1000, SU=1"},
	} {
		l, err := ParseLayout(c[0])
		octets, _ := hex.DecodeString(c[1])
		if err != nil || l.Size() != len(octets) {
			t.Fatalf("%s: %v, %+v", c[0], err, l)
		}
		if fields, _ := l.Decode(octets); show(fields) != c[2] {
			t.Errorf("%s: got %s, want %s", c[0], show(fields), c[2])
		}
		if got, err := l.Encode(c[2], time.Time{}); !bytes.Equal(got, octets) {
			t.Errorf("%s: encoded %x (%v), want %s", c[0], got, err, c[1])
		}
	}
}

func TestEveryNamedElementParses(t *testing.T) {
	for name, text := range elements {
		if _, err := ParseLayout(text); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestErrorsNameTheColumn(t *testing.T) {
	for text, want := range map[string]string{
		"UI8, XYZ":                  "column 6: XYZ is neither",
		"CP8{A:=UI4, B:=UI4[4..7]}": "column 13: these bits are already taken by A",
		"CP8{A:=UI9}":               "column 1: the fields take 9 bits",
		"Ä:=UI8[1..7]":              "column 4: UI8 has 8 bits",
		"QDS, QDS":                  "column 6: the name OV is used twice",
		"CP8{A:=UI8":                "column 11: expected a comma or }",
		"9999UI8":                   "column 1: a field is repeated",
	} {
		if _, err := ParseLayout(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestValuesOutOfRangeAreRefused(t *testing.T) {
	for text, value := range map[string]string{"UI8": "256", "I8": "-129", "F16": "1", "UI8BCD": "100", "R16.10": "70000", "OS8ASCII": "ab"} {
		l, _ := ParseLayout(text)
		if b, err := l.Encode("Value="+value, time.Time{}); err == nil {
			t.Errorf("%s took %s as %x", text, value, b)
		}
	}
}

func TestRealAgreesWithFloat32(t *testing.T) {
	r, s := rand.New(rand.NewPCG(3, 4)), slot{width: 32, point: 23}
	for range 20000 {
		bits := r.Uint32() &^ (1 << (23 + r.IntN(8))) // never infinite
		want := float64(math.Float32frombits(bits))
		if raw, err := s.encodeReal(want); s.decodeReal(uint64(bits)) != want || err != nil || raw.Uint64() != uint64(bits) {
			t.Fatalf("%08x: decoded %g, encoded %v %v", bits, s.decodeReal(uint64(bits)), raw, err)
		}
	}
}

func FuzzLayout(f *testing.F) {
	f.Add("CP16{OV:=BS1[1], Level:=F14[3..16]}, CP56Time2a, 3SQ{R16, OS8}, E:=I9BCD", "Level=0.5")
	f.Fuzz(func(t *testing.T, text, values string) {
		l, err := ParseLayout(text)
		if err != nil {
			return
		}
		l.Decode(bytes.Repeat([]byte{0xA7}, l.Size()))
		if b, err := l.Encode(values, time.Time{}); err == nil && len(b) != l.Size() {
			t.Fatal(fmt.Sprint("wrong size ", len(b)))
		}
	})
}
