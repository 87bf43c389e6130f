package asdu

import (
	"errors"
	"strings"

	"probe101/engine/message"
)

// Field is a node of a field tree, with the octets that it stands for.
type Field struct {
	Name, Value  string
	Offset, Size int
	Children     []Field
}

// Fields lays an ASDU out as a tree. base is its offset in the frame.
func (p Profile) Fields(b []byte, base int, labels Labels) Field {
	return p.FieldsIn(nil, b, base, labels)
}

// FieldsIn is Fields in a language.
func (p Profile) FieldsIn(l *message.Language, b []byte, base int, labels Labels) Field {
	if p.Codec != nil {
		return p.Codec.Fields(l, b, base, labels)
	}

	root := Field{Name: "ASDU", Offset: base, Size: len(b)}

	var objects []Field
	var a ASDU
	err := p.decode(&a, b, func(o *Object, pt *part, offset, size int) {
		if pt == nil {
			objects = append(objects, Field{Name: l.Sprintf("Object %d", o.IOA), Offset: base + offset})
		}
		object := &objects[len(objects)-1]
		object.Size += size
		if size > 0 {
			object.Children = append(object.Children, partField(o, pt, base+offset, size, l))
		}
	})
	if errors.Is(err, ErrShort) {
		root.Value = l.Word(message.OfError(err))
		return root
	}

	root.Value = a.Mnemonic()
	root.Children = p.headerFields(a, base, l)
	for i, object := range objects {
		object.Value = a.objectValue(&a.Objects[i], labels, l)
		root.Children = append(root.Children, object)
	}
	if err != nil {
		restAt := base + len(b) - len(a.Rest)
		root.Children = append(root.Children, leaf(l.Word("Undecoded"), l.Word(message.OfError(err)), restAt, len(a.Rest)))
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

func (p Profile) headerFields(a ASDU, base int, l *message.Language) []Field {
	title := l.Sprintf("%s (%d)", a.TitleMessage(), a.Type)
	structure := l.Word(join(message.Literal(itoa(a.Count)), when(a.SQ, "in sequence (SQ)")))
	cause := l.Word(join(message.New("%s (%d)", a.Cause, a.Cause), join(when(a.Negative, "negative"), when(a.Test, "test"))))

	fields := []Field{
		leaf(l.Word("Type"), title, base+typeAt, 1),
		leaf(l.Word("Objects"), structure, base+structureAt, 1),
		leaf(l.Word("Cause"), cause, base+causeAt, 1),
	}
	if p.hasOriginator() {
		fields = append(fields, leaf(l.Word("Originator"), itoa(a.Originator), base+originatorAt, 1))
	}
	return append(fields, leaf(l.Word("Common address"), itoa(a.CA), base+p.caAt(), p.CA))
}

// objectValue describes an object without the address, which its node's name gives.
func (a ASDU) objectValue(o *Object, labels Labels, l *message.Language) string {
	text := string(a.appendObject(nil, o, labels, l))
	text = strings.TrimPrefix(text, " "+itoa(o.IOA))
	return strings.TrimLeft(text, " =,")
}

// partField is the node of a part, or of the address if p is nil.
func partField(o *Object, p *part, offset, size int, l *message.Language) Field {
	if p == nil {
		return leaf(l.Word("Address"), itoa(o.IOA), offset, size)
	}

	f := leaf(l.Word(p.name), partValue(o, p, l), offset, size)
	if p.has(keyFields) {
		for _, field := range o.Fields {
			f.Children = append(f.Children, leaf(field.Name, field.String(), offset+field.Offset, field.Size))
		}
	}
	return f
}

func partValue(o *Object, p *part, l *message.Language) string {
	var value message.Text
	if p.value != nil {
		value = valueMessage(string(p.value(nil, o.Value)))
	}
	if p.text != nil {
		at, _, _ := strings.Cut(l.Word("at %s"), "%s")
		value = join(value, message.Literal(strings.TrimPrefix(string(p.text(nil, o, l)), at)))
	}
	if p.quality != 0 && o.Quality == 0 {
		value = join(value, "good")
	}
	return l.Word(value)
}
