package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// Icons that Fyne lacks.
var (
	CurveIcon    = icon("curve", "M2 17l6-8 5 5 7-10 2 1.5-8.7 12.5-5-5L4 18.5zM2 21h20v2H2z")
	WaveIcon     = icon("wave", "M1 11h3l3-9h2l6 16 2-7h6v2h-4.5L16 22h-2L8 6l-2.5 7H1z")
	LockedIcon   = icon("locked", "M4 10h3V7a5 5 0 0 1 10 0v3h3v12H4zM9.5 10h5V7a2.5 2.5 0 0 0-5 0z")
	UnlockedIcon = icon("unlocked", "M1 10h11V6a5 5 0 0 1 10 0v3h-2.5V6a2.5 2.5 0 0 0-5 0v4H17v12H1z")
)

func icon(name, path string) fyne.Resource {
	svg := `<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24"><path d="` + path + `"/></svg>`
	return theme.NewThemedResource(fyne.NewStaticResource("icon-"+name+".svg", []byte(svg)))
}
