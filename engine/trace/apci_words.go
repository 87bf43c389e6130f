package trace

import (
	"fmt"
	"strconv"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec104/apci"
)

// appendAPCI describes an entry of IEC 104 that has no readable ASDU.
func appendAPCI(b []byte, e *Entry) []byte {
	c := e.APCI
	switch {
	case e.Has(Notice):
		return append(b, noticeText(e)...)
	case c.Format == apci.U:
		return fmt.Appendf(b, "%s (%s)", c.Function.Meaning(), c.Function)
	case c.Format == apci.S:
		b = append(b, "Acknowledged, next is frame "...)
		return strconv.AppendInt(b, int64(c.Receive), 10)
	case c.Format == apci.I:
		return fmt.Appendf(b, "Data, frame %d", c.Send)
	}
	b = append(b, "Noise: "...)
	return append(b, apci.Diagnose(e.Frame.Raw)...)
}

func noticeText(e *Entry) string {
	change, detail := e.Change()
	switch {
	case change == Opened:
		return "Connection opened, " + detail
	case change == Joined:
		return "Connection already open, " + detail
	case change == Gap && detail == restOfPacket:
		return "The capture did not keep the rest of this packet"
	case change == Gap:
		return "The capture missed some packets here"
	case detail != "":
		return "Connection closed: " + detail
	case e.Ends == nil:
		return "Connection closed"
	case e.FromServer():
		return "Connection closed by the server"
	}
	return "Connection closed by the client"
}

// appendConnection numbers all but a session's first connection, so that a lone one is not cluttered.
func appendConnection(b []byte, id ConnectionID) []byte {
	if id <= 1 {
		return b
	}
	b = append(b, '[')
	b = strconv.AppendInt(b, int64(id), 10)
	return append(b, "] "...)
}

// appendAPCIJSON appends the keys "frame" and, where there are such, "apci" and "connection".
func appendAPCIJSON(b []byte, e *Entry) []byte {
	b = append(b, `"frame":"`...)
	b = append(b, e.Kind()...)
	b = append(b, '"')

	c := e.APCI
	switch c.Format {
	case apci.I:
		b = fmt.Appendf(b, `,"apci":{"send":%d,"receive":%d}`, c.Send, c.Receive)
	case apci.S:
		b = fmt.Appendf(b, `,"apci":{"receive":%d}`, c.Receive)
	case apci.U:
		b = fmt.Appendf(b, `,"apci":{"function":"%s"}`, c.Function)
	}
	if e.Ends != nil {
		b = append(b, `,"connection":`...)
		b = strconv.AppendQuote(b, e.Ends.String())
	}
	return b
}

// apciFields lays an entry of IEC 104 out as a tree.
func (f Format) apciFields(e *Entry, labels asdu.Labels) []asdu.Field {
	var fields []asdu.Field
	if e.Ends != nil {
		fields = append(fields, field(fmt.Sprint("Connection ", e.Connection), e.Ends.String(), 0, 0))
	}

	size := len(e.Frame.Raw)
	switch {
	case e.Has(Notice):
		return append(fields, field("No frame", noticeText(e), 0, 0))
	case e.APCI.Format == apci.Noise:
		return append(fields, field("No frame", apci.Diagnose(e.Frame.Raw), 0, size))
	}

	fields = append(fields, field("Start and length", fmt.Sprint(size-2, " octets"), 0, 2), apciControl(e.APCI))
	if e.APCI.Format == apci.I {
		fields = append(fields, f.ASDU.Fields(e.Frame.ASDU, apci.HeaderSize, labels))
	}
	return fields
}

func apciControl(c apci.Control) asdu.Field {
	send := field("Send number, N(S)", fmt.Sprint(c.Send), 2, 2)
	receive := field("Receive number, N(R)", fmt.Sprint(c.Receive), 4, 2)

	control := field("Control", c.Format.String()+" format", 2, 4)
	switch c.Format {
	case apci.I:
		control.Children = []asdu.Field{send, receive}
	case apci.S:
		control.Children = []asdu.Field{receive}
	default:
		control.Children = []asdu.Field{field("Function", c.Function.String(), 2, 1)}
	}
	return control
}
