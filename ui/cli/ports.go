package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"probe101/engine/line"
)

// interfaceLine is a network interface in JSON.
type interfaceLine struct {
	line.PortInfo
	IsNetwork bool `json:"network"`
}

type portsCmd struct{ *console }

func (cmd portsCmd) portsCommand() *cobra.Command {
	return cmd.command("ports", "List the serial ports, and the network interfaces that can be watched", cmd.listPorts)
}

func (cmd portsCmd) listPorts(context.Context, []string) error {
	ports, err := line.Ports()
	for _, p := range ports {
		emit(cmd.console, p, "%s", strings.TrimSpace(p.Name+"  "+p.Description))
	}
	if len(ports) == 0 && err == nil {
		cmd.say("No serial port was found. Plug in an adapter, or use tcp://host:port for a serial server.")
	}

	interfaces, whyNone := line.Interfaces()
	for _, p := range interfaces {
		emit(cmd.console, interfaceLine{PortInfo: p, IsNetwork: true}, "%s", strings.TrimSpace(p.Name+"  "+p.Description))
	}
	if whyNone != nil {
		cmd.say("Note: %v.", whyNone)
	}
	return err
}
