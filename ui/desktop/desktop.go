//go:build !nogui

package desktop

import (
	"errors"
	"fmt"
	"log"
	"os"
	"runtime"
	"runtime/debug"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"probe101/assets"
	"probe101/project"
	"probe101/ui"
	_ "probe101/ui/desktop/locale" // see there
)

const noOpenGL = "Probe101 could not open its window, which needs OpenGL 2.1. Remote desktops and virtual machines often lack it. " +
	"On Windows, put Mesa's opengl32.dll beside the program; on Linux, install libgl1-mesa-dri"

// sparingGC lets the heap grow by so many percent between collections. Most of it is fonts, which are quick to look through.
const sparingGC = 30

// Open shows the window on a project file, the demo or neither, until it is closed.
func Open(path string, demo bool) error {
	if runtime.GOOS != "windows" && runtime.GOOS != "darwin" && os.Getenv("DISPLAY") == "" {
		return fmt.Errorf("there is no display (%w)", errors.ErrUnsupported)
	}
	debug.SetGCPercent(sparingGC)
	log.SetOutput(project.Log.Writer()) // Fyne's complaints
	app.SetMetadata(fyne.AppMetadata{ID: "io.probe101.app", Name: "Probe101", Version: project.Version, Migrations: map[string]bool{"fyneDo": true}})
	a := app.NewWithID("io.probe101.app")
	a.SetIcon(fyne.NewStaticResource("icon.png", assets.Icon))
	w := ui.New(a)
	if !show(w) {
		alert(noOpenGL + ".")
		return fmt.Errorf("%s (%w)", noOpenGL, errors.ErrUnsupported)
	}
	return w.Run(path, demo)
}

// show reports whether the window came to be. Fyne only logs that it did not, or panics.
func show(w *ui.Window) (shown bool) {
	defer func() {
		if cause := recover(); cause != nil {
			project.Log.Error("no window: ", cause)
		}
	}()
	w.Show()
	return hasContext()
}
