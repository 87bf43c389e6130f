//go:build nogui

package desktop

import (
	"errors"
	"fmt"
)

// Open reports that this build has no window.
func Open(string, bool) error {
	return fmt.Errorf("this build has no window (%w)", errors.ErrUnsupported)
}
