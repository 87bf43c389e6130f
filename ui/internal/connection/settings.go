// Package connection holds the forms for the line: its settings, their detection, and private types.
package connection

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// textReader reads an input as a setting's text.
type textReader = func() (string, error)

func sure(text func() string) textReader { return func() (string, error) { return text(), nil } }

// input adds the input that suits a field.
func input(f *kit.Form, field project.Field, s project.Settings) textReader {
	value := field.Get(s)
	switch field.Form {
	case project.PortForm:
		if s.Watches() {
			return interfaceField(f, labelOf(field), value)
		}
		if s.Descriptor().Network {
			return addressField(f, field, s)
		}
		return portField(f, labelOf(field), value)
	case project.ProtocolForm:
		return protocolField(f, field, s)
	case project.FileForm:
		return fileField(f, field, value)
	case project.ClientsForm:
		return allowField(f, labelOf(field), value)
	case project.GroupsForm:
		return groupsField(f, labelOf(field), value)
	case project.StationsForm:
		return stationsField(f, labelOf(field), s)
	case project.SpanForm:
		return spanField(f, field, value)
	case project.ZoneForm:
		return zoneField(f, labelOf(field), value)
	case project.AddressForm:
		choice, read := f.AddressFormat(labelOf(field), value)
		f.Add(labelOf(field), choice, say.Text("how object addresses are written"))
		return sure(read)
	}

	switch {
	case field.Switch:
		c := f.Box(labelOf(field), value == "true", helpOf(field))
		return sure(func() string { return strconv.FormatBool(c.Checked) })
	case field.Open:
		e := widget.NewSelectEntry(field.Choices)
		e.Text = value
		e.OnChanged = func(string) { f.Changed() }
		f.Add(labelOf(field), e, helpOf(field))
		return sure(func() string { return e.Text })
	case field.Choices != nil:
		return sure(kit.AddChoice(f, labelOf(field), optionsOf(field, value), value, helpOf(field)).Value)
	}
	e := f.Text(labelOf(field), value, helpOf(field))
	return sure(func() string { return e.Text })
}

func protocolName(p trace.Protocol) string {
	if p.Descriptor().Network {
		return say.Text("%s, network", p.Descriptor().Name())
	}
	if p.Descriptor().Relays {
		return say.Text("%s, protection relays", p.Descriptor().Name())
	}
	return say.Text("%s, serial", p.Descriptor().Name())
}

// protocolField stands in the order of the field's own choices.
func protocolField(f *kit.Form, field project.Field, s project.Settings) textReader {
	var names []string
	for _, number := range field.Choices {
		names = append(names, protocolName(trace.Protocol(number)))
	}
	c := f.Choice(labelOf(field), names, protocolName(s.Protocol), "")
	return sure(func() string { return field.Choices[c.SelectedIndex()] })
}

const (
	listenOn    message.Text = "Listen on"
	stationPort message.Text = "Address"
	standbyPort message.Text = "Standby address"
	watchOn     message.Text = "Network interface"
)

// titled names the ports as IEC 104 has them.
func titled(field project.Field, s project.Settings) project.Field {
	switch {
	case field.Form != project.PortForm || !s.Descriptor().Network:
	case s.Watches():
		field.Label = watchOn.String()
	case s.Role == project.Slave:
		field.Label = listenOn.String()
	case field.Page == project.ConnectionPage:
		field.Label = stationPort.String()
	default:
		field.Label = standbyPort.String()
	}
	return field
}

func spanField(f *kit.Form, field project.Field, value string) textReader {
	d, _ := time.ParseDuration(value) // the field's own text
	read := f.Span(labelOf(field), d, helpOf(field))
	return func() (string, error) {
		d, err := read()
		return project.SpanText(d), err
	}
}

// zoneField gives back the text that it was given, unless another zone was chosen.
func zoneField(f *kit.Form, label message.Text, value string) textReader {
	shown := cmp.Or(value, localZone)
	c := kit.AddChoice(f, label, zoneOptions(shown), shown, say.Text("of its time tags"))
	return sure(func() string {
		if c.Value() == shown {
			return value
		}
		return c.Value()
	})
}

