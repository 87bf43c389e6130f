package trace

import (
	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/message"
)

// The flags of the control field, from its highest bit down.
var (
	primaryFlags   = []message.Text{"Direction (DIR)", "Primary (PRM)", "Frame count (FCB)", "Frame count valid (FCV)"}
	secondaryFlags = []message.Text{"Direction (DIR)", "Primary (PRM)", "Class 1 data waiting (ACD)", "Buffer full (DFC)"}
)

// Fields lays the entry out as a tree with octet offsets.
func (f Format) Fields(e *Entry, labels asdu.Labels) []asdu.Field {
	if e.IsOfComputer() {
		return []asdu.Field{f.field("No frame", computerText(e), 0, 0)}
	}
	if e.Has(Cut) {
		return []asdu.Field{f.field("Cut short", cutText, 0, len(e.Frame.Raw))}
	}
	return f.Protocol.framing().fields(f, e, labels)
}

func (f Format) ft12Fields(e *Entry, labels asdu.Labels) []asdu.Field {
	frame := e.Frame
	size := len(frame.Raw)
	if !frame.HasControl() {
		name := message.Text("No frame")
		if frame.Kind == ft12.Single {
			name = "Single character"
		}
		return []asdu.Field{f.field(name, message.Literal(string(f.AppendDescription(nil, e, labels))), 0, size)}
	}

	start := f.field("Start ## the first octet of a frame", "fixed length", 0, 1)
	if frame.Kind == ft12.Variable {
		start = f.field("Start and length", message.New("%d octets", frame.Raw[1]), 0, 4)
	}
	fields := []asdu.Field{start, f.controlField(frame, start.Size)}

	addressAt := start.Size + 1
	if f.Link > 0 {
		fields = append(fields, f.field("Link address", message.Number(frame.Address), addressAt, int(f.Link)))
	}
	if frame.Kind == ft12.Variable {
		fields = append(fields, f.ASDU.FieldsIn(f.Language, frame.ASDU, addressAt+int(f.Link), labels))
	}

	checksum := f.field("Checksum", message.New("%02X, correct", frame.Raw[size-2]), size-2, 1)
	end := f.field("End ## the last octet of a frame", "", size-1, 1)
	return append(fields, checksum, end)
}

func (f Format) controlField(frame ft12.Frame, at int) asdu.Field {
	flags := secondaryFlags
	if frame.IsPrimary() {
		flags = primaryFlags
	}

	control := f.field("Control", message.New("%s (%d)", f.functionText(frame), frame.Control&0x0F), at, 1)
	for i, name := range flags {
		bit := frame.Control >> (7 - i) & 1
		control.Children = append(control.Children, f.field(name, message.Number(bit), at, 1))
	}
	return control
}

func (f Format) field(name, value message.Text, offset, size int) asdu.Field {
	return asdu.Field{
		Name:   f.Language.Word(name),
		Value:  f.Language.Word(value),
		Offset: offset,
		Size:   size,
	}
}
