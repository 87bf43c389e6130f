// Package connection holds the forms for the line: its settings, their detection, and private types.
package connection

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
)

// textReader reads an input as a setting's text.
type textReader = func() (string, error)

func sure(text func() string) textReader { return func() (string, error) { return text(), nil } }

// input adds the input that suits a field.
func input(f *kit.Form, field project.Field, s project.Settings) textReader {
	value := field.Get(s)
	switch field.Form {
	case project.PortForm:
		return portField(f, field.Label, value)
	case project.StationsForm:
		return stationsField(f, field.Label, s.FurtherStations())
	case project.SpanForm:
		return spanField(f, field, value)
	case project.ZoneForm:
		return zoneField(f, field.Label, value)
	case project.AddressForm:
		choice, read := f.AddressFormat(field.Label, value)
		f.Add(field.Label, choice, "how object addresses are written")
		return sure(read)
	}

	switch {
	case field.Switch:
		c := f.Box(field.Label, value == "true", field.Help)
		return sure(func() string { return strconv.FormatBool(c.Checked) })
	case field.Open:
		e := widget.NewSelectEntry(field.Choices)
		e.Text = value
		e.OnChanged = func(string) { f.Changed() }
		f.Add(field.Label, e, field.Help)
		return sure(func() string { return e.Text })
	case field.Choices != nil:
		c := f.Choice(field.Label, field.Choices, value, field.Help)
		return sure(func() string { return c.Selected })
	}
	e := f.Text(field.Label, value, field.Help)
	return sure(func() string { return e.Text })
}

func spanField(f *kit.Form, field project.Field, value string) textReader {
	d, _ := time.ParseDuration(value) // the field's own text
	read := f.Span(field.Label, d, field.Help)
	return func() (string, error) {
		d, err := read()
		return project.SpanText(d), err
	}
}

// zoneField gives back the text that it was given, unless another zone was chosen.
func zoneField(f *kit.Form, label, value string) textReader {
	shown := cmp.Or(value, localZone)
	c := f.Choice(label, zones, shown, "of its time tags")
	return sure(func() string {
		if c.Selected == shown {
			return value
		}
		return c.Selected
	})
}

// Fields adds the fields that pass to a form, and returns how to read them all.
func Fields(f *kit.Form, s project.Settings, wanted func(project.Field) bool) func() (project.Settings, error) {
	readers := make([]textReader, len(project.Fields))
	for i, field := range project.Fields {
		if wanted(field) {
			readers[i] = input(f, field, s)
		}
	}
	return func() (project.Settings, error) {
		var first error
		for i, field := range project.Fields {
			if readers[i] == nil {
				continue
			}
			text, err := readers[i]()
			if err == nil {
				err = field.Set(&s, text)
			}
			first = cmp.Or(first, kit.At(field.Label, err))
		}
		if first != nil {
			return s, first
		}
		return s, s.Validate()
	}
}

// EditSettings opens the settings. With connect, it goes on to connect.
func EditSettings(e host.Env, connect bool) {
	s := e.Project().Settings()
	if ports := SerialPorts(); s.Port == "" && len(ports) == 1 {
		s.Port = ports[0].Name
	}
	f := e.NewForm("Settings")
	tabs := container.NewAppTabs()
	var page project.Page
	read := Fields(f, s, func(field project.Field) bool {
		if !concerns(field.Page, s) {
			return false
		}
		if field.Page != page {
			page = field.Page
			f.Rows = kit.NewRows()
			tabs.Append(container.NewTabItem(string(page), container.NewVScroll(f.Rows)))
		}
		return true
	})
	f.First = nil

	f.Check = func() (string, error) {
		s, err := read()
		if err == nil && connect && s.Port == "" {
			return "", errors.New("pick a port. If yours is not listed, plug it in and open this form again")
		}
		return reconnectText(e, s), err
	}
	detect := widget.NewButton("Detect…", func() {
		s, err := read()
		if !e.Fail(err) && !e.Fail(e.Apply(s, false)) {
			f.Close()
			Detect(e)
		}
	})
	kit.SetVisible(detect, e.Live() == nil)

	verb := "Apply"
	if connect {
		verb = "Connect"
	}
	f.Open(tabs, fyne.NewSize(66, 42), verb, func() error {
		s, err := read()
		if err != nil {
			return err
		}
		return e.Apply(s, connect)
	}, detect)
}

// concerns leaves out the page of the role that is not in use. Each end has its selection's time-out on the master's.
func concerns(page project.Page, s project.Settings) bool {
	return page != project.SlavePage || s.Role == project.Slave || s.ReverseCA != 0
}

// reconnectText names the changes that a running connection cannot take.
func reconnectText(e host.Env, s project.Settings) string {
	if e.Live() == nil {
		return ""
	}
	var labels []string
	for _, field := range project.Fields {
		if field.Reconnects && field.Get(s) != field.Get(e.Project().Settings()) {
			labels = append(labels, field.Label)
		}
	}
	if labels == nil {
		return "No change so far needs a new connection."
	}
	return "Apply will reconnect, and lock commands, because of: " + strings.Join(labels, ", ") + "."
}
