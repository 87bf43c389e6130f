package grid

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// Mark is a symbol for a state. Each has a shape of its own, so none depends on its colour.
type Mark uint8

// The marks.
const (
	NoMark Mark = iota
	On
	Off
	Moving // between on and off, or faulty
	Invalid
	Stale // old
	Pass
	Fail
	Skip
	Running
	Operate
	Change
)

const ring = "M2 2h20v20H2zM5 5v14h14V5z"

var marks = [...]fyne.Resource{
	On:      shape("on", "M2 2h20v20H2z", theme.ColorNameForeground),
	Off:     shape("off", ring, theme.ColorNameForeground),
	Moving:  shape("moving", "M2 2h20v20H2zM5 5v14L19 5z", theme.ColorNameWarning),
	Invalid: shape("invalid", "M12 1L24 22H0zM10.5 8v7h3V8zM10.5 17v3h3v-3z", theme.ColorNameError),
	Stale:   shape("old", "M4 1h16v5l-6 6 6 6v5H4v-5l6-6-6-6zM7 4v1l5 5 5-5V4z", theme.ColorNamePlaceHolder),
	Pass:    shape("pass", "M1 13l3-3 5 5L20 4l3 3L9 21z", theme.ColorNameSuccess),
	Fail:    shape("fail", "M2 5l3-3 7 7 7-7 3 3-7 7 7 7-3 3-7-7-7 7-3-3 7-7z", theme.ColorNameError),
	Skip:    shape("skip", "M3 10h18v4H3z", theme.ColorNamePlaceHolder),
	Running: shape("running", "M1 10h5v5H1zM9.5 10h5v5h-5zM18 10h5v5h-5z", theme.ColorNamePrimary),
	Operate: shape("operate", "M14 0L3 14h7l-1 10 12-15h-8z", theme.ColorNamePrimary),
	Change:  shape("change", "M12 3l9 9-9 9-9-9z", theme.ColorNameForeground),
}

func shape(name, path string, ink fyne.ThemeColorName) fyne.Resource {
	svg := `<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24"><path d="` + path + `"/></svg>`
	return theme.NewColoredResource(fyne.NewStaticResource("mark-"+name+".svg", []byte(svg)), ink)
}

// Icon returns the mark's picture, or nil.
func (m Mark) Icon() fyne.Resource { return marks[m] }
