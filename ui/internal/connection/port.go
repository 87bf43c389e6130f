package connection

import (
	"errors"
	"math"
	"net"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"probe101/engine/line"
	"probe101/project"
	"probe101/ui/internal/kit"
)

// The ports that are no serial port of this computer.
const (
	noPort      = "None"
	serverPort  = "Serial server (TCP)"
	waitingPort = "Wait for a TCP connection"
	otherPort   = "Another device"
	demoPort    = "Demo substation"

	serverScheme  = "tcp://"
	waitingScheme = "listen://"
)

// PortTitle names a port for people.
func PortTitle(port string) string {
	switch port {
	case "":
		return "Pick a port"
	case project.DemoPort:
		return demoPort
	}
	return strings.TrimPrefix(strings.Replace(port, waitingScheme, "waits on ", 1), serverScheme)
}

// SerialPorts is called only when the user acts, never on a timer.
func SerialPorts() []line.PortInfo {
	ports, _ := line.Ports() // a name can still be typed
	return ports
}

// SerialTitle names a serial port with its adapter.
func SerialTitle(p line.PortInfo) string {
	return strings.TrimSuffix(p.Name+" · "+p.Description, " · ")
}

// portInput is a serial port from a list, or a host and a port number.
type portInput struct {
	label                string
	ports                []line.PortInfo
	choice               *kit.FormSelect
	host, number, device *kit.ClosingEntry
	network, typed       fyne.CanvasObject
	row                  *fyne.Container
}

func portField(f *kit.Form, label, value string) func() (string, error) {
	in := &portInput{
		label:  label,
		ports:  SerialPorts(),
		host:   f.Entry(label+" host", ""),
		number: f.Entry(label+" number", ""),
		device: f.Entry(label+" device", ""),
	}
	in.host.PlaceHolder = "host or address"
	in.number.PlaceHolder = "port"
	in.device.PlaceHolder = "its name or path"

	var options []string
	for _, p := range in.ports {
		options = append(options, SerialTitle(p))
	}
	options = append(options, serverPort, waitingPort, otherPort, demoPort, noPort)
	in.choice = f.Chooser(label, options, in.take(value))
	in.network = container.NewHBox(kit.Wide(13, in.host), kit.Wide(5, in.number))
	in.typed = kit.Wide(18, in.device)
	in.row = container.NewHBox(kit.Wide(19, in.choice), in.network, in.typed)
	f.AddWide(label, in.row)
	f.First = nil
	return in.read
}

// take fills the fields from a setting, and returns the option that goes with it.
func (in *portInput) take(value string) string {
	for _, p := range in.ports {
		if p.Name == value {
			return SerialTitle(p)
		}
	}
	scheme, address, isNetwork := strings.Cut(value, "://")
	switch {
	case value == "":
		return noPort
	case value == project.DemoPort:
		return demoPort
	case !isNetwork:
		in.device.Text = value
		return otherPort
	}

	in.host.Text, in.number.Text, _ = net.SplitHostPort(address) // otherwise they are asked for
	if scheme+"://" == waitingScheme {
		return waitingPort
	}
	return serverPort
}

func (in *portInput) read() (string, error) {
	chosen := in.choice.Selected
	networkChanged := kit.SetVisible(in.network, chosen == serverPort || chosen == waitingPort)
	if kit.SetVisible(in.typed, chosen == otherPort) || networkChanged {
		in.row.Refresh()
	}

	name := strings.TrimSpace(in.host.Text)
	switch {
	case in.choice.SelectedIndex() < len(in.ports):
		return in.ports[in.choice.SelectedIndex()].Name, nil
	case chosen == noPort:
		return "", nil
	case chosen == demoPort:
		return project.DemoPort, nil
	case chosen == otherPort:
		return strings.TrimSpace(in.device.Text), nil
	case chosen == waitingPort:
		return in.address(waitingScheme, name)
	case name == "":
		return "", kit.At(in.label, errors.New("type the serial server's host name or address"))
	}
	return in.address(serverScheme, name)
}

func (in *portInput) address(scheme, name string) (string, error) {
	number, err := kit.ReadWhole(in.label+" number", in.number.Text, 1, math.MaxUint16)
	return scheme + net.JoinHostPort(name, strconv.Itoa(number)), err
}
