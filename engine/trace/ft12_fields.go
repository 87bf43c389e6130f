package trace

import (
	"fmt"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
)

// The flags of the control field, from its highest bit down.
var (
	primaryFlags   = []string{"Direction (DIR)", "Primary (PRM)", "Frame count (FCB)", "Frame count valid (FCV)"}
	secondaryFlags = []string{"Direction (DIR)", "Primary (PRM)", "Class 1 data waiting (ACD)", "Buffer full (DFC)"}
)

// Fields lays the entry out as a tree with octet offsets.
func (f Format) Fields(e *Entry, labels asdu.Labels) []asdu.Field {
	if e.IsOfComputer() {
		return []asdu.Field{field("No frame", computerText(e), 0, 0)}
	}
	if e.Has(Cut) {
		return []asdu.Field{field("Cut short", cutText, 0, len(e.Frame.Raw))}
	}
	return f.Protocol.framing().fields(f, e, labels)
}

func (f Format) ft12Fields(e *Entry, labels asdu.Labels) []asdu.Field {

	frame := e.Frame
	size := len(frame.Raw)
	if !frame.HasControl() {
		name := "No frame"
		if frame.Kind == ft12.Single {
			name = "Single character"
		}
		return []asdu.Field{field(name, string(f.AppendDescription(nil, e, labels)), 0, size)}
	}

	start := field("Start", "fixed length", 0, 1)
	if frame.Kind == ft12.Variable {
		start = field("Start and length", fmt.Sprint(frame.Raw[1], " octets"), 0, 4)
	}
	fields := []asdu.Field{start, controlField(frame, start.Size)}

	addressAt := start.Size + 1
	if f.Link > 0 {
		fields = append(fields, field("Link address", fmt.Sprint(frame.Address), addressAt, int(f.Link)))
	}
	if frame.Kind == ft12.Variable {
		fields = append(fields, f.ASDU.Fields(frame.ASDU, addressAt+int(f.Link), labels))
	}

	checksum := field("Checksum", fmt.Sprintf("%02X, correct", frame.Raw[size-2]), size-2, 1)
	end := field("End", "", size-1, 1)
	return append(fields, checksum, end)
}

func controlField(frame ft12.Frame, at int) asdu.Field {
	flags := secondaryFlags
	if frame.IsPrimary() {
		flags = primaryFlags
	}

	control := field("Control", fmt.Sprintf("%s (%d)", functionText(frame), frame.Control&0x0F), at, 1)
	for i, name := range flags {
		bit := frame.Control >> (7 - i) & 1
		control.Children = append(control.Children, field(name, fmt.Sprint(bit), at, 1))
	}
	return control
}

func field(name, value string, offset, size int) asdu.Field {
	return asdu.Field{
		Name:   name,
		Value:  value,
		Offset: offset,
		Size:   size,
	}
}
