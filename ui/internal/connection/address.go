package connection

import (
	"cmp"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/line"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// The choices of IEC 104's address.
const (
	stationAddress message.Text = "A station on the network"
	loopbackOnly   message.Text = "This computer only"
	everyNetwork   message.Text = "Every network"

	loopbackHost = "127.0.0.1"
	everyHost    = "0.0.0.0"
)

// addressInput is where a master of IEC 104 calls, or where a slave listens.
type addressInput struct {
	label        message.Text
	scheme       string
	choice       *kit.FormSelect
	host, number *kit.ClosingEntry
	hostPlace    fyne.CanvasObject
	numberPlace  fyne.CanvasObject
	row          *fyne.Container
}

func addressField(f *kit.Form, field project.Field, s project.Settings) textReader {
	in := &addressInput{
		label:  labelOf(field),
		scheme: serverScheme,
		host:   f.Entry(kit.PartOf(labelOf(field), "host"), ""),
		number: f.Entry(kit.PartOf(labelOf(field), "number"), ""),
	}
	in.host.PlaceHolder = say.Text("host or address")
	in.number.PlaceHolder = say.Text("usual port")

	options := []string{say.Text(stationAddress), say.Text(demoPort)}
	switch {
	case s.Role == project.Slave:
		in.scheme = waitingScheme
		options = slices.Concat([]string{say.Text(loopbackOnly)}, ownAddresses(), []string{say.Text(everyNetwork), say.Text(demoPort)})
	case field.Page != project.ConnectionPage:
		options = []string{say.Text(noPort), say.Text(stationAddress)}
	}
	in.choice = f.Chooser(in.label, options, cmp.Or(in.take(field.Get(s), s), options[0]))
	in.hostPlace = kit.Wide(13, in.host)
	in.numberPlace = kit.Wide(6.5, in.number)
	in.row = container.NewHBox(kit.Wide(19, in.choice), in.hostPlace, in.numberPlace)
	f.AddWide(in.label, in.row)
	return in.read
}

// interfaceField is the network interface that a monitor watches. Where none can be, it says why.
func interfaceField(f *kit.Form, label message.Text, value string) textReader {
	interfaces, whyNone := line.Interfaces()
	options := []kit.Option[string]{{Name: noPort}}
	for _, p := range interfaces {
		options = append(options, kit.Option[string]{Value: p.Name, Name: message.Literal(strings.TrimPrefix(SerialTitle(p), line.WatchScheme))})
	}
	if !slices.ContainsFunc(interfaces, func(p line.PortInfo) bool { return p.Name == value }) {
		value = ""
	}

	choice := kit.NewChoice(f, label, options, value)
	f.AddWide(label, container.NewHBox(kit.Wide(26, choice.FormSelect)))
	return func() (string, error) { return choice.Value(), kit.At(label, whyNone) }
}

// ownAddresses lists this computer's IPv4 addresses, on which a slave could listen.
func ownAddresses() []string {
	var all []string
	addresses, _ := net.InterfaceAddrs() // the other choices remain
	for _, a := range addresses {
		network, isIP := a.(*net.IPNet)
		if isIP && network.IP.To4() != nil && !network.IP.IsLoopback() {
			all = append(all, network.IP.String())
		}
	}
	return all
}

// take fills the fields from a setting, and returns its option. That is empty for a port of another role or protocol.
func (in *addressInput) take(value string, s project.Settings) string {
	if value == project.DemoPort {
		return say.Text(demoPort)
	}
	host, number, err := line.ParseAddress(value, strings.TrimSuffix(in.scheme, "://"), false)
	if err != nil {
		return ""
	}
	if strings.HasSuffix(value, ":"+number) {
		in.number.Text = number
	}

	switch {
	case in.scheme == serverScheme:
		in.host.Text = host
		return say.Text(stationAddress)
	case host == loopbackHost, host == "" && s.Allow == "":
		return say.Text(loopbackOnly)
	case host == everyHost, host == "":
		return say.Text(everyNetwork)
	}
	return host
}

func (in *addressInput) read() (string, error) {
	chosen := in.choice.Selected
	hostChanged := kit.SetVisible(in.hostPlace, chosen == say.Text(stationAddress))
	if kit.SetVisible(in.numberPlace, chosen != say.Text(noPort) && chosen != say.Text(demoPort)) || hostChanged {
		in.row.Refresh()
	}

	switch chosen {
	case say.Text(noPort):
		return "", nil
	case say.Text(demoPort):
		return project.DemoPort, nil
	case say.Text(loopbackOnly):
		return in.address(loopbackHost)
	case say.Text(everyNetwork):
		return in.address(everyHost)
	case say.Text(stationAddress):
		return in.address(strings.TrimSpace(in.host.Text))
	}
	return in.address(chosen)
}

func (in *addressInput) address(host string) (string, error) {
	if host == "" {
		return "", kit.At(in.label, message.Errorf("type the station's host name or address"))
	}
	if strings.TrimSpace(in.number.Text) == "" {
		return in.scheme + strings.TrimSuffix(net.JoinHostPort(host, ""), ":"), nil
	}
	number, err := kit.ReadWhole(in.label, in.number.Text, 1, math.MaxUint16)
	return in.scheme + net.JoinHostPort(host, strconv.Itoa(number)), err
}

// fileField is the path of a certificate or a key.
func fileField(f *kit.Form, field project.Field, value string) textReader {
	path := f.Entry(labelOf(field), value)
	path.PlaceHolder = helpOf(field)
	browse := widget.NewButton(say.Text("Browse…"), func() {
		f.MainWindow().PickOpen(say.Text(labelOf(field)), []string{".pem", ".crt", ".cer", ".key"}, path.SetText)
	})
	f.AddWide(labelOf(field), kit.Toolbar(path, browse))
	return sure(func() string { return path.Text })
}
