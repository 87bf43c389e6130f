package asdu

import (
	"bytes"
	"encoding/binary"
	"math"

	"probe101/engine/element"
)

// keys says which fields of an Object a part fills.
type keys uint16

const (
	keyValue keys = 1 << iota
	keyTransient
	keySequence
	keyChanged
	keyQuality
	keyElapsed
	keyNOF
	keyNOS
	keyLength
	keyQualifier
	keySelect
	keyChecksum
	keyData
	keyFields
	keyTime
)

// part is one information element of 7.2.6.
type part struct {
	name    string
	size    int
	keys    keys
	values  Range
	quality element.Quality
	get     func(o *Object, b []byte)
	put     func(b []byte, o *Object) []byte
	value   func(v float64) string // the value in words
	text    func(o *Object) string // all else in words, or nothing worth saying
}

var le = binary.LittleEndian

const commonQuality = element.Blocked | element.Substituted | element.NotTopical | element.Invalid

// status is an octet with a value in its low bits and quality bits above.
func status(name string, mask byte, q element.Quality, value func(float64) string) *part {
	p := &part{name: name, size: 1, values: Range{0, float64(mask), 1}, quality: q, value: value}
	if mask != 0 {
		p.keys |= keyValue
	}
	if q != 0 {
		p.keys |= keyQuality
		p.text = qualityText
	}
	p.get = func(o *Object, b []byte) {
		if mask != 0 {
			o.Value = float64(b[0] & mask)
		}
		o.Quality |= element.Quality(b[0]) & q
		o.Reserved = o.Reserved || b[0]&^(mask|byte(q)) != 0
	}
	p.put = func(b []byte, o *Object) []byte { return append(b, byte(int64(o.Value))&mask|byte(o.Quality&q)) }
	return p
}

// command is an octet with a state in its low bits and QOC above (7.2.6.26).
func command(name string, mask byte, value func(float64) string) *part {
	return &part{
		name: name, size: 1, keys: keyValue | keyQualifier | keySelect, values: Range{0, float64(mask), 1},
		value: value, text: commandText,
		get: func(o *Object, b []byte) {
			o.Value, o.Qualifier, o.Select = float64(b[0]&mask), b[0]>>2&0x1F, b[0]&0x80 != 0
			o.Reserved = b[0]&3&^mask != 0
		},
		put: func(b []byte, o *Object) []byte { return append(b, byte(o.Value)|o.Qualifier<<2|topBit(o.Select)) },
	}
}

// word is a 16-bit value, signed if its range is.
func word(name string, r Range, value func(float64) string) *part {
	return &part{
		name: name, size: 2, keys: keyValue, values: r, value: value,
		get: func(o *Object, b []byte) {
			if o.Value = float64(le.Uint16(b)); r.Min < 0 {
				o.Value = float64(int16(le.Uint16(b))) * r.Step
			}
		},
		put: func(b []byte, o *Object) []byte { return le.AppendUint16(b, uint16(int32(math.Round(o.Value/r.Step)))) },
	}
}

func octet(name string, k keys, field func(*Object) *uint8, text func(uint8) string) *part {
	return &part{
		name: name, size: 1, keys: k,
		get:  func(o *Object, b []byte) { *field(o) = b[0] },
		put:  func(b []byte, o *Object) []byte { return append(b, *field(o)) },
		text: func(o *Object) string { return text(*field(o)) },
	}
}

func qualifier(name string, text func(uint8) string) *part {
	return octet(name, keyQualifier, func(o *Object) *uint8 { return &o.Qualifier }, text)
}

func uint16Part(name string, k keys, field func(*Object) *uint16, before, after string) *part {
	return &part{
		name: name, size: 2, keys: k,
		get:  func(o *Object, b []byte) { *field(o) = le.Uint16(b) },
		put:  func(b []byte, o *Object) []byte { return le.AppendUint16(b, *field(o)) },
		text: func(o *Object) string { return before + itoa(*field(o)) + after },
	}
}

func timeTag(name string, size int) *part {
	return &part{
		name: name, size: size, keys: keyTime, text: timeText,
		get: func(o *Object, b []byte) {
			o.Time = element.ParseTime(b)
			o.Reserved = o.Reserved || o.Time.ReservedSet()
		},
		put: func(b []byte, o *Object) []byte { return append(b, o.Time.Octets(size)...) },
	}
}

