package point

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
)

func TestParseValue(t *testing.T) {
	breaker := Point{Type: asdu.DoubleCommand, States: "OPEN/CLOSE"}
	oil := Point{Type: asdu.SetNormalized, Scale: 100, Offset: 30, Unit: "°C"}
	for _, c := range []struct {
		p       Point
		text    string
		wire    float64
		refusal string
	}{
		{breaker, "close", 2, ""}, {breaker, "off", 1, ""}, {breaker, "0", 0, "no state"}, {breaker, "higher", 0, "no state"},
		{oil, "55 °C", 0.25, ""}, {oil, "130", 0, "outside the range"},
		{Point{Type: asdu.SetNormalized}, "14.45", 0, "outside the range"},
		{Point{Type: asdu.SetScaled, Scale: 0.1}, "123,4", 1234, ""},
		{Point{Type: asdu.SetScaled}, "1.5", 0, "whole number"},
		{Point{Type: asdu.SetFloat}, "NaN", 0, "not a number"}, {Point{Type: asdu.SetFloat}, "1e39", 0, "outside"},
		{Point{Type: asdu.BitstringCommand}, "0xFFFFFFFF", 4294967295, ""},
	} {
		wire, err := c.p.ParseValue(c.text)
		if wire != c.wire || (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%q: got %g, %v", c.text, wire, err)
		}
	}
}

func TestText(t *testing.T) {
	for want, got := range map[string]string{
		"123.4 A":      Point{Type: asdu.Scaled, Scale: 0.1, Unit: "A"}.Text(1234),
		"0.75":         Point{Type: asdu.Scaled, Scale: 0.25}.Text(3),
		"20.4":         Point{Type: asdu.Float}.Text(float64(float32(20.4))),
		"2147483647":   Point{Type: asdu.Counter}.Text(2147483647),
		"CLOSED":       Point{Type: 31, States: "OPEN/CLOSED"}.Text(2),
		"INTERMEDIATE": Point{Type: 31, States: "OPEN/CLOSED"}.Text(0),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestStructuredAddresses(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for format, want := range map[string]string{"8.8.8": "1.3.233", "8.8.8,low-first": "233.3.1", "12.12": "16.1001", "": "66537"} {
		f, err := ParseAddressFormat(format)
		if err != nil || f.Text(66537) != want {
			t.Errorf("%s: %s, %v", format, f.Text(66537), err)
		}
		for range 500 {
			ioa := asdu.IOA(r.IntN(1 << 24))
			if back, err := f.Parse(f.Text(ioa)); back != ioa {
				t.Fatalf("%s: %d came back as %d, %v", format, ioa, back, err)
			}
		}
	}
	for _, text := range []string{"1.3.233", "1.001", "3.000", "-1", "16777216"} {
		if ioa, err := (AddressFormat{}).Parse(text); err == nil {
			t.Errorf("%q was guessed to be %d", text, ioa)
		}
	}
}

func TestRules(t *testing.T) {
	for text, want := range map[string]float64{"toggle 5s": 2, "ramp 0 100 60s": 25, "sine 19 21 1m": 21, "count 5": 6, "random 3 3": 3} {
		rule, err := ParseRule(text)
		if got := rule.Next(Point{Type: asdu.DoublePoint}, 1, 15*time.Second, rand.New(rand.NewPCG(1, 1))); err != nil || got != want {
			t.Errorf("%s: %g, %v", text, got, err)
		}
	}
	for _, text := range []string{"wobble", "ramp 1", "toggle 0s", "sine a b"} {
		if _, err := ParseRule(text); err == nil {
			t.Errorf("%q accepted", text)
		}
	}
}
