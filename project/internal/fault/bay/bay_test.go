package bay

import (
	"strings"
	"testing"

	"probe101/engine/record"
	"probe101/project/internal/testing/fixture"
)

// recordOf reads channels written as name|unit|phase|circuit.
func recordOf(channels ...string) *record.Waveform {
	w := &record.Waveform{}
	for _, text := range channels {
		f := strings.Split(text+"|||", "|")
		w.Analog = append(w.Analog, record.Channel{Name: f[0], Unit: f[1], Phase: f[2], Circuit: f[3]})
	}
	return w
}

func TestAConductorIsToldByItsFieldAndThenByItsName(t *testing.T) {
	for text, want := range map[string]Phase{
		"Channel 7|A|B": L2, "IA|A|C": L3, "x|V|L1-E": L1, "x|V|V3": L3, "x|A|G": Neutral, "x|A|2": L2,
		"IL2": L2, "Ic|A|1": L3, "I1|A|7": L1, "J1 -IB ": L2, "IA_G1": L1, "Ib2": L2, "V_CN": L3, "UL1E": L1, "U L2-N": L2, "Iс_ВЛ1": L3,
		"3I0": Neutral, "3Uo_1СШ": Neutral, "VEN": Neutral, "Current L3|A": L3, "Phase B current|A": L2, "220kV母线I_Ua": L1,
		"U12": noPhase, "UL12": noPhase, "U32|V|1": noPhase, "UAB": noPhase, "Ua-b": noPhase, "VS-T": noPhase, "Voltage L1-L2|V": noPhase, "Battery|V|AC": noPhase,
		"J1 Ia|A|_": noPhase, "Vag Mag": noPhase, "VDC_G1": noPhase, "Bus": noPhase,
	} {
		if got := conductor(recordOf(text).Analog[0]); got != want {
			t.Errorf("%s is taken for %d, want %d", text, got, want)
		}
	}
}

func TestAUnitGivesTheQuantityAndItsFactor(t *testing.T) {
	for text, want := range map[string]Unit{
		"x| kA": {Current, 1000}, "x|ampere": {Current, 1}, "x|кВ": {Voltage, 1000}, "UL1": {Voltage, 1}, "IL1|deg": {Other, 1},
	} {
		fixture.Equal(t, UnitOf(recordOf(text).Analog[0]), want)
	}
}

func TestInterleavedBaysAreSortedOutWithTheirVoltages(t *testing.T) {
	bays := Find(recordOf("IA North|A", "IA Mill|A", "IB North|A", "IB Mill|A", "UA Mill|V", "UB Mill|V", "UA North|V", "UB North|V"))
	fixture.Equal(t, len(bays), 2)
	fixture.Equal(t, bays[1].Name, "Mill")
	fixture.Equal(t, bays[1].Currents, Channels{1, 3, None, None})
	fixture.Equal(t, bays[0].Voltages, Channels{6, 7, None, None})
	fixture.Equal(t, bays[0].GuessedVoltages, false)
}

func TestVoltagesThatNoNameTiesToABayAreAGuess(t *testing.T) {
	bays := Find(recordOf("F1-IA|A", "F2-IB|A", "Bus 1 UA|V", "Bus 1 UB|V", "Bus 2 UA|V", "Bus 2 UB|V"))
	fixture.Equal(t, bays[0].Currents, Channels{0, 1, None, None})
	fixture.Equal(t, bays[0].GuessedVoltages, true)
}

func TestADigitalChannelsRoleIsToldByItsName(t *testing.T) {
	for name, want := range map[string]Role{
		"General start": Start, "Ph IOC 1 PKP": Start, "МТЗ пуск": Start,
		"Trip I>>": Trip, "Ph TOC 1 OP": Trip, "CB trip": Trip, "A相跳闸": Trip,
		"52a": Breaker, "CB open": Breaker, "断路器分位": Breaker,
		"Closed by auto-reclose": Reclose, "AR close": Reclose,
		"Auto-reclose blocked": noRole, "Breaker failure": noRole, "Trip circuit supervision": noRole, "OSC TRIG": noRole, "Top oil": noRole,
	} {
		if got := roleOf(name); got != want {
			t.Errorf("%s is taken for %d, want %d", name, got, want)
		}
	}
}

func TestABayGetsItsOwnSignalsAndTheCommonOnes(t *testing.T) {
	w := recordOf("North IA|A", "North IB|A", "Mill IA|A", "Mill IB|A")
	w.Digital = []record.Status{
		{Name: "Mill trip", On: []bool{false, true, true}},
		{Name: "North trip", On: []bool{false, false, true}},
		{Name: "General start", On: []bool{false, true, true}},
		{Name: "North CB", On: []bool{true, true, true}},
	}
	bays := Find(w)
	fixture.Equal(t, bays[0].Signals, Signals{2, 1, None, None})
	fixture.Equal(t, bays[1].Signals, Signals{2, 0, None, None})
}

func TestPhasesAreRecognisedInMoreNames(t *testing.T) {
	for _, names := range [][3]string{
		{"FEEDER ILA", "FEEDER ILB", "FEEDER ILC"}, {"IaFeeder", "IbFeeder", "IcFeeder"}, {"IBURA1", "IBURB1", "IBURC1"},
		{"IR", "IY", "IB"}, {"IR", "IW", "IB"}, {"Iва", "Iвв", "Iвс"}, {"Ток ф.А", "Ток ф.В", "Ток ф.С"}, {"Corriente fase R", "Corriente fase S", "Corriente fase T"},
		{"Red phase current", "Yellow phase current", "Blue phase current"}, {"I RED", "I WHITE", "I BLUE"},
		{"Courant phase 1", "Courant phase 2", "Courant phase 3"}, {"Strom U", "Strom V", "Strom W"}, {"A相电流", "B相电流", "C相电流"},
	} {
		bays := Find(recordOf(names[0]+"|A", names[1]+"|A", names[2]+"|A", "Courant résiduel|A"))
		if len(bays) != 1 || bays[0].Currents != (Channels{0, 1, 2, 3}) {
			t.Errorf("%v: %+v", names, bays)
		}
	}
}

func TestATripOutputOutranksAFunction(t *testing.T) {
	for name, want := range map[string]Rank{
		"TRIP": Output, "General trip": Output, "Trip L1": Output, "Gen. AUS": Output, "DO01.01 Откл. ЭМО1 ЭМО2": Output,
		"Срабатывание защиты": Output, "保护跳闸": Output, "Déclenchement": Output, "Disparo general": Output,
		"87L Trip": Function, "Trip I>>": Function, "Zone 1 trip": Function, "Сраб. МТЗ": Function, "差动动作": Function,
	} {
		if roleOf(name) != Trip || rankOf(name) != want {
			t.Errorf("%s has role %d and rank %d", name, roleOf(name), rankOf(name))
		}
	}
	for _, name := range []string{"87DD", "Откл орган по приращению", "Откл I2", "Fuse monitor operate", "Сраб. БНН", "Выключатель отключен"} {
		if roleOf(name) == Trip {
			t.Errorf("%s is a trip", name)
		}
	}
}
