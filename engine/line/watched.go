package line

import (
	"errors"
	"time"

	"go.bug.st/serial"

	"probe101/engine/message"
)

const (
	readTimeout = 50 * time.Millisecond
	// realWait is the least that a read which has waited can measure. Windows' clock moves in steps of up to 15.6 ms,
	// so a read that came back at once may measure one of those.
	realWait = readTimeout / 2
	// mostHasty is how many reads in a row may come back empty before their time.
	mostHasty = 1000
)

var errUnplugged = message.Errorf("its driver no longer waits for data")

// watched is a port of Windows. There the library reads again for as long as a read comes back
// empty, so a driver that does so at once when its adapter is pulled would hide the loss for ever.
type watched struct {
	serial.Port
	hasty int
}

// watch closes the port if it fails.
func watch(port serial.Port) (serial.Port, error) {
	if err := port.SetReadTimeout(readTimeout); err != nil {
		return nil, errors.Join(err, port.Close())
	}
	// A driver may hold octets from before the opening, and among them a command of long ago.
	_ = port.ResetInputBuffer() // one that cannot do so holds none
	return &watched{Port: port}, nil
}

func (w *watched) Read(p []byte) (int, error) {
	start := time.Now()
	n, err := w.Port.Read(p)
	if n > 0 || err != nil || time.Since(start) > realWait {
		w.hasty = 0
		return n, err
	}

	w.hasty++
	if w.hasty > mostHasty {
		return 0, errUnplugged
	}
	return 0, nil
}
