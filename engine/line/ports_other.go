//go:build !windows

package line

// adapterNames is empty: Linux reads sysfs, and macOS has the adapter in the port's name.
func adapterNames() map[string]string { return nil }
