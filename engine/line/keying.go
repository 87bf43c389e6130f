package line

import (
	"errors"
	"time"

	"go.bug.st/serial"

	"probe101/engine/message"
)

const (
	longestKeying = 5 * time.Second
	ctsTimeout    = 2 * time.Second
	drainTimeout  = 500 * time.Millisecond // past the time at which the last bit should have left
)

var errNoCTS = message.Errorf("CTS did not rise: check the modem, or turn off the wait for CTS")

// modem is a port with control lines.
type modem interface {
	SetRTS(bool) error
	GetModemStatusBits() (*serial.ModemStatusBits, error)
	Drain() error
}

// key raises RTS and waits until the first bit may go. After an error, RTS is low.
func (k Keying) key(m modem) error {
	if err := m.SetRTS(true); err != nil {
		return err
	}
	if k.WaitCTS {
		if err := awaitCTS(m); err != nil {
			return errors.Join(err, m.SetRTS(false))
		}
	}
	time.Sleep(k.Lead)
	return nil
}

func awaitCTS(m modem) error {
	for start := time.Now(); time.Since(start) <= ctsTimeout; time.Sleep(time.Millisecond) {
		status, err := m.GetModemStatusBits()
		if err != nil || status.CTS {
			return err
		}
	}
	return errNoCTS
}

// unkey lowers RTS once the last bit has left, and in any case: a radio that
// stays keyed blocks its channel. Drain may fail or return early on USB, so the
// computed end counts too. It may also never return.
func (k Keying) unkey(m modem, end time.Time) error {
	drained := make(chan struct{})
	go func() {
		_ = m.Drain()
		close(drained)
	}()

	select {
	case <-drained:
		time.Sleep(max(0, time.Until(end)) + k.Trail)
		return m.SetRTS(false)
	case <-time.After(time.Until(end) + drainTimeout):
		return errors.Join(errStuck, m.SetRTS(false))
	}
}
