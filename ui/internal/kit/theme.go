package kit

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"golang.org/x/image/font/gofont/gomono"
)

// Shade is the user's choice of colours. Its value is kept in the preferences.
type Shade string

// The shades.
const (
	AsTheSystem Shade = ""
	Light       Shade = "light"
	Dark        Shade = "dark"
)

// ColorNameWhite is the same in both shades.
const ColorNameWhite fyne.ThemeColorName = "white"

// UsualTextSize is that of a first start.
const UsualTextSize = 13

// look is a dense theme whose contrast holds in sunlight.
type look struct {
	fyne.Theme
	shade    Shade
	textSize float32
}

// NewTheme returns the window's theme.
func NewTheme(shade Shade, textSize int) fyne.Theme {
	return look{Theme: theme.DefaultTheme(), shade: shade, textSize: float32(textSize)}
}

// colours holds the light and the dark value.
var colours = map[fyne.ThemeColorName][2]uint32{
	ColorNameWhite:                   {0xFFFFFF, 0xFFFFFF},
	theme.ColorNameBackground:        {0xF3F5F7, 0x1F2328},
	theme.ColorNameInputBackground:   {0xFFFFFF, 0x16191D},
	theme.ColorNameOverlayBackground: {0xF3F5F7, 0x262B31},
	theme.ColorNameForeground:        {0x080C10, 0xE4EAF0},
	theme.ColorNameHeaderBackground:  {0xE4E9EE, 0x2B3138},
	theme.ColorNameInputBorder:       {0x8A949F, 0x6E7984},
	theme.ColorNameButton:            {0xDDE3E9, 0x363D46},
	theme.ColorNameDisabledButton:    {0xE9EDF0, 0x282D33},
	theme.ColorNamePlaceHolder:       {0x5A636E, 0x9BA5B0},
	theme.ColorNameDisabled:          {0x68717C, 0x8B949E},
	theme.ColorNamePrimary:           {0x0B62D6, 0x2F7DE1},
	theme.ColorNameSelection:         {0xC7DFFB, 0x1F4573},
	theme.ColorNameError:             {0xC01823, 0xFF7B72},
	theme.ColorNameSuccess:           {0x116B2D, 0x56D364},
	theme.ColorNameWarning:           {0x9A5B00, 0xE3B341},
}

func rgb(v uint32) color.NRGBA {
	return color.NRGBA{R: uint8(v >> 16), G: uint8(v >> 8), B: uint8(v), A: 0xFF}
}

func (l look) Color(name fyne.ThemeColorName, v fyne.ThemeVariant) color.Color {
	switch l.shade {
	case Light:
		v = theme.VariantLight
	case Dark:
		v = theme.VariantDark
	}
	if name == theme.ColorNameFocus {
		return focusColour(v)
	}
	pair, own := colours[name]
	if !own {
		return l.Theme.Color(name, v)
	}

	c := rgb(pair[0])
	if v == theme.VariantDark {
		c = rgb(pair[1])
	}
	if name == theme.ColorNameForeground {
		// Fyne draws a menu's shortcuts with the low octet of 95 % of this alpha, which for opaque text is nearly clear.
		return color.RGBA{R: c.R, G: c.G, B: c.B, A: 0xF0}
	}
	return c
}

// focusColour shades a button and keeps its hue. Fyne's blue hardly shows on a blue one, and turns an amber one grey.
func focusColour(v fyne.ThemeVariant) color.Color {
	if v == theme.VariantDark {
		return color.NRGBA{R: 0xFF, G: 0xFF, B: 0xFF, A: 0x48}
	}
	return color.NRGBA{A: 0x48}
}

// fixedFont stands in for Fyne's, whose underscore is cut off at the bottom of a line.
var fixedFont = fyne.NewStaticResource("GoMono.ttf", gomono.TTF)

func (l look) Font(style fyne.TextStyle) fyne.Resource {
	if style.Monospace {
		return fixedFont
	}
	return l.Theme.Font(style)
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
