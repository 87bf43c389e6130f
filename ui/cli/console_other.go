//go:build !windows

package cli

// enableEscapeCodes does nothing, since every terminal here has them.
func enableEscapeCodes() {}
