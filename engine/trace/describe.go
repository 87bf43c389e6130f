package trace

import (
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
)

// Layouts of a time in logs, and in JSON and tables, where it carries its zone.
const (
	LogTime  = "2006-01-02 15:04:05.000"
	ZoneTime = "2006-01-02T15:04:05.000Z07:00"
)

// AppendDescription appends the entry as one line in plain words. labels may be nil.
func (f Format) AppendDescription(b []byte, e *Entry, labels asdu.Labels) []byte {
	switch {
	case e.Has(Echo):
		b = append(b, "(echo) "...)
	case e.Has(Repeat):
		b = append(b, "(repeat) "...)
	case e.Has(Doubtful):
		b = append(b, "(possible duplicate) "...)
	}
	switch frame := e.Frame; {
	case frame.Kind == ft12.Noise:
		_, why := f.Link.Diagnose(frame.Raw)
		return append(append(b, "Noise: "...), why...)
	case frame.IsA2():
		return append(b, "Not accepted (A2, which the standard forbids)"...)
	case frame.Kind == ft12.Single && e.Has(NoData):
		return append(b, "No data (E5)"...)
	case frame.Kind == ft12.Single:
		return append(b, "Acknowledged (E5)"...)
	case e.ASDU != nil:
		b = e.ASDU.AppendDescription(b, labels)
	default:
		b = f.appendLink(b, frame)
	}
	if e.Err != nil {
		b = append(append(append(b, " ("...), e.Err.Error()...), ')')
	}
	return b
}

func (f Format) appendLink(b []byte, frame ft12.Frame) []byte {
	b = append(b, functionText(frame)...)
	if f.Link > 0 {
		b = strconv.AppendInt(append(b, ", link "...), int64(frame.Address), 10)
	}
	if !frame.IsPrimary() && frame.Control.Has(ft12.ACD) {
		b = append(b, ", class 1 data waiting"...)
	}
	if !frame.IsPrimary() && frame.Control.Has(ft12.DFC) {
		b = append(b, ", buffer full"...)
	}
	return b
}

func functionText(frame ft12.Frame) string {
	if frame.IsPrimary() {
		return frame.Control.Request().String()
	}
	return frame.Control.Reply().String()
}

// Fields lays the entry out as a tree with octet offsets.
func (f Format) Fields(e *Entry, labels asdu.Labels) []asdu.Field {
	frame, n := e.Frame, len(e.Frame.Raw)
	if !frame.HasControl() {
		name := map[ft12.Kind]string{ft12.Noise: "No frame", ft12.Single: "Single character"}[frame.Kind]
		return []asdu.Field{{Name: name, Value: string(f.AppendDescription(nil, e, labels)), Size: n}}
	}
	fields, at := []asdu.Field{{Name: "Start", Value: "fixed length", Size: 1}}, 1
	if frame.Kind == ft12.Variable {
		fields[0], at = asdu.Field{Name: "Start and length", Value: fmt.Sprint(frame.Raw[1], " octets"), Size: 4}, 4
	}
	control := asdu.Field{Name: "Control", Value: fmt.Sprintf("%s (%d)", functionText(frame), frame.Control&0x0F), Offset: at, Size: 1}
	names := []string{"Direction (DIR)", "Primary (PRM)", "Class 1 data waiting (ACD)", "Buffer full (DFC)"}
	if frame.IsPrimary() {
		names[2], names[3] = "Frame count (FCB)", "Frame count valid (FCV)"
	}
	for i, name := range names {
		control.Children = append(control.Children, asdu.Field{Name: name, Value: fmt.Sprint(frame.Control >> (7 - i) & 1), Offset: at, Size: 1})
	}
	if fields = append(fields, control); f.Link > 0 {
		fields = append(fields, asdu.Field{Name: "Link address", Value: fmt.Sprint(frame.Address), Offset: at + 1, Size: int(f.Link)})
	}
	if frame.Kind == ft12.Variable {
		fields = append(fields, f.ASDU.Fields(frame.ASDU, at+1+int(f.Link), labels))
	}
	return append(fields,
		asdu.Field{Name: "Checksum", Value: fmt.Sprintf("%02X, correct", frame.Raw[n-2]), Offset: n - 2, Size: 1},
		asdu.Field{Name: "End", Offset: n - 1, Size: 1})
}

