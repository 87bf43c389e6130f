package asdu103

import (
	"bytes"
	"errors"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
)

// layout is what follows the header of one type, and the causes that it may have (7.3).
type layout struct {
	move   func(*cursor, *ASDU)
	causes []asdu.Cause
}

var (
	ofEvent       = []asdu.Cause{Spontaneous, TestMode, Interrogated, LocalOperation, RemoteOperation, Command, CommandRefused}
	ofMeasurands  = []asdu.Cause{Cyclic, TestMode}
	ofDisturbance = []asdu.Cause{Disturbance}
	ofGenericData = []asdu.Cause{Spontaneous, Cyclic, TestMode, Interrogated, Terminated, LocalOperation, RemoteOperation,
		GenericWrite, WriteRefused, GenericRead, ReadRefused, WriteConfirmed}
)

var layouts = map[asdu.Type]layout{
	asdu.RelayEvent:       {event, ofEvent},
	asdu.FaultEvent:       {event, []asdu.Cause{Spontaneous, TestMode, Interrogated}},
	asdu.MeasurandsI:      {measurands, ofMeasurands},
	asdu.FaultLocation:    {faultLocation, []asdu.Cause{Spontaneous, TestMode}},
	Identification:        {identification, []asdu.Cause{ResetFCB, ResetCU, Restart, PowerOn}},
	Clock:                 {clock, []asdu.Cause{ClockSetting}},
	Interrogation:         {scanNumber, []asdu.Cause{Interrogated}},
	InterrogationEnd:      {scanNumber, []asdu.Cause{Terminated}},
	asdu.MeasurandsII:     {measurands, ofMeasurands},
	GenericData:           {genericData, ofGenericData},
	GenericIdentification: {genericIdentification, []asdu.Cause{GenericRead, ReadRefused}},
	asdu.GeneralCommand:   {command, []asdu.Cause{Command}},
	GenericCommand:        {genericCommand, []asdu.Cause{Interrogated, GenericRead}},
	asdu.RecordList:       {recordList, ofDisturbance},
	RecordOrder:           {order, ofDisturbance},
	RecordAck:             {order, ofDisturbance},
	RecordReady:           {recordReady, ofDisturbance},
	ChannelReady:          {channelReady, ofDisturbance},
	TagsReady:             {tagsReady, ofDisturbance},
	Tags:                  {tags, ofDisturbance},
	Samples:               {samples, ofDisturbance},
	TransmissionEnd:       {order, ofDisturbance},
	Counter:               {counter, []asdu.Cause{Spontaneous, Cyclic, TestMode, Interrogated}},
}

// IsKnown reports a type whose elements can be read.
func (u *ASDU) IsKnown() bool {
	return layouts[u.Type].move != nil && (u.Type != Counter || u.Rest == nil)
}

// HasRightCause reports a cause that the standard gives the type.
func (u *ASDU) HasRightCause() bool { return slices.Contains(layouts[u.Type].causes, u.Cause) }

// HasPrivateCause reports a cause of the range that makers define.
func (u *ASDU) HasPrivateCause() bool { return u.Cause >= firstPrivateCause }

// Parse reads an ASDU. With any error but asdu.ErrShort, the header and all whole elements are still returned.
// A private type is no error, since a relay is free to have them.
func Parse(octets []byte) (*ASDU, error) { return read(&cursor{octets: octets}) }

// ParseFirst reads the first of some ASDUs that lie back to back. Its size is 0 if there is no whole one of a known type.
func ParseFirst(octets []byte) (u *ASDU, size int) {
	const longest = 253
	c := &cursor{octets: octets[:min(len(octets), longest)]}
	u, err := read(c)
	if c.isShort || !u.IsKnown() || errors.Is(err, asdu.ErrShort) {
		return u, 0
	}
	u.Rest = nil
	return u, c.at
}

func read(c *cursor) (*ASDU, error) {
	u := &ASDU{}
	if c.left() < headerSize {
		return u, asdu.ErrShort
	}
	header(c, u)

	const counterSize = 8
	body := layouts[u.Type].move
	if body == nil || (u.Type == Counter && c.left() != counterSize) { // another maker may use that number otherwise
		u.Rest = append([]byte{}, c.octets[c.at:]...)
		if u.Type.IsPrivate() {
			return u, nil
		}
		return u, asdu.ErrUnknownType
	}

	body(c, u)
	if c.isShort || c.left() > 0 {
		u.Rest = bytes.Clone(c.octets[c.at:])
		return u, asdu.ErrLength
	}
	return u, nil
}

// Octets writes the ASDU.
func (u ASDU) Octets() []byte {
	c := &cursor{writing: true}
	if u.Rest == nil {
		u.VSQ = u.rightVSQ()
	}

	header(c, &u)
	if u.IsKnown() {
		layouts[u.Type].move(c, &u)
	}
	return append(c.octets, u.Rest...)
}

func header(c *cursor, u *ASDU) {
	b := [...]byte{byte(u.Type), u.VSQ, byte(u.Cause), byte(u.CA), u.Function, u.Information}
	c.move(b[:])
	u.Type = asdu.RelayType(b[0])
	u.VSQ = b[1]
	u.Cause = asdu.RelayCause(b[2])
	u.CA = asdu.CA(b[3])
	u.Function = b[4]
	u.Information = b[5]
}

func event(c *cursor, u *ASDU) {
	octet(c, "Double point (DPI)", &u.State)
	if u.Type == asdu.FaultEvent {
		inFault(c, u)
	}
	c.time("Time (CP32Time2a)", &u.Time, element.CP32)
	octet(c, "Supplementary information (SIN)", &u.Reference)
}

