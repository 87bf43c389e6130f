//go:build !linux && !windows

package watch104

import "probe101/engine/internal/protocol"

// Interfaces lists none, since this system has no capture without cgo.
func Interfaces() ([]Interface, error) { return nil, nil }

func openTap(name string, _ Endpoint) (tap, error) {
	return nil, protocol.NewPortError(name, notOnThisSystem)
}
