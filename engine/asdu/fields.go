package asdu

import (
	"errors"
	"fmt"
	"strings"
)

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
	var a ASDU
	err := p.decode(&a, b, func(o *Object, pt *part, offset, size int) {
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

	root.Value = a.Mnemonic()
	root.Children = p.headerFields(a, base)
	for i, object := range objects {
		object.Value = a.objectValue(&a.Objects[i], labels)
		root.Children = append(root.Children, object)
	}
	if err != nil {
		restAt := base + len(b) - len(a.Rest)
		root.Children = append(root.Children, leaf("Undecoded", err.Error(), restAt, len(a.Rest)))
	}
	return root
}

func leaf(name, value string, offset, size int) Field {
	return Field{
		Name:   name,
		Value:  value,
		Offset: offset,
		Size:   size,
	}
}

func (p Profile) headerFields(a ASDU, base int) []Field {
	title := fmt.Sprintf("%s (%d)", a.Title(), a.Type)
	structure := itoa(a.Count) + when(a.SQ, ", in sequence (SQ)")
	cause := fmt.Sprintf("%s (%d)%s%s", a.Cause, a.Cause, when(a.Negative, ", negative"), when(a.Test, ", test"))

	fields := []Field{
		leaf("Type", title, base+typeAt, 1),
		leaf("Objects", structure, base+structureAt, 1),
		leaf("Cause", cause, base+causeAt, 1),
	}
	if p.hasOriginator() {
		fields = append(fields, leaf("Originator", itoa(a.Originator), base+originatorAt, 1))
	}
	return append(fields, leaf("Common address", itoa(a.CA), base+p.caAt(), p.CA))
}

// objectValue describes an object without the address, which its node's name gives.
func (a ASDU) objectValue(o *Object, labels Labels) string {
	text := string(a.appendObject(nil, o, labels))
	text = strings.TrimPrefix(text, " "+itoa(o.IOA))
	return strings.TrimLeft(text, " =,")
}

// partField is the node of a part, or of the address if p is nil.
func partField(o *Object, p *part, offset, size int) Field {
	if p == nil {
		return leaf("Address", itoa(o.IOA), offset, size)
	}

	f := leaf(p.name, partValue(o, p), offset, size)
	if p.has(keyFields) {
		for _, field := range o.Fields {
			f.Children = append(f.Children, leaf(field.Name, field.String(), offset+field.Offset, field.Size))
		}
	}
	return f
}

func partValue(o *Object, p *part) string {
	var value string
	if p.value != nil {
		value = string(p.value(nil, o.Value))
	}
	if p.text != nil {
		value = join(value, strings.TrimPrefix(string(p.text(nil, o)), "at "))
	}
	if p.quality != 0 && o.Quality == 0 {
		value = join(value, "good")
	}
	return value
}
