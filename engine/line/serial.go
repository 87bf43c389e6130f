package line

import (
	"errors"
	"io"
	"io/fs"
	"runtime"
	"syscall"

	"go.bug.st/serial"

	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

var (
	parities = map[Parity]serial.Parity{
		Even: serial.EvenParity, Odd: serial.OddParity, None: serial.NoParity, Mark: serial.MarkParity, Space: serial.SpaceParity,
	}
	stopBits = map[float64]serial.StopBits{1: serial.OneStopBit, 1.5: serial.OnePointFiveStopBits, 2: serial.TwoStopBits}
)

func openSerial(c Config) (io.ReadWriteCloser, error) {
	keyed := c.Keying.On && !c.Passive
	mode := &serial.Mode{
		BaudRate:          c.Baud,
		DataBits:          8,
		Parity:            parities[c.Parity],
		StopBits:          stopBits[c.StopBits],
		InitialStatusBits: &serial.ModemOutputBits{RTS: c.RTS && !keyed && !c.Passive, DTR: c.DTR && !c.Passive},
	}
	port, err := openDevice(c.Port, mode)
	// It may only lack modem lines. On Windows that is never the cause, and a second try would raise them.
	if codeOf(err) == serial.InvalidSerialPort && runtime.GOOS != "windows" {
		mode.InitialStatusBits = nil
		port, err = openDevice(c.Port, mode)
		if err == nil && keyed {
			_ = port.Close()
			return nil, protocol.NewPortError(c.Port, "has no RTS line: turn RTS keying off")
		}
	}
	if err != nil {
		return nil, protocol.NewPortError(c.Port, explain(err, c))
	}
	return port, nil
}

func codeOf(err error) serial.PortErrorCode {
	if e, ok := errors.AsType[*serial.PortError](err); ok {
		return e.Code()
	}
	return -1
}

func explain(err error, c Config) message.Text {
	code := codeOf(err)
	switch {
	case isUnresponsive(err):
		return "does not respond: plug the adapter in again, and check its driver in the Device Manager"
	case code == serial.PortBusy, isShared(err):
		return "is busy: close the other program that uses it, such as a terminal, a relay tool or a modem manager"
	case code == serial.PortNotFound, errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENXIO), errors.Is(err, syscall.ENODEV):
		return "does not exist: plug in the adapter and pick it from the list of ports (probe101 ports)"
	case code == serial.PermissionDenied && runtime.GOOS == "linux":
		return "may not be opened by this user: join the dialout group (sudo usermod -aG dialout $USER) and log in again"
	case code == serial.PermissionDenied:
		return "may not be opened by this user: close other programs that use it, or ask for access"
	case code == serial.InvalidSerialPort:
		return message.New("is no serial port, or cannot do %s: check the name and the settings", c.Character())
	}
	return message.New("cannot be opened at %s (%v): check the name and the settings", c.Character(), err)
}
