package connection

import (
	"math"
	"net"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"probe101/engine/line"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// The ports that are no serial port of this computer.
const (
	noPort      message.Text = "None"
	serverPort  message.Text = "Serial server (TCP)"
	waitingPort message.Text = "Wait for a TCP connection"
	otherPort   message.Text = "Another device"
	demoPort    message.Text = "Demo substation"

	serverScheme  = "tcp://"
	waitingScheme = "listen://"
)

// PortTitle names a port for people.
func PortTitle(port string) string {
	switch port {
	case "":
		return say.Text("Pick a port")
	case project.DemoPort:
		return say.Text(demoPort)
	}
	return waitsOn(port)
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
	label                message.Text
	ports                []line.PortInfo
	choice               *kit.FormSelect
	host, number, device *kit.ClosingEntry
	network, typed       fyne.CanvasObject
	row                  *fyne.Container
}

func portField(f *kit.Form, label message.Text, value string) func() (string, error) {
	in := &portInput{
		label:  label,
		ports:  SerialPorts(),
		host:   f.Entry(kit.PartOf(label, "host"), ""),
		number: f.Entry(kit.PartOf(label, "number"), ""),
		device: f.Entry(kit.PartOf(label, "device"), ""),
	}
	in.host.PlaceHolder = say.Text("host or address")
	in.number.PlaceHolder = say.Text("TCP port")
	in.device.PlaceHolder = say.Text("its name or path")

	var options []string
	for _, p := range in.ports {
		options = append(options, SerialTitle(p))
	}
	options = append(options, say.Text(serverPort), say.Text(waitingPort), say.Text(otherPort), say.Text(demoPort), say.Text(noPort))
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
		return say.Text(noPort)
	case value == project.DemoPort:
		return say.Text(demoPort)
	case !isNetwork:
		in.device.Text = value
		return say.Text(otherPort)
	}

	in.host.Text, in.number.Text, _ = net.SplitHostPort(address) // otherwise they are asked for
	if scheme+"://" == waitingScheme {
		return say.Text(waitingPort)
	}
	return say.Text(serverPort)
}

func (in *portInput) read() (string, error) {
	chosen := in.choice.Selected
	networkChanged := kit.SetVisible(in.network, chosen == say.Text(serverPort) || chosen == say.Text(waitingPort))
	if kit.SetVisible(in.typed, chosen == say.Text(otherPort)) || networkChanged {
		in.row.Refresh()
	}

	name := strings.TrimSpace(in.host.Text)
	switch {
	case in.choice.SelectedIndex() < len(in.ports):
		return in.ports[in.choice.SelectedIndex()].Name, nil
	case chosen == say.Text(noPort):
		return "", nil
	case chosen == say.Text(demoPort):
		return project.DemoPort, nil
	case chosen == say.Text(otherPort):
		return strings.TrimSpace(in.device.Text), nil
	case chosen == say.Text(waitingPort):
		return in.address(waitingScheme, name)
	case name == "":
		return "", kit.At(in.label, message.Errorf("type the serial server's host name or address"))
	}
	return in.address(serverScheme, name)
}

func (in *portInput) address(scheme, name string) (string, error) {
	number, err := kit.ReadWhole(in.label, in.number.Text, 1, math.MaxUint16)
	return scheme + net.JoinHostPort(name, strconv.Itoa(number)), err
}

func waitsOn(port string) string {
	if address, waits := strings.CutPrefix(port, waitingScheme); waits {
		return say.Text("waits on %s", address)
	}
	if name, isInterface := strings.CutPrefix(port, line.WatchScheme); isInterface {
		return say.Text("watches %s", name)
	}
	return strings.TrimPrefix(port, serverScheme)
}
