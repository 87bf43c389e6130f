package asdu103

import (
	"encoding/hex"
	"encoding/json"
	"math"
	"strconv"

	"probe101/engine/asdu"
	"probe101/engine/element"
)

// The keys are those of docs/command-line.md.

type asduJSON struct {
	Protocol    int          `json:"protocol"`
	Type        uint8        `json:"type"`
	Name        string       `json:"name"`
	Cause       uint8        `json:"cause"`
	CA          asdu.CA      `json:"ca"`
	Function    uint8        `json:"fun"`
	Information uint8        `json:"inf"`
	Objects     []objectJSON `json:"objects"`
	More        bool         `json:"more,omitempty"`
	Data        *string      `json:"data,omitempty"`
}

type objectJSON struct {
	Point     asdu.IOA        `json:"point,omitempty"`
	GIN       string          `json:"gin,omitempty"`
	Attribute Attribute       `json:"kod,omitempty"`
	Value     json.RawMessage `json:"value,omitempty"`
	Quality   []string        `json:"quality,omitempty"`
	Time      string          `json:"time,omitempty"`
	TimeFlags []string        `json:"time_flags,omitempty"`
	Relative  *RelativeTime   `json:"relative_ms,omitempty"`
	Fault     *uint16         `json:"fault_number,omitempty"`
	SIN       uint8           `json:"sin,omitempty"`
	RII       uint8           `json:"rii,omitempty"`
	Scan      uint8           `json:"scan,omitempty"`

	Manufacturer *string `json:"manufacturer,omitempty"`
	Software     string  `json:"software,omitempty"`
	Level        uint8   `json:"level,omitempty"`

	Status    Status          `json:"status,omitempty"`
	Order     Order           `json:"order,omitempty"`
	Channel   Channel         `json:"channel,omitempty"`
	GridFault uint16          `json:"grid_fault_number,omitempty"`
	Channels  uint8           `json:"channels,omitempty"`
	Length    uint16          `json:"samples,omitempty"`
	Interval  uint16          `json:"interval_us,omitempty"`
	Primary   json.RawMessage `json:"primary,omitempty"`
	Secondary json.RawMessage `json:"secondary,omitempty"`
	Factor    json.RawMessage `json:"rfa,omitempty"`
	Position  uint16          `json:"sample,omitempty"`
	Counts    []int16         `json:"counts,omitempty"`
}

// AppendJSON implements asdu.Original.
func (u *ASDU) AppendJSON(b []byte) []byte {
	const protocol = 103
	whole := asduJSON{
		Protocol:    protocol,
		Type:        uint8(u.Type),
		Name:        u.Type.String(),
		Cause:       uint8(u.Cause),
		CA:          u.CA,
		Function:    u.Function,
		Information: u.Information,
		Objects:     []objectJSON{},
		More:        u.More,
	}
	if u.Rest != nil {
		whole.Data = new(hex.EncodeToString(u.Rest))
	} else {
		whole.Objects = append(whole.Objects, u.objects()...)
	}

	text, _ := json.Marshal(whole) // it has only numbers and texts
	return append(b, text...)
}

func (u *ASDU) objects() []objectJSON {
	switch {
	case u.Type.IsMonitor() || u.Type.IsCommand():
		return u.valueObjects()
	case u.Type == Identification:
		id := u.Identity
		return []objectJSON{{Manufacturer: new(readable(id.Manufacturer[:])), Software: textOrHex(id.Software[:]), Level: id.Level}}
	case u.Type == Clock:
		return []objectJSON{timed(u.Time)}
	case u.Type == Interrogation || u.Type == InterrogationEnd:
		return []objectJSON{{Scan: u.Reference}}
	case u.Type == asdu.RecordList:
		return u.recordObjects()
	case u.Type == Tags:
		return u.tagObjects()
	case u.Type.IsFile():
		return []objectJSON{u.uploadObject()}
	}
	return u.entryObjects()
}

func timed(t element.Time) objectJSON {
	return objectJSON{Time: t.String(), TimeFlags: t.Flags().Mnemonics()}
}

func number(v float64) json.RawMessage {
	text := strconv.FormatFloat(v, 'g', -1, 64)
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0): // JSON has no such numbers
		text = strconv.Quote(text)
	case v == math.Trunc(v) && math.Abs(v) < 1<<53:
		text = strconv.FormatInt(int64(v), 10)
	}
	return json.RawMessage(text)
}

func (u *ASDU) valueObjects() []objectJSON {
	var all []objectJSON
	for i, value := range u.values() {
		o := timed(value.Time)
		o.Point = value.IOA
		o.Value = number(value.Value)
		switch {
		case u.counts():
			o.Quality = u.Measurands[i].mnemonics()
		case u.Type == Counter:
			o.Quality = value.Quality.Mnemonics()
		case u.Type.IsCommand():
			o.RII = u.Reference
		default:
			o.SIN = u.Reference
		}
		if u.hasFaultNumber() {
			o.Relative = &u.Relative
			o.Fault = &u.Fault
		}
		all = append(all, o)
	}
	return all
}

func (u *ASDU) recordObjects() []objectJSON {
	var all []objectJSON
	for _, r := range u.Records {
		o := timed(r.Time)
		o.Fault = &r.Fault
		o.Status = r.Status
		all = append(all, o)
	}
	return all
}

func (u *ASDU) tagObjects() []objectJSON {
	var all []objectJSON
	for _, t := range u.Upload.Tags {
		all = append(all, objectJSON{
			Point:    asdu.RelayAddress(t.Function, t.Information, 0),
			Value:    number(t.State.value()),
			Fault:    &u.Fault,
			Position: u.Upload.Position,
		})
	}
	return all
}

func (u *ASDU) uploadObject() objectJSON {
	up := &u.Upload
	o := timed(u.Time)
	o.Fault = &u.Fault
	o.Order = up.Order
	o.Channel = up.Channel
	o.GridFault = up.GridFault
	o.Channels = up.Channels
	o.Length = up.Length
	o.Interval = up.Interval
	o.Position = up.Position
	if u.Type == ChannelReady {
		o.Primary = number(shortest(up.Primary))
		o.Secondary = number(shortest(up.Secondary))
		o.Factor = number(shortest(up.Factor))
	}
	for _, sample := range up.Samples {
		o.Counts = append(o.Counts, int16(sample))
	}
	return o
}

func (u *ASDU) entryObjects() []objectJSON {
	var all []objectJSON
	for _, e := range u.Entries {
		o := objectJSON{GIN: e.GIN.String(), Attribute: e.Attribute, RII: u.Reference}
		if u.Type != GenericCommand {
			o.Value = e.Data.json()
		}
		all = append(all, o)
	}
	return all
}

// json is a number or a text, or a list of them.
func (d Data) json() json.RawMessage {
	values := []json.RawMessage{}
	for _, b := range d.elements() {
		value, _ := json.Marshal(d.Type.words(b).String()) // a string always marshals
		if v, isNumber := d.Type.number(b); isNumber {
			value = number(v)
		}
		values = append(values, value)
	}

	switch {
	case len(values) == 1:
		return values[0]
	case d.Type == asciiData || d.Type == noData:
		return json.RawMessage(`""`)
	}
	list, _ := json.Marshal(values) // each is JSON already
	return list
}
