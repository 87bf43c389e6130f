package line

import (
	"errors"
	"strings"

	"go.bug.st/serial"
	"golang.org/x/sys/windows"
)

func openDevice(name string, mode *serial.Mode) (serial.Port, error) {
	port, err := serial.Open(strings.TrimSuffix(name, ":"), mode) // the system's own tools write COM3:
	if err != nil {
		return nil, err
	}
	return watch(port)
}

// isShared is how some drivers say that a port is busy.
func isShared(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_BUSY)
}

// isUnresponsive is how a USB adapter with the wrong driver fails, and a Bluetooth one out of reach.
func isUnresponsive(err error) bool {
	return errors.Is(err, windows.ERROR_GEN_FAILURE) || errors.Is(err, windows.ERROR_SEM_TIMEOUT)
}
