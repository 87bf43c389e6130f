package asdu

import (
	"errors"
	"fmt"
	"strings"
)

// Labels puts a point list's words in place of bare numbers.
type Labels interface {
	// Label names the object and gives its value. An empty result keeps the default.
	Label(ca CA, t Type, o *Object) (name, value string)
}

// ValueText gives a wire value in words: ON, LOWER, 20.5, 0x00FF.
func (t Type) ValueText(v float64) string {
	if p := t.spec().valuePart(); p != nil {
		return p.value(v)
	}
	return ""
}

// Title names the ASDU's type in plain words.
func (a ASDU) Title() string {
	if a.private != nil {
		return a.private.title
	}
	return a.Type.String()
}

// Refusal gives the reason of a refused request, in words first.
func (a ASDU) Refusal() string {
	if a.Cause.IsUnknown() {
		return fmt.Sprintf("%s (cause %d)", a.Cause, a.Cause)
	}
	return fmt.Sprintf("negative confirmation (cause %d)", a.Cause)
}

// AppendDescription appends one line in plain words. labels may be nil.
func (a ASDU) AppendDescription(b []byte, labels Labels) []byte {
	const shown = 4
	b = append(append(b, a.Title()...), ", "...)
	if a.Refused() {
		b = append(append(b, "REFUSED: "...), a.Refusal()...)
	} else {
		b = append(b, a.Cause.String()...)
	}
	b = append(b, when(a.Test, ", test")...)
	b = append(append(b, ", CA "...), itoa(a.CA)...)
	for i := range a.Objects {
		if i == shown {
			return append(append(append(b, "; and "...), itoa(len(a.Objects)-shown)...), " more"...)
		}
		b = a.appendObject(append(b, ":;"[min(i, 1)]), &a.Objects[i], labels)
	}
	if a.spec() == undefined {
		b = fmt.Appendf(b, ": % X", a.Rest)
	}
	return b
}

func (a ASDU) appendObject(b []byte, o *Object, labels Labels) []byte {
	var name, value string
	separator := " "
	if o.IOA != 0 || a.Type < EndOfInit {
		if labels != nil {
			name, value = labels.Label(a.CA, a.Type, o)
		}
		if name == "" {
			name = itoa(o.IOA)
		}
		b, separator = append(append(b, ' '), name...), " = "
	}
	for _, p := range a.spec().parts {
		if p.value != nil {
			if value == "" {
				value = p.value(o.Value)
			}
			b, separator = append(append(b, separator...), value...), ", "
		}
		if p.text == nil {
			continue
		}
		if text := p.text(o); text != "" {
			if separator == " = " {
				separator = ", "
			}
			b, separator = append(append(b, separator...), text...), ", "
		}
	}
	return b
}

// Field is a node of a field tree, with the octets that it stands for.
type Field struct {
	Name, Value  string
	Offset, Size int
	Children     []Field
}

// Fields lays an ASDU out as a tree. base is its offset in the frame.
func (p Profile) Fields(b []byte, base int, labels Labels) Field {
	root := Field{Name: "ASDU", Offset: base, Size: len(b)}
	var objects []Field
	a, err := p.decode(b, func(o *Object, pt *part, offset, size int) {
		if pt == nil {
			objects = append(objects, Field{Name: "Object " + itoa(o.IOA), Offset: base + offset})
		}
		object := &objects[len(objects)-1]
		object.Size += size
		if size > 0 {
			object.Children = append(object.Children, partField(o, pt, base+offset, size))
		}
	})
	if errors.Is(err, ErrShort) {
		root.Value = err.Error()
		return root
	}
	add := func(name, value string, offset, size int) {
		root.Children = append(root.Children, Field{Name: name, Value: value, Offset: base + offset, Size: size})
	}
	root.Value = a.Mnemonic()
	add("Type", fmt.Sprintf("%s (%d)", a.Title(), a.Type), 0, 1)
	add("Objects", itoa(a.Count)+when(a.SQ, ", in sequence (SQ)"), 1, 1)
	add("Cause", fmt.Sprintf("%s (%d)%s%s", a.Cause, a.Cause, when(a.Negative, ", negative"), when(a.Test, ", test")), 2, 1)
	if p.COT == 2 {
		add("Originator", itoa(a.Originator), 3, 1)
	}
	add("Common address", itoa(a.CA), 2+p.COT, p.CA)
	for i, object := range objects {
		text := strings.TrimPrefix(string(a.appendObject(nil, &a.Objects[i], labels)), " "+itoa(a.Objects[i].IOA))
		object.Value = strings.TrimLeft(text, " =,")
		root.Children = append(root.Children, object)
	}
	if err != nil {
		add("Undecoded", err.Error(), len(b)-len(a.Rest), len(a.Rest))
	}
	return root
}

func partField(o *Object, p *part, offset, size int) Field {
	f := Field{Name: "Address", Value: itoa(o.IOA), Offset: offset, Size: size}
	if p == nil {
		return f
	}
	f.Name, f.Value = p.name, ""
	if p.value != nil {
		f.Value = p.value(o.Value)
	}
	if p.text != nil {
		f.Value = join(f.Value, strings.TrimPrefix(p.text(o), "at "))
	}
	f.Value = join(f.Value, when(p.quality != 0 && o.Quality == 0, "good"))
	if p.keys&keyFields != 0 {
		for _, field := range o.Fields {
			f.Children = append(f.Children, Field{Name: field.Name, Value: field.String(), Offset: offset + field.Offset, Size: field.Size})
		}
	}
	return f
}
