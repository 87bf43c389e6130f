package element

import (
	"fmt"
	"regexp"
)

const (
	qualityBits   = "BL:=BS1[5], SB:=BS1[6], NT:=BS1[7], IV:=BS1[8]"
	sequenceOctet = "CP8{SQ:=UI5, CY:=BS1, CA:=BS1, IV:=BS1}"
	clockFields   = "Minutes:=UI6[17..22], IV:=BS1[24], Hours:=UI5[25..29], SU:=BS1[32], Day:=UI5[33..37], Weekday:=UI3[38..40], Years:=UI7[49..55]"
)

// elements declares the named elements in the notation itself.
var elements = map[string]string{
	// IEC 60870-5-4 clause 6.
	"UI2DoubleCommand": "UI2", "UI2PersistRegCommand": "UI2", "UI2RegStepCommand": "UI2", "UI2DoublePointInf": "UI2",
	"UI8_1of8Code": "UI8<1-of-8>", "UI8Range250": "UI8",
	"I12Right": "I12", "I12Left": "I12[5..16]", "F12Right": "F12", "F12Left": "F12[5..16]",
	"R32IEEESTD754": "R32.23", "BS1Command": "BS1", "BS1Info": "BS1", "BS8Status": "BS8",
	"BS8Stat+Trans":     "4CP2{ST:=BS1, TR:=BS1}",
	"BS16Stat+Change":   "CP16{ST:=BS8, CD:=BS8}",
	"CP8Value+Error":    "CP8{Value:=UI7, ER:=BS1}",
	"CP8ValRange120+Er": "CP8{Value:=UI7, ER:=BS1}",
	"CP8NormVal+Er":     "CP8{Value:=UF7, ER:=BS1}",
	"CP8NormVal+Tr+Er":  "CP8{Value:=UI6, TR:=BS1, ER:=BS1}",
	"CP16NormVal+Er+Ov": "CP16{OV:=BS1, ER:=BS1, Value:=F14}",
	"CP48Time1BCD":      "CP48{Milliseconds:=UI10, Seconds:=UI7[13..19]<BCD>, Minutes:=UI7[21..27]<BCD>, Hours:=UI6[29..34]<BCD>, Days:=UI12[37..48]<BCD>}",
	"CP40Time1":         "CP40{Milliseconds:=UI38, SU:=BS1[40]}",
	"CP56Time2b":        "CP56{Milliseconds:=UI16, Weeks:=UI6[41..46], " + clockFields + "}",
	"CP56Time2c":        "CP56{Milliseconds:=UI10, Seconds:=UI6, Months:=UI4[41..44], " + clockFields + "}",
	"CP32Time2a":        "CP32{Milliseconds:=UI16, Minutes:=UI6, IV:=BS1[24], Hours:=UI5, SU:=BS1[32]}",

	// IEC 60870-5-101, 7.2.6.
	"SIQ": "CP8{SPI:=BS1, " + qualityBits + "}",
	"DIQ": "CP8{DPI:=UI2, " + qualityBits + "}",
	"QDS": "CP8{OV:=BS1, " + qualityBits + "}",
	"QDP": "CP8{EI:=BS1[4], " + qualityBits + "}",
	"SEP": "CP8{ES:=UI2, EI:=BS1[4], " + qualityBits + "}",
	"SPE": "CP8{GS:=BS1, SL1:=BS1, SL2:=BS1, SL3:=BS1, SIE:=BS1, SRD:=BS1}",
	"OCI": "CP8{GC:=BS1, CL1:=BS1, CL2:=BS1, CL3:=BS1}",
	"VTI": "CP8{Value:=I7, Transient:=BS1}",
	"BCR": "CP40{Reading:=I32, " + sequenceOctet + "}",
	"SCO": "CP8{SCS:=BS1, QU:=UI5[3..7], SE:=BS1}",
	"DCO": "CP8{DCS:=UI2, QU:=UI5, SE:=BS1}",
	"RCO": "CP8{RCS:=UI2, QU:=UI5, SE:=BS1}",
	"QOS": "CP8{QL:=UI7, SE:=BS1}",
	"QCC": "CP8{RQT:=UI6, FRZ:=UI2}",
	"QPM": "CP8{KPA:=UI6, LPC:=BS1, POP:=BS1}",
	"SCD": "CP32{ST:=BS16, CD:=BS16}",
	"SOF": "CP8{STATUS:=UI5, LFD:=BS1, FOR:=BS1, FA:=BS1}",
	"NVA": "F16", "SVA": "I16", "BSI": "BS32", "FBP": "UI16", "CP16Time2a": "UI16", "NOF": "UI16", "LOF": "UI24",
	"COI": "UI8", "QOI": "UI8", "QPA": "UI8", "QRP": "UI8", "FRQ": "UI8", "SRQ": "UI8", "SCQ": "UI8",
	"LSQ": "UI8", "AFQ": "UI8", "NOS": "UI8", "LOS": "UI8", "CHS": "UI8",
}

// sizedPattern matches the elements of 6.7 whose name holds their size.
var sizedPattern = regexp.MustCompile(`^CP(\d{2,3})(CountRead1|BipolCountRead1|BCDCountRead1|Val\+Signs|Info\+Qual)$`)

// sizedElement declares such an element. Its last octet holds flags or signs.
func sizedElement(word string) (string, bool) {
	const (
		leastSize   = 16
		mostReading = 32
		mostSigned  = 64 // eight values, whose signs fill the last octet
	)

	m := sizedPattern.FindStringSubmatch(word)
	if m == nil {
		return "", false
	}
	size := number(m[1])
	if size%8 != 0 || size < leastSize {
		return "", false
	}

	bits := size - 8
	switch m[2] {
	case "CountRead1":
		return fmt.Sprintf("CP{Reading:=UI%d, %s}", bits, sequenceOctet), bits <= mostReading
	case "BipolCountRead1":
		return fmt.Sprintf("CP{Reading:=I%d, %s}", bits, sequenceOctet), bits <= mostReading
	case "BCDCountRead1":
		return fmt.Sprintf("CP{Reading:=UI%dBCD, %s}", bits, sequenceOctet), bits <= mostReading
	case "Val+Signs":
		return fmt.Sprintf("CP%d{Value:=%dUI8, Sign:=%[2]dBS1}", size, bits/8), bits <= mostSigned
	}
	return fmt.Sprintf("CP{Information:=BS%d, QDS}", bits), true
}

func namedElement(word string) (group, bool) {
	switch word {
	case "CP24Time2a":
		return timeElement(CP24), true
	case "CP56Time2a":
		return timeElement(CP56), true
	}

	text, ok := elements[word]
	if !ok {
		text, ok = sizedElement(word)
	}
	if !ok {
		return group{}, false
	}

	p := parser{text: text}
	g := p.item()
	for i := range g.slots {
		g.slots[i].column = 0 // to be set to the place of use
	}
	return g, true
}

func timeElement(octets int) group {
	s := slot{coding: timeTag, width: 8 * octets}
	return group{slots: []slot{s}, bits: s.width}
}
