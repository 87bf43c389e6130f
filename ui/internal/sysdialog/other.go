//go:build !linux && !windows && !(darwin && cgo)

package sysdialog

import (
	"errors"

	"probe101/ui/internal/kit"
)

// Show reports that this system has no dialog.
func Show(kit.FileRequest) (string, error) { return "", errors.ErrUnsupported }
