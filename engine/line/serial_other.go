//go:build !windows

package line

import "go.bug.st/serial"

func openDevice(name string, mode *serial.Mode) (serial.Port, error) { return serial.Open(name, mode) }

func isShared(error) bool       { return false }
func isUnresponsive(error) bool { return false }
