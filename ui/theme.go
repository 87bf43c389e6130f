package ui

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

const usualTextSize = 13

// look is a dense theme whose contrast holds in sunlight.
type look struct {
	fyne.Theme
	variant  string // light, dark, or empty for the system's
	textSize float32
}

// colours holds the light and the dark value.
var colours = map[fyne.ThemeColorName][2]uint32{
	theme.ColorNameBackground: {0xF3F5F7, 0x1F2328}, theme.ColorNameInputBackground: {0xFFFFFF, 0x16191D},
	theme.ColorNameOverlayBackground: {0xF3F5F7, 0x262B31}, theme.ColorNameForeground: {0x080C10, 0xE4EAF0},
	theme.ColorNameHeaderBackground: {0xE4E9EE, 0x2B3138}, theme.ColorNameInputBorder: {0xB4BDC7, 0x48515B},
	theme.ColorNameButton: {0xDDE3E9, 0x363D46}, theme.ColorNameDisabledButton: {0xE9EDF0, 0x282D33},
	theme.ColorNamePlaceHolder: {0x5A636E, 0x9BA5B0}, theme.ColorNameDisabled: {0x68717C, 0x8B949E},
	theme.ColorNamePrimary: {0x0B62D6, 0x2F7DE1}, theme.ColorNameSelection: {0xC7DFFB, 0x1F4573},
	theme.ColorNameError: {0xC01823, 0xFF7B72}, theme.ColorNameSuccess: {0x116B2D, 0x56D364}, theme.ColorNameWarning: {0x9A5B00, 0xE3B341},
}

func (l look) Color(name fyne.ThemeColorName, v fyne.ThemeVariant) color.Color {
	if forced, ok := map[string]fyne.ThemeVariant{"light": theme.VariantLight, "dark": theme.VariantDark}[l.variant]; ok {
		v = forced
	}
	pair, own := colours[name]
	if !own {
		return l.Theme.Color(name, v)
	}
	rgb := pair[0]
	if v == theme.VariantDark {
		rgb = pair[1]
	}
	if name == theme.ColorNameForeground {
		// Fyne draws a menu's shortcuts with the low octet of 95 % of this alpha, which for opaque text is nearly clear.
		return color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xF0}
	}
	return color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 255}
}

func (l look) Size(name fyne.ThemeSizeName) float32 {
	switch name {
	case theme.SizeNameText:
		return l.textSize
	case theme.SizeNamePadding:
		return 3
	case theme.SizeNameInnerPadding:
		return 5
	case theme.SizeNameInlineIcon:
		return l.textSize + 4
	}
	return l.Theme.Size(name)
}

func (w *Window) applyLook() {
	w.app.Settings().SetTheme(look{theme.DefaultTheme(), w.prefs.String("theme"), float32(w.prefs.IntWithFallback("textSize", usualTextSize))})
}