func inFault(c *cursor, u *ASDU) {
	word(c, "Relative time (RET)", &u.Relative)
	faultNumber(c, &u.Fault)
}

func faultNumber(c *cursor, fault *uint16) { word(c, "Fault number (FAN)", fault) }

// elements is the number that the VSQ gives. A device that always sends 81 there is read by its length.
func elements(c *cursor, u *ASDU, size int) int {
	if u.VSQ == OneObject {
		return c.left() / size
	}
	return int(u.VSQ & countMask)
}

func measurands(c *cursor, u *ASDU) {
	const size = 2
	repeat(c, &u.Measurands, elements(c, u, size), func(m *Measurand) { word(c, "Measurand (MEA)", m) })
}

func faultLocation(c *cursor, u *ASDU) {
	c.float("Reactance (SCL)", &u.Reactance)
	inFault(c, u)
	c.time("Time (CP32Time2a)", &u.Time, element.CP32)
}

func identification(c *cursor, u *ASDU) {
	id := &u.Identity
	octet(c, "Compatibility level (COL)", &id.Level)
	text(c, "Manufacturer", id.Manufacturer[:])
	text(c, "Software", id.Software[:])
}

func text(c *cursor, name message.Text, octets []byte) {
	c.move(octets)
	if c.shows() {
		c.show(name, message.Literal(textOrHex(octets)), len(octets))
	}
}

func clock(c *cursor, u *ASDU) {
	u.Lacks = u.Lacks || c.left() == element.CP32
	if u.Lacks {
		c.time("Time (CP32Time2a)", &u.Time, element.CP32)
		return
	}
	c.time("Time (CP56Time2a)", &u.Time, element.CP56)
}

func scanNumber(c *cursor, u *ASDU) { octet(c, "Scan number (SCN)", &u.Reference) }

func command(c *cursor, u *ASDU) {
	u.Lacks = u.Lacks || c.left() == 1
	octet(c, "Double command (DCO)", &u.State)
	if !u.Lacks {
		returnIdentifier(c, u)
	}
}

func returnIdentifier(c *cursor, u *ASDU) {
	octet(c, "Return information identifier (RII)", &u.Reference)
}

func counter(c *cursor, u *ASDU) {
	const size = 4
	c.fourOctets(&u.Total)
	if c.shows() {
		value, _ := u.counted()
		c.show("Counter", message.Number(int(value)), size)
	}
	c.time("Time (CP32Time2a)", &u.Time, element.CP32)
}

func recordList(c *cursor, u *ASDU) {
	const size = 10
	repeat(c, &u.Records, elements(c, u, size), func(r *Listed) {
		faultNumber(c, &r.Fault)
		octet(c, "Status of the fault (SOF)", &r.Status)
		c.time("Time (CP56Time2a)", &r.Time, element.CP56)
	})
}

func order(c *cursor, u *ASDU) {
	octet(c, "Type of order (TOO)", &u.Upload.Order)
	valuesOfFault(c, u)
	channel(c, u)
}

func valuesOfFault(c *cursor, u *ASDU) {
	octet(c, "Type of values (TOV)", &u.Upload.Values)
	faultNumber(c, &u.Fault)
}

func channel(c *cursor, u *ASDU) { octet(c, "Actual channel (ACC)", &u.Upload.Channel) }

func recordReady(c *cursor, u *ASDU) {
	c.unused()
	valuesOfFault(c, u)
	word(c, "Grid fault number (NOF)", &u.Upload.GridFault)
	octet(c, "Channels (NOC)", &u.Upload.Channels)
	word(c, "Samples of a channel (NOE)", &u.Upload.Length)
	word(c, "Interval in microseconds (INT)", &u.Upload.Interval)
	c.time("Time (CP32Time2a)", &u.Time, element.CP32)
}

func channelReady(c *cursor, u *ASDU) {
	c.unused()
	valuesOfFault(c, u)
	channel(c, u)
	c.float("Rated primary value (RPV)", &u.Upload.Primary)
	c.float("Rated secondary value (RSV)", &u.Upload.Secondary)
	c.float("Reference factor (RFA)", &u.Upload.Factor)
}

func tagsReady(c *cursor, u *ASDU) {
	c.unused()
	c.unused()
	faultNumber(c, &u.Fault)
}

func tags(c *cursor, u *ASDU) {
	count := uint8(len(u.Upload.Tags))
	faultNumber(c, &u.Fault)
	octet(c, "Number of tags (NOT)", &count)
	word(c, "Position of the tags (TAP)", &u.Upload.Position)
	repeat(c, &u.Upload.Tags, int(count), func(t *Tag) {
		octet(c, "Function type (FUN)", &t.Function)
		octet(c, "Information number (INF)", &t.Information)
		octet(c, "Double point (DPI)", &t.State)
	})
}

func samples(c *cursor, u *ASDU) {
	const size = 2
	count := uint8(len(u.Upload.Samples))
	c.unused()
	valuesOfFault(c, u)
	channel(c, u)
	octet(c, "Number of samples (NDV)", &count)
	word(c, "First sample (NFE)", &u.Upload.Position)
	repeat(c, &u.Upload.Samples, int(count), func(sample *uint16) {
		b := le.AppendUint16(make([]byte, 0, size), *sample)
		c.move(b)
		*sample = le.Uint16(b)
		if c.shows() {
			c.show("Sample (SDV)", message.Number(int(int16(*sample))), size)
		}
	})
}