func topBit(set bool) byte {
	if set {
		return 0x80
	}
	return 0
}

// counterShift moves CY and CA between element.Quality and the wire (7.2.6.9).
const counterShift = 4

var (
	siq = status("Single point (SIQ)", 1, commonQuality, named("OFF", "ON"))
	diq = status("Double point (DIQ)", 3, commonQuality, named("INTERMEDIATE", "OFF", "ON", "INDETERMINATE"))
	qds = status("Quality (QDS)", 0, commonQuality|element.Overflow, nil)
	qdp = status("Quality (QDP)", 0, commonQuality|element.ElapsedInvalid, nil)
	sep = status("Event state (SEP)", 3, commonQuality|element.ElapsedInvalid, named("INDETERMINATE", "OFF", "ON", "INDETERMINATE"))
	spe = status("Start events (SPE)", 0x3F, 0, flagged("general", "L1", "L2", "L3", "earth", "reverse"))
	oci = status("Output circuits (OCI)", 0x0F, 0, flagged("general", "L1", "L2", "L3"))

	sco = command("Single command (SCO)", 1, named("OFF", "ON"))
	dco = command("Double command (DCO)", 3, named("state 0 (not permitted)", "OFF", "ON", "state 3 (not permitted)"))
	rco = command("Step command (RCO)", 3, named("state 0 (not permitted)", "LOWER", "HIGHER", "state 3 (not permitted)"))

	nva   = word("Normalized value (NVA)", Range{-1, 1 - 1.0/32768, 1.0 / 32768}, shortNumber)
	sva   = word("Scaled value (SVA)", Range{math.MinInt16, math.MaxInt16, 1}, wholeNumber)
	fbp   = word("Test pattern (FBP)", Range{0, math.MaxUint16, 1}, hexNumber(4))
	delay = word("Time (CP16Time2a)", Range{0, math.MaxUint16, 1}, func(v float64) string { return wholeNumber(v) + " ms" })

	cp24    = timeTag("Time (CP24Time2a)", element.CP24)
	cp56    = timeTag("Time (CP56Time2a)", element.CP56)
	elapsed = uint16Part("Elapsed time (CP16Time2a)", keyElapsed, func(o *Object) *uint16 { return &o.Elapsed }, "lasted ", " ms")
	nof     = uint16Part("Name of file (NOF)", keyNOF, func(o *Object) *uint16 { return &o.NOF }, "name ", "")

	nos = octet("Name of section (NOS)", keyNOS, func(o *Object) *uint8 { return &o.NOS }, numbered("section "))
	chs = octet("Checksum (CHS)", keyChecksum, func(o *Object) *uint8 { return &o.Checksum }, numbered("checksum "))

	coi = qualifier("Cause of initialization (COI)", coiText)
	qoi = qualifier("Qualifier (QOI)", qoiText)
	qcc = qualifier("Qualifier (QCC)", qccText)
	qrp = qualifier("Qualifier (QRP)", listed("", "general reset", "clear the event buffer"))
	qpm = qualifier("Kind of parameter (QPM)", listed("", "threshold", "smoothing factor", "low limit", "high limit"))
	qpa = qualifier("Qualifier (QPA)", listed("", "loaded parameters", "parameter of the object", "cyclic transmission"))
	frq = qualifier("Qualifier (FRQ)", readyText)
	srq = qualifier("Qualifier (SRQ)", readyText)
	lsq = qualifier("Qualifier (LSQ)", listed("", "file complete", "file abandoned", "section complete", "section abandoned"))
	sof = qualifier("Status of file (SOF)", sofText)
	scq = qualifier("Qualifier (SCQ)", withFileFault(listed("directory", "select file", "request file", "deactivate file",
		"delete file", "select section", "request section", "deactivate section")))
	afq = qualifier("Qualifier (AFQ)", withFileFault(listed("", "file accepted", "file rejected", "section accepted", "section rejected")))

	vti = &part{
		name: "Position (VTI)", size: 1, keys: keyValue | keyTransient, values: Range{-64, 63, 1}, value: wholeNumber,
		get:  func(o *Object, b []byte) { o.Value, o.Transient = float64(int8(b[0]<<1)>>1), b[0]&0x80 != 0 },
		put:  func(b []byte, o *Object) []byte { return append(b, byte(int8(o.Value))&0x7F|topBit(o.Transient)) },
		text: func(o *Object) string { return when(o.Transient, "moving") },
	}
	bsi = &part{
		name: "Bitstring (BSI)", size: 4, keys: keyValue, values: Range{0, math.MaxUint32, 1}, value: hexNumber(8),
		get: func(o *Object, b []byte) { o.Value = float64(le.Uint32(b)) },
		put: func(b []byte, o *Object) []byte { return le.AppendUint32(b, uint32(o.Value)) },
	}
	r32 = &part{
		name: "Floating-point value", size: 4, keys: keyValue, values: Range{-math.MaxFloat32, math.MaxFloat32, 0}, value: shortNumber,
		get: func(o *Object, b []byte) { o.Value = float64(math.Float32frombits(le.Uint32(b))) },
		put: func(b []byte, o *Object) []byte { return le.AppendUint32(b, math.Float32bits(float32(o.Value))) },
	}
	bcr = &part{
		name: "Counter reading (BCR)", size: 5, keys: keyValue | keySequence | keyQuality, value: wholeNumber,
		values: Range{math.MinInt32, math.MaxInt32, 1}, quality: element.Carry | element.Adjusted | element.Invalid,
		get: func(o *Object, b []byte) {
			o.Value, o.Sequence = float64(int32(le.Uint32(b))), b[4]&0x1F
			o.Quality = element.Quality(b[4]&0x80 | b[4]&0x60>>counterShift)
		},
		put: func(b []byte, o *Object) []byte {
			flags := o.Quality&element.Invalid | o.Quality&(element.Carry|element.Adjusted)<<counterShift
			return append(le.AppendUint32(b, uint32(int32(o.Value))), o.Sequence&0x1F|byte(flags))
		},
		text: func(o *Object) string { return join("sequence "+itoa(o.Sequence), qualityText(o)) },
	}
	scd = &part{
		name: "Status and changes (SCD)", size: 4, keys: keyValue | keyChanged, values: Range{0, math.MaxUint16, 1}, value: hexNumber(4),
		get: func(o *Object, b []byte) { o.Value, o.Changed = float64(le.Uint16(b)), le.Uint16(b[2:]) },
		put: func(b []byte, o *Object) []byte {
			return le.AppendUint16(le.AppendUint16(b, uint16(o.Value)), o.Changed)
		},
		text: func(o *Object) string { return when(o.Changed != 0, "changed "+hexNumber(4)(float64(o.Changed))) },
	}
	qos = &part{
		name: "Qualifier (QOS)", size: 1, keys: keyQualifier | keySelect,
		get: func(o *Object, b []byte) { o.Qualifier, o.Select = b[0]&0x7F, b[0]&0x80 != 0 },
		put: func(b []byte, o *Object) []byte { return append(b, o.Qualifier|topBit(o.Select)) },
		text: func(o *Object) string {
			return join(selectText(o), when(o.Qualifier != 0, "qualifier "+itoa(o.Qualifier)))
		},
	}
	lof = &part{
		name: "Length (LOF)", size: 3, keys: keyLength,
		get:  func(o *Object, b []byte) { o.Length = readUint(b) },
		put:  func(b []byte, o *Object) []byte { return appendUint(b, o.Length, 3) },
		text: func(o *Object) string { return itoa(o.Length) + " octets" },
	}
	// segment is LOS and the octets that it counts.
	segment = &part{
		name: "Segment", size: 1, keys: keyData,
		get:  func(o *Object, b []byte) { o.Data = bytes.Clone(b[1:]) },
		put:  func(b []byte, o *Object) []byte { return append(append(b, byte(len(o.Data))), o.Data...) },
		text: func(o *Object) string { return itoa(len(o.Data)) + " octets" },
	}
)

func readUint(b []byte) (v uint32) {
	for i, o := range b {
		v |= uint32(o) << (8 * i)
	}
	return v
}

func appendUint(b []byte, v uint32, size int) []byte { return le.AppendUint32(b, v)[:len(b)+size] }
