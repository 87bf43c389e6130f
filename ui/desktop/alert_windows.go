//go:build !nogui

package desktop

import "golang.org/x/sys/windows"

// alert shows a message without OpenGL, since a windowed program has no console.
func alert(text string) {
	_, _ = windows.MessageBox(0, windows.StringToUTF16Ptr(text), windows.StringToUTF16Ptr("Probe101"), windows.MB_ICONERROR)
}
