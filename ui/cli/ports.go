package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"probe101/engine/line"
)

type portsCmd struct{ *console }

func (cmd portsCmd) portsCommand() *cobra.Command {
	return cmd.command("ports", "List the serial ports", cmd.listPorts)
}

func (cmd portsCmd) listPorts(context.Context, []string) error {
	ports, err := line.Ports()
	for _, p := range ports {
		emit(cmd.console, p, "%s", strings.TrimSpace(p.Name+"  "+p.Description))
	}
	if len(ports) == 0 && err == nil {
		cmd.say("No serial port was found. Plug in an adapter, or use tcp://host:port for a serial server.")
	}
	return err
}
