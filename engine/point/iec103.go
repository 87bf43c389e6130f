package point

import (
	"cmp"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

// RelayAddresses returns the format FUN/INF, in which a protection relay's points are written.
func RelayAddresses() AddressFormat { return AddressFormat{ofRelay: true} }

// IsOfRelay reports the format FUN/INF.
func (f AddressFormat) IsOfRelay() bool { return f.ofRelay }

// ParseType reads a type of the protocol whose addresses these are.
func (f AddressFormat) ParseType(text string) (asdu.Type, bool) {
	if !f.ofRelay {
		return asdu.ParseType(text)
	}

	digits := strings.TrimLeft(strings.ToUpper(strings.TrimSpace(text)), "ASDUTI <")
	number, isNumber := ParseWhole(strings.TrimSuffix(digits, ">"))
	t := asdu.RelayType(uint8(number))
	return t, isNumber && number <= 255 && (t.IsStandard() || t.IsPrivate())
}

// use is what the standard says of an information number (103, 7.2.5.2).
type use uint8

const (
	lasting use = 1 << iota // it is in the interrogation, and so reports its end too
	takesOn
	takesOff
	ofFault // it comes with the relative time and the fault number
)

const (
	switched = lasting | takesOn | takesOff
	chosen   = lasting | takesOn
)

type meaning struct {
	name message.Text
	use  use
}

const faultLocation = 73

var meanings = map[uint8]meaning{
	16:  {"Auto-recloser active", switched},
	17:  {"Teleprotection active", switched},
	18:  {"Protection active", switched},
	19:  {"LED reset", takesOn},
	20:  {"Monitor direction blocked", lasting},
	21:  {"Test mode", lasting},
	22:  {"Local parameter setting", lasting},
	23:  {"Setting group 1", chosen},
	24:  {"Setting group 2", chosen},
	25:  {"Setting group 3", chosen},
	26:  {"Setting group 4", chosen},
	27:  {"Auxiliary input 1", lasting},
	28:  {"Auxiliary input 2", lasting},
	29:  {"Auxiliary input 3", lasting},
	30:  {"Auxiliary input 4", lasting},
	32:  {"Current supervision", lasting},
	33:  {"Voltage supervision", lasting},
	35:  {"Phase sequence supervision", lasting},
	36:  {"Trip circuit supervision", lasting},
	37:  {"I>> back-up operation", lasting},
	38:  {"VT fuse failure", lasting},
	39:  {"Teleprotection disturbed", lasting},
	46:  {"Group warning", lasting},
	47:  {"Group alarm", lasting},
	48:  {"Earth fault L1", lasting},
	49:  {"Earth fault L2", lasting},
	50:  {"Earth fault L3", lasting},
	51:  {"Earth fault forward", lasting},
	52:  {"Earth fault reverse", lasting},
	64:  {"Start L1", ofFault | lasting},
	65:  {"Start L2", ofFault | lasting},
	66:  {"Start L3", ofFault | lasting},
	67:  {"Start N", ofFault | lasting},
	68:  {"General trip", ofFault},
	69:  {"Trip L1", ofFault},
	70:  {"Trip L2", ofFault},
	71:  {"Trip L3", ofFault},
	72:  {"Trip I>> in back-up", ofFault},
	73:  {"Fault location", ofFault},
	74:  {"Fault forward", ofFault},
	75:  {"Fault reverse", ofFault},
	76:  {"Teleprotection signal sent", ofFault},
	77:  {"Teleprotection signal received", ofFault},
	78:  {"Zone 1", ofFault},
	79:  {"Zone 2", ofFault},
	80:  {"Zone 3", ofFault},
	81:  {"Zone 4", ofFault},
	82:  {"Zone 5", ofFault},
	83:  {"Zone 6", ofFault},
	84:  {"General start", ofFault | lasting},
	85:  {"Breaker failure", ofFault},
	86:  {"Trip of measuring system L1", ofFault},
	87:  {"Trip of measuring system L2", ofFault},
	88:  {"Trip of measuring system L3", ofFault},
	89:  {"Trip of measuring system E", ofFault},
	90:  {"Trip I>", ofFault},
	91:  {"Trip I>>", ofFault},
	92:  {"Trip IN>", ofFault},
	93:  {"Trip IN>>", ofFault},
	128: {"Closed by auto-reclose", 0},
	129: {"Closed by long-time auto-reclose", 0},
	130: {"Auto-reclose blocked", lasting},
}

// measurands are the names in each group, in the order in which they are sent.
var measurands = map[uint8][]message.Text{
	144: {"Current L2"},
	145: {"Current L2", "Voltage L1-L2"},
	146: {"Current L2", "Voltage L1-L2", "Active power", "Reactive power"},
	147: {"Current N", "Voltage E-N"},
	148: {"Current L1", "Current L2", "Current L3", "Voltage L1-E", "Voltage L2-E", "Voltage L3-E", "Active power", "Reactive power", "Frequency"},
}

// protections are the function types under which an information number has the standard's meaning.
var protections = []uint8{128, 160, 176, 192}

// meaningOf has no name for a point that only the relay's maker knows.
func meaningOf(ioa asdu.IOA) meaning {
	function, information, position := ioa.RelayParts()
	switch {
	case !ioa.IsOfRelay() || !slices.Contains(protections, function):
		return meaning{}
	case position == 0:
		return meanings[information]
	case int(position) <= len(measurands[information]):
		return meaning{name: measurands[information][position-1]}
	}
	return meaning{}
}

// StandardPoints returns what the standard defines under a relay's function type: signals, their commands, and measurands.
func StandardPoints(function uint8) []Point {
	var all []Point
	add := func(t asdu.Type, information, position uint8) {
		p := Point{IOA: asdu.RelayAddress(function, information, position), Type: t}
		if meaningOf(p.IOA).name != "" {
			all = append(all, p.withStandard())
		}
	}

	for information, m := range meanings {
		add(m.signalType(information), information, 0)
		if m.use&takesOn != 0 {
			add(asdu.GeneralCommand, information, 0)
		}
	}
	for information, names := range measurands {
		for i := range names {
			add(measurandType(information), information, uint8(i+1))
		}
	}
	slices.SortFunc(all, func(a, b Point) int { return a.Key().Compare(b.Key()) })
	return all
}

func (m meaning) signalType(information uint8) asdu.Type {
	switch {
	case information == faultLocation:
		return asdu.FaultLocation
	case m.use&ofFault != 0:
		return asdu.FaultEvent
	}
	return asdu.RelayEvent
}

func measurandType(information uint8) asdu.Type {
	const longGroup = 148
	if information == longGroup {
		return asdu.MeasurandsII
	}
	return asdu.MeasurandsI
}

// withStandard adds what the standard says of a relay's point, where the list says nothing.
func (p Point) withStandard() Point {
	if !p.IOA.IsOfRelay() {
		return p
	}

	m := meaningOf(p.IOA)
	p.Name = cmp.Or(p.Name, m.name.String())
	switch {
	case p.Type.IsCommand():
		p.Feedback = cmp.Or(p.Feedback, p.IOA)
	case p.Type == asdu.FaultLocation:
		p.Unit = cmp.Or(p.Unit, "Ω")
	case p.Type.InInterrogation() && m.name != "" && m.use&lasting == 0:
		p.Transmit = EventsOnly
	}
	return p
}

// StandardCommand returns the command that the standard has for a relay's signal, if it has one.
func (p Point) StandardCommand() (Point, bool) {
	command := Point{CA: p.CA, IOA: p.IOA, Type: asdu.GeneralCommand, Name: p.Name, States: p.States}
	return command.withStandard(), meaningOf(p.IOA).use&takesOn != 0
}

// TakesOnlyOn reports a relay's command for which the standard has no OFF.
func (p Point) TakesOnlyOn() bool { return meaningOf(p.IOA).use&(takesOn|takesOff) == takesOn }

// IsPassing reports a relay's signal that may never report its end, so that its last event is not its state.
func (p Point) IsPassing() bool {
	return p.Type.IsOfRelay() && p.Type.InInterrogation() && p.Transmit == EventsOnly
}

func (p Point) isMeasurand() bool { return p.Type == asdu.MeasurandsI || p.Type == asdu.MeasurandsII }

// IsUnscaled reports a measurand of which only the share of its full scale is known.
func (p Point) IsUnscaled() bool {
	return p.isMeasurand() && p.Scale == 0 && (p.Rated == 0 || p.Factor == 0)
}

// ofFullScale is the unit of an unscaled measurand.
const ofFullScale = "% of full scale"

// ShownUnit is the unit of the point's engineering values. That of the list holds only once a measurand is scaled.
func (p Point) ShownUnit() string {
	if p.IsUnscaled() {
		return ofFullScale
	}
	return p.Unit
}

func (p Point) measurandScale() float64 {
	const perCent = 100
	if p.IsUnscaled() {
		return perCent
	}
	return cmp.Or(p.Rated*p.Factor, p.Scale)
}
