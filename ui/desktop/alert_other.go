//go:build !nogui && !windows

package desktop

// alert does nothing: here the error reaches the terminal.
func alert(string) {}
