//go:build !nogui

package desktop

import "github.com/go-gl/glfw/v3.3/glfw"

// hasContext asks the window library for a hidden window of its own, which
// fails with an error where Fyne's fails in silence.
func hasContext() bool {
	glfw.WindowHint(glfw.Visible, glfw.False)
	probe, err := glfw.CreateWindow(1, 1, "", nil, nil)
	if err != nil || probe == nil {
		return false
	}
	probe.Destroy()
	return true
}
