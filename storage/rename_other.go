//go:build !windows

package storage

// isHeld is false, since an open file can be renamed here.
func isHeld(error) bool { return false }
