// Package line carries frames over a serial port, a TCP serial server or a
// virtual cable. One goroutine owns a line and drives a link endpoint on it.
package line

import (
	"fmt"
	"io"
	"strings"
	"time"

	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// Parity is a serial port's parity.
type Parity string

// The parities. FT1.2 demands Even.
const (
	Even  Parity = "even"
	Odd   Parity = "odd"
	None  Parity = "none"
	Mark  Parity = "mark"
	Space Parity = "space"
)

var parityLabels = map[Parity]message.Text{
	Even:  "even",
	Odd:   "odd",
	None:  "none ## parity",
	Mark:  "mark",
	Space: "space",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (p Parity) Message() message.Text { return message.Or(parityLabels[p], string(p)) }

// The range of rates, in bit/s.
const (
	MinBaud = 100
	MaxBaud = 115200
)

// Keying raises RTS around each frame, for radios and RS-485 converters.
type Keying struct {
	On      bool
	Lead    time.Duration // from RTS to the first bit
	Trail   time.Duration // from the last bit to the end of RTS
	WaitCTS bool
}

// Config describes a port.
type Config struct {
	// Port is COM3, a device path, tcp://host:port or listen://[host]:port.
	Port     string
	Baud     int
	Parity   Parity
	StopBits float64
	RTS, DTR bool
	Keying   Keying
	// Passive forbids all writing, and leaves RTS and DTR low.
	Passive bool
	// Dial, if set, opens the port in place of Port: one end of a virtual cable.
	Dial func() (io.ReadWriteCloser, error)
}

// Validate names the first setting that cannot work.
func (c Config) Validate() error {
	_, parity := parities[c.Parity]
	_, stop := stopBits[c.StopBits]
	switch {
	case c.Baud < MinBaud || c.Baud > MaxBaud:
		return message.Errorf("the rate %d bit/s is outside %d to %d", c.Baud, MinBaud, MaxBaud)
	case !parity:
		return message.Errorf("%q is no parity: use even, odd, none, mark or space", c.Parity)
	case !stop, c.StopBits == 1.5 && c.isSerial():
		return message.Errorf("%g stop bits are not possible with 8 data bits: use 1 or 2", c.StopBits)
	case c.Keying.Lead < 0 || c.Keying.Trail < 0 || max(c.Keying.Lead, c.Keying.Trail) > longestKeying:
		return message.Errorf("RTS lead and trail times must be 0 to %s", longestKeying)
	}
	return nil
}

// CharTime is the time that one octet takes on the wire.
func (c Config) CharTime() time.Duration {
	bits := 10 + c.StopBits
	if c.Parity == None {
		bits--
	}
	return time.Duration(bits * float64(time.Second) / float64(c.Baud))
}

// Allowance is what adapters, networks and radios add to the time of a reply.
func (c Config) Allowance() time.Duration {
	allowance := 100 * time.Millisecond
	if c.isNetwork() {
		allowance = 400 * time.Millisecond
	}
	if c.Keying.On { // the other end keys too
		allowance += 2 * (c.Keying.Lead + c.Keying.Trail)
	}
	return allowance
}

func (c Config) isNetwork() bool { return strings.Contains(c.Port, "://") }

func (c Config) isSerial() bool { return c.Dial == nil && !c.isNetwork() }

// Character gives the rate and character format, as in "9600 8E1".
func (c Config) Character() string {
	return fmt.Sprintf("%d 8%.1s%g", c.Baud, strings.ToUpper(string(c.Parity)), c.StopBits)
}

// PortError is a port that cannot be used, with the cause and the remedy in its text.
type PortError = protocol.PortError

func (c Config) open() (io.ReadWriteCloser, error) {
	switch {
	case c.Dial != nil:
		return c.Dial()
	case c.isNetwork():
		return openNetwork(c.Port)
	}
	return openSerial(c)
}
