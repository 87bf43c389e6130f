package place

import (
	"path/filepath"

	"golang.org/x/sys/windows"
)

// isShare holds for a mapped drive and for a UNC path alike.
func isShare(folder string) bool {
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(folder) + `\`)
	return err == nil && windows.GetDriveType(root) == windows.DRIVE_REMOTE
}
