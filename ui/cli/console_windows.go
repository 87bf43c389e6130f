package cli

import (
	"os"

	"golang.org/x/sys/windows"
)

// enableEscapeCodes is needed in the classic console, which would print those of the progress line.
func enableEscapeCodes() {
	console := windows.Handle(os.Stderr.Fd())
	var mode uint32
	err := windows.GetConsoleMode(console, &mode)
	if err == nil { // else it is a file or a pipe
		_ = windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING)
	}
}
