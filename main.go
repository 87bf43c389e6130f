// Probe101 is a workstation for IEC 60870-5-101, -103 and -104: master, slave and monitor on a serial line or a network.
package main

import (
	"os"

	"probe101/ui/cli"
	"probe101/ui/desktop"
)

func main() {
	os.Exit(cli.Run(os.Args[1:], cli.System(desktop.Open)))
}
