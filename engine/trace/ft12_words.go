package trace

import (
	"fmt"
	"strconv"

	"probe101/engine/ft12"
	"probe101/engine/message"
)

// appendBare describes what has no control field: noise, or a single character.
func (f Format) appendBare(b []byte, e *Entry) []byte {
	switch {
	case e.Frame.Kind == ft12.Noise:
		_, why := f.Link.DiagnoseMessage(e.Frame.Raw)
		return append(b, f.Language.Sprintf("Noise: %s", why)...)
	case e.Frame.IsA2():
		return f.Language.Append(b, "Not accepted (A2, which the standard forbids)")
	case e.Has(NoData):
		return f.Language.Append(b, "No data (E5)")
	}
	return f.Language.Append(b, "Acknowledged (E5)")
}

// appendLink describes a frame by its control field and address.
func (f Format) appendLink(b []byte, frame ft12.Frame) []byte {
	b = f.Language.Append(b, f.functionText(frame))
	if f.Link > 0 {
		b = append(f.appendRemark(b, "link"), ' ')
		b = strconv.AppendInt(b, int64(frame.Address), 10)
	}
	if !frame.IsPrimary() && frame.Control.Has(ft12.ACD) {
		b = f.appendRemark(b, "class 1 data waiting")
	}
	if !frame.IsPrimary() && frame.Control.Has(ft12.DFC) {
		b = f.appendRemark(b, "buffer full")
	}
	return b
}

func (f Format) appendRemark(b []byte, remark message.Text) []byte {
	return f.Language.Append(append(b, ", "...), remark)
}

func (f Format) functionText(frame ft12.Frame) message.Text {
	if frame.IsPrimary() {
		return f.Protocol.Descriptor().FunctionName(frame.Control.Request())
	}
	return frame.Control.Reply().Message()
}

// appendFrameJSON appends the keys "frame" and, with a control field, "link".
func (f Format) appendFrameJSON(b []byte, frame ft12.Frame) []byte {
	b = append(b, `"frame":"`...)
	b = append(b, frame.Kind.String()...)
	b = append(b, '"')
	if !frame.HasControl() {
		return b
	}

	b = append(b, `,"link":{`...)
	if f.Link > 0 {
		b = append(b, `"address":`...)
		b = strconv.AppendInt(b, int64(frame.Address), 10)
		b = append(b, ',')
	}
	c := frame.Control
	if frame.IsPrimary() {
		b = fmt.Appendf(b, `"prm":true,"function":%d,"fcb":%t,"fcv":%t`, c.Request(), c.Has(ft12.FCB), c.Has(ft12.FCV))
	} else {
		b = fmt.Appendf(b, `"prm":false,"function":%d,"acd":%t,"dfc":%t`, c.Reply(), c.Has(ft12.ACD), c.Has(ft12.DFC))
	}
	if c.Has(ft12.DIR) {
		b = append(b, `,"dir":true`...)
	}
	return append(b, '}')
}
