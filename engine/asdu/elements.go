package asdu

import (
	"bytes"
	"math"

	"probe101/engine/element"
	"probe101/engine/message"
)

const commonQuality = element.Blocked | element.Substituted | element.NotTopical | element.Invalid

// The information elements of 7.2.6, under the standard's abbreviations.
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

	nva   = word("Normalized value (NVA)", Range{Min: -1, Max: 1 - normalizedStep, Step: normalizedStep}, shortNumber)
	sva   = word("Scaled value (SVA)", wholeNumbers(math.MinInt16, math.MaxInt16), wholeNumber)
	fbp   = word("Test pattern (FBP)", wholeNumbers(0, math.MaxUint16), hexNumber(4))
	tsc   = word("Test counter (TSC)", wholeNumbers(0, math.MaxUint16), wholeNumber)
	delay = word("Time (CP16Time2a)", wholeNumbers(0, math.MaxUint16), milliseconds)

	cp24    = timeTag("Time (CP24Time2a)", element.CP24)
	cp56    = timeTag("Time (CP56Time2a)", element.CP56)
	elapsed = uint16Part("Elapsed time (CP16Time2a)", keyElapsed, func(o *Object) *uint16 { return &o.Elapsed }, "lasted %d ms")
	nof     = uint16Part("Name of file (NOF)", keyNOF, func(o *Object) *uint16 { return &o.NOF }, "name %d")

	nos = octet("Name of section (NOS)", keyNOS, func(o *Object) *uint8 { return &o.NOS }, numbered("section %d"))
	chs = octet("Checksum (CHS)", keyChecksum, func(o *Object) *uint8 { return &o.Checksum }, numbered("checksum %d"))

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
)

const normalizedStep = 1.0 / 32768

// The octet of a step position: seven bits with a sign, and T above them.
const (
	positionMask = 0x7F
	transientBit = 0x80
)

var vti = &part{
	name:   "Position (VTI)",
	size:   1,
	keys:   keyValue | keyTransient,
	values: wholeNumbers(-64, 63),
	value:  wholeNumber,
	get: func(o *Object, b []byte) {
		position := int8(b[0]<<1) >> 1 // the shifts extend the sign
		o.Value = float64(position)
		o.Transient = b[0]&transientBit != 0
	},
	put: func(b []byte, o *Object) []byte {
		position := byte(int8(o.Value)) & positionMask
		return append(b, position|bitIf(o.Transient, transientBit))
	},
	text: func(b []byte, o *Object, l *message.Language) []byte { return l.Append(b, when(o.Transient, "moving")) },
}

var bsi = &part{
	name:   "Bitstring (BSI)",
	size:   4,
	keys:   keyValue,
	values: wholeNumbers(0, math.MaxUint32),
	value:  hexNumber(8),
	get:    func(o *Object, b []byte) { o.Value = float64(le.Uint32(b)) },
	put:    func(b []byte, o *Object) []byte { return le.AppendUint32(b, uint32(o.Value)) },
}

var r32 = &part{
	name:   "Floating-point value",
	size:   4,
	keys:   keyValue,
	values: Range{Min: -math.MaxFloat32, Max: math.MaxFloat32},
	value:  shortNumber,
	get:    func(o *Object, b []byte) { o.Value = float64(math.Float32frombits(le.Uint32(b))) },
	put: func(b []byte, o *Object) []byte {
		return le.AppendUint32(b, math.Float32bits(float32(o.Value)))
	},
}

// The last octet of a counter reading (7.2.6.9).
const (
	sequenceMask = 0x1F
	counterFlags = element.Carry | element.Adjusted
	counterShift = 4 // moves counterFlags between element.Quality and the wire
)

var bcr = &part{
	name:    "Counter reading (BCR)",
	size:    5,
	keys:    keyValue | keySequence | keyQuality,
	values:  wholeNumbers(math.MinInt32, math.MaxInt32),
	quality: counterFlags | element.Invalid,
	value:   wholeNumber,
	get: func(o *Object, b []byte) {
		o.Value = float64(int32(le.Uint32(b)))
		o.Sequence = b[4] & sequenceMask

		flags := element.Quality(b[4])
		o.Quality = flags & element.Invalid
		o.Quality |= (flags >> counterShift) & counterFlags
	},
	put: func(b []byte, o *Object) []byte {
		flags := o.Quality & element.Invalid
		flags |= (o.Quality & counterFlags) << counterShift

		b = le.AppendUint32(b, uint32(int32(o.Value)))
		return append(b, o.Sequence&sequenceMask|byte(flags))
	},
	text: counterText,
}

var scd = &part{
	name:   "Status and changes (SCD)",
	size:   4,
	keys:   keyValue | keyChanged,
	values: wholeNumbers(0, math.MaxUint16),
	value:  hexNumber(4),
	get: func(o *Object, b []byte) {
		o.Value = float64(le.Uint16(b))
		o.Changed = le.Uint16(b[2:])
	},
	put: func(b []byte, o *Object) []byte {
		b = le.AppendUint16(b, uint16(o.Value))
		return le.AppendUint16(b, o.Changed)
	},
	text: changedText,
}

// maxQL is the largest qualifier of a set point, and its mask.
const maxQL = 0x7F

var qos = &part{
	name: "Qualifier (QOS)",
	size: 1,
	keys: keyQualifier | keySelect,
	get: func(o *Object, b []byte) {
		o.Qualifier = b[0] & maxQL
		o.Select = b[0]&selectBit != 0
	},
	put:  func(b []byte, o *Object) []byte { return append(b, o.Qualifier|bitIf(o.Select, selectBit)) },
	text: setPointText,
}

const (
	lengthSize = 3
	maxLength  = 1<<(8*lengthSize) - 1
)

var lof = &part{
	name: "Length (LOF)",
	size: lengthSize,
	keys: keyLength,
	get:  func(o *Object, b []byte) { o.Length = readUint(b) },
	put:  func(b []byte, o *Object) []byte { return appendUint(b, o.Length, lengthSize) },
	text: func(b []byte, o *Object, l *message.Language) []byte {
		return appendCount(b, l, "%d octets", o.Length)
	},
}

// segment is LOS and the octets that it counts.
var segment = &part{
	name: "Segment",
	size: 1,
	keys: keyData,
	get:  func(o *Object, b []byte) { o.Data = bytes.Clone(b[1:]) },
	put: func(b []byte, o *Object) []byte {
		b = append(b, byte(len(o.Data)))
		return append(b, o.Data...)
	},
	text: func(b []byte, o *Object, l *message.Language) []byte {
		return appendCount(b, l, "%d octets", len(o.Data))
	},
}

// until is the second time of an archive query.
var until = &part{
	name: "End of the span (CP56Time2a)",
	size: element.CP56,
	keys: keyUntil,
	get:  func(o *Object, b []byte) { o.Until = element.ParseTime(b) },
	put:  func(b []byte, o *Object) []byte { return append(b, o.Until.Octets(element.CP56)...) },
	text: untilText,
}