// AppendHex appends octets as "10 49 01 4A 16".
func AppendHex(b, octets []byte) []byte {
	const digits = "0123456789ABCDEF"
	for i, o := range octets {
		if i > 0 {
			b = append(b, ' ')
		}
		b = append(b, digits[o>>4], digits[o&0x0F])
	}
	return b
}

// appendTime appends t in the layout LogTime, or its clock alone if its date is unknown.
func appendTime(b []byte, t time.Time) []byte {
	two := func(n int, after byte) { b = append(b, byte('0'+n/10%10), byte('0'+n%10), after) }
	if year, month, day := t.Date(); year > undated {
		b = append(b, byte('0'+year/1000%10), byte('0'+year/100%10))
		two(year, '-')
		two(int(month), '-')
		two(day, ' ')
	}
	hour, minute, second := t.Clock()
	ms := t.Nanosecond() / 1e6
	two(hour, ':')
	two(minute, ':')
	two(second, '.')
	two(ms/10, byte('0'+ms%10))
	return b
}

// AppendPrefix appends the time and direction of a log line, where they are known.
func (e *Entry) AppendPrefix(b []byte) []byte {
	if IsTimed(e.Time) {
		b = append(appendTime(b, e.Time), ' ')
	}
	if e.Direction != Unknown && !e.Has(Inferred) {
		b = append(append(b, e.Direction.String()...), ' ')
	}
	return b
}

// AppendJSON appends the entry's keys and values, without the enclosing braces.
func (f Format) AppendJSON(b []byte, e *Entry, labels asdu.Labels) []byte {
	if IsDated(e.Time) {
		b = append(e.Time.AppendFormat(append(b, `"time":"`...), ZoneTime), `",`...)
	}
	if e.Direction != Unknown && !e.Has(Inferred) {
		b = append(append(append(b, `"direction":"`...), e.Direction.String()...), `",`...)
	}
	frame := e.Frame
	b = append(append(append(b, `"frame":"`...), frame.Kind.String()...), '"')
	if frame.HasControl() {
		b = f.appendLinkJSON(b, frame)
	}
	if e.ASDU != nil {
		b = e.ASDU.AppendJSON(append(b, `,"asdu":`...))
	}
	for _, m := range [...]struct {
		mark Marks
		json string
	}{{Repeat, `,"repeat":true`}, {Echo, `,"echo":true`}, {Doubtful, `,"possible_duplicate":true`}} {
		if e.Has(m.mark) {
			b = append(b, m.json...)
		}
	}
	if e.Err != nil {
		b = strconv.AppendQuote(append(b, `,"error":`...), e.Err.Error())
	}
	text, _ := json.Marshal(string(f.AppendDescription(nil, e, labels))) // a string always marshals
	b = append(append(b, `,"text":`...), text...)
	return append(AppendHex(append(b, `,"hex":"`...), frame.Raw), '"')
}

func (f Format) appendLinkJSON(b []byte, frame ft12.Frame) []byte {
	b = append(b, `,"link":{`...)
	if f.Link > 0 {
		b = append(strconv.AppendInt(append(b, `"address":`...), int64(frame.Address), 10), ',')
	}
	c, layout := frame.Control, `"prm":false,"function":%d,"acd":%t,"dfc":%t`
	if frame.IsPrimary() {
		layout = `"prm":true,"function":%d,"fcb":%t,"fcv":%t`
	}
	if b = fmt.Appendf(b, layout, c&0x0F, c.Has(ft12.FCB), c.Has(ft12.FCV)); c.Has(ft12.DIR) {
		b = append(b, `,"dir":true`...)
	}
	return append(b, '}')
}
