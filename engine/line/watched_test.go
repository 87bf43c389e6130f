package line

import (
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"go.bug.st/serial"
)

// quietDriver never has data. Once it is pulled, it says so without waiting.
type quietDriver struct {
	serial.Port
	timeout        time.Duration
	purged, pulled bool
	reads          int
}

func (d *quietDriver) SetReadTimeout(t time.Duration) error {
	d.timeout = t
	return nil
}

func (d *quietDriver) ResetInputBuffer() error {
	d.purged = true
	return nil
}

func (d *quietDriver) Read([]byte) (int, error) {
	const clockStep = 15600 * time.Microsecond
	d.reads++
	switch {
	case !d.pulled:
		time.Sleep(d.timeout - clockStep)
	case d.reads%100 == 0:
		time.Sleep(clockStep)
	}
	return 0, nil
}

func TestAPulledAdapterThatOnlyReadsNothingIsLost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		driver := &quietDriver{}
		port, err := watch(driver)
		if err != nil || !driver.purged {
			t.Fatalf("%v; purged %t", err, driver.purged)
		}
		readMany := func() (err error) {
			for i := 0; i < 2*mostHasty && err == nil; i++ {
				_, err = port.Read(nil)
			}
			return err
		}

		if err := readMany(); err != nil {
			t.Errorf("a quiet line is lost: %v", err)
		}
		driver.pulled = true
		if err := readMany(); !errors.Is(err, errUnplugged) {
			t.Errorf("a pulled adapter gives %v", err)
		}
	})
}

func TestPortsAreListedByTheirNumbers(t *testing.T) {
	names := []string{"COM10", "COM2", "COM1"}
	slices.SortFunc(names, byNumber)
	if !slices.Equal(names, []string{"COM1", "COM2", "COM10"}) {
		t.Error(names)
	}
}
