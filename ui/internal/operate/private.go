package operate

import (
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// privateType is a defined type, with the fields of an object whose octets are all 0.
type privateType struct {
	name   string
	number asdu.Type
	fields []element.Field
}

func privateTypes(e host.Env) []privateType {
	const first, last = 128, 255
	s := e.Settings()
	profile := s.Format().ASDU
	var types []privateType
	for t := first; t <= last; t++ {
		o, err := profile.Private.Object(asdu.Type(t), 1, "", time.Now())
		if err != nil {
			continue
		}
		octets, _ := profile.Encode(asdu.New(asdu.Type(t), asdu.Activation, 1, o)) // then it has no fields
		a, _ := profile.Decode(octets)
		types = append(types, privateType{number: asdu.Type(t), name: fmt.Sprintf("%d %s", t, a.Mnemonic()), fields: a.First().Fields})
	}
	return types
}

// PrivateFields adds a choice of the private types, with an input for each of the chosen one's fields.
func PrivateFields(e host.Env, f *kit.Form) func() (project.Request, error) {
	types := privateTypes(e)
	var names []string
	for _, t := range types {
		names = append(names, t.name)
	}
	kind := f.Choice("Type", names, strings.Join(names[:min(1, len(names))], ""), say.Text("as defined under Line > Private types"))
	field := f.Point("Point", "", e.Session().Points(), func(p point.Point) bool { return p.Type.IsPrivate() })
	rows := kit.NewRows()
	f.AddWide("Fields", rows)

	var inputs []*kit.ClosingEntry
	shown := -1
	return func() (project.Request, error) {
		i := kind.SelectedIndex()
		if i < 0 {
			return project.Request{}, kit.At("Type", message.Errorf("no private type is defined yet: see Line > Private types"))
		}
		if i != shown {
			shown = i
			inputs = fieldInputs(f, rows, types[i].fields)
		}

		var values []string
		for n, input := range inputs {
			if input.Text != "" {
				values = append(values, types[i].fields[n].Name+"="+strings.ReplaceAll(input.Text, ",", "."))
			}
		}
		p, _, err := field.Read()
		return project.NewRequest(project.PrivateVerb, fmt.Sprintf("%d", types[i].number), fmt.Sprint(p.IOA), strings.Join(values, ", ")), err
	}
}

func fieldInputs(f *kit.Form, rows *fyne.Container, fields []element.Field) []*kit.ClosingEntry {
	var inputs []*kit.ClosingEntry
	rows.RemoveAll()
	for _, field := range fields {
		e := f.Entry(message.Literal(field.Name), "")
		e.PlaceHolder = "0"
		inputs = append(inputs, e)
		rows.Add(widget.NewLabel(field.Name))
		rows.Add(container.NewHBox(kit.Wide(10, e)))
	}
	return inputs
}
