package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"probe101/engine/line"
)

func (a *app) portsCommand() *cobra.Command {
	return a.command("ports", "List the serial ports", a.listPorts)
}

func (a *app) listPorts(context.Context, []string) error {
	ports, err := line.Ports()
	for _, p := range ports {
		emit(a, p, "%s", strings.TrimSpace(p.Name+"  "+p.Description))
	}
	if len(ports) == 0 && err == nil {
		a.say("No serial port was found. Plug in an adapter, or use tcp://host:port for a serial server.")
	}
	return err
}
