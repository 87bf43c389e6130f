package point

import (
	"math/rand/v2"
	"strings"
	"testing"

	"probe101/engine/asdu"
)

func TestStateTextsStandForTheRightStates(t *testing.T) {
	for states, want := range map[string]string{
		"OPEN/CLOSE":                     "OPEN CLOSE",
		"1=CLOSE/0=OPEN":                 "OPEN CLOSE",
		"2: CLOSE / 1: OPEN":             "OPEN CLOSE",
		"CLOSE (1)/OPEN (0)":             "OPEN CLOSE",
		"CLOSE=1/OPEN=0":                 "OPEN CLOSE",
		"1 CLOSE/0 OPEN":                 "OPEN CLOSE",
		"10=CLOSE/01=OPEN":               "OPEN CLOSE",
		"0=CLOSE/1=OPEN":                 "CLOSE OPEN",
		"0=MOVING/1=OPEN/2=SHUT/3=FAULT": "OPEN SHUT",
		"MOVING/OPEN/SHUT/FAULT":         "OPEN SHUT",
		"1 Feed/0 Idle":                  "0 Idle 1 Feed",
		"Включение/Отключение":           "Отключение Включение",
		"Einschaltung/Ausschaltung":      "Ausschaltung Einschaltung",
		"INC/DEC":                        "DEC INC",
		"+/-":                            "- +",
		"Disconnect/Connect":             "Disconnect Connect",
		"ON/OFF":                         "OFF ON",
		"EIN/AUS":                        "AUS EIN",
		"Einbefehl/Ausbefehl":            "Ausbefehl Einbefehl",
		"Marche/Arrêt":                   "Arrêt Marche",
		"Conectar/Desconectar":           "Desconectar Conectar",
		"ВКЛ./ОТКЛ.":                     "ОТКЛ. ВКЛ.",
		"合闸/分闸":                          "分闸 合闸",
		"TRIP/CLOSE":                     "TRIP CLOSE",
		"RESET/TRIP":                     "RESET TRIP",
		"Busbar 2/Busbar 1":              "Busbar 2 Busbar 1",
	} {
		p := Point{Type: asdu.DoubleCommand, States: states}
		if got := p.Text(1) + " " + p.Text(2); got != want {
			t.Errorf("%s reads as %s, want %s", states, got, want)
		}
		for _, wire := range []float64{1, 2} {
			if got, err := p.ParseValue(p.Text(wire)); got != wire || err != nil {
				t.Errorf("%s: %s sends %g, %v", states, p.Text(wire), got, err)
			}
		}
	}
}

func TestANumberedTextIsTakenAsItWasWritten(t *testing.T) {
	p := Point{Type: asdu.DoubleCommand, States: "1=CLOSE/0=OPEN"}
	for word, want := range map[string]float64{"0=OPEN": 1, "1=close": 2, "0": 1, "2": 2, "on": 2} {
		if got, err := p.ParseValue(word); got != want || err != nil {
			t.Errorf("%s sends %g, %v", word, got, err)
		}
	}
}

func TestTextsInADoubtfulOrderAreNotUsed(t *testing.T) {
	for _, states := range []string{"CLOSE/OPEN", "Fermer/Ouvrir", "CERRAR/ABRIR", "ZU/AUF", "开/关", "CLOSE/TRIP", "START/STOP", "EIN/BEREIT", "1=CLOSE/OPEN", "3=A/5=B",
		"ENCL/DECL", "Set/Reset", "CloseCmd/OpenCmd", "CLOSECMD/OPENCMD", "CmdClose/CmdOpen", "CLS/OPN", "Connect/Disconnect", "Energize/De-energize", "Earth/Unearth", "I/O", "Stufe 1/Stufe 0"} {
		p := Point{Type: asdu.DoubleCommand, Name: "Gate Street", States: states}
		first, _, _ := strings.Cut(states, "/")
		_, err := p.ParseValue(first)
		if _, sure := p.StatesNote(); sure || err == nil || p.Text(1) != "OFF" {
			t.Errorf("%s: off reads as %s, and %s gives %v", states, p.Text(1), first, err)
		}
	}
}

func TestADoorOrAnAlarmMayBeOnWhenItIsOpen(t *testing.T) {
	for name, states := range map[string]string{"Relay room door": "CLOSED/OPEN", "Fuse": "NORMAL/OPEN"} {
		p := Point{Type: asdu.SinglePoint, Name: name, States: states}
		if p.Text(1) != "OPEN" {
			t.Errorf("%s is %s", name, p.Text(1))
		}
	}
}

func TestABreakerIsNoValveWhereverItStands(t *testing.T) {
	p := Point{Type: asdu.DoublePoint, Name: "Valve hall breaker", States: "CLOSED/OPEN"}
	if p.Text(2) != "ON" {
		t.Error(p.Text(2))
	}
}

func TestAWordWithTwoMeaningsIsRefused(t *testing.T) {
	for word, p := range map[string]Point{
		"1":       {Type: asdu.DoublePoint, States: "1=CLOSE/0=OPEN"},
		"on":      {Type: asdu.SingleCommand, States: "0=ON/1=OFF"},
		"go":      {Type: asdu.SingleCommand, States: "GO/GO"},
		"0":       {Type: asdu.DoublePoint, States: "0=OPEN/1=CLOSED"},
		"1,000":   {Type: asdu.SetFloat},
		"-12,500": {Type: asdu.SetScaled},
		"1,000 A": {Type: asdu.SetFloat, Unit: "A"},
	} {
		if _, err := p.ParseValue(word); err == nil || !strings.Contains(err.Error(), "two meanings") {
			t.Errorf("%s: %v", word, err)
		}
	}
}

func TestADecimalCommaWithOneMeaningIsRead(t *testing.T) {
	for text, want := range map[string]float64{"1,5": 1.5, "0,125": 0.125, "1000,125": 1000.125, "1,0625": 1.0625} {
		if got, ok := ParseNumber(text); got != want || !ok {
			t.Errorf("%s is %g", text, got)
		}
	}
}

// checkWords holds that each state's word, if it is taken at all, is taken for that state.
func checkWords(t *testing.T, p Point) (taken int) {
	off, on, _ := p.OffOn()
	for _, wire := range []float64{off, on} {
		got, err := p.ParseValue(p.Word(wire))
		if err == nil && got != wire {
			t.Errorf("%q, type %d: %q sends %g, not %g", p.States, p.Type, p.Word(wire), got, wire)
		}
		if err == nil {
			taken++
		}
	}
	return taken
}

func TestEachStateHasAWordOfItsOwn(t *testing.T) {
	random := rand.New(rand.NewPCG(23, 1))
	words := strings.Fields("ON OFF OPEN CLOSE EIN AUS TRIP Pump")
	numbers := []string{"", "", "0=", "1=", "2="}
	label := func() string { return numbers[random.IntN(len(numbers))] + words[random.IntN(len(words))] }

	for range 3000 {
		p := Point{Type: asdu.SingleCommand + asdu.Type(random.IntN(3)), States: label() + "/" + label()}
		if checkWords(t, p) != 2 {
			t.Errorf("%q, type %d: a state has no word", p.States, p.Type)
		}
	}
}

func FuzzStates(f *testing.F) {
	f.Add("1=CLOSE/0=OPEN")
	f.Add("EIN/AUS")
	f.Fuzz(func(t *testing.T, states string) {
		checkWords(t, Point{Type: asdu.DoubleCommand, States: states})
	})
}