// Fields adds the fields that pass to a form, and returns how to read them all.
func Fields(f *kit.Form, s project.Settings, wanted func(project.Field) bool) func() (project.Settings, error) {
	readers := make([]textReader, len(project.Fields))
	for i, field := range project.Fields {
		if field.AppliesTo(s) && wanted(field) {
			readers[i] = input(f, titled(field, s), s)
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
			first = cmp.Or(first, kit.At(labelOf(field), err))
		}
		if first != nil {
			return s, first
		}
		return s, s.Validate()
	}
}

// EditSettings opens the settings. With connect, it goes on to connect.
func EditSettings(e host.Env, connect bool) { edit(e, e.Project().Settings(), connect) }

// EditOver opens the settings with a protocol chosen.
func EditOver(e host.Env, p trace.Protocol) { edit(e, WithProtocol(e.Project().Settings(), p), false) }

// SerialProtocol is the one for a serial port: that of the settings if it can be, or else the default.
func SerialProtocol(s project.Settings) trace.Protocol {
	if s.Descriptor().Network {
		return project.DefaultSettings().Protocol
	}
	return s.ProtocolInUse()
}

// WithProtocol drops the ports of another driver: a serial server's address is no station's.
func WithProtocol(s project.Settings, p trace.Protocol) project.Settings {
	changesDriver := s.Descriptor().Network != p.Descriptor().Network
	s.Protocol = p
	if changesDriver && !s.Simulated() {
		s.Port = ""
		s.Port2 = ""
	}
	return s
}

func edit(e host.Env, s project.Settings, connect bool) {
	if ports := SerialPorts(); s.Port == "" && len(ports) == 1 && !s.Descriptor().Network {
		s.Port = ports[0].Name
	}

	f := e.NewForm(say.Text("Settings"))
	tabs, read := tabbed(f, s, concerns, func(other project.Settings) { edit(e, other, connect) })
	f.Check = func() (string, error) {
		s, err := read()
		if err == nil {
			err = whyNotReady(s, connect)
		}
		return strings.TrimSpace(standbyWarning(e, s) + say.Text(s.WarningMessage()) + " " + reconnectText(e, s)), err
	}

	detect := widget.NewButton(say.Text("Detect…"), func() {
		s, err := read()
		if !e.Fail(err) && !e.Fail(e.Apply(s, false)) {
			f.Close()
			Detect(e)
		}
	})
	kit.SetVisible(detect, e.Live() == nil && !s.Descriptor().Network)

	verb := say.Text("Apply")
	if connect {
		verb = say.Text("Connect")
	}
	f.Open(tabs, fyne.NewSize(66, 42), verb, func() error {
		s, err := read()
		if err != nil {
			return err
		}
		return e.Apply(s, connect)
	}, detect)
}

// fieldChoice says whether a form has a field.
type fieldChoice func(project.Field, project.Settings) bool

// tabbed fills a form with settings. Another protocol has other fields, so its choice closes the form, and reopen makes a new one.
func tabbed(f *kit.Form, s project.Settings, has fieldChoice, reopen func(project.Settings)) (*container.AppTabs, func() (project.Settings, error)) {
	tabs := container.NewAppTabs()
	read := Fields(f, s, pager(f, tabs, s, has))
	tabs.SelectIndex(0)
	f.First = nil

	protocol, _ := f.Inputs["Protocol"].(*widget.Select) // as protocolField has made it
	protocol.OnChanged = func(string) {
		typed, _ := read() // what is sound of it
		chosen := typed.Protocol
		typed.Protocol = s.Protocol
		f.Close()
		reopen(WithProtocol(typed, chosen))
	}
	return tabs, read
}

// EditFieldLine opens the settings of a gateway's field line, which are not the project's own.
func EditFieldLine(e host.Env, s project.Settings, save func(project.Settings) error) {
	has := func(field project.Field, s project.Settings) bool {
		isOfLine := !slices.Contains([]project.Page{project.MasterPage, project.SlavePage, project.ReportPage}, field.Page)
		return isOfLine && concerns(field, s)
	}

	f := e.NewForm(say.Text("The field line, on which Probe101 is the station"))
	tabs, read := tabbed(f, s, has, func(other project.Settings) { EditFieldLine(e, other, save) })
	f.Check = func() (string, error) {
		s, err := read()
		return say.Text(s.WarningMessage()), cmp.Or(err, whyNotReady(s, false))
	}
	f.Open(tabs, fyne.NewSize(66, 42), say.Text("Apply"), func() error {
		s, err := read()
		if err != nil {
			return err
		}
		return save(s)
	})
}

