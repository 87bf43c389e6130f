package connection

import (
	"cmp"
	"errors"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/line"
	"probe101/project"
	"probe101/ui/internal/kit"
)

// The choices of IEC 104's address.
const (
	stationAddress = "A station on the network"
	loopbackOnly   = "This computer only"
	everyNetwork   = "Every network"

	loopbackHost = "127.0.0.1"
	everyHost    = "0.0.0.0"
)

// addressInput is where a master of IEC 104 calls, or where a slave listens.
type addressInput struct {
	label        string
	scheme       string
	choice       *kit.FormSelect
	host, number *kit.ClosingEntry
	hostPlace    fyne.CanvasObject
	numberPlace  fyne.CanvasObject
	row          *fyne.Container
}

func addressField(f *kit.Form, field project.Field, s project.Settings) textReader {
	in := &addressInput{
		label:  field.Label,
		scheme: serverScheme,
		host:   f.Entry(field.Label+" host", ""),
		number: f.Entry(field.Label+" number", ""),
	}
	in.host.PlaceHolder = "host or address"
	in.number.PlaceHolder = "usual port"

	options := []string{stationAddress, demoPort}
	switch {
	case s.Role == project.Slave:
		in.scheme = waitingScheme
		options = slices.Concat([]string{loopbackOnly}, ownAddresses(), []string{everyNetwork, demoPort})
	case field.Page != project.ConnectionPage:
		options = []string{noPort, stationAddress}
	}
	in.choice = f.Chooser(in.label, options, cmp.Or(in.take(field.Get(s), s), options[0]))
	in.hostPlace = kit.Wide(13, in.host)
	in.numberPlace = kit.Wide(6.5, in.number)
	in.row = container.NewHBox(kit.Wide(19, in.choice), in.hostPlace, in.numberPlace)
	f.AddWide(in.label, in.row)
	return in.read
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
		return demoPort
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
		return stationAddress
	case host == loopbackHost, host == "" && s.Allow == "":
		return loopbackOnly
	case host == everyHost, host == "":
		return everyNetwork
	}
	return host
}

func (in *addressInput) read() (string, error) {
	chosen := in.choice.Selected
	hostChanged := kit.SetVisible(in.hostPlace, chosen == stationAddress)
	if kit.SetVisible(in.numberPlace, chosen != noPort && chosen != demoPort) || hostChanged {
		in.row.Refresh()
	}

	switch chosen {
	case noPort:
		return "", nil
	case demoPort:
		return project.DemoPort, nil
	case loopbackOnly:
		return in.address(loopbackHost)
	case everyNetwork:
		return in.address(everyHost)
	case stationAddress:
		return in.address(strings.TrimSpace(in.host.Text))
	}
	return in.address(chosen)
}

func (in *addressInput) address(host string) (string, error) {
	if host == "" {
		return "", kit.At(in.label, errors.New("type the station's host name or address"))
	}
	if strings.TrimSpace(in.number.Text) == "" {
		return in.scheme + strings.TrimSuffix(net.JoinHostPort(host, ""), ":"), nil
	}
	number, err := kit.ReadWhole(in.label+" number", in.number.Text, 1, math.MaxUint16)
	return in.scheme + net.JoinHostPort(host, strconv.Itoa(number)), err
}

// fileField is the path of a certificate or a key.
func fileField(f *kit.Form, field project.Field, value string) textReader {
	path := f.Entry(field.Label, value)
	path.PlaceHolder = field.Help
	browse := widget.NewButton("Browse…", func() { f.MainWindow().PickOpen(field.Label, []string{".pem", ".crt", ".cer", ".key"}, path.SetText) })
	f.AddWide(field.Label, kit.Toolbar(path, browse))
	return sure(func() string { return path.Text })
}
