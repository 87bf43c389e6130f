package trace

import (
	"fmt"
	"strconv"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec104/apci"
	"probe101/engine/message"
)

// appendAPCI describes an entry of IEC 104 that has no readable ASDU.
func appendAPCI(b []byte, e *Entry, l *message.Language) []byte {
	c := e.APCI
	switch {
	case e.Has(Notice):
		return l.Append(b, noticeText(e))
	case c.Format == apci.U:
		return fmt.Appendf(b, "%s (%s)", l.Word(c.Function.Meaning()), c.Function)
	case c.Format == apci.S:
		return append(b, l.Sprintf("Acknowledged, next is frame %d", c.Receive)...)
	case c.Format == apci.I:
		return append(b, l.Sprintf("Data, frame %d", c.Send)...)
	}
	return append(b, l.Sprintf("Noise: %s", apci.Diagnose(e.Frame.Raw))...)
}

func endsText(detail string) message.Text {
	client, server, hasBoth := strings.Cut(detail, " to ")
	if !hasBoth {
		return message.Literal(detail)
	}
	return message.New("%s to %s", client, server)
}

func noticeText(e *Entry) message.Text {
	change, detail := e.Change()
	switch {
	case change == Opened:
		return message.New("Connection opened, %s", endsText(detail))
	case change == Joined:
		return message.New("Connection already open, %s", endsText(detail))
	case change == Gap && detail == restOfPacket:
		return "The capture did not keep the rest of this packet"
	case change == Gap:
		return "The capture missed some packets here"
	case detail != "":
		return message.New("Connection closed: %s", message.Known(detail))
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
		fields = append(fields, f.field(message.New("Connection %d", e.Connection), message.New("%s to %s", e.Ends.Client, e.Ends.Server), 0, 0))
	}

	size := len(e.Frame.Raw)
	switch {
	case e.Has(Notice):
		return append(fields, f.field("No frame", noticeText(e), 0, 0))
	case e.APCI.Format == apci.Noise:
		return append(fields, f.field("No frame", apci.Diagnose(e.Frame.Raw), 0, size))
	}

	fields = append(fields, f.field("Start and length", message.New("%d octets", size-2), 0, 2), f.apciControl(e.APCI))
	if e.APCI.Format == apci.I {
		fields = append(fields, f.ASDU.FieldsIn(f.Language, e.Frame.ASDU, apci.HeaderSize, labels))
	}
	return fields
}

func (f Format) apciControl(c apci.Control) asdu.Field {
	send := f.field("Send number, N(S)", message.Number(c.Send), 2, 2)
	receive := f.field("Receive number, N(R)", message.Number(c.Receive), 4, 2)

	control := f.field("Control", message.New("%s format", c.Format), 2, 4)
	switch c.Format {
	case apci.I:
		control.Children = []asdu.Field{send, receive}
	case apci.S:
		control.Children = []asdu.Field{receive}
	default:
		control.Children = []asdu.Field{f.field("Function", message.Literal(c.Function.String()), 2, 1)}
	}
	return control
}