// pager chooses the fields that the form has, and begins a tab for each page of them.
func pager(f *kit.Form, tabs *container.AppTabs, s project.Settings, has fieldChoice) func(project.Field) bool {
	var page project.Page
	return func(field project.Field) bool {
		if !has(field, s) {
			return false
		}
		if pageOf(field, s) != page {
			page = pageOf(field, s)
			f.Rows = kit.NewRows()
			tabs.Items = append(tabs.Items, container.NewTabItem(say.Text(page.Message()), container.NewVScroll(f.Rows)))
		}
		return true
	}
}

// pageOf puts a second port beside the first where it is used, and gives no tab to IEC 104's one field of the link.
func pageOf(field project.Field, s project.Settings) project.Page {
	switch {
	case field.Form == project.PortForm && (s.Descriptor().Network || s.Role == project.Monitor):
		return project.ConnectionPage
	case s.Descriptor().Network && field.Page == project.LinkPage:
		return project.NetworkPage
	}
	return field.Page
}

func whyNotReady(s project.Settings, connect bool) error {
	err := s.CheckNetwork()
	switch {
	case errors.Is(err, project.ErrNoAllow):
		return message.Errorf("%w: name them under Clients", err)
	case connect && s.Port == "":
		return message.Errorf("pick a port. If yours is not listed, plug it in and open this form again")
	}
	return err
}

// concerns leaves out what belongs to the role that is not in use. Each end has its selection's time-out on the master's page.
func concerns(field project.Field, s project.Settings) bool {
	isSlave := s.Role == project.Slave
	switch {
	case field.Flag == "endpoint":
		return s.Watches()
	case s.Watches() && slices.Contains([]project.Page{project.PortPage, project.SecurityPage, project.MasterPage}, field.Page):
		return false
	case field.Page == project.SlavePage:
		return isSlave || s.ReverseCA != 0
	case field.Page == project.ClientsPage:
		return isSlave
	case field.Page == project.MasterPage && field.Protocol.Descriptor().Network, field.Page == project.PortPage && s.Descriptor().Network:
		return !isSlave
	case field.Flag == "tls-name", field.Flag == "t0": // only a client uses them
		return !isSlave
	}
	return true
}

// standbyWarning is for a new address beside the standby of the old one.
func standbyWarning(e host.Env, s project.Settings) string {
	old := e.Project().Settings()
	keepsStandby := s.Port2 != "" && s.Port2 == old.Port2
	if !s.HasStandby() || s.Role != project.Master || s.Port == old.Port || !keepsStandby {
		return ""
	}
	return say.Text("WARNING: commands go to the standby address, %s, whenever the new address does not answer.", s.Port2) + " "
}

// reconnectText names the changes that a running connection cannot take.
func reconnectText(e host.Env, s project.Settings) string {
	if e.Live() == nil {
		return ""
	}
	var labels []string
	for _, field := range project.Fields {
		if field.Reconnects && field.Get(s) != field.Get(e.Project().Settings()) {
			labels = append(labels, say.Text(labelOf(titled(field, s))))
		}
	}
	if labels == nil {
		return say.Text("No change so far needs a new connection.")
	}
	return say.Text("Apply will reconnect, and lock commands, because of: %s.", strings.Join(labels, ", "))
}

// optionsOf keeps a value on offer that only a flag can set.
func optionsOf(field project.Field, value string) []kit.Option[string] {
	var options []kit.Option[string]
	for _, choice := range field.Choices {
		options = append(options, kit.Option[string]{Value: choice, Name: message.Known(choice)})
	}
	if !slices.Contains(field.Choices, value) {
		options = append(options, kit.WordOptions(value)...)
	}
	return options
}

func labelOf(field project.Field) message.Text { return message.Known(field.Label) }

func helpOf(field project.Field) string { return say.Text(message.Known(field.Help)) }
