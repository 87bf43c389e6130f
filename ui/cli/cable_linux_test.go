package cli

import (
	"io"
	"os"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/term"
)

// terminal returns the far end of a pseudo-terminal, and the name of its port.
func terminal(t testing.TB) (*os.File, string) {
	far, port, err := pty.Open()
	must(t, err)
	_, err = term.MakeRaw(int(port.Fd()))
	must(t, err)
	t.Cleanup(func() { _, _ = port.Close(), far.Close() })
	return far, port.Name()
}

// cable joins two pseudo-terminals. Each tape gets what the port of its position sends.
func cable(t testing.TB, fromA, fromB io.Writer) (a, b string) {
	farA, a := terminal(t)
	farB, b := terminal(t)
	go func() { _, _ = io.Copy(io.MultiWriter(fromA, farB), farA) }()
	go func() { _, _ = io.Copy(io.MultiWriter(fromB, farA), farB) }()
	return a, b
}
